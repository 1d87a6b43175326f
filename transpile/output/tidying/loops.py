"""Loops as a Python programmer writes them. These are for --port alone."""

from __future__ import annotations

import ast
from collections.abc import Iterator

from tcl2py.lowering import build

from .scopes import Scope, bound_by, own_statements, parameters_of
from .shapes import (
    Block,
    appended_to,
    blocks_of,
    code_of,
    comments_of,
    mentions,
    names_in,
)


def tidy_for(scope: Scope, block: Block, loop: ast.For) -> None:
    """The loop is in `block`, which is changed in place."""
    _keys_alone(scope, loop)
    if _as_extend(scope, block, loop) or _as_comprehension(scope, block, loop):
        return
    _enumerate(scope, block, loop)
    _spare_parameters(scope, loop)
    _name_values(scope, block, loop)


def _is_disposable(scope: Scope, name: str, loop: ast.For) -> bool:
    """Whether a loop's variable need not be set. Its values may depend on what it held
    when the loop last ran."""
    if mentions(name, loop.iter) or scope.shows_its_names:
        return False
    return not scope.outlives(name, loop)


def _keys_alone(scope: Scope, loop: ast.For) -> None:
    match loop:
        case ast.For(
            ast.Tuple([ast.Name() as key, ast.Name() as value]),
            ast.Call(ast.Attribute(owner, "items"), []),
        ) if (
            key.id != value.id
        ):
            for kept, dropped, rounds in (
                (key, value, owner),
                (value, key, build.method(owner, "values")),
            ):
                is_used = mentions(dropped.id, *loop.body, *loop.orelse)
                if not is_used and _is_disposable(scope, dropped.id, loop):
                    loop.target, loop.iter = kept, rounds
                    return


def _as_extend(scope: Scope, block: Block, loop: ast.For) -> bool:
    owner = appended_to(loop)
    if owner is None or not _is_disposable(scope, names_in(loop.target)[0].id, loop):
        return False
    position = block.index(loop)
    extend = ast.Expr(build.method(owner, "extend", loop.iter))
    block[position : position + 1] = [*comments_of(loop.body), extend]
    return True


def _as_comprehension(scope: Scope, block: Block, loop: ast.For) -> bool:
    """A loop that only fills the list which the line before it starts."""
    position, tests, body = block.index(loop), [], loop.body
    match body:
        case [ast.If(test, inner, [])]:
            tests, body = [test], inner
    match block[position - 1 : position], body:
        case (
            [ast.Assign([ast.Name(name)], ast.List([])) as start],
            [ast.Expr(ast.Call(ast.Attribute(ast.Name(owner), "append"), [element]))],
        ) if (
            name == owner and not loop.orelse
        ):
            rounds = ast.comprehension(loop.target, loop.iter, tests, 0)
            value = ast.ListComp(element, [rounds])
            if not mentions(name, value) and _is_self_contained(scope, loop, value):
                start.value = value
                del block[position]
                _return_at_once(block, position - 1, name, value)
                return True
    return False


def _return_at_once(block: Block, position: int, name: str, value: ast.expr) -> None:
    match block[position + 1 : position + 2]:
        case [ast.Return(result)] if build.is_name(result, name):
            block[position : position + 2] = [ast.Return(value)]


def _is_self_contained(scope: Scope, loop: ast.For, value: ast.ListComp) -> bool:
    targets = getattr(loop.target, "elts", [loop.target])
    if not all(
        type(t) is ast.Name and _is_disposable(scope, t.id, loop) for t in targets
    ):
        return False
    if scope.outer is None or any(type(n) is ast.NamedExpr for n in ast.walk(value)):
        return False
    for statement in own_statements(scope.node.body):
        match statement:
            # After an error, what has been collected can be seen.
            case ast.Try() | ast.With() if loop in own_statements([statement]):
                return False
            # Python 3.11 would keep the text in a cell, where `+=` copies it.
            case ast.AugAssign(ast.Name(name)) if mentions(name, value):
                return False
    return True


