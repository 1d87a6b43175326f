import re

PATH = re.compile(r"path (\S+) slack (-?[0-9.]+) \((\w+)\)")


def main():
    lines = [
        f"path u{i % 40}/reg_{i}/D slack {(i % 97 - 20) / 50:.3f}"
        f" ({'VIOLATED' if i % 97 < 20 else 'MET'})"
        for i in range(60000)
    ]
    failing, blocks = 0, {}
    for line in "\n".join(lines).split("\n"):
        if match := PATH.fullmatch(line):
            pin, slack, status = match.groups()
            if status == "VIOLATED" and float(slack) < 0:
                failing += 1
                blocks[pin.split("/")[0]] = slack
    print(failing, len(blocks), blocks["u7"])


main()
