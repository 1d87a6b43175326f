"""`expr` and conditions: from expression syntax to the nodes in `operators`."""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence

from tcl2py import diagnostics
from tcl2py.analysis.reader import Reader, form
from tcl2py.grammar.nodes import (
    Command,
    Expression,
    FunctionCall,
    Operation,
    Part,
    Script,
    SyntaxFault,
    Variable,
    Word,
)
from tcl2py.grammar.parsing import parse_expression, whole_text
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_test
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Given, Literal, Node
from tcl2py.runtime.core.registry import find_spec

from . import operators
from .builtins import generic_call
from .calls import Call

MOST_NESTED_OPERATORS = 10_000
_LONGEST_INLINE_CHAIN = 8
_GIVE_TEXT = (
    "concat",
    "dict get",
    "format",
    "join",
    "lindex",
    "regsub",
    "set ",
    "string map",
    "subst",
)
# Stands for a substitution in an unbraced expression. No script has a NUL in a name.
_HOLE = "\0"
_COMPARES_TEXT = re.compile(r'\b(?:eq|ne|in|ni)\b|[$\["{]')


@form("expr")
def read_expr(reader: Reader, words: Sequence[Word]) -> Node | None:
    node = _expression(reader, words) if words else None
    return node and operators.Result(node)


def condition(reader: Reader, word: Word) -> Node:
    return _expression(reader, [word]) or generic_call(reader, "expr", [word])


def _expression(reader: Reader, words: Sequence[Word]) -> Node | None:
    if any(word.text is None for word in words):
        return _unbraced(reader, words)
    word = words[0]
    if len(words) > 1:
        word = whole_text(
            " ".join(str(w.text).strip() for w in words), reader.position[0]
        )
    try:
        syntax = reader.parse_once(word, "expr", parse_expression)
    except SyntaxFault as fault:
        return reader.fault(fault)
    return ExpressionReader(reader).read(syntax)


class ExpressionReader:
    def __init__(self, reader: Reader, holes: Sequence[Node] = ()) -> None:
        self.reader = reader
        self.holes = holes
        self.depth = 0

    def read(self, syntax: Expression) -> Node:
        if isinstance(syntax, str):
            return Literal(syntax)
        if isinstance(syntax, Word):
            return self.reader.word(syntax)
        if (
            isinstance(syntax, Variable)
            and syntax.name.startswith(_HOLE)
            and self.holes
        ):
            return self.holes[int(syntax.name[1:])]
        if isinstance(syntax, Variable | Script):
            return self.reader.part(syntax)
        self.depth += 1
        if self.depth > MOST_NESTED_OPERATORS:
            message = (
                f"the limit of {MOST_NESTED_OPERATORS:,} nested operators is exceeded"
            )
            raise diagnostics.LimitExceeded(message, *self.reader.position)
        node = (
            self._call(syntax)
            if isinstance(syntax, FunctionCall)
            else self._operation(syntax)
        )
        self.depth -= 1
        return node

    def _operation(self, syntax: Operation) -> Node:
        operator = syntax.operator
        if operator == "?" and _chain_length(syntax) > _LONGEST_INLINE_CHAIN:
            return self._chain(syntax)
        operands = [self.read(operand) for operand in syntax.operands]
        if operator in ("&&", "||"):
            return operators.Logical(operator, *operands)
        if operator == "?":
            return operators.Conditional(*operands)
        if operator == "!":
            return operators.Not(operands[0])
        if operator in ("in", "ni"):
            self.reader.demand(operands[1], "list")
            return operators.membership(operator, *operands)
        texts = [o.text for o in operands if isinstance(o, Literal)]
        is_textual = operator in ("eq", "ne") or (
            operator in operators.COMPARISONS
            and any(not operators.is_numeric(t) for t in texts)
        )
        if is_textual or operator not in ("==", "!=") or texts:
            for operand in operands:
                self._demand(operand, "text" if is_textual else "number")
        if operator in operators.COMPARISONS:
            return operators.Comparison(operator, operands[0], operands[1], is_textual)
        return operators.Arithmetic(operator, operands)

    def _chain(self, syntax: Expression) -> Node:
        """A long row of `?:`, as statements."""
        from .branches import If

        clauses = []
        while isinstance(syntax, Operation) and syntax.operator == "?":
            test, chosen, syntax = syntax.operands
            clauses.append((self.read(test), self.read(chosen)))
        return If(clauses, self.read(syntax))

    def _demand(self, node: Node, demand: str) -> None:
        self.reader.demand(node.word if isinstance(node, Given) else node, demand)

    def _call(self, syntax: FunctionCall) -> Node:
        reader, name = self.reader, f"tcl::mathfunc::{syntax.name}"
        arguments = [self.read(argument) for argument in syntax.arguments]
        spec = find_spec(name)
        if (
            spec is None
            or reader.builtin(name) is None
            or not spec.minimum <= len(arguments) <= spec.maximum
        ):
            return Call(Literal(name), reader.call_site(name, arguments))
        reader.rely_on(name, inlined=True)
        return operators.math_function(syntax.name, spec, arguments)


