"""An object's variables as the attributes of a method's `self`, in TclOO and snit."""

from __future__ import annotations

from tcl2py.runtime.core import seams
from tcl2py.runtime.core.units.quick import NAME_PREFIX
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import names_used
from tcl2py.runtime.values.containers import append, incr, lappend

from .spelling import QUIET_NAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable

    from tcl2py.runtime.values.conversions import Value


class InstanceVariables:
    """A subclass has a property for each variable: see `attributes_for`."""

    # Dunder names, so that no attribute hides a variable or a method.
    __slots__ = ("__cells__",)
    __cells__: dict[str, Var]
    __variables__: tuple[str, ...]

    def variable(self, name: str) -> Var:
        return self.__cells__[name]

    def incr(self, name: str, amount: Value = 1) -> Value:
        var = self.__cells__[name]
        if type(var) is Var and type(total := var.value) is int is type(amount):
            var.value = total = total + amount
            return total
        return var.update(incr, amount, None, None, name)

    def append(self, name: str, text: str) -> Value:
        return self.__cells__[name].update(append, text, None, None, name)

    def lappend(self, name: str, element: Value) -> Value:
        var = self.__cells__[name]
        if type(var) is Var:
            return var.lappend(element)
        return var.update(lappend, element, None, None, name)


def _variable_property(name: str) -> property:
    def read(instance: InstanceVariables) -> Value:
        return instance.__cells__[name].value

    def write(instance: InstanceVariables, value: Value) -> None:
        var = instance.__cells__[name]
        if type(var) is Var:
            var.value = value
        else:
            var.write(value, None, name)

    return property(read, write)


def attributes_for(names: Iterable[str]) -> dict[str, Value]:
    """The body of a subclass of `InstanceVariables` that has these variables."""
    variables = tuple(dict.fromkeys(names))
    properties = {
        name: _variable_property(name)
        for name in variables
        if name.isidentifier()
        and name[0] != "_"
        and name not in vars(InstanceVariables)
    }
    return {**properties, "__slots__": (), "__variables__": variables}


def is_quiet(
    function: Value, variables: Collection[str], methods: Collection[str] = ()
) -> bool:
    """Whether a function only computes, with its arguments and those attributes of its
    `self`. It then needs no frame while no variable is traced."""
    module, helpers = function.__globals__, seams.generated_builtins
    for name in names_used(function.__code__):
        if name.startswith(("__", NAME_PREFIX)):  # only quickened code has these
            continue
        if name not in variables and (name not in QUIET_NAMES or name in methods):
            return False
        # It may be a proc's name, or that of `tcl`.
        if name in module and module[name] is not helpers.get(name):
            return False
    return True
