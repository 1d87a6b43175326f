"""Syntax nodes. Positions are offsets into a `Source`."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

_BRACES = re.compile(r"[{}]|\\.", re.DOTALL)


class Source:
    """A text being parsed. One that was cut out of another, such as a body with its
    backslashes replaced, reports lines counted from `first_line`."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        self.text = text
        self.first_line = first_line

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    @cached_property
    def closing_braces(self) -> dict[int, int]:
        """Where each brace closes. One pass serves bodies at every depth."""
        closing, opened = {}, []
        for match in _BRACES.finditer(self.text):
            if match[0] == "{":
                opened.append(match.start())
            elif match[0] == "}" and opened:
                closing[opened.pop()] = match.start()
        return closing

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both counted from one."""
        index = bisect_right(self._line_starts, offset) - 1
        return index + self.first_line, offset - self._line_starts[index] + 1


class SyntaxFault(Exception):
    """A syntax error, with Tcl's message. `incomplete` means more text could mend it."""

    def __init__(
        self,
        message: str,
        source: Source,
        offset: int,
        incomplete: bool = False,
        code: str = "NONE",
    ) -> None:
        super().__init__(message)
        self.message = message
        self.source = source
        self.offset = offset
        self.incomplete = incomplete
        self.code = code
        # Where the command that holds the error starts.
        self.command_start = offset


class Variable:
    """`$name`, or `$name(index)`."""

    __slots__ = ("name", "index")

    def __init__(self, name: str, index: list[Part] | None = None) -> None:
        self.name = name
        self.index = index


class Word:
    """`text` is the word's value when nothing in it is substituted, else None.

    `start` and `end` span its content, without braces or quotes. `verbatim` says that
    the content can be parsed where it stands, as a script or an expression.
    """

    __slots__ = (
        "text",
        "parts",
        "source",
        "start",
        "end",
        "verbatim",
        "braced",
        "expand",
    )

    def __init__(
        self,
        text: str | None,
        source: Source,
        start: int,
        end: int,
        verbatim: bool = True,
        braced: bool = False,
        parts: list[Part] | None = None,
    ) -> None:
        self.text = text
        self.parts: Sequence[Part] = parts or ()
        self.source = source
        self.start = start
        self.end = end
        self.verbatim = verbatim
        self.braced = braced
        self.expand = False


class Command:
    __slots__ = ("words", "source", "start", "end")

    def __init__(self, words: list[Word], source: Source, start: int, end: int) -> None:
        self.words = words
        self.source = source
        self.start = start
        self.end = end

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]


class Comment:
    __slots__ = ("text", "start", "end")

    def __init__(self, text: str, start: int) -> None:
        self.text = text
        self.start = start
        self.end = start + len(text)


class Script:
    """Commands and comments. Tcl runs those before a `fault`, then raises it."""

    __slots__ = ("items", "source", "fault")

    def __init__(
        self,
        items: list[Command | Comment],
        source: Source,
        fault: SyntaxFault | None = None,
    ) -> None:
        self.items = items
        self.source = source
        self.fault = fault


class Operation:
    """An operator of `expr` with one, two or (`?:`) three operands."""

    __slots__ = ("operator", "operands")

    def __init__(self, operator: str, *operands: Expression) -> None:
        self.operator = operator
        self.operands = operands


class FunctionCall:
    __slots__ = ("name", "arguments")

    def __init__(self, name: str, arguments: list[Expression]) -> None:
        self.name = name
        self.arguments = arguments


# A script among the parts of a word is a command substitution.
Part = str | Variable | Script
# A `str` here is a number or a boolean word.
Expression = str | Variable | Script | Word | Operation | FunctionCall
