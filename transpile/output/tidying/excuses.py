"""Marks what Ruff's default rules dislike, where it is the author's own logic and no
rewrite is exact. It reads the finished text, since a mark must be on the very line."""

from __future__ import annotations

import ast
import builtins
from collections import defaultdict
from collections.abc import Iterator

from .loops import counting_steps, start_of_count
from .scopes import bound_by, bound_names, own_statements, parameters_of
from .shapes import (
    appended_to,
    assigned_extreme,
    blocks_of,
    code_of,
    extreme,
    heading_of,
    mentions,
    names_in,
)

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
        if type(statement) is ast.For:
            yield from _in_loop(scope, statement)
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


def _in_loop(scope: ast.Module | ast.FunctionDef, loop: ast.For) -> Iterator[Finding]:
    """The loops that stay since a variable may be read where a linter does not look."""
    if owner := appended_to(loop):
        values = _values_of(owner.id, scope)
        if len(values) == 1 and isinstance(values[0], ast.List | ast.ListComp):
            yield code_of(loop.body)[0], "PERF402"
    match loop:
        case ast.For(
            ast.Tuple([ast.Name(a), ast.Name(b)]), ast.Call(ast.Attribute(_, "items"))
        ):
            unused = [name for name in (a, b) if not mentions(name, *loop.body)]
            if len(unused) == 1 and not _later(unused[0], scope, loop, ast.Load):
                yield loop.iter, "PERF102"
    for step, name in counting_steps(loop):
        blocks = (b for each in own_statements(scope.body) for b in blocks_of(each))
        block = next((b for b in blocks if loop in b), scope.body)
        is_started = start_of_count(name, block[: block.index(loop)])
        if is_started and not _is_read_next(name, scope, loop):
            yield step, "SIM113"


def _values_of(name: str, scope: ast.Module | ast.FunctionDef) -> list[ast.expr | None]:
    binders = (each for each in own_statements(scope.body) if name in bound_by(each))
    return [getattr(each, "value", None) for each in binders]


def _is_read_next(name: str, scope: ast.AST, loop: ast.For) -> bool:
    reads, writes = (_later(name, scope, loop, use) for use in (ast.Load, ast.Store))
    return bool(reads) and all(min(reads) <= line for line in writes)


def _later(name: str, scope: ast.AST, loop: ast.For, use: type) -> list[int]:
    """The lines after a loop that read, or that write, a variable."""
    lines = (n.lineno for n in names_in(scope) if n.id == name and type(n.ctx) is use)
    return [line for line in lines if line > (loop.end_lineno or 0)]


def _in_expression(
    node: ast.AST, known: set[str], bound: set[str]
) -> Iterator[Finding]:
    match node:
        case ast.Name(name) if name not in known and name not in bound:
            # Unset, unless a later line of a loop sets it for the next round.
            yield node, "F821"
        case ast.BinOp(ast.Constant(str()), ast.Mod()):
            yield node, "UP031"
        case ast.Compare(ast.Constant(), _, [ast.Constant()]):
            yield node, "PLR0133"
        case ast.IfExp() if extreme(node.test, node.orelse, node.body):
            yield node, "FURB136"
        case ast.BoolOp(operator, [ast.Constant(bool(value)), *_]):
            if value == (type(operator) is ast.Or):
                yield node, "SIM222" if value else "SIM223"
