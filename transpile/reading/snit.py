"""`snit::type`: the bodies in its definition become functions.

Snit reads the definition itself and makes procs of the bodies' text. It is given the
same definition, with each body replaced by a command that runs the function.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from tcl2py.grammar.nodes import Command, Word
from tcl2py.ir.bodies import Kind
from tcl2py.ir.definitions import TypeDefinition, TypeStatement
from tcl2py.ir.nodes import Node, Remark
from tcl2py.runtime.core.names import tail_of

from .docstrings import adopt_comments
from .reader import Reader
from .words import any_expanded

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
_UNNAMED = ("constructor", "destructor", "typeconstructor")
# Snit replaces these in a body's text.
_PLACEHOLDER = re.compile(r"%[A-Z]+%")
_ASKS_FOR_BODIES = re.compile(r"\binfo\s+body\b")


def type_definition(reader: Reader, name: str, words: Sequence[Word]) -> Node | None:
    """The node for a command that defines a snit type, if it can be translated."""
    if name.removeprefix("::") not in _DEFINERS or len(words) != 3:
        return None
    if not reader.options.assumes or any_expanded(words) or not words[2].braced:
        return None
    script = reader.parse(words[2])
    if script.fault is not None or reader.program.matches(_ASKS_FOR_BODIES):
        return None
    operands = reader.words(words[:2])
    reader.sight("define", words[1:2])
    node = TypeDefinition(operands, reader.call_site(name, operands[1:]), [])
    rows = [item.words for item in script.items if isinstance(item, Command)]
    own_procs = [row[1].text for row in rows if row[0].text == "proc" and row[1:]]
    foreign = frozenset(["variable", *filter(None, own_procs)])
    for item in script.items:
        if not isinstance(item, Command):
            node.statements.append(Remark((), item.text))
            continue
        statement = TypeStatement((), item.text.rstrip(), site=item)
        if _has_body(item.words):
            _read_body(
                reader, statement, item, tail_of(words[1].text or "type"), foreign
            )
        adopt_comments(statement, node.statements)
        node.statements.append(statement)
    return node


def _has_body(words: Sequence[Word]) -> bool:
    if _WORD_COUNTS.get(words[0].text or "") != len(words) or any_expanded(words):
        return False
    text = words[-1].text or ""
    return words[-1].braced and bool(text.strip()) and not _PLACEHOLDER.search(text)


def _read_body(
    reader: Reader,
    statement: TypeStatement,
    command: Command,
    owner: str,
    foreign: frozenset[str],
) -> None:
    kind, second, word = command.words[0], command.words[1], command.words[-1]
    own_name = kind.text if kind.text in _UNNAMED else second.text
    label = f"{owner}_{own_name or 'method'}"
    statement.body = reader.read_body(
        Kind.METHOD, label, None, word, foreign_commands=foreign
    )
    statement.body.method = own_name or ""
    heading = command.source.text[command.start : word.start - 1]
    statement.text = heading.rstrip(" \t\n\\")
