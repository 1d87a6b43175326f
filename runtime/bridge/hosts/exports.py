"""What a Tcl module offers to Python: its procs, namespaces and variables.

Generated code reads its globals directly, so the module's attributes are free to mean
something else. They are looked up in the interpreter, by Tcl name, at each access.
"""

from __future__ import annotations

import sys

from tcl2py.runtime.bridge.entry import (
    enter,
    prepare_for_python,
    read_variable,
    write_variable,
)
from tcl2py.runtime.bridge.proc_functions import python_name, wrap
from tcl2py.runtime.bridge.python_values import to_tcl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Command, Namespace
    from tcl2py.runtime.values.conversions import Value
else:
    ModuleType = type(sys)

# The global of an imported module that holds its Exports.
EXPORTS = "__tcl_exports__"
# The global in which the importer puts the environment that a module is to copy.
ENVIRONMENT = "__tcl_environment__"

_BUILTIN_NAMESPACES = ("::oo", "::tcl", "::tcl2py")
_BUILTIN_VARIABLES = frozenset(
    "argc argv argv0 auto_index auto_path env errorCode errorInfo tcl_interactive"
    " tcl_library tcl_patchLevel tcl_pkgPath tcl_platform tcl_precision"
    " tcl_version".split()
)


class Exports:
    """An interpreter's contents, by Python attribute. A reload changes `interp`, and
    the functions and namespaces that were handed out follow."""

    def __init__(self, interp: Interp, module_name: str) -> None:
        self.interp = interp
        self.module_name = module_name
        # Attributes that are Python's own, such as a package's submodules.
        self.attached: dict[str, Value] = {}
        self._functions: dict[str, tuple[Command, Value]] = {}

    def get(self, namespace: str, attribute: str) -> Value:
        home = self.interp.root.find(namespace)
        if home is not None:
            found = self._find(home, attribute)
            if found is None and (name := self._respelled(home, attribute)):
                found = self._find(home, name)
            if found is not None:
                return found
        where = "" if namespace == "::" else f" in namespace {namespace!r}"
        raise AttributeError(
            f"{self.module_name!r} has no proc, namespace or variable"
            f" {attribute!r}{where}"
        )

    def _find(self, start: Namespace, name: str) -> Value:
        home, tail = start.home_of(name)
        if home is not None:
            if not tail and name:
                return NamespaceView(self, home.full_name)
            command, child = _own_command(home, tail), _own_child(home, tail)
            if child is not None:
                kind = NamespaceView if command is None else CallableNamespace
                return kind(self, child.full_name)
            if command is not None:
                return self.function(command)
            if (value := read_variable(self.interp, home.qualify(tail))) is not None:
                return value
        if name.startswith("$"):
            return read_variable(self.interp, _qualified(start, name[1:]))
        return None

    def _respelled(self, home: Namespace, attribute: str) -> str | None:
        """The Tcl name that Python spells this way."""
        if "_" not in attribute and attribute.isascii():
            return None
        return next((n for n in _names(home) if python_name(n) == attribute), None)

    def set(self, namespace: str, attribute: str, value: Value) -> None:
        """Set a variable, or with a callable, replace a proc."""
        start = self.interp.root.ensure(namespace)
        name = self._tcl_name(start, attribute)
        if self._command(start, name) is None:
            write_variable(
                self.interp, _qualified(start, name.removeprefix("$")), value
            )
        elif callable(value):
            from .modules import register

            enter(self.interp, register, self.interp, _qualified(start, name), value)
        else:
            raise AttributeError(f"{name!r} is a proc; the variable is '${name}'")

    def delete(self, namespace: str, attribute: str) -> None:
        self.get(namespace, attribute)
        interp = self.interp
        start = interp.root.ensure(namespace)
        name = self._tcl_name(start, attribute)
        if (command := self._command(start, name)) is not None:
            enter(interp, interp.delete_command, command)
        else:
            enter(interp, interp.unset_var, _qualified(start, name.removeprefix("$")))

    def _tcl_name(self, home: Namespace, attribute: str) -> str:
        if attribute in home.commands or home.scope.has(attribute):
            return attribute
        return self._respelled(home, attribute) or attribute

    def _command(self, start: Namespace, name: str) -> Command | None:
        home, tail = start.home_of(name)
        return _own_command(home, tail) if home else None

    def attributes(self, namespace: str) -> list[str]:
        home = self.interp.root.find(namespace)
        return sorted({*map(python_name, _names(home))}) if home else []

    def function(self, command: Command) -> Value:
        name = command.full_name
        known = self._functions.get(name)
        if known is None or known[0] is not command:
            function = wrap(command, self._caller(command), self.module_name)
            known = self._functions[name] = command, function
        return known[1]

    def _caller(self, command: Command) -> Value:
        name = command.full_name if command.namespace.parent else command.name
        born_in = self.interp

        def call(*arguments: Value) -> Value:
            interp = self.interp
            words = [name, *[to_tcl(argument, interp) for argument in arguments]]
            if interp is born_in:
                return enter(interp, command.invoke, interp, words)
            return enter(interp, interp.invoke, words)

        return call


