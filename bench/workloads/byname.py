from collections import Counter


def main():
    state = 7
    seen = Counter()
    for _ in range(500000):
        state = state * 17 % 65521
        seen[state % 64] += 1
    print(state, len(seen), seen[3])


main()
