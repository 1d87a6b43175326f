"""The comment that ends a generated module. See `runtime.core.units` for its keys."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence
from typing import Any

from tcl2py.grammar.nodes import Command
from tcl2py.lowering.hints import Origins
from tcl2py.lowering.module import Module

from .bytecode import site_text

_READS_ERROR_INFO = re.compile(
    r"errorInfo|dict get \S+ -errorinfo|-errorinfo\)|\binfo\s+frame\b"
)


def first_lines(statements: Sequence[ast.AST]) -> Iterator[int]:
    """The line on which each statement starts, at any depth, in the order of the text."""
    pending = list(reversed(statements))
    while pending:
        node = pending.pop()
        if isinstance(node, ast.FunctionDef):
            yield min([node.lineno, *(each.lineno for each in node.decorator_list)])
        elif isinstance(node, ast.stmt):
            yield node.lineno
        for field in ("finalbody", "orelse", "handlers", "cases", "body"):
            pending += reversed(getattr(node, field, ()))


def line_map(
    module: Module, statements: list[ast.stmt], starts: list[int]
) -> dict[str, Any]:
    """`lines`, and `sites` if the script can see the text of its commands."""
    program, origins = module.program, module.origins
    keeps_text = program.options.frames or program.matches(_READS_ERROR_INFO)
    steps: list[int] = []
    sites = {}
    python_line = tcl_line = 0
    for statement, start in zip(statements, starts, strict=True):
        site = _likeliest_site(statement, origins, keeps_text)
        line = origins.lines.get(statement) or (
            site and site.source.position(site.start)[0]
        )
        if not line or (line == tcl_line and not keeps_text):
            continue
        steps += start - python_line, line - tcl_line
        python_line, tcl_line = start, line
        if keeps_text and site and not isinstance(statement, ast.FunctionDef):
            sites[str(start)] = site_text(site)
    return {"lines": steps, "sites": sites} if sites else {"lines": steps}


def _likeliest_site(
    statement: ast.stmt, origins: Origins, searching: bool
) -> Command | None:
    """The command in which a statement most likely fails: `f` in `puts [f]`."""
    value = getattr(statement, "value", None) or getattr(statement, "test", None)
    inner = ast.walk(value) if value and searching else ()
    calls = [node for node in inner if node in origins.calls]
    places = [*(calls if len(calls) == 1 else ()), value, statement]
    return next((origins.commands[n] for n in places if n in origins.commands), None)
