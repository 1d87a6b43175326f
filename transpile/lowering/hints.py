"""What the printer and the bytecode compiler need to know that Python's `ast` cannot say."""

from __future__ import annotations

import ast
from dataclasses import dataclass, field

from tcl2py.grammar.nodes import Command


class Note(ast.Pass):
    """A comment among statements, or with no text, a blank line."""

    def __init__(self, text: str | None = None, trailing: bool = False) -> None:
        super().__init__()
        self.text = text
        self.trailing = trailing


class Docstring(ast.Expr):
    pass


class FinalCall(ast.Expr):
    """A call that never returns."""


class SpelledNumber(ast.Constant):
    """A number that is written as its author did, such as `0xFF`."""

    def __init__(self, value: int | float, spelling: str) -> None:
        super().__init__(value)
        self.spelling = spelling


class TextField(ast.FormattedValue):
    """A field of an f-string that is a `str` already."""


@dataclass
class Origins:
    """Where in the Tcl the nodes of one module come from."""

    commands: dict[ast.AST, Command] = field(default_factory=dict)
    # The line on which the body of each function starts.
    lines: dict[ast.AST, int] = field(default_factory=dict)
    # The calls of commands that are not built in.
    calls: set[ast.AST] = field(default_factory=set)
