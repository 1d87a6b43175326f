"""Commands that set or change a variable."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.ir.bodies import FAR
from tcl2py.ir.nodes import (
    Assign,
    Block,
    Exists,
    Node,
    Primitive,
    Read,
    Unpack,
    Unset,
    Update,
    variable_of,
)

from .forms import form
from .primitives import as_index
from .reader import Reader
from .words import is_harmless, is_stable, spelling

# The fewest and the most words after the variable.
_ARITIES = {
    "incr": (0, 1),
    "append": (1, FAR),
    "lappend": (0, FAR),
    "lset": (2, FAR),
    "dict set": (2, FAR),
    "dict unset": (1, FAR),
    "dict incr": (1, 2),
    "dict lappend": (1, FAR),
    "dict append": (2, FAR),
}


def _declare(command: str, fewest: int, most: int) -> None:
    @form(command, expands=command == "lappend")
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        if not fewest <= len(words) - 1 <= most or words[0].expand:
            return None
        place, operands = reader.place(words[0]), reader.words(words[1:])
        if command == "lset":
            operands[:-1] = map(as_index, operands[:-1])
        return Update(operands, place, command)


for _command, _arity in _ARITIES.items():
    _declare(_command, *_arity)


@form("set")
def read_set(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) not in (1, 2):
        return None
    place = reader.place(words[0])
    if len(words) == 1:
        return Read((), place)
    value = reader.word(words[1])
    if type(value) is Primitive and value.name in ("linsert", "lreplace"):
        if place.scalar_name and _holder(value.operands[0]) == place.scalar_name:
            value.name += " in place"
    return Assign([value], place)


def _holder(word: Node) -> str | None:
    is_taken = type(word) is Primitive and word.name == "taken"
    return variable_of(word.operands[0] if is_taken else word)


@form("unset")
def read_unset(reader: Reader, words: Sequence[Word]) -> Node | None:
    complain = not words or words[0].text != "-nocomplain"
    if not complain:
        words = words[1:]
    if words and words[0].text == "--":
        words = words[1:]
    # Tcl substitutes in every word before it unsets the first.
    names = [word.text for word in words]
    if any("[" in spelling(word) or not is_stable(word, names) for word in words[1:]):
        return None
    return Block([Unset((), reader.place(word), complain) for word in words])


@form("info exists")
def read_exists(reader: Reader, words: Sequence[Word]) -> Node | None:
    return Exists((), reader.place(words[0])) if len(words) == 1 else None


@form("lassign")
def read_lassign(reader: Reader, words: Sequence[Word]) -> Node | None:
    names = words[1:]
    if reader.is_compiled:  # it substitutes in each name just before it sets that one
        is_in_order = all(name.text is not None or is_harmless(name) for name in names)
    else:
        changing = [name.text for name in names]
        is_in_order = all(is_stable(name, changing) for name in names)
    if not names or not is_in_order:
        return None
    return Unpack([reader.word(words[0])], [reader.place(name) for name in names])
