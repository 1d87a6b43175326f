"""A `for` loop that only counts, as a loop over a range."""

from __future__ import annotations

import ast
from typing import NamedTuple

from tcl2py.ir import types
from tcl2py.ir.bodies import Storage
from tcl2py.ir.control import Loop, While
from tcl2py.ir.nodes import (
    Arithmetic,
    Assign,
    Comparison,
    Formula,
    Literal,
    Node,
    Primitive,
    Read,
    Update,
    text_of,
    variable_of,
)
from tcl2py.lowering import build
from tcl2py.lowering.build import call
from tcl2py.lowering.coercions import as_number, held
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_local, is_quiet

from .positions import plus


class Rounds(NamedTuple):
    target: ast.expr
    values: ast.expr


def is_fixed(out: Emitter, loop: Loop, node: Node) -> bool:
    """Whether a word has the same value in every round."""
    if type(node) is Read:
        return is_local(out, node.place) and node.place.name not in loop.written
    if isinstance(node, Primitive | Arithmetic | Formula):
        return all(is_fixed(out, loop, operand) for operand in node.operands)
    return type(node) is Literal


def counted_rounds(out: Emitter, loop: While) -> Rounds | None:
    """Emit the start of a loop and give its rounds, if it counts to a fixed limit."""
    test, steps = loop.test, loop.step.operands if loop.step else ()
    step = steps[0] if len(steps) == 1 else None
    if type(test) is not Comparison or type(step) is not Update or loop.start is None:
        return None
    name = step.place.scalar_name
    if step.command != "incr" or name is None or name != variable_of(test.operands[0]):
        return None
    if test.is_textual or test.operator not in ("<", "<=", ">", ">="):
        return None
    limit = test.operands[1]
    if not all(is_fixed(out, loop, word) for word in (limit, *step.operands)):
        return None
    if (
        out.body.storage(name) is Storage.CELL
        and test.operator == "<"
        and not step.operands
    ):
        out.run(loop.start)
        return _count_by_name(out, name, limit)
    start = loop.start.operands[0] if len(loop.start.operands) == 1 else None
    if (
        type(start) is not Assign
        or start.place.name != name
        or not is_local(out, start.place)
    ):
        return None
    if name in loop.body_writes or out.body.usage(name).outlives_loops:
        return None
    # The step is evaluated before the first round, so it must be unable to fail.
    if not all(is_quiet(out, amount) for amount in step.operands):
        return None
    return _count(out, start, test, step)


def _count_by_name(out: Emitter, name: str, limit: Node) -> Rounds:
    """Count a linked variable up by one, as a control structure does."""
    values = build.method(
        out.names.python[name], "counting_below", as_number(out.value(limit))
    )
    return Rounds(build.target(out.temporary("_")), values)


def _count(
    out: Emitter, start: Assign, test: Comparison, step: Update
) -> Rounds | None:
    is_upward, is_strict = test.operator[0] == "<", len(test.operator) == 1
    words = [start.operands[0], test.operands[1], *step.operands]
    amount = step.operands[0] if step.operands else None
    has_stride = amount is None or (
        text_of(amount) and types.within(amount.type, types.INT)
    )
    stride = int(text_of(amount) or 1) if has_stride else 0
    are_integers = all(types.within(word.type, types.INT) for word in words[:2])
    is_range = are_integers and (stride > 0 if is_upward else stride < 0)
    if not (is_range or is_upward):
        return None
    first, limit, *rest = out.values(words)
    extra = [] if stride == 1 else rest
    target = build.target(out.names.python[str(start.place.name)])
    if not is_range:
        first = held(first, start.place.holding, out.floats)
        helper = "count_below" if is_strict else "count_through"
        return Rounds(target, call(helper, first, limit, *extra))
    stop = limit.expr if is_strict else plus(limit.expr, 1 if is_upward else -1)
    bounds = [stop] if first.text == "0" and not extra else [first.expr, stop]
    return Rounds(target, call("range", *bounds, *extra))
