"""Variables that belong to no frame, as attributes: `owner.count`."""

from __future__ import annotations

from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.values.containers import append, incr, lappend

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value


class VariableAttributes:
    """A subclass finds the variables. Its own attributes start with `_`, and the
    compiler spells no variable so, nor one that has a method's name."""

    __slots__ = ()

    def variable(self, name: str) -> Var:
        raise NotImplementedError

    def __getattr__(self, name: str) -> Value:
        if name.startswith("_"):
            raise AttributeError(name)

        def read(owner: VariableAttributes) -> Value:
            var = owner.variable(name)
            return var.value if type(var) is Var else var.read(None, name)

        # Python only comes here after a failed look-up, which is slow.
        setattr(type(self), name, property(read))
        return read(self)

    def __setattr__(self, name: str, value: Value) -> None:
        if name[0] == "_":
            object.__setattr__(self, name, value)
        elif type(var := self.variable(name)) is Var:
            var.value = value
        else:
            var.write(value, None, name)

    def incr(self, name: str, amount: Value = 1) -> Value:
        var = self.variable(name)
        if type(var) is Var and type(var.value) is int is type(amount):
            var.value = total = var.value + amount
            return total
        return var.update(incr, amount, None, None, name)

    def append(self, name: str, text: str) -> Value:
        return self.variable(name).update(append, text, None, None, name)

    def lappend(self, name: str, element: Value) -> Value:
        return self.variable(name).update(lappend, element, None, None, name)
