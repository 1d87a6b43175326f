"""Rows of `if` and `elif`, and conditions that need a statement first."""

from __future__ import annotations

import ast
from typing import NamedTuple

from . import build
from .emitter import Emitter

# Python's compiler recurses once for each `elif`.
_LONGEST_CHAIN = 50
_MOST_NESTED_ELSES = 4


class Branch(NamedTuple):
    before: list[ast.stmt]
    test: ast.expr
    body: list[ast.stmt]


def chain(out: Emitter, branches: list[Branch], otherwise: list[ast.stmt]) -> None:
    """Emit `if`, `elif`, `else`. A very long chain becomes a row of `if`s with a flag."""
    nested = sum(1 for branch in branches[1:] if branch.before)
    if len(branches) > _LONGEST_CHAIN or nested > _MOST_NESTED_ELSES:
        _flagged_row(out, branches, otherwise)
        return
    for before, test, body in reversed(branches):
        statement = ast.If(
            test, build.filled(body), otherwise and build.filled(otherwise)
        )
        if out.site is not None:
            out.module.origins.commands[statement] = out.site
        otherwise = [*before, statement]
    out.block += otherwise


def _flagged_row(
    out: Emitter, branches: list[Branch], otherwise: list[ast.stmt]
) -> None:
    flag = out.temporary("undecided")
    out.add(build.assign(flag, build.const(True)))
    for before, test, body in branches:
        body = [build.assign(flag, build.const(False)), *body]
        if before:
            out.add(ast.If(build.name(flag), [*before, ast.If(test, body, [])], []))
        else:
            out.add(ast.If(ast.BoolOp(ast.And(), [build.name(flag), test]), body, []))
    if otherwise:
        out.add(ast.If(build.name(flag), build.filled(otherwise), []))


def folded(before: list[ast.stmt], test: ast.expr) -> tuple[list[ast.stmt], ast.expr]:
    """Move `x = value` into a test that starts by reading x, as `(x := value)`."""
    match before:
        case [ast.Assign(targets=[ast.Name() as variable], value=value)]:
            replaced = _with_first(test, variable.id, ast.NamedExpr(variable, value))
            if replaced is not None:
                return [], replaced
    return before, test


def _with_first(expr: ast.expr, identifier: str, first: ast.expr) -> ast.expr | None:
    """Put `first` in the place of the name, if that is what is evaluated first."""
    match expr:
        case ast.Name():
            return first if expr.id == identifier else None
        case ast.Compare():
            inner = _with_first(expr.left, identifier, first)
            return inner and ast.Compare(inner, expr.ops, expr.comparators)
        case ast.UnaryOp():
            inner = _with_first(expr.operand, identifier, first)
            return inner and ast.UnaryOp(expr.op, inner)
        case ast.BoolOp(values=[head, *rest]):
            inner = _with_first(head, identifier, first)
            return inner and ast.BoolOp(expr.op, [inner, *rest])
        case ast.Call(func=ast.Name(), args=[head, *rest]):
            inner = _with_first(head, identifier, first)
            return inner and ast.Call(expr.func, [inner, *rest], expr.keywords)
    return None
