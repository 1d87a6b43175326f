"""The replacing that `string map` does, planned once for each mapping."""

from __future__ import annotations

from tcl2py.runtime.values.characters import lower
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from tcl2py.runtime.values.conversions import Value

    Replacer = Callable[[str], str]

_MOST_PLANS = 500
# Beyond this many keys, a pass over the text for each is slower than one for all.
_MOST_PASSES = 12

# Keyed by a mapping's text, or by the texts of its elements.
_replacers: dict[str | tuple[str, ...], Replacer] = {}
_splitters: dict[tuple[str, ...], Callable[[str], list[str]]] = {}


def replaced(mapping: Value, text: str) -> str:
    if type(mapping) is str:
        replacer = _replacers.get(mapping)
        if replacer is not None:
            return replacer(text)
        key: str | tuple[str, ...] = mapping
    else:
        elements = to_list(mapping)
        if len(elements) == 2:
            old = to_str(elements[0])
            return text.replace(old, to_str(elements[1])) if old else text
        key = tuple(map(to_str, elements))
        replacer = _replacers.get(key)
    if replacer is None:
        if len(_replacers) >= _MOST_PLANS:
            _replacers.clear()
        replacer = _replacers[key] = _plan(_table(key))
    return replacer(text)


def replaced_in_any_case(mapping: Value, text: str) -> str:
    table = _table(mapping, lower)
    if not table:
        return text
    pieces = _splitter(table)(lower(text))
    start = 0
    for position, piece in enumerate(pieces):
        end = start + len(piece)
        pieces[position] = table[piece] if position % 2 else text[start:end]
        start = end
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
    split = _splitter(table)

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


def _splitter(olds: Iterable[str]) -> Callable[[str], list[str]]:
    """A function that cuts a text up so that every second piece is a key."""
    keys = tuple(olds)
    split = _splitters.get(keys)
    if split is None:
        import re

        if len(_splitters) >= _MOST_PLANS:
            _splitters.clear()
        pattern = "|".join(map(re.escape, keys))
        split = _splitters[keys] = re.compile(f"({pattern})").split
    return split
