"""Indices as Python's own: slices, and positions that a loop keeps in bounds."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import lru_cache

from tcl2py.analysis.type_rules import distance_from_end, is_position, is_slice
from tcl2py.ir import types
from tcl2py.ir.bodies import Body, Storage
from tcl2py.ir.control import Loop, While
from tcl2py.ir.nodes import (
    Arithmetic,
    Assign,
    Comparison,
    Formula,
    HostBlock,
    Node,
    Primitive,
    Update,
    text_of,
    variable_of,
)
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.emitter import Emitter

# For each way to measure a value: the commands that index it, and those that never
# make it shorter.
_INDEXING = {"lindex": "llength", "lset": "llength", "string index": "string length"}
_GROWING = {"llength": ("lappend", "lset"), "string length": ("append",)}

# A command that measures, and the variable that it is given.
Length = tuple[str, str | None]


def plus(expr: ast.expr, amount: int) -> ast.expr:
    """An integer with a constant added, which joins one that is there."""
    match expr:
        case ast.Constant(int(value)):
            return build.const(value + amount)
        case ast.BinOp(left, ast.Add(), ast.Constant(int(value))):
            expr, amount = left, amount + value
        case ast.BinOp(left, ast.Sub(), ast.Constant(int(value))):
            expr, amount = left, amount - value
    operator = ast.Add() if amount > 0 else ast.Sub()
    return ast.BinOp(expr, operator, build.const(abs(amount))) if amount else expr


def span(node: Primitive, first: Code, last: Code) -> ast.Slice | None:
    """The slice for the indices of `lrange` or `string range`, if one is exact."""
    if not is_slice(*node.operands[1:]):
        return None
    start: ast.expr | None = None if first.text == "0" else first.expr
    if (back := distance_from_end(first.text)) is not None:
        start = build.const(-back - 1)
    if (back := distance_from_end(last.text)) is None:
        return ast.Slice(start, plus(last.expr, 1), None)
    return ast.Slice(start, build.const(-back) if back else None, None)


def wants_inline_test(out: Emitter, sequence: Code, index: Code) -> bool:
    """Whether to spell out the test of an index. It is quicker than a call and reads
    badly, so it is for the code that nobody reads."""
    is_counter = index.is_a(types.INT) and type(index.expr) is ast.Name
    return out.options.in_memory and is_counter and sequence.is_simple


def is_in_bounds(out: Emitter, node: Primitive | Update) -> bool:
    """Whether the one index of `lindex`, `string index` or `lset` surely is in range."""
    index = node.operands[0 if type(node) is Update else 1]
    is_counter = variable_of(index) and types.within(index.type, types.NATURAL)
    return bool(out.steps and is_counter) and node in _below_length(out.body)


@lru_cache(maxsize=4)  # a body's lambdas are lowered in the middle of it
def _below_length(body: Body) -> set[Node]:
    """The commands whose index is a loop's counter that stays below the length."""
    lengths = _Lengths(body)
    found = set()
    for loop in _descendants(body.node):
        if type(loop) is While and (counter := lengths.counter_of(loop)):
            bounds = lengths.bounds_of(loop, counter)
            found |= {
                node
                for node in _descendants(loop.body)
                if _indexed_by(node, counter) in bounds
            }
    return found


