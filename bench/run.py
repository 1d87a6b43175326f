"""Time tclsh, the generated code and an idiomatic Python twin, side by side.

python bench/run.py [NAME...] [--rounds N] [--tcllib FOLDER] [--chart FILE.svg]

A workload is workloads/NAME.tcl, and its twin is NAME.py. One named tcllib_MODULE runs
against that module of Tcllib, translated ahead of time. Times are whole processes, the
best of the rounds. Memory is the peak, less that of `python -c pass` for Python.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from chart import bar_chart

WORKLOADS = Path(__file__).resolve().parent / "workloads"
TCL2PY = [sys.executable, "-m", "tcl2py"]
# GNU time, since a child that Python starts inherits Python's own peak.
PEAK_MEMORY = ["/usr/bin/time", "--format=%M"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def run_once(command, environment):
    start = time.perf_counter()
    done = subprocess.run(
        [*PEAK_MEMORY, *command], env=environment, capture_output=True
    )
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{command[-1]} failed:\n{done.stderr.decode()}")
    return Run(seconds, int(done.stderr.split()[-1]) / 1024, done.stdout)


def best_runs(commands, rounds):
    """Take turns, so that a slow moment hits every command alike."""
    runs = [[run_once(*command) for command in commands] for _ in range(rounds)]
    return [min(column) for column in zip(*runs, strict=True)]


def commands_for(workload, scratch, tcllib):
    plain = dict(os.environ)
    translated = dict(plain)
    generated = scratch / workload.stem / "main.py"
    subprocess.run(
        [*TCL2PY, workload, "-o", generated], check=True, capture_output=True
    )
    if workload.stem.startswith("tcllib_"):
        module = tcllib / workload.stem.removeprefix("tcllib_")
        library = generated.parent / "library"
        subprocess.run(
            [*TCL2PY, module, "-o", library], check=True, capture_output=True
        )
        plain["TCLLIBPATH"], translated["TCLLIBPATH"] = (
            f"{{{module}}}",
            f"{{{library}}}",
        )
    commands = [(["tclsh", workload], plain), ([sys.executable, generated], translated)]
    if workload.with_suffix(".py").exists():
        commands.append(([sys.executable, "-P", workload.with_suffix(".py")], plain))
    return commands


def start_up(scratch, rounds):
    """A bare Python, and a translated one-line script."""
    (scratch / "hello.tcl").write_text("puts hello\n")
    hello = scratch / "hello.py"
    subprocess.run(
        [*TCL2PY, scratch / "hello.tcl", "-o", hello], check=True, capture_output=True
    )
    commands = [([sys.executable, "-c", "pass"], None), ([sys.executable, hello], None)]
    return best_runs(commands, 10 * rounds)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--tcllib", type=Path, default="/usr/share/tcltk/tcllib1.21")
    parser.add_argument("--chart", type=Path)
    options = parser.parse_args()
    workloads = [
        path
        for path in sorted(WORKLOADS.glob("*.tcl"))
        if path.stem in (options.names or [path.stem])
        and (options.tcllib.is_dir() or not path.stem.startswith("tcllib_"))
    ]
    ratios = {}
    with tempfile.TemporaryDirectory() as folder:
        bare, hello = start_up(Path(folder), options.rounds)
        print("| workload | tclsh, s | generated | twin | tclsh, MB | generated, MB |")
        print("|---|---:|---:|---:|---:|---:|")
        for workload in workloads:
            commands = commands_for(workload, Path(folder), options.tcllib)
            tclsh, *others = best_runs(commands, options.rounds)
            if any(other.output != tclsh.output for other in others):
                sys.exit(f"{workload.stem}: the output differs from tclsh's")
            ratios[workload.stem] = [other.seconds / tclsh.seconds for other in others]
            generated, twin = [
                *(f"{ratio:.2f}" for ratio in ratios[workload.stem]),
                "",
            ][:2]
            memory = (
                f"{tclsh.megabytes:.1f} | {others[0].megabytes - bare.megabytes:.1f}"
            )
            print(
                f"| {workload.stem} | {tclsh.seconds:.2f} | {generated} | {twin} | {memory} |",
                flush=True,
            )
    mean = statistics.geometric_mean(pair[0] for pair in ratios.values())
    print(f"\ngeometric mean: {mean:.2f} times tclsh's time")
    print(
        f"start-up: {hello.seconds / bare.seconds:.2f} times `python -c pass` ({bare.seconds * 1000:.0f} ms)"
    )
    if options.chart:
        options.chart.write_text(bar_chart(ratios))


if __name__ == "__main__":
    main()
