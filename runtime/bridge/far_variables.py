"""Variables that generated code reaches without a frame, through a name at its top."""

from __future__ import annotations

from tcl2py.runtime.core.attributes import VariableAttributes
from tcl2py.runtime.values.conversions import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.variables import Var
    from tcl2py.runtime.values.conversions import Value


class Globals(VariableAttributes):
    def __init__(self, interp: Interp) -> None:
        self._scope = interp.root.scope

    def variable(self, name: str) -> Var:
        return self._scope.cell(name)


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


class Environment(Elements):
    """Its values are always text."""

    __slots__ = ()

    def __getitem__(self, key: Value) -> str:
        return to_str(self._interp.get_var(self._name, to_str(key)))
