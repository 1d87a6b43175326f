"""Python's way into an interpreter: running its code, and using its variables."""

from __future__ import annotations

import sys
from _thread import RLock

from tcl2py.runtime.core.backtrace import as_signal, raise_from_script
from tcl2py.runtime.core.startup import detach_environment
from tcl2py.runtime.values.conversions import to_dict, to_str
from tcl2py.runtime.values.errors import Return, Signal, TclError, stray

from .python_values import to_python, to_tcl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.scopes import Frame
    from tcl2py.runtime.values.conversions import Value


def _new_lock(interp: Interp) -> RLock:
    return RLock()


def copied_environment(env: Mapping[str, object] | None) -> dict[str, str] | None:
    """What a caller gave as `env`, as texts that a program could be started with."""
    if env is None:
        return None
    variables = {name: to_str(to_tcl(value)) for name, value in env.items()}
    for name, value in variables.items():
        if not isinstance(name, str) or not name or "=" in name or "\0" in name + value:
            raise ValueError(f"an environment cannot hold {name!r}: {value!r}")
    return variables


def prepare_for_python(interp: Interp, env: Mapping[str, object] | None) -> None:
    """Set up an interpreter that serves Python code. With `env`, it has a copy of that
    for its environment."""
    if (variables := copied_environment(env)) is not None:
        detach_environment(interp, variables)
    interp.state(_new_lock)
    # Libraries compare argv0 with `info script` to tell that they are not the program.
    program = sys.argv[0] if sys.argv else ""
    interp.root.scope.values.update(argv0=program or sys.executable, argv=[], argc=0)


def enter(interp: Interp, action: Callable[..., Value], *arguments: Value) -> Value:
    """Run `action` at the global level, one thread at a time, and give its result as
    Python sees it. Of Tcl's completion codes only errors come out."""
    with interp.state(_new_lock):
        frame, interp.frame = interp.frame, interp.global_frame
        try:
            try:
                return to_python(action(*arguments))
            except Return as signal:
                return to_python(signal.leave())
        except Exception as exception:
            error = as_error(exception)
            interp.record_error(error)
            if error is exception:
                raise
            raise error from error.__cause__
        finally:
            interp.frame = frame


def enter_frame(
    interp: Interp, frame: Frame, action: Callable[..., Value], *arguments: Value
) -> Value:
    """Like `enter`, for a host that acts in its caller's frame. Every completion code
    comes out, on its way to that caller."""
    with interp.state(_new_lock):
        current, interp.frame = interp.frame, frame
        try:
            return to_python(action(*arguments))
        except Exception as exception:
            raise_from_script(exception, None)
        finally:
            interp.frame = current


def as_error(exception: Exception) -> TclError:
    """The error for an exception that has left all Tcl code."""
    signal: Signal = as_signal(exception)
    if isinstance(signal, TclError):
        return signal
    return stray(signal).with_traceback(exception.__traceback__)


def _is_array(interp: Interp, name: str) -> bool:
    var = interp.find_array(name)
    return var is not None and var.elements is not None


def variable_value(interp: Interp, name: str) -> Value:
    """A variable's value, or an array as a dict."""
    if _is_array(interp, name):
        return to_dict(interp.call("::tcl::array::get", name))
    return interp.get_var(name)


def variable_or_none(interp: Interp, name: str) -> Value:
    try:
        return variable_value(interp, name)
    except TclError:
        if interp.var_exists(name):  # a read trace failed
            raise
        return None


def store_variable(interp: Interp, name: str, value: Value) -> None:
    """Set a variable, or give an array the elements of a dict in place of its own."""
    if not _is_array(interp, name):
        interp.set_var(name, value)
        return
    elements, array = to_dict(value), interp.cell(name)
    for key in array.snapshot().keys() - elements.keys():
        array.unset(key, name, complain=False)
    for key, element in elements.items():
        array.write(element, key, name)


def read_variable(interp: Interp, name: str) -> Value:
    """A copy of a global variable's value. None if it is unset."""
    return enter(interp, variable_or_none, interp, name)


def write_variable(interp: Interp, name: str, value: Value) -> None:
    enter(interp, store_variable, interp, name, to_tcl(value, interp))
