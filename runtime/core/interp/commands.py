"""An interpreter's commands: defining, renaming and deleting them.

Namespaces and ensembles remember what names resolved to. Programs make and delete
commands as they make and delete objects, so such a change forgets only what it must.
"""

from __future__ import annotations

from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.namespaces import NO_CALLERS
from tcl2py.runtime.core.rebinding import note_new_meaning, note_rebinding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.ensembles import Ensemble
    from tcl2py.runtime.core.namespaces import Command, Namespace
    from tcl2py.runtime.values.conversions import Value

# Deleted namespaces stay in the records until everything is forgotten.
_MOST_DELETIONS = 2000


def _note_change(command: Command) -> None:
    note_rebinding(command.namespace.interp, command.namespace, command.name)


def _may_hide_builtin(home: Namespace, name: str) -> bool:
    """Whether `shadowed_builtins` could depend on a command at this place."""
    return name in FAMILY_OF or "::tcl::" in home.qualify("")


class CommandTable:
    def __init__(self) -> None:
        # Those that remember which commands names resolved to.
        self.caching: set[Namespace | Ensemble] = set()
        # For each command, the tables that have it and under which names.
        self._entries: dict[Command, list[tuple[dict[str, Value], str]]] = {}
        # Only a new command with one of these simple names can change a resolution.
        self._resolved_tails: set[str] = set()
        self._deletions = 0

    def note_resolution(
        self, command: Command, table: dict[str, Value], name: str
    ) -> None:
        """Have `table[name]` dropped when the command goes. The table's owner must be
        in `caching` too."""
        self._entries.setdefault(command, []).append((table, name))
        self._resolved_tails.add(command.name)

    def install(self, home: Namespace, name: str, command: Command) -> None:
        """Put a built-in command in its place, which changes no resolution."""
        command.name, command.namespace = name, home
        home.commands[name] = command

    def define_command(self, home: Namespace, name: str, command: Command) -> None:
        """Add a command, in place of any other of that name."""
        note_rebinding(home.interp, home, name)
        while name in home.commands:
            previous = home.commands[name]
            previous.replaced_by(command)
            was_dying = home.dying
            self.delete_command(previous)
            if home.dying and not was_dying:  # a delete trace took the namespace
                home = home.interp.root.ensure(home.full_name)
        self.install(home, name, command)
        if name in self._resolved_tails or _may_hide_builtin(home, name):
            self.forget_resolutions()
        note_new_meaning(home.interp, name)

    def delete_command(self, command: Command) -> None:
        if command.deleted:
            self._remove(command)
            return
        _note_change(command)
        command.deleted = True
        command.unlink()
        for watcher in command.watchers:
            watcher(command.full_name, "")
        self._remove(command)

    def _remove(self, command: Command) -> None:
        if command.namespace.commands.get(command.name) is command:
            del command.namespace.commands[command.name]
            self._forget_command(command)

    def rename_command(self, command: Command, home: Namespace, name: str) -> None:
        old_home, old_name, old_full_name = (
            command.namespace,
            command.name,
            command.full_name,
        )
        command.check_place(home, name)
        note_rebinding(home.interp, old_home, old_name)
        note_rebinding(home.interp, home, name)
        command.moving_to(home)
        command.unlink()
        command.builtin = False
        self.install(home, name, command)
        self.forget_resolutions()
        # Both names exist while the watchers run.
        for watcher in command.watchers:
            watcher(old_full_name, command.full_name)
        if old_home.commands.get(old_name) is command:
            del old_home.commands[old_name]
        self.forget_resolutions()
        note_new_meaning(home.interp, name)

    def intercept(self, command: Command) -> None:
        """Make every call go through `command.invoke`, as execution traces and
        reconfigured ensembles need."""
        _note_change(command)
        command.unlink()
        command.builtin, command.senders = False, NO_CALLERS
        self._forget_command(command)

    def _forget_command(self, command: Command) -> None:
        self._deletions += 1
        if self._deletions > _MOST_DELETIONS or _may_hide_builtin(
            command.namespace, command.name
        ):
            self.forget_resolutions()
        for table, name in self._entries.pop(command, ()):
            table.pop(name, None)

    def forget_resolutions(self) -> None:
        for holder in self.caching:
            holder.forget_resolutions()
        self.caching.clear()
        self._entries.clear()
        self._resolved_tails.clear()
        self._deletions = 0
