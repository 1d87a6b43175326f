"""What other code finds in place of variables that are Python's own.

The translator saw no other code mention them. Such code can still read a ported file's
variable, but the program stops if it sets one, or uses a proc's at all.
"""

from __future__ import annotations

from tcl2py.runtime.core.scopes import Preset, shape_for
from tcl2py.runtime.core.traces import VariableTrace
from tcl2py.runtime.core.variables import SlowVar, Var
from tcl2py.runtime.cpython import (
    attributes_used,
    comprehension_names,
    local_names,
    names_used,
)
from tcl2py.runtime.values.errors import broken_assumption

from .variable_attributes import VariableAttributes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


_OPERATIONS = ("read", "write", "unset", "array", "trace")


class StandIn(SlowVar):
    """Its one trace also hears of each look at its elements, which fires no other."""

    __slots__ = ()

    @property
    def elements(self) -> None:
        self._tell("look")

    @elements.setter
    def elements(self, _: object) -> None:
        self._tell("write")

    def _tell(self, operation: str) -> None:
        for trace in self.traces or ():
            trace.callback(self.name, "", operation)


def _stand_in(interp: Interp, var: Var, on_access: Callable[..., None]) -> Var:
    var.set_traces([VariableTrace(interp, _OPERATIONS, on_access)])
    var.__class__ = StandIn
    return var


def hidden_locals(interp: Interp, function: Value, given: Iterable[str]) -> Preset:
    """What a frame starts with if it has only some of its function's variables."""

    def stand_in(name: str) -> Var:
        def stop(*_: str) -> None:
            raise broken_assumption(
                f'"{function.__name__}" keeps "{name}" in a Python local, out of reach'
            )

        return _stand_in(interp, Var(name), stop)

    names = _variables_of(function).difference(given)
    preset = Preset({name: stand_in(name) for name in names}, shape_for(sorted(names)))
    preset.hides = True
    return preset


def hidden_in_method(
    interp: Interp, function: Value, given: Iterable[str], links: Preset
) -> Preset:
    """A function that takes `self` holds its object's variables under their own names.
    Any other was translated for a class that declares none of its locals."""
    code = function.__code__
    if code.co_varnames[: code.co_argcount][:1] != ("self",):
        for name in sorted(links.cells.keys() & _variables_of(function)):
            raise broken_assumption(
                f'"{function.__name__}" keeps "{name}" in a Python local,'
                " but its class declares it"
            )
        return hidden_locals(interp, function, given)
    return hidden_locals(interp, function, [*given, *links.cells, "self"])


def _variables_of(function: Value) -> set[str]:
    """Those that it holds as locals, and the links that it spells as attributes."""
    code, module = function.__code__, function.__globals__
    spelled = {*local_names(code), *comprehension_names(code)} - {"v"}
    names = {name.removesuffix("_") for name in spelled if name.isidentifier()}
    owners = {
        n for n in names_used(code) if isinstance(module.get(n), VariableAttributes)
    }
    if owners:
        names.update(attributes_used(code, owners, vars(VariableAttributes)))
    return names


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
        is_run_again = type(var) is StandIn
        if is_run_again:
            var.__class__ = SlowVar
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
        if operation not in ("read", "look") or is_array:
            what = f'"{var.name}" is a Python variable, so other code cannot change it'
            raise broken_assumption(what)
        # The module may change its list or dict in place.
        held = value.scalar() if isinstance(value, Var) else value
        var.store(held.copy() if type(held) is list or type(held) is dict else held)

    _stand_in(interp, var, on_access)
