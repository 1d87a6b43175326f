"""Variables that generated code reaches without a frame, through a name at its top."""

from __future__ import annotations

from tcl2py.runtime.values.containers import append, incr, lappend, update_entry
from tcl2py.runtime.values.conversions import to_str

from .variable_attributes import VariableAttributes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.variables import Var
    from tcl2py.runtime.values.conversions import Value


class Globals(VariableAttributes):
    def __init__(self, interp: Interp) -> None:
        self._scope = interp.root.scope
        self._cells = self._scope.cells

    def variable(self, name: str) -> Var:
        return self._cells.get(name) or self._scope.cell(name)


class Elements:
    """`array[key]` is `$::array($key)`."""

    __slots__ = ("_interp", "_name")

    def __init__(self, interp: Interp, name: str) -> None:
        self._interp = interp
        self._name = name

    def __getitem__(self, key: Value) -> Value:
        return self._interp.get_var(
            self._name, key if type(key) is str else to_str(key)
        )

    def __setitem__(self, key: Value, value: Value) -> None:
        self._interp.set_var(
            self._name, value, key if type(key) is str else to_str(key)
        )

    def __contains__(self, key: Value) -> bool:
        array = self._interp.find_array(self._name)
        return array is not None and array.exists(key, self._name)

    def incr(self, key: Value, amount: Value = 1) -> Value:
        return self._update(key, incr, amount)

    def append(self, key: Value, text: str) -> Value:
        return self._update(key, append, text)

    def lappend(self, key: Value, element: Value) -> Value:
        return self._update(key, lappend, element)

    def unset(self, key: Value, complain: bool = True) -> None:
        self._interp.unset_var(f"{self._name}({to_str(key)})", complain)

    def _update(self, key: Value, change: Callable[..., Value], given: Value) -> Value:
        array, text = self._interp.find_array(self._name), to_str(key)
        if array is not None and array.simple is not None:
            return update_entry(array.simple, text, change, given, None)
        return self._interp.update_var(f"{self._name}({text})", change, given)


class Environment(Elements):
    """Its values are always text."""

    __slots__ = ()

    def __getitem__(self, key: Value) -> str:
        return to_str(self._interp.get_var(self._name, to_str(key)))
