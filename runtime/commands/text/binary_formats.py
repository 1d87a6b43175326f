"""The format strings of `binary format` and `binary scan`, parsed into fields."""

from __future__ import annotations

import sys
from struct import Struct

from tcl2py.runtime.values.memo import Memo

ALL = -1  # the count "*"
LARGEST_COUNT = 0x7FFFFFFF
_NATIVE = "<" if sys.byteorder == "little" else ">"
_LAYOUTS = dict(
    zip(
        "csStiInwWmfrRdqQ",
        "=b <h >h =h <i >i =i <q >q =q =f <f >f =d <d >d".replace("=", _NATIVE).split(),
        strict=True,
    )
)
_TEXT_BITS = {"a": 8, "A": 8, "b": 1, "B": 1, "h": 4, "H": 4}
_MOVES = "xX@"


class Field:
    """`bits` is the size of one unit, and zero in a field that takes no argument.
    A number's field has a byte `order` and a `code` for `struct`."""

    __slots__ = ("letter", "count", "bits", "order", "code", "layout")

    def __init__(self, letter: str, count: int | None, unsigned: bool) -> None:
        self.letter = letter
        self.count = count
        self.bits = _TEXT_BITS.get(letter, 0)
        self.order = self.code = ""
        self.layout: Struct | None = None
        if letter in _LAYOUTS:
            self.order, code = _LAYOUTS[letter][0], _LAYOUTS[letter][1]
            self.code = code.upper() if unsigned and code not in "fd" else code
            self.layout = Struct(self.order + self.code)
            self.bits = 8 * self.layout.size


class Format:
    """Where every field is one integer, `reader` and `writer` do them all at once.
    The writer takes no negative numbers."""

    __slots__ = ("fields", "lone_field", "reader", "writer")

    def __init__(self, text: str) -> None:
        fields = self.fields = _parse(text)
        # The only field, if it takes an argument and is of a size that can be made.
        self.lone_field: Field | None = None
        if len(fields) == 1 and fields[0].bits:
            if (fields[0].count or 0) <= LARGEST_COUNT:
                self.lone_field = fields[0]
        self.reader: Struct | None = None
        self.writer: Struct | None = None
        if all(
            field.count is None and field.code not in ("", "f", "d") for field in fields
        ):
            orders = {field.order for field in fields if field.bits > 8} or {"<"}
            if len(orders) == 1:
                layout = orders.pop() + "".join([field.code for field in fields])
                self.reader, self.writer = Struct(layout), Struct(layout.upper())


def _parse(text: str) -> list[Field]:
    """Unknown letters are kept, since they are errors only once they are reached."""
    fields = []
    while spelled := text.lstrip(" "):
        letter = spelled[0]
        if letter not in _LAYOUTS and letter not in _TEXT_BITS and letter not in _MOVES:
            letter = text[0]  # tclsh blames the space, if there is one
        unsigned = spelled[1:2] == "u"
        counted = spelled[2:] if unsigned else spelled[1:]
        count: int | None
        if counted[:1] == "*":
            text, count = counted[1:], ALL
        else:
            text = counted.lstrip("0123456789")
            digits = counted[: len(counted) - len(text)]
            count = int(digits) if digits else None
        fields.append(Field(letter, count, unsigned))
    return fields


formats = Memo(Format)
