def main():
    total = 0
    for row in range(1000):
        for column in range(800):
            total += row ^ column
    print(total)


main()
