"""Questions about a word that its syntax alone answers."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from tcl2py.grammar.nodes import Command, Script, Variable, Word

_QUERIES = frozenset("expr file info lindex llength lsearch string".split())
_COMMAND_NAME = re.compile(r"\[\s*([^\s\]]*)")


def spelling(word: Word) -> str:
    return word.source.text[word.start : word.end]


def leading_text(word: Word) -> str | None:
    """What the word surely starts with, or None if that is a substitution."""
    start = word.text if word.text is not None else word.parts[0]
    return start if isinstance(start, str) else None


def trailing_text(word: Word) -> str | None:
    end = word.text if word.text is not None else word.parts[-1]
    return end if isinstance(end, str) else None


def any_expanded(words: Iterable[Word]) -> bool:
    return any(word.expand for word in words)


def is_stable(word: Word, changing: Collection[str | None] = ()) -> bool:
    """Whether a word has the same value if it is evaluated a little later."""
    return all(
        isinstance(part, str)
        or isinstance(part, Variable)
        and part.index is None
        and part.name not in changing
        for part in word.parts
    )


def is_harmless(word: Word) -> bool:
    """Whether a word, read as a script or an expression, surely changes nothing."""
    return _QUERIES.issuperset(_COMMAND_NAME.findall(spelling(word)))


def is_qualified(word: Word) -> bool:
    """Whether a variable's name surely has `::` in it, before any index."""
    for part in word.parts or [str(word.text)]:
        if isinstance(part, str):
            if "::" in part.partition("(")[0]:
                return True
            if "(" in part:
                break
    return False


def sole_command(word: Word) -> Command | None:
    """The command of a word that is nothing but `[command ...]`."""
    script = word.parts[0] if len(word.parts) == 1 else None
    if not isinstance(script, Script) or len(script.items) != 1:
        return None
    command = script.items[0]
    return command if isinstance(command, Command) else None
