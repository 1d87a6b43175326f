"""`tcl2py.Interp`: an interpreter as Python programs and hosts see it."""

from __future__ import annotations

import sys

from tcl2py.runtime.core import interp as core
from tcl2py.runtime.core.compiling import command_prefix
from tcl2py.runtime.values.conversions import number_or_text

from .entry import (
    enter,
    enter_frame,
    prepare_for_python,
    store_variable,
    variable_or_none,
)
from .exports import Exports, NamespaceView
from .host_modules import adopt_module, import_hosts, register
from .python_values import to_tcl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from os import PathLike
    from typing import Any

    from tcl2py.runtime.core.scopes import Frame

    from .host_modules import Hosts


class Interp:
    """A Tcl interpreter. Everything runs at its global level, except in the one that
    a host's parameter is given, which works in the scope of the command's caller.

    `interp["name"]` is a variable, an array element, or an array as a dict.
    `interp.globals` offers procs, namespaces and variables as an imported module does.
    """

    _frame: Frame | None = None

    def __init__(self, host: Hosts = ()) -> None:
        self._attach(core.Interp())
        prepare_for_python(self._interp)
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
