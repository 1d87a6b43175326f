from tcl2py.runtime import Number, number, start, to_list, to_str

tcl = start(globals(), "timing_log.tcl", version=2, port=True)


@tcl.proc
def grade(slack: Number) -> str:
    if slack >= 0:
        return "met"
    if slack > -0.1:
        return "marginal"
    return "violated"


SUMMARIZE_PATTERN = tcl.regex(r"^(\S+) +slack +(\S+)$")


@tcl.proc
def summarize(lines) -> None:
    """Number the paths of a timing log, and say how each one did."""
    for position, line in enumerate(to_list(lines), 1):
        if match := SUMMARIZE_PATTERN.groups(line, 3):
            _, path, slack = match
            print(f"{position}. {path} is {grade(number(slack))}")
        else:
            print(f"{position}. not a path: {to_str(line)}")


summarize("""
    "alu/carry slack 0.42"
    "ram/read slack -0.05"
    "end of group"
    "io/pad3 slack -1.20"
""")