def _chain_length(syntax: Expression) -> int:
    length = 0
    while isinstance(syntax, Operation) and syntax.operator == "?":
        length, syntax = length + 1, syntax.operands[2]
    return length


def _may_be_whole_expression(part: Part) -> bool:
    if not isinstance(part, Script):
        return True
    last = part.items[-1] if part.items else None
    head = (
        " ".join(w.text or "" for w in last.words[:2])
        if isinstance(last, Command)
        else ""
    )
    return head.startswith(_GIVE_TEXT)


def _unbraced(reader: Reader, words: Sequence[Word]) -> Node | None:
    """An expression with substitutions in its text, if each stands for one operand."""
    parts: list[Part] = []
    for word in words:
        parts += [" "] * bool(parts) + list(word.parts or [str(word.text)])
    if len(parts) == 1 and _may_be_whole_expression(parts[0]):
        return None
    if any(_COMPARES_TEXT.search(part) for part in parts if isinstance(part, str)):
        return None
    substitutions = [part for part in parts if not isinstance(part, str)]
    holes = iter(range(len(substitutions)))
    text = "".join(
        p if isinstance(p, str) else f"${{{_HOLE}{next(holes)}}}" for p in parts
    )
    # Next to a digit or letter, a pasted number would join another token.
    if re.search(r"[\w.]\$|\}[\w.]", text):
        return None
    try:
        syntax = parse_expression(whole_text(text))
    except SyntaxFault:
        return None
    if not reader.options.assumes:
        reader.need_variables("has an unbraced expression")
    pieces = [
        Literal(part) if isinstance(part, str) else Given(reader.part(part))
        for part in parts
    ]
    given = [piece for piece in pieces if isinstance(piece, Given)]
    for name in filter(None, (piece.word.variable for piece in given)):
        reader.body.usage(name).pasted = True
    return Unbraced(pieces, given, ExpressionReader(reader, given).read(syntax))


class Unbraced(Node):
    """Native arithmetic when the operands are numbers, else a second substitution."""

    is_normalized = True

    def __init__(
        self, pieces: Sequence[Node], given: list[Given], native: Node
    ) -> None:
        self.pieces = pieces
        self.given = given
        self.native = native

    def value(self, out: Emitter) -> Code:
        return self._lower(out, is_test=False)

    def test(self, out: Emitter) -> Code:
        return self._lower(out, is_test=True)

    def _lower(self, out: Emitter, is_test: bool) -> Code:
        codes = out.values([piece.word for piece in self.given])
        if self.native in self.given:
            if codes[0].is_a(types.PLAIN_NUMBER):
                return as_test(codes[0]) if is_test else codes[0]
            return self._reparsed(out, codes)
        for piece, code in zip(self.given, codes, strict=True):
            piece.code = out.simple(code, "operand")
        doubtful = [p.code for p in self.given if not p.code.is_a(types.PLAIN_NUMBER)]
        with out.capture() as statements:
            native = (
                out.test(self.native)
                if is_test
                else out.value(operators.Result(self.native))
            )
        if not doubtful:
            out.block += statements
            return native
        slow = self._reparsed(out, [out.value(piece) for piece in self.pieces])
        if statements:
            return slow
        distinct = {ast.dump(code.expr): code for code in doubtful}
        choice = ast.IfExp(
            call("is_number", *distinct.values()), native.expr, slow.expr
        )
        return Code(choice, native.type | slow.type)

    def _reparsed(self, out: Emitter, pieces: list[Code]) -> Code:
        merged: list[ast.expr] = []
        for piece in pieces:
            if (
                piece.text is not None
                and merged
                and isinstance(merged[-1], ast.Constant)
            ):
                merged[-1] = build.const(f"{merged[-1].value!s}{piece.text}")
            else:
                merged.append(piece.expr)
        out.effects += 1
        return Code(build.tcl("reparse", *merged), types.NUMBER)
