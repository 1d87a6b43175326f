"""Aliases, and how results and errors pass from one interpreter to another."""

from __future__ import annotations

from tcl2py.runtime.core.completion import caught
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import Return, TclError, WrongArgs, error_with_options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value


class Aliases:
    """An interpreter's aliases by their tokens, and those that lead into it."""

    def __init__(self, interp: Interp) -> None:
        self.by_token: dict[str, Alias] = {}
        self.incoming: dict[Alias, None] = {}
        self.entries = 0  # calls from other interpreters that are running in it


class Alias(Command):
    """Runs `prefix` and its own arguments in `target`. Its token is the name that it
    was made with, which a rename does not change."""

    def __init__(self, source: Interp, target: Interp, prefix: Sequence[Value]) -> None:
        self.source = source
        self.target = target
        self.prefix = prefix
        self.token = ""
        self.watchers = [self._on_change]

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        target = self.target
        if target is not interp:
            return enter(target, lambda: Alias.invoke(self, target, words))
        call = [*self.prefix, *words[1:]]
        command = target.root.resolved.get(call[0]) if type(call[0]) is str else None
        try:
            if command is None:
                return target.invoke(call, target.root)
            return command.invoke(target, call)
        except WrongArgs as error:
            if error.words is not call:
                raise
            raise error.rewritten(words, 1, len(self.prefix)) from None

    def check_place(self, home: Namespace, name: str) -> None:
        """Refuse to stand at a place that the chain of aliases leads back to."""
        link: Command | None = self
        while isinstance(link, Alias):
            root, next_name = link.target.root, to_str(link.prefix[0])
            if root.home_of(next_name) == (home, name):
                raise TclError(
                    f'cannot define or rename alias "{name}": would create a loop',
                    "TCL OPERATION INTERP ALIASLOOP",
                )
            link = root.find_command(next_name)
            if link is self:
                return

    def _on_change(self, old_name: str, new_name: str) -> None:
        if not new_name:
            self.source.state(Aliases).by_token.pop(self.token, None)
            self.target.state(Aliases).incoming.pop(self, None)


def define_alias(
    source: Interp, name: str, target: Interp, prefix: Sequence[Value]
) -> str:
    alias = Alias(source, target, prefix)
    home, tail = place_of(source, name)
    alias.check_place(home, tail)
    source.define_command(home, tail, alias)
    if target.deleted:  # the alias took the place of its command
        source.delete_command(alias)
        raise TclError(f'cannot define or rename alias "{tail}": interpreter deleted')
    tokens = source.state(Aliases).by_token
    while name in tokens:
        name = f"::{name}"
    alias.token, tokens[name] = name, alias
    target.state(Aliases).incoming[alias] = None
    return name


def place_of(interp: Interp, name: str) -> tuple[Namespace, str]:
    """Where a new alias or interpreter command goes: a simple name is global."""
    start = interp.frame.namespace if "::" in name else interp.root
    home, tail = start.home_of(name, create=True)
    assert home is not None
    return home, tail


def _as_outermost(action: Callable[[], Value]) -> Value:
    try:
        return action()
    except Return as signal:
        return signal.leave()


def enter(interp: Interp, action: Callable[[], Value]) -> Value:
    """Like `cross`, and in an idle child a `return` has nothing further to end."""
    if interp.parent is None or interp.state(Aliases).entries:
        return cross(interp, action)
    return cross(interp, lambda: _as_outermost(action))


def cross(interp: Interp, action: Callable[[], Value]) -> Value:
    """Run an action in another interpreter. An error stays there as it stands, and
    the caller gets a copy to add its own part of the trace to."""
    aliases = interp.state(Aliases)
    aliases.entries += 1
    try:
        return action()
    except Exception as exception:
        signal = caught(interp, exception)
    finally:
        aliases.entries -= 1
    if not isinstance(signal, TclError):
        raise signal
    details = {"-errorinfo": signal.info, "-errorcode": signal.raw_code}
    copy = error_with_options(signal.value, {**(signal.extra or {}), **details})
    copy.names_command = True
    raise copy from signal.__cause__
