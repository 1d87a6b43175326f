"""Tables of variables, and the `v` through which generated code sees one.

`v.name` is an ordinary instance attribute while the variable is a plain scalar: the
instance's `__dict__` is the scope's `values`. When a variable becomes a `Var`, `v`
moves to a class with a property of that name, and its other variables stay fast.
"""

from __future__ import annotations

from _operator import attrgetter  # `operator` itself is slow to import

from tcl2py.runtime.values.containers import SOLE_ITEM, references
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, broken_assumption

from .variables import Var

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace

# Computed names could make classes without end, so both are bounded.
_MOST_PROPERTIES = 24
_MOST_SHAPES = 4000


class HeldCells:
    """A scope's cells as attributes, so that `attrgetter` can read one with no
    Python call."""

    def __init__(self, cells: dict[str, Var]) -> None:
        self.__dict__ = cells


class Variables:
    """`v.name`, `v[name]` and `v[array, key]` are the current frame's variables."""

    # Dunder names, so that no attribute hides a Tcl variable.
    __slots__ = ("__dict__", "__cells__", "__interp__", "__held__")
    __cells__: dict[str, Var]
    __interp__: Interp
    __held__: HeldCells

    def __getitem__(self, name: Value) -> Value:
        if type(name) is tuple and len(name) == 2:
            array, key = name
            var = self.__cells__.get(array)
            key = key if type(key) is str else to_str(key)
            if var is not None and var.simple and key in var.simple:
                return var.simple[key]
            return self.__interp__.get_var(array, key)
        return self.__interp__.get_var(name)

    def __setitem__(self, name: Value, value: Value) -> None:
        if type(name) is not tuple or len(name) != 2:
            self.__interp__.set_var(name, value)
            return
        array, key = name
        var = self.__cells__.get(array)
        key = key if type(key) is str else to_str(key)
        if var is not None and var.simple is not None:
            var.simple[key] = value
        else:
            self.__interp__.set_var(array, value, key)

    def __contains__(self, name: Value) -> bool:
        """`info exists`."""
        if type(name) is not tuple or len(name) != 2:
            return self.__interp__.var_exists(name)
        array, key = name
        var = self.__cells__.get(array) or self.__interp__.find_array(array)
        return var is not None and var.exists(key, array)


