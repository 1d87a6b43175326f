"""Words, comments and rows of commands."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from tcl2py.ir.bodies import Kind
from tcl2py.ir.nodes import (
    Block,
    Expanded,
    Hole,
    Interpolation,
    Literal,
    Node,
    Primitive,
    Remark,
)
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import as_list, interpolate
from tcl2py.lowering.dispatch import Sink, expression_form, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.hints import Note

from .catching import emit_tested_catch
from .porting.files import closing_position, emit_with_file
from .porting.statuses import testing_position

# Each is given the emitter, the node and its operands' values.
Spelling = Callable[..., ast.expr]
_PRIMITIVES: dict[str, Spelling] = {}


def primitive(*names: str) -> Callable[[Spelling], Spelling]:
    """Declare how the Primitive nodes of these names are spelled."""

    def declare(spelling: Spelling) -> Spelling:
        _PRIMITIVES.update(dict.fromkeys(names, spelling))
        return spelling

    return declare


@expression_form(Primitive)
def _primitive(out: Emitter, node: Primitive) -> ast.expr:
    return _PRIMITIVES[node.name](out, node, *out.values(node.operands))


@expression_form(Literal)
def _literal(out: Emitter, node: Literal) -> ast.expr:
    if node.contains is not None:
        out.module.compiled_literal(out, node.contains)
    if node.compiled is not None:
        return build.name(out.module.compiled_literal(out, node.compiled))
    return out.literal(node.text).expr


@expression_form(Interpolation)
def _interpolation(out: Emitter, node: Interpolation) -> ast.expr:
    return interpolate(out.values(node.operands)).expr


@expression_form(Expanded)
def _expanded(out: Emitter, node: Expanded) -> ast.expr:
    elements: Code = as_list(out.value(node.operands[0]), out.floats)
    return ast.Starred(elements.expr, build.LOAD)


@expression_form(Hole)
def _hole(out: Emitter, node: Hole) -> ast.expr:
    # A copy, since each node has one place in the output.
    expr = out.holes[node.source].expr
    return build.name(expr.id) if isinstance(expr, ast.Name) else expr


@statement_form(Remark)
def _remark(out: Emitter, node: Remark, sink: Sink) -> None:
    if not out.options.in_memory:
        out.block.append(Note(node.text, node.trailing))


@statement_form(Block)
def _block(out: Emitter, node: Block, sink: Sink) -> None:
    last = next((i for i in reversed(node.operands) if type(i) is not Remark), None)
    _run_items(out, node.operands, last, sink)
    if last is None:
        out.give(sink, build.empty())


def _run_items(
    out: Emitter, items: Sequence[Node], last: Node | None, sink: Sink
) -> None:
    position = 0
    while position < len(items):
        item, start = items[position], len(out.block)
        closing = closing_position(out, items, position) if out.options.port else None
        testing = testing_position(out, items, position) if out.options.port else None
        if testing is not None:
            test = items[testing]
            emit_tested_catch(out, item, test, sink if test is last else None)
            out.block[start:start] = out.module.take_todos(test)
            position = testing
        elif closing is None:
            out.run(item, sink if item is last else None)
        else:
            inner = items[position + 1 : closing]
            emit_with_file(out, item, partial(_run_items, out, inner, None, None))
            out.give(sink if items[closing] is last else None, build.empty())
        out.block[start:start] = out.module.take_todos(item)
        if out.body.kind is Kind.FILE and items is out.body.node.operands:
            out.block[start:start] = out.take_hoisted()
        position = (position if closing is None else closing) + 1
