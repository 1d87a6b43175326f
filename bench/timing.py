"""Timing whole processes."""

import subprocess
import sys
import time
from typing import NamedTuple

TCL2PY = [sys.executable, "-m", "tcl2py"]
# GNU time, since a child that Python starts inherits Python's own peak.
PEAK_MEMORY = ["/usr/bin/time", "--format=%M"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def run_once(command, folder):
    start = time.perf_counter()
    done = subprocess.run([*PEAK_MEMORY, *command], cwd=folder, capture_output=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{command[-1]} failed:\n{done.stderr.decode()}")
    return Run(seconds, int(done.stderr.split()[-1]) / 1024, done.stdout)


def best_runs(commands, folder, rounds):
    """Take turns, so that a slow moment hits every command alike. The first round also
    fills the caches."""
    runs = [[run_once(command, folder) for command in commands] for _ in range(rounds)]
    return [min(column) for column in zip(*runs, strict=True)]


def translated(source, folder):
    """The commands that run a Tcl text under tclsh, and as generated code."""
    (folder / "main.tcl").write_text(source, encoding="utf-8")
    run_once([*TCL2PY, "main.tcl", "-o", "out/main.py"], folder)
    return ["tclsh", "main.tcl"], [sys.executable, "out/main.py"]
