"""Compiles lowered statements straight to bytecode that carries Tcl's positions."""

from __future__ import annotations

import ast
import warnings
from types import CodeType
from typing import Any, NamedTuple

from tcl2py.grammar.nodes import Command
from tcl2py.lowering.hints import Origins

from .shortcuts import Shortcuts

_LONGEST_SITE = 151
# Python allows no temporary in some parts of a comprehension, and a `with` may enter
# another frame.
_APART = (ast.ListComp, ast.GeneratorExp, ast.DictComp, ast.With)


class _Position(NamedTuple):
    line: int
    start: int = 0
    end: int = 0


def site_text(command: Command) -> str:
    """As much of a command as errorInfo needs."""
    end = min(command.end, command.start + _LONGEST_SITE)
    return command.source.text[command.start : end]


def compile_statements(
    statements: list[ast.stmt], origins: Origins, filename: str, shortcuts: bool = True
) -> tuple[CodeType, dict[str, str]]:
    """The code, and the text of each command by its "line:column". `shortcuts` are for code
    that is run with the runtime's names built in."""
    placer = _Placer(origins, shortcuts)
    for statement in statements:
        placer.place(statement, _Position(1))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SyntaxWarning)
        module = ast.Module(statements, [])
        return compile(module, filename, "exec", dont_inherit=True), placer.sites


class _Placer:
    def __init__(self, origins: Origins, takes_shortcuts: bool) -> None:
        self.origins = origins
        self._takes_shortcuts = takes_shortcuts
        self._shortcuts: Shortcuts | None = None
        self._apart = 0
        # The calls that a shortcut falls back on.
        self._fallbacks: set[ast.AST] = set()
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
        outer = self._shortcuts, self._apart
        if kind is ast.FunctionDef and self._takes_shortcuts:
            self._shortcuts, self._apart = Shortcuts(node), 0
        elif kind in _APART:
            self._apart += 1
        fields = vars(node)
        for field in node._fields:
            child = fields.get(field)
            if type(child) is list:
                for index, element in enumerate(child):
                    if type(element) is ast.Call and field != "decorator_list":
                        element = child[index] = self._shortened(element, node)
                    if isinstance(element, ast.AST):
                        self.place(element, position)
            elif isinstance(child, ast.AST) and child._fields:
                if type(child) is ast.Call:
                    child = fields[field] = self._shortened(child, node)
                self.place(child, position)
        self._shortcuts, self._apart = outer

    def _shortened(self, call: ast.Call, parent: ast.AST) -> ast.expr:
        if self._shortcuts is None or call in self._fallbacks:
            return call
        shorter = self._shortcuts.of(call, parent, may_hold=not self._apart)
        if shorter is not call:
            self._fallbacks.add(call)
            if call in self.origins.commands:
                self.origins.commands[shorter] = self.origins.commands[call]
        return shorter
