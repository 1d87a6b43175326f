"""Tables of variables, and the `v` through which generated code sees one.

`v.name` is an ordinary instance attribute while the variable is a plain scalar: the
instance's `__dict__` is the scope's `values`. When a variable becomes a `Var`, `v`
moves to a class with a property of that name, and its other variables stay fast.
"""

from __future__ import annotations

from tcl2py.runtime.cpython import SOLE_ITEM, references
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import (
    TclError,
    broken_assumption,
    unset_local,
    variable_error,
)

from .variables import Var

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace
    from .routines import Callee

# Computed names could make classes without end, so both are bounded.
_MOST_PROPERTIES = 100
_MOST_SHAPES = 4000
_MOST_PRESETS = 500


class Variables:
    """`v.name`, `v[name]` and `v[array, key]` are the current frame's variables."""

    # Dunder names, so that no attribute hides a Tcl variable.
    __slots__ = ("__dict__", "__cells__", "__interp__")
    __cells__: dict[str, Var]
    __interp__: Interp
    __properties__: dict[str, property] = {}
    # The classes that have more properties than this one, by the name or the names.
    __wider__: dict[str | tuple[str, ...], type[Variables]] = {}
    # Gives the error for an attribute that is missing.
    __unset__ = staticmethod(unset_local)

    def __getitem__(self, name: Value) -> Value:
        if type(name) is not tuple or len(name) != 2:
            return self.__interp__.get_var(name)
        array, key = name
        if type(key) is not str:
            key = f"{key}" if type(key) is int else to_str(key)
        cells = self.__cells__
        if array in cells and (elements := cells[array].simple) and key in elements:
            return elements[key]
        return self.__interp__.get_var(array, key)

    def __setitem__(self, name: Value, value: Value) -> None:
        if type(name) is not tuple or len(name) != 2:
            self.__interp__.set_var(name, value)
            return
        array, key = name
        if type(key) is not str:
            key = f"{key}" if type(key) is int else to_str(key)
        var = self.__cells__.get(array)
        if var is not None and var.simple is not None:
            var.simple[key] = value
        else:
            self.__interp__.set_var(array, value, key)

    def __contains__(self, name: Value) -> bool:
        """`info exists`."""
        if type(name) is not tuple or len(name) != 2:
            if type(name) is str and name in self.__dict__:
                return True
            return self.__interp__.var_exists(name)
        array, key = name
        var = self.__cells__.get(array) or self.__interp__.find_array(array)
        if var is None:
            return False
        if var.simple is not None and type(key) is str:
            return key in var.simple
        return var.exists(key, array)


class LookedUpVariables(Variables):
    """Variables found by name at each use, as `namespace eval` needs."""

    __slots__ = ()
    __wider__ = {}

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
    def read(view: Variables) -> Value:
        return view.__cells__[name].value

    def write(view: Variables, value: Value) -> None:
        var = view.__cells__.get(name)
        if type(var) is Var:
            var.value = value
        else:
            view.__interp__.set_var(name, value)

    return property(read, write)


_shapes: list[type[Variables]] = []


def _has_property(name: str) -> bool:
    return name.isidentifier() and not name.startswith("__")


def _shape_with(shape: type[Variables], key: str | tuple[str, ...]) -> type[Variables]:
    if key in shape.__wider__:
        return shape.__wider__[key]
    names = (key,) if isinstance(key, str) else key
    properties = shape.__properties__
    new = [name for name in names if _has_property(name) and name not in properties]
    if shape is LookedUpVariables or not new:
        return shape
    if len(properties) > _MOST_PROPERTIES or len(_shapes) > _MOST_SHAPES:
        return LookedUpVariables
    # It is no subclass of `shape`: an instance changes class faster near the root.
    properties = properties | {name: _cell_property(name) for name in new}
    members = {"__slots__": (), "__wider__": {}, "__properties__": properties}
    wider = shape.__wider__[key] = type("Variables", (Variables,), members | properties)
    _shapes.append(wider)
    return wider


