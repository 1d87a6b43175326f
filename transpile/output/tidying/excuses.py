"""Marks what Ruff's default rules dislike, where it is the author's own logic and no
rewrite is exact. It reads the finished text, since a mark must be on the very line."""

from __future__ import annotations

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Iterator

from .loops import counting_steps, start_of_count
from .scopes import bound_among, bound_by, own_statements, parameters_of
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
_SUSPECTS = (ast.BinOp, ast.Compare, ast.IfExp, ast.BoolOp, ast.Call)


def excused(text: str) -> str:
    module = ast.parse(text)
    lines = text.split("\n")
    codes: dict[int, set[str]] = defaultdict(set)
    for node, code in _findings(module, set(dir(builtins))):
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
    headings = {
        statement: [node for part in heading_of(statement) for node in ast.walk(part)]
        for statement in own_statements(scope.body)
    }
    binds = {each: bound_among(each, nodes) for each, nodes in headings.items()}
    known, untouched = parameters_of(scope), parameters_of(scope)
    own = known.union(*binds.values())
    visible = outer | own
    for statement, nodes in headings.items():
        if type(statement) is ast.FunctionDef:
            yield from _findings(statement, visible)
        elif type(statement) is ast.For:
            yield from _in_loop(scope, statement)
            if binds[statement] & untouched:
                yield statement.target, "PLR1704"
        elif type(statement) is ast.With and binds[statement] & untouched:
            yield statement, "PLR1704"
        elif code := _statement_code(statement):
            yield statement, code
        untouched -= binds[statement]
        known |= binds[statement]
        for node in nodes:
            if type(node) is not ast.Name:
                if isinstance(node, _SUSPECTS) and (code := _expression_code(node)):
                    yield node, code
            # Unset, unless a later line of a loop sets it for the next round.
            elif node.id not in known and node.id not in outer:
                yield node, "F821"
            elif (
                node.id not in known
                and node.id in own
                and type(scope) is not ast.Module
            ):
                yield node, "F823"


def _statement_code(statement: ast.stmt) -> str | None:
    match statement:
        case ast.If() if assigned_extreme(statement):
            return "PLR1730"
        # These are evaluated only for the error that they may raise.
        case ast.Expr(ast.Compare()):
            return "B015"
        case ast.Expr(ast.Name() | ast.Attribute()):
            return "B018"
        case ast.Expr(ast.BinOp(ast.Constant(), _, ast.Constant())):
            return "B018"
    return None


def _expression_code(node: ast.AST) -> str | None:
    match node:
        case ast.BinOp(ast.Constant(str()), ast.Mod()):
            return "UP031"
        case ast.Compare(ast.Constant(), _, [ast.Constant()]):
            return "PLR0133"
        case ast.IfExp() if extreme(node.test, node.orelse, node.body):
            return "FURB136"
        case ast.BoolOp(ast.Or(), [ast.Constant(True), *_]):
            return "SIM222"
        case ast.BoolOp(ast.And(), [ast.Constant(False), *_]):
            return "SIM223"
        case ast.BoolOp(ast.Or(), tests) if _repeats_affix_test(tests):
            return "PIE810"
        case ast.Call(ast.Attribute(ast.Constant(str()), "format"), values):
            has_quotes = any("'" in ast.unparse(value) for value in values)
            return None if has_quotes else "UP032"
    return None


def _repeats_affix_test(tests: list[ast.expr]) -> bool:
    """Neighbouring ones are one call by now. The others have a test between them."""
    methods = [ast.unparse(test.func) for test in tests if type(test) is ast.Call]
    affixes = [m for m in methods if re.fullmatch(r"\w+\.(?:starts|ends)with", m)]
    return len(set(affixes)) < len(affixes)


def _in_loop(scope: ast.Module | ast.FunctionDef, loop: ast.For) -> Iterator[Finding]:
    """The loops that stay since a variable may be read where a linter does not look."""
    if owner := appended_to(loop):
        values = _values_of(owner.id, scope)
        if values and isinstance(values[0], ast.List | ast.ListComp):
            yield code_of(loop.body)[0], "PERF402"
    match loop:
        case ast.For(
            ast.Tuple([ast.Name(a), ast.Name(b)]), ast.Call(ast.Attribute(_, "items"))
        ):
            unused = [name for name in (a, b) if not mentions(name, *loop.body)]
            read = {n.id for n in names_in(scope) if type(n.ctx) is ast.Load}
            if len(unused) == 1 and unused[0] not in read:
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
    updates = (n.lineno for n in ast.walk(scope) if type(n) is ast.AugAssign)
    reads += set(updates).intersection(writes)
    return bool(reads) and all(min(reads) <= line for line in writes)


def _later(name: str, scope: ast.AST, loop: ast.For, use: type) -> list[int]:
    """The lines after a loop that read, or that write, a variable."""
    lines = (n.lineno for n in names_in(scope) if n.id == name and type(n.ctx) is use)
    return [line for line in lines if line > (loop.end_lineno or 0)]
