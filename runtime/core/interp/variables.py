"""Reaching variables by name, from the current frame.

A `name` is a Tcl value such as `a`, `a(b)` or `::ns::a`, or a `Var` that generated code
holds. With `key`, the name is that of an array.

The busiest methods open with a path that makes no call, for a variable of the current
frame or one whose absolute name has been resolved before. `_address` serves the rest.
"""

from __future__ import annotations

from tcl2py.runtime.core.names import split_element
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import SOLE_ITEM, references
from tcl2py.runtime.values.containers import incr, lappend, update_entry
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import BrokenAssumption, TclError, variable_error

from .stack import CallStack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.core.scopes import Frame, Scope
    from tcl2py.runtime.values.conversions import Value


class VariableAccess(CallStack):
    def __init__(self, root: Namespace) -> None:
        super().__init__(root)
        # What absolute names led to, which holds while the namespace is not dying:
        # the names of namespaces, and those of variables and commands with their tails.
        self.named: dict[str, Namespace] = {}
        self.homes: dict[str, tuple[Namespace, str]] = {}

    def locate(self, name: str, frame: Frame | None = None) -> tuple[Scope | None, str]:
        """The scope that has or would get a variable, and its name there."""
        known = self.homes.get(name)
        if known is not None and not known[0].dying:
            return known[0].scope, known[1]
        frame = frame or self.frame
        if "::" not in name:
            if frame.is_proc:
                if frame.view is None and name not in frame.cells:
                    raise frame.closed(name)
                return frame, name
            if frame.caller is None:
                return self.root.scope, name
            scope = frame.namespace.scope
            if type(scope.cells.get(name)) is Var or scope.has(name):
                return scope, name
        home, tail = frame.namespace.locate_variable(name)
        return home.scope if home else None, tail

    def _address(
        self, name: Value, key: str | None
    ) -> tuple[str, str | None, Scope | None, str]:
        if type(name) is not str:
            name = to_str(name)
        if key is None and name[-1:] == ")":
            array, parenthesis, rest = name.partition("(")
            if parenthesis:
                name, key = array, rest[:-1]
        known = self.homes.get(name)
        if known is not None and not known[0].dying:
            return name, key, known[0].scope, known[1]
        frame = self.frame
        if frame.is_proc and frame.view is not None and "::" not in name:
            return name, key, frame, name
        scope, tail = self.locate(name)
        return name, key, scope, tail

    def get_var(self, name: Value, key: str | None = None) -> Value:
        if type(name) is str:
            scope: Scope | None
            known = self.homes.get(name)
            if known is None or known[0].dying:
                scope, tail = self.frame, name
            else:
                scope, tail = known[0].scope, known[1]
            var = scope.cells.get(tail)
            if key is None:
                if type(var) is Var:
                    return var.value
                if tail in scope.values:
                    return scope.values[tail]
            elif var is not None and var.simple and key in var.simple:
                return var.simple[key]
        elif isinstance(name, Var):
            return name.read(key)
        name, key, scope, tail = self._address(name, key)
        if scope is not None:
            if tail in scope.values:
                if key is None:
                    return scope.values[tail]
                raise variable_error("read", name, key, "variable isn't array")
            if tail in scope.cells:
                var = scope.cells[tail]
                if key is None and type(var) is Var:
                    return var.value
                if var.simple and key in var.simple:
                    return var.simple[key]
                return var.read(key, name)
        raise variable_error("read", name, key, "no such variable")

    def peek_var(self, name: Value, key: str | None = None) -> Value:
        """Like `get_var`, with None for what cannot be read."""
        try:
            return self.get_var(name, key)
        except BrokenAssumption:
            raise
        except TclError:
            return None

    def set_var(self, name: Value, value: Value, key: str | None = None) -> Value:
        """Set a variable, and give its value after traces."""
        if type(name) is str:
            scope: Scope | None
            known = self.homes.get(name)
            if known is None or known[0].dying:
                scope, tail = self.frame, name
            else:
                scope, tail = known[0].scope, known[1]
            var = scope.cells.get(tail)
            if key is None:
                if type(var) is Var:
                    var.value = value
                    return value
                if var is not None:
                    return var.write(value, None, name)
                if tail in scope.values or (
                    scope is self.frame
                    and self.frame.is_proc
                    and scope.view is not None
                    and ("(" not in name and "::" not in name)
                ):
                    scope.values[tail] = value
                    return value
            elif var is not None and var.simple is not None:
                var.simple[key] = value
                return value
        elif type(name) is Var and key is None:
            name.value = value
            return value
        elif isinstance(name, Var):
            return name.write(value, key)
        name, key, scope, tail = self._address(name, key)
        if scope is None:
            raise variable_error("set", name, key, "parent namespace doesn't exist")
        if key is None and tail not in scope.cells:
            scope.values[tail] = value
            return value
        var = scope.cells.get(tail) or scope.cell(tail)
        if key is not None and var.simple is not None:
            var.simple[key] = value
            return value
        return var.write(value, key, name)

    def update_var(
        self,
        name: Value,
        change: Callable[..., Value],
        first: Value,
        second: Value = None,
    ) -> Value:
        """Apply one of the updates in `containers` to a variable."""
        if type(name) is str:
            scope: Scope | None
            known = self.homes.get(name)
            if known is None or known[0].dying:
                scope, tail = self.frame, name
            else:
                scope, tail = known[0].scope, known[1]
            if tail in scope.values:
                if change is lappend:
                    value = scope.values[tail]
                    if type(value) is list and references(value) <= SOLE_ITEM:
                        value.append(first)
                        return value
                    del value
                return update_entry(scope.values, tail, change, first, second)
            if tail in scope.cells:
                return scope.cells[tail].update(change, first, second, None, name)
            head, _, rest = name.partition("(")
            array = self.frame.cells.get(head)
            if array is not None and array.simple is not None and rest[-1:] == ")":
                return update_entry(array.simple, rest[:-1], change, first, second)
        elif isinstance(name, Var):
            return name.update(change, first, second)
        name, key, scope, tail = self._address(name, None)
        if scope is None:
            action = "read" if change is incr else "set"
            raise variable_error(action, name, key, "parent namespace doesn't exist")
        if key is None and tail not in scope.cells:
            return update_entry(scope.values, tail, change, first, second)
        return scope.cell(tail).update(change, first, second, key, name)

    def var_exists(self, name: Value) -> bool:
        if type(name) is str:
            frame = self.frame
            if name in frame.values:
                return True
            if name in frame.cells:
                return frame.cells[name].exists(None, name)
            head, _, rest = name.partition("(")
            known = self.homes.get(head)
            if known is None or known[0].dying:
                array = frame.cells.get(head)
            else:
                array = known[0].scope.cells.get(known[1])
            if array is not None and array.simple and rest[-1:] == ")":
                return rest[:-1] in array.simple or array.exists(rest[:-1], head)
        elif isinstance(name, Var):
            return name.exists()
        name, key, scope, tail = self._address(name, None)
        if scope is not None and tail in scope.cells:
            var = scope.cells[tail]
            return bool(var.simple and key in var.simple) or var.exists(key, name)
        return scope is not None and key is None and tail in scope.values

    def unset_var(self, name: Value, complain: bool = True) -> None:
        if isinstance(name, Var):
            name.unset(None, None, complain)
            return
        name, key, scope, tail = self._address(name, None)
        if scope is not None and key is None and tail in scope.values:
            del scope.values[tail]
        elif scope is not None and (tail in scope.cells or tail in scope.values):
            scope.cell(tail).unset(key, name, complain)
            if key is None:
                scope.has(tail)  # drops the entry, unless something still holds it
        elif complain:
            raise variable_error("unset", name, key, "no such variable")

    def find_array(self, name: Value) -> Var | None:
        """The variable of that name if it is a `Var` already, as every array is."""
        if type(name) is str:
            if name in self.frame.cells:
                return self.frame.cells[name]
            known = self.homes.get(name)
            if known is not None and not known[0].dying and name[-1] != ")":
                return known[0].scope.cells.get(known[1])
        elif isinstance(name, Var):
            return name
        _, key, scope, tail = self._address(name, None)
        return scope.cells.get(tail) if scope is not None and key is None else None

    def cell(
        self, name: Value, action: str = "access", frame: Frame | None = None
    ) -> Var:
        """A variable or element to link or trace, made unset if there is none."""
        if type(name) is str:
            frame = frame or self.frame
            if name in frame.cells:
                return frame.cells[name]
            if name in frame.values and frame.is_proc:
                return frame.cell(name)
            home = self.homes.get(name)
            if home is not None and not home[0].dying and name[-1] != ")":
                return home[0].scope.cells.get(home[1]) or home[0].scope.cell(home[1])
        elif isinstance(name, Var):
            return name
        else:
            name = to_str(name)
        name, key = split_element(name) if name[-1:] == ")" else (name, None)
        scope, tail = self.locate(name, frame)
        if scope is None:
            raise variable_error(action, name, key, "parent namespace doesn't exist")
        var = scope.cells.get(tail) or scope.cell(tail)
        return var if key is None else var.element(key, action, name)

    def link(self, name: str, target: Var) -> None:
        """Give `target` another name in the current frame."""
        frame = self.frame
        view = frame.view
        # Only a proc's `v` has wider shapes, and only by names that it has no cell for.
        if view is not None and name not in frame.values:
            wider = view.__wider__.get(name)
            if wider is not None:  # this is `frame.attach`, with one call less
                view.__class__ = wider
                if frame.cells is frame.preset.cells:
                    view.__cells__ = frame.cells = {**frame.cells, name: target}
                else:
                    frame.cells[name] = target
                return
        fault = None
        if frame.is_proc and "::" not in name:
            scope, tail = self.locate(name)
        else:
            home, tail = frame.namespace.home_of(name)
            scope = home.scope if home else None
            if not target.in_namespace:
                fault = (
                    "namespace variable that refers to procedure variable",
                    "INVERTED",
                )
        if split_element(name)[1] is not None:
            fault = fault or (
                "a scalar variable that looks like an array element",
                "LOCAL_ELEMENT",
            )
        if fault:
            message = f'bad variable name "{name}": can\'t create {fault[0]}'
            raise TclError(message, ["TCL", "UPVAR", fault[1]])
        if scope is None:
            raise variable_error("create", name, None, "parent namespace doesn't exist")
        scope.link(tail, target)
