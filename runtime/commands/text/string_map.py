"""The replacing that `string map` does, planned once for each mapping."""

from __future__ import annotations

from itertools import accumulate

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


def replaced(mapping: Value, text: str) -> str:
    if type(mapping) is str:
        return _replacers[mapping](text)
    elements = texts_of(to_list(mapping))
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
        return _replacers[present](text)
    return _replacers[tuple(elements)](text)


def replaced_in_any_case(mapping: Value, text: str) -> str:
    spelling = mapping if type(mapping) is str else tuple(texts_of(to_list(mapping)))
    table = _folded_tables[spelling]
    if not table:
        return text
    folded = lower(text)
    if len(table) <= _MOST_PASSES and not any(map(folded.__contains__, table)):
        return text
    pieces = _splitters[tuple(table)](folded)
    if folded != text:  # what lies between the keys keeps its case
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
    if len(table) <= _MOST_PASSES and _are_independent(table):
        pairs = list(table.items())

        def in_turn(text: str) -> str:
            for old, new in pairs:
                text = text.replace(old, new)
            return text

        return in_turn
    if max(map(len, table)) == 1:
        by_code = {ord(old): new for old, new in table.items()}
        return lambda text: text.translate(by_code)
    split = _splitters[tuple(table)]

    def at_once(text: str) -> str:
        pieces = split(text)
        if len(pieces) == 1:
            return text
        pieces[1::2] = map(table.__getitem__, pieces[1::2])
        return "".join(pieces)

    return at_once


def _are_independent(table: dict[str, str]) -> bool:
    """Whether no replacement can make or spoil a match of a later key."""
    touched: set[str] = set()
    closes_gaps = False
    for old, new in table.items():
        if not touched.isdisjoint(old) or (closes_gaps and len(old) > 1):
            return False
        touched.update(old, new)
        closes_gaps = closes_gaps or not new
    return True


def _splitter(keys: tuple[str, ...]) -> Callable[[str], list[str]]:
    """A function that cuts a text up so that every second piece is a key."""
    import re

    return re.compile(f"({'|'.join(map(re.escape, keys))})").split


_replacers: Memo[Spelling, Replacer] = Memo(lambda mapping: _plan(_table(mapping)))
_folded_tables: Memo[Spelling, dict[str, str]] = Memo(lambda m: _table(m, lower))
_splitters = Memo(_splitter)
