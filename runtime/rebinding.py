"""What must happen when a command name starts to mean something else.

Compiled code inlines built-in commands and calls known procs directly. Code compiled
at run time is compiled again when that no longer holds. A module translated ahead of
time cannot be, so the change is refused.
"""

from __future__ import annotations

from .commands import ENSEMBLES, FAMILY_OF
from .errors import broken_assumption

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interp import Interp
    from .namespaces import Namespace


def note_rebinding(interp: Interp, home: Namespace, name: str) -> None:
    """Called before the command `name` in `home` is made, removed or intercepted."""
    if home.dying and home.parent:
        return
    if home.name == "mathfunc" and home.parent and home.parent.name == "tcl":
        name, home = f"tcl::mathfunc::{name}", home.parent.parent or home
    elif home.name in ENSEMBLES and home.full_name == f"::tcl::{home.name}":
        if name in home.commands:
            name, home = home.name, interp.root
            interp.root.commands[name].builtin = False
    for unit in [unit for unit in interp.units if unit.relies_on(home, name)]:
        if not unit.facts.get("has_bodies"):
            what = f'{unit.filename} was translated with "{name}" fixed, so it cannot change'
            raise broken_assumption(what)
        interp.units.remove(unit)
        for proc in unit.procs:
            proc.unlink()
            proc.routine.epoch = -1
        for routine in unit.methods.values():
            routine.epoch = -1
    if name in FAMILY_OF or name.startswith("tcl::mathfunc::"):
        interp.overridden.add(name)
        interp.epoch += 1
        interp.handle.forget_commands()


def shadowed_builtins(namespace: Namespace) -> frozenset[str]:
    """The built-in names that mean something else in this namespace."""
    if namespace.shadowed is None:
        interp = namespace.interp
        found = {name: namespace.find_command(name) for name in interp.overridden}
        if interp.stepping:
            found |= dict.fromkeys(FAMILY_OF)
        namespace.shadowed = frozenset(
            name
            for name, command in found.items()
            if not (command and command.builtin and command.full_name == f"::{name}")
        )
        interp.caching.add(namespace)
    return namespace.shadowed
