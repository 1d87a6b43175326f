"""Commands that build lists and take them apart."""

from __future__ import annotations

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import BORROWS_REFERENCES, SOLE, references
from tcl2py.runtime.values import containers, conversions
from tcl2py.runtime.values.conversions import to_int32, to_list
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
    return conversions.concat(arguments)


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
    for position, name in enumerate(names):
        interp.set_var(name, elements[position] if position < len(elements) else "")
    return list(elements[len(names) :])


# These two reuse a list that only their parameter holds, as in the idiom
# `lreplace $l[set l {}] ...`. A borrowed parameter cannot be told from such a one.


@command("linsert", "list index ?element ...?")
def linsert(value: Value, index: Value, *inserted: Value) -> list[Value]:
    if type(value) is not list or BORROWS_REFERENCES or references(value) >= SOLE:
        elements = value if type(value) is tuple else to_list(value)
        if type(index) is int and not index:  # as commands are put together
            return [*inserted, *elements]
        value = [*elements]
    if type(index) is not int or not 0 <= index <= len(value):
        return containers.linsert(value, index, inserted)
    value[index:index] = inserted
    return value  # type: ignore[no-any-return]


@command("lreplace", "list first last ?element ...?")
def lreplace(value: Value, first: Value, last: Value, *inserted: Value) -> list[Value]:
    if type(value) is not list:
        value = [*to_list(value)]
    elif BORROWS_REFERENCES or references(value) >= SOLE:
        value = value.copy()
    if type(first) is int is type(last) and 0 <= first <= last < len(value):
        value[first : last + 1] = inserted
        return value  # type: ignore[no-any-return]
    return containers.lreplace(value, first, last, inserted)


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
    if type(value) is list:
        return value[::-1]
    elements = to_list(value)
    return list(reversed(elements)) if elements else value


@command("lset", "listVar ?index? ?index ...? value")
def lset(interp: Interp, name: Value, first: Value, *others: Value) -> Value:
    change: Value
    if len(others) == 1:
        change, place, element = containers.lset, first, others[0]
    else:
        *place, element = first, *others
        change = containers.lset_path
    if type(name) is Var or (type(name) is str and name in interp.frame.values):
        return interp.update_var(name, change, place, element)  # set, and untraced
    old = interp.get_var(name)
    if is_traced(interp, name):
        return interp.set_var(name, change(old, place, element))
    del old  # or the list would look shared
    return interp.update_var(name, change, place, element)
