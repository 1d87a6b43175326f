"""TclOO: a definition script becomes a `with` block, and each method in it a `def`."""

from __future__ import annotations

import ast
import dataclasses
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

from tcl2py.analysis.facts import Body, Kind, qualified, tail_of
from tcl2py.analysis.reader import Reader
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import lower_function
from tcl2py.lowering.nodes import Effect, Given, Node, Sink
from tcl2py.runtime.core.routines import parse_parameters
from tcl2py.runtime.core.units import ANY_OBJECT
from tcl2py.runtime.values.errors import TclError

from . import calls
from .builtins import BuiltinCall
from .definitions import take_docstring
from .observers import rebinds

_CLASS, _OBJECT = "::oo::define", "::oo::objdefine"
_SHARED = (
    "deletemethod export filter forward method mixin renamemethod unexport variable"
)
# The commands of each kind of definition script.
_CLAUSES = {
    _CLASS: {*_SHARED.split(), "constructor", "destructor", "self", "superclass"},
    _OBJECT: {*_SHARED.split(), "class"},
}
# The clauses that have a body, and how many words each takes.
_ROUTINES = {"method": 3, "constructor": 2, "destructor": 1}
_REPLACES_COMMANDS = re.compile(
    r"\b(?:proc|rename)\s+:*oo::(?:class|(?:obj)?define(?:::(?:method|self|\w+ructor))?)\s"
)
_MAY_ASK_FOR_BODIES = re.compile(r"\binfo\s+(?:(?:class|object)\s+)?[$[{]")
_MOST_PYTHON_BLOCKS = 12


def user_call(reader: Reader, words: Sequence[Word]) -> Node:
    """A command that is not a built-in one, unless it is TclOO's."""
    if words[0].expand or words[0].text is None:
        return calls.user_call(reader, words)
    name, body = words[0].text, reader.body
    _note_creation(reader, name, words)
    node = None
    if body.kind is Kind.NAMESPACE and name in _CLAUSES.get(str(body.namespace), ()):
        node = _read_clause(reader, name, words[1:])
    elif name.removeprefix("::").startswith("oo::") and _can_lower(reader, words):
        node = _read_definition(reader, name.removeprefix("::"), words[1:])
    return node or calls.user_call(reader, words)


def _note_creation(reader: Reader, name: str, words: Sequence[Word]) -> None:
    """`Class create name` makes a command."""
    if len(words) > 2 and words[1].text == "create":
        known = {qualified(space, name) for space in (reader.body.namespace, "::")}
        if known & {"::oo::class", "::oo::object"} or known & reader.file.rebound:
            rebinds(reader, words[2])


@lru_cache(maxsize=4)
def _occurs(pattern: re.Pattern[str], text: str) -> bool:
    """Searched once for each file, not once for each method."""
    return pattern.search(text) is not None


def _can_lower(reader: Reader, words: Sequence[Word]) -> bool:
    return not (
        reader.options.dynamic
        or reader.context.python_blocks > _MOST_PYTHON_BLOCKS
        or any(word.expand for word in words)
        or _occurs(_REPLACES_COMMANDS, reader.file.text)
    )


def _read_definition(reader: Reader, name: str, words: Sequence[Word]) -> Node | None:
    if name == "oo::class" and len(words) == 3 and words[0].text == "create":
        return _read_block(reader, "create_class", words[1], words[2:])
    if name in ("oo::define", "oo::objdefine") and len(words) > 1:
        opener = "define_class" if name == "oo::define" else "define_object"
        return _read_block(reader, opener, words[0], words[1:])
    return None


def _read_clause(reader: Reader, name: str, words: Sequence[Word]) -> Node:
    node = None
    if _can_lower(reader, words):
        if name == "self" and words:
            node = _read_block(reader, "define_object", None, words)
        elif _is_literal_routine(name, words):
            given = reader.word(words[0]) if name == "method" else None
            node = _read_routine(reader, name, given, words)
    return node or BuiltinCall(name, None, reader.words(words))


def _is_literal_routine(clause: str | None, words: Sequence[Word]) -> bool:
    if len(words) != _ROUTINES.get(str(clause)) or words[-1].text is None:
        return False
    if clause != "method" and not words[-1].text:
        return False  # an empty body removes it
    try:
        return clause == "destructor" or (
            words[-2].text is not None and parse_parameters(words[-2].text) is not None
        )
    except TclError:
        return False


@contextmanager
def _variable_is_slot(reader: Reader, is_slot: bool) -> Iterator[None]:
    """In a definition script, `variable` is not the built-in command."""
    before, options = reader.options, reader.file.options
    hidden = options.shadowed | {"variable"} if is_slot else options.shadowed
    reader.options = dataclasses.replace(options, shadowed=hidden)
    yield
    reader.options = before


