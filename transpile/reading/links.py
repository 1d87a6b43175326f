"""`global`, `variable`, `upvar` and `namespace upvar`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.ir.bodies import FAR
from tcl2py.ir.nodes import (
    Block,
    ElementLink,
    Link,
    Node,
    Target,
    TokenDeclaration,
    literal,
)
from tcl2py.runtime.core.names import tail_of

from .forms import form
from .reader import Reader
from .words import is_qualified, is_stable, leading_text, spelling, trailing_text


def level_reach(word: Word | None) -> int:
    """How far up a level can be. No word is the default, one."""
    if word is None:
        return 1
    if word.text == "#0":
        return 0
    text = word.text or ""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 4 else FAR


def _tail(word: Word) -> str | None:
    """The local name that `variable` or `global` gives, as in `${object}::state`."""
    last = trailing_text(word)
    is_whole = word.text is not None or (last is not None and "::" in last)
    return tail_of(last) if last is not None and is_whole else None


def _locals(reader: Reader, names: Sequence[str | None]) -> list[str] | None:
    """The names of new links, if each is known and one that a proc can hold."""
    if not reader.body.kind.has_locals:
        return None
    if any(not name or "(" in name or "::" in name for name in names):
        return None
    return [str(name) for name in names]


@form("global")
def read_global(reader: Reader, words: Sequence[Word]) -> Node | None:
    names = _locals(reader, [_tail(word) for word in words])
    if names is None:
        return None
    pairs = zip(names, reader.words(words), strict=True)
    return Block(
        [Link([other], "global", Target.GLOBAL, name) for name, other in pairs]
    )


@form("variable")
def read_variable(reader: Reader, words: Sequence[Word]) -> Node | None:
    names = _locals(reader, [_tail(word) for word in words[::2]])
    if names is None:
        return _token(reader, words[0]) if len(words) == 1 else None
    if not words or not all(is_stable(word, names) for word in words[2:]):
        return None
    return Block(
        [
            Link(
                reader.words(words[2 * i : 2 * i + 2]),
                "variable",
                Target.NAMESPACE,
                name,
            )
            for i, name in enumerate(names)
        ]
    )


def _token(reader: Reader, word: Word) -> Node | None:
    """`variable $token; upvar 0 $token state`, where only `state` is meant for use."""
    spelled, command = spelling(word), reader.command
    if not (reader.body.kind.has_locals and reader.options.assumes):
        return None
    follows = re.compile(rf"[\s;]*upvar\s+0\s+{re.escape(spelled)}\s+\w+[ \t]*[\n;]")
    if not re.fullmatch(r"\$\w+", spelled):
        return None
    if not follows.match(command.source.text, command.end) or not reader.builtin(
        "upvar"
    ):
        return None
    reader.declared_token = spelled
    return TokenDeclaration([reader.word(word)])


@form("namespace upvar")
def read_namespace_upvar(reader: Reader, words: Sequence[Word]) -> Node | None:
    names = _locals(reader, [word.text for word in words[2::2]])
    if not names or len(words) % 2 == 0:
        return None
    if names[1:] and not all(is_stable(word, names) for word in words):
        return None
    return Block(
        [
            Link(
                reader.words([words[0], word]),
                "namespace upvar",
                Target.IN_NAMESPACE,
                name,
            )
            for name, word in zip(names, words[1::2], strict=True)
        ]
    )


@form("upvar")
def read_upvar(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) < 2:
        return None
    level, pairs = (words[0], words[1:]) if len(words) % 2 else (None, words)
    names = _locals(reader, [word.text for word in pairs[1::2]])
    if names is None:
        return None
    if level and level.text == "0" and len(names) == 1:
        alias = _own_alias(reader, pairs[0], names[0])
        if alias is not None:
            return alias
    # Tcl reads every word before it makes the first link.
    if level and names[1:] and not is_stable(level, names):
        return None
    if not all(is_stable(word, names) for word in pairs[2::2]):
        return None
    reach, links = level_reach(level), []
    for name, word in zip(names, pairs[::2], strict=True):
        is_absolute = (leading_text(word) or "").startswith("::") and reach < 2
        is_global = is_absolute or (level is not None and level.text == "#0")
        target = Target.GLOBAL if is_global else Target.LEVEL
        operands = reader.words([level, word] if level else [word])
        links.append(Link(operands, "upvar", target, name, reach, is_qualified(word)))
    return Block(links)


def _own_alias(reader: Reader, word: Word, local: str) -> Node | None:
    """`upvar 0` of an array's element, or of what `variable $token` just declared."""
    if spelling(word) == reader.declared_token:
        reader.declared_token = None
        return Link([literal("0"), reader.word(word)], "upvar", Target.TOKEN, local)
    array, parenthesis, _ = (leading_text(word) or "").partition("(")
    if not (array and parenthesis and (trailing_text(word) or "").endswith(")")):
        return None
    if array == local or "::" in array:
        return None
    return ElementLink((), reader.place(word), local)
