"""`proc` and `namespace eval`."""

from __future__ import annotations

import ast
import re
import textwrap
from collections.abc import Sequence

from tcl2py import diagnostics
from tcl2py.analysis.facts import Body, Definition, Kind, parent_of, qualified, tail_of
from tcl2py.analysis.reader import Reader, form
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import lower_function
from tcl2py.lowering.nodes import Effect, Literal, Node, Remark, Sink
from tcl2py.runtime.core.routines import parse_parameters
from tcl2py.runtime.values.errors import TclError

from .observers import rebinds


def _note_relative(reader: Reader, written: str, namespace: str | None) -> None:
    """Remember whether a namespace is named from where the file is loaded."""
    outer = reader.body.namespace
    if (
        namespace
        and not written.startswith("::")
        and (outer == "::" or outer in reader.file.relative)
    ):
        reader.file.relative.add(namespace)


@form("proc")
def read_proc(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 3:
        return None
    name = words[0].text
    full_name = None if name is None else qualified(reader.body.namespace, name)
    if reader.options.dynamic:
        return _lazy_proc(reader, words)
    reader.file.defines_unnamed |= name is None and not isinstance(
        words[0].parts[-1], str
    )
    try:
        parameters = None if words[1].text is None else parse_parameters(words[1].text)
    except TclError:
        parameters = None
    if parameters is None or words[2].text is None:
        rebinds(reader, words[0])
        reader.note(diagnostics.RUN_TIME_COMPILE, "proc")
        return None
    # A script that was passed to another proc may run in any namespace.
    if reader.body.kind is Kind.SCRIPT and not (name or "").startswith("::"):
        rebinds(reader, words[0])
        full_name = None
    namespace = full_name and parent_of(full_name)
    _note_relative(reader, name or "::", namespace)
    name_node = reader.word(words[0])
    reader.body.framed = True
    reader.body.computed_names += name is None
    certain = reader.certain and full_name is not None
    label = name if name is not None else _last_literal(words[0])
    body = reader.read_body(Kind.PROC, label, namespace, words[2], parameters)
    reader.order += 1
    definition = Definition(full_name, body, reader.order, certain)
    reader.file.definitions.append(definition)
    return ProcDefinition(name_node, definition)


def _last_literal(word: Word) -> str:
    """The tail of a computed name, if it is spelled out."""
    last = word.parts[-1]
    return (
        tail_of(last) if isinstance(last, str) and "::" in last else ""
    ) or "computed"


def _lazy_proc(reader: Reader, words: Sequence[Word]) -> Node:
    rebinds(reader, words[0])
    reader.body.framed = True
    line = words[2].source.position(words[2].start)[0]
    return LazyProc(
        [*reader.words(words), Literal(reader.file.filename), Literal(str(line))]
    )


class LazyProc(Effect):
    def __init__(self, operands: list[Node]) -> None:
        self.operands = operands

    def perform(self, out: Emitter) -> None:
        out.add(ast.Expr(build.tcl("lazy_proc", *out.values(self.operands))))


def take_docstring(before: list[Node], name: str) -> str:
    """Remove the comment that stands above a definition, and give its text."""
    end = len(before)
    apart = end > 0 and isinstance(before[-1], Remark) and before[-1].text is None
    start = end = end - apart
    lines: list[str] = []
    while (
        start
        and isinstance(remark := before[start - 1], Remark)
        and remark.text
        and not remark.trailing
    ):
        lines[:0] = remark.text.split("\n")
        start -= 1
    # After a blank line, a comment is about the proc only if it starts by naming it.
    if (
        not lines
        or lines[0].startswith("#!")
        or (apart and tail_of(name) not in "".join(lines[:2]))
    ):
        return ""
    del before[start:]
    lines = [re.sub(r"^\s*#+", "", line).expandtabs().rstrip() for line in lines]
    lines = [line for line in lines if not re.fullmatch(r"\s*([-=*#+~_] ?){4,}", line)]
    return textwrap.dedent("\n".join(lines)).strip()


class ProcDefinition(Effect):
    docstring = ""

    def __init__(self, name: Node, definition: Definition) -> None:
        self.name = name
        self.definition = definition

    def adopt_comments(self, before: list[Node]) -> None:
        self.docstring = take_docstring(before, self.definition.body.name)

    def perform(self, out: Emitter) -> None:
        body, python_name = self.definition.body, self.definition.function_name
        function = lower_function(out.module, body)
        name = out.value(self.name)
        arguments = [] if name.text == python_name else [name]
        named = {"frame": build.const(True)} if body.framed else {}
        if function.parameters is not None:
            named["params"] = build.const(function.parameters)
        if out.module.keeps_body(self.definition):
            named["body"] = build.const(body.text)
        decorator = build.attribute("tcl", "proc")
        if arguments or named:
            decorator = build.call(decorator, *arguments, **named)
        statement = function.definition(python_name, decorator, self.docstring)
        build.mark(statement, "line", body.line)
        out.hoisted.update(function.hoisted)
        out.add(statement)


@form("namespace eval")
def read_namespace_eval(reader: Reader, words: Sequence[Word]) -> Node | None:
    if (
        len(words) != 2
        or words[1].text is None
        or reader.options.dynamic
        or reader.context.python_blocks > 12
    ):
        return None
    name = words[0].text
    outer = None if reader.body.kind is Kind.SCRIPT else reader.body.namespace
    namespace = qualified(outer, name) if name else None
    namespace = namespace and (namespace.rstrip(":") or "::")
    _note_relative(reader, name or "::", namespace)
    name_node = reader.word(words[0])
    reader.body.framed = True
    body = reader.read_body(Kind.NAMESPACE, name or "", namespace, words[1])
    if body.reach or body.evaluates or any(site.name is None for site in body.calls):
        reader.need_variables(
            "runs namespace eval on code that may look at its variables"
        )
    if body.raises or body.calls:
        reader.may_jump()
        reader.body.expose()
    return NamespaceEval(name_node, body)


class NamespaceEval(Node):
    def __init__(self, name: Node, body: Body) -> None:
        self.name = name
        self.body = body

    def emit(self, out: Emitter, sink: Sink) -> None:
        body = self.body
        if body.namespace is not None and out.at_module_level:
            scope = out.module.namespace(body.namespace)
        else:
            scope = build.tcl("namespace", out.value(self.name))
        assert body.node is not None
        inner = out.nested(body, view="ns")
        result = build.literal("")
        if sink is None:
            inner.run(body.node)
        else:
            result = inner.value(body.node)
            result = (
                result
                if isinstance(result.expr, ast.Constant)
                else inner.stored(result, "result")
            )
        out.unstable |= inner.unstable
        out.hoisted.update(inner.hoisted)
        out.called()
        item = ast.withitem(scope, build.target("ns") if inner.view_used else None)
        out.add(ast.With([item], build.filled(inner.block)))
        out.give(sink, result)
