"""Tells which of a body's variables a computed name, as in `set $name`, can mean."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from tcl2py.analysis.sharing import ANY_NAME
from tcl2py.ir.bodies import Body
from tcl2py.ir.literals import literal_elements
from tcl2py.ir.nodes import Assign, Interpolation, Node, literal, text_of, variable_of


def is_element(name: Node | None) -> bool:
    pieces = name.operands if type(name) is Interpolation else ()
    texts = [text_of(piece) or "" for piece in pieces]
    return bool(texts) and texts[-1].endswith(")") and "(" in "".join(texts)


def _spelled_by(word: Node) -> list[str] | None:
    """The variable or array that a word surely names, unless it is in a namespace."""
    if type(word) is Assign:
        return _spelled_by(word.operands[0])
    pieces = word.operands if type(word) is Interpolation else [word]
    texts = [text_of(piece) for piece in pieces]
    start, parenthesis, _ = (texts[0] or "").partition("(")
    if parenthesis and (texts[-1] or "").endswith(")"):
        return [start]
    if None not in texts:
        return ["".join(map(str, texts))]
    before_index = " ".join(filter(None, texts)).partition("(")[0]
    if "::" not in before_index:
        return None
    is_global = start == "::" and "::" not in before_index[2:]
    return [f"::{ANY_NAME}"] if is_global else []


class ComputedNames:
    def __init__(self, body: Body, is_ported: bool) -> None:
        self.body = body
        self.is_ported = is_ported
        # For each variable, the names that each of its assignments gives it.
        self._assigned: dict[str, list[list[str]]] = defaultdict(list)

    def note_assignment(self, name: str, value: Node) -> None:
        if (names := _spelled_by(value)) is not None:
            self._assigned[name].append(names)

    def note_loop(self, name: str, lists: Sequence[Node]) -> None:
        elements = literal_elements(text_of(lists[0])) if len(lists) == 1 else None
        if elements is not None:
            spelled = (_spelled_by(literal(element)) or () for element in elements)
            self._assigned[name].append([each for names in spelled for each in names])

    def meanings(self, word: Node) -> list[str] | None:
        """All that a word may name, if that can be told. The body is counted by now."""
        if (names := _spelled_by(word)) is not None:
            return names
        holder = variable_of(word)
        if is_element(word) and (text_of(word.operands[1]) or "").startswith("("):
            holder = variable_of(word.operands[0])
        if holder is not None:
            return self._held_by(holder)
        return self._fitting(word) if self.is_ported else None

    def _held_by(self, holder: str) -> list[str] | None:
        usage, assigned = self.body.usage(holder), self._assigned[holder]
        if usage.cell or not 0 < usage.writes == len(assigned):
            return None
        given = (text_of(word) for site in self.body.calls for word in site.arguments)
        if holder in given:
            return None
        usage.holds_names = True
        return [name for names in assigned for name in names]

    def _fitting(self, word: Node) -> list[str] | None:
        """The variables that start and end as `count_$kind` or `${side}_total` does."""
        if type(word) is not Interpolation:
            return None
        start, end = (text_of(word.operands[at]) or "" for at in (0, -1))
        if not (start or end) or not {"(", ")"}.isdisjoint(start + end):
            return None
        names = self.body.variables
        return [n for n in names if n.startswith(start) and n.endswith(end)]
