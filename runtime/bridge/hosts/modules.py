"""Python functions as Tcl commands."""

from __future__ import annotations

import sys
from keyword import iskeyword

from tcl2py.runtime.bridge.python_values import (
    Callback,
    HostObject,
    any_number,
    plain_word,
    word_or_container,
)
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.rebinding import by_name

from .calls import PythonFunction, attribute_name, call_method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from types import ModuleType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    Hosts = Iterable[str | ModuleType]


def module_commands(module: ModuleType) -> dict[str, Callable[..., Value]]:
    """A module's public callables, by their Tcl names."""
    listed = getattr(module, "__all__", None)
    commands = {}
    for name in dir(module) if listed is None else listed:
        if listed is None and name.startswith("_"):
            continue
        function = getattr(module, name, None)
        if callable(function) and (listed or not _is_borrowed(module, name, function)):
            bare = name.removesuffix("_")
            commands[bare if iskeyword(bare) else name] = function
    return commands


def _is_borrowed(module: ModuleType, name: str, function: Value) -> bool:
    """Whether the module only imported this for its own use. Otherwise
    `from os.path import join` would replace Tcl's `join`."""
    origin = getattr(function, "__module__", None)
    if not isinstance(origin, str) or not _is_library(origin):
        return False
    if _is_library(module.__name__):
        return False
    return getattr(sys.modules.get(origin), name, None) is function


def _is_library(module_name: str) -> bool:
    package = module_name.partition(".")[0]
    return package in sys.stdlib_module_names or package == "tcl2py"


def command_names(module: ModuleType) -> frozenset[str]:
    return frozenset(module_commands(module))


def wants_numbers(module: ModuleType) -> bool:
    return bool(vars(module).get("__tcl_numbers__"))


def provided_packages(module: ModuleType) -> dict[str, str]:
    """The Tcl packages that a host stands for, with their versions."""
    packages = vars(module).get("__tcl_packages__", {})
    if not isinstance(packages, dict):
        raise TypeError(f"{module.__name__}.__tcl_packages__ must be a dict")
    return {name: str(version) for name, version in packages.items()}


def import_hosts(hosts: Hosts) -> list[str]:
    """Make sure that host modules are imported, and give their names."""
    from importlib import import_module

    names = []
    if isinstance(hosts, str):
        hosts = [hosts]
    for host in hosts:
        if isinstance(host, str):
            import_module(host)
            names.append(host)
        elif sys.modules.setdefault(host.__name__, host) is host:
            names.append(host.__name__)
        else:
            raise ValueError(f"another module is imported as {host.__name__!r}")
    return names


class HostCommand(Command):
    # The object through which generated code calls it directly.
    holder: HostModule | None = None

    def __init__(self, function: PythonFunction) -> None:
        self.function = function

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        return self.function.run(words)

    def unlink(self) -> None:
        holder, self.holder = self.holder, None
        if holder is not None:
            del vars(holder)[self.function.name]


class UnknownHandler(HostCommand):
    """A host's `unknown`, which returns NotImplemented to leave a name to Tcl's own."""

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        result = self.function.run(words)
        if result is not NotImplemented:
            return result
        from tcl2py.runtime.commands.packages.autoloading import unknown

        return unknown(interp, *words[1:])


def bus_index(name: str, *arguments: str) -> Value:
    """An `unknown` under which `data[3]`, `data[7:0]` and `data[*]` stay as written."""
    bounds = name.split(":")
    is_range = len(bounds) <= 2 and all(b.removeprefix("-").isdecimal() for b in bounds)
    if arguments or not (is_range or name == "*"):
        return NotImplemented
    return f"[{name}]"


def register(
    interp: Interp, name: str, function: Callable[..., Value], numbers: bool = False
) -> HostCommand:
    """Make a function a command, in place of any other of that name."""
    home, tail = interp.root.home_of(name, create=True)
    assert home is not None
    kind = UnknownHandler if home.qualify(tail) == "::unknown" else HostCommand
    plain = any_number if numbers else plain_word
    command = kind(PythonFunction(interp, name, function, plain))
    interp.define_command(home, tail, command)
    return command


class HostModule:
    """A host as generated code calls it: `ops.node(...)`, or `ops["a-b"](...)`.
    A command that has been renamed or replaced is called by its name instead."""

    __slots__ = ("__dict__", "__interp__", "__functions__")

    def __init__(self, interp: Interp) -> None:
        self.__interp__ = interp
        self.__functions__: dict[str, PythonFunction] = {}

    def __getattr__(self, name: str) -> Callable[..., Value]:
        if name.startswith("__"):
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, name: str) -> Callable[..., Value]:
        if name in vars(self):
            return vars(self)[name]  # type: ignore[no-any-return]
        successor = by_name(self.__interp__.root, name, "Value")

        def call(*arguments: Value, **options: Value) -> Value:
            if not options:
                return successor(*arguments)
            words = self.__functions__[name].syntax.option_words(options)
            return successor(*words, *arguments)

        return call


def _adopted_modules(interp: Interp) -> dict[ModuleType, HostModule]:
    return {}


def adopt_module(interp: Interp, module: ModuleType) -> HostModule:
    """Make a module's public callables commands, unless that has been done."""
    adopted = interp.state(_adopted_modules)
    if module not in adopted:
        for package, version in provided_packages(module).items():
            interp.call("::package", "provide", package, version)
        numbers = wants_numbers(module)
        holder = adopted[module] = HostModule(interp)
        for name, function in module_commands(module).items():
            command = register(interp, name, function, numbers)
            holder.__functions__[name] = command.function
            if type(command) is HostCommand:
                command.holder = holder
                vars(holder)[name] = command.function.call
    return adopted[module]


def call_python(interp: Interp, function: Value, arguments: Sequence[Value]) -> Value:
    """Call a Python callable or object that Tcl code used as a command or a lambda."""
    if type(function) is HostObject:
        return _call_object(interp, function, arguments)
    if type(function) is not Callback or function.interp is not interp:
        function = Callback(interp, function)
    if function.prepared is None:
        name = str(getattr(function.original, "__name__", "callable"))
        function.prepared = PythonFunction(
            interp, name, function.original, word_or_container
        )
    return function.prepared.call(*arguments)


def _call_object(interp: Interp, target: HostObject, words: Sequence[Value]) -> Value:
    """A command that has the object's text for its name comes first, then a method,
    then a host's `unknown`."""
    command = interp.frame.namespace.find_command(str(target))
    if command is not None:
        return command.invoke(interp, (target, *words))
    handler = interp.root.commands.get("unknown")
    is_method = bool(words) and attribute_name(target, words[0]) is not None
    if not is_method and isinstance(handler, UnknownHandler):
        result = handler.function.run(("unknown", target, *words))
        if result is not NotImplemented:
            return result
    return call_method(interp, target, words)
