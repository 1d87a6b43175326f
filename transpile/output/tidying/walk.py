"""The one pass over a module: inner statements first, then the block that holds them."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

from tcl2py.lowering import build
from tcl2py.lowering.hints import Note
from tcl2py.lowering.module import Module

from . import comments, conditions, expressions, loops, opening
from .scopes import Scope
from .shapes import Block, elif_of

_EXPRESSIONS: dict[type, Callable[[Scope, Any], ast.expr]] = {
    ast.BoolOp: expressions.row,
    ast.IfExp: expressions.choice,
    ast.BinOp: expressions.template,
    ast.UnaryOp: expressions.negation,
    ast.Compare: expressions.comparison,
    ast.Call: expressions.call,
}
_LEAVES = {ast.Name, ast.Constant, ast.Load, ast.Store, str, int, type(None)}
_BLOCK_FIELDS = ("body", "orelse", "finalbody")


def tidy(statements: Block, module: Module) -> Block:
    opening.group_commands(statements, module)
    comments.drop_shebang(statements)
    top = Scope(ast.Module(statements, []), module.program, module.origins)
    _block(top, statements)
    return statements


def _block(scope: Scope, block: Block) -> None:
    has_comments = False
    for position, statement in enumerate(block):
        if type(statement) is Note:
            has_comments = True
            continue
        if type(statement) is ast.If:
            conditions.use_match_once(block, position)
            if position and getattr(block[position - 1], "text", None):
                comments.move_to_next_branch(statement)
        if type(statement) is ast.FunctionDef:
            _parts(scope.inner(statement), statement)
            conditions.drop_last_returns(statement)
            last = build.last_code(statement.body)
            if scope.is_ported and type(last) is ast.If:
                _replace(statement.body, last, [*conditions.join_nested(last), last])
        else:
            _parts(scope, statement)
    for statement in [each for each in block if hasattr(each, "body")]:
        _compound(scope, block, statement)
    conditions.drop_early_returns(block)
    if has_comments:
        comments.drop_empty(block)


def _parts(scope: Scope, node: ast.AST) -> None:
    for field in node._fields:
        part = getattr(node, field, None)
        if type(part) in _LEAVES:
            continue
        if field == "test":
            setattr(node, field, expressions.condition(_part(scope, part)))
        elif type(part) is not list:
            setattr(node, field, _part(scope, part))
        elif field == "orelse" and type(node) is ast.If and elif_of(node):
            comments.drop_empty(part)
            _parts(scope, part[-1])
        elif field in _BLOCK_FIELDS:
            _block(scope, part)
        else:
            part[:] = [p if type(p) in _LEAVES else _part(scope, p) for p in part]


def _part(scope: Scope, node: Any) -> Any:
    if not isinstance(node, ast.AST):
        return node
    _parts(scope, node)
    rewrite = _EXPRESSIONS.get(type(node))
    new = rewrite(scope, node) if rewrite else node
    if new is not node:
        scope.inherit(new, node)
    return new


def _compound(scope: Scope, block: Block, node: ast.stmt) -> None:
    if type(node) is ast.If:
        _if(scope, block, node)
    elif not scope.is_ported:
        return
    elif type(node) is ast.For:
        _replace(block, node, [node, *loops.drop_else(node)])
        loops.tidy_for(scope, block, node)
    elif type(node) is ast.While:
        loops.lift_test(node)
        _replace(block, node, [node, *loops.drop_else(node)])
    elif type(node) is ast.With:
        _replace(block, node, [*conditions.join_scopes(node), node])


def _if(scope: Scope, block: Block, node: ast.If) -> None:
    """Tidy an `if` with all its `elif`s."""
    following = elif_of(node)
    if scope.is_ported:
        conditions.join_twins(node)
        following = elif_of(node)
        _replace(block, node, [node, *conditions.share_return(node)])
    _replace(block, node, [node, *conditions.drop_else(node)])
    if following and not node.orelse:
        _if(scope, block, following)
    if scope.is_ported:
        _replace(block, node, [*conditions.join_nested(node), node])
        shorter = conditions.as_extreme(scope, node) or conditions.as_choice(node)
        _replace(block, node, shorter or conditions.as_affix_removal(node) or [node])


def _replace(block: Block, old: ast.stmt, new: Block) -> None:
    if new != [old]:
        position = block.index(old)
        block[position : position + 1] = new
