"""TclOO's definition scripts, and the methods in them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from tcl2py.grammar.nodes import Variable, Word
from tcl2py.ir.bodies import Body, Kind
from tcl2py.ir.definitions import (
    CLASS_DEFINER,
    OBJECT_DEFINER,
    MethodDefinition,
    ObjectDefinition,
)
from tcl2py.ir.nodes import Builtin, Hole, Node, Remark
from tcl2py.runtime.core.names import tail_of

from .classes import allow_for_links, prefer_class_statement
from .definitions import MOST_BLOCKS_AROUND_WITH, parameters_in
from .reader import Reader
from .words import any_expanded

_SHARED = (
    "deletemethod export filter forward method mixin renamemethod unexport variable"
)
# The commands of each kind of definition script.
_CLAUSES = {
    CLASS_DEFINER: {
        *_SHARED.split(),
        "constructor",
        "destructor",
        "self",
        "superclass",
    },
    OBJECT_DEFINER: {*_SHARED.split(), "class"},
}
# The clauses that have a body, and how many words each takes.
_ROUTINES = {"method": 3, "constructor": 2, "destructor": 1}
_USES_NEXT = re.compile(r"\[\s*next(?:to)?\b")
_NO_RESULT = (
    "# TODO(tcl2py): a constructor ported in another file gives `next` no result"
)
_REPLACES_COMMANDS = re.compile(
    r"\b(?:proc|rename)\s+:*oo::(?:class|(?:obj)?define(?:::(?:method|self|\w+ructor))?)\s"
)


def object_command(reader: Reader, name: str, words: Sequence[Word]) -> Node | None:
    """The node for a command of TclOO's, if it is one that is translated."""
    body = reader.body
    if body.kind is Kind.NAMESPACE and name in _CLAUSES.get(str(body.namespace), ()):
        return _read_clause(reader, name, words[1:])
    name, words = name.removeprefix("::"), words[1:]
    if not name.startswith("oo::") or not _can_translate(reader, words):
        return None
    if name == "oo::class" and len(words) == 3 and words[0].text == "create":
        reader.sight("define", words[1:2])
        node = _read_block(reader, "create_class", words[1], words[2:])
        if node is not None and words[1].text:
            prefer_class_statement(reader, node, words[1].text)
        return node
    if name in ("oo::define", "oo::objdefine") and len(words) > 1:
        opener = "define_class" if name == "oo::define" else "define_object"
        return _read_block(reader, opener, words[0], words[1:])
    return None


def _can_translate(reader: Reader, words: Sequence[Word]) -> bool:
    return not (
        reader.options.dynamic
        or reader.context.python_blocks > MOST_BLOCKS_AROUND_WITH
        or any_expanded(words)
        or reader.program.matches(_REPLACES_COMMANDS)
    )


def _read_clause(reader: Reader, name: str, words: Sequence[Word]) -> Node:
    node: Node | None = None
    if _can_translate(reader, words):
        if name == "self" and words:
            node = _read_block(reader, "define_object", None, words)
        elif _is_literal_routine(name, words):
            given = reader.words(words[:1]) if name == "method" else []
            node = _read_routine(reader, name, given, words)
    return node or Builtin(reader.words(words), name, words, None, is_blind=True)


def _is_literal_routine(clause: str | None, words: Sequence[Word]) -> bool:
    if len(words) != _ROUTINES.get(str(clause)) or words[-1].text is None:
        return False
    if clause != "method" and not words[-1].text:
        return False  # an empty body removes it
    return clause == "destructor" or parameters_in(words[-2]) is not None


def _read_block(
    reader: Reader, opener: str, subject: Word | None, words: Sequence[Word]
) -> ObjectDefinition | None:
    """`words` are a script, or one clause. With no `subject`, this is `self`."""
    namespace = OBJECT_DEFINER if opener == "define_object" else CLASS_DEFINER
    if len(words) == 1 and words[0].text is None:
        return None
    if len(words) > 1 and not _is_routine_clause(namespace, words):
        return None
    label = reader.body.name if subject is None else _label(subject)
    operands = [] if subject is None else [reader.word(subject)]
    if len(words) == 1:
        body = reader.read_body(Kind.NAMESPACE, label, namespace, words[0])
        return ObjectDefinition(operands, opener, body)
    is_for_self = words[0].text == "self"
    clause, *rest = words[1:] if is_for_self else words
    names = reader.words(rest[:1]) if clause.text == "method" else []

    def routine() -> Node:
        holes = [Hole((), name) for name in names]
        return _read_routine(reader, str(clause.text), holes, rest)

    def for_self() -> Node:
        inner = _one_clause(reader, label, OBJECT_DEFINER, routine)
        return ObjectDefinition((), "define_object", inner)

    body = _one_clause(reader, label, namespace, for_self if is_for_self else routine)
    return ObjectDefinition([*operands, *names], opener, body, bool(names))


def _label(subject: Word) -> str:
    """What the names of the methods' functions start with."""
    last = subject.text if subject.text is not None else subject.parts[-1]
    if isinstance(last, Variable):
        return tail_of(last.name)
    return tail_of(last) if isinstance(last, str) else "object"


def _is_routine_clause(namespace: str, words: Sequence[Word]) -> bool:
    if namespace == CLASS_DEFINER and words[0].text == "self":
        namespace, words = OBJECT_DEFINER, words[1:]
    clause = words[0].text
    return clause in _CLAUSES[namespace] and _is_literal_routine(clause, words[1:])


def _one_clause(
    reader: Reader, label: str, namespace: str, read: Callable[[], Node]
) -> Body:
    body = Body(Kind.NAMESPACE, label, namespace, reader.position[0])
    with reader.inside(body):
        body.node = read()
    return body


def _read_routine(
    reader: Reader, clause: str, name: Sequence[Node], words: Sequence[Word]
) -> Node:
    parameters = [] if clause == "destructor" else parameters_in(words[-2]) or []
    role = (words[0].text or "method") if name else clause
    label = f"{reader.body.name}_{role}"
    body = reader.read_body(
        Kind.METHOD, label, None, words[-1], parameters, neighbours=()
    )
    body.method = role
    if reader.options.port:
        body.supplied = reader.program.instance_variables
        allow_for_links(body, is_ported=True)
    if clause == "constructor" and reader.options.port and _USES_NEXT.search(body.text):
        body.node.operands = [Remark((), _NO_RESULT), *body.node.operands]
    return MethodDefinition(name, clause, body)
