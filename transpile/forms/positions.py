"""Integers whose range is known: slices, masked numbers, and counters of loops."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain

from tcl2py.analysis.type_rules import distance_from_end, is_position, is_slice
from tcl2py.ir import types
from tcl2py.ir.bodies import Body, Storage
from tcl2py.ir.control import If, Loop, While
from tcl2py.ir.nodes import (
    Arithmetic,
    Assign,
    Comparison,
    Formula,
    HostBlock,
    Literal,
    Logical,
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


def is_below(number: Code, limit: int) -> bool:
    """Whether a value surely is a natural number below a limit."""
    most = largest(number.expr) if number.is_a(types.NATURAL) else None
    return most is not None and most < limit


def largest(natural: ast.expr) -> int | None:
    """The most that a number can be, where its spelling shows that."""
    match natural:
        case ast.Constant(int(value)) if value >= 0:
            return value
        case ast.Call(ast.Name("len")):
            return sys.maxsize
        case ast.BinOp(left, ast.BitAnd(), right):
            return largest(right) or largest(left)
        case ast.BinOp(_, ast.Mod(), right):
            return largest(right)
        case ast.BinOp(left, ast.RShift(), ast.Constant(int(bits))):
            most = largest(left)
            return None if most is None else most >> bits
    return None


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
    return bool(is_counter) and node in _below_length(out.body)


@lru_cache(maxsize=4)  # a body's lambdas are lowered in the middle of it
def _below_length(body: Body) -> set[Node]:
    """The commands whose index has been found to be below the length."""
    lengths = _Lengths(body)
    found = set()
    for test, guarded, loop in _guards(body.node):
        counter = variable_of(test.operands[0])
        if counter is None or test.changes:
            continue
        bounds = lengths.bounds_of(test, counter, loop)
        for node in lengths.while_unchanged(counter, guarded, loop) if bounds else ():
            if _indexed_by(node, counter) in bounds:
                found.add(node)
    return found


def _guards(top: Node) -> Iterator[tuple[Comparison, Sequence[Node], While | None]]:
    """Each comparison with what runs only after it held, and its loop if it has one."""
    for node in _descendants(top):
        clauses: Sequence[tuple[Node, Sequence[Node]]] = ()
        if type(node) is While:
            clauses = [(node.test, [node.body])]
        elif type(node) is If:
            clauses = [(test, [body]) for test, body in node.clauses]
        elif type(node) is Logical:
            clauses = [(node, [])]
        for test, guarded in clauses:
            is_both = type(test) is Logical and test.operator == "&&"
            parts = test.operands if is_both else [test]
            for position, part in enumerate(parts, 1):
                if type(part) is Comparison and not part.is_textual:
                    loop = node if type(node) is While and not is_both else None
                    yield part, [*parts[position:], *guarded], loop


def _descendants(node: Node) -> Iterator[Node]:
    """In the order of the text."""
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.children())


def _indexed_by(node: Node, counter: str) -> Length | None:
    if type(node) is Primitive and node.name in _INDEXING:
        source, index, *_ = node.operands
        command, name = node.name, variable_of(source)
    elif type(node) is Update and node.command in _INDEXING:
        command, name, index = node.command, node.place.scalar_name, node.operands[0]
    else:
        return None
    return (_INDEXING[command], name) if variable_of(index) == counter else None


def _base_and_offset(node: Node) -> tuple[Node, int]:
    """`[expr {$n - 2}]` gives `$n` and -2."""
    while type(node) is Formula:
        node = node.operands[0]
    match node:
        case Arithmetic(
            operator="+" | "-" as sign, operands=[base, Literal() as offset]
        ):
            if offset.type == types.NATURAL:
                return base, int(sign + offset.text)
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
        self.sizes = {
            name: size for name in self.writes if (size := self._size_of(name))
        }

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
            and (node.command != "lset" or _sets_element(node))
            for node in writes
        )

    def while_unchanged(
        self, name: str, nodes: Sequence[Node], loop: While | None
    ) -> Iterator[Node]:
        """All that is in some nodes, up to where a variable may be set."""
        is_steady = loop is not None and name not in loop.body_writes
        if not self._is_local(name) or (
            not is_steady and self._all_writes(name) is None
        ):
            return
        for node in chain.from_iterable(map(_descendants, nodes)):
            if type(node) is HostBlock or (
                isinstance(node, Loop) and name in node.written
            ):
                return
            if isinstance(node, Assign | Update) and node.place.name == name:
                return
            yield node

    def bounds_of(
        self, test: Comparison, counter: str, loop: While | None
    ) -> set[Length]:
        """The lengths that a counter is below when a test holds."""
        if test.operator in ("<", "<="):
            base, offset = _base_and_offset(test.operands[1])
            offset += 0 if test.operator == "<" else 1
        elif loop and (start := self._start_of_descent(loop, counter)):
            base, offset = _base_and_offset(start)
            offset += 1
        else:
            return set()
        # The counter is below base + offset.
        measured = self._at_least(base, loop) if offset <= 0 else set()
        return measured | self._filled_to(variable_of(base), offset)

    def _filled_to(self, count: str | None, offset: int) -> set[Length]:
        """The lists that `lrepeat` made with at least `$count + offset` elements, and
        that only `lset` changes."""
        writes = self._all_writes(count)
        if writes is None or not self.repeated.isdisjoint(writes):
            return set()
        if len(writes) != (0 if self._is_parameter(count) else 1):
            return set()
        lengths = set()
        for name, size in self.sizes.items():
            base, spare = _base_and_offset(size)
            if variable_of(base) == count and spare >= offset:
                lengths.add(("llength", name))
        return lengths

    def _size_of(self, name: str | None) -> Node | None:
        """The count of the `lrepeat` that gives a local its only list."""
        writes = None if self._is_parameter(name) else self._all_writes(name)
        match writes:
            case [
                Assign(operands=[Primitive(name="lrepeat", operands=[size, _])]),
                *rest,
            ]:
                return size if all(map(_sets_element, rest)) else None
        return None

    def _start_of_descent(self, loop: While, counter: str) -> Node | None:
        if counter in loop.body_writes:
            return None
        starts = loop.start.commands if loop.start else []
        steps = loop.step.commands if loop.step else []
        match starts, steps:
            case [Assign() as start], [Update(command="incr", operands=[by]) as step]:
                names = {start.place.scalar_name, step.place.scalar_name}
                if names == {counter} and text_of(by) and by.type == types.NEGATIVE:
                    return start.operands[0]
        return None

    def _at_least(self, limit: Node, loop: While | None) -> set[Length]:
        """The lengths that are at least a word's value, while a loop, if any, runs."""
        if (length := _measured(limit)) is not None:
            name = length[1]
            is_fixed = loop and self._is_local(name) and name not in loop.written
            return {length} if is_fixed or self._never_shrinks(length) else set()
        name = variable_of(limit)
        writes = self._all_writes(name)
        if writes is None or len(writes) != 1 or self._is_parameter(name):
            return set()
        lengths = {_measured(n.operands[0]) for n in writes if type(n) is Assign}
        return {each for each in lengths if each and self._never_shrinks(each)}


def _sets_element(node: Node) -> bool:
    """Whether it is an `lset` that cannot replace the whole list."""
    is_lset = type(node) is Update and node.command == "lset"
    return is_lset and is_position(node.operands[0])


def _measured(node: Node) -> Length | None:
    if type(node) is Primitive and node.name in _GROWING:
        return node.name, variable_of(node.operands[0])
    return None
