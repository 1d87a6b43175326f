"""What each command reads its operands as."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum


class Want(Enum):
    """What the user of a value reads it as."""

    NUMBER = "number"
    TEXT = "text"  # generated code converts it
    WORD = "word"  # text, but a helper converts it
    LIST = "list"
    DICT = "dict"


# What each operand is read as. The last entry stands for all that follow.
Wants = Sequence[Want | None]
WANTS: dict[str, Wants] = {
    **dict.fromkeys(
        ("llength", "lindex", "lrange", "join", "lreverse"), (Want.LIST, None)
    ),
    **dict.fromkeys(("dict get", "dict exists"), (Want.DICT, Want.WORD)),
    **dict.fromkeys(("dict size", "dict keys", "dict values"), (Want.DICT, None)),
    **dict.fromkeys(
        ("string length", "string index", "string range"), (Want.TEXT, None)
    ),
    **dict.fromkeys(("in", "ni"), (Want.WORD, Want.LIST)),
    "string equal": (Want.TEXT,),
    "string match": (Want.TEXT,),
    "string map": (None, Want.WORD),
}
TAKE_WORDS = frozenset(
    "glob open puts regexp regsub scan split".split()
    + [f"string {w}" for w in "compare first is last tolower totitle toupper".split()]
    + [f"string trim{side}" for side in ("", "left", "right")]
)
# The literals that these are given name no variable.
TAKE_DATA = frozenset(
    "array binary chan clock fconfigure file lsearch lsort puts string".split()
)
# The subject of these is a name, and so is short.
TAKE_NAMES = frozenset(
    ["open", "string match"]
    + [f"file {w}" for w in "dirname exists extension isdirectory isfile tail".split()]
)
