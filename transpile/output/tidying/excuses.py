"""Marks what Ruff's default rules dislike, where it is the author's own logic and no
rewrite is exact. It reads the finished text, since a mark must be on the very line."""

from __future__ import annotations

import ast
import builtins
from collections import defaultdict
from collections.abc import Iterator

from .scopes import bound_by, bound_names, own_statements, parameters_of
from .shapes import assigned_extreme, extreme, heading_of

Finding = tuple[ast.expr | ast.stmt, str]


def excused(text: str) -> str:
    module = ast.parse(text)
    lines = text.split("\n")
    codes: dict[int, set[str]] = defaultdict(set)
    for node, code in _findings(module, {*dir(builtins), *bound_names(module)}):
        if code != "PLR1730" or lines[node.lineno - 1].lstrip().startswith("if "):
            codes[node.lineno].add(code)
    for number in codes.keys() - _ending_in_strings(module) if codes else ():
        lines[number - 1] += f"  # noqa: {', '.join(sorted(codes[number]))}"
    return "\n".join(lines)


def _ending_in_strings(module: ast.Module) -> set[int]:
    return {
        number
        for node in ast.walk(module)
        if isinstance(node, ast.Constant | ast.JoinedStr)
        for number in range(node.lineno, node.end_lineno or 0)
    }


def _findings(
    scope: ast.Module | ast.FunctionDef, outer: set[str]
) -> Iterator[Finding]:
    known, untouched = outer | parameters_of(scope), parameters_of(scope)
    for statement in own_statements(scope.body):
        bound = bound_by(statement)
        if type(statement) is ast.FunctionDef:
            yield from _findings(statement, known | bound | bound_names(scope))
        elif type(statement) is ast.For and bound & untouched:
            yield statement.target, "PLR1704"
        if assigned_extreme(statement):
            yield statement, "PLR1730"
        match statement:  # evaluated only for the error that it may raise
            case ast.Expr(ast.Compare()):
                yield statement, "B015"
            case ast.Expr(ast.Name() | ast.Attribute()):
                yield statement, "B018"
            case ast.Expr(ast.BinOp(ast.Constant(), _, ast.Constant())):
                yield statement, "B018"
        untouched -= bound
        for part in heading_of(statement):
            for node in ast.walk(part):
                yield from _in_expression(node, known, bound)
        known |= bound


def _in_expression(
    node: ast.AST, known: set[str], bound: set[str]
) -> Iterator[Finding]:
    match node:
        case ast.Name(name) if name not in known and name not in bound:
            # Unset, unless a later line of a loop sets it for the next round.
            yield node, "F821"
        case ast.BinOp(ast.Constant(str()), ast.Mod()):
            yield node, "UP031"
        case ast.IfExp() if extreme(node.test, node.orelse, node.body):
            yield node, "FURB136"
        case ast.BoolOp(operator, [ast.Constant(bool(value)), *_]):
            if value == (type(operator) is ast.Or):
                yield node, "SIM222" if value else "SIM223"