class LookedUpVariables(Variables):
    """Variables found by name at each use, as `namespace eval` needs."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Value:
        if name.startswith("__"):
            raise AttributeError(name)
        return self.__interp__.get_var(name)

    def __setattr__(self, name: str, value: Value) -> None:
        if name.startswith("__"):
            object.__setattr__(self, name, value)
        else:
            self.__interp__.set_var(name, value)


def _cell_property(name: str) -> property:
    def write(view: Variables, value: Value) -> None:
        var = view.__cells__.get(name)
        if type(var) is Var:
            var.value = value
        else:
            view.__interp__.set_var(name, value)

    return property(attrgetter(f"__held__.{name}.value"), write)


_shapes: dict[tuple[type, str], type[Variables]] = {}


def _shape_with(shape: type[Variables], name: str) -> type[Variables]:
    if shape is LookedUpVariables or not name.isidentifier() or name.startswith("__"):
        return shape
    if len(shape.__mro__) > _MOST_PROPERTIES or len(_shapes) > _MOST_SHAPES:
        return LookedUpVariables
    members = {"__slots__": (), name: _cell_property(name)}
    wider = _shapes[shape, name] = type("Variables", (shape,), members)
    return wider


class Scope:
    """Each name is in `values` or in `cells`. `links` names the cells that belong
    to another scope."""

    __slots__ = ("values", "cells", "links", "view")
    in_namespace = False

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self.cells: dict[str, Var] = {}
        self.links: frozenset[str] = frozenset()
        self.view: Variables | None = None

    def attach(self, name: str, var: Var) -> None:
        self.cells[name] = var
        view = self.view
        if view is not None:
            shape = type(view)
            if shape is Variables:
                view.__held__ = HeldCells(self.cells)
            view.__class__ = _shapes.get((shape, name)) or _shape_with(shape, name)

    def cell(self, name: str) -> Var:
        """The variable as a `Var`, made unset if there is none."""
        var = self.cells.get(name)
        if var is None:
            var = Var(name, self.values.pop(name, None))
            var.in_namespace = self.in_namespace
            self.attach(name, var)
        return var

    def has(self, name: str) -> bool:
        """Whether the name is taken: set, declared, traced, a link or linked to."""
        if name in self.values or name in self.links:
            return True
        var = self.cells.get(name)
        if var is None:
            return False
        if (
            var.is_defined()
            or var.declared
            or var.traces
            or references(var) > SOLE_ITEM
        ):
            return True
        del self.cells[name]
        return False

    def is_set(self, name: str) -> bool:
        return name in self.values or self.cells[name].is_defined()

    def names(self) -> list[str]:
        """The names that `info vars` shows: set, declared or a link."""
        shown = [
            name
            for name, var in self.cells.items()
            if var.is_defined() or var.declared or name in self.links
        ]
        return [*self.values, *shown]

    def link(self, name: str, target: Var) -> None:
        """Make `name` another name of `target`."""
        own = self.cells.get(name)
        if name not in self.links and (own is not None or name in self.values):
            if own is target:
                raise TclError("can't upvar from variable to itself", "TCL UPVAR SELF")
            if own is not None and own.traces:
                message = f'variable "{name}" has traces: can\'t use for upvar'
                raise TclError(message, "TCL UPVAR TRACED")
            if own is None or own.is_defined():
                raise TclError(f'variable "{name}" already exists', "TCL UPVAR EXISTS")
        self.links |= {name}
        self.attach(name, target)


class NamespaceScope(Scope):
    __slots__ = ()
    in_namespace = True


class GlobalScope(NamespaceScope):
    """Has a class of its own for `v`, which gains a property for each `Var`."""

    __slots__ = ()

    def __init__(self, interp: Interp) -> None:
        super().__init__()
        view = self.view = type("GlobalVariables", (Variables,), {"__slots__": ()})()
        view.__cells__, view.__interp__ = self.cells, interp
        view.__held__ = HeldCells(self.cells)
        self.values = view.__dict__

    def attach(self, name: str, var: Var) -> None:
        self.cells[name] = var
        if name.isidentifier() and not name.startswith("__"):
            setattr(type(self.view), name, _cell_property(name))

    def has(self, name: str) -> bool:
        taken = super().has(name)
        if not taken and type(vars(type(self.view)).get(name)) is property:
            delattr(type(self.view), name)
        return taken


class Frame(Scope):
    """One level of Tcl's stack.

    A proc's frame is also the scope of its locals, once `open` has run. Until then
    the proc keeps its variables in Python locals, out of other code's reach.
    """

    __slots__ = ("namespace", "caller", "level", "words", "is_proc", "context")

    def __init__(
        self, namespace: Namespace, caller: Frame | None, words: Value, is_proc: bool
    ) -> None:
        self.namespace = namespace
        self.caller = caller
        self.level: int = caller.level + 1 if caller else 0
        self.words = words
        self.is_proc = is_proc
        # What an extension such as TclOO knows about this call.
        self.context: Value = None
        self.values = _NO_VALUES
        self.cells = {}
        self.links = _NO_LINKS
        self.view = None

    def open(self, interp: Interp, values: dict[str, Value]) -> Variables:
        """Give a proc's frame its variables, starting with the arguments."""
        view = self.view = Variables()
        view.__dict__ = self.values = values
        view.__cells__, view.__interp__ = self.cells, interp
        if self.cells:
            for name, var in list(self.cells.items()):
                if name in values:
                    del self.cells[name]
                    self.links -= {name}
                else:
                    self.attach(name, var)
        return view

    def cell(self, name: str) -> Var:
        var = self.cells.get(name)
        if var is not None:
            return var
        if self.view is None:
            raise self.closed(name)
        return super().cell(name)

    def has(self, name: str) -> bool:
        """A cell stays for as long as `v` has a property for it."""
        return hasattr(type(self.view), name) or super().has(name)

    def closed(self, name: str) -> TclError:
        caller = to_str(self.words[0])
        return broken_assumption(
            f'"{caller}" keeps its variables in Python locals, so "{name}" is out of reach'
        )

    def reveal(self, name: str, var: Var) -> None:
        """Let a trace reach the one variable that it is about."""
        if self.is_proc and self.view is None:
            self.cells[name] = var

    def close(self) -> None:
        """Run the unset traces of the locals that end with this frame."""
        for name, var in list(self.cells.items()):
            watched = var.traces or (var.elements and var.simple is None)
            if watched and name not in self.links and self.view is not None:
                var.discard(name)


_NO_VALUES: dict[str, Value] = {}
_NO_LINKS: frozenset[str] = frozenset()
