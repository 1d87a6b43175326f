"""Commands that make procs, call lambdas and move between frames."""

from __future__ import annotations

from tcl2py.runtime.core.compiling import joined
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.routines import Routine, define_proc, parse_parameters
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TailCall, TclError, wrong_args

from .lambdas import apply_words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_UPLEVEL_USAGE = "?level? command ?arg ...?"


@command("proc", "name args body")
def proc(interp: Interp, name: Value, parameters: Value, body: Value) -> str:
    define_lazily(interp, name, parameters, body)
    return ""


def define_lazily(
    interp: Interp, name: Value, parameters: Value, body: Value
) -> Routine:
    """Make a proc whose body is compiled when it is first called."""
    try:
        routine = Routine(parse_parameters(parameters), body)
    except TclError as error:
        error.note(f'creating proc "{to_str(name)}"')
        raise
    define_proc(interp, to_str(name), routine)
    return routine


command("apply", "lambdaExpr ?arg ...?", raw=True)(apply_words)


@command("rename", "oldName newName")
def rename(interp: Interp, old_name: Value, new_name: Value) -> str:
    old_name, new_name = to_str(old_name), to_str(new_name)
    namespace = interp.frame.namespace
    found = namespace.find_command(old_name)
    if found is None:
        verb = "rename" if new_name else "delete"
        message = f"can't {verb} \"{old_name}\": command doesn't exist"
        raise TclError(message, ["TCL", "LOOKUP", "COMMAND", old_name])
    if not new_name:
        interp.delete_command(found)
        return ""
    home, tail = namespace.home_of(new_name, create=True)
    assert home is not None
    if tail in home.commands:
        message = f'can\'t rename to "{new_name}": command already exists'
        raise TclError(message, "TCL OPERATION RENAME TARGET_EXISTS")
    interp.rename_command(found, home, tail)
    return ""


@command("tailcall", "?command? ?arg ...?")
def tailcall(interp: Interp, *words: Value) -> Value:
    if not interp.frame.is_proc:
        message = "tailcall can only be called from a proc, lambda or method"
        raise TclError(message, "TCL TAILCALL ILLEGAL")
    namespace = interp.frame.namespace
    if namespace.dying and words:
        namespace = interp.root.require(namespace.full_name)
    raise TailCall(namespace.find_command(to_str(words[0])) if words else None, words)


@command("uplevel", _UPLEVEL_USAGE)
def uplevel(interp: Interp, *arguments: Value) -> Value:
    if len(arguments) == 2:
        level, script = arguments
        if level == 1 and type(level) is int and interp.frame.caller is not None:
            return interp.eval_in(interp.frame.caller, script, '"uplevel" body')
        if level == "#0":
            return interp.eval_in(interp.global_frame, script, '"uplevel" body')
    if not arguments:
        raise wrong_args(f"uplevel {_UPLEVEL_USAGE}")
    frame = interp.parse_level(arguments[0])
    words = arguments if frame is None else arguments[1:]
    frame = frame or interp.parse_level(1)
    if not words or frame is None:
        raise wrong_args(f"uplevel {_UPLEVEL_USAGE}")
    script = words[0] if len(words) == 1 else joined(words)
    return interp.eval_in(frame, script, '"uplevel" body')
