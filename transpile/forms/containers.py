"""Commands that make or read lists and dicts."""

from __future__ import annotations

import ast

from tcl2py.analysis.type_rules import is_position
from tcl2py.ir import types
from tcl2py.ir.literals import literal_elements
from tcl2py.ir.nodes import Primitive, Read
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import (
    as_dict,
    as_list,
    as_spelled_list,
    as_text,
    item_or_empty,
)
from tcl2py.lowering.emitter import Emitter

from .words import primitive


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


@primitive("lindex")
def _lindex(out: Emitter, node: Primitive, source: Code, *indices: Code) -> ast.expr:
    if len(indices) > 1:
        return call("lindex_path", source, build.list_of(indices))
    index = indices[0]
    if is_position(node.operands[1]):
        source = as_spelled_list(source, out.floats)
    is_plain = source.is_a(types.LIST) and source.is_simple and index.is_a(types.INT)
    if is_plain and out.steps and type(index.expr) is ast.Name:
        return item_or_empty(source, index)
    return call("lindex", source, index)


@primitive("lrange")
def _lrange(
    out: Emitter, node: Primitive, source: Code, first: Code, last: Code
) -> ast.expr:
    # A slice of a tuple would be a tuple, which cannot be owned.
    given = node.operands[0]
    is_list = type(given) is Read and given.place.owned and source.is_a(types.LIST)
    if is_list and first.is_a(types.NATURAL) and last.text == "end":
        return build.item(source, ast.Slice(first.expr, None, None))
    return call("lrange", source, first, last)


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
    return call("split", *words)


@primitive("in", "ni")
def _membership(
    out: Emitter, node: Primitive, value: Code, container: Code
) -> ast.expr:
    elements = literal_elements(container.text)
    if elements is not None:
        choices = build.tuple_of([build.const(element) for element in elements])
        test = build.compare(as_text(value), ast.In(), choices)
    elif _holds_texts(container):
        test = build.compare(as_text(value), ast.In(), container)
    else:
        test = call("member", value, container)
    return test if node.name == "in" else build.negation(test)


@primitive("dict create")
def _dict_create(out: Emitter, node: Primitive, *words: Code) -> ast.expr:
    keys: list[ast.expr | None] = [as_text(code).expr for code in words[::2]]
    return ast.Dict(keys, [code.expr for code in words[1::2]])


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
