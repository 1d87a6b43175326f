"""Compiles lowered statements straight to bytecode that carries Tcl's positions."""

from __future__ import annotations

import ast
import warnings
from types import CodeType
from typing import Any

from tcl2py.grammar.nodes import Command
from tcl2py.lowering.build import Note

_LONGEST_SITE = 151
_Position = tuple[int, int, int]


def site_text(command: Command) -> str:
    """As much of a command as errorInfo needs."""
    return command.source.text[
        command.start : min(command.end, command.start + _LONGEST_SITE)
    ]


def compile_statements(
    statements: list[ast.stmt], filename: str
) -> tuple[CodeType, dict[str, str]]:
    """The code, and the text of each command by its "line:column"."""
    placer = _Placer()
    module = ast.Module([s for s in statements if type(s) is not Note], [])
    for statement in module.body:
        placer.place(statement, (1, 0, 0))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        return compile(module, filename, "exec", dont_inherit=True), placer.sites


class _Placer:
    def __init__(self) -> None:
        self.sites: dict[str, str] = {}
        self._positions: dict[Command, _Position] = {}

    def _position(self, command: Command) -> _Position:
        if command not in self._positions:
            line, column = command.source.position(command.start)
            text = site_text(command)
            self.sites[f"{line}:{column - 1}"] = text
            self._positions[command] = (
                line,
                column - 1,
                column - 1 + len(text.partition("\n")[0]),
            )
        return self._positions[command]

    def place(self, node: Any, position: _Position) -> None:
        attributes = vars(node)
        if attributes.get("site") is not None:
            position = self._position(node.site)
        if "line" in attributes:  # a function starts where its Tcl body does
            position = (node.line, 0, 0) if node.line != position[0] else position
        if node._attributes:
            node.lineno = node.end_lineno = position[0]
            node.col_offset, node.end_col_offset = position[1:]
        kind = type(node)
        if kind is ast.Name or kind is ast.Constant:
            return
        for field in node._fields:
            child = attributes.get(field)
            if type(child) is list:
                for element in child:
                    if isinstance(element, ast.AST):
                        self.place(element, position)
            elif isinstance(child, ast.AST) and child._fields:
                self.place(child, position)
