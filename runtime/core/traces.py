"""Running variable traces."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import BrokenAssumption, TclError, variable_error

from .backtrace import as_signal, local_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection

    from .interp import Interp
    from .variables import Var

_ACTIONS = {"read": "read", "write": "set", "array": "trace array"}


class VariableTrace:
    """Calls `callback(name, key, operation)`. The key of a scalar is empty.

    `script` is what `trace info` shows. The runtime's own traces have none.
    """

    def __init__(
        self,
        interp: Interp,
        operations: Collection[str],
        callback: Callable[[str, str, str], object],
        script: str | None = None,
    ) -> None:
        self.interp = interp
        self.operations = operations
        self.callback = callback
        self.script = script

    def run(self, var: Var, name: str | None, key: str | None, operation: str) -> None:
        if self.script is None:
            self.callback(name or var.name, key or "", operation)
            return
        name = name or local_name(var)

        def call() -> None:
            if "::" not in name:
                self.interp.frame.reveal(name, var)
            self.callback(name, key or "", operation)

        self.interp.with_frames(call)


def run_traces(
    var: Var, element: Var | None, operation: str, key: str | None, name: str | None
) -> None:
    """Run the traces for one access: the array's first, then the element's."""
    if var.busy and key is None:
        return
    owners = [] if var.busy else [var]
    if key is not None and any(operation in t.operations for t in var.traces or ()):
        if element is None and var.scalar() is None and not var.gone:
            # Only this element's traces are switched off while they run.
            element = var.element(key, "read", name)
    guard = element if element and key is not None else var
    if element is not None:
        if element.busy:
            return
        owners.append(element)
    was_busy, guard.busy = guard.busy, True
    try:
        for owner in owners:
            for trace in owner.traces or ():
                if operation in trace.operations and trace in (owner.traces or ()):
                    trace.run(var, name, key, operation)
    except BrokenAssumption:
        raise
    except Exception as exception:
        raise _blamed(exception, name or local_name(var), key, operation) from None
    finally:
        guard.busy = was_busy


def _blamed(
    exception: Exception, name: str, key: str | None, operation: str
) -> TclError:
    signal = as_signal(exception)
    error = variable_error(_ACTIONS[operation], name, key, to_str(signal.value))
    if isinstance(signal, TclError):
        full_name = name if key is None else f"{name}({key})"
        signal.note(f'{operation} trace on "{full_name}"')
        error.given_info = signal.info
        error.names_command = True
    return error


def run_unset_traces(
    var: Var, traces: list[VariableTrace], key: str | None, name: str | None
) -> None:
    for trace in traces:
        if "unset" in trace.operations:
            try:
                trace.run(var, name, key, "unset")
            except BrokenAssumption:
                raise
            except Exception:  # Tcl ignores errors in unset traces
                continue


def finish_unset(
    var: Var, traces: list[VariableTrace] | None, elements: list[Var], name: str | None
) -> None:
    """Run the unset traces of a variable and of the elements that it had."""
    run_unset_traces(var, traces or [], None, name)
    for element in elements:
        element_traces, element.traces, element.array = element.traces, None, None
        element.store(None)
        element.gone = "upvar refers to element in deleted array"
        run_unset_traces(var, element_traces or [], element.name, name)
