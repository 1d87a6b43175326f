"""What tclsh makes of a program, and how another outcome compares with that."""

import os
import re
import resource
import subprocess
from pathlib import Path
from typing import NamedTuple

LONGEST_OUTPUT = 60_000
SAME, STOPPED, DIFFERENT = "same", "stopped with advice", "different"


class Outcome(NamedTuple):
    status: int
    output: str
    errors: str


class Judge:
    """One tclsh that runs many programs."""

    def __init__(self):
        self.process = None

    def run(self, folder):
        """The outcome of folder/main.tcl, or None if it takes too much time or space."""
        if self.process is None:
            self.process = subprocess.Popen(
                ["tclsh", Path(__file__).with_suffix(".tcl")],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "LC_ALL": "C.UTF-8"},
                preexec_fn=_limit_memory,
            )
        self.process.stdin.write(os.fsencode(folder) + b"\n")
        self.process.stdin.flush()
        answer = b""
        while not answer.endswith(b"\n\0\n"):
            more = self.process.stdout.read1()
            answer += more
            if not more or len(answer) > LONGEST_OUTPUT:
                self.close()
                return None
        output, _, ending = answer.decode().removesuffix("\n\0\n").rpartition("\0")
        status, _, message = ending.partition("\n")
        return None if status == "none" else Outcome(int(status), output, message)

    def close(self):
        if self.process is not None:
            with self.process:
                self.process.kill()
            self.process = None


def run_as_main(folder):
    """The outcome from a tclsh of its own. That is slower than the Judge, which sources
    the file, but tclsh does not compile a main script, and a few commands then differ.
    """
    done = subprocess.run(
        ["tclsh", folder / "main.tcl"],
        cwd=folder,
        capture_output=True,
        env={**os.environ, "LC_ALL": "C.UTF-8"},
        preexec_fn=_limit_memory,
        timeout=60,
    )
    message = re.split(
        r"\n    (?:while executing|invoked from within)", done.stderr.decode()
    )[0]
    return Outcome(done.returncode, done.stdout.decode(), message)


def _limit_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def verdict(ours, expected):
    if expected.status == 1:
        # The trace that follows the message is worded differently.
        same_errors = ours.errors.startswith(expected.errors + "\n")
        # With --port, Python's traceback comes first.
        same_errors |= ours.errors.endswith(f"\nTclError: {expected.errors}\n")
    else:
        same_errors = not ours.errors
    if same_errors and (ours.status, ours.output) == (expected.status, expected.output):
        return SAME
    advises = "--frames" in ours.errors or "--port" in ours.errors
    if ours.status and advises and expected.output.startswith(ours.output):
        return STOPPED
    return DIFFERENT


def difference(ours, expected):
    """The first thing that differs, in a line."""
    complaint = ours.errors.strip().partition("\n")[0][:160]
    pairs = zip(ours.output.splitlines(), expected.output.splitlines(), strict=False)
    for got, wanted in pairs:
        if got != wanted:
            start = max(0, len(os.path.commonprefix([got, wanted])) - 30)
            return f"printed {got[start:][:90]!r}, tclsh {wanted[start:][:90]!r}"
    if ours.status != expected.status or complaint != expected.errors:
        return f"exit {ours.status} {complaint!r}, tclsh {expected.status} {expected.errors[:90]!r}"
    counts = ours.output.count("\n"), expected.output.count("\n")
    return "printed {} lines, tclsh {}".format(*counts)


def error_messages(outcome):
    """The errors that a generated program reported or ended with."""
    lines = [line for line in outcome.output.splitlines() if line.startswith("error: ")]
    return [*lines, f"error: {outcome.errors}"] if outcome.status == 1 else lines
