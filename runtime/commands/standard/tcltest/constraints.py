"""Constraints: the named conditions under which a test runs."""

from __future__ import annotations

import re

from tcl2py.runtime.values.conversions import to_bool, to_list, to_str
from tcl2py.runtime.values.errors import TclError

from .state import HOME, Harness, declare

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_TABLE = f"{HOME}::testConstraints"
_PLAIN_NAMES = re.compile(r"[\w.:\s]*", re.ASCII)
_UNIX_PROGRAMS = "cat echo sh wc rm sleep fgrep ps chmod mkdir".split()

# The predefined constraints that hold on each platform.
_ANYWHERE = "eformat socket stdio tempNotMac macCrash"
_ON_PLATFORM = {
    "unix": f"{_ANYWHERE} unix unixOnly unixOrPc unixOrWin macOrUnix tempNotPc"
    " tempNotWin pcCrash winCrash nonBlockFiles asyncPipeClose",
    "windows": f"{_ANYWHERE} win winOnly pc pcOnly nt unixOrPc unixOrWin macOrPc"
    " macOrWin tempNotUnix unixCrash",
}
_NOWHERE = (
    "95 98 emptyTest hasIsoLocale knownBug mac macOnly nonPortable userInteraction"
)


def _is_root(harness: Harness) -> bool:
    return to_str(harness.interp.peek_var("::tcl_platform", "user") or "") == "root"


def _has_unix_programs(harness: Harness) -> bool:
    found = (harness.interp.call("::auto_execok", name) for name in _UNIX_PROGRAMS)
    return all(map(to_str, found))


_PROBES: dict[str, Callable[[Harness], bool]] = {
    "interactive": lambda h: to_bool(h.interp.peek_var("::tcl_interactive") or 0),
    "notRoot": lambda harness: not _is_root(harness),
    "root": _is_root,
    "singleTestInterp": lambda harness: to_bool(harness["singleProcess"]),
    "unixExecs": _has_unix_programs,
}


def set_up_constraints(harness: Harness) -> None:
    """A constraint gets its value when it is first read."""

    def supply(name: str) -> None:
        array = harness.interp.find_array(_TABLE)
        if name and array and not array.element(name).is_defined():
            set_constraint(harness.interp, name, _initial_value(harness, name))

    harness.interp.call("::array", "set", _TABLE, "")
    harness.watch("testConstraints", "read", supply)


def _initial_value(harness: Harness, name: str) -> Value:
    interp = harness.interp
    try:
        if name in harness.constraint_scripts:
            value = interp.eval_global(harness.constraint_scripts[name])
            to_bool(value)
            return value
        if name in _PROBES:
            return _PROBES[name](harness)
    except TclError:
        return False
    platform = to_str(interp.get_var("::tcl_platform", "platform"))
    return name in _ON_PLATFORM.get(platform, "").split()


@declare("testConstraint", "constraint ?value?")
def set_constraint(interp: Interp, name: Value, value: Value = None) -> Value:
    harness, name = interp.state(Harness), to_str(name)
    if value is None:
        return interp.get_var(_TABLE, name)
    to_bool(value)
    return interp.set_var(_TABLE, 0 if _is_ruled_out(harness, name) else value, name)


def _is_ruled_out(harness: Harness, name: str) -> bool:
    is_limited = to_bool(harness["limitConstraints"])
    return is_limited and name not in harness.words("selectedConstraints")


@declare("ConstraintInitializer", "constraint ?script?", exported=False)
def initializer(interp: Interp, name: Value, script: Value = None) -> Value:
    scripts = interp.state(Harness).constraint_scripts
    if script is None:
        return scripts.get(to_str(name), "")
    if not to_bool(interp.call("::info", "complete", script)):
        raise TclError("ConstraintInitializer must be complete script")
    scripts[to_str(name)] = script
    return script


@declare("InitConstraints", exported=False)
def initialize_all(interp: Interp) -> str:
    harness = interp.state(Harness)
    interp.call(f"{HOME}::initConstraintsHook")
    predefined = " ".join([*_ON_PLATFORM.values(), _NOWHERE]).split()
    for name in (*predefined, *_PROBES, *harness.constraint_scripts):
        set_constraint(interp, name)
    return ""


def apply_selection(harness: Harness) -> None:
    """Obey -constraints and -limitconstraints."""
    for name in harness.words("selectedConstraints"):
        set_constraint(harness.interp, name, 1)
    for name in harness.elements("testConstraints"):
        if _is_ruled_out(harness, name):
            set_constraint(harness.interp, name, 0)


def unmet(harness: Harness, constraints: str) -> str | None:
    """The first constraint of a list that is false, or an expression if that is."""
    interp = harness.interp

    def holds(name: str) -> bool:
        return to_bool(set_constraint(interp, name))

    if _PLAIN_NAMES.fullmatch(constraints):
        names = map(to_str, to_list(constraints))
        return next((name for name in names if not holds(name)), None)
    expression = constraints
    if "$" not in constraints and "[" not in constraints:
        expression = re.sub(r"[\w.]+", lambda m: f"{holds(m[0]):d}", constraints)
    try:
        is_met = to_bool(interp.eval_global(["::expr", expression]))
    except TclError:
        is_met = False
    return None if is_met else constraints
