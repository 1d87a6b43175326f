"""From an analysed program to a Python module, as text or as bytecode."""

from __future__ import annotations

import ast
import json
import re
from types import CodeType
from typing import Any

from tcl2py import (
    forms,  # noqa: F401  (importing the forms declares them)
    runtime,
)
from tcl2py.analysis.survey import DeepRecursion
from tcl2py.diagnostics import LimitExceeded, TranslationError
from tcl2py.ir.program import Program
from tcl2py.lowering.module import Module
from tcl2py.runtime.core.units import FORMAT
from tcl2py.runtime.core.units.lines import HEADER, MAP_PREFIX, checksum

from .bytecode import compile_statements
from .formatting import DEFAULT_LINE_LENGTH, format_module
from .line_map import line_map, logical_lines
from .printing import Printer
from .quoting import comment_text
from .tidying.excuses import excused
from .tidying.opening import import_lines
from .tidying.walk import tidy


def to_text(
    program: Program, formatted: bool = True, line_length: int = DEFAULT_LINE_LENGTH
) -> str:
    """The generated module. It depends on nothing but the program and these arguments."""
    with DeepRecursion():
        module = Module(program)
        printer = Printer(module.origins)
        try:
            printer.block(tidy(module.lower(), module))
        except LimitExceeded as exceeded:
            diagnostic = exceeded.diagnostic
            raise TranslationError(diagnostic, program.filename, program.text) from None
        imports = import_lines(module, printer.called)
        head = [*_header(program), *imports, ""]
        lines = [*head, *printer.lines]
        text = "\n".join(lines).rstrip("\n") + "\n"
        if program.options.port:
            return excused(format_module(lines, line_length)) if formatted else text
        # The map is filled in last, since formatting moves the lines that it counts.
        text += f"\n{MAP_PREFIX.strip()}\n"
        starts = printer.first_lines(len(head) + 1)
        if formatted:
            before = logical_lines(text)
            text = format_module([*lines, "", MAP_PREFIX.strip()], line_length)
            moved = dict(zip(before, logical_lines(text), strict=True))
            starts = [moved[start] for start in starts]
    code = text.removesuffix(f"{MAP_PREFIX.strip()}\n")
    facts: dict[str, Any] = {"version": FORMAT, "checksum": checksum(code)}
    if names := module.called_names():
        facts["names"] = names
    facts |= line_map(module, [statement for statement, _ in printer.printed], starts)
    return f"{code}{MAP_PREFIX}{json.dumps(facts, separators=(',', ':'))}\n"


def _header(program: Program) -> list[str]:
    # Python reads an encoding from a comment on the first line.
    name = re.sub(r"coding(?=[:=])", "coding ", comment_text(program.filename))
    warning = "Edits are lost when it is generated again."
    return [] if program.options.port else [f"{HEADER} from {name}. {warning}"]


def to_code(program: Program, path: str) -> tuple[CodeType, dict[str, Any]]:
    """The module's bytecode, and the facts to set as its `runtime.core.units.FACTS`.
    The program must have been analysed with `Options(in_memory=True)`."""
    with DeepRecursion():
        module = Module(program)
        statements = module.lower()
        imports: list[ast.stmt] = [
            ast.Import([ast.alias(host, alias)])
            for host, alias in module.names.hosts.items()
        ]
        imports += [ast.Import([ast.alias(name)]) for name in sorted(module.imports)]
        if not program.options.exact:  # that is run with the runtime's names built in
            helpers = [ast.alias(name) for name in runtime.__all__]
            imports.append(ast.ImportFrom("tcl2py.runtime", helpers, 0))
        code, sites = compile_statements([*imports, *statements], module, path)
    facts = {"names": module.called_names(), "sites": sites}
    if program.options.exact:
        facts["direct"] = module.direct_functions()
    return code, facts
