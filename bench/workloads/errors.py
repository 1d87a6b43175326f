def checked(n):
    if n % 5 == 0:
        raise ValueError(f"bad value {n}")
    return n


def main():
    total = failures = 0
    for i in range(400000):
        try:
            total += checked(i)
        except ValueError:
            failures += 1
        try:
            checked(i + 1)
        except ValueError:
            failures += 1
    print(total, failures)


main()
