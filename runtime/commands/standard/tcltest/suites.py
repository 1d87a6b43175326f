"""`runAllTests`: every test file of a folder, and the suites below it."""

from __future__ import annotations

import re

from tcl2py.runtime.core.completion import caught
from tcl2py.runtime.values.conversions import to_bool, to_int, to_str
from tcl2py.runtime.values.errors import TclError

from .options import OPTIONS
from .scratch import note_existing_files
from .state import COUNTS, Harness, declare, print_error
from .summary import clean_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

# The lines of a child process's report that go into the suite's instead.
_TOTALS = re.compile(r"([^:]+):" + "".join(rf"\t{count}\t(\d+)" for count in COUNTS))
_SKIPS = re.compile(r"Number of tests skipped for each constraint:|\t(\d+)\t(.+)")
_RULE = "~" * 44
_FILTERS = {
    "skip": "Skipping tests that match",
    "match": "Running tests that match",
    "skipFiles": "Skipping test files that match",
    "matchFiles": "Only running test files that match",
}


@declare("getMatchingFiles", "?arg ...?")
def matching_files(interp: Interp, *folders: Value) -> list[Value]:
    harness = interp.state(Harness)
    found: list[Value] = []
    for folder in folders or [harness["testsDirectory"]]:
        found += _chosen(harness, folder, "matchFiles", "skipFiles", "b c f p s")
    if not found:
        message = "No test files remain after applying your match and skip patterns!"
        print_error(interp, message)
    return found


def _chosen(
    harness: Harness, folder: Value, wanted: str, unwanted: str, types: str
) -> list[str]:
    left_out = harness.glob(folder, harness.words(unwanted), "-types", types)
    found = harness.glob(folder, harness.words(wanted), "-types", types)
    return [path for path in dict.fromkeys(found) if path not in left_out]


def _suites_below(harness: Harness, folder: Value) -> Iterator[str]:
    for path in _chosen(harness, folder, "matchDirectories", "skipDirectories", "d"):
        if harness.file_is("exists", harness.file("join", path, "all.tcl")):
            yield path
        yield from _suites_below(harness, path)


@declare("runAllTests", "?shell?")
def run_all(interp: Interp, shell: Value = None) -> bool:
    """Gives whether any test or file failed."""
    harness = interp.state(Harness)
    note_existing_files(interp)
    shell = harness["tcltest"] if shell is None else shell
    harness["testSingleFile"] = "false"
    _print_settings(harness, shell)
    harness.say(f"Tests began at {_now(interp)}")
    broken = []
    for path in sorted(map(to_str, matching_files(interp))):
        name = harness.file("tail", path)
        harness.say(name)
        harness.flush()
        harness["numTestFiles"] = to_int(harness["numTestFiles"]) + 1
        try:
            if to_bool(harness["singleProcess"]):
                interp.call("::source", path)
            else:
                _run_in_process(harness, shell, path)
        except TclError as error:
            harness.say(f"Test file error: {caught(interp, error)}")
            broken.append(name)
    harness.say(f"\nTests ended at {_now(interp)}")
    has_failed = bool(broken or harness.words("failFiles"))
    clean_up(interp, ends_suite=True)
    if broken:
        harness.say("\nTest files exiting with errors:  \n")
        harness.say(*(f"  {name}\n" for name in broken))
    for folder in sorted(_suites_below(harness, harness["testsDirectory"])):
        name = harness.file("tail", folder)
        harness.say(_RULE, f"{name} test began at {_now(interp)}\n")
        interp.call("::source", harness.file("join", folder, "all.tcl"))
        harness.say(f"\n{name} test ended at {_now(interp)}\n", _RULE)
    return has_failed


def _now(interp: Interp) -> str:
    return to_str(interp.call("::clock", "format", interp.call("::clock", "seconds")))


def _print_settings(harness: Harness, shell: Value) -> None:
    harness.say(
        f"Tests running in interp:  {to_str(shell)}",
        f"Tests located in:  {to_str(harness['testsDirectory'])}",
        f"Tests running in:  {to_str(harness['workingDirectory'])}",
        f"Temporary files stored in {to_str(harness['temporaryDirectory'])}",
    )
    if to_bool(harness["singleProcess"]):
        harness.say("Test files sourced into current interpreter")
    else:
        harness.say("Test files run in separate interpreters")
    for variable, title in _FILTERS.items():
        if harness.words(variable):
            harness.say(f"{title}:  {to_str(harness[variable])}")


def _changed_options(harness: Harness) -> Iterator[Value]:
    for name, option in OPTIONS.items():
        value = to_str(harness[option.variable])
        if name != "-outfile" and value != to_str(harness.defaults[name]):
            yield from (name, value)


def _run_in_process(harness: Harness, shell: Value, path: str) -> None:
    interp = harness.interp
    command = to_str([shell, path, *_changed_options(harness)])
    channel = interp.call("::open", f"|{command}", "r")
    while True:
        line = to_str(interp.call("::gets", channel))
        if not line and to_bool(interp.call("::eof", channel)):
            break
        _take_line(harness, line)
    interp.call("::close", channel)


def _take_line(harness: Harness, line: str) -> None:
    if totals := _TOTALS.fullmatch(line):
        name, *amounts = totals.groups()
        for count, amount in zip(COUNTS, amounts, strict=True):
            harness.count("numTests", count, int(amount))
        if int(amounts[-1]):
            harness.include("failFiles", name)
    elif skips := _SKIPS.fullmatch(line):
        if skips[1]:
            harness.count("skippedBecause", skips[2], int(skips[1]))
    else:
        harness.say(line)
