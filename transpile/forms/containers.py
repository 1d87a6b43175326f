"""Commands that make or read lists and dicts."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.analysis.type_rules import is_emptied, is_position
from tcl2py.ir import types
from tcl2py.ir.literals import canonical_elements, literal_elements
from tcl2py.ir.nodes import Builtin, Comparison, Expanded, Node, Primitive, text_of
from tcl2py.ir.program import Program
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import (
    as_dict,
    as_list,
    as_spelled_list,
    as_text,
    interpolate,
    item_or_empty,
)
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_quiet
from tcl2py.runtime.values.globbing import is_literal

from .porting.natives import may_inline, with_native_case
from .positions import is_in_bounds, span, wants_inline_test
from .strings import MEANS_FOUND
from .words import primitive

# A longer table is easier to take in as its author laid it out.
_MOST_TABLE_WORDS = 120


def _holds_texts(code: Code) -> bool:
    return code.is_a(types.LIST) and types.within(
        types.element_of(code.type), types.STR
    )


@primitive("list")
def _list(out: Emitter, node: Primitive, *elements: Code) -> ast.expr:
    return build.list_of(elements)


@primitive("llength")
def _llength(out: Emitter, node: Primitive, source: Code) -> ast.expr:
    return call("len", as_list(source, out.floats))


@primitive("index +", "index -")
def _index_sum(out: Emitter, node: Primitive, left: Code, right: Code) -> ast.expr:
    adds = node.name == "index +"
    if left.is_a(types.INT) and right.is_a(types.INT):
        return ast.BinOp(left.expr, ast.Add() if adds else ast.Sub(), right.expr)
    return call("index_plus" if adds else "index_minus", left, right)


@primitive("lindex")
def _lindex(out: Emitter, node: Primitive, source: Code, *indices: Code) -> ast.expr:
    if len(indices) > 1:
        return call("lindex_path", source, build.list_of(indices))
    index = indices[0]
    if is_position(node.operands[1]):
        source = as_spelled_list(source, out.floats)
    if source.is_a(types.LIST) and is_in_bounds(out, node):
        node.type = types.element_of(source.type) or node.type  # it is never missing
        return build.item(source, index)
    if source.is_a(types.LIST) and out.steps and wants_inline_test(out, source, index):
        return item_or_empty(source, index)
    return call("lindex", source, index)


@primitive("lrange")
def _lrange(
    out: Emitter, node: Primitive, source: Code, first: Code, last: Code
) -> ast.expr:
    part = span(node, first, last) if source.is_a(types.LIST) else None
    return (
        call("lrange", source, first, last)
        if part is None
        else build.item(source, part)
    )


@primitive("taken")
def _taken(out: Emitter, node: Primitive, value: Code, rest: Code) -> ast.expr:
    if not is_emptied(node.operands[1]):
        return interpolate([value, rest]).expr
    if not rest.is_simple:
        value = out.simple(value, "earlier")
        out.finish(None, rest)
    return value.expr


def _is_replaced(node: Primitive, source: Code) -> bool:
    """Whether a command's list is in a Python local that has no further use for it."""
    return node.name.endswith(" in place") and type(source.expr) is ast.Name


@primitive("linsert", "linsert in place")
def _linsert(
    out: Emitter, node: Primitive, source: Code, index: Code, *inserted: Code
) -> ast.expr:
    if _is_replaced(node, source):
        return call("linsert", source, index, build.list_of(inserted))
    if index.text not in ("0", "end") or not all(code.is_simple for code in inserted):
        return build.tcl("linsert", source, index, *inserted)
    # A literal's elements stay texts, as its type says.
    others = Code(
        ast.Starred(
            as_list(Code(source.expr, source.type), out.floats).expr, build.LOAD
        )
    )
    return build.list_of(
        [*inserted, others] if index.text == "0" else [others, *inserted]
    )


@primitive("lreplace", "lreplace in place")
def _lreplace(out: Emitter, node: Primitive, source: Code, *words: Code) -> ast.expr:
    if not _is_replaced(node, source):
        return build.tcl("lreplace", source, *words)
    inserted = [build.list_of(words[2:])] if words[2:] else []
    return call("lreplace", source, *words[:2], *inserted)


@primitive("lrepeat")
def _lrepeat(out: Emitter, node: Primitive, *words: Code) -> ast.expr:
    return build.tcl("lrepeat", *words)


