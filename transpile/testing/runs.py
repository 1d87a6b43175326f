"""One run of a test file, advanced a test at a time."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

from .project import Project

Event = dict[str, Any]


class Definition(NamedTuple):
    """A `test` command. `key` is its item's name, unique within the file."""

    key: str
    name: str
    description: str
    line: int


class Outcome(NamedTuple):
    kind: str  # "passed", "skipped" or "failed"
    text: str
    output: str = ""


class Fault(NamedTuple):
    """Something wrong with the file itself."""

    line: int
    text: str


class Run:
    def __init__(self, project: Project, path: Path, timeout: float | None) -> None:
        self.definitions: dict[str, Definition] = {}
        self.outcomes: dict[str, Outcome] = {}
        self.faults: list[Fault] = []
        self.has_omitted = False
        self.is_over = False
        self._project, self._timeout = project, timeout
        self._uses: Counter[str] = Counter()
        self._line = 1
        self._exit: Event | None = None
        self._events: SimpleQueue[Event] = SimpleQueue()
        descriptor, log = tempfile.mkstemp(dir=project.scratch)
        self._log = open(log, encoding="utf-8", errors="replace")
        with open(descriptor, "wb") as sink:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.driver"],
                cwd=project.working_folder(),
                env={**os.environ, "TCLLIBPATH": project.library_path()},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=sink,
            )
        Thread(target=self._listen, daemon=True).start()
        self._send(project.job(path))

    def advance(self, wants: Callable[[str], bool], until: str | None = None) -> None:
        """Go on to the end of a test, or of the file. Tests not wanted are omitted."""
        try:
            while not self.is_over and until not in self.outcomes:
                self._step(wants)
        except BaseException:  # such as Ctrl-C, which leaves the talk out of step
            self._stop("the run was interrupted")
            raise

    def output(self) -> str:
        """What the file has printed since the last call."""
        return self._project.unstaged(self._log.read())

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._log.close()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines:
            for line in lines:
                with suppress(ValueError):  # such as a banner from Python's start-up
                    self._events.put(json.loads(line))
        self._events.put({"event": "gone"})

    def _send(self, message: object) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):  # its death is the next event
            self._process.stdin.write(json.dumps(message).encode() + b"\n")
            self._process.stdin.flush()

    def _receive(self) -> Event:
        try:
            return self._events.get(timeout=self._timeout)
        except Empty:
            return {"event": "late"}

    def _step(self, wants: Callable[[str], bool]) -> None:
        event = self._receive()
        if event["event"] != "test":
            self._take(event)
            return
        key = self._define(event)
        is_wanted = wants(key)
        self._send(is_wanted)
        if is_wanted:
            self.outcomes[key] = self._await_outcome()
        else:
            self.has_omitted = True

    def _define(self, event: Event) -> str:
        # pytest splits an item's address at each "::".
        name = "".join(c if c.isprintable() else "?" for c in event["name"])
        name = name.replace("::", ".") or "(unnamed)"
        key = name
        while key in self.definitions:
            self._uses[name] += 1
            key = f"{name}#{self._uses[name] + 1}"
        self._line = event["line"]
        self.definitions[key] = Definition(
            key, event["name"], event["description"], self._line
        )
        return key

    def _await_outcome(self) -> Outcome:
        earlier = len(self.faults)
        while not self.is_over:
            event = self._receive()
            if event["event"] in ("passed", "skipped", "failed"):
                text = self._project.unstaged(event["text"])
                return Outcome(event["event"], text, self.output())
            if event["event"] == "exit":
                event["is_early"] = True
            elif event["event"] == "test":
                self._send(False)
                self._stop("a test began before this one had ended")
            self._take(event)
        text = "\n".join(fault.text for fault in self.faults[earlier:])
        return Outcome(
            "failed", text or "the file ended during this test", self.output()
        )

    def _take(self, event: Event) -> None:
        match event["event"]:
            case "fault":
                text = self._project.unstaged(event["text"])
                self.faults.append(Fault(event["line"], text))
            case "exit":
                self._exit = event
            case "end":
                self.is_over = True
                with suppress(subprocess.TimeoutExpired):  # it is closing its channels
                    self._process.wait(self._timeout)
            case "late":
                self._stop(f"stopped after {self._timeout:g} seconds (--tcl-timeout)")
            case "gone":
                self._judge_exit(self._process.wait())

    def _judge_exit(self, status: int) -> None:
        self.is_over = True
        has_failed = any(o.kind == "failed" for o in self.outcomes.values())
        if self._exit is None:
            how = f"by signal {-status}" if status < 0 else f"with status {status}"
            self.faults.append(Fault(self._line, f"the process ended {how}"))
        elif self._exit["is_early"]:
            text = f"the file exited early, with status {status}"
            self.faults.append(Fault(self._exit["line"], text))
        elif status and not has_failed:
            text = f"the file exited with status {status}"
            self.faults.append(Fault(self._exit["line"], text))

    def _stop(self, reason: str) -> None:
        self._process.kill()
        self.is_over = True
        self.faults.append(Fault(self._line, reason))