class Preset:
    """The links that a frame starts with. Frames share them until they add one."""

    __slots__ = ("cells", "declared", "hides", "shape", "_joined")

    def __init__(self, cells: dict[str, Var], shape: type[Variables]) -> None:
        self.cells = cells
        self.shape = shape
        self.declared: tuple[Var, ...] = ()  # those that `variable` names
        self.hides = False  # they stand in for Python locals
        self._joined: dict[Preset, Preset] | None = None

    def joined(self, hidden: Preset) -> Preset:
        """These links, and the stand-ins for one function's locals."""
        if not self.cells:
            return hidden
        if self._joined is None:
            self._joined = {}
        if hidden not in self._joined:
            cells = self.cells | hidden.cells
            both = self._joined[hidden] = Preset(cells, shape_for(cells))
            both.hides = True
        return self._joined[hidden]


def shape_for(names: Iterable[str]) -> type[Variables]:
    """The class of a `v` whose cells have these names."""
    return _shape_with(Variables, tuple(names))


NO_LINKS = Preset({}, Variables)
NO_VALUES: dict[str, Value] = {}


class Scope:
    """Each name is in `values` or in `cells`. `owned` has the cells that were made
    here, and the others are links to another scope's."""

    __slots__ = ("values", "cells", "owned", "view")
    in_namespace = False

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self.cells: dict[str, Var] = {}
        self.owned: set[str] | None = None
        self.view: Variables | None = None

    def is_link(self, name: str) -> bool:
        return name in self.cells and name not in (self.owned or ())

    def attach(self, name: str, var: Var) -> None:
        self.cells[name] = var

    def cell(self, name: str) -> Var:
        """The variable as a `Var`, made unset if there is none."""
        var = self.cells.get(name)
        if var is None:
            var = Var(name, self.values.pop(name, None))
            var.in_namespace = self.in_namespace
            self.attach(name, var)
            if self.owned is None:
                self.owned = set()
            self.owned.add(name)
        return var

    def has(self, name: str) -> bool:
        """Whether the name is taken: set, declared, traced, a link or linked to."""
        var = self.cells.get(name)
        if var is None:
            return name in self.values
        if self.owned is None or name not in self.owned:
            return True
        if (
            var.is_defined()
            or var.declared
            or var.traces
            or references(var) > SOLE_ITEM
        ):
            return True
        del self.cells[name]
        self.owned.remove(name)
        return False

    def is_set(self, name: str) -> bool:
        return name in self.values or self.cells[name].is_defined()

    def names(self) -> list[str]:
        """The names that `info vars` shows: set, declared or a link."""
        return [*self.values, *filter(self.shows, self.cells)]

    def shows(self, name: str) -> bool:
        var = self.cells.get(name)
        if var is None:
            return name in self.values
        return var.is_defined() or var.declared or self.is_link(name)

    def link(self, name: str, target: Var) -> None:
        """Make `name` another name of `target`."""
        own = self.cells.get(name)
        if not self.is_link(name) and (own is not None or name in self.values):
            if own is target:
                raise TclError("can't upvar from variable to itself", "TCL UPVAR SELF")
            if own is not None and own.traces:
                message = f'variable "{name}" has traces: can\'t use for upvar'
                raise TclError(message, "TCL UPVAR TRACED")
            if own is None or own.is_defined():
                raise TclError(f'variable "{name}" already exists', "TCL UPVAR EXISTS")
        if self.owned:
            self.owned.discard(name)
        self.attach(name, target)


class NamespaceScope(Scope):
    """`resolved` is for others to remember its cells in, and `presets` for the links
    that procs make. Both are cleared whenever a name comes to mean another cell."""

    __slots__ = ("resolved", "presets")
    in_namespace = True

    def __init__(self) -> None:
        super().__init__()
        self.resolved: dict[object, Value] = {}
        self.presets: dict[tuple[Value, ...] | str, Preset] | None = None

    def has(self, name: str) -> bool:
        if name in self.cells and not self.cells[name].is_defined():
            if not self.cells[name].declared:
                self.forget_presets()  # or the variable would look linked to
        return Scope.has(self, name)

    def remember(self, key: tuple[Value, ...] | str, links: Preset) -> None:
        if self.presets is None or len(self.presets) >= _MOST_PRESETS:
            self.presets = {}
        self.presets[key] = links

    def forget_presets(self) -> None:
        self.presets = None

    def link(self, name: str, target: Var) -> None:
        self.resolved.clear()
        self.forget_presets()
        super().link(name, target)

    def clear(self) -> None:
        self.values.clear()
        self.cells.clear()
        self.resolved.clear()
        self.owned = None
        self.forget_presets()


def _unset_global(name: str) -> TclError:
    return variable_error("read", name, None, "no such variable")


