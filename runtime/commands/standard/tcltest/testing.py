"""The `test` command: choosing whether a test runs, and reporting how it went."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_bool, to_dict, to_int, to_str
from tcl2py.runtime.values.errors import TclError

from .cases import Case
from .constraints import unmet
from .scratch import note_existing_files
from .state import Harness, declare, warn
from .trials import SKIP_CODE, Trial

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


class Reporter:
    """Hears of each test, and prints tcltest's report. Another runner puts its own in
    `interp.state(Reporting).reporter`."""

    # Whether a failure always has its errorInfo, with a file and line for each proc.
    locates_errors = False

    def admits(self, harness: Harness, case: Case) -> bool:
        """Called first. A test that is not admitted is neither run nor counted."""
        return True

    def left_out(self, harness: Harness, case: Case, reason: str) -> None:
        """-match, -skip or -limitconstraints ruled it out."""

    def skipped(self, harness: Harness, case: Case, reason: str) -> None:
        if harness.is_verbose("skip"):
            harness.say(f"++++ {case.name} SKIPPED: {reason}")

    def passed(self, harness: Harness, case: Case) -> None:
        if harness.is_verbose("pass") and is_outermost(harness):
            harness.say(f"++++ {case.name} PASSED")

    def failed(self, harness: Harness, case: Case, faults: list[str]) -> None:
        title = f"{case.name} {case.description}"
        harness.say("\n")
        if harness.is_verbose("line"):
            file, line = next(call_sites(harness.interp), ("", 0))
            harness.say(f"{file}:{line}: error: test failed: {title}")
        harness.say(f"==== {title} FAILED")
        if harness.is_verbose("body") and to_str(case.body):
            harness.say("==== Contents of test case:", to_str(case.body))
        harness.say(*faults, f"==== {case.name} FAILED\n")
        harness.flush()

    def summing_up(self, harness: Harness) -> None:
        """`cleanupTests` was called."""


class Reporting:
    def __init__(self, interp: Interp) -> None:
        self.reporter = Reporter()


def is_outermost(harness: Harness) -> bool:
    """Whether the current test is not within another's scripts. Only such a one counts."""
    return to_int(harness["testLevel"]) == 1


def call_sites(interp: Interp) -> Iterator[tuple[str, int]]:
    """The file and line of each running command that has them, innermost first."""
    for level in range(to_int(interp.call("::tcl::info::frame")), 0, -1):
        facts = to_dict(interp.call("::tcl::info::frame", level))
        if "file" in facts:
            yield to_str(facts["file"]), to_int(facts["line"])


@declare("test", "name description ?arg ...?")
def test(interp: Interp, name: Value, description: Value, *words: Value) -> str:
    harness, reporter = interp.state(Harness), interp.state(Reporting).reporter
    note_existing_files(interp)
    case = Case(harness, name, description, words)
    if harness.is_debugging():
        if case.name in harness.test_names:
            warn(interp, f"test name '{case.name}' re-used")
        harness.test_names.add(case.name)
    harness["testLevel"] = to_int(harness["testLevel"]) + 1
    try:
        if reporter.admits(harness, case):
            _count(harness, "Total")
            if _is_due(harness, case, reporter):
                _run(harness, case, reporter)
    finally:
        harness["testLevel"] = to_int(harness["testLevel"]) - 1
    return ""


def _count(harness: Harness, outcome: str, reason: str | None = None) -> None:
    if is_outermost(harness):
        harness.count("numTests", outcome)
        if reason is not None:
            harness.count("skippedBecause", reason)


def _is_due(harness: Harness, case: Case, reporter: Reporter) -> bool:
    reason = None
    if harness.matches("skip", case.name):
        reason = "userSpecifiedSkip"
    elif not harness.matches("match", case.name):
        reason = "userSpecifiedNonMatch"
    if reason:
        _count(harness, "Skipped", reason if harness.is_debugging() else None)
        reporter.left_out(harness, case, reason)
    elif not case.constraints and to_bool(harness["limitConstraints"]):
        reason = "userSpecifiedLimitConstraint"
        _count(harness, "Skipped", reason)
        reporter.left_out(harness, case, reason)
    elif reason := unmet(harness, case.constraints):
        _count(harness, "Skipped", reason)
        reporter.skipped(harness, case, reason)
    return not reason


def _run(harness: Harness, case: Case, reporter: Reporter) -> None:
    trial = Trial(harness, case, reporter.locates_errors)
    trial.run()
    if trial.microseconds is not None:
        if harness.is_verbose("usec"):
            harness.say(f"++++ {case.name} took {trial.microseconds} \u00b5s")
        if harness.is_verbose("msec"):
            harness.say(f"++++ {case.name} took {round(trial.microseconds / 1000)} ms")
    if trial.faults:
        _count(harness, "Failed")
        harness["currentFailure"] = "true"
        reporter.failed(harness, case, trial.faults)
    elif trial.skip_reason is not None:
        _count(harness, "Skipped", trial.skip_reason)
        reporter.skipped(harness, case, trial.skip_reason)
    else:
        _count(harness, "Passed")
        reporter.passed(harness, case)


@declare("Skip", "reason", exported=False)
def skip(reason: Value) -> Value:
    raise TclError(reason, SKIP_CODE)


@declare("customMatch", "mode script")
def custom_match(interp: Interp, mode: Value, script: Value) -> Value:
    if not to_bool(interp.call("::info", "complete", script)):
        raise TclError("invalid customMatch script; can't evaluate after completion")
    interp.state(Harness)[f"CustomMatch({to_str(mode)})"] = script
    return script
