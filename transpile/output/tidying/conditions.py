"""Flatter `if` statements. Each rewrite takes a block, and changes it in place."""

from __future__ import annotations

import ast

from tcl2py.lowering import build

from .expressions import joined
from .scopes import Scope
from .shapes import (
    Block,
    assigned_extreme,
    code_of,
    comments_of,
    elif_of,
    extreme,
    is_same,
)

_AFFIX_REMOVALS = {
    "startswith": ("removeprefix", "[{}:]"),
    "endswith": ("removesuffix", "[:-{}]"),
}


def use_match_once(block: Block, position: int) -> None:
    """One `if` for a regexp that sets variables and is then tested."""
    match block[position : position + 2]:
        case [
            ast.If(
                ast.NamedExpr(ast.Name(name), value) as search, setting, []
            ) as first,
            ast.If(
                ast.Compare(ast.Name(tested), [order], [ast.Constant(None)])
            ) as then,
        ] if name == tested and _gives_groups(value):
            found, missed = then.body, then.orelse
            if type(order) is ast.Is:
                found, missed = missed, found
            if build.always_jumps(missed) or not found:
                first.test = build.negation(search)
                first.body, first.orelse = missed, [*setting, *found]
            else:
                first.body, first.orelse = [*setting, *found], missed
            del block[position + 1]


def _gives_groups(value: ast.expr) -> bool:
    """Such a value is None, or a match, or a row that is not empty."""
    method = getattr(value.func, "attr", "") if type(value) is ast.Call else ""
    return method in ("groups", "search")


def join_twins(node: ast.If) -> None:
    """Neighbouring branches that do the same are one branch."""
    while following := elif_of(node):
        if len(node.orelse) == 1 and _is_twin(node.body, following.body):
            node.test = joined(ast.Or(), [node.test, following.test])
            node.orelse = following.orelse
        else:
            node = following


def _is_twin(first: Block, second: Block) -> bool:
    return is_same(code_of(first), code_of(second)) and is_same(
        comments_of(first), comments_of(second)
    )


def join_nested(node: ast.If) -> Block:
    """An `if` that holds only another is one test. Gives the comments between them."""
    if following := elif_of(node):
        node.orelse[-1:-1] = join_nested(following)
    match code_of(node.body):
        case [ast.If(orelse=[]) as inner] if not node.orelse:
            node.test = joined(ast.And(), [node.test, inner.test])
            return _take_body(node, inner)
    return []


def as_extreme(scope: Scope, node: ast.If) -> Block:
    """`if x > top: top = x` is `top = max(top, x)`."""
    found = assigned_extreme(node)
    if not (found and found.is_exact and type(found.old) is ast.Name):
        return []
    if not scope.claim(found.function):
        return []
    name = found.old.id
    value = build.call(found.function, build.name(name), found.new)
    return [*comments_of(node.body), build.assign(name, value)]


def as_affix_removal(node: ast.If) -> Block:
    """`if s.endswith(".v"): s = s[:-2]` is `s = s.removesuffix(".v")`."""
    match node:
        case ast.If(
            ast.Call(ast.Attribute(ast.Name(name), test), [ast.Constant(str(affix))]),
            [ast.Assign([ast.Name(target)], value)],
            [],
        ) if (
            target == name and affix and test in _AFFIX_REMOVALS
        ):
            method, part = _AFFIX_REMOVALS[test]
            if ast.unparse(value) == name + part.format(len(affix)):
                return [
                    build.assign(name, build.method(name, method, build.const(affix)))
                ]
    return []


def as_choice(node: ast.If) -> Block:
    """Branches that only choose a variable's value are one assignment."""
    match node.body, node.orelse:
        case (
            [ast.Assign([ast.Name() as target], ast.Constant() as first)],
            [ast.Assign([other], ast.Constant() as second)],
        ) if (
            is_same(target, other) and type(node.test) is not ast.BoolOp
        ):
            is_plain = type(first.value) is not bool and not is_same(first, second)
            if is_plain and not extreme(node.test, second, first):
                return [build.assign(target, ast.IfExp(node.test, first, second))]
    return []


def share_return(node: ast.If) -> Block:
    """Gives the `return` with which both branches end, and takes it from them."""
    branches = [node.body, node.orelse]
    ends = [build.last_code(each) for each in branches]
    match ends[0]:
        case ast.Return(ast.Name() | ast.Constant()) as last if is_same(*ends):
            if all(len(code_of(each)) > 1 for each in branches):
                for branch in branches:
                    branch.remove(code_of(branch)[-1])
                return [last]
    return []


def drop_else(node: ast.If) -> Block:
    """Gives what follows a branch that always jumps, and takes it from the `else`."""
    if not build.always_jumps(node.body):
        return []
    rest, node.orelse = node.orelse, []
    return [each for each in rest if type(each) is not ast.Pass]


def drop_early_returns(block: Block) -> None:
    """Remove each `return ""` that only skips to the one that ends the block."""
    match code_of(block[-4:])[-2:]:
        case [ast.If() as before, ast.Return(ast.Constant()) as last]:
            _drop_last(before, last)


def drop_last_returns(function: ast.FunctionDef) -> None:
    last = build.last_code(function.body)
    if type(last) is ast.If:
        _drop_last(last, ast.Return(None))


def _drop_last(node: ast.If, ending: ast.Return) -> None:
    for branch in (node.body, node.orelse):
        code = code_of(branch)
        if code[1:] and is_same(code[-1], ending):
            branch.remove(code.pop())
        if code and type(code[-1]) is ast.If:
            _drop_last(code[-1], ending)


def join_scopes(node: ast.With) -> Block:
    """A `with` that holds only another is one. Gives the comments between them."""
    match code_of(node.body):
        case [ast.With() as inner]:
            node.items += inner.items
            return _take_body(node, inner)
    return []


def _take_body(outer: ast.If | ast.With, inner: ast.If | ast.With) -> Block:
    position = outer.body.index(inner)
    before, after = outer.body[:position], outer.body[position + 1 :]
    outer.body = [*inner.body, *after]
    return comments_of(before)
