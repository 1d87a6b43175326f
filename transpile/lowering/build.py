"""Short ways to make `ast` nodes, and `Code`, an expression with its type."""

from __future__ import annotations

import ast
import sys
from collections.abc import Sequence
from typing import Any

from tcl2py.ir import types
from tcl2py.ir.literals import canonical_number, literal_type
from tcl2py.runtime.bridge.attributes import attribute_name

from .hints import FinalCall, Note

LOAD, STORE = ast.Load(), ast.Store()
_JUMPS = (ast.Return, ast.Raise, ast.Break, ast.Continue, FinalCall)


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
        return isinstance(self.expr, ast.Name | ast.Constant)

    @property
    def number(self) -> int | float | None:
        value = self.expr.value if isinstance(self.expr, ast.Constant) else None
        return value if isinstance(value, int | float) else None


Operand = ast.expr | Code


def expr_of(operand: Operand) -> ast.expr:
    return operand.expr if isinstance(operand, Code) else operand


def literal(text: str, floats: bool = True) -> Code:
    number = canonical_number(text, floats)
    value = text if number is None else number
    return Code(ast.Constant(value), literal_type(text, floats), text)


def empty() -> Code:
    return literal("")


def const(value: Any) -> ast.expr:
    return ast.Constant(value)


def name(identifier: str) -> ast.expr:
    return ast.Name(identifier, LOAD)


def target(identifier: str) -> ast.Name:
    return ast.Name(identifier, STORE)


def is_name(expr: ast.AST | None, identifier: str) -> bool:
    return isinstance(expr, ast.Name) and expr.id == identifier


def attribute(owner: ast.expr | str, identifier: str) -> ast.expr:
    return ast.Attribute(
        name(owner) if isinstance(owner, str) else owner, identifier, LOAD
    )


def item(owner: Operand, index: Operand) -> ast.expr:
    return ast.Subscript(expr_of(owner), expr_of(index), LOAD)


def as_target(place: ast.expr) -> ast.Name | ast.Attribute | ast.Subscript:
    """The same name, attribute or subscript, to assign to."""
    if isinstance(place, ast.Name):
        return target(place.id)
    if isinstance(place, ast.Attribute):
        return ast.Attribute(place.value, place.attr, STORE)
    assert isinstance(place, ast.Subscript)
    return ast.Subscript(place.value, place.slice, STORE)


def call(
    function: ast.expr | str, /, *arguments: Operand, **named: Operand
) -> ast.Call:
    return ast.Call(
        name(function) if isinstance(function, str) else function,
        [a.expr if isinstance(a, Code) else a for a in arguments],
        [ast.keyword(key, expr_of(value)) for key, value in named.items()],
    )


def method(
    owner: ast.expr | str, identifier: str, /, *arguments: Operand, **named: Operand
) -> ast.Call:
    return call(attribute(owner, identifier), *arguments, **named)


def tcl(command: str, /, *arguments: Operand, **named: Operand) -> ast.Call:
    """A call of a built-in command, or of a method of the `tcl` object."""
    return method("tcl", attribute_name(command), *arguments, **named)


def tuple_of(elements: Sequence[Operand]) -> ast.expr:
    return ast.Tuple(list(map(expr_of, elements)), LOAD)


def list_of(elements: Sequence[Operand]) -> ast.expr:
    return ast.List(list(map(expr_of, elements)), LOAD)


def compare(left: Operand, operator: ast.cmpop, right: Operand) -> ast.expr:
    return ast.Compare(expr_of(left), [operator], [expr_of(right)])


def is_not_none(value: Operand) -> ast.expr:
    return compare(value, ast.IsNot(), const(None))


def any_of(tests: list[ast.expr]) -> ast.expr:
    return ast.BoolOp(ast.Or(), tests) if tests[1:] else tests[0]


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


def assign(place: ast.expr | str, value: Operand) -> ast.stmt:
    spelled = target(place) if isinstance(place, str) else place
    return ast.Assign([spelled], expr_of(value))


def throw(exception: ast.expr | str | None) -> ast.stmt:
    return ast.Raise(name(exception) if isinstance(exception, str) else exception, None)


def handler(
    kind: str, body: list[ast.stmt], alias: str | None = None
) -> ast.ExceptHandler:
    return ast.ExceptHandler(name(kind), alias, filled(body))


def with_block(scope: ast.expr, alias: str | None, body: list[ast.stmt]) -> ast.stmt:
    return ast.With(
        [ast.withitem(scope, target(alias) if alias else None)], filled(body)
    )


def function(
    identifier: str,
    arguments: ast.arguments | None,
    body: list[ast.stmt],
    decorator: ast.expr | None = None,
    returns: ast.expr | None = None,
) -> ast.FunctionDef:
    signature = arguments or ast.arguments([], [], None, [], [], None, [])
    decorators = [decorator] if decorator else []
    newer: dict[str, Any] = {"type_params": []} if sys.version_info >= (3, 12) else {}
    return ast.FunctionDef(
        identifier, signature, filled(body), decorators, returns, **newer
    )


def last_code(block: Sequence[ast.stmt]) -> ast.stmt | None:
    """The last statement of a block that is not a comment."""
    return next((each for each in reversed(block) if type(each) is not Note), None)


def filled(block: list[ast.stmt]) -> list[ast.stmt]:
    return block if last_code(block) else [*block, ast.Pass()]


def always_jumps(block: Sequence[ast.stmt]) -> bool:
    """Whether the end of a block is plainly never reached."""
    last = last_code(block)
    if isinstance(last, ast.If):
        return always_jumps(last.orelse) and always_jumps(last.body)
    return isinstance(last, _JUMPS)


def argument_of(expr: ast.expr, function: str) -> ast.expr | None:
    """The `x` of `function(x)`."""
    is_call = isinstance(expr, ast.Call) and is_name(expr.func, function)
    return expr.args[0] if isinstance(expr, ast.Call) and is_call else None


def stored_names(statements: Sequence[ast.stmt]) -> set[str]:
    return {
        node.id
        for statement in statements
        for node in ast.walk(statement)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }
