"""What a host's function can take from its caller: a block, or a variable."""

from __future__ import annotations

from types import FunctionType

from tcl2py.runtime.values.conversions import to_str

from .entry import enter_frame, store_variable, variable_value
from .python_values import to_tcl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


class Block:
    """A script that runs in the scope of the command's caller, each time it is called.

    The call gives the script's result. `break` and `continue` raise `tcl2py.Break` and
    `tcl2py.Continue`. Left alone, these and `return` act on the caller.
    """

    def __init__(self, interp: Interp, script: Value) -> None:
        self._interp = interp
        self._frame = interp.frame
        # Tcl text, or the function that it was translated to.
        self._script = script

    def __call__(self) -> Any:
        interp, script = self._interp, self._script
        if type(script) is FunctionType:
            result = enter_frame(interp, self._frame, script)
            return "" if result is None else result
        return enter_frame(interp, self._frame, interp.eval, script)


class Variable:
    """A variable, element or array of the command's caller. It need not exist yet."""

    def __init__(self, interp: Interp, name: Value) -> None:
        self._interp = interp
        self._frame = interp.frame
        self.name = to_str(name)

    @property
    def value(self) -> Any:
        """A copy of the value, or of an array as a dict. `del` unsets it."""
        interp = self._interp
        return enter_frame(interp, self._frame, variable_value, interp, self.name)

    @value.setter
    def value(self, value: object) -> None:
        interp = self._interp
        held = to_tcl(value, interp)
        enter_frame(interp, self._frame, store_variable, interp, self.name, held)

    @value.deleter
    def value(self) -> None:
        enter_frame(self._interp, self._frame, self._interp.unset_var, self.name)

    def exists(self) -> bool:
        interp = self._interp
        return bool(enter_frame(interp, self._frame, interp.var_exists, self.name))

    def __repr__(self) -> str:
        return f"<Tcl variable {self.name}>"
