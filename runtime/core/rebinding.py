"""What must happen when a command name starts to mean something else.

Compiled code inlines built-in commands and calls known procs directly. A direct call
can always go over to calling by name. For the rest, code that has its Tcl text is
compiled again, and other code stops the program.
"""

from __future__ import annotations

from tcl2py.runtime.values.arithmetic import Number, number
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import broken_assumption, unsupported

from .catalog import ENSEMBLES, FAMILY_OF
from .names import tail_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace
    from .units import Unit
    from .units.reliances import DirectCall

    Watched = tuple[Unit, DirectCall]

# Built-in commands


def note_rebinding(interp: Interp, home: Namespace, name: str) -> None:
    """Called before the command `name` in `home` is made, removed or intercepted."""
    if home.dying and home.parent:
        return
    if home.name == "mathfunc" and home.parent and home.parent.name == "tcl":
        name, home = f"tcl::mathfunc::{name}", home.parent.parent or home
    elif home.name in ENSEMBLES and home.full_name == f"::tcl::{home.name}":
        if name in home.commands:
            name, home = home.name, interp.root
            if name in home.commands:
                home.commands[name].builtin = False
    if _may_be_relied_on(home, name):
        for unit in [unit for unit in interp.units if _relies_on(unit, home, name)]:
            give_up_assumptions(interp, unit, name)
    if name in FAMILY_OF or name.startswith("tcl::mathfunc::"):
        interp.overridden.add(name)
        interp.epoch += 1
        interp.handle.forget_commands()
        for notify in interp.on_override.pop(name, ()):
            notify()


def _may_be_relied_on(home: Namespace, name: str) -> bool:
    """Spares an object's commands a look at each loaded file."""
    command = home.commands.get(name)
    if hasattr(command, "home"):
        return True
    if home.parent is None:
        return "::" in name if command is None else command.builtin
    return home.full_name in home.interp.namespaces_with_units


def _relies_on(unit: Unit, home: Namespace, name: str) -> bool:
    command = home.commands.get(name)
    ensemble_home = getattr(command, "home", None)
    # An ensemble that goes with its namespace takes its procs along.
    if command and ensemble_home and ensemble_home.on_delete and not command.builtin:
        return command.full_name in unit.reliances.ensembles
    if home.parent is None:
        is_builtin = "::" in name if command is None else command.builtin
        return is_builtin and name in unit.reliances.inlined(None)
    if home.full_name not in unit.namespaces:
        return False
    return unit.reliances.resolved(home.full_name, name)


def enter_namespace(unit: Unit, namespace: Namespace) -> None:
    """Called when a unit first has code in a namespace, where built-in commands may
    have been redefined already."""
    unit.namespaces.add(namespace.full_name)
    interp = namespace.interp
    interp.namespaces_with_units.add(namespace.full_name)
    if not interp.overridden or interp.stepping or unit.is_stale:
        return
    shadowed, reliances = shadowed_builtins(namespace), unit.reliances
    hidden = {name for name in shadowed if is_hidden(namespace, name)}
    inlined = reliances.inlined(namespace.full_name)
    for name in sorted(
        shadowed & inlined | hidden & reliances.called(namespace.full_name)
    ):
        give_up_assumptions(interp, unit, name)


def is_hidden(namespace: Namespace, name: str) -> bool:
    """Whether a name means something else here than in the global namespace."""
    return namespace.find_command(name) is not namespace.interp.root.find_command(name)


def give_up_assumptions(interp: Interp, unit: Unit, name: str) -> None:
    if not unit.reliances.has_bodies:
        what = (
            f'{unit.filename} was translated with "{name}" fixed, so it cannot change'
        )
        raise broken_assumption(what)
    if unit.is_stale:
        return
    unit.is_stale = True
    interp.units = [other for other in interp.units if other is not unit]
    for routine in (*unit.routines, *unit.methods.values()):
        routine.epoch = -1
    for proc in unit.procs.values():
        proc.unlink()
    # Some of the file may now be run from its text, and so never define its functions.
    for function, full_name in unit.direct_functions.items():
        home = interp.root.find(unit.reliances.base) or interp.root
        unit.module.setdefault(
            function, by_name(home, full_name, None, is_checked=False)
        )
    for forget in unit.on_stale:
        forget()


