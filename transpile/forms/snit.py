"""`snit::type`: the bodies in its definition become functions.

Snit reads the definition itself and makes procs of the bodies' text. It is given the
same definition, with each body replaced by a command that runs the function.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence

from tcl2py.analysis.facts import Body, Kind, tail_of
from tcl2py.analysis.reader import Reader
from tcl2py.grammar.nodes import Command, Word
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import lower_function
from tcl2py.lowering.nodes import Node, Remark, Sink

from . import objects
from .definitions import take_docstring
from .observers import rebinds

_DEFINERS = ("snit::type", "snit::widget", "snit::widgetadaptor")
# The statements that end in a body, and how many words each has.
_WORD_COUNTS = {
    "constructor": 3,
    "destructor": 2,
    "method": 4,
    "oncget": 3,
    "onconfigure": 4,
    "proc": 4,
    "typeconstructor": 2,
    "typemethod": 4,
}
# Snit replaces these in a body's text.
_PLACEHOLDER = re.compile(r"%[A-Z]+%")
_ASKS_FOR_BODIES = re.compile(r"\binfo\s+body\b")


def user_call(reader: Reader, words: Sequence[Word]) -> Node:
    """A command that is not a built-in one, unless it defines a type or a class."""
    name = (words[0].text or "").removeprefix("::")
    if name in _DEFINERS and len(words) == 3 and _can_lower(reader, words):
        return _read_type(reader, words)
    return objects.user_call(reader, words)


def _can_lower(reader: Reader, words: Sequence[Word]) -> bool:
    if (
        not reader.options.assumes
        or any(word.expand for word in words)
        or not words[2].braced
    ):
        return False
    return reader.parse(words[2]).fault is None and not _ASKS_FOR_BODIES.search(
        reader.file.text
    )


def _has_body(command: Command) -> bool:
    words = command.words
    if _WORD_COUNTS.get(words[0].text or "") != len(words) or any(
        w.expand for w in words
    ):
        return False
    text = words[-1].text or ""
    return words[-1].braced and bool(text.strip()) and not _PLACEHOLDER.search(text)


def _read_type(reader: Reader, words: Sequence[Word]) -> Node:
    head, name = reader.words(words[:2])
    rebinds(reader, words[1])
    reader.call_site(words[0].text, [name])
    items = reader.parse(words[2]).items
    commands = [item for item in items if isinstance(item, Command)]
    own_procs = [
        c.words[1].text for c in commands if c.words[0].text == "proc" and c.words[1:]
    ]
    foreign = frozenset(["variable", *filter(None, own_procs)])
    statements: list[Node] = []
    for item in items:
        if not isinstance(item, Command):
            statements.append(Remark(item.text))
            continue
        node: Node = Statement(item.text.rstrip())
        if _has_body(item):
            node = _read_body(reader, item, tail_of(words[1].text or "type"), foreign)
        node.site = item
        node.adopt_comments(statements)
        statements.append(node)
    return TypeDefinition([head, name], statements)


def _read_body(
    reader: Reader, command: Command, owner: str, foreign: frozenset[str]
) -> Node:
    kind, *middle, word = command.words
    own_name = (
        middle[0].text if len(middle) > (kind.text == "constructor") else kind.text
    )
    line = word.source.position(word.start)[0]
    body = Body(
        Kind.METHOD, f"{owner}_{own_name or 'method'}", None, line, str(word.text)
    )
    body.foreign_commands = foreign
    with reader.inside(body):
        body.node = reader.script(reader.parse(word), used=True)
    heading = command.source.text[command.start : word.start - 1]
    return BodyStatement(heading.rstrip(" \t\n\\"), body)


class Statement(Node):
    def __init__(self, text: str) -> None:
        self.text = text

    def emit(self, out: Emitter, sink: Sink) -> None:
        out.add(ast.Expr(build.method("definition", "add", build.const(self.text))))


class BodyStatement(Node):
    docstring = ""

    def __init__(self, heading: str, body: Body) -> None:
        self.heading = heading
        self.body = body

    def adopt_comments(self, before: list[Node]) -> None:
        self.docstring = take_docstring(before, self.body.name)

    def emit(self, out: Emitter, sink: Sink) -> None:
        function = lower_function(out.module, self.body)
        decorator = build.method("definition", "body", build.const(self.heading))
        name = out.module.name_for(self.body, self.body.name)
        statement = function.definition(name, decorator, self.docstring)
        build.mark(statement, "line", self.body.line)
        out.hoisted.update(function.hoisted)
        out.add(statement)


class TypeDefinition(Node):
    def __init__(self, words: list[Node], statements: list[Node]) -> None:
        self.words = words
        self.statements = statements

    def emit(self, out: Emitter, sink: Sink) -> None:
        opening = build.tcl("definition", *out.values(self.words))
        with out.capture() as statements:
            for statement in self.statements:
                out.run(statement)
        out.called()
        out.add(
            ast.With(
                [ast.withitem(opening, build.target("definition"))],
                build.filled(statements),
            )
        )
        out.give(sink, Code(build.attribute("definition", "result")))
