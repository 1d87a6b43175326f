"""List, dict and string operations shared by generated code and the commands.

An update takes the old value (None when unset) and returns the new one. It changes
the old one in place when CPython's reference count proves that the caller's variable
is its only holder, and works on a copy otherwise. So an update must be called as
`value = update(value, ...)` on a local variable, and never through `*args`.

From Python 3.14 the count leaves out a local that is passed twice, as in `lappend l $l`.
So each update also checks that no other argument is the value itself, or takes that
argument's text before it counts.
"""

from __future__ import annotations

from tcl2py.runtime.cpython import SOLE, SOLE_ITEM, references

from .arithmetic import numbers
from .conversions import (
    as_index,
    as_number,
    texts_of,
    to_dict,
    to_index,
    to_int,
    to_list,
    to_str,
)
from .errors import TclError
from .views import known

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence

    from .conversions import Value

# A sum of two such numbers fits the 32 bits of an index.
_SMALL = 1 << 29


def lindex(value: Value, index: Value) -> Value:
    """`lindex` with one index argument, which may itself be a list of indices."""
    if type(index) is int:
        if type(value) is not list:
            # A table is most often a long literal, which has been read before.
            views = known.get(id(value)) if type(value) is str else None
            value = views and views.elements or to_list(value)
        if 0 <= index < len(value):
            return value[index]
        if -0x80000000 <= index <= 0x7FFFFFFF:
            return ""
    elif type(index) is str and (type(value) is list or as_index(index, 0) is not None):
        if type(value) is not list:
            value = to_list(value)
        if index == "end":
            return value[-1] if value else ""
        position = as_index(index, len(value) - 1)
        if position is not None:
            return value[position] if 0 <= position < len(value) else ""
    return lindex_path(value, to_list_of_indices(index))


def index_plus(index: Value, amount: Value) -> Value:
    """The index `$index+$amount`."""
    if type(index) is int is type(amount) and 0 <= index | amount < _SMALL:
        return index + amount
    return f"{to_str(index)}+{to_str(amount)}"


def index_minus(index: Value, amount: Value) -> Value:
    """The index `$index-$amount`."""
    if type(index) is int is type(amount) and 0 <= index | amount < _SMALL:
        return index - amount
    return f"{to_str(index)}-{to_str(amount)}"


def to_list_of_indices(index: Value) -> Sequence[Value]:
    if type(index) is int or as_index(index, 0) is not None:
        return (index,)
    try:
        return to_list(index)
    except TclError:
        return (index,)


def lindex_path(value: Value, indices: Sequence[Value]) -> Value:
    """`lindex` with each index given apart."""
    for index in indices:
        if type(value) is not list:
            value = to_list(value)
        if type(index) is int and 0 <= index < len(value):
            value = value[index]
        else:
            position = to_index(index, len(value) - 1)
            value = value[position] if 0 <= position < len(value) else ""
    # The caller may go on to change its list natively, so that must not be the result.
    return value if indices or type(value) is not list else value.copy()


def _span(first: Value, last: Value, length: int) -> slice:
    """What lies from one index through another."""
    if type(first) is not int or not 0 <= first <= length:
        first = to_index(first, length - 1)
        if first < 0:
            first = 0
    if type(last) is not int or not 0 <= last <= length:
        last = length if last == "end" else to_index(last, length - 1)
    return slice(first, last + 1 if last >= first else first)


def lrange(value: Value, first: Value, last: Value) -> list[Value]:
    elements = value if type(value) is list or type(value) is tuple else to_list(value)
    size = len(elements)
    if type(first) is not int or not 0 <= first <= size:
        part = elements[_span(first, last, size)]
    elif type(last) is int and 0 <= last <= size:
        part = elements[first : last + 1]
    else:
        part = elements[first:] if last == "end" else elements[_span(first, last, size)]
    return part if type(part) is list else list(part)


def padded(value: Value, count: int) -> Sequence[Value]:
    """The first `count` elements, with empty ones for those that are missing."""
    elements = value if type(value) is list else to_list(value)
    missing = count - len(elements)
    if missing > 0:
        return [*elements, *[""] * missing]
    return elements[:count] if missing else elements


def in_groups(value: Value, size: int) -> Iterable[Sequence[Value]]:
    """The elements, `size` at a time, as `foreach {a b} ...` takes them."""
    if type(value) is dict and size == 2:
        return zip([*value], [*value.values()])  # noqa: B905 (a keyword is slow)
    elements = value if type(value) is list else to_list(value)
    if len(elements) == size:  # as in `foreach {a b} $pair break`
        return (elements,)
    if len(elements) % size:
        elements = [*elements, *[""] * (-len(elements) % size)]
    return zip(*[iter(elements)] * size)  # noqa: B905


