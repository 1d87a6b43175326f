"""List, dict and string operations shared by generated code and the commands.

An update takes the old value (None when unset) and returns the new one. It changes
the old one in place when CPython's reference count proves that the caller's variable
is its only holder, and works on a copy otherwise. So an update must be called as
`value = update(value, ...)` on a local variable, and never through `*args`.
"""

from __future__ import annotations

import sys

from .arithmetic import numbers
from .conversions import as_index, to_dict, to_index, to_int, to_list, to_str
from .errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence

    from .conversions import Value

references = sys.getrefcount

# From 3.14, passing a local variable on does not count as a reference.
BORROWS_REFERENCES = sys.version_info >= (3, 14)
# What `references` reports for a value with one holder: SOLE for a parameter that the
# caller's local holds, SOLE_ITEM for a local that was fetched from its container.
SOLE, SOLE_ITEM = (1, 2) if BORROWS_REFERENCES else (3, 3)


def lindex(value: Value, index: Value) -> Value:
    """`lindex` with one index argument, which may itself be a list of indices."""
    if type(value) is not list:
        if type(index) is not int and not to_list_of_indices(index):
            return value
        value = to_list(value)
    if type(index) is int and 0 <= index < len(value):
        return value[index]
    if index == "end":
        return value[-1] if value else ""
    if type(index) is str and (position := as_index(index, len(value) - 1)) is not None:
        return value[position] if 0 <= position < len(value) else ""
    return lindex_path(value, to_list_of_indices(index))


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
        elements = to_list(value)
        position = to_index(index, len(elements) - 1)
        value = elements[position] if 0 <= position < len(elements) else ""
    return value


def lrange(value: Value, first: Value, last: Value) -> list[Value]:
    elements = to_list(value)
    end = len(elements) - 1
    part = elements[max(to_index(first, end), 0) : max(to_index(last, end) + 1, 0)]
    return part if type(part) is list else list(part)


def padded(value: Value, count: int) -> Sequence[Value]:
    """The first `count` elements, with empty ones for those that are missing."""
    elements = to_list(value)
    missing = count - len(elements)
    if missing > 0:
        return [*elements, *[""] * missing]
    return elements[:count] if missing else elements


def in_groups(value: Value, size: int) -> Iterator[tuple[Value, ...]]:
    """The elements, `size` at a time, as `foreach {a b} ...` takes them."""
    elements = to_list(value)
    if len(elements) % size:
        elements = [*elements, *[""] * (-len(elements) % size)]
    return zip(*[iter(elements)] * size, strict=True)


