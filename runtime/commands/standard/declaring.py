"""Declaring the commands of a package. Unlike built-in ones, the translator does not
know them, since an installed package of the same name may take their place."""

from __future__ import annotations

from tcl2py.runtime.core.registry import Builtin, Spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    Function = TypeVar("Function", bound=Callable[..., Value])


class CommandTable:
    """As a decorator, it works as `registry.command` does."""

    def __init__(self, namespace: str) -> None:
        self.namespace = namespace
        self._specs: list[Spec] = []
        self._exported: list[str] = []

    def __call__(
        self, name: str, usage: str = "", *, exported: bool = True
    ) -> Callable[[Function], Function]:
        def declare(function: Function) -> Function:
            self._specs.append(Spec(name, usage, function, blind=False, raw=False))
            if exported:
                self._exported.append(name)
            return function

        return declare

    def install(self, interp: Interp, *, replacing: bool = True) -> None:
        home = interp.root.ensure(self.namespace)
        for spec in self._specs:
            if replacing or spec.name not in home.commands:
                command = Builtin(spec)
                command.builtin = False
                interp.define_command(home, spec.name, command)
        if self._exported:
            export = ["::namespace", "export", *self._exported]
            interp.call("::namespace", "eval", self.namespace, export)
