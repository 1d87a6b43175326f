"""Commands that build lists and take them apart."""

from __future__ import annotations

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values import containers, conversions
from tcl2py.runtime.values.conversions import to_index, to_int32, to_list, to_str
from tcl2py.runtime.values.errors import TclError

from .updating import is_traced

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_LONGEST_LIST = 536_870_909

command("join", "list ?joinString?")(containers.join)
command("lrange", "list first last")(containers.lrange)
command("split", "string ?splitChars?")(containers.split)


@command("concat", "?arg ...?")
def concat(*arguments: Value) -> Value:
    elements: list[Value] = []
    for argument in arguments:
        if type(argument) is not list and type(argument) is not tuple:
            return conversions.concat(arguments)
        # A list's text has braces around a leading `#`, and the result keeps them.
        if elements and argument and type(first := argument[0]) is str:
            if first[:1] == "#":
                return conversions.concat(list(map(to_str, arguments)))
        elements += argument
    return elements


@command("list", "?arg ...?")
def list_(*elements: Value) -> list[Value]:
    return list(elements)


@command("llength", "list")
def llength(value: Value) -> int:
    return len(value if type(value) is list else to_list(value))


@command("lindex", "list ?index ...?")
def lindex(value: Value, *indices: Value) -> Value:
    if len(indices) == 1:
        return containers.lindex(value, indices[0])
    return containers.lindex_path(value, indices)


@command("lassign", "list ?varName ...?")
def lassign(interp: Interp, value: Value, *names: Value) -> list[Value]:
    elements = to_list(value)
    for name, element in zip(
        names, containers.padded(elements, len(names)), strict=True
    ):
        interp.set_var(name, element)
    return list(elements[len(names) :])


@command("linsert", "list index ?element ...?")
def linsert(value: Value, index: Value, *inserted: Value) -> list[Value]:
    elements = list(to_list(value))
    position = max(to_index(index, len(elements)), 0)
    elements[position:position] = inserted
    return elements


@command("lreplace", "list first last ?element ...?")
def lreplace(value: Value, first: Value, last: Value, *inserted: Value) -> list[Value]:
    elements = list(to_list(value))
    end = len(elements) - 1
    start = max(to_index(first, end), 0)
    elements[start : max(to_index(last, end) + 1, start)] = inserted
    return elements


@command("lrepeat", "count ?value ...?")
def lrepeat(count: Value, *elements: Value) -> list[Value]:
    times = to_int32(count)
    if times < 0:
        message = f'bad count "{times}": must be integer >= 0'
        raise TclError(message, "TCL OPERATION LREPEAT NEGARG")
    if times * len(elements) > _LONGEST_LIST:
        message = f"max length of a Tcl list ({_LONGEST_LIST} elements) exceeded"
        raise TclError(message, "TCL MEMORY")
    return list(elements) * times


@command("lreverse", "list")
def lreverse(value: Value) -> Value:
    elements = to_list(value)
    return list(reversed(elements)) if elements else value


@command("lset", "listVar ?index? ?index ...? value")
def lset(interp: Interp, name: Value, first: Value, *others: Value) -> Value:
    *path, element = first, *others
    change = containers.lset if len(path) == 1 else containers.lset_path
    place: Value = path[0] if len(path) == 1 else path
    old = interp.get_var(name)
    if is_traced(interp, name):
        return interp.set_var(name, change(old, place, element))
    del old  # or the list would look shared
    return interp.update_var(name, change, place, element)
