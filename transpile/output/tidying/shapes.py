"""Questions about a piece of code that need nothing around it."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tcl2py.lowering.hints import Note

Block = list[ast.stmt]

# The runtime's and Python's functions that only compute.
_PURE_FUNCTIONS = frozenset(
    "abs checked dict_get divide float integer len lindex max min normalized number"
    " operand power to_float to_int to_list to_str".split()
)
_ORDERS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)


def code_of(block: Sequence[ast.stmt]) -> Block:
    return [each for each in block if type(each) is not Note]


def comments_of(block: Sequence[ast.stmt]) -> Block:
    return [each for each in block if type(each) is Note and each.text]


def blocks_of(statement: ast.stmt) -> Iterator[Block]:
    """The blocks that a statement holds directly."""
    for field in ("body", "handlers", "cases", "orelse", "finalbody"):
        parts = getattr(statement, field, None)
        if parts and field in ("handlers", "cases"):
            yield from (part.body for part in parts)
        elif parts:
            yield parts


def heading_of(statement: ast.stmt) -> list[ast.AST]:
    """A statement's parts that are not in its blocks."""
    inner = ast.stmt | ast.ExceptHandler | ast.match_case
    return [n for n in ast.iter_child_nodes(statement) if not isinstance(n, inner)]


def elif_of(node: ast.If) -> ast.If | None:
    """The `if` that is all of an `else`, but for the comments that head it."""
    last = node.orelse[-1] if node.orelse else None
    if type(last) is ast.If and all(type(each) is Note for each in node.orelse[:-1]):
        return last
    return None


def names_in(*nodes: ast.AST) -> list[ast.Name]:
    return [n for node in nodes for n in ast.walk(node) if type(n) is ast.Name]


def mentions(name: str, *nodes: ast.AST) -> bool:
    return any(each.id == name for each in names_in(*nodes))


def is_same(first: object, second: object) -> bool:
    """Whether two nodes, or two lists of them, are written alike."""
    if type(first) is not type(second):
        return False
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(is_same, first, second))
    if isinstance(first, Note) and isinstance(second, Note):
        return first.text == second.text
    if not isinstance(first, ast.AST):
        return repr(first) == repr(second)
    return all(
        is_same(getattr(first, field, None), getattr(second, field, None))
        for field in first._fields
        if field != "ctx"
    )


def is_pure(expr: ast.expr) -> bool:
    """Whether evaluating it a second time adds nothing. An attribute or an item may be
    a Tcl variable, with a trace."""
    match expr:
        case ast.Name() | ast.Constant():
            return True
        case ast.UnaryOp():
            return is_pure(expr.operand)
        case ast.BinOp():
            return is_pure(expr.left) and is_pure(expr.right)
        case ast.Call(ast.Name(function), arguments, []):
            return function in _PURE_FUNCTIONS and all(map(is_pure, arguments))
    return False


class Extreme(NamedTuple):
    """A choice of `new` over `old`, because it is the larger or the smaller."""

    function: str
    old: ast.expr
    new: ast.expr
    # Whether `function(old, new)` is the same. With `<=` it would choose otherwise
    # between 1 and 1.0, or with the arguments swapped, between a number and NaN.
    is_exact: bool


def extreme(test: ast.expr, old: ast.expr, new: ast.expr) -> Extreme | None:
    match test:
        case ast.Compare(left, [order], [right]) if isinstance(order, _ORDERS):
            is_greater = isinstance(order, ast.Gt | ast.GtE)
            if is_same([left, right], [new, old]):
                function = "max" if is_greater else "min"
            elif is_same([left, right], [old, new]):
                function = "min" if is_greater else "max"
            else:
                return None
            is_strict = isinstance(order, ast.Lt | ast.Gt)
            is_exact = is_strict and is_pure(old) and is_pure(new)
            return Extreme(function, old, new, is_exact)
    return None


def assigned_extreme(statement: ast.stmt) -> Extreme | None:
    """For `if x > top: top = x`."""
    if type(statement) is ast.If and not statement.orelse:
        match code_of(statement.body):
            case [ast.Assign([target], value)]:
                return extreme(statement.test, target, value)
    return None


def appended_to(loop: ast.For) -> ast.Name | None:
    """The list to which a loop only appends each of its values."""
    match code_of(loop.body):
        case [ast.Expr(ast.Call(ast.Attribute(ast.Name() as owner, "append"), [x]))]:
            is_copy = type(x) is ast.Name and is_same(x, loop.target)
            if is_copy and not loop.orelse and not mentions(owner.id, loop.iter):
                return owner
    return None