def lockstep(
    *values: Value, sizes: Sequence[int] = (), numeric: bool = False
) -> Iterator[Value]:
    """Walk lists side by side, as `foreach` does. `sizes` says how many elements each
    gives per round, where that is not one. `numeric` puts each through `number`."""
    pairs = list(zip(map(to_list, values), sizes or [1] * len(values), strict=True))
    rounds = max(-(-len(elements) // size) for elements, size in pairs)
    columns = []
    for elements, size in pairs:
        elements = padded(elements, rounds * size)
        columns += [iter(numbers(elements) if numeric else elements)] * size
    return zip(*columns, strict=True)


def lappend(value: Value, element: Value) -> list[Value]:
    if type(value) is not list or references(value) > SOLE:
        return [element] if value is None else [*to_list(value), element]
    value.append(element)
    return value


def lextend(value: Value, elements: Iterable[Value]) -> Value:
    if type(value) is not list or references(value) > SOLE:
        if value is None:
            return list(elements)
        extended = [*to_list(value), *elements]
        return extended if len(extended) > len(to_list(value)) else value
    value.extend(elements)
    return value


def lset(value: Value, index: Value, element: Value) -> Value:
    """`lset` with one index argument, which may itself be a list of indices."""
    if type(value) is list and references(value) <= SOLE:
        if type(index) is int and 0 <= index < len(value):
            value[index] = element
            return value
        return _set_element(value, to_list_of_indices(index), element, True)
    return _set_element(value, to_list_of_indices(index), element, False)


def lset_path(value: Value, indices: Sequence[Value], element: Value) -> Value:
    """`lset` with each index given apart."""
    owned = references(value) <= SOLE
    return _set_element(value, indices, element, owned)


def _set_element(
    value: Value, path: Sequence[Value], element: Value, owned: bool
) -> Value:
    if not path:
        return element
    if not owned or type(value) is not list:
        value = list(to_list(value))
    position = to_index(path[0], len(value) - 1)
    if not 0 <= position <= len(value):
        raise TclError("list index out of range", "TCL OPERATION LSET BADINDEX")
    if position == len(value):
        value.append(_set_element("", path[1:], element, False))
    else:
        inner = value[position]
        owned = references(inner) <= SOLE_ITEM
        value[position] = _set_element(inner, path[1:], element, owned)
    return value


def dict_get(value: Value, key: Value) -> Value:
    entries = value if type(value) is dict else to_dict(value)
    try:
        return entries[key if type(key) is str else to_str(key)]
    except KeyError:
        raise unknown_key(key) from None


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
    if type(value) is not dict or references(value) > SOLE:
        value = _copied(value)
    value[key if type(key) is str else to_str(key)] = entry
    return value  # type: ignore[no-any-return]


def dict_set_path(
    value: Value, keys: Sequence[Value], entry: Value
) -> dict[str, Value]:
    owned = references(value) <= SOLE
    return _set_entry(value, keys, entry, owned)


def dict_unset(value: Value, keys: Sequence[Value]) -> dict[str, Value]:
    owned = references(value) <= SOLE
    return _set_entry(value, keys, None, owned)


def _set_entry(
    value: Value, path: Sequence[Value], entry: Value, owned: bool
) -> dict[str, Value]:
    """Store `entry` at the end of a path of keys. None removes it."""
    entries = value if owned and type(value) is dict else _copied(value)
    key = to_str(path[0])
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
    if type(value) is not dict or references(value) > SOLE:
        value = _copied(value)
    if type(key) is not str:
        key = to_str(key)
    count = value.get(key, 0)
    if type(count) is not int or type(amount) is not int:
        count, amount = to_int(count), to_int(amount)
    value[key] = count + amount
    return value  # type: ignore[no-any-return]


def dict_lappend(
    value: Value, key: Value, elements: Sequence[Value]
) -> dict[str, Value]:
    if type(value) is not dict or references(value) > SOLE:
        value = _copied(value)
    update_entry(value, to_str(key), lextend, elements)
    return value  # type: ignore[no-any-return]


def dict_append(value: Value, key: Value, text: str) -> dict[str, Value]:
    if type(value) is not dict or references(value) > SOLE:
        value = _copied(value)
    update_entry(value, to_str(key), append, text)
    return value  # type: ignore[no-any-return]


def incr(value: Value, amount: Value = 1) -> int:
    if type(value) is int and type(amount) is int:
        return value + amount
    count = 0 if value is None else to_int(value)
    try:
        return count + to_int(amount)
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
    """Whether the text is empty, without making the text of a list."""
    if type(value) is str or type(value) is list:
        return not value
    return not (value if type(value) is dict else to_str(value))


def string_index(value: Value, index: Value) -> str:
    text = value if type(value) is str else to_str(value)
    if type(index) is not int:
        index = to_index(index, len(text) - 1)
    return text[index] if 0 <= index < len(text) else ""


def string_range(value: Value, first: Value, last: Value) -> str:
    text = value if type(value) is str else to_str(value)
    end = len(text) - 1
    return text[max(to_index(first, end), 0) : max(to_index(last, end) + 1, 0)]


def join(value: Value, separator: Value = " ") -> str:
    elements = to_list(value)
    glue = to_str(separator)
    try:
        return glue.join(elements)
    except TypeError:
        return glue.join(map(to_str, elements))


def split(value: Value, separators: Value = " \t\n\r") -> list[Value]:
    text, separators = to_str(value), to_str(separators)
    if not text or not separators:
        return list(text)
    for separator in separators[1:]:
        text = text.replace(separator, separators[0])
    return text.split(separators[0])
