"""`expr` and conditions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate

from tcl2py.diagnostics import LimitExceeded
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
from tcl2py.ir.control import Clause, If
from tcl2py.ir.literals import canonical_number
from tcl2py.ir.nodes import (
    Arithmetic,
    Builtin,
    Call,
    Comparison,
    Conditional,
    Formula,
    Hole,
    Literal,
    Logical,
    Node,
    Not,
    Primitive,
    Unbraced,
    literal,
    text_of,
)
from tcl2py.runtime.core.registry import find_spec
from tcl2py.runtime.values.numbertext import parse_number

from .calls import builtin_call
from .forms import form
from .reader import Reader

MOST_NESTED_OPERATORS = 10_000
_LONGEST_INLINE_CHAIN = 8
_COMPARISONS = ("==", "!=", "eq", "ne", "<", "<=", ">", ">=")
_PRIMITIVE_FUNCTIONS = ("abs", "double", "min", "max", "entier", "int", "wide")
# The functions that Python's `math` has, with the same results and the same domain.
MATH_FUNCTIONS = tuple("acos asin atan atan2 cos fmod sin sqrt tan tanh".split())
_GIVE_TEXT = (
    *("concat", "dict get", "format", "join", "lindex"),
    *("regsub", "set ", "string map", "subst"),
)
_QUESTIONS = ("catch", "info", "llength", "regexp")
# Stands for a substitution in an unbraced expression. No script has a NUL in a name.
_HOLE = "\0"
_COMPARES_TEXT = re.compile(r'\b(?:eq|ne|in|ni)\b|[$\["{]')
# Next to a digit or letter, a pasted number would join another token.
_TOUCHES_HOLE = re.compile(r"[\w.}]\$|\}[\w.]")

# No substitution, and no call of a function.
_CONSTANT_GROUP = re.compile(r"\((?![\s\S]*\w\s*\()[^$\[]*\)")


@form("expr")
def read_expr(reader: Reader, words: Sequence[Word]) -> Node | None:
    node = _expression(reader, words) if words else None
    if node and reader.is_compiled and _is_folded_group(words, node):
        return Formula([node])
    return node and _whole(node)


def _is_folded_group(words: Sequence[Word], node: Node) -> bool:
    """Whether it is a constant in parentheses. tclsh works that out as it compiles,
    and does not convert it, so `(0x10)` keeps its text."""
    text = (words[0].text or "").strip() if len(words) == 1 else ""
    if type(node) not in (Literal, Conditional) or not _CONSTANT_GROUP.fullmatch(text):
        return False
    depths = accumulate((letter == "(") - (letter == ")") for letter in text[:-1])
    return all(depths)


def condition(reader: Reader, word: Word) -> Node:
    return _expression(reader, [word]) or builtin_call(reader, "expr", [word])


def _whole(node: Node) -> Node:
    """The node as a whole expression, with each operand that is its result converted."""
    if type(node) is Conditional and _is_converted(node):
        test, chosen, otherwise = node.operands
        node = Conditional([test, _whole(chosen), _whole(otherwise)])
    elif type(node) is not Conditional and not _is_operator(node):
        return Formula([node], converts=True)
    return Formula([node])


def _is_operator(node: Node) -> bool:
    if type(node) is Primitive and node.site is None:
        return node.name in ("in", "ni")
    return isinstance(node, Arithmetic | Comparison | Not | Logical | Unbraced)


def _is_converted(node: Node, otherwise: bool = True) -> bool:
    """Whether tclsh makes a number of the result. After a test that is an operator it
    skips that for the first arm, so `$x > 0 ? $x : -$x` keeps the text of `007`."""
    if type(node) is Conditional:
        test, chosen, last = node.operands
        return _is_converted(chosen, _is_converted(test, otherwise)) or _is_converted(
            last
        )
    is_function = isinstance(node, Primitive | Builtin) and node.site is None
    return not _is_operator(node) and (otherwise or is_function)


def _expression(reader: Reader, words: Sequence[Word]) -> Node | None:
    if any(word.text is None for word in words):
        return _unbraced(reader, words)
    word = words[0]
    if len(words) > 1:
        text = " ".join(str(word.text).strip() for word in words)
        word = whole_text(text, reader.position[0])
    try:
        syntax = reader.parse_once(word, "expr", parse_expression)
    except SyntaxFault as fault:
        return reader.fault(fault)
    return _ExpressionReader(reader).read(syntax)


class _ExpressionReader:
    def __init__(self, reader: Reader, pasted: Sequence[Node] = ()) -> None:
        self.reader = reader
        self.pasted = pasted
        self.depth = 0

    def read(self, syntax: Expression) -> Node:
        if isinstance(syntax, str):
            return literal(syntax)
        if isinstance(syntax, Word):
            return self.reader.word(syntax)
        if isinstance(syntax, Variable) and self.pasted:
            return Hole((), self.pasted[int(syntax.name.removeprefix(_HOLE))])
        if isinstance(syntax, Variable | Script):
            return self.reader.part(syntax)
        self.depth += 1
        if self.depth > MOST_NESTED_OPERATORS:
            message = (
                f"the limit of {MOST_NESTED_OPERATORS:,} nested operators is exceeded"
            )
            raise LimitExceeded(message, *self.reader.position)
        if isinstance(syntax, FunctionCall):
            node = self._call(syntax)
        else:
            node = self._operation(syntax)
        self.depth -= 1
        return node

    def _operation(self, syntax: Operation) -> Node:
        operator = syntax.operator
        if operator == "?" and _chain_length(syntax) > _LONGEST_INLINE_CHAIN:
            return self._chain(syntax)
        operands = [self.read(operand) for operand in syntax.operands]
        first = operands[0]
        if operator in ("&&", "||"):
            if type(first) is Logical and first.operator == operator:
                operands[:1] = first.operands
            return Logical(operands, operator)
        if operator == "?":
            return Conditional(operands)
        if operator == "!":
            return Not(operands)
        if operator in ("in", "ni"):
            return Primitive(operands, operator)
        if operator in _COMPARISONS:
            texts = [node.text for node in operands if type(node) is Literal]
            has_word = any(parse_number(text) is None for text in texts)
            return Comparison(operands, operator, operator in ("eq", "ne") or has_word)
        if operator == "-" and len(operands) == 1:
            number = canonical_number(text_of(first) or "")
            if number and self.reader.program.holds_floats:
                return literal(repr(-number))
        return Arithmetic(operands, operator)

    def _chain(self, syntax: Expression) -> Node:
        """A long row of `?:`, as statements."""
        clauses = []
        while isinstance(syntax, Operation) and syntax.operator == "?":
            test, chosen, syntax = syntax.operands
            clauses.append(Clause(self.read(test), self.read(chosen)))
        return If((), clauses, self.read(syntax))

    def _call(self, syntax: FunctionCall) -> Node:
        reader, name = self.reader, f"tcl::mathfunc::{syntax.name}"
        arguments = [self.read(argument) for argument in syntax.arguments]
        spec = find_spec(name)
        fits = spec is not None and spec.minimum <= len(arguments) <= spec.maximum
        if not fits or reader.builtin(name) is None:
            return Call([literal(name), *arguments], reader.call_site(name, arguments))
        reader.inline(name)
        if syntax.name in _PRIMITIVE_FUNCTIONS or syntax.name in MATH_FUNCTIONS:
            return Primitive(arguments, name)
        return Builtin(arguments, name, (), spec, is_blind=True)


def _chain_length(syntax: Expression) -> int:
    length = 0
    while isinstance(syntax, Operation) and syntax.operator == "?":
        length, syntax = length + 1, syntax.operands[2]
    return length


def _may_be_whole_expression(part: Part) -> bool:
    if not isinstance(part, Script):
        return True
    last = part.items[-1] if part.items else None
    words = last.words[:2] if isinstance(last, Command) else []
    return " ".join(word.text or "" for word in words).startswith(_GIVE_TEXT)


def _asks_a_question(parts: Sequence[Part]) -> bool:
    """Whether the expression is one command that gives no float."""
    only = parts[0] if len(parts) == 1 else None
    command = (
        only.items[0] if isinstance(only, Script) and len(only.items) == 1 else None
    )
    return isinstance(command, Command) and command.words[0].text in _QUESTIONS


def _unbraced(reader: Reader, words: Sequence[Word]) -> Node | None:
    """An expression with substitutions in its text, if each stands for one operand."""
    parts: list[Part] = []
    for word in words:
        if parts:
            parts.append(" ")
        parts += word.parts or [str(word.text)]
    if len(parts) == 1 and _may_be_whole_expression(parts[0]):
        return None
    if not reader.program.holds_floats and not _asks_a_question(parts):
        return None  # a float's text, which is what is pasted, may then be rounded
    if any(_COMPARES_TEXT.search(part) for part in parts if isinstance(part, str)):
        return None
    holes = iter(range(len(parts)))
    text = "".join(
        part if isinstance(part, str) else f"${{{_HOLE}{next(holes)}}}"
        for part in parts
    )
    if _TOUCHES_HOLE.search(text):
        return None
    try:
        syntax = parse_expression(whole_text(text))
    except SyntaxFault:
        return None
    pieces = [
        literal(part) if isinstance(part, str) else Hole((), reader.part(part))
        for part in parts
    ]
    pasted = [piece.source for piece in pieces if type(piece) is Hole]
    native = _ExpressionReader(reader, pasted).read(syntax)
    return Unbraced(pasted, list(pieces), _whole(native))
