"""Measure the figures of docs/performance.md, and print them as its tables.

python bench/run.py [PART...] [--only NAME...] [--rounds N] [--chart FILE.svg]

programs     programs/*.tcl, which use files, objects and the installed Tcllib
others       others/*.tcl, more such programs, on other packages
workloads    workloads/*.tcl, beside the same jobs written in Python
start-up     a one-line script, and one that requires a package
growth       the programs of growth.txt, at two sizes
translation  all of Tcllib as one tree

Times are whole processes, the best of the rounds. Memory is the peak, less that of
`python -c pass` for generated code.
"""

import argparse
import os
import re
import statistics
import sys
import tempfile
from pathlib import Path

from chart import bar_chart
from timing import TCL2PY, best_runs, run_once, translated

HERE = Path(__file__).resolve().parent
BARE_PYTHON = [sys.executable, "-c", "pass"]


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(first, *others):
    row(first, *others)
    print(f"|---{'|---:' * len(others)}|")


def race(paths, options, folder):
    """For each program, its time and perhaps its twin's, as multiples of tclsh's."""
    bare = run_once(BARE_PYTHON, folder)
    heading("program", "tclsh, s", "generated", "twin", "tclsh, MB", "generated, MB")
    ratios = {}
    for path in paths:
        if options.only and path.stem not in options.only:
            continue
        commands = [*translated(path.read_text(encoding="utf-8"), folder)]
        if path.with_suffix(".py").exists():
            commands.append([sys.executable, "-P", path.with_suffix(".py")])
        tclsh, *others = best_runs(commands, folder, options.rounds)
        if any(other.output != tclsh.output for other in others):
            sys.exit(f"{path.stem}: the output differs from tclsh's")
        ratios[path.stem] = [other.seconds / tclsh.seconds for other in others]
        generated, *twin = (f"{ratio:.2f}" for ratio in ratios[path.stem])
        memory = f"{tclsh.megabytes:.1f}", f"{others[0].megabytes - bare.megabytes:.1f}"
        row(path.stem, f"{tclsh.seconds:.2f}", generated, "".join(twin), *memory)
    if ratios:
        mean = statistics.geometric_mean(pair[0] for pair in ratios.values())
        print(f"\ngeometric mean: {mean:.2f} times tclsh's time")
    return ratios


def programs(options, folder):
    return race(sorted(HERE.glob("programs/*.tcl")), options, folder)


def others(options, folder):
    race(sorted(HERE.glob("others/*.tcl")), options, folder)
    return {}  # the chart leaves them out


def workloads(options, folder):
    return race(sorted(HERE.glob("workloads/*.tcl")), options, folder)


def start_up(options, folder):
    heading("script", "tclsh, ms", "generated, ms", "`python -c pass`, ms")
    for source in ("puts hello", "package require json"):
        commands = [*translated(source, folder), BARE_PYTHON]
        runs = best_runs(commands, folder, 10 * options.rounds)
        row(f"`{source}`", *(f"{run.seconds * 1000:.0f}" for run in runs))
    return {}


def growth(options, folder):
    heading("program", "time for ten times the work")
    text = (HERE / "growth.txt").read_text(encoding="utf-8")
    parts = re.split(r"(?m)^#### (\S+)\n", text)
    for name, source in zip(parts[1::2], parts[2::2], strict=True):
        _, generated = translated(source, folder)
        commands = [[*generated, size] for size in ("30000", "300000")]
        small, large = best_runs(commands, folder, options.rounds)
        row(name, f"{large.seconds / small.seconds:.1f}")
    return {}


def translation(options, folder):
    run = run_once([*TCL2PY, options.tcllib, "-o", "tcllib"], folder)
    print(f"{run.seconds:.0f} s, and at most {run.megabytes:.0f} MB in a process")
    return {}


PARTS = {
    "programs": programs,
    "others": others,
    "workloads": workloads,
    "start-up": start_up,
    "growth": growth,
    "translation": translation,
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--only", nargs="+")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--tcllib", type=Path, default="/usr/share/tcltk/tcllib1.21")
    parser.add_argument("--chart", type=Path)
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the runs are meant to be warm
    ratios = {}
    for part in options.parts or PARTS:
        print(f"\n{part}\n")
        with tempfile.TemporaryDirectory() as folder:
            ratios |= PARTS[part](options, Path(folder))
    if options.chart:
        options.chart.write_text(bar_chart(ratios))


if __name__ == "__main__":
    main()
