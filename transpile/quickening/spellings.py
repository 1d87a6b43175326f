"""Undoes what generated code does only to read well, and no pattern can describe."""

from __future__ import annotations

import ast

from tcl2py.runtime.core.units.quick import MOST_ARGUMENTS, NAME_PREFIX, caller_key

from . import rules
from .patterns import LOAD, MADE_ON_DEMAND, STORE, by_key, changed, position_of
from .roles import Roles


def respelled(node: ast.expr, roles: Roles) -> ast.expr:
    """A call in the form that has a rule, which may not be one that can run."""
    if type(node) is not ast.Call:
        return node
    match node:
        case ast.Call(ast.Name(name), arguments, []) if roles.of(name) == "command":
            word = ast.Constant(roles.words[name], **position_of(node))
            return _by_name(node, [word, *arguments])
        case ast.Call(ast.Attribute(ast.Name("tcl"), "call"), words):
            return _by_name(node, words)
        case ast.Call(ast.Attribute(ast.Name("self"), identifier), arguments, []):
            if roles.of("self") == "self" and (method := roles.method_of(identifier)):
                word = ast.Constant(method, **position_of(node))
                return _keyed(node, "self._send_at", method, [word, *arguments], 1)
        case ast.Call(
            ast.Attribute(ast.Name("tcl"), "format"), [ast.Constant(str(text)), *_]
        ):
            return _formatting(node, text)
        case ast.Call(ast.Attribute(ast.Name("tcl"), "frame"), [], keywords):
            at = position_of(node)
            keys: list[ast.expr | None] = [ast.Constant(k.arg, **at) for k in keywords]
            entries = ast.Dict(keys, [keyword.value for keyword in keywords], **at)
            return ast.Call(node.func, [entries], [], **at)
    return node


def _by_name(call: ast.Call, words: list[ast.expr]) -> ast.expr:
    match words:
        case [ast.Constant(str(word)), *_] if word != "my":
            return _keyed(call, "tcl._call_at", word, words, 1)
        case [_, ast.Constant(str(method)), *_]:
            return _keyed(call, "tcl._send_at", method, words, 2)
    return call


def _keyed(
    call: ast.Call, function: str, word: str, words: list[ast.expr], skip: int
) -> ast.expr:
    """`skip` words stand before the arguments."""
    if len(words) - skip > MOST_ARGUMENTS:
        return call
    at, (owner, name) = position_of(call), function.split(".")
    key = ast.Constant(caller_key(word, len(words) - skip), **at)
    method = ast.Attribute(ast.Name(owner, LOAD, **at), name, LOAD, **at)
    return ast.Call(method, [key, *words], [], **at)


def _formatting(call: ast.Call, text: str) -> ast.expr:
    from tcl2py.runtime.commands.text.formatting import direct_form

    direct, usual, limit = direct_form(text) or ("", (), 0)
    if not 0 < len(usual) == len(call.args) - 1 <= MOST_ARGUMENTS:
        return call
    kinds = "".join("s" if k is str else "f" if k is float else "i" for k in usual)
    at, name = position_of(call), f"_format_{kinds}"
    if ("tcl", name) not in MADE_ON_DEMAND:
        MADE_ON_DEMAND.update(by_key(rules.formatting(kinds)))
    known = ast.Constant(direct, **at), ast.Constant(limit, **at)
    return ast.Call(changed(call.func, {"attr": name}), [*known, *call.args], [], **at)


def as_try(node: ast.AST, roles: Roles) -> list[ast.stmt] | None:
    """The statements for a guarded loop or a `catch`. Each entry to a `with` costs calls."""
    match node:
        case ast.For(
            iter=ast.NamedExpr(ast.Name(guard), ast.Call(ast.Name(helper), [rounds])),
            body=[*first, ast.With([ast.withitem(ast.Name(entered))]) as block],
            orelse=[],
        ) if (
            roles.of(helper) == "guarded" and entered == guard
        ):
            return [changed(node, {"iter": rounds, "body": [*first, _guarded(block)]})]
        case ast.While(
            ast.Attribute(ast.Name(guard), "running")
            | ast.BoolOp(ast.And(), [ast.Attribute(ast.Name(guard), "running"), *_]),
            [*first, ast.With([ast.withitem(ast.Name(entered))]) as block],
            [],
        ) if (
            entered == guard
        ):
            return [changed(node, {"body": [*first, _guarded(block)]})]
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
