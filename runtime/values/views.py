"""What a large value was converted to, kept for as long as the value is in use.

Views are found by the value's identity. Holding the value keeps its id valid, and makes
it look shared, so that no update changes it in place. Whenever the table has doubled,
it drops the values that nothing else holds. So it has no size at which it stops
helping, and it stays in proportion to the data that is alive.
"""

from __future__ import annotations

from tcl2py.runtime.cpython import SOLE_ITEM, references

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .conversions import Value

# How far the table may grow past double: in values, and in characters or elements.
_SPARE_VALUES = 32
_SPARE_SIZE = 1 << 18


class Views:
    __slots__ = ("value", "size", "text", "elements", "entries", "number")

    def __init__(self, value: Value, size: int) -> None:
        self.value = value
        self.size = size
        self.text: str | None = None
        self.elements: list[Value] | None = None
        self.entries: dict[str, Value] | None = None
        self.number: int | float | None = None

    def is_in_use(self) -> bool:
        value = self.value
        holders = references(value) - SOLE_ITEM
        if self.elements and self.elements[0] is value:  # a text of one word
            holders -= 1
        # Where counts cannot be trusted, everything goes rather than nothing.
        return holders > 0 and SOLE_ITEM > 0


known: dict[int, Views] = {}
_most_values = _SPARE_VALUES
_room = _SPARE_SIZE


def views_of(value: Value, size: int) -> Views:
    """The value's views, which are all None at first. `size` is what one will cost."""
    global _room
    views = known.get(id(value))
    if views is None:
        if _room < size or len(known) >= _most_values:
            _drop_unused()
        _room -= size
        views = known[id(value)] = Views(value, size)
    return views


def _drop_unused() -> None:
    global _most_values, _room
    size = 0
    # Oldest first and one at a time, since dropping a value frees those inside it.
    for key in list(known):
        views = known.get(key)  # another thread may be here too
        if views is not None and views.is_in_use():
            size += views.size
        else:
            known.pop(key, None)
    _most_values = 2 * len(known) + _SPARE_VALUES
    _room = size + _SPARE_SIZE
