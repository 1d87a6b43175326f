"""Commands and their words, straight from the lexer, for a script that runs once.

Lark is not loaded, and a syntax error is raised as SyntaxFault. The result is plain
data, which `marshal` can store. A command is (start, end, words). A word, or a part of
one, is its text, or else a pair of a mark and what is to be substituted:

    "$"   (name, index), where the index is a word or None
    "["   commands
    "+"   parts, to be joined
    "*"   a word, to be expanded
"""

from __future__ import annotations

import re

from .backslashes import join_lines, unescape
from .builder import variable_named
from .lexer import Lexer, Place, Token
from .nodes import Source
from .table import TERMINALS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    FlatWord = str | tuple[str, Any]
    FlatCommand = tuple[int, int, list[FlatWord]]

_plain_words = re.compile(f"(?:{TERMINALS['PLAIN']} )*+").match


def split_script(text: str) -> list[FlatCommand]:
    splitter = _Splitter(text)
    splitter.commands(0)
    return splitter.script


def split_template(text: str, kinds: str) -> list[FlatWord]:
    """The parts of a text for `subst`. See `parsing.parse_template`."""
    splitter = _Splitter(text)
    splitter.template(0, kinds)
    return splitter.row


class _Splitter(Lexer):
    def __init__(self, text: str) -> None:
        super().__init__(Source(text), len(text), self._collect)
        self.script: list[FlatCommand] = []
        # The words of the command, or the parts of the word, being read.
        self.row: list[FlatWord] = []
        self.is_expanding = False
        # For each construct that is open: its first terminal, and those three outside it.
        self.outer: list[tuple[Token, list[FlatCommand], list[FlatWord], bool]] = []

    def words(self, first: int, position: int, place: Place) -> int:
        # The plain words that a command starts with are taken in one step.
        match = _plain_words(self.text, position)
        assert match is not None
        self.row += match[0].split(" ")[:-1]
        return super().words(first, match.end(), place)

    def _collect(self, token: Token) -> None:
        kind = token.type
        if kind == "PLAIN" or kind == "TEXT":
            self.row.append(token.text)
        elif kind == "COMMAND_END":
            self.script.append((token.start, token.end, self.row))
            self.row = []
        elif kind in ("WORD_START", "QUOTE", "OPEN_BRACKET", "ARRAY"):
            self.outer.append((token, self.script, self.row, self.is_expanding))
            self.script, self.row, self.is_expanding = [], [], False
        elif kind in ("WORD_END", "CLOSE_QUOTE", "CLOSE_BRACKET", "CLOSE_INDEX"):
            self._close()
        elif kind == "VARIABLE":
            self.row.append(("$", variable_named(token.text)))
        elif kind == "BRACED":
            self._add_word(join_lines(self.text[token.start + 1 : token.end]))
        elif kind == "BACKSLASH":
            self.row.append(unescape(token.text))
        elif kind == "EXPAND":
            self.is_expanding = True

    def _close(self) -> None:
        script, parts = self.script, self.row
        opener, self.script, self.row, self.is_expanding = self.outer.pop()
        if opener.type == "OPEN_BRACKET":
            self.row.append(("[", script))
        elif opener.type == "ARRAY":
            self.row.append(("$", (opener.text[1:-1], _joined(parts))))
        else:
            self._add_word(_joined(parts))

    def _add_word(self, word: FlatWord) -> None:
        self.row.append(("*", word) if self.is_expanding else word)
        self.is_expanding = False


def _joined(parts: list[Any]) -> FlatWord:
    if len(parts) == 1:
        return parts[0]  # type: ignore[no-any-return]
    return ("+", parts) if tuple in map(type, parts) else "".join(parts)