def lockstep(
    *values: Value, sizes: Sequence[int] = (), numeric: bool = False
) -> Iterator[Value]:
    """Walk lists side by side, as `foreach` does. `sizes` says how many elements each
    gives per round, where that is not one. `numeric` puts each through `number`."""
    if len(values) == 2 and not sizes:
        convert = numbers if numeric else to_list
        left, right = convert(values[0]), convert(values[1])
        if len(left) == len(right):
            return zip(left, right)  # noqa: B905
    pairs = [*zip(map(to_list, values), sizes or [1] * len(values))]  # noqa: B905
    rounds = 0
    for elements, size in pairs:
        if len(elements) > rounds * size:
            rounds = -(-len(elements) // size)
    columns = []
    for elements, size in pairs:
        if len(elements) != rounds * size:
            elements = padded(elements, rounds * size)
        columns += [iter(numbers(elements) if numeric else elements)] * size
    return zip(*columns)  # noqa: B905


def lappend(value: Value, element: Value) -> list[Value]:
    if type(value) is not list or references(value) > SOLE or element is value:
        return [element] if value is None else [*to_list(value), element]
    value.append(element)
    return value


def lextend(value: Value, elements: Iterable[Value]) -> Value:
    if type(value) is not list or references(value) > SOLE or elements is value:
        if value is None:
            return list(elements)
        old = to_list(value)
        extended = [*old, *elements]
        return extended if len(extended) > len(old) else value
    value.extend(elements)
    return value


def linsert(value: Value, index: Value, inserted: Sequence[Value]) -> list[Value]:
    """The update for `set name [linsert $name ...]`."""
    position = to_index(index, len(value if type(value) is list else to_list(value)))
    if position < 0:
        position = 0
    if type(value) is not list or references(value) > SOLE:
        value = [*to_list(value)]
    value[position:position] = inserted
    return value  # type: ignore[no-any-return]


def lreplace(
    value: Value, first: Value, last: Value, inserted: Sequence[Value] = ()
) -> list[Value]:
    """The update for `set name [lreplace $name ...]`."""
    span = _span(first, last, len(value if type(value) is list else to_list(value)))
    if type(value) is not list or references(value) > SOLE:
        value = [*to_list(value)]
    value[span] = inserted
    return value  # type: ignore[no-any-return]


def lset(value: Value, index: Value, element: Value) -> Value:
    """`lset` with one index argument, which may itself be a list of indices."""
    if type(value) is list and references(value) <= SOLE and element is not value:
        if type(index) is int and 0 <= index < len(value):
            value[index] = element
            return value
        owned = index is not value
    else:
        owned = False
    return _set_element(value, to_list_of_indices(index), element, owned)


def lset_path(value: Value, indices: Sequence[Value], element: Value) -> Value:
    """`lset` with each index given apart."""
    owned = references(value) <= SOLE and element is not value and indices is not value
    return _set_element(value, indices, element, owned)


def _set_element(
    value: Value, path: Sequence[Value], element: Value, owned: bool
) -> Value:
    """Nothing is stored until the last index has proved good."""
    if not path:
        return element
    if not owned or type(value) is not list:
        value = [*to_list(value)]
    outer, remaining = value, len(path)
    for index in path:
        remaining -= 1
        if type(index) is not int or not 0 <= index < len(outer):
            index = to_index(index, len(outer) - 1)
            if index == len(outer):
                rest = path[len(path) - remaining :]
                outer.append(_set_element("", rest, element, False))
                break
            if not 0 <= index < len(outer):
                raise TclError("list index out of range", "TCL OPERATION LSET BADINDEX")
        if not remaining:
            outer[index] = element
            break
        inner = outer[index]
        if type(inner) is not list or references(inner) > SOLE_ITEM:
            outer[index] = _set_element(inner, path[-remaining:], element, False)
            break
        outer = inner
    return value


def dict_get(value: Value, key: Value) -> Value:
    entries = value if type(value) is dict else to_dict(value)
    try:
        return entries[key if type(key) is str else to_str(key)]
    except KeyError:
        raise unknown_key(key) from None


def dict_get_path(value: Value, *keys: Value) -> Value:
    for key in keys:
        if type(value) is dict and type(key) is str and key in value:
            value = value[key]
        else:
            value = dict_get(value, key)
    return value


def unknown_key(key: Value) -> TclError:
    message = f'key "{to_str(key)}" not known in dictionary'
    return TclError(message, ["TCL", "LOOKUP", "DICT", key])


def dict_exists(value: Value, *keys: Value) -> bool:
    for key in keys:
        if type(value) is not dict:
            try:
                value = to_dict(value)
            except TclError:
                return False
        value = value.get(key if type(key) is str else to_str(key))
        if value is None:
            return False
    return True


def _copied(value: Value) -> dict[str, Value]:
    return {} if value is None else dict(to_dict(value))


def dict_set(value: Value, key: Value, entry: Value) -> dict[str, Value]:
    if type(key) is not str:
        key = f"{key}" if type(key) is int else to_str(key)
    if type(value) is not dict or references(value) > SOLE or entry is value:
        value = _copied(value)
    value[key] = entry
    return value  # type: ignore[no-any-return]


def dict_set_path(
    value: Value, keys: Sequence[Value], entry: Value
) -> dict[str, Value]:
    owned = references(value) <= SOLE and entry is not value
    return _set_entry(value, keys, entry, owned)


def dict_unset(value: Value, keys: Sequence[Value]) -> dict[str, Value]:
    owned = references(value) <= SOLE
    return _set_entry(value, keys, None, owned)


def _set_entry(
    value: Value, path: Sequence[Value], entry: Value, owned: bool
) -> dict[str, Value]:
    """Store `entry` at the end of a path of keys. None removes it."""
    entries = value if owned and type(value) is dict else _copied(value)
    key = path[0] if type(path[0]) is str else to_str(path[0])
    if len(path) > 1:
        inner = entries.get(key)
        if inner is None and entry is None:
            raise unknown_key(key)
        owned = references(inner) <= SOLE_ITEM
        entries[key] = _set_entry(inner, path[1:], entry, owned)
    elif entry is None:
        entries.pop(key, None)
    else:
        entries[key] = entry
    return entries


def dict_incr(value: Value, key: Value, amount: Value = 1) -> dict[str, Value]:
    if type(key) is not str:
        key = to_str(key)
    if type(value) is not dict or references(value) > SOLE or amount is value:
        value = _copied(value)
    count = value.get(key, 0)
    if type(count) is int and type(amount) is int:
        value[key] = count + amount
    else:
        total = incr(count, amount)
        value[key] = total if key in value else amount  # a new key keeps the spelling
    return value  # type: ignore[no-any-return]


def dict_lappend(
    value: Value, key: Value, elements: Sequence[Value]
) -> dict[str, Value]:
    if type(key) is not str:
        key = to_str(key)
    if type(value) is not dict or references(value) > SOLE:
        value = _copied(value)
    entry = value.get(key)
    if type(entry) is list and references(entry) <= SOLE_ITEM:
        entry += elements
    elif entry is None:
        value[key] = [*elements]
    elif elements:
        value[key] = [*to_list(entry), *elements]
    return value  # type: ignore[no-any-return]


def dict_append(value: Value, key: Value, text: str) -> dict[str, Value]:
    if type(key) is not str:
        key = to_str(key)
    if type(value) is not dict or references(value) > SOLE:
        value = _copied(value)
    update_entry(value, key, append, text)
    return value  # type: ignore[no-any-return]


def incr(value: Value, amount: Value = 1) -> int:
    if type(value) is int and type(amount) is int:
        return value + amount
    count = 0 if value is None else as_number(value)
    # Tcl sees that both are numbers before it asks that they are integers.
    if type(count) is not int and (count is None or as_number(amount) is not None):
        return to_int(value)
    try:
        return to_int(amount) + count  # type: ignore[return-value]
    except TclError as error:
        error.note("reading increment")
        raise


def append(value: Value, text: str) -> str:
    return text if value is None else to_str(value) + text


def update_entry(
    table: dict[str, Value], key: str, change: Value, first: Value, second: Value = None
) -> Value:
    """Apply an update to `table[key]`, as its only holder."""
    value = table.get(key)
    if value is not None:
        table[key] = ""
    try:
        if change is append and type(value) is str:
            value += first  # CPython extends a string in place when a local holds it
        elif second is None:
            value = change(value, first)
        else:
            value = change(value, first, second)
    finally:
        if value is not None:
            table[key] = value
    return value


def is_empty(value: Value) -> bool:
    """Whether the text is empty, without making the text of a list or a number."""
    if type(value) is str or type(value) is list:
        return not value
    if type(value) is int or type(value) is float and value == value:
        return False
    return not (value if type(value) is dict else to_str(value))


def string_index(value: Value, index: Value) -> str:
    text = value if type(value) is str else to_str(value)
    if type(index) is int and 0 <= index < len(text):
        return text[index]
    position = to_index(index, len(text) - 1)
    return text[position] if 0 <= position < len(text) else ""


def string_range(value: Value, first: Value, last: Value) -> str:
    text = value if type(value) is str else to_str(value)
    if type(first) is int and 0 <= first < 1 << 30:
        if type(last) is int and -1 <= last < 1 << 30:
            return text[first : last + 1]
        if last == "end":
            return text[first:]
        if last == "end-1":
            return text[first:-1]
    return text[_span(first, last, len(text))]


def join(value: Value, separator: Value = " ") -> str:
    elements = value if type(value) is list else to_list(value)
    glue = separator if type(separator) is str else to_str(separator)
    if elements and type(elements[0]) is str:
        try:
            return glue.join(elements)
        except TypeError:
            pass
    return glue.join(texts_of(elements))


def split(value: Value, separators: Value = " \t\n\r") -> list[Value]:
    text = value if type(value) is str else to_str(value)
    marks = separators if type(separators) is str else to_str(separators)
    if not text or not marks:
        return [*text]
    if len(marks) == 1:
        return text.split(marks)
    first = marks[0]
    for mark in marks:
        if mark != first and mark in text:
            text = text.replace(mark, first)
    return text.split(first)
