"""`after`, `update`, `vwait`, and the default handler of background errors."""

from __future__ import annotations

import time

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.core.traces import VariableTrace
from tcl2py.runtime.values.conversions import (
    as_number,
    concat,
    to_dict,
    to_int,
    to_int64,
    to_str,
)
from tcl2py.runtime.values.errors import (
    ERROR,
    OK,
    RETURN,
    BrokenAssumption,
    Signal,
    TclError,
    stray,
    wrong_args,
)

from .event_loop import Scheduled, complain, event_loop
from .output import flush_stdout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_LONGEST_SLEEP = 1e9


@command("after", "option ?arg ...?", blind=True)
def after(interp: Interp, option: Value, *arguments: Value) -> Value:
    if type(as_number(option)) is int:
        delay = max(to_int64(option), 0) / 1000
        if arguments:
            return _schedule(interp, arguments, delay)
        flush_stdout()
        time.sleep(min(delay, _LONGEST_SLEEP))
        return ""
    try:
        option = choose(option, ("cancel", "idle", "info"), "argument")
    except TclError as error:
        error.value = f'bad argument "{to_str(option)}": must be cancel, idle, info, or an integer'
        raise
    if option == "info":
        return _info(interp, arguments)
    if not arguments:
        usage = "id|command" if option == "cancel" else "script ?script ...?"
        raise wrong_args(f"after {option} {usage}")
    if option == "idle":
        return _schedule(interp, arguments, None)
    _cancel(interp, to_str(_script(arguments)))
    return ""


def _script(arguments: Sequence[Value]) -> Value:
    return arguments[0] if len(arguments) == 1 else concat(arguments)


def _schedule(interp: Interp, arguments: Sequence[Value], delay: float | None) -> str:
    return f"after#{event_loop(interp).schedule(interp, _script(arguments), delay)}"


def _newest_first(interp: Interp) -> list[tuple[int, Scheduled]]:
    entries = reversed(event_loop(interp).scheduled.items())
    return [(number, entry) for number, entry in entries if entry.interp is interp]


def _find(interp: Interp, identifier: str) -> int | None:
    head, _, digits = identifier.partition("#")
    if head != "after" or not (digits.isascii() and digits.isdigit()):
        return None
    entry = event_loop(interp).scheduled.get(int(digits))
    return int(digits) if entry is not None and entry.interp is interp else None


def _cancel(interp: Interp, text: str) -> None:
    number = _find(interp, text)
    if number is None:
        same = (n for n, entry in _newest_first(interp) if to_str(entry.script) == text)
        number = next(same, None)
    if number is not None:
        del event_loop(interp).scheduled[number]


def _info(interp: Interp, arguments: Sequence[Value]) -> list[Value]:
    if not arguments:
        return [f"after#{number}" for number, _ in _newest_first(interp)]
    if len(arguments) > 1:
        raise wrong_args("after info ?id?")
    identifier = to_str(arguments[0])
    number = _find(interp, identifier)
    if number is None:
        message = f'event "{identifier}" doesn\'t exist'
        raise TclError(message, ["TCL", "LOOKUP", "EVENT", identifier])
    entry = event_loop(interp).scheduled[number]
    return [entry.script, "idle" if entry.due is None else "timer"]


@command("update", "?idletasks?")
def update(interp: Interp, option: Value = None) -> str:
    loop = event_loop(interp)
    if option is not None:
        choose(option, ("idletasks",))
    while loop.run_one(wait=False) if option is None else loop.run_idle():
        pass
    return ""


@command("vwait", "name")
def vwait(interp: Interp, name: Value) -> str:
    loop = event_loop(interp)
    changes: list[object] = []
    trace = VariableTrace(
        interp, ("write", "unset"), lambda *seen: changes.append(seen)
    )
    var = interp.cell(name, "trace", interp.global_frame)
    var.set_traces([trace, *(var.traces or ())])
    try:
        while not changes:
            if not loop.run_one(wait=True):
                shown = var.name if name is var else to_str(name)
                message = f'can\'t wait for variable "{shown}": would wait forever'
                raise TclError(message, "TCL EVENT NO_SOURCES")
    finally:
        var.set_traces([other for other in var.traces or () if other is not trace])
    return ""


def background_error(interp: Interp, signal: Signal) -> None:
    """Report a failure that has no caller to go to, when the event loop is next idle."""
    event_loop(interp).add_failure(interp, signal)


@command("tcl::Bgerror", "msg options")
def report_background_error(interp: Interp, message: Value, options: Value) -> str:
    """Hand a background error to the script's `bgerror`, or else print it."""
    entries = to_dict(options)
    for key in ("-level", "-code"):
        if key not in entries:
            raise TclError(f'missing return option "{key}"', "TCL ARGUMENT MISSING")
    signal = Signal()
    signal.status = RETURN if to_int(entries["-level"]) else to_int(entries["-code"])
    if signal.status == OK:
        return ""
    if signal.status != ERROR:
        message = stray(signal).value
    trace = to_str(entries.get("-errorinfo", message))
    interp.set_var("::errorInfo", trace)
    interp.set_var("::errorCode", entries.get("-errorcode", "NONE"))
    try:
        interp.eval_in(interp.global_frame, ["bgerror", message])
    except BrokenAssumption:
        raise
    except TclError as error:
        if interp.root.find_command("bgerror") is None:
            complain(interp, trace)
        else:
            complain(
                interp,
                "bgerror failed to handle background error.\n"
                f"    Original error: {to_str(message)}\n"
                f"    Error in bgerror: {error}",
            )
    return ""
