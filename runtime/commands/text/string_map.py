"""The replacing that `string map` does, planned once for each mapping."""

from __future__ import annotations

from itertools import accumulate

from tcl2py.grammar.patterns import escaped, python_pattern
from tcl2py.runtime.values.characters import lower
from tcl2py.runtime.values.conversions import texts_of, to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.values.conversions import Value

    Replacer = Callable[[str], str]
    # The text of a mapping, or the texts of its elements.
    Spelling = str | tuple[str, ...]

# Beyond this many keys, a pass over the text for each is slower than one for all.
_MOST_PASSES = 12
# Beyond this many, it is slower than a pass over the bytes, where that will do.
_MOST_TO_PREFER = 3
_LONGEST_COMPARED = 32
_ASCII = 128


def replaced(mapping: Value, text: str) -> str:
    """For a mapping that is not held as text, which `replacers` takes."""
    elements = texts_of(mapping if type(mapping) is list else to_list(mapping))
    if len(elements) <= 2 * _MOST_PASSES and len(elements) % 2 == 0:
        # A computed mapping may never come again, and most of its keys do not occur.
        present: tuple[str, ...] = ()
        words = iter(elements)
        for old in words:
            new = next(words)
            if old and old in text:
                present += old, new
        if len(present) <= 2:
            return text.replace(present[0], present[1]) if present else text
        return replacers[present](text)
    return replacers[tuple(elements)](text)


def replaced_in_any_case(mapping: Value, text: str) -> str:
    spelling = mapping if type(mapping) is str else tuple(texts_of(to_list(mapping)))
    table = _folded_tables[spelling]
    if not table:
        return text
    folded = lower(text)
    if folded == text:
        return _lower_case_replacers[spelling](text)
    if len(table) <= _MOST_PASSES and not any(map(folded.__contains__, table)):
        return text
    pieces = _splitters[tuple(table)](folded)
    # What lies between the keys keeps its case.
    bounds = [0, *accumulate(map(len, pieces))]
    pieces[::2] = map(text.__getitem__, map(slice, bounds[::2], bounds[1::2]))
    pieces[1::2] = map(table.__getitem__, pieces[1::2])
    return "".join(pieces)


def _table(mapping: Value, fold: Callable[[str], str] = str) -> dict[str, str]:
    """The replacements that can apply: the first for each key that is not empty."""
    elements = to_list(mapping)
    if len(elements) % 2:
        raise TclError("char map list unbalanced", "TCL OPERATION MAP UNBALANCED")
    table: dict[str, str] = {}
    texts = map(to_str, elements)
    for old in texts:
        table.setdefault(fold(old), next(texts))
    table.pop("", None)
    return table


def replacements_in_turn(mapping: str) -> list[tuple[str, str]]:
    """The pairs of a mapping, if `str.replace` with each in turn does its work."""
    try:
        table = _table(mapping)
    except TclError:
        return []
    return list(table.items()) if _are_independent(table) else []


def _plan(table: dict[str, str]) -> Replacer:
    is_by_character = all(len(old) == 1 for old in table)
    if is_by_character and len(table) > _MOST_TO_PREFER and _keeps_to_bytes(table):
        return _by_bytes(table)
    if len(table) <= _MOST_PASSES and _are_independent(table):
        passes = [(old[0], old, new) for old, new in table.items()]

        def in_turn(text: str) -> str:
            for opening, old, new in passes:
                if opening in text:  # `str` is much quicker with one character
                    text = text.replace(old, new)
            return text

        return in_turn
    if is_by_character:
        return _by_characters(table)
    split = _splitters[tuple(table)]

    def at_once(text: str) -> str:
        pieces = split(text)
        if len(pieces) == 1:
            return text
        pieces[1::2] = map(table.__getitem__, pieces[1::2])
        return "".join(pieces)

    return at_once


def _by_characters(table: dict[str, str]) -> Replacer:
    # Each character that `translate` does not find costs it an exception.
    by_code = {code: chr(code) for code in range(_ASCII)}
    by_code.update({ord(old): new for old, new in table.items()})
    return lambda text: text.translate(by_code)


def _keeps_to_bytes(table: dict[str, str]) -> bool:
    return all(len(new) < 2 and (old + new).isascii() for old, new in table.items())


def _by_bytes(table: dict[str, str]) -> Replacer:
    """In UTF-8, no byte of another character looks like one of ASCII."""
    kept = "".join([old for old in table if table[old]])
    changes = bytes.maketrans(kept.encode(), "".join(table.values()).encode())
    dropped = "".join([old for old in table if not table[old]]).encode()

    def translated(text: str) -> str:
        data = text.encode("utf-8", "surrogatepass").translate(changes, dropped)
        return data.decode("utf-8", "surrogatepass")

    return translated


def _are_independent(table: dict[str, str]) -> bool:
    """Whether no replacement can make or spoil a match of a later key."""
    earlier: list[str] = []
    for old, new in table.items():
        for text in earlier:
            if _may_overlap(text, old) if text else len(old) > 1:
                return False
        earlier += old, new
    return True


def _may_overlap(one: str, other: str) -> bool:
    if one[0] not in other and other[0] not in one:
        return False
    if one in other or other in one or min(len(one), len(other)) > _LONGEST_COMPARED:
        return True
    return any(
        one.endswith(other[:size]) or other.endswith(one[:size])
        for size in range(1, min(len(one), len(other)))
    )


def _splitter(keys: tuple[str, ...]) -> Callable[[str], list[str]]:
    """A function that cuts a text up so that every second piece is a key."""
    return python_pattern(f"({'|'.join(map(escaped, keys))})").split


replacers: Memo[Spelling, Replacer] = Memo(lambda mapping: _plan(_table(mapping)))
_folded_tables: Memo[Spelling, dict[str, str]] = Memo(lambda m: _table(m, lower))
_lower_case_replacers: Memo[Spelling, Replacer] = Memo(
    lambda m: _plan(_folded_tables[m])
)
_splitters = Memo(_splitter)
