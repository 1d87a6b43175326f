"""Test files and their tests, as pytest sees them."""

from __future__ import annotations

import os
import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import pytest

from .project import Project
from .runs import Definition, Outcome, Run

# The item for a file that has no tests, or that does not get to its end.
_WHOLE_FILE = Definition("(file)", "(file)", "", 1)
# With no test run, a file that is silent for this long is waiting for one.
_LISTING_SECONDS = 30


class TclTests:
    """The hooks that `--tcl` adds."""

    def __init__(self, config: pytest.Config) -> None:
        self.project = Project(config)

    def pytest_collect_file(
        self, file_path: Path, parent: pytest.Collector
    ) -> TclFile | None:
        if file_path.suffix != ".test":
            return None
        return TclFile.from_parent(parent, path=file_path, project=self.project)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """Place a skip in the test file, rather than in this module."""
        report = yield
        if isinstance(item, TclItem) and isinstance(report.longrepr, tuple):
            report.longrepr = str(item.path), item.definition.line, report.longrepr[2]
        return report

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_make_scheduler(self, config: pytest.Config, log: Any) -> Any:
        if config.getoption("dist") != "load":
            return None
        from .scheduling import WholeFileScheduling

        return WholeFileScheduling(config, log)


class TclFile(pytest.File):
    def __init__(self, *, project: Project, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.project = project
        self.needs_every_test = False  # its own code fails unless they have run
        self._listed: set[str] = set()
        self._selected: set[str] = set()
        self._run: Run | None = None
        self._has_shown_faults = False

    def collect(self) -> Iterator[TclItem]:
        """Only running a file tells which tests it has. Try that with none of them."""
        limit = min(self.project.timeout or _LISTING_SECONDS, _LISTING_SECONDS)
        run = self._list(limit, with_tests=False)
        if run.faults:
            self.needs_every_test = run.has_omitted
            run = self._list(self.project.timeout, with_tests=True)
        definitions = list(run.definitions.values())
        is_explained = any(
            run.faults and outcome.text.endswith(run.faults[-1].text)
            for outcome in run.outcomes.values()
        )
        if not definitions or (run.faults and not is_explained):
            line = run.faults[0].line if run.faults else 1
            definitions.append(_WHOLE_FILE._replace(line=line))
        self._listed = {definition.key for definition in definitions}
        for definition in definitions:
            yield TclItem.from_parent(self, name=definition.key, definition=definition)

    def _list(self, timeout: float | None, with_tests: bool) -> Run:
        with closing(Run(self.project, self.path, timeout)) as run:
            run.advance(lambda key: with_tests)
        return run

    def setup(self) -> None:
        self._selected = {
            item.name for item in self.session.items if item.parent is self
        }
        self._has_shown_faults = False
        self._run = Run(self.project, self.path, self.project.timeout)

    def _wants(self, key: str) -> bool:
        if key in self._listed:
            return key in self._selected or self.needs_every_test
        return self._listed <= self._selected

    def outcome(self, key: str) -> Outcome:
        """Run the file as far as a test. Those before it run too, if they are selected,
        so they keep the file's order whatever order pytest has."""
        run = self._run
        assert run is not None
        run.advance(self._wants, until=key)
        if key in run.outcomes:
            self._has_shown_faults |= run.is_over
            return run.outcomes[key]
        self._has_shown_faults = True
        if run.faults:
            start = "" if key == _WHOLE_FILE.key else "not reached, because of this:\n"
            return Outcome("failed", start + self._faults(run), run.output())
        if key != _WHOLE_FILE.key:
            return Outcome("skipped", "the file did not define it this time")
        if run.definitions:
            return Outcome("passed", "", run.output())
        said = " ".join(run.output().split())
        return Outcome("skipped", f"the file has no tests. {said}".strip())

    def teardown(self) -> None:
        """Let the file clean up. What goes wrong from here on has no item."""
        run, self._run = self._run, None
        if run is None:
            return
        with closing(run):
            is_complete = self._listed - {_WHOLE_FILE.key} <= run.outcomes.keys()
            run.advance(lambda key: is_complete)
            output = run.output()
        problems = [
            f"{self.place(run.definitions[key].line)}: {key}, which was not there at"
            f" collection, failed\n{outcome.text}"
            for key, outcome in run.outcomes.items()
            if outcome.kind == "failed" and key not in self._listed
        ]
        is_known = self._has_shown_faults or _WHOLE_FILE.key in self._listed
        if run.faults and not is_known and not run.has_omitted:
            problems.append(self._faults(run))
        if problems:
            pytest.fail("\n".join([*problems, output]).rstrip(), pytrace=False)

    def place(self, line: int) -> str:
        start = self.project.start
        is_below = self.path.is_relative_to(start)
        return f"{os.path.relpath(self.path, start) if is_below else self.path}:{line}"

    def _faults(self, run: Run) -> str:
        return "\n".join(f"{self.place(f.line)}: {f.text}" for f in run.faults)


class TclItem(pytest.Item):
    parent: TclFile

    def __init__(self, *, definition: Definition, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.definition = definition
        self.extra_keyword_matches.add(definition.name)

    def runtest(self) -> None:
        definition = self.definition
        outcome = self.parent.outcome(definition.key)
        # The stream may not take every character, and `-s` should still show the rest.
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        sys.stdout.write(outcome.output.encode(encoding, "replace").decode(encoding))
        text = outcome.text
        if outcome.kind == "failed" and definition.key != _WHOLE_FILE.key:
            title = f"{definition.name} {definition.description}".strip()
            text = f"{self.parent.place(definition.line)}: {title}\n{text}"
        text = text.encode("utf-8", "backslashreplace").decode("utf-8")
        if outcome.kind == "skipped":
            pytest.skip(text)
        if outcome.kind == "failed":
            pytest.fail(text, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.definition.line - 1, self.name
