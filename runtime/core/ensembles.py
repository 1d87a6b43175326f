"""Ensembles: commands that hand their work to a subcommand."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import Signal, TclError, WrongArgs

from .namespaces import Command

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace, Shortcut

_CALLS_BEFORE_SHORTCUT = 4


class Route:
    """Where a subcommand leads: a command, and the words that it is called with first."""

    __slots__ = ("command", "prefix", "shortcut", "calls")

    def __init__(self, command: Command, prefix: Sequence[Value]) -> None:
        self.command = command
        self.prefix = prefix
        self.shortcut: Shortcut | None = None
        self.calls = 0


class Ensemble(Command):
    """The attributes mirror the options of `namespace ensemble`."""

    def __init__(self, home: Namespace) -> None:
        self.home = home
        self.mapping: dict[str, Value] = {}
        self.subcommands: Sequence[str] = ()
        self.parameters: Sequence[str] = ()
        self.prefixes = True
        self.unknown: Sequence[Value] = ()
        # For subcommands that were spelled in full, while their commands last.
        self._routes: dict[str, Route] = {}
        home.on_delete.append(lambda: home.interp.delete_command(self))

    def forget_resolutions(self) -> None:
        self._routes.clear()

    def names(self) -> list[str]:
        if self.subcommands or self.mapping:
            return sorted(set(self.subcommands or self.mapping))
        return sorted(filter(self.home.is_exported, self.home.commands))

    def _resolve(self, word: str) -> str | None:
        if self.subcommands or self.mapping:
            if word in (self.subcommands or self.mapping):
                return word
        elif word in self.home.commands and self.home.is_exported(word):
            return word
        matches = [name for name in self.names() if name.startswith(word)]
        return matches[0] if self.prefixes and len(matches) == 1 else None

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        try:
            route = self._routes.get(words[1])
        except (IndexError, TypeError):
            route = None
        if route is None:
            return self._dispatch(interp, words)
        if route.shortcut is not None:
            if (result := route.shortcut(words)) is not None:
                return result
            route.shortcut, route.calls = None, 0
        if route.calls < _CALLS_BEFORE_SHORTCUT:
            route.calls += 1
            if route.calls == _CALLS_BEFORE_SHORTCUT:
                route.shortcut = route.command.shortcut(route.prefix)
        call = [*route.prefix] if len(words) == 2 else [*route.prefix, *words[2:]]
        try:
            return route.command.invoke(interp, call)
        except WrongArgs as error:
            if error.words is not call:
                raise
            raise error.rewritten(words, 2, len(route.prefix)) from None

    def _remember(self, name: str, prefix: Sequence[Value]) -> None:
        interp = self.home.interp
        if self.parameters or interp.stepping or not isinstance(prefix[0], str):
            return
        command = self.home.find_command(prefix[0])
        if command is not None:
            self._routes[name] = Route(command, prefix)
            interp.caching.add(self)
            interp.note_resolution(command, self._routes, name)

    def _dispatch(self, interp: Interp, words: Sequence[Value]) -> Value:
        position = 1 + len(self.parameters)
        if len(words) <= position:
            raise self._wrong_args(words)
        word = to_str(words[position])
        name = self._resolve(word)
        prefix: Sequence[Value] = ()
        if name is None and self.unknown:
            prefix = self._ask_handler(interp, words)
            position = 1 + len(self.parameters)  # the handler may have changed them
            if len(words) <= position:
                raise self._wrong_args(words)
            word = to_str(words[position])
            name = word if prefix else self._resolve(word)
        if name is None:
            raise self._unknown_subcommand(word)
        if not prefix:
            prefix = to_list(self.mapping.get(name, ()))
            prefix = prefix or [name if self.subcommands else self.home.qualify(name)]
            if name == word:
                self._remember(name, prefix)
        call = [*prefix, *words[1:position], *words[position + 1 :]]
        try:
            return interp.invoke(call, self.home)
        except WrongArgs as error:
            if error.words is not call:
                raise
            inserted = len(prefix) + position - 1
            raise error.rewritten(words, position + 1, inserted, name) from None

    def _wrong_args(self, words: Sequence[Value]) -> WrongArgs:
        usage = [to_str(list(self.parameters)), "subcommand ?arg ...?"]
        return WrongArgs(words, 1, usage)

    def _ask_handler(self, interp: Interp, words: Sequence[Value]) -> Sequence[Value]:
        call = [*self.unknown, self.full_name, *words[1:]]
        try:
            answer = interp.invoke(call)
        except TclError as error:
            error.note_command(call)
            error.note("ensemble unknown subcommand handler")
            raise
        except Signal as signal:
            code = {2: "return", 3: "break", 4: "continue"}.get(
                signal.status, signal.status
            )
            message = f"unknown subcommand handler returned bad code: {code}"
            bad = TclError(message, "TCL ENSEMBLE UNKNOWN_RESULT")
            bad.remark(f"result of ensemble unknown subcommand handler: {to_str(call)}")
            raise bad from None
        if self.deleted:
            message = "unknown subcommand handler deleted its ensemble"
            raise TclError(message, "TCL ENSEMBLE UNKNOWN_DELETED")
        try:
            return to_list(answer)
        except TclError as error:
            error.remark("while parsing result of ensemble unknown subcommand handler")
            raise

    def _unknown_subcommand(self, word: str) -> TclError:
        names = self.names()
        if names:
            fault = "unknown or ambiguous" if self.prefixes else "unknown"
            choices = (
                ", ".join([*names[:-1], f"or {names[-1]}"]) if names[1:] else names[0]
            )
            message = f'{fault} subcommand "{word}": must be {choices}'
        else:
            message = (
                f'unknown subcommand "{word}": namespace {self.home.full_name}'
                " does not export any commands"
            )
        return TclError(message, ["TCL", "LOOKUP", "SUBCOMMAND", word])
