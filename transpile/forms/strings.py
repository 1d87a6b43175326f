"""The subcommands of `string` that are Python's own operations."""

from __future__ import annotations

import ast

from tcl2py.ir import types
from tcl2py.ir.nodes import Primitive
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_text, item_or_empty
from tcl2py.lowering.emitter import Emitter
from tcl2py.runtime.values.globbing import is_literal

from .words import primitive


@primitive("string length")
def _length(out: Emitter, node: Primitive, text: Code) -> ast.expr:
    return call("len", as_text(text))


def _plus_one(code: Code) -> ast.expr:
    if code.number is not None:
        return build.const(code.number + 1)
    return ast.BinOp(code.expr, ast.Add(), build.const(1))


def _slice(text: Code, start: ast.expr | None, stop: ast.expr | None) -> ast.expr:
    start = None if isinstance(start, ast.Constant) and start.value == 0 else start
    return build.item(as_text(text), ast.Slice(start, stop, None))


@primitive("string index")
def _index(out: Emitter, node: Primitive, text: Code, index: Code) -> ast.expr:
    is_plain = text.is_a(types.STR) and text.is_simple and index.is_a(types.INT)
    if is_plain and type(index.expr) is ast.Name:
        return item_or_empty(text, index)
    if index.is_a(types.NATURAL) and index.is_simple:
        return _slice(text, index.expr, _plus_one(index))
    if index.text == "end":
        return _slice(text, build.const(-1), None)
    return call("string_index", text, index)


@primitive("string range")
def _range(
    out: Emitter, node: Primitive, text: Code, first: Code, last: Code
) -> ast.expr:
    if first.is_a(types.NATURAL):
        if last.is_a(types.NATURAL):
            return _slice(text, first.expr, _plus_one(last))
        back = (last.text or "").removeprefix("end-")
        if last.text == "end":
            return _slice(text, first.expr, None)
        if back != last.text and back.isascii() and back.isdigit() and back[0] != "0":
            return _slice(text, first.expr, build.const(-int(back)))
    return call("string_range", text, first, last)


def compare_texts(left: Code, operator: ast.cmpop, right: Code) -> ast.expr:
    is_equality = isinstance(operator, ast.Eq | ast.NotEq)
    if is_equality and right.text == "" and left.type & types.LIST:
        empty = call("is_empty", left)
        return empty if isinstance(operator, ast.Eq) else build.negation(empty)
    if not (is_equality and left.is_a(types.WHOLE) and right.is_a(types.WHOLE)):
        left, right = as_text(left), as_text(right)
    return build.compare(left, operator, right)


@primitive("string equal")
def _equal(out: Emitter, node: Primitive, left: Code, right: Code) -> ast.expr:
    return compare_texts(left, ast.Eq(), right)


def glob_test(pattern: Code, text: Code, nocase: bool = False) -> ast.expr:
    core = (pattern.text or "").strip("*")
    if nocase or not core or not is_literal(core):
        named = {"nocase": build.const(True)} if nocase else {}
        return call("glob_match", pattern, text, **named)
    opens, closes = str(pattern.text).startswith("*"), str(pattern.text).endswith("*")
    subject = as_text(text).expr
    if opens and closes:
        return build.compare(build.const(core), ast.In(), subject)
    if opens or closes:
        return build.method(
            subject, "endswith" if opens else "startswith", build.const(core)
        )
    return build.compare(subject, ast.Eq(), build.const(core))


@primitive("string match")
def _match(out: Emitter, node: Primitive, pattern: Code, text: Code) -> ast.expr:
    return glob_test(pattern, text)
