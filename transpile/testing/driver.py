"""The process that runs one test file.

It talks to `runs` in lines of JSON, on private copies of its standard input and output.
What the file prints goes where standard error does. The first line in is the job. Then
each `test` event waits for an answer: whether to run that test.
"""

from __future__ import annotations

import atexit
import json
import os
import re
import sys
from contextlib import suppress
from importlib import import_module

from tcl2py.runtime.bridge.entry import as_error
from tcl2py.runtime.bridge.program import run_as_program
from tcl2py.runtime.commands.packages.table import (
    STANDARD_LOADER,
    STANDARD_PACKAGES,
    Packages,
)
from tcl2py.runtime.commands.standard.tcltest.cases import Case
from tcl2py.runtime.commands.standard.tcltest.state import Harness
from tcl2py.runtime.commands.standard.tcltest.testing import (
    Reporter,
    Reporting,
    call_sites,
    is_outermost,
)
from tcl2py.runtime.core.backtrace import render
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.conversions import to_int, to_str
from tcl2py.runtime.values.errors import TclError

_TEST_COMMAND = re.compile(r"\s*(::)?(tcltest::)?test\s")
_NO_COMMAND = re.compile(r"[\s}]*(#.*|return\s*)?")


class Link:
    def __init__(self) -> None:
        self._incoming = open(os.dup(0), encoding="ascii")
        self._outgoing = open(os.dup(1), "w", encoding="ascii")
        with open(os.devnull) as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)

    def send(self, event: str, **details: object) -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError, AttributeError):  # a test closed it
                stream.flush()
        try:
            print(json.dumps({"event": event, **details}), file=self._outgoing)
            self._outgoing.flush()
        except OSError:
            os._exit(1)  # pytest has gone

    def receive(self) -> str:
        return self._incoming.readline() or os._exit(1)


class Relay(Reporter):
    """A test within a test is not an item, and is reported as tcltest would."""

    locates_errors = True

    def __init__(self, link: Link, interp: Interp, script: str) -> None:
        self.link, self.interp, self.script = link, interp, script
        self.failures = 0  # since the last summary
        self.is_summed_up = False

    def line(self) -> int:
        """Where the file now is, though a helper in another file may be running."""
        sites = call_sites(self.interp)
        own = (line for file, line in sites if os.path.normpath(file) == self.script)
        return next(own, 1)

    def admits(self, harness: Harness, case: Case) -> bool:
        if not is_outermost(harness):
            return True
        self.is_summed_up = False
        self.link.send(
            "test", name=case.name, description=case.description, line=self.line()
        )
        return bool(json.loads(self.link.receive()))

    def left_out(self, harness: Harness, case: Case, reason: str) -> None:
        if is_outermost(harness):
            self.link.send("skipped", text=f"left out by tcltest's options ({reason})")

    def skipped(self, harness: Harness, case: Case, reason: str) -> None:
        if is_outermost(harness):
            self.link.send("skipped", text=f"constraint: {reason}")
        else:
            super().skipped(harness, case, reason)

    def passed(self, harness: Harness, case: Case) -> None:
        if is_outermost(harness):
            self.link.send("passed", text="")

    def failed(self, harness: Harness, case: Case, faults: list[str]) -> None:
        if is_outermost(harness):
            self.failures += 1
            body = to_str(case.body).strip("\n").rstrip()
            self.link.send("failed", text="\n".join([body, *faults]))
        else:
            super().failed(harness, case, faults)

    def summing_up(self, harness: Harness) -> None:
        unseen = to_int(harness["numTests(Failed)"]) - self.failures
        if unseen > 0:
            text = f"failed tests in other interpreters: {unseen}"
            self.link.send("fault", line=self.line(), text=text)
        self.failures, self.is_summed_up = 0, True

    def exiting(self) -> None:
        """Many files end with `exit`. It is early if it passes over something."""
        line = self.line()
        with open(self.script, encoding="latin-1") as file:
            rest = file.read().split("\n")[line:]
        is_early = any(map(_TEST_COMMAND.match, rest)) or not (
            self.is_summed_up or all(map(_NO_COMMAND.fullmatch, rest))
        )
        self.link.send("exit", line=line, is_early=is_early)


def _adopt_hosts(interp: Interp, names: list[str]) -> None:
    for name in names:
        try:
            module = import_module(name)
        except (Exception, SystemExit) as failure:
            what = f"{type(failure).__name__}: {failure}"
            raise TclError(f'cannot import the host module "{name}": {what}') from None
        interp.handle.host(module)


def main() -> None:
    link = Link()
    job = json.loads(link.receive())
    script = job["script"]
    sys.path += [folder for folder in job["import_path"] if folder not in sys.path]
    interp = Interp()
    interp.script_file = script
    run_as_program(interp, [])
    relay = interp.state(Reporting).reporter = Relay(link, interp, script)
    # An installed tcltest would not report to us.
    version = STANDARD_PACKAGES["tcltest"].version
    interp.state(Packages).declare("tcltest", version, [STANDARD_LOADER, "tcltest"])
    atexit.register(relay.exiting)
    try:
        _adopt_hosts(interp, job["hosts"])
        interp.eval(job["setup"], "tcl_setup")
        interp.call("source", script)
    except Exception as exception:
        trace = render(as_error(exception), located=True)
        lines = re.findall(rf'\(file "{re.escape(script)}" line (\d+)\)', trace)
        link.send("fault", line=int(lines[-1]) if lines else 1, text=trace)
    atexit.unregister(relay.exiting)
    link.send("end")


if __name__ == "__main__":
    main()
