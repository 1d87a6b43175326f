"""The objects that the `with` statements of generated code enter."""

from __future__ import annotations

from tcl2py.runtime.core.backtrace import as_signal, leave_block
from tcl2py.runtime.core.completion import caught
from tcl2py.runtime.core.rebinding import (
    give_up_assumptions,
    is_hidden,
    shadowed_builtins,
)
from tcl2py.runtime.core.units import INTERP, Unit, unit_of
from tcl2py.runtime.core.units.reliances import INLINED
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import frame_above
from tcl2py.runtime.values.errors import (
    OK,
    Return,
    TclError,
)

from .variable_attributes import VariableAttributes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.core.scopes import Frame, Variables
    from tcl2py.runtime.values.conversions import Value


def _keeps_builtins(unit: Unit, home: Namespace) -> bool:
    shadowed = shadowed_builtins(home)
    for name in unit.reliances.loading(home.full_name):
        if name in shadowed and (name in INLINED.split() or is_hidden(home, name)):
            give_up_assumptions(home.interp, unit, name)
            return False
    return True


class NamespaceRef(VariableAttributes):
    """A namespace by name. It need not exist until it is used."""

    def __init__(self, interp: Interp, name: str) -> None:
        self._interp = interp
        self._name = name
        self._base = interp.frame.namespace
        self._home: Namespace | None = None
        self._cells: dict[str, Var] = {}
        self._frames: list[Frame] = []

    def variable(self, name: str) -> Var:
        """`variable`, from a proc that has no frame."""
        var = self._cells.get(name)
        if var is not None and var.declared:
            return var
        known = self._interp.homes.get(name)  # as in `variable ${object}::state`
        if known is not None and not known[0].dying:
            home, tail = known
            var = home.scope.cells.get(tail)
            return var if var is not None and var.declared else home.variable(tail)
        if self._home is None or self._home.dying:
            self._home = self._base.require(self._name)
            self._cells = self._home.scope.cells
        return self._home.variable(name)

    def incr(self, name: str, amount: Value = 1) -> Value:
        var = self._cells.get(name)
        if type(var) is Var and type(total := var.value) is int is type(amount):
            var.value = total = total + amount
            return total
        return VariableAttributes.incr(self, name, amount)

    def is_as_compiled(self) -> bool:
        """Whether the built-in commands of the module's `with` blocks for it still mean
        the same there. If not, its procs will be compiled again, or the program stops.
        """
        home = self._base.find(self._name)
        return home is None or _keeps_builtins(unit_of(frame_above(1).f_globals), home)

    def evaluate(self, script: str) -> Value:
        return self._interp.call("::namespace", "eval", self._name, script)

    def __enter__(self) -> Variables:
        interp, home = self._interp, self._base.ensure(self._name)
        if interp.overridden:
            _keeps_builtins(unit_of(frame_above(1).f_globals), home)
        words = ("namespace", "eval", self._name)
        self._frames.append(interp.push_namespace(home, words))
        return interp.looked_up

    def __exit__(
        self,
        kind: object,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        frame = self._frames.pop()
        self._interp.pop_frame(frame)
        if isinstance(exception, Exception):
            signal = as_signal(exception)
            if isinstance(signal, TclError):
                context = f'in namespace eval "{frame.namespace.full_name}" script'
                leave_block(signal, context, frame_above(1))
            if signal is not exception:
                raise signal from signal.__cause__


class Catching:
    status = OK

    def __init__(self, interp: Interp) -> None:
        self._interp = interp

    def __enter__(self) -> Catching:
        return self

    def __exit__(
        self,
        kind: object,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        if isinstance(exception, Exception):
            self.status = caught(self._interp, exception).status
        return isinstance(exception, Exception)


class FileScope:
    def __enter__(self) -> None:
        pass

    def __exit__(
        self,
        kind: object,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        if not isinstance(exception, Return) or traceback is None:
            return False
        if INTERP in traceback.tb_frame.f_globals:  # `source` ends it
            return False
        exception.leave()
        return True
