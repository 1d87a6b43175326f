"""Comparisons and calls that Python has a shorter way to write."""

from __future__ import annotations

import ast
import re

from tcl2py.lowering import build
from tcl2py.lowering.hints import TextField

from .scopes import Scope
from .shapes import extreme, is_same

_SIMPLE = (ast.Name, ast.Attribute, ast.Constant)
_RISING, _FALLING = (ast.Lt, ast.LtE), (ast.Gt, ast.GtE)
# The specifiers of `%` that an f-string has too: flag, width and letter.
_SPECIFIER = re.compile(r"%(?:%|(-|0(?=[0-9]+[dxXo]))?([1-9][0-9]*)?([sdxXoc]))")


def joined(operator: ast.boolop, tests: list[ast.expr]) -> ast.expr:
    """`and` or `or` over tests, with the neighbours that can be one test made one."""
    values: list[ast.expr] = []
    for test in tests:
        is_row = type(test) is ast.BoolOp and type(test.op) is type(operator)
        for each in test.values if isinstance(test, ast.BoolOp) and is_row else [test]:
            both = _as_one(operator, values[-1], each) if values else None
            if both is None:
                values.append(each)
            else:
                values[-1] = both
    return ast.BoolOp(operator, values) if values[1:] else values[0]


def _as_one(operator: ast.boolop, first: ast.expr, second: ast.expr) -> ast.expr | None:
    if type(operator) is ast.Or:
        return _either_affix(first, second) or _membership(
            first, second, ast.Eq, ast.In
        )
    return _chained(first, second) or _membership(first, second, ast.NotEq, ast.NotIn)


def _chained(first: ast.expr, second: ast.expr) -> ast.expr | None:
    """`a < x and x < b` is `a < x < b`."""
    if not (type(first) is ast.Compare and type(second) is ast.Compare):
        return None
    orders = [*first.ops, *second.ops]
    if type(second.left) is not ast.Name:
        return None
    if not is_same(first.comparators[-1], second.left):
        return None
    if any(all(isinstance(o, way) for o in orders) for way in (_RISING, _FALLING)):
        return ast.Compare(first.left, orders, first.comparators + second.comparators)
    return None


def _membership(
    first: ast.expr, second: ast.expr, single: type, several: type[ast.cmpop]
) -> ast.expr | None:
    """`x == "a" or x == "b"` is `x in ("a", "b")`."""
    choices: list[ast.expr] = []
    subjects = []
    for test in (first, second):
        match test:
            case ast.Compare(
                ast.Name() as name, [order], [ast.Constant() as choice]
            ) if (type(order) is single):
                choices.append(choice)
            case ast.Compare(ast.Name() as name, [order], [ast.Tuple(row)]) if (
                type(order) is several and test is first
            ):
                choices += row
            case _:
                return None
        subjects.append(name)
    if not is_same(*subjects):
        return None
    return build.compare(subjects[0], several(), build.tuple_of(choices))


def _either_affix(first: ast.expr, second: ast.expr) -> ast.expr | None:
    """`s.startswith("a") or s.startswith("b")` is one call."""
    match first, second:
        case (
            ast.Call(ast.Attribute(ast.Name(), "startswith" | "endswith") as test, [a]),
            ast.Call(other, [ast.Constant() as b]),
        ) if is_same(test, other):
            return build.call(test, build.tuple_of([*getattr(a, "elts", [a]), b]))
    return None


def row(scope: Scope, node: ast.BoolOp) -> ast.expr:
    return joined(node.op, node.values)


def negation(scope: Scope, node: ast.UnaryOp) -> ast.expr:
    """`not (x in row)` is `x not in row`."""
    match node:
        case ast.UnaryOp(ast.Not(), ast.Compare(_, [ast.In() | ast.NotIn()]) as test):
            return build.negation(test)
    return node


def condition(test: ast.expr) -> ast.expr:
    """Where only its truth counts, `not not x` is `x`."""
    match test:
        case ast.UnaryOp(ast.Not(), ast.UnaryOp(ast.Not(), inner)):
            return condition(inner)
        case ast.BoolOp():
            test.values = [condition(each) for each in test.values]
    return test


def comparison(scope: Scope, node: ast.Compare) -> ast.expr:
    """A constant stands on the right of `==`."""
    match node:
        case ast.Compare(ast.Constant() as left, [ast.Eq() | ast.NotEq()], [right]):
            node.left, node.comparators = right, [left]
    return node


def choice(scope: Scope, node: ast.IfExp) -> ast.expr:
    """`a if a > b else b` is `max(b, a)`, which is slower, and so for --port alone."""
    found = extreme(node.test, node.orelse, node.body) if scope.is_ported else None
    if found and found.is_exact and scope.claim(found.function):
        return build.call(found.function, found.old, found.new)
    return node


def call(scope: Scope, node: ast.Call) -> ast.expr:
    match node:
        case ast.Call(ast.Name("print"), [ast.Constant("")]) if scope.is_ported:
            node.args = []
        case ast.Call(
            ast.Attribute(ast.Constant(str(separator)), "join"), [ast.List(texts)]
        ) if texts[1:] and all(isinstance(each, _SIMPLE) for each in texts):
            return _interleaved(separator, texts)
    return node


def _interleaved(separator: str, texts: list[ast.expr]) -> ast.expr:
    parts: list[ast.expr] = []
    for text in texts:
        parts.append(build.const(separator))
        parts.append(text if type(text) is ast.Constant else TextField(text, -1, None))
    if all(type(each) is ast.Constant for each in texts):
        return build.const(separator.join(getattr(each, "value", "") for each in texts))
    return ast.JoinedStr(parts[1:])


def template(scope: Scope, node: ast.BinOp) -> ast.expr:
    """`"%4s" % name` is `f"{name:>4}"`."""
    match node:
        case ast.BinOp(ast.Constant(str(text)), ast.Mod(), given) if scope.is_ported:
            if "%" in _SPECIFIER.sub("", text):
                return node
        case _:
            return node
    values = iter(given.elts if type(given) is ast.Tuple else [given])
    parts: list[ast.expr] = []
    start = 0
    for found in _SPECIFIER.finditer(text):
        flag, width, letter = found.groups("")
        parts.append(build.const(text[start : found.start()]))
        start = found.end()
        if letter:
            side = "<" if flag == "-" else flag or (">" if letter in "sc" else "")
            specifier = (width and side + width) + letter.strip("sd")
            shown = build.const(specifier) if specifier else None
            parts.append(ast.FormattedValue(next(values), -1, shown))
        else:
            parts.append(build.const("%"))
    parts.append(build.const(text[start:]))
    return ast.JoinedStr([p for p in parts if getattr(p, "value", None) != ""])