class GlobalScope(NamespaceScope):
    """Has a class of its own for `v`, which gains a property for each `Var`."""

    __slots__ = ("borrowers",)

    def __init__(self, interp: Interp) -> None:
        super().__init__()
        # The scopes whose presets have global variables in them.
        self.borrowers: set[NamespaceScope] = set()
        members = {"__slots__": (), "__wider__": {}, "__unset__": _unset_global}
        view = self.view = type("GlobalVariables", (Variables,), members)()
        view.__cells__, view.__interp__ = self.cells, interp
        self.values = view.__dict__

    def attach(self, name: str, var: Var) -> None:
        self.cells[name] = var
        if _has_property(name):
            setattr(type(self.view), name, _cell_property(name))

    def forget_presets(self) -> None:
        for scope in (self, *self.borrowers):
            scope.presets = None
        self.borrowers.clear()

    def lend_to(self, scope: NamespaceScope) -> None:
        if len(self.borrowers) >= _MOST_PRESETS:  # their namespaces may be long gone
            self.forget_presets()
        self.borrowers.add(scope)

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

    __slots__ = (
        "namespace",
        "caller",
        "level",
        "words",
        "is_proc",
        "context",
        "callee",
        "preset",
    )

    def __init__(
        self, namespace: Namespace, caller: Frame | None, words: Value, is_proc: bool
    ) -> None:
        self.namespace = namespace
        self.caller = caller
        self.level: int = caller.level + 1 if caller else 0
        self.words = words
        self.is_proc = is_proc
        # The object that a TclOO definition script is about.
        self.context: Value = None
        self.callee: Callee | None = None
        self.preset = NO_LINKS
        # A namespace's scalars show, so that the fast paths serve `namespace eval`.
        self.values = NO_VALUES if is_proc else namespace.scope.values
        self.cells = NO_LINKS.cells
        self.owned = self.view = None

    def open(self, interp: Interp, values: dict[str, Value]) -> Variables:
        """Give a proc's frame its variables, starting with the arguments."""
        preset = self.preset
        view = self.view = preset.shape()
        view.__dict__ = self.values = values
        view.__cells__ = self.cells = preset.cells
        view.__interp__ = interp
        return view

    def attach(self, name: str, var: Var) -> None:
        view, cells = self.view, self.cells
        if view is None:
            self.cells = {**cells, name: var}
            return
        if cells is self.preset.cells:
            view.__cells__ = self.cells = cells = cells.copy()
        wider = view.__wider__
        if name in wider:
            view.__class__ = wider[name]
        elif name not in cells:
            view.__class__ = _shape_with(type(view), name)
        cells[name] = var

    def attach_all(self, links: Preset) -> bool:
        """Add links in one step, unless the frame is closed or has one of their names."""
        view, cells, names = self.view, self.cells, links.cells.keys()
        if view is None or not self.is_proc or not names.isdisjoint(self.values):
            return False
        if not cells and type(view) is Variables:
            self.preset = links
            view.__class__ = links.shape
            view.__cells__ = self.cells = links.cells
            return True
        if not names.isdisjoint(cells):
            return False
        view.__class__ = _shape_with(type(view), tuple(names))
        view.__cells__ = self.cells = cells | links.cells
        return True

    def cell(self, name: str) -> Var:
        var = self.cells.get(name)
        if var is not None:
            return var
        if self.view is None:
            raise self.closed(name)
        return Scope.cell(self, name)

    def has(self, name: str) -> bool:
        """A cell stays for as long as `v` has a property for it."""
        view = self.view
        return (view is not None and name in view.__properties__) or super().has(name)

    def closed(self, name: str) -> TclError:
        caller = to_str(self.words[0])
        return broken_assumption(
            f'"{caller}" keeps its variables in Python locals, so "{name}" is out of reach'
        )

    def reveal(self, name: str, var: Var) -> None:
        """Let a trace reach the one variable that it is about."""
        is_hidden = self.preset.hides and name not in self.values
        if self.is_proc and (self.view is None or is_hidden):
            self.attach(name, var)

    def close(self) -> None:
        """Run the unset traces of the locals that end with this frame."""
        owned = self.owned or ()
        for name, var in list(self.cells.items()):
            if name in owned and (var.traces or (var.elements and var.simple is None)):
                var.discard(name)


class CallFrame(Frame):
    """A frame that its maker fills in, which spares each call of a proc a Python call."""

    __slots__ = ()
    __init__ = object.__init__