def _read_block(
    reader: Reader, opener: str, subject: Word | None, words: Sequence[Word]
) -> Node | None:
    """`words` are a script, or one clause. With no `subject`, this is `self`."""
    namespace = _OBJECT if opener == "define_object" else _CLASS
    if len(words) == 1 and words[0].text is None:
        return None
    if len(words) > 1 and not _is_routine_clause(namespace, words):
        return None
    label = reader.body.name if subject is None else _label(subject)
    target = None if subject is None else reader.word(subject)
    name = None
    if len(words) == 1:
        with _variable_is_slot(reader, True):
            body = reader.read_body(Kind.NAMESPACE, label, namespace, words[0])
    else:
        clause = words[words[0].text == "self" :]
        name = Given(reader.word(clause[1])) if clause[0].text == "method" else None

        def routine() -> Node:
            return _read_routine(reader, str(clause[0].text), name, clause[1:])

        def for_self() -> Node:
            inner = _one_clause(reader, label, _OBJECT, routine)
            return DefinitionBlock("define_object", None, inner)

        read = for_self if words[0].text == "self" else routine
        body = _one_clause(reader, label, namespace, read)
    reader.body.expose()
    if body.reach or body.evaluates or any(site.name is None for site in body.calls):
        reader.need_variables("runs a definition script that may look at its variables")
    if body.raises or body.calls:
        reader.may_jump()
    return DefinitionBlock(opener, target, body, name)


def _label(subject: Word) -> str:
    """What the names of the methods' functions start with."""
    last = subject.text if subject.text is not None else subject.parts[-1]
    return tail_of(last if isinstance(last, str) else getattr(last, "name", "object"))


def _is_routine_clause(namespace: str, words: Sequence[Word]) -> bool:
    if namespace == _CLASS and words[0].text == "self":
        namespace, words = _OBJECT, words[1:]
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
    reader: Reader, clause: str, name: Node | None, words: Sequence[Word]
) -> Node:
    file = reader.file
    parameters = [] if clause == "destructor" else parse_parameters(words[-2].text)
    role = clause if name is None else words[0].text or "method"
    known, resolved, file.builtins = len(file.definitions), file.builtins, set()
    with _variable_is_slot(reader, False):
        label = f"{reader.body.name}_{role}"
        body = reader.read_body(Kind.METHOD, label, None, words[-1], parameters)
    file.fixed.setdefault(ANY_OBJECT, set()).update(f"::{n}" for _, n in file.builtins)
    file.builtins |= resolved
    # A proc that a method defines may hide a built-in command from other methods.
    for definition in file.definitions[known:]:
        if definition.full_name is None:
            file.rebound.add(f"::{ANY_OBJECT}::{definition.body.name}")
    return MethodDefinition(clause, name, role, body)


class DefinitionBlock(Node):
    def __init__(
        self, opener: str, target: Node | None, body: Body, name: Given | None = None
    ) -> None:
        """`name` is that of the one method, when it is written outside any script."""
        self.opener = opener
        self.target = target
        self.body = body
        self.name = name

    def adopt_comments(self, before: list[Node]) -> None:
        if isinstance(self.body.node, (MethodDefinition, DefinitionBlock)):
            self.body.node.adopt_comments(before)

    def emit(self, out: Emitter, sink: Sink) -> None:
        operands = [self.target, self.name and self.name.word]
        codes = out.values([operand for operand in operands if operand])
        creates = self.opener == "create_class"
        if (creates and sink) or (self.name and codes[-1].text is None):
            codes = [out.simple(code, "subject") for code in codes]
        if self.name:
            self.name.code = codes.pop()
        assert self.body.node is not None
        inner = out.nested(self.body, view="ns")
        result = build.literal("")
        if sink is None or creates:
            inner.run(self.body.node)
        elif (result := inner.value(self.body.node)).text is None:
            result = inner.stored(result, "result")
        out.unstable |= inner.unstable
        out.hoisted.update(inner.hoisted)
        out.called()
        view = build.target("ns") if inner.view_used else None
        item = ast.withitem(build.tcl(self.opener, *codes), view)
        out.add(ast.With([item], build.filled(inner.block)))
        if creates:
            result = Code(build.tcl("namespace origin", *codes))
        out.give(sink, result)


class MethodDefinition(Effect):
    docstring = ""

    def __init__(self, clause: str, name: Node | None, role: str, body: Body) -> None:
        self.clause = clause
        self.name = name
        self.role = role
        self.body = body

    def adopt_comments(self, before: list[Node]) -> None:
        self.docstring = take_docstring(before, self.role)

    def perform(self, out: Emitter) -> None:
        body = self.body
        function = lower_function(out.module, body)
        arguments = [] if self.name is None else [out.value(self.name)]
        named = {}
        if function.parameters is not None:
            named["params"] = build.const(function.parameters)
        if out.module.keeps_bodies or _occurs(
            _MAY_ASK_FOR_BODIES, out.module.file.text
        ):
            named["body"] = build.const(body.text)
        statement = function.definition(
            out.module.name_for(body, body.name),
            build.tcl(self.clause, *arguments, **named),
            self.docstring,
        )
        build.mark(statement, "line", body.line)
        out.hoisted.update(function.hoisted)
        out.add(statement)
