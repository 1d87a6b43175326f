"""`tcl::prefix`."""

from __future__ import annotations

import os

from tcl2py.runtime.core.completion import returning
from tcl2py.runtime.core.registry import alternatives, choose, command
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


@command("tcl::prefix all", "table string")
def prefix_all(table: Value, value: Value) -> list[Value]:
    start = to_str(value)
    return [word for word in map(to_str, to_list(table)) if word.startswith(start)]


@command("tcl::prefix longest", "table string")
def prefix_longest(table: Value, value: Value) -> str:
    words: list[str] = prefix_all(table, value)
    return os.path.commonprefix(words)


# Not blind: with `-error`, it ends its caller as `return` does.
@command("tcl::prefix match", "?options? table string")
def prefix_match(interp: Interp, first: Value, second: Value, *rest: Value) -> Value:
    *options, table, value = first, second, *rest
    exact, kind, on_error = _parse_options(options)
    words = [to_str(word) for word in to_list(table)]
    text = to_str(value)
    if text in words:
        return text
    matches = [] if exact else prefix_all(words, text)
    if len(matches) == 1 and text:
        return matches[0]
    fault = "ambiguous" if len(matches) > 1 else "bad"
    shown = [word for word in words if word]
    advice = f"must be {alternatives(shown)}" if shown else "no valid options"
    message = f'{fault} {kind} "{text}": {advice}'
    if on_error is None:
        raise TclError(message, ["TCL", "LOOKUP", "INDEX", kind, text])
    return returning(*on_error, "-code", "error", message) if on_error else ""


def _parse_options(options: list[Value]) -> tuple[bool, str, Value]:
    exact, kind, on_error = False, "option", None
    words = iter(options)
    for word in words:
        option = choose(word, ("-error", "-exact", "-message"))
        if option == "-exact":
            exact = True
        elif (setting := next(words, None)) is None:
            raise TclError(f"missing value for {option}", "TCL OPERATION NOARG")
        elif option == "-message":
            kind = to_str(setting)
        elif len(on_error := to_list(setting)) % 2:
            message = "error options must have an even number of elements"
            raise TclError(message, "TCL VALUE DICTIONARY")
    return exact, kind, on_error