@primitive("join")
def _join(out: Emitter, node: Primitive, source: Code, *separator: Code) -> ast.expr:
    glue = separator[0].text if separator else " "
    if _holds_texts(source) and glue is not None:
        return build.method(build.const(glue), "join", source)
    return call("join", source, *separator)


@primitive("split")
def _split(out: Emitter, node: Primitive, *words: Code) -> ast.expr:
    if words[1:] and words[1].text == "" and words[0].is_a(types.STR):
        return call("list", words[0])
    return call("split", *words)


@primitive("in", "ni")
def _membership(
    out: Emitter, node: Primitive, value: Code, container: Code
) -> ast.expr:
    if choices := literal_elements(container.text):
        value = with_native_case(out, node.operands[0], value, choices)
    test = _is_member(value, container)
    return test if node.name == "in" else build.negation(test)


def _is_member(value: Code, container: Code) -> ast.expr:
    elements = literal_elements(container.text)
    if elements is not None:
        choices = build.tuple_of([build.const(element) for element in elements])
        return build.compare(as_text(value), ast.In(), choices)
    if _holds_texts(container):
        return build.compare(as_text(value), ast.In(), container)
    return call("member", value, container)


def search_as_membership(out: Emitter, node: Comparison) -> ast.expr | None:
    """With --port, `[lsearch -exact $names $name] >= 0` is `name in names`."""
    search, limit = node.operands
    is_found = MEANS_FOUND.get((node.operator, text_of(limit)))
    if type(search) is not Builtin or search.name != "lsearch" or is_found is None:
        return None
    if not out.options.port or search.spec is None or not _is_exact(search.operands):
        return None
    operands = search.operands[-2:]
    # Python evaluates the two in the other order.
    if not (any(is_quiet(out, e) for e in operands) and may_inline(out, "lsearch")):
        return None
    container, value = out.values(operands)
    test = _is_member(value, container)
    return test if is_found else build.negation(test)


def _is_exact(words: Sequence[Node]) -> bool:
    if len(words) < 2 or any(type(word) is Expanded for word in words):
        return False
    options, pattern = [*map(text_of, words[:-2])], text_of(words[-1])
    is_plain = not options and pattern is not None and is_literal(pattern)
    return is_plain or options == ["-exact"]


@primitive("dict create")
def _dict_create(out: Emitter, node: Primitive, *words: Code) -> ast.expr:
    keys: list[ast.expr | None] = [as_text(code).expr for code in words[::2]]
    return ast.Dict(keys, [code.expr for code in words[1::2]])


def as_table(out: Emitter, entries: Code) -> Code:
    """The literal of `array set` as a dict. That loses its white space, which a command
    in the place of `array` could see."""
    is_unwatched = out.options.port and not _may_watch_arrays(out.module.program)
    words = (literal_elements if is_unwatched else canonical_elements)(entries.text)
    if words is None or out.options.in_memory or len(words) > _MOST_TABLE_WORDS:
        return entries
    if len({*words[::2]}) * 2 != len(words):
        return entries
    keys: list[ast.expr | None] = [build.const(key) for key in words[::2]]
    return Code(ast.Dict(keys, [out.literal(word).expr for word in words[1::2]]))


def _may_watch_arrays(program: Program) -> bool:
    defined = (program.bindings.rebound, program.options.surroundings.procs)
    return any(
        name in names for name in ("::array", "::tcl::array::set") for names in defined
    )


@primitive("dict get")
def _dict_get(out: Emitter, node: Primitive, source: Code, *keys: Code) -> ast.expr:
    if len(keys) > 1:
        return call("dict_get_path", source, *keys)
    if source.is_a(types.DICT):  # a KeyError becomes Tcl's error
        return build.item(source, as_text(keys[0]))
    return call("dict_get", source, keys[0])


@primitive("dict exists")
def _dict_exists(out: Emitter, node: Primitive, source: Code, *keys: Code) -> ast.expr:
    if len(keys) == 1 and source.is_a(types.DICT) and source.is_simple:
        return build.compare(as_text(keys[0]), ast.In(), source)
    return call("dict_exists", source, *keys)


@primitive("dict size")
def _dict_size(out: Emitter, node: Primitive, source: Code) -> ast.expr:
    return call("len", as_dict(source))


@primitive("dict keys", "dict values")
def _dict_part(out: Emitter, node: Primitive, source: Code) -> ast.expr:
    if not source.is_a(types.DICT):
        return build.tcl(node.name, source)
    is_keys = node.name == "dict keys"
    return call("list", source if is_keys else build.method(source.expr, "values"))
