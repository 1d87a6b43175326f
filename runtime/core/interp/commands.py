"""An interpreter's commands: defining, renaming and deleting them."""

from __future__ import annotations

from tcl2py.runtime.core.rebinding import note_rebinding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.ensembles import Ensemble
    from tcl2py.runtime.core.namespaces import Command, Namespace


def _note_change(command: Command) -> None:
    note_rebinding(command.namespace.interp, command.namespace, command.name)


class CommandTable:
    def __init__(self) -> None:
        # Those that remember which commands names resolved to.
        self.caching: set[Namespace | Ensemble] = set()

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
        self.forget_resolutions()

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
            self.forget_resolutions()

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

    def intercept(self, command: Command) -> None:
        """Make every call go through `command.invoke`, as execution traces and
        reconfigured ensembles need."""
        _note_change(command)
        command.unlink()
        command.builtin = False
        self.forget_resolutions()

    def forget_resolutions(self) -> None:
        for holder in self.caching:
            holder.forget_resolutions()
        self.caching.clear()