def give_up_exact_code(interp: Interp) -> None:
    """Have the files that were optimised at run time compiled again, with less trust."""
    for unit in [unit for unit in interp.units if unit.reliances.is_exact]:
        give_up_assumptions(interp, unit, "")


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


# Direct calls


def add_unit(interp: Interp, unit: Unit, has_reliances: bool) -> None:
    """Start to watch a module. One that is loaded again replaces what it defined."""
    if interp.is_safe and has_reliances and unit.reliances.is_ported:
        raise unsupported("code that was translated with --port, in a safe interpreter")
    base = interp.frame.namespace
    origin = unit.python_file or unit.filename, base.full_name
    replaced = interp.loaded_units.get(origin)
    interp.loaded_units[origin] = unit
    if replaced is not None:
        interp.units = [other for other in interp.units if other is not replaced]
        for calls in interp.direct_calls.values():
            calls[:] = [each for each in calls if each[0] is not replaced]
    interp.units.append(unit)
    enter_namespace(unit, interp.root)
    if not has_reliances:  # reading those of format 1 is put off until they matter
        return
    enter_namespace(unit, base)
    for call in unit.reliances.direct_calls():
        interp.direct_calls.setdefault(tail_of(call.word), []).append((unit, call))


def note_new_meaning(interp: Interp, name: str) -> None:
    """Called once a command with this tail has been made or renamed."""
    if name in interp.direct_calls:
        _check_calls(interp, interp.direct_calls[name])


def note_new_path(namespace: Namespace) -> None:
    interp = namespace.interp
    for unit in list(interp.units):
        if namespace.full_name in unit.namespaces:
            enter_namespace(unit, namespace)
    for calls in list(interp.direct_calls.values()):
        here = [each for each in calls if each[1].namespace == namespace.full_name]
        _check_calls(interp, here)


def _check_calls(interp: Interp, calls: Iterable[Watched]) -> None:
    for unit, call in list(calls):
        proc = unit.procs.get(call.function)
        if proc is None:
            continue
        caller = interp.root.find(call.namespace) or interp.root
        found = caller.find_command(call.word)
        if found is None or found.origin() is not proc:
            proc.unlink()


def replacement(
    unit: Unit, function: str, home: Namespace, name: str
) -> Callable[..., Value]:
    """What a module calls in place of the function of the proc `name`, once it cannot
    be sure that its words mean that proc."""
    interp, reliances = home.interp, unit.reliances
    annotations = unit.procs[function].routine.function.__annotations__
    returns, is_checked = annotations.get("return", "Value"), not reliances.is_exact
    own = by_name(home, name, returns, is_checked=is_checked)
    calls = [call for call in reliances.direct_calls() if call.function == function]
    if not calls:
        return own

    def call(*arguments: Value) -> Value:
        caller: Namespace = interp.with_frames(lambda: interp.frame.namespace)
        words = [call.word for call in calls if call.namespace == caller.full_name]
        if len(set(map(caller.find_command, words))) > 1:
            raise broken_assumption(f'{" and ".join(words)} no longer mean one command')
        if not words:
            return own(*arguments)
        return by_name(caller, words[0], returns, is_checked=is_checked)(*arguments)

    return call


def by_name(
    namespace: Namespace,
    name: str,
    returns: object,
    builtin: bool = False,
    is_checked: bool = True,
) -> Callable[..., Value]:
    """A function for generated code to call once `name` has been rebound. If
    `is_checked`, callers were translated for results of the type `returns`, and for
    no jumps."""
    interp = namespace.interp
    leading = name.split(" ") if builtin else [name]

    def call(*arguments: Value) -> Value:
        def invoke() -> Value:
            return interp.invoke((*leading, *arguments), namespace)

        if not is_checked:
            return interp.with_frames(invoke)
        return _held_to(returns, interp.unforeseen(f'"{name}"', invoke), name)

    return call


def _held_to(returns: object, result: Value, name: str) -> Value:
    if returns in (str, "str", None):
        return to_str(result)
    if returns == "list[str]":
        return [*map(to_str, to_list(result))]
    if returns == "list[Value]":
        return to_list(result)
    if returns is Number:
        return number(result)
    kind = next((k for k in (int, float, bool) if returns in (k, k.__name__)), None)
    if kind is None or type(result) is kind:
        return result
    result = number(result)
    if kind is bool and type(result) is int and result in (0, 1):
        return bool(result)
    if type(result) is not kind:
        raise broken_assumption(f'"{name}" now gives another type of result')
    return result
