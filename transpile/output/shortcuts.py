"""Spares the commonest helpers their call, in code that nobody reads.

`number(x)` becomes `x if type(x) is int else number(x)`. The names that this uses start
with a dot, so no variable can hide them.
"""

from __future__ import annotations

import ast

from tcl2py.lowering import build

# The type that each conversion gives back as it is.
_UNCHANGED = {
    "number": ".int",
    "integer": ".int",
    "to_int": ".int",
    "to_str": ".str",
    "to_list": ".list",
}
_HELPERS = {*_UNCHANGED, "checked", "lindex"}
_ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
_HELD = ".held"


class Shortcuts:
    """For the calls in one function."""

    def __init__(self, function: ast.FunctionDef) -> None:
        parameters = {argument.arg for argument in function.args.args}
        # A parameter that is a lambda is called by its name, whatever that is.
        self._is_safe = parameters.isdisjoint(_HELPERS)
        self._has_frame = _has_view(function)

    def of(self, call: ast.Call, parent: ast.AST, may_hold: bool) -> ast.expr:
        """`may_hold` allows a temporary. Only a number is put in one, since a text or a
        list that had a second holder could no longer be changed in place."""
        function, first = call.func, call.args[0] if call.args else None
        if first is None or not self._is_safe:
            return call
        if type(function) is ast.Attribute:
            is_incr = function.attr == "incr" and build.is_name(function.value, "tcl")
            return _counting(call) if is_incr and may_hold and self._has_frame else call
        helper = function.id if type(function) is ast.Name else ""
        if helper in _UNCHANGED and type(first) is ast.Name:
            is_ready = _has_type(build.name(first.id), _UNCHANGED[helper])
            return ast.IfExp(is_ready, build.name(first.id), call)
        if helper == "lindex":
            return _indexing(call)
        is_operand = isinstance(parent, ast.BinOp | ast.UnaryOp) or _is_ordering(parent)
        if may_hold and helper == "checked":
            is_ready = build.compare(_holding(first), ast.Eq(), build.name(_HELD))
        elif may_hold and is_operand and helper in ("number", "integer"):
            is_ready = _has_type(_holding(first), ".int")
        else:
            return call
        call.args = [build.name(_HELD)]
        return ast.IfExp(is_ready, build.name(_HELD), call)


def _is_ordering(node: ast.AST) -> bool:
    return type(node) is ast.Compare and type(node.ops[0]) in _ORDERINGS


def _indexing(call: ast.Call) -> ast.expr:
    """`lindex(x, 2)`."""
    match call.args:
        case [ast.Name(name), ast.Constant(int(index))] if index >= 0:
            size = build.call(".len", build.name(name))
            is_inside = build.compare(size, ast.Gt(), build.const(index))
            is_list = _has_type(build.name(name), ".list")
            element = build.item(build.name(name), build.const(index))
            return ast.IfExp(ast.BoolOp(ast.And(), [is_list, is_inside]), element, call)
    return call


def _has_view(function: ast.FunctionDef) -> bool:
    """Whether `v` is the frame's variables, if the function counts one by its name."""
    for statement in function.body[:2]:
        match statement:
            case ast.Assign(
                [ast.Name("v")], ast.Call(ast.Attribute(_, "frame" | "linked_frame"))
            ):
                return True
            case ast.Expr(ast.Call(ast.Attribute(_, "frame" | "linked_frame"))):
                return False
    return [argument.arg for argument in function.args.args[:1]] == ["v"]


def _has_type(value: ast.expr, kind: str) -> ast.expr:
    return build.compare(build.call(".type", value), ast.Is(), build.name(kind))


def _holding(value: ast.expr) -> ast.expr:
    return ast.NamedExpr(build.target(_HELD), value)


def _counting(call: ast.Call) -> ast.expr:
    """`tcl.incr("x", 1)`. The `__dict__` of `v` has the scalars that nothing traces."""
    match call.args:
        case [ast.Constant(str(name))]:
            amount = 1
        case [ast.Constant(str(name)), ast.Constant(int(amount))]:
            pass
        case _:
            return call
    if "::" in name:
        return call
    scalars, key = build.attribute("v", "__dict__"), build.const(name)
    is_ready = _has_type(_holding(build.method(scalars, "get", key)), ".int")
    total = _holding(ast.BinOp(build.name(_HELD), ast.Add(), build.const(amount)))
    store = build.call(
        ".setitem", build.attribute("v", "__dict__"), build.const(name), total
    )
    return ast.IfExp(is_ready, ast.BoolOp(ast.Or(), [store, build.name(_HELD)]), call)