def _descendants(node: Node) -> Iterator[Node]:
    """In the order of the text."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.children())


def _indexed_by(node: Node, counter: str) -> Length | None:
    if type(node) is Primitive and node.name in _INDEXING:
        command, name, index = (
            node.name,
            variable_of(node.operands[0]),
            node.operands[1],
        )
    elif type(node) is Update and node.command in _INDEXING:
        command, name, index = node.command, node.place.scalar_name, node.operands[0]
    else:
        return None
    return (_INDEXING[command], name) if variable_of(index) == counter else None


def _without_margin(node: Node) -> tuple[Node, int]:
    """`[expr {$n - 2}]` gives `$n` and 2."""
    while type(node) is Formula:
        node = node.operands[0]
    if type(node) is Arithmetic and node.operator == "-" and node.operands[1:]:
        margin = node.operands[1]
        if text_of(margin) and margin.type == types.NATURAL:
            return node.operands[0], int(str(text_of(margin)))
    return node, 0


class _Lengths:
    """What the words of one body are known not to exceed."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.writes: dict[str | None, list[Assign | Update]] = {}
        self.repeated: set[Node] = set()
        for node in _descendants(body.node):
            if isinstance(node, Assign | Update):
                self.writes.setdefault(node.place.scalar_name, []).append(node)
            elif isinstance(node, Loop | HostBlock) and node not in self.repeated:
                self.repeated.update(_descendants(node))

    def _is_local(self, name: str | None) -> bool:
        return self.body.storage(name) is Storage.LOCAL

    def _all_writes(self, name: str | None) -> list[Assign | Update] | None:
        """None if anything but a command in the list, or the call, sets the local."""
        if name is None or not self._is_local(name):
            return None
        writes = self.writes.get(name, [])
        others = self.body.usage(name).writes - len(writes)
        return writes if others == (1 if self._is_parameter(name) else 0) else None

    def _is_parameter(self, name: str | None) -> bool:
        return any(parameter.name == name for parameter in self.body.parameters)

    def _starts(self, writes: list[Assign | Update]) -> bool:
        """Whether the first of a variable's writes runs at most once, before the rest."""
        is_alone = set(writes[1:]).isdisjoint(_descendants(writes[0]))
        return is_alone and writes[0] not in self.repeated

    def _never_shrinks(self, length: Length) -> bool:
        measure, name = length
        writes = self._all_writes(name)
        if writes is None:
            return False
        if writes and not self._is_parameter(name) and self._starts(writes):
            writes = writes[1:]
        return all(
            type(node) is Update
            and node.command in _GROWING[measure]
            and (node.command != "lset" or is_position(node.operands[0]))
            for node in writes
        )

    def counter_of(self, loop: While) -> str | None:
        """The local that a loop's test is about, if only its step changes that."""
        if type(loop.test) is not Comparison or loop.test.changes:
            return None
        name = variable_of(loop.test.operands[0])
        is_left_alone = loop.step is not None and name not in loop.body_writes
        return name if is_left_alone and self._is_local(name) else None

    def bounds_of(self, loop: While, counter: str) -> set[Length]:
        """The lengths that the counter is below, all through the body."""
        test = loop.test
        assert type(test) is Comparison
        if test.operator in ("<", "<="):
            limit, margin = _without_margin(test.operands[1])
            is_below = test.operator == "<" or margin > 0
        elif (start := self._start_of_descent(loop, counter)) is not None:
            limit, margin = _without_margin(start)
            is_below = margin > 0
        else:
            return set()
        return self._at_least(limit, loop) if is_below else set()

    def _start_of_descent(self, loop: While, counter: str) -> Node | None:
        starts = loop.start.commands if loop.start else []
        steps = loop.step.commands if loop.step else []
        match starts, steps:
            case [Assign() as start], [Update(command="incr", operands=[by]) as step]:
                names = {start.place.scalar_name, step.place.scalar_name}
                if names == {counter} and text_of(by) and by.type == types.NEGATIVE:
                    return start.operands[0]
        return None

    def _at_least(self, limit: Node, loop: While) -> set[Length]:
        """The lengths that are at least a word's value, while a loop runs."""
        if (length := _measured(limit)) is not None:
            is_fixed = self._is_local(length[1]) and length[1] not in loop.written
            return {length} if is_fixed or self._never_shrinks(length) else set()
        name = variable_of(limit)
        writes = self._all_writes(name)
        if writes is None or len(writes) != 1 or self._is_parameter(name):
            return set()
        lengths = {_measured(n.operands[0]) for n in writes if type(n) is Assign}
        return {each for each in lengths if each and self._never_shrinks(each)}


def _measured(node: Node) -> Length | None:
    if type(node) is Primitive and node.name in _GROWING:
        return node.name, variable_of(node.operands[0])
    return None
