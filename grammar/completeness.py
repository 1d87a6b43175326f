"""`info complete`: whether a text leaves a brace, quote, bracket or line open.

Callers ask again each time that a command has grown by a line. So the scan of an
incomplete text is remembered, as the constructs that were open at its end, each with a
position from which it can be read on.
"""

from __future__ import annotations

import re

from .backslashes import is_escaped
from .lexer import Lexer, Token
from .lists import close_braces
from .nodes import Source, SyntaxFault
from .patterns import python_pattern

# What closes a construct, with "" for the whole script, and where to read on in it.
Open = tuple[str, int]

_CLOSERS = {"QUOTE": '"', "ARRAY": ")", "OPEN_BRACKET": "]"}
_ENDINGS = frozenset(("CLOSE_QUOTE", "CLOSE_INDEX", "CLOSE_BRACKET"))
_WORD_STARTS = frozenset(("PLAIN", "WORD_START", "BRACED", "QUOTE"))
_AT_START: tuple[Open, ...] = (("", 0),)
_NO_BRACES = (0, 0)
_SEPARATORS = ("", " ", "\t", "\n", ";")
# Most texts are plain enough for a pattern to show that all in them is closed.
_FLAT_BRACES = r"\{[^{}\\]*+\}"
_INDEX = r"""\([^(){}"\[\]\\\s#;]*+\)"""
_ESCAPE = r"\\[^\s;]"
_QUOTED = rf'"(?:[^{{"\[\\(]++|{_INDEX}|{_ESCAPE})*+"'
_WHOLE_WORD = rf"(?<![^ \t\n])(?:{_FLAT_BRACES}|{_QUOTED})(?![^ \t\n;\]])"
_PLAIN = rf"""(?:[^{{"\[\]\\(#]++|{_WHOLE_WORD}|{_INDEX}|{_ESCAPE})"""
_PLAIN_PART = rf"(?:{_PLAIN}|\[{_PLAIN}*+\])*+"
_plain_part = re.compile(_PLAIN_PART)
# For a short text that ends within brackets. It is read again whenever it has grown.
_IN_BRACKETS = rf"{_PLAIN_PART}(?:\[{_PLAIN_PART})++"
_SHORT = 200
_plainly_balanced = re.compile(rf"(?:[^{{}}\\]++|{_FLAT_BRACES})*+").fullmatch

# The last incomplete text, what was open in it, and `close_braces` of its last word.
_last: tuple[str, tuple[Open, ...], tuple[int, int]] = ("", _AT_START, _NO_BRACES)


def is_complete(text: str) -> bool:
    global _last
    earlier, opened, (position, depth) = _last
    if not earlier or not text.startswith(earlier):
        opened, position, depth = _AT_START, 0, 0
    elif not depth:
        return _scan(text, opened)
    elif _plainly_balanced(text, position):
        _last = text, opened, (len(text), depth)
        return False
    # Plain stretches and words in braces, in turns.
    while True:
        if depth:
            position, depth = close_braces(text, position, depth)
            if depth:
                _last = text, opened, (position, depth)
                return False
            position += 1
            if len(opened) > 1 or text[position : position + 1] not in _SEPARATORS:
                return _scan(text, opened)
        found = _plain_part.match(text, position)
        position = found.end() if found else position
        if position == len(text):
            return True
        if text[position] != "{" or (position and text[position - 1] not in " \t\n"):
            return _scan(text, opened)
        opened, position, depth = (("", position),), position + 1, 1


def _scan(text: str, opened: tuple[Open, ...]) -> bool:
    global _last
    if len(text) < _SHORT and python_pattern(_IN_BRACKETS).fullmatch(text):
        return False
    scanner = _Scanner(text, opened)
    if scanner.is_complete():
        return True
    _last = text, tuple(scanner.opened), scanner.braces
    return False


class _Scanner(Lexer):
    def __init__(self, text: str, opened: tuple[Open, ...]) -> None:
        super().__init__(Source(text), len(text), self._note)
        self.opened = list(opened)
        self.braces = _NO_BRACES

    def is_complete(self) -> bool:
        try:
            while self.opened[-1][0]:
                self._finish_innermost()
            self.depth = 0
            self.commands(self.opened[0][1])
        except SyntaxFault as fault:
            return not fault.incomplete
        return not (self.text.endswith("\n") and is_escaped(self.text, self.end - 1))

    def _finish_innermost(self) -> None:
        closer, position = self.opened[-1]
        self.depth = sum(mark in ("]", ")") for mark, _ in self.opened)
        if closer == "]":
            self.commands(position, position)
            self.opened.pop()
        else:
            self.enclosed(position, closer, "CLOSE_QUOTE", position)

    def braced(self, start: int) -> int:
        self._note(Token("BRACED", "{", start))
        position, depth = close_braces(self.text, start + 1, 1)
        if depth:
            self.braces = position, depth
            raise self.fault("missing close-brace", start)
        return position + 1

    def _note(self, token: Token) -> None:
        kind, start, opened = token.type, token.start, self.opened
        if kind in _WORD_STARTS:
            # From here a script reads the same as the rest of this command.
            if self.text[start - 1] in " \t\n" and self.text[start] != "#":
                opened[-1] = opened[-1][0], start
        elif kind == "COMMENT":
            opened[-1] = opened[-1][0], start
        elif kind == "TEXT" and "\n" in token.text:
            opened[-1] = opened[-1][0], start + token.text.rindex("\n") + 1
        if kind in _CLOSERS:
            opened.append((_CLOSERS[kind], start + len(token.text)))
        elif kind in _ENDINGS:
            opened.pop()
