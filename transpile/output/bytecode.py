"""Compiles lowered statements straight to bytecode that carries Tcl's positions."""

from __future__ import annotations

import ast
from types import CodeType
from typing import Any, NamedTuple

from tcl2py.grammar.nodes import Command
from tcl2py.lowering.hints import Origins
from tcl2py.lowering.module import Module
from tcl2py.quickening.modules import compile_quickened

_LONGEST_SITE = 151


class _Position(NamedTuple):
    line: int
    start: int = 0
    end: int = 0


def site_text(command: Command) -> str:
    """As much of a command as errorInfo needs."""
    end = min(command.end, command.start + _LONGEST_SITE)
    return command.source.text[command.start : end]


def compile_statements(
    statements: list[ast.stmt], module: Module, filename: str
) -> tuple[CodeType, dict[str, str]]:
    """The code, and the text of each command by its "line:column"."""
    placer = _Placer(module.origins)
    for statement in statements:
        placer.place(statement, _Position(1))
    resolutions = module.program.resolutions
    inlined = {each.word.removeprefix("::") for each in resolutions if each.inlined}
    return compile_quickened(statements, filename, inlined), placer.sites


class _Placer:
    def __init__(self, origins: Origins) -> None:
        self.origins = origins
        self.sites: dict[str, str] = {}
        self._positions: dict[Command, _Position] = {}

    def _position(self, command: Command) -> _Position:
        if command not in self._positions:
            line, column = command.source.position(command.start)
            start, text = column - 1, site_text(command)
            self.sites[f"{line}:{start}"] = text
            end = start + len(text.partition("\n")[0])
            self._positions[command] = _Position(line, start, end)
        return self._positions[command]

    def place(self, node: Any, position: _Position) -> None:
        kind, command = type(node), self.origins.commands.get(node)
        if command is not None:
            position = self._position(command)
        if kind is ast.FunctionDef:  # it starts where its Tcl body does
            line = self.origins.lines.get(node, position.line)
            position = position if line == position.line else _Position(line)
        if node._attributes:
            node.lineno, node.col_offset, node.end_col_offset = position
            node.end_lineno = position.line
        if kind is ast.Name or kind is ast.Constant:
            return
        fields = vars(node)
        for field in node._fields:
            child = fields.get(field)
            if type(child) is list:
                for element in child:
                    if isinstance(element, ast.AST):
                        self.place(element, position)
            elif isinstance(child, ast.AST) and child._fields:
                self.place(child, position)