def _enumerate(scope: Scope, block: Block, loop: ast.For) -> None:
    """Count the rounds with `enumerate`, where a variable does only that."""
    for step, name in counting_steps(loop):
        start = start_of_count(name, block[: block.index(loop)])
        if not start or scope.outlives(name, loop) or not scope.claim("enumerate"):
            continue
        position = loop.body.index(step)
        before, after = loop.body[:position], loop.body[position + 1 :]
        first = [] if mentions(name, *before) else [build.const(1)]
        after = after if first else _one_more(name, after)
        loop.body = build.filled([*before, *after])
        loop.target = ast.Tuple([build.target(name), loop.target], build.STORE)
        loop.iter = build.call("enumerate", loop.iter, *first)
        block.remove(start)
        return


def counting_steps(loop: ast.For) -> Iterator[tuple[ast.stmt, str]]:
    """Each `name += 1` that runs in every round, and alone changes the name."""
    for step in loop.body:
        match step:
            case ast.AugAssign(ast.Name(name), ast.Add(), ast.Constant(int(1))):
                others = [s for s in own_statements(loop.body) if s is not step]
                if any(isinstance(s, ast.Continue | ast.FunctionDef) for s in others):
                    return
                is_elsewhere = mentions(name, loop.target, loop.iter, *loop.orelse)
                if not is_elsewhere and not any(name in bound_by(s) for s in others):
                    yield step, name


def start_of_count(name: str, before: Block) -> ast.stmt | None:
    """The `name = 0` that is the last to mention it."""
    last = next((each for each in reversed(before) if mentions(name, each)), None)
    match last:
        case ast.Assign([ast.Name()], ast.Constant(int(0))):
            return last
    return None


def _one_more(name: str, block: Block) -> Block:
    class Successor(ast.NodeTransformer):
        def __init__(self) -> None:
            self.made: set[ast.AST] = set()

        def visit(self, node: ast.AST) -> ast.AST:
            if node in self.made:  # an operand may stand in two places
                return node
            if not build.is_name(node, name):
                return self.generic_visit(node)
            self.made.add(new := ast.BinOp(build.name(name), ast.Add(), build.const(1)))
            return new

    Successor().visit(ast.Module(block, []))
    return block


def _spare_parameters(scope: Scope, loop: ast.For) -> None:
    """A loop's variable does not take the name of a parameter."""
    for name in sorted(bound_by(loop) & parameters_of(scope.node)):
        inner = own_statements(loop.body)
        if loop.orelse or any(type(each) is ast.FunctionDef for each in inner):
            return
        # Inside another loop, its own values may be computed from the last round's.
        if mentions(name, loop.iter) and _is_repeated(scope, loop):
            continue
        if not scope.outlives(name, loop):
            own = scope.unused_name(f"each_{name.rstrip('_')}")
            for node in names_in(loop.target, *loop.body):
                node.id = own if node.id == name else node.id


def _is_repeated(scope: Scope, loop: ast.For) -> bool:
    return any(
        isinstance(outer, ast.For | ast.While) and loop in own_statements(outer.body)
        for outer in own_statements(scope.node.body)
    )


def _name_values(scope: Scope, block: Block, loop: ast.For) -> None:
    """In `for v.x in v.xs`, the target seems to replace what is being iterated."""
    if type(loop.iter) is ast.NamedExpr:
        name, values = loop.iter.target.id, loop.iter.value
    elif any(mentions(each.id, loop.iter) for each in names_in(loop.target)):
        first = getattr(loop.target, "elts", [loop.target])[0]
        stem = getattr(first, "attr", None) or getattr(first, "id", "loop")
        name, values = scope.unused_name(f"{stem.rstrip('_')}_values"), loop.iter
    else:
        return
    block.insert(block.index(loop), build.assign(name, values))
    loop.iter = build.name(name)


def drop_else(loop: ast.For | ast.While) -> Block:
    """Gives the `else` of a loop that has no `break`, and takes it from the loop."""
    if not loop.orelse or _breaks(loop.body):
        return []
    rest, loop.orelse = loop.orelse, []
    return rest


def _breaks(block: Block) -> bool:
    for statement in block:
        is_loop = isinstance(statement, ast.For | ast.While)
        inner = [getattr(statement, "orelse", [])] if is_loop else blocks_of(statement)
        if type(statement) is ast.Break or any(map(_breaks, inner)):
            return True
    return False


def lift_test(loop: ast.While) -> None:
    """`while True: if not x: break` is `while x:`."""
    match loop:
        case ast.While(ast.Constant(True | 1), [ast.If(test, leaving, []), *rest], []):
            if [type(each) for each in leaving] == [ast.Break] and code_of(rest):
                loop.test, loop.body = build.negation(test), rest
