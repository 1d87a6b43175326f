"""Installing the package, and its small commands."""

from __future__ import annotations

from tcl2py.runtime.commands.packages.table import STANDARD_PACKAGES
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError

from ..declaring import CommandTable
from . import suites as suites  # for the commands that it and its imports declare
from .constraints import set_up_constraints
from .options import set_up_options
from .state import HOME, Harness, declare
from .summary import reset_totals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_MATCH_SCRIPTS = {
    "exact": ("::string", "equal"),
    "glob": ("::string", "match"),
    "regexp": ("::regexp", "--"),
}
# A suite may have defined these before it loads the package.
_hooks = CommandTable(HOME)


@_hooks("cleanupTestsHook", exported=False)
@_hooks("initConstraintsHook", exported=False)
def _no_hook() -> str:
    return ""


def install(interp: Interp) -> None:
    harness = interp.state(Harness)
    declare.install(interp)
    _hooks.install(interp, replacing=False)
    for mode, script in _MATCH_SCRIPTS.items():
        harness[f"CustomMatch({mode})"] = script
    harness["Version"] = STANDARD_PACKAGES["tcltest"].version
    for name, value in _initial_variables(interp).items():
        harness.preset(name, value)
    harness.watch("workingDirectory", "write", lambda key: _move(harness))
    reset_totals(harness)
    set_up_constraints(harness)
    set_up_options(harness)
    interp.call(f"{HOME}::initConstraintsHook")


def _initial_variables(interp: Interp) -> dict[str, Value]:
    empty = "constraintsSpecified errData failFiles filesExisted filesMade outData"
    level = interp.call("::info", "patchlevel")
    return {
        **dict.fromkeys(empty.split(), ""),
        "currentFailure": 0,
        "mainThread": 1,
        "numTestFiles": 0,
        "patchLevel": level,
        "saveState": "",
        "tcltest": interp.call("::info", "nameofexecutable"),
        "testLevel": 0,
        "testSingleFile": 1,
        "version": level,
        "workingDirectory": interp.call("::pwd"),
    }


def _move(harness: Harness) -> None:
    harness.interp.call("::cd", harness["workingDirectory"])


@declare("workingDirectory", "?dir?")
def working_directory(interp: Interp, folder: Value = None) -> Value:
    harness = interp.state(Harness)
    if folder is not None:
        path = harness.file("join", interp.call("::pwd"), folder)
        interp.call("::cd", path)
        harness["workingDirectory"] = path
    return harness["workingDirectory"]


def _declare_accessor(name: str, usage: str, variable: str) -> None:
    @declare(name, usage)
    def access(interp: Interp, value: Value = None) -> Value:
        harness = interp.state(Harness)
        if value is not None:
            harness[variable] = value
        return harness[variable]


_declare_accessor("interpreter", "?interp?", "tcltest")
_declare_accessor("mainThread", "?new?", "mainThread")


@declare("threadReap")
def count_threads() -> int:
    """A script cannot start threads, so there is only the main one."""
    return 1


@declare("loadTestedCommands")
def load_tested_commands(interp: Interp) -> Value:
    return interp.eval(interp.state(Harness)["loadScript"], '"uplevel" body')


@declare("bytestring", "string")
def byte_string(interp: Interp, text: Value) -> Value:
    return interp.call("::encoding", "convertfrom", "identity", text)


@declare("normalizeMsg", "msg")
def normalize_message(message: Value) -> str:
    text = to_str(message).lower().removesuffix("\n")
    return text.replace("\n\n", "\n").replace("\n}", "}")


@declare("normalizePath", "pathVar")
def normalize_path(interp: Interp, variable: Value) -> Value:
    path, here = interp.get_var(variable), interp.call("::pwd")
    try:
        interp.call("::cd", path)
    except TclError:
        return interp.set_var(variable, here)
    real = interp.call("::pwd")
    interp.call("::cd", here)
    return interp.set_var(variable, real)


def _names(interp: Interp, kind: str) -> list[str]:
    return [to_str(name) for name in to_list(interp.call("::info", kind))]


@declare("saveState")
def save_state(interp: Interp) -> str:
    """Note the caller's procs and variables. `restoreState` removes any others."""
    interp.state(Harness)["saveState"] = [
        _names(interp, "procs"),
        _names(interp, "vars"),
    ]
    return ""


@declare("restoreState")
def restore_state(interp: Interp) -> str:
    saved = [*to_list(interp.state(Harness)["saveState"]), "", ""]
    procs, variables = (set(map(to_str, to_list(names))) for names in saved[:2])
    for name in _names(interp, "procs"):
        if name not in procs:
            interp.call("::rename", name, "")
    for name in _names(interp, "vars"):
        if name not in variables:
            interp.unset_var(name, complain=False)
    return ""
