"""The comment that ends a generated module. See `runtime.core.units` for its keys."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import Any

from tcl2py.grammar.nodes import Command
from tcl2py.lowering.hints import Origins
from tcl2py.lowering.module import Module

from .bytecode import site_text

_READS_ERROR_INFO = re.compile(
    r"errorInfo|dict get \S+ -errorinfo|-errorinfo\)|\binfo\s+frame\b"
)

_TOKEN = re.compile(
    r'''"""(?:[^\\]|\\[\s\S])*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*|[][(){}\n]'''
)
_CODE = re.compile(r" *[^ #\n]")


def logical_lines(text: str) -> Iterator[int]:
    """The line on which each of Python's logical lines starts. Parsing would tell too,
    but takes a hundred times the memory of the text."""
    line, depth = 1, 0
    if _CODE.match(text):
        yield line
    for token in _TOKEN.finditer(text):
        found = token[0]
        if found == "\n":
            line += 1
            if not depth and _CODE.match(text, token.end()):
                yield line
        elif found in "([{":
            depth += 1
        elif found in ")]}":
            depth -= 1
        else:
            line += found.count("\n")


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
