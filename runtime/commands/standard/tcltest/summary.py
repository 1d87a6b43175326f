"""`cleanupTests`: tidying up after a file, and printing the totals."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_bool, to_dict, to_int, to_str

from .scratch import folder_contents, note_existing_files, remove_made_files
from .state import COUNTS, HOME, Harness, declare
from .testing import Reporting

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_TO_PARENT = f"{HOME}::ReportToParent"


@declare("cleanupTests", "?calledFromAllFile?")
def clean_up(interp: Interp, ends_suite: Value = False) -> str:
    harness, ends_suite = interp.state(Harness), to_bool(ends_suite)
    note_existing_files(interp)
    name = harness.file("tail", interp.call("::info", "script"))
    is_single = to_bool(harness["testSingleFile"])
    if interp.root.find_command(_TO_PARENT):
        totals = harness.elements("numTests")
        details = harness.elements("skippedBecause"), harness.elements(
            "createdNewFiles"
        )
        interp.call(_TO_PARENT, *(totals[count] for count in COUNTS), *details)
        is_single = False
    # Hooks in use read this local variable of tcltest's own cleanupTests.
    hook = ["testFileName", f"{HOME}::cleanupTestsHook", HOME]
    interp.call("::apply", hook, name)
    if not ends_suite:
        remove_made_files(harness)
        _note_leftovers(harness, name)
    if ends_suite or is_single:
        interp.state(Reporting).reporter.summing_up(harness)
        _print_totals(harness, name, ends_suite)
    else:
        if to_bool(harness["currentFailure"]):
            harness.include("failFiles", name)
        harness["currentFailure"] = "false"
    harness.flush()
    return ""


def _note_leftovers(harness: Harness, name: str) -> None:
    existed, now = set(harness.words("filesExisted")), folder_contents(harness)
    if new := [file for file in now if file not in existed]:
        harness[f"createdNewFiles({name})"] = new
    harness["filesExisted"] = now


def _print_totals(harness: Harness, name: str, ends_suite: bool) -> None:
    totals = harness.elements("numTests")
    figures = "".join(f"\t{count}\t{to_str(totals[count])}" for count in COUNTS)
    harness.say(f"{name}:{figures}")
    if ends_suite:
        harness.say(f"Sourced {to_str(harness['numTestFiles'])} Test Files.")
        harness["numTestFiles"] = 0
        if failing := harness.words("failFiles"):
            harness.say(f"Files with failing tests: {to_str(failing)}")
            harness["failFiles"] = ""
    if reasons := harness.elements("skippedBecause"):
        harness.say("Number of tests skipped for each constraint:")
        harness.say(*(f"\t{to_str(reasons[why])}\t{why}" for why in sorted(reasons)))
    if left := harness.elements("createdNewFiles"):
        harness.say("Warning: files left behind:")
        harness.say(*(f"\t{file}:\t{to_str(left[file])}" for file in sorted(left)))
    reset_totals(harness)


def reset_totals(harness: Harness) -> None:
    for count in COUNTS:
        harness[f"numTests({count})"] = 0
    harness.empty_array("skippedBecause")
    harness.empty_array("createdNewFiles")


@declare(
    "ReportedFromChild", "total passed skipped failed because newfiles", exported=False
)
def add_child_report(
    interp: Interp,
    total: Value,
    passed: Value,
    skipped: Value,
    failed: Value,
    reasons: Value,
    leftovers: Value,
) -> str:
    harness = interp.state(Harness)
    for count, amount in zip(COUNTS, (total, passed, skipped, failed), strict=True):
        harness.count("numTests", count, to_int(amount))
    for reason, amount in to_dict(reasons).items():
        harness.count("skippedBecause", reason, to_int(amount))
    for file, names in to_dict(leftovers).items():
        harness[f"createdNewFiles({file})"] = names
    return ""


@declare("loadIntoChildInterpreter", "child ?arg ...?", exported=False)
def load_into_child(interp: Interp, child: Value, *options: Value) -> Value:
    version = interp.state(Harness)["Version"]
    script = interp.call("::package", "ifneeded", "tcltest", version)
    for command in (
        ["package", "ifneeded", "tcltest", version, script],
        ["package", "require", "tcltest", version],
        [f"{HOME}::configure", *options],
    ):
        interp.call("::interp", "eval", child, command)
    report = f"{HOME}::ReportedFromChild"
    return interp.call("::interp", "alias", child, _TO_PARENT, "", report)
