"""An interpreter as Python sees it, and the blocks and variables of a host's caller."""

from __future__ import annotations

import sys
from types import FunctionType

from tcl2py.runtime.bridge.entry import (
    enter,
    enter_frame,
    prepare_for_python,
    store_variable,
    variable_or_none,
    variable_value,
)
from tcl2py.runtime.bridge.python_values import to_tcl
from tcl2py.runtime.core import interp as core
from tcl2py.runtime.core.compiling import command_prefix
from tcl2py.runtime.values.conversions import number_or_text, to_str

from .exports import Exports, NamespaceView
from .modules import adopt_module, import_hosts, register

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from os import PathLike
    from typing import Any

    from tcl2py.runtime.core.scopes import Frame
    from tcl2py.runtime.values.conversions import Value

    from .modules import Hosts


class Interp:
    """A Tcl interpreter. Everything runs at its global level, except in the one that
    a host's parameter is given, which works in the scope of the command's caller.

    `interp["name"]` is a variable, an array element, or an array as a dict.
    `interp.globals` offers procs, namespaces and variables as an imported module does.
    With `env`, it has a copy of that in place of the process's environment.
    """

    _frame: Frame | None = None

    def __init__(
        self, host: Hosts = (), *, env: Mapping[str, object] | None = None
    ) -> None:
        self._attach(core.Interp())
        prepare_for_python(self._interp, env)
        for name in import_hosts(host):
            adopt_module(self._interp, sys.modules[name])

    def _attach(self, interp: core.Interp) -> None:
        self._interp = interp
        self.globals: Any = NamespaceView(Exports(interp, "tcl"), "::")

    def _enter(self, action: Callable[..., object], *arguments: object) -> Any:
        if self._frame is None:
            return enter(self._interp, action, *arguments)
        return enter_frame(self._interp, self._frame, action, *arguments)

    def eval(self, script: str) -> Any:
        """Run a script, and give its result."""
        held = to_tcl(script, self._interp)
        if type(held) is str and "{" not in held:
            # A flat command is not compiled. Its numbers are held as if it were.
            words = command_prefix(held)
            if type(words) is not str:
                held = list(map(number_or_text, words))
        return self._enter(self._interp.eval, held)

    def source(self, path: str | PathLike[str], encoding: str | None = None) -> Any:
        """Run a file, and give its result."""
        from tcl2py.runtime.commands.packages.sourcing import source_file

        return self._enter(source_file, self._interp, to_tcl(path), encoding)

    def call(self, name: str, /, *arguments: object) -> Any:
        """Run one command. Each argument is one word, whatever it contains."""
        words = to_tcl((name, *arguments), self._interp)
        return self._enter(self._interp.invoke, words)

    def register(
        self, name: str, function: Callable[..., object], *, numbers: bool = False
    ) -> None:
        """Make a function a command, in place of any other of that name. With
        `numbers`, every word that spells a number arrives as one."""
        if not callable(function):
            raise TypeError(f"{type(function).__name__!r} object is not callable")
        enter(self._interp, register, self._interp, name, function, numbers)

    def __getitem__(self, name: str) -> Any:
        value = self._enter(variable_or_none, self._interp, name)
        if value is None:
            raise KeyError(name)
        return value

    def __setitem__(self, name: str, value: object) -> None:
        self._enter(store_variable, self._interp, name, to_tcl(value, self._interp))

    def __delitem__(self, name: str) -> None:
        if name not in self:
            raise KeyError(name)
        self._enter(self._interp.unset_var, name)

    def __contains__(self, name: str) -> bool:
        return bool(self._enter(self._interp.var_exists, name))

    # Otherwise Python would iterate by asking for the variables 0, 1 and so on.
    __iter__ = None

    # A host gets a new object for each call, and may keep state by interpreter.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Interp) and other._interp is self._interp

    def __hash__(self) -> int:
        return id(self._interp)


def as_seen_by_host(interp: core.Interp) -> Interp:
    """The interpreter, working in the scope that is current now."""
    view = Interp.__new__(Interp)
    view._attach(interp)
    view._frame = interp.frame
    return view


class Block:
    """A script that runs in the scope of the command's caller, each time it is called.

    The call gives the script's result. `break` and `continue` raise `tcl2py.Break` and
    `tcl2py.Continue`. Left alone, these and `return` act on the caller.
    """

    def __init__(self, interp: core.Interp, script: Value) -> None:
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

    def __init__(self, interp: core.Interp, name: Value) -> None:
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
