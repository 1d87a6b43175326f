"""Commands and their words, straight from the lexer, for a script that runs once.

The nodes are those of `parsing`, without comments, and Lark is not loaded. A syntax
error is raised as SyntaxFault.
"""

from __future__ import annotations

import re

from .builder import Builder
from .lexer import Lexer, Place, Token
from .nodes import Command, Part, Source, Word
from .table import TERMINALS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_plain_words = re.compile(f"(?:{TERMINALS['PLAIN']} )*+").match


def split_script(text: str) -> list[Command]:
    collector = _Collector(text)
    _Splitter(collector).commands(0)
    return collector.commands


def split_template(text: str, kinds: str) -> list[Part]:
    """The parts of a text for `subst`. See `parsing.parse_template`."""
    collector = _Collector(text)
    _Splitter(collector).template(0, kinds)
    return collector.row


class _Splitter(Lexer):
    """Takes the plain words at the start of a command in one step."""

    def __init__(self, collector: _Collector) -> None:
        source = collector.source
        super().__init__(source, len(source.text), collector.feed)
        self.collector = collector

    def words(self, first: int, position: int, place: Place) -> int:
        match = _plain_words(self.text, position)
        assert match is not None
        row, source = self.collector.row, self.source
        for text in match[0].split(" ")[:-1]:
            end = position + len(text)
            row.append(Word(text, source, position, end))
            position = end + 1
        return super().words(first, position, place)


class _Collector(Builder):
    def __init__(self, text: str) -> None:
        self.source = Source(text)
        self.commands: list[Command] = []
        # The words of the command, or the parts of the word, being read.
        self.row: list[Any] = []
        # For each construct that is open: its first terminal, and what is around it.
        self.outer: list[tuple[Token, list[Command], list[Any]]] = []
        self.expanding = False

    def feed(self, token: Token) -> None:
        kind = token.type
        if kind == "PLAIN":
            text, start = token.text, token.start
            self.row.append(Word(text, self.source, start, start + len(text)))
        elif kind == "COMMAND_END":
            words = self._expansions_marked() if self.expanding else self.row
            self.commands.append(Command(words, self.source, token.start, token.end))
            self.row = []
        elif kind in ("WORD_START", "QUOTE", "OPEN_BRACKET", "ARRAY"):
            self.outer.append((token, self.commands, self.row))
            self.commands, self.row = [], []
        elif kind in ("WORD_END", "CLOSE_QUOTE", "CLOSE_BRACKET", "CLOSE_INDEX"):
            self._close(token)
        elif kind == "VARIABLE":
            self.row.append(self.variable([token]))
        elif kind == "TEXT":
            self.with_text([self.row, token])
        elif kind == "BRACED":
            self.row.append(self.braced([token]))
        elif kind == "BACKSLASH":
            self.with_backslash([self.row, token])
        elif kind == "EXPAND":
            self.row.append(token)
            self.expanding = True

    def _close(self, closer: Token) -> None:
        commands, parts = self.commands, self.row
        opener, self.commands, self.row = self.outer.pop()
        if opener.type == "WORD_START":
            self.row.append(self.bare([opener, parts, closer]))
        elif opener.type == "OPEN_BRACKET":
            self.row.append(self.command_substitution([opener, commands]))
        elif opener.type == "QUOTE":
            self.row.append(self.quoted([opener, parts, closer]))
        else:
            self.row.append(self.element([opener, parts]))

    def _expansions_marked(self) -> list[Word]:
        row = iter(self.row)
        return [w if type(w) is Word else self.expanded([w, next(row)]) for w in row]
