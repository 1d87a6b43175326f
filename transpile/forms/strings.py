"""The subcommands of `string` that are Python's own operations."""

from __future__ import annotations

import ast

from tcl2py.analysis.type_rules import is_offset
from tcl2py.ir import types
from tcl2py.ir.nodes import Primitive
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_test, as_text, item_or_empty
from tcl2py.lowering.dispatch import EXPRESSIONS, test_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.runtime.commands.text.string_map import replacements_in_turn
from tcl2py.runtime.values.globbing import is_literal

from .porting.natives import TRIMS, with_native_case
from .positions import is_in_bounds, plus, span, wants_inline_test
from .words import primitive

MEANS_FOUND: dict[tuple[str, str | None], bool] = {
    **dict.fromkeys([(">=", "0"), (">", "-1"), ("!=", "-1")], True),
    **dict.fromkeys([("<", "0"), ("<=", "-1"), ("==", "-1")], False),
}
_MOST_REPLACEMENTS = 3
_LONGEST_TEXT = 1 << 31


@primitive("string length")
def _length(out: Emitter, node: Primitive, text: Code) -> ast.expr:
    return call("len", as_text(text))


@primitive("string index")
def _index(out: Emitter, node: Primitive, text: Code, index: Code) -> ast.expr:
    if text.is_a(types.STR) and is_in_bounds(out, node):
        return build.item(text, index)
    if text.is_a(types.STR) and wants_inline_test(out, text, index):
        return item_or_empty(text, index)
    if is_offset(node.operands[1]) and index.is_simple:
        start = None if index.text == "0" else index.expr
        return build.item(as_text(text), ast.Slice(start, plus(index.expr, 1), None))
    if index.text == "end":
        return build.item(as_text(text), ast.Slice(build.const(-1), None, None))
    return call("string_index", text, index)


@primitive("string range")
def _range(
    out: Emitter, node: Primitive, text: Code, first: Code, last: Code
) -> ast.expr:
    part = span(node, first, last)
    if part is None:
        return call("string_range", text, first, last)
    return build.item(as_text(text), part)


@primitive("string first", "string last")
def _find(
    out: Emitter, node: Primitive, needle: Code, text: Code, *start: Code
) -> ast.expr:
    if not text.is_a(types.STR) or not all(map(is_offset, node.operands[2:])):
        return build.tcl(node.name, needle, text, *start)
    method = "find" if node.name == "string first" else "rfind"
    return build.method(text.expr, method, as_text(needle), *start)


@primitive(*TRIMS)
def _trim(out: Emitter, node: Primitive, text: Code, characters: Code) -> ast.expr:
    if not text.is_a(types.STR):
        return build.tcl(node.name, text, characters)
    distinct = "".join(dict.fromkeys(str(characters.text)))
    return build.method(text.expr, TRIMS[node.name], build.const(distinct))


@primitive("string map")
def _map(out: Emitter, node: Primitive, mapping: Code, text: Code) -> ast.expr:
    pairs = replacements_in_turn(str(mapping.text))
    if not text.is_a(types.STR) or not 0 < len(pairs) <= _MOST_REPLACEMENTS:
        return build.tcl(node.name, mapping, text)
    result = text.expr
    for old, new in pairs:
        result = build.method(result, "replace", build.const(old), build.const(new))
    return result


@primitive("string repeat")
def _repeat(out: Emitter, node: Primitive, text: Code, count: Code) -> ast.expr:
    times = count.number
    if type(times) is not int or not 0 <= times * len(text.text or " ") < _LONGEST_TEXT:
        return build.tcl(node.name, text, count)
    return ast.BinOp(as_text(text).expr, ast.Mult(), count.expr)


@primitive("string compare")
def _compare(out: Emitter, node: Primitive, left: Code, right: Code) -> ast.expr:
    return build.tcl(node.name, left, right)


@test_form(Primitive)
def _as_condition(out: Emitter, node: Primitive) -> Code:
    if node.name == "string length" and node.operands[0].type & types.LIST:
        text = out.value(node.operands[0])
        return Code(compare_texts(text, ast.NotEq(), build.empty()), types.BOOL)
    if node.name != "string compare":
        return as_test(Code(EXPRESSIONS[Primitive](out, node), node.type))
    left, right = out.values(node.operands)
    return Code(compare_texts(left, ast.NotEq(), right), types.BOOL)


def without_position(position: Code, operator: str, limit: Code) -> ast.expr | None:
    """`text.find(part) >= 0` as `part in text`, and the like."""
    is_found = MEANS_FOUND.get((operator, limit.text))
    match position.expr:
        case ast.Call(ast.Attribute(text, "find" | "rfind"), [ast.Constant() as part]):
            if is_found is not None and position.is_a(types.INT):
                return build.compare(part, ast.In() if is_found else ast.NotIn(), text)
    return None


def compare_texts(left: Code, operator: ast.cmpop, right: Code) -> ast.expr:
    is_equality = isinstance(operator, ast.Eq | ast.NotEq)
    if is_equality and right.text == "" and left.type & (types.LIST | types.FLOAT):
        empty = call("is_empty", left)
        return empty if isinstance(operator, ast.Eq) else build.negation(empty)
    if not (is_equality and left.is_a(types.WHOLE) and right.is_a(types.WHOLE)):
        left, right = as_text(left), as_text(right)
    return build.compare(left, operator, right)


@primitive("string equal")
def _equal(out: Emitter, node: Primitive, left: Code, right: Code) -> ast.expr:
    left = with_native_case(out, node.operands[0], left, [right.text])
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
