"""What other code finds in place of variables that are Python's own.

The translator saw no other code mention them. Such code can still read a ported file's
variable, but the program stops if it sets one, or uses a proc's at all.
"""

from __future__ import annotations

from copy import copy

from tcl2py.runtime.core.scopes import Preset, shape_for
from tcl2py.runtime.core.traces import VariableTrace
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import local_names
from tcl2py.runtime.values.errors import broken_assumption

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


_OPERATIONS = ("read", "write", "unset", "array", "trace")


def hidden_locals(interp: Interp, function: Value, given: Iterable[str]) -> Preset:
    """What a frame starts with if it has only some of its function's variables."""

    def stand_in(name: str) -> Var:
        def stop(*_: str) -> None:
            raise broken_assumption(
                f'"{function.__name__}" keeps "{name}" in a Python local, out of reach'
            )

        var = Var(name)
        var.set_traces([VariableTrace(interp, _OPERATIONS, stop)])
        return var

    spelled = set(local_names(function.__code__)) - {"v"}
    names = {name.removesuffix("_") for name in spelled}.difference(given)
    preset = Preset({name: stand_in(name) for name in names}, shape_for(sorted(names)))
    preset.hides = True
    return preset


def stand_in_for(
    interp: Interp, module: dict[str, Value], entries: Iterable[str]
) -> None:
    """Each entry is a variable's name, or `name=python_name`."""
    if interp.frame is not interp.global_frame:
        raise broken_assumption(
            "a file with Python variables is not run at the global level"
        )
    for entry in entries:
        name, _, identifier = entry.partition("=")
        var = interp.root.scope.cell(name)
        is_traced = any(trace.script is not None for trace in var.traces or ())
        if is_traced or (var.is_defined() and not var.traces):
            raise broken_assumption(f'"{name}" is used by code that was out of sight')
        _follow(interp, var, module, identifier or name)


def _follow(
    interp: Interp, var: Var, module: dict[str, Value], identifier: str
) -> None:
    def on_access(name: str, key: str, operation: str) -> None:
        value = module.get(identifier)
        is_array = isinstance(value, Var) and value.elements is not None
        if operation != "read" or is_array:
            what = f'"{var.name}" is a Python variable, so other code cannot change it'
            raise broken_assumption(what)
        # The module may change its list or dict in place.
        var.store(copy(value.scalar() if isinstance(value, Var) else value))

    var.set_traces([VariableTrace(interp, _OPERATIONS, on_access)])
