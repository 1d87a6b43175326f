"""Python functions as Tcl commands."""

from __future__ import annotations

import os
import sys
from keyword import iskeyword

from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.routines import by_name

from .host_calls import PythonFunction
from .python_values import Callback

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from types import ModuleType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

CALLBACK_NAMESPACE = "tcl2py"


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


def load_hosts(names: Iterable[str]) -> dict[str, frozenset[str]]:
    """Import host modules, as `python -m` would find them, for `Options.hosts`."""
    from importlib import import_module

    names = list(names)
    if names and "" not in sys.path and os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())
    return {name: command_names(import_module(name)) for name in names}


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


def register(interp: Interp, name: str, function: Callable[..., Value]) -> HostCommand:
    """Make a function a command, in place of any other of that name."""
    home, tail = interp.root.home_of(name, create=True)
    assert home is not None
    kind = UnknownHandler if home.qualify(tail) == "::unknown" else HostCommand
    command = kind(PythonFunction(interp, name, function))
    interp.define_command(home, tail, command)
    return command


class HostModule:
    """A host as generated code calls it: `ops.node(...)`, or `ops["a-b"](...)`.
    A command that has been renamed or replaced is called by its name instead."""

    __slots__ = ("__dict__", "__interp__")

    def __init__(self, interp: Interp) -> None:
        self.__interp__ = interp

    def __getattr__(self, name: str) -> Callable[..., Value]:
        if name.startswith("__"):
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, name: str) -> Callable[..., Value]:
        return vars(self).get(name) or by_name(self.__interp__.root, name, "Value")


class _Hosted:
    """What Python has added to an interpreter."""

    def __init__(self, interp: Interp) -> None:
        self.modules: dict[ModuleType, HostModule] = {}
        self.callback_names: dict[object, str] = {}


def adopt_module(interp: Interp, module: ModuleType) -> HostModule:
    """Make a module's public callables commands, unless that has been done."""
    adopted = interp.state(_Hosted).modules
    if module not in adopted:
        holder = adopted[module] = HostModule(interp)
        for name, function in module_commands(module).items():
            command = register(interp, name, function)
            if type(command) is HostCommand:
                command.holder = holder
                vars(holder)[name] = command.function.call
    return adopted[module]


def call_python(interp: Interp, function: Value, arguments: Sequence[Value]) -> Value:
    """Call a Python callable that Tcl code used as a command or a lambda."""
    if type(function) is not Callback or function.interp is not interp:
        function = Callback(interp, function)
    return _prepared(function).call(*arguments)


def _prepared(callback: Callback) -> PythonFunction:
    if callback.prepared is None:
        name = str(getattr(callback.original, "__name__", "callable"))
        callback.prepared = PythonFunction(
            callback.interp, name, callback.original, keeps_containers=True
        )
    return callback.prepared


def callback_name(callback: Callback) -> str:
    """The command for a callable. Nothing tells when the last copy of a text is gone,
    so it lasts as long as the interpreter."""
    interp, function = callback.interp, callback.original
    names = interp.state(_Hosted).callback_names
    # Each access to a method makes a new object.
    parts = getattr(function, "__self__", None), getattr(function, "__func__", function)
    key = tuple(map(id, parts))
    if key not in names:
        home, tail = interp.root.ensure(CALLBACK_NAMESPACE), f"callback{len(names) + 1}"
        interp.install(home, tail, HostCommand(_prepared(callback)))
        names[key] = home.qualify(tail)
    return names[key]
