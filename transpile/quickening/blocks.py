"""A `with` reads better than a `try`, but costs calls each time that it is entered."""

from __future__ import annotations

import ast

from tcl2py.runtime.core.units.quick import NAME_PREFIX

from .patterns import LOAD, STORE, changed, position_of
from .roles import Roles


def as_try(node: ast.AST, roles: Roles) -> list[ast.stmt] | None:
    """The statements for a guarded loop or a `catch`."""
    match node:
        case ast.For(
            iter=ast.NamedExpr(ast.Name(guard), ast.Call(ast.Name(helper), [rounds])),
            body=[*first, ast.With([ast.withitem(ast.Name(entered))]) as block],
            orelse=[],
        ) if (
            roles.of(helper) == "guarded" and entered == guard
        ):
            return [changed(node, {"iter": rounds, "body": [*first, _guarded(block)]})]
        case ast.With(
            [ast.withitem(ast.Call(ast.Attribute(ast.Name("tcl"), "catching")))]
        ):
            return _catching(node)
    return None


def _handler(kind: str, name: str | None, statement: ast.stmt) -> ast.ExceptHandler:
    at = position_of(statement)
    caught = ast.Name(NAME_PREFIX + kind, LOAD, **at)
    return ast.ExceptHandler(caught, name, [statement], **at)


def _guarded(block: ast.With) -> ast.stmt:
    at = position_of(block.items[0].context_expr)
    handlers = [
        _handler("Break", None, ast.Break(**at)),
        _handler("Continue", None, ast.Pass(**at)),
    ]
    return ast.Try(block.body, handlers, [], [], **at)


def _catching(block: ast.With) -> list[ast.stmt]:
    """A caught signal has a `status`, as the object of `tcl.catching()` has."""
    at, outcome = position_of(block.items[0].context_expr), block.items[0].optional_vars
    method = ast.Attribute(ast.Name("tcl", LOAD, **at), "caught", LOAD, **at)
    caught = ast.Call(method, [ast.Name(".error", LOAD, **at)], [], **at)
    if outcome is None:
        handler = _handler("Exception", ".error", ast.Expr(caught, **at))
        return [ast.Try(block.body, [handler], [], [], **at)]
    target = changed(outcome, {"ctx": STORE})
    handler = _handler("Exception", ".error", ast.Assign([target], caught, **at))
    normal = ast.Assign([target], ast.Name(f"{NAME_PREFIX}Signal", LOAD, **at), **at)
    return [ast.Try(block.body, [handler], [normal], [], **at)]
