"""Commands that raise and handle completion codes."""

from __future__ import annotations

from tcl2py.runtime.core.completion import (
    caught,
    parse_code,
    return_options,
    returning,
    traps,
)
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import ERROR, OK, Signal, TclError, error_with_options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_CLAUSES = {
    "finally": "finally script",
    "on": "on code variableList script",
    "trap": "trap pattern variableList script",
}


@command("return", "?-option value ...? ?result?")
def return_(interp: Interp, *arguments: Value) -> Value:
    return returning(*arguments)


@command("error", "message ?errorInfo? ?errorCode?")
def error(message: Value, info: Value = None, code: Value = None) -> Value:
    if info is None:
        raise TclError(message)
    options = {"-errorinfo": info}
    if code is not None:
        options["-errorcode"] = code
    return returning("-level", 0, "-code", ERROR, "-options", options, message)


@command("throw", "type message")
def throw(code: Value, message: Value) -> Value:
    if not to_list(code):
        message, code = (
            "type must be non-empty list",
            "TCL OPERATION THROW BADEXCEPTION",
        )
    raise error_with_options(message, {"-errorcode": code})


def _attempt(
    interp: Interp, script: Value, context: str | None = None
) -> tuple[Value, Signal | None]:
    """Run a script, and give its result with the signal that ended it, if any."""
    try:
        return interp.eval(script, context), None
    except Exception as exception:
        signal = caught(interp, exception)
        return signal.value, signal


@command("catch", "script ?resultVarName? ?optionVarName?")
def catch(
    interp: Interp, script: Value, result_name: Value = None, options_name: Value = None
) -> int:
    result, signal = _attempt(interp, script)
    if result_name is not None:
        interp.set_var(result_name, result)
    if options_name is not None:
        interp.set_var(options_name, return_options(signal))
    return OK if signal is None else signal.status


class _Handler:
    """An `on` or `trap` clause. A body of None falls through to the next one."""

    def __init__(self, kind: str, selector: Value, names: Value, body: Value) -> None:
        self.kind = kind
        self.status = parse_code(selector) if kind == "on" else ERROR
        self.prefix = None if kind == "on" else _trap_prefix(selector)
        self.names = to_list(names)
        self.body = None if to_str(body) == "-" else body

    def matches(self, signal: Signal | None) -> bool:
        if signal is None or self.prefix is None:
            return self.status == (signal.status if signal else OK)
        return traps(signal, self.prefix)


def _trap_prefix(pattern: Value) -> Sequence[Value]:
    try:
        return to_list(pattern)
    except TclError:
        message = f"bad prefix '{to_str(pattern)}': must be a list"
        raise TclError(message, "TCL OPERATION TRY TRAP EXNFORMAT") from None


def _parse_clauses(words: Sequence[Value]) -> tuple[list[_Handler], Value]:
    """The handlers of `try`, and its `finally` script or None."""
    handlers, final = [], None
    for position in range(0, len(words), 4):
        kind = choose(words[position], _CLAUSES, "handler type")
        rest = words[position + 1 : position + 4]
        if len(rest) < _CLAUSES[kind].count(" "):
            message = f'wrong # args to {kind} clause: must be "... {_CLAUSES[kind]}"'
            raise TclError(message, f"TCL OPERATION TRY {kind.upper()} ARGUMENT")
        if kind != "finally":
            handlers.append(_Handler(kind, *rest))
        elif len(rest) > 1:
            message = "finally clause must be last"
            raise TclError(message, "TCL OPERATION TRY FINALLY NONTERMINAL")
        else:
            final = rest[0]
    if handlers and handlers[-1].body is None:
        message = 'last non-finally clause must not have a body of "-"'
        raise TclError(message, "TCL OPERATION TRY BADFALLTHROUGH")
    return handlers, final


@command("try", "body ?handler ...? ?finally script?")
def try_(interp: Interp, body: Value, *clauses: Value) -> Value:
    handlers, final = _parse_clauses(clauses)
    result, signal = _attempt(interp, body, '"try" body')
    for position, handler in enumerate(handlers):
        if handler.matches(signal):
            handler = next(h for h in handlers[position:] if h.body is not None)
            result, signal = _handle(interp, handler, result, signal)
            break
    if final is not None:
        _, interruption = _attempt(interp, final, '"try ... finally" body')
        if interruption is not None:
            signal = _during(interruption, signal)
    if signal is not None:
        raise signal
    return result


def _handle(
    interp: Interp, handler: _Handler, result: Value, signal: Signal | None
) -> tuple[Value, Signal | None]:
    try:
        if handler.names:
            interp.set_var(handler.names[0], result)
        if len(handler.names) > 1:
            interp.set_var(handler.names[1], return_options(signal))
        return interp.eval(handler.body, f'"try ... {handler.kind}" handler'), None
    except Exception as exception:
        return "", _during(caught(interp, exception), signal)


def _during(later: Signal, earlier: Signal | None) -> Signal:
    """Let an error in a handler or in `finally` record what it interrupted."""
    if isinstance(later, TclError):
        later.extra = {**(later.extra or {}), "-during": return_options(earlier)}
    return later
