"""Short ways to make `ast` nodes, and `Code`, an expression with its type."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence
from typing import Any

from tcl2py.runtime.bridge.attributes import attribute_name
from tcl2py.runtime.values.numbertext import parse_number

from . import types

LOAD, STORE = ast.Load(), ast.Store()
_LONGEST_NUMBER = 100


class Code:
    """`text` is the value's Tcl text when it is a literal."""

    __slots__ = ("expr", "type", "text")

    def __init__(
        self, expr: ast.expr, kind: int = types.ANY, text: str | None = None
    ) -> None:
        self.expr = expr
        self.type = kind
        self.text = text

    def is_a(self, allowed: int) -> bool:
        return types.within(self.type, allowed)

    @property
    def is_simple(self) -> bool:
        """Whether it can be evaluated twice, late, or not at all."""
        return type(self.expr) is ast.Name or type(self.expr) is ast.Constant


def joined_type(codes: Iterable[Code]) -> int:
    """The type of a value that may be any of these."""
    kind = 0
    for code in codes:
        kind |= code.type
    return kind


class Note(ast.Pass):
    """A comment among statements, or with no text, a blank line."""

    text: str | None = None
    trailing = False


def canonical_number(text: str) -> int | float | None:
    """The number that Python and Tcl both spell as exactly this text."""
    if not text or len(text) > _LONGEST_NUMBER or text[0] not in "-0123456789":
        return None
    number = parse_number(text)
    if type(number) is float and ("e" in text or "n" in text):
        return None
    return number if repr(number) == text else None


def number_code(number: int | float, text: str | None = None) -> Code:
    kind = (
        types.FLOAT
        if type(number) is float
        else types.NEGATIVE if number < 0 else types.NATURAL
    )
    return Code(ast.Constant(number), kind, text)


def literal(text: str) -> Code:
    number = canonical_number(text)
    if number is not None:
        return number_code(number, text)
    return Code(ast.Constant(text), types.NONEMPTY if text else types.EMPTY, text)


def const(value: Any) -> ast.expr:
    return ast.Constant(value)


def name(identifier: str) -> ast.expr:
    return ast.Name(identifier, LOAD)


def target(identifier: str) -> ast.expr:
    return ast.Name(identifier, STORE)


def attribute(owner: ast.expr | str, identifier: str) -> ast.expr:
    return ast.Attribute(
        name(owner) if isinstance(owner, str) else owner, identifier, LOAD
    )


def item(owner: ast.expr, index: ast.expr) -> ast.expr:
    return ast.Subscript(owner, index, LOAD)


def as_target(place: ast.expr) -> ast.expr:
    """The same name, attribute or subscript, to assign to."""
    if isinstance(place, ast.Name):
        return target(place.id)
    if isinstance(place, ast.Attribute):
        return ast.Attribute(place.value, place.attr, STORE)
    assert isinstance(place, ast.Subscript)
    return ast.Subscript(place.value, place.slice, STORE)


def call(
    function: ast.expr | str, *arguments: ast.expr | Code, **named: ast.expr
) -> ast.expr:
    return ast.Call(
        name(function) if isinstance(function, str) else function,
        [
            argument.expr if isinstance(argument, Code) else argument
            for argument in arguments
        ],
        [ast.keyword(key, value) for key, value in named.items()],
    )


def method(
    owner: ast.expr | str,
    identifier: str,
    *arguments: ast.expr | Code,
    **named: ast.expr,
) -> ast.expr:
    return call(attribute(owner, identifier), *arguments, **named)


def tcl(command: str, *arguments: ast.expr | Code, **named: ast.expr) -> ast.expr:
    """A call of a built-in command, or of a method of the `tcl` object."""
    identifier = "lambda_" if command == "lambda" else attribute_name(command)
    return method("tcl", identifier, *arguments, **named)


def tuple_of(elements: Sequence[ast.expr | Code]) -> ast.expr:
    return ast.Tuple([e.expr if isinstance(e, Code) else e for e in elements], LOAD)


def list_of(elements: Sequence[ast.expr | Code]) -> ast.expr:
    return ast.List([e.expr if isinstance(e, Code) else e for e in elements], LOAD)


def compare(left: ast.expr, operator: ast.cmpop, right: ast.expr) -> ast.expr:
    return ast.Compare(left, [operator], [right])


_OPPOSITES: dict[type, type[ast.cmpop]] = {
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}


def negation(test: ast.expr, as_value: bool = False) -> ast.expr:
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not) and not as_value:
        return test.operand
    if isinstance(test, ast.Compare) and type(test.ops[0]) in _OPPOSITES:
        return compare(test.left, _OPPOSITES[type(test.ops[0])](), test.comparators[0])
    return ast.UnaryOp(ast.Not(), test)


def assign(place: ast.expr | str, value: ast.expr) -> ast.stmt:
    return ast.Assign([target(place) if isinstance(place, str) else place], value)


def throw(exception: ast.expr | str | None) -> ast.stmt:
    return ast.Raise(name(exception) if isinstance(exception, str) else exception, None)


def handler(
    kind: str, body: list[ast.stmt], alias: str | None = None
) -> ast.ExceptHandler:
    return ast.ExceptHandler(name(kind), alias, filled(body))


def code_in(block: Sequence[ast.stmt]) -> list[ast.stmt]:
    """The statements of a block, without its comments."""
    return [statement for statement in block if type(statement) is not Note]


def filled(block: list[ast.stmt]) -> list[ast.stmt]:
    return block if code_in(block) else [*block, ast.Pass()]


def is_call_of(expr: ast.expr, function: str) -> bool:
    return (
        isinstance(expr, ast.Call)
        and isinstance(expr.func, ast.Name)
        and expr.func.id == function
    )


def first_argument(expr: ast.expr) -> ast.expr:
    assert isinstance(expr, ast.Call)
    return expr.args[0]


def mark(node: ast.AST, attribute_name: str, value: object) -> None:
    """Leave a hint for the printer, or the place of the Tcl command, on a node."""
    setattr(node, attribute_name, value)