def _qualified(start: Namespace, name: str) -> str:
    return name if name.startswith("::") else start.qualify(name)


def _own_command(home: Namespace, name: str) -> Command | None:
    command = home.commands.get(name)
    return None if command is None or command.builtin else command


def _own_child(home: Namespace, name: str) -> Namespace | None:
    child = home.children.get(name)
    return None if child is None or child.full_name in _BUILTIN_NAMESPACES else child


def _names(home: Namespace) -> list[str]:
    """What Tcl code defined in a namespace: procs, then namespaces, then variables."""
    scope, hidden = home.scope, () if home.parent else _BUILTIN_VARIABLES
    commands = {n: _own_command(home, n) for n in list(home.commands)}
    return [
        *sorted(n for n, c in commands.items() if c and not hasattr(c, "holder")),
        *sorted(n for n in list(home.children) if _own_child(home, n)),
        *sorted(n for n in scope.names() if n not in hidden and scope.is_set(n)),
    ]


def _is_special(attribute: str) -> bool:
    return attribute.startswith("__") and attribute.endswith("__")


class NamespaceView:
    """A Tcl namespace. Its procs, namespaces and variables are attributes."""

    __slots__ = ("__exports__", "__namespace__")
    __exports__: Exports
    __namespace__: str

    def __init__(self, exports: Exports, namespace: str) -> None:
        object.__setattr__(self, "__exports__", exports)
        object.__setattr__(self, "__namespace__", namespace)

    def __getattr__(self, attribute: str) -> Value:
        if attribute in NamespaceView.__slots__:  # being copied
            raise AttributeError(attribute)
        return self.__exports__.get(self.__namespace__, attribute)

    def __setattr__(self, attribute: str, value: Value) -> None:
        self.__exports__.set(self.__namespace__, attribute, value)

    def __delattr__(self, attribute: str) -> None:
        self.__exports__.delete(self.__namespace__, attribute)

    def __dir__(self) -> list[str]:
        return self.__exports__.attributes(self.__namespace__)

    def __repr__(self) -> str:
        return (
            f"<Tcl namespace {self.__namespace__} of {self.__exports__.module_name!r}>"
        )


class CallableNamespace(NamespaceView):
    """A namespace that shares its name with a command, as an ensemble's does."""

    __slots__ = ()

    def __call__(self, /, *arguments: Value, **keywords: Value) -> Value:
        exports, name = self.__exports__, self.__namespace__
        command = exports.interp.root.require_command(name)
        return exports.function(command)(*arguments, **keywords)


class TclModule(ModuleType):
    def __getattribute__(self, attribute: str) -> Value:
        exports = _exports_of(self)
        if attribute == "__all__":
            return [name for name in exports.attributes("::") if name[0] != "_"]
        if _is_special(attribute):
            try:
                return super().__getattribute__(attribute)
            except AttributeError:
                pass
        if attribute in exports.attached:
            return exports.attached[attribute]
        return exports.get("::", attribute)

    def __setattr__(self, attribute: str, value: Value) -> None:
        if _is_special(attribute):
            super().__setattr__(attribute, value)
        elif isinstance(value, ModuleType):
            _exports_of(self).attached[attribute] = value
        else:
            _exports_of(self).attached.pop(attribute, None)
            _exports_of(self).set("::", attribute, value)

    def __delattr__(self, attribute: str) -> None:
        if _is_special(attribute):
            super().__delattr__(attribute)
        elif _exports_of(self).attached.pop(attribute, None) is None:
            _exports_of(self).delete("::", attribute)

    def __dir__(self) -> list[str]:
        exports = _exports_of(self)
        special = [n for n in vars(self) if _is_special(n) and "__tcl_" not in n]
        return sorted({*special, *exports.attached, *exports.attributes("::")})


def _exports_of(module: ModuleType) -> Exports:
    exports: Exports = object.__getattribute__(module, "__dict__")[EXPORTS]
    return exports


def offer(module_globals: dict[str, Value], interp: Interp) -> None:
    """Give the module that is being imported its Python interface."""
    prepare_for_python(interp, module_globals.get(ENVIRONMENT))
    if EXPORTS in module_globals:
        module_globals[EXPORTS].interp = interp
        return
    module = _module_with(module_globals)
    if module is not None:
        module_globals[EXPORTS] = Exports(interp, module.__name__)
        module.__class__ = TclModule


def _module_with(module_globals: dict[str, Value]) -> ModuleType | None:
    module = sys.modules.get(module_globals.get("__name__", ""))
    if getattr(module, "__dict__", None) is module_globals:
        return module
    # `spec.loader.exec_module` may be given a module that is not in `sys.modules`.
    import gc

    holders = gc.get_referrers(module_globals) if "__spec__" in module_globals else ()
    return next((h for h in holders if isinstance(h, ModuleType)), None)
