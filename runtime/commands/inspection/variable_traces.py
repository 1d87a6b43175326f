"""The `trace` command, and traces on variables."""

from __future__ import annotations

from tcl2py.runtime.core.compiling import command_prefix, with_arguments
from tcl2py.runtime.core.names import split_element
from tcl2py.runtime.core.rebinding import give_up_exact_code
from tcl2py.runtime.core.registry import alternatives, choose, command
from tcl2py.runtime.core.routines import Proc
from tcl2py.runtime.core.traces import VariableTrace
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_OLD_FORMS = {"variable": "add", "vdelete": "remove", "vinfo": "info"}
_OPTIONS = ("add", "info", "remove", *_OLD_FORMS)
# The operations of each type of trace, as errors and as `trace info` list them.
_OPERATIONS = {
    "execution": ("enter", "leave", "enterstep", "leavestep"),
    "command": ("delete", "rename"),
    "variable": ("array", "read", "unset", "write"),
}
_SHOWN_ORDER = "array read write unset rename delete".split() + [
    *_OPERATIONS["execution"]
]
_LETTERS = {"r": "read", "w": "write", "u": "unset", "a": "array"}


@command("trace", "option ?arg ...?")
def trace(interp: Interp, option: Value, *arguments: Value) -> Value:
    action = choose(option, _OPTIONS)
    if action in _OLD_FORMS:
        return _old_form(interp, action, arguments)
    if not arguments:
        usage = "name" if action == "info" else "?arg ...?"
        raise wrong_args(f"trace {action} type {usage}")
    kind = choose(arguments[0], _OPERATIONS)
    if len(arguments) != (2 if action == "info" else 4):
        usage = "name" if action == "info" else "name opList command"
        raise wrong_args(f"trace {action} {kind} {usage}")
    name = arguments[1]
    if kind == "variable":
        if action == "info":
            return [[list(t.operations), t.script] for t in _scripted(interp, name)]
        change = _add_variable_trace if action == "add" else _remove_variable_trace
        return change(interp, name, _parse_operations(kind, arguments[2]), arguments[3])
    from . import command_traces

    if action == "info":
        return command_traces.describe(interp, name, _OPERATIONS[kind])
    change = command_traces.add if action == "add" else command_traces.remove
    return change(interp, name, _parse_operations(kind, arguments[2]), arguments[3])


def _parse_operations(kind: str, words: Value) -> list[str]:
    known = _OPERATIONS[kind]
    chosen = [choose(word, known, "operation", exact=True) for word in to_list(words)]
    if not chosen:
        message = f'bad operation list "": must be one or more of {alternatives(known)}'
        raise TclError(message, "TCL OPERATION TRACE NOOPS")
    return [operation for operation in _SHOWN_ORDER if operation in chosen]


def _old_form(interp: Interp, option: str, arguments: Sequence[Value]) -> Value:
    """`trace variable`, `vdelete` and `vinfo`, which spell operations as letters."""
    if option == "vinfo":
        if len(arguments) != 1:
            raise wrong_args("trace vinfo name")
        return [
            ["".join(c for c, op in _LETTERS.items() if op in t.operations), t.script]
            for t in _scripted(interp, arguments[0])
        ]
    if len(arguments) != 3:
        raise wrong_args(f"trace {option} name ops command")
    name, letters, script = arguments[0], to_str(arguments[1]), arguments[2]
    if not letters or letters.strip("rwua"):
        message = f'bad operations "{letters}": should be one or more of rwua'
        raise TclError(message, "TCL OPERATION TRACE BADOPS")
    operations = _parse_operations("variable", [_LETTERS[c] for c in letters])
    if option == "vdelete":
        return _remove_variable_trace(interp, name, operations, script)
    return _add_variable_trace(interp, name, operations, script, abbreviate=True)


def _add_variable_trace(
    interp: Interp,
    name: Value,
    operations: list[str],
    script: Value,
    abbreviate: bool = False,
) -> str:
    prefix, text = command_prefix(script), to_str(script)

    def callback(variable: str, key: str, operation: str) -> None:
        if text:
            shown = operation[0] if abbreviate else operation
            interp.eval(with_arguments(prefix, (variable, key, shown)))

    var = interp.cell(name, "trace")
    if not interp.open_frames and _runs_in_callers_frame(interp, prefix):
        interp.open_frames = True
        interp.epoch += 1
        give_up_exact_code(interp)
    interp.has_traced_variables = True
    added = VariableTrace(interp, operations, callback, text)
    # The runtime's own traces stay first, so that scripts see current values.
    traces = [added, *(var.traces or ())]
    for other in var.traces or ():
        if "trace" in other.operations:  # a stand-in, which cannot be traced
            other.callback(var.name, "", "trace")
    var.set_traces(sorted(traces, key=lambda t: t.script is not None))
    return ""


def _runs_in_callers_frame(interp: Interp, prefix: Value) -> bool:
    """Whether a callback may want more of a proc's variables than the traced one."""
    texts = [to_str(prefix)]
    if type(prefix) is not str and prefix:
        found = interp.frame.namespace.find_command(to_str(prefix[0]))
        if isinstance(found, Proc):
            texts.append(to_str(found.routine.body or ""))
    return any("uplevel" in text for text in texts)


def _remove_variable_trace(
    interp: Interp, name: Value, operations: list[str], script: Value
) -> str:
    var, text = _traced_variable(interp, name), to_str(script)
    traces = var.traces or [] if var else []
    for found in traces:
        if var and found.operations == operations and found.script == text:
            var.set_traces([other for other in traces if other is not found])
            break
    return ""


def _scripted(interp: Interp, name: Value) -> list[VariableTrace]:
    var = _traced_variable(interp, name)
    return [t for t in var.traces or () if t.script is not None] if var else []


def _traced_variable(interp: Interp, name: Value) -> Var | None:
    """The variable or element if it could have traces. None is made."""
    if isinstance(name, Var):
        return name
    name, key = split_element(to_str(name))
    var = interp.find_array(name)
    if var is None or key is None:
        return var
    element = (var.elements or {}).get(key)
    return element if isinstance(element, Var) else None
