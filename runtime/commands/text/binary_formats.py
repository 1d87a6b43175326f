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
_FEW = 32


class Field:
    """`bits` is the size of one unit, and zero in a field that takes no argument.
    A number's field has a byte `order` and a `code` for `struct`."""

    __slots__ = (
        "letter",
        "count",
        "bits",
        "order",
        "code",
        "layout",
        "mask",
        "pack_unsigned",
    )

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
            if code not in "fd":
                self.mask = (1 << self.bits) - 1
                self.pack_unsigned = Struct(self.order + code.upper()).pack


class Format:
    """Where every field is one integer, `reader` and `writer` do them all at once.
    The writer takes no negative numbers."""

    __slots__ = ("fields", "is_packed_in_turn", "reader", "writer")

    def __init__(self, text: str) -> None:
        fields = self.fields = _parse(text)
        # Whether each field only adds its argument's bytes, and they are few enough.
        self.is_packed_in_turn = len(fields) <= _FEW and all(
            field.bits and (field.count or 0) <= LARGEST_COUNT for field in fields
        )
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
