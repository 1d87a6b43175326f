"""Compiles what is only known at run time. This fills the seam of `core.compiling`."""

from __future__ import annotations

from collections.abc import Sequence
from types import CodeType
from typing import Any

from tcl2py import forms  # noqa: F401  (importing the forms declares them)
from tcl2py.analysis.survey import DeepRecursion, ParsedFile, Read, survey
from tcl2py.grammar.nodes import Command, Word
from tcl2py.grammar.parsing import parse_template, whole_text
from tcl2py.ir.bodies import Body, Kind, Parameter
from tcl2py.ir.control import Template
from tcl2py.ir.nodes import Node
from tcl2py.lowering.functions import lower_function
from tcl2py.lowering.module import Module
from tcl2py.output.bytecode import compile_statements
from tcl2py.reading.expressions import read_expr
from tcl2py.reading.reader import Reader
from tcl2py.runtime.values.errors import TclError

from .diagnostics import LimitExceeded, TranslationError
from .options import Options

Compiled = tuple[CodeType, dict[str, Any]]


def compile_text(
    kind: str, text: str, shadowed: frozenset[str], filename: str = ""
) -> Compiled:
    """Code that defines `compiled(v)` for a "script", an "expr" or a "subst:bcv"."""
    word = whole_text(text)

    def read(reader: Reader) -> None:
        if kind == "script":
            reader.read_body(Kind.SCRIPT, "", None, word)
            return
        body = Body(Kind.SCRIPT, "", None, 1)
        reader.command = Command([word], word.source, 0, len(text))
        with reader.inside(body):
            expression = read_expr(reader, [word]) if kind == "expr" else None
            body.node = expression or _template(
                reader, word, kind.removeprefix("subst:")
            )

    return _compile(text, filename, shadowed, read)


def _template(reader: Reader, word: Word, kinds: str) -> Node:
    parts, fault = parse_template(word, kinds)
    nodes = [reader.part(part) for part in parts]
    return Template(nodes if fault is None else [*nodes, reader.fault(fault)])


def compile_body(
    parameters: Sequence[tuple[str, str | None]],
    text: str,
    shadowed: frozenset[str],
    is_method: bool,
) -> Compiled:
    """Code that defines `compiled(...)`, the function of a proc, lambda or method."""
    word = whole_text(text)
    kind = Kind.METHOD if is_method else Kind.LAMBDA

    def read(reader: Reader) -> None:
        declared = [Parameter(name, default) for name, default in parameters]
        reader.read_body(kind, "", None, word, declared).framed = True

    return _compile(text, "", shadowed, read)


def compile_file(text: str, filename: str, shadowed: frozenset[str]) -> Compiled | None:
    """The code of a whole module, with its procs optimised as far as compiling them
    again can undo. None if the file has a fault, which must show when it is reached."""
    from tcl2py.output.translation import to_code

    options = Options(exact=True, in_memory=True, shadowed=shadowed)
    try:
        return to_code(ParsedFile(text, filename).analyse(options), filename)
    except TranslationError:
        return None


def _compile(
    text: str, filename: str, shadowed: frozenset[str], read: Read
) -> Compiled:
    options = Options(in_memory=True, dynamic=True, shadowed=shadowed)
    try:
        with DeepRecursion():
            program = survey(text, filename, options, read, {})
            module = Module(program)
            function = lower_function(module, program.top)
            statements = [
                *module.names.opening(),
                *(
                    statement
                    for group in function.hoisted.values()
                    for statement in group
                ),
                function.definition("compiled", None),
            ]
            name = filename or "<tcl script>"
            code, sites = compile_statements(statements, module, name)
    except LimitExceeded as exceeded:
        raise TclError(str(exceeded), "TCL LIMIT NESTING") from None
    return code, {"sites": sites}
