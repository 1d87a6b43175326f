"""Definitions that were translated ahead of time, into `with` blocks and `def`s."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import broken_assumption

from .chains import CONSTRUCTOR, DESTRUCTOR
from .definitions import (
    Clause,
    Defining,
    add_method,
    defining_class,
    defining_object,
    object_being_defined,
    open_definitions,
    set_special,
)
from .model import Class, require_object
from .procedures import Procedure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.routines import Routine
    from tcl2py.runtime.values.conversions import Value


class Creating(Defining):
    """The script of `oo::class create`. If it fails, the class is destroyed."""

    def __init__(self, interp: Interp, name: Value) -> None:
        name = interp.call("::oo::class", "create", name)
        made = require_object(interp.root, name)
        super().__init__(made, "class", ("::oo::define", name))

    def __exit__(
        self,
        kind: object,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            super().__exit__(kind, exception, traceback)
        except Exception as translated:
            exception = translated
        if not isinstance(exception, Exception):
            self.target.check_constructed()
            return
        error = self.target.abandon(exception)
        if error.__traceback__ is not traceback:
            raise error from error.__cause__


def class_block(interp: Interp, name: Value) -> Defining:
    _require_original(interp, "::oo::define")
    return defining_class(interp, ("oo::define", name))


def object_block(interp: Interp, name: Value) -> Defining:
    """With no name, `self` in a class's definition script."""
    if name is None:
        return Defining(object_being_defined(interp), "class object", ("self",))
    _require_original(interp, "::oo::objdefine")
    return defining_object(interp, ("oo::objdefine", name))


def _require_original(interp: Interp, name: str) -> None:
    found = interp.root.find_command(name)
    if found is None or not found.builtin:
        raise broken_assumption(f'a definition was translated with "{name}" fixed')


def define_routine(interp: Interp, clause: str, name: Value, routine: Routine) -> None:
    define_procedure(interp, clause, name, Procedure(routine))


def define_procedure(
    interp: Interp, clause: str, name: Value, method: Procedure
) -> None:
    """Run the clause `method`, `constructor` or `destructor` on a compiled body."""
    routine = method.routine
    found = interp.frame.namespace.find_command(clause)
    if not isinstance(found, Clause) or "invoke" in vars(found):
        parameters = [[n] if d is None else [n, d] for n, d in routine.parameters]
        leading = {"method": [name, parameters], "constructor": [parameters]}
        interp.call(clause, *leading.get(clause, ()), routine.body_text())
        return
    definitions = open_definitions(interp, found.of_class)
    if clause == "method":
        add_method(definitions, to_str(name), method)
    else:
        assert isinstance(definitions, Class)
        special = CONSTRUCTOR if clause == "constructor" else DESTRUCTOR
        set_special(definitions, special, method)
