"""`catch` and `try`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tcl2py.grammar.nodes import Word
from tcl2py.ir.control import Catch, Handler, Try
from tcl2py.ir.nodes import Builtin, Hole, Node, Place
from tcl2py.runtime.core.completion import CODE_NAMES
from tcl2py.runtime.core.registry import find_spec

from .forms import form
from .reader import Reader
from .words import is_stable


class _Clause(NamedTuple):
    match: int | str
    variables: list[Word]
    body: Word


def _two_places(
    reader: Reader, words: Sequence[Word]
) -> tuple[Place | None, Place | None]:
    """The variables for a result and for its options."""
    places = [reader.place(word) for word in words]
    return places[0] if places else None, places[1] if places[1:] else None


@form("catch")
def read_catch(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not 1 <= len(words) <= 3 or not all(map(is_stable, words[1:])):
        return None
    if words[0].text is not None:
        body = reader.block(words[0], used=len(words) > 1, python_blocks=1)
        return Catch((), body, *_two_places(reader, words[1:]))
    script = reader.word(words[0])
    body = Builtin([Hole((), script)], "eval", words[:1], find_spec("eval"))
    return Catch([script], body, *_two_places(reader, words[1:]))


def _match_of(reader: Reader, keyword: Word, pattern: Word) -> int | str | None:
    text = str(pattern.text)
    if keyword.text == "trap":
        return None if reader.elements(pattern) is None else text
    if keyword.text != "on":
        return None
    if text in CODE_NAMES:
        return CODE_NAMES.index(text)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 9 else None


def _clauses(reader: Reader, words: Sequence[Word]) -> list[_Clause] | None:
    if len(words) % 4:
        return None
    clauses, falls_through = [], False
    for position in range(0, len(words), 4):
        keyword, pattern, variables, body = words[position : position + 4]
        match, names = _match_of(reader, keyword, pattern), reader.elements(variables)
        if match is None or names is None or len(names) > 2:
            return None
        if match == 0 and falls_through:
            return None
        falls_through = body.text == "-"
        if falls_through and (names or match == 0):
            return None
        clauses.append(_Clause(match, names, body))
    return None if falls_through else clauses


@form("try")
def read_try(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words or any(word.text is None for word in words):
        return None
    if reader.mentions("-during"):  # only the runtime command records it
        return None
    cleanup = words[-1] if len(words) % 4 == 3 and words[-2].text == "finally" else None
    clauses = _clauses(reader, words[1:-2] if cleanup else words[1:])
    if clauses is None:
        return None
    used = reader.used
    wants_result = used or any(clause.match == 0 for clause in clauses)
    node = Try((), reader.block(words[0], wants_result, python_blocks=2), [], None)
    matches: list[int | str] = []
    for match, variables, body in clauses:
        matches.append(match)
        if body.text != "-":
            block = reader.block(body, used, python_blocks=4)
            node.handlers.append(
                Handler(matches, *_two_places(reader, variables), block)
            )
            matches = []
    node.cleanup = reader.block(cleanup, python_blocks=3) if cleanup else None
    return node
