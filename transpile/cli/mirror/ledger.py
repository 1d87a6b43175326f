"""What a run did to the output folder, or what a check found there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from tcl2py.cli import outputs
from tcl2py.cli.messages import COLLISION, ORPHAN, FileError, about_file
from tcl2py.cli.settings import Settings


class Ledger:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.checks = settings.check
        # How many outputs were "written", are "stale" and so on.
        self.counts: Counter[str] = Counter()
        # What a check has to show, by output.
        self.outdated: dict[str, str] = {}
        self.errors: list[str] = []
        self.warnings: list[str] = []

    def count_current(self) -> None:
        self.counts["up to date" if self.checks else "unchanged"] += 1

    def note(self, state: str, path: str, old: bytes | None, new: bytes | None) -> None:
        self.counts[state] += 1
        self.outdated[path] = f"{state}: {path}\n"
        if self.settings.diff:
            self.outdated[path] += outputs.difference(path, old, new)

    def spares(self, path: str) -> bool:
        """Whether an existing file must stay as it is. If so, that is reported."""
        if self.settings.port:
            message = "it exists, and --port leaves it as it is"
            self.warnings.append(about_file(path, message, COLLISION, "warning"))
            self.counts["left alone"] += 1
        return self.settings.port

    def warn_of_orphan(self, path: str) -> None:
        message = "no input gives this file; delete it if it is left over"
        self.warnings.append(about_file(path, message, ORPHAN, "warning"))

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        try:
            yield
        except FileError as error:
            self.errors.append(str(error))
