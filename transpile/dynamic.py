"""Compiles scripts that are only known at run time. `runtime.compiling` calls this."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any

from tcl2py.analysis.facts import Body, Kind
from tcl2py.analysis.reader import Enclosure, Reader
from tcl2py.analysis.survey import DeepRecursion, survey
from tcl2py.forms.expressions import read_expr
from tcl2py.grammar.nodes import Command, Word
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import lower_function
from tcl2py.lowering.module import Module
from tcl2py.lowering.nodes import Node, Sink
from tcl2py.output.bytecode import compile_statements
from tcl2py.runtime.core.completion import CODE_NAMES
from tcl2py.runtime.values.errors import TclError

from .diagnostics import LimitExceeded
from .grammar.parsing import parse_template, whole_text
from .lowering import build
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
            body.node = (
                read_expr(reader, [word])
                if kind == "expr"
                else Template(reader, word, kind[6:])
            )

    return _compile(text, filename, shadowed, read)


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
        reader.read_body(kind, "", None, word, parameters).framed = True

    return _compile(text, "", shadowed, read)


def _compile(
    text: str, filename: str, shadowed: frozenset[str], read: Callable[[Reader], None]
) -> Compiled:
    options = Options(in_memory=True, dynamic=True, shadowed=shadowed)
    try:
        with DeepRecursion():
            file = survey(text, filename, options, read, {})
            module = Module(file)
            function = lower_function(module, file.top)
            hoisted = [
                statement for group in function.hoisted.values() for statement in group
            ]
            statements = [
                *module.opening(),
                *hoisted,
                function.definition("compiled", None),
            ]
            code, sites = compile_statements(statements, filename or "<tcl script>")
    except LimitExceeded as exceeded:
        raise TclError(str(exceeded), "TCL LIMIT NESTING") from None
    return code, {"sites": sites}


class Template(Node):
    """The text of `subst`, where `break` ends the text and other codes give a value."""

    def __init__(self, reader: Reader, word: Word, kinds: str) -> None:
        parts, fault = parse_template(word, kinds)
        reader.context.enclosures.append(Enclosure(catches=CODE_NAMES))
        self.parts = [reader.part(part) for part in parts]
        if fault is not None:
            self.parts.append(reader.fault(fault))

    def emit(self, out: Emitter, sink: Sink) -> None:
        pieces = out.stored(build.Code(build.list_of([])), "pieces").expr

        def collect(code: build.Code) -> None:
            out.add(ast.Expr(build.method(pieces, "append", code)))

        with out.capture() as statements:
            for part in self.parts:
                with out.capture() as attempt:
                    out.run(part, collect)
                out.reachable = True
                if part.is_pure:
                    out.block += attempt
                    continue
                value = build.method(
                    pieces, "append", build.call("substituted", build.name("signal"))
                )
                out.add(
                    ast.Try(
                        attempt,
                        [build.handler("Exception", [ast.Expr(value)], "signal")],
                        [],
                        [],
                    )
                )
        out.add(ast.Try(build.filled(statements), [build.handler("Break", [])], [], []))
        out.give(sink, build.Code(build.call("join", pieces, build.const(""))))
