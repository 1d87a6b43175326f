def main():
    xs = list(range(2000))
    total = 0
    for round_ in range(1000):
        ys = [x * 3 + round_ for x in xs]
        sums = [x + y for x, y in zip(xs, ys, strict=True)]
        kept = [s for s in sums if not s % 3]
        total += len(kept)
    print(total)


main()
