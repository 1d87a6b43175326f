"""What must happen when a command name starts to mean something else.

Compiled code inlines built-in commands and calls known procs directly. Code compiled
at run time is compiled again when that no longer holds. A module translated ahead of
time cannot be, so the change is refused.
"""

from __future__ import annotations

from tcl2py.runtime.values.errors import broken_assumption

from .catalog import ENSEMBLES, FAMILY_OF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interp import Interp
    from .namespaces import Namespace
    from .units import Unit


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
        _give_up_assumptions(interp, unit, name)
    if name in FAMILY_OF or name.startswith("tcl::mathfunc::"):
        interp.overridden.add(name)
        interp.epoch += 1
        interp.handle.forget_commands()


def enter_namespace(unit: Unit, namespace: Namespace) -> None:
    """Called when a unit first has code in a namespace, where built-in commands may
    have been redefined already."""
    unit.namespaces.add(namespace.full_name)
    interp = namespace.interp
    if not interp.overridden or interp.stepping:
        return
    for name in sorted(shadowed_builtins(namespace)):
        fixed = unit.facts.get("fixed", {}).get(namespace.full_name, "").split()
        if name in fixed or (name in namespace.commands and f"::{name}" in fixed):
            _give_up_assumptions(interp, unit, name)


def _give_up_assumptions(interp: Interp, unit: Unit, name: str) -> None:
    if not unit.facts.get("has_bodies"):
        what = (
            f'{unit.filename} was translated with "{name}" fixed, so it cannot change'
        )
        raise broken_assumption(what)
    unit.is_stale = True
    interp.units = [other for other in interp.units if other is not unit]
    for proc in unit.procs:
        proc.unlink()
        proc.routine.epoch = -1
    for routine in unit.methods.values():
        routine.epoch = -1


def shadowed_builtins(namespace: Namespace) -> frozenset[str]:
    """The built-in names that mean something else in this namespace."""
    if namespace.shadowed is None:
        interp = namespace.interp
        suspects = interp.overridden
        if namespace.parent and namespace.parent.full_name == "::tcl":
            suspects = suspects | (namespace.commands.keys() & FAMILY_OF.keys())
        found = {name: namespace.find_command(name) for name in suspects}
        if interp.stepping:
            found |= dict.fromkeys(FAMILY_OF)
        namespace.shadowed = frozenset(
            name
            for name, command in found.items()
            if not (command and command.builtin and command.full_name == f"::{name}")
        )
        interp.caching.add(namespace)
    return namespace.shadowed
