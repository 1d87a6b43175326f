"""Slots: the objects behind `superclass`, `mixin`, `filter` and `variable`.

`oo::Slot` builds `-set`, `-append` and `-clear` on the methods `Get` and `Set`, which
each slot has for itself.
"""

from __future__ import annotations

from tcl2py.runtime.core.names import split_element
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError

from .definitions import open_definitions, outer_class
from .methods import Forward, Method, Native
from .model import Class, Object, oo_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .methods import Call
    from .model import Definitions, ObjectSystem

_DEFAULT = "--default-operation"


def _unimplemented(call: Call) -> Value:
    raise TclError("unimplemented")


def _set(call: Call) -> Value:
    return call.target.send("Set", list(call.arguments()))


def _append(call: Call) -> Value:
    present = to_list(call.target.send("Get"))
    return call.target.send("Set", [*present, *call.arguments()])


def _clear(call: Call) -> Value:
    call.arguments(most=0)
    return call.target.send("Set", "")


def _unknown(call: Call) -> Value:
    arguments = call.arguments()
    if arguments and to_str(arguments[0]).startswith("-"):
        return call.next()
    return call.target.send(_DEFAULT, *arguments)


def _set_filters(definitions: Definitions, names: Sequence[str]) -> None:
    definitions.filters = names
    definitions.changed()


def _set_mixins(definitions: Definitions, names: Sequence[str]) -> None:
    interp = definitions.system.interp
    mixins = [outer_class(interp, name, "may only mix in classes") for name in names]
    if isinstance(definitions, Class) and any(m.inherits(definitions) for m in mixins):
        raise oo_error("may not mix a class into itself", "SELF_MIXIN")
    definitions.set_mixins(mixins)


def _set_superclasses(cls: Class, names: Sequence[str]) -> None:
    system = cls.system
    if cls is system.root_class:
        message = "may not modify the superclass of the root object"
        raise oo_error(message, "MONKEY_BUSINESS")
    chosen: list[Class] = []
    for name in names:
        found = outer_class(system.interp, name, "only a class can be a superclass")
        if found in chosen:
            message = "class should only be a direct superclass once"
            raise oo_error(message, "REPETITIOUS")
        if found.inherits(cls):
            raise oo_error("attempt to form circular dependency graph", "CIRCULARITY")
        chosen.append(found)
    makes_classes = cls is not system.metaclass and cls.inherits(system.metaclass)
    cls.set_superclasses(
        chosen or [system.metaclass if makes_classes else system.root_class]
    )


def _set_variables(definitions: Definitions, names: Sequence[str]) -> None:
    for name in names:
        if "::" in name:
            fault = "contain namespace separators"
        elif split_element(name)[1] is not None:
            fault = "refer to an array element"
        else:
            continue
        message = f'invalid declared variable name "{name}": must not {fault}'
        raise oo_error(message, "BAD_DECLVAR")
    definitions.set_variables(list(dict.fromkeys(names)))


def class_names(classes: Sequence[Class]) -> list[Value]:
    return [cls.owner.name for cls in classes]


# How each slot is read and written.
_SLOTS: dict[str, tuple[Callable[[Value], Value], Callable[..., None]]] = {
    "filter": (lambda definitions: list(definitions.filters), _set_filters),
    "mixin": (lambda definitions: class_names(definitions.mixins), _set_mixins),
    "superclass": (lambda cls: class_names(cls.superclasses), _set_superclasses),
    "variable": (lambda definitions: list(definitions.variables), _set_variables),
}


def _make_slot(slot_class: Class, name: str, of_class: bool) -> None:
    read, write = _SLOTS[name]

    def get(call: Call) -> Value:
        call.arguments(most=0)
        return read(open_definitions(call.interp, of_class))

    def set_(call: Call) -> Value:
        names = to_list(call.arguments(f"{name}List", 1, 1)[0])
        write(open_definitions(call.interp, of_class), list(map(to_str, names)))
        return ""

    full_name = f"::oo::{'define' if of_class else 'objdefine'}::{name}"
    own = Object(slot_class, full_name).definitions()
    own.add_method("Get", Native(get, 'core method: "Get"'), False)
    own.add_method("Set", Native(set_, 'core method: "Set"'), False)
    if name in ("mixin", "superclass"):
        own.add_method(_DEFAULT, Forward(("my", "-set")), False)


def install_slots(system: ObjectSystem) -> None:
    slot_class = Object(system.metaclass, "::oo::Slot").as_class
    assert slot_class is not None
    for name, function in (("-set", _set), ("-append", _append), ("-clear", _clear)):
        slot_class.add_method(name, Native(function), True)
    for name in ("Get", "Set"):
        slot_class.add_method(name, Native(_unimplemented), False)
    slot_class.add_method(_DEFAULT, Forward(("my", "-append")), False)
    slot_class.add_method("unknown", Native(_unknown), False)
    slot_class.add_method("destroy", Method(), False)
    for name in _SLOTS:
        _make_slot(slot_class, name, True)
    for name in ("filter", "mixin", "variable"):
        _make_slot(slot_class, name, False)
