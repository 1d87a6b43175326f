"""Finds the lists and dicts that only one Python local holds, to be changed in place.

A value is owned from where it is made until its variable is read. A read leaves it owned
only if it is lent to one of a few helpers, as the kind of container that it is. Those
neither keep it nor remember a view of it, so no copy or cache can go stale.
"""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.ir import types
from tcl2py.ir.bodies import Body, Storage
from tcl2py.ir.control import Each
from tcl2py.ir.nodes import (
    Access,
    Assign,
    Builtin,
    Comparison,
    Expanded,
    Holding,
    Node,
    Place,
    Primitive,
    Read,
    Unpack,
    Unset,
    Update,
    text_of,
    variable_of,
)
from tcl2py.ir.program import Program

from .flow import Flow
from .type_rules import is_position, is_slice, may_add_nothing

_OWNED, _SHARED = 0, 1
# The commands that give a list or a dict which nothing else holds.
_MAKE_NEW = frozenset(
    "list linsert lrange lrepeat lreplace split".split()
    + ["dict create", "dict keys", "dict values", "regexp -all -inline"]
    + ["linsert in place", "lreplace in place"]
)
# Which operand each command only looks at, and as what.
_BORROWS = {
    **dict.fromkeys(
        ("llength", "lindex", "lrange", "join", "lreverse"), (0, types.LIST)
    ),
    **dict.fromkeys(("dict get", "dict exists", "dict size"), (0, types.DICT)),
    **dict.fromkeys(("dict keys", "dict values"), (0, types.DICT)),
    **dict.fromkeys(("in", "ni"), (1, types.LIST)),
    "lsearch": (-2, types.LIST),
    "lsort": (-1, types.LIST),
}


def find_owners(program: Program) -> None:
    for body in program.bodies:
        usages = body.variables.values()
        if body.plain and any(usage.listed or usage.keyed for usage in usages):
            _Ownership(body).visit(body.node)


def _may_keep(node: Primitive | Builtin) -> bool:
    """With no index or key, `lindex` and `dict get` give the value itself."""
    if node.name == "lindex":
        return len(node.operands) == 2 and not is_position(node.operands[1])
    return node.name == "dict get" and len(node.operands) == 1


def _may_give_tuple(node: Primitive | Builtin) -> bool:
    """Whether it is spelled as a slice, of what may be a tuple."""
    if node.name != "lrange":
        return False
    source, first, last = node.operands
    is_owned = type(source) is Read and source.place.owned
    return (
        types.within(source.type, types.LIST) and is_slice(first, last) and not is_owned
    )


class _Ownership(Flow):
    anything = empty = text = truth = status = options = _SHARED

    def __init__(self, body: Body) -> None:
        super().__init__(body, _OWNED)  # an unset variable shares nothing
        for parameter in body.parameters:
            self.put(parameter.name, _SHARED)

    def _local(self, place: Place) -> str | None:
        name = place.scalar_name
        return name if self.body.storage(name) is Storage.LOCAL else None

    def _look_at(self, place: Place) -> None:
        name = self._local(place)
        place.owned = name is not None and self.get(name) == _OWNED

    def store(self, place: Place, fact: int) -> None:
        name = self._local(place)
        if name is not None:
            is_new = place.holding in (Holding.LIST, Holding.DICT)
            is_converted = place.holding is not Holding.AS_IS
            self.put(name, _OWNED if is_new else _SHARED if is_converted else fact)

    def lend(self, node: Node, position: int, kind: int) -> None:
        """Evaluate a command's operands, of which it only looks at one."""
        operands = node.operands
        position %= len(operands)
        is_undisturbed = not any(later.changes for later in operands[position + 1 :])
        for index, operand in enumerate(operands):
            if index == position and is_undisturbed:
                self._borrow(operand, kind)
            else:
                self.value(operand)

    def _borrow(self, node: Node, kind: int) -> None:
        if type(node) is Read and variable_of(node) and types.within(node.type, kind):
            self._look_at(node.place)
        else:
            self.value(node)

    def visit_Node(self, node: Node) -> int:
        self._in_order(node.children())
        return _SHARED

    def operands(self, node: Node) -> list[int]:
        return self._in_order(node.operands)

    def _in_order(self, words: Sequence[Node]) -> list[int]:
        """A `{*}` word is only lent if no later word can change its list."""
        last = max((i for i, word in enumerate(words) if word.changes), default=-1)
        return [
            self.value(
                word.operands[0] if type(word) is Expanded and i < last else word
            )
            for i, word in enumerate(words)
        ]

    def visit_Read(self, node: Access) -> int:
        self.name(node.place)
        node.place.owned = False
        self.store(node.place, _SHARED)
        return _SHARED

    def visit_Assign(self, node: Assign) -> int:
        self.name(node.place)
        self.store(node.place, self.value(node.operands[0]))
        return self._result(node)

    def _result(self, node: Access) -> int:
        """A command that gives its variable's value makes another holder of it."""
        name = self._local(node.place)
        if node.used and name is not None:
            self.put(name, _SHARED)
        return _SHARED

    def visit_Update(self, node: Update) -> int:
        place, command = node.place, node.command
        self.name(place)
        self.operands(node)
        self._look_at(place)
        if command == "lappend" and may_add_nothing(node):
            is_new = place.owned and types.within(
                place.before, types.LIST | types.UNSET
            )
        elif command == "lset":
            is_new = len(node.operands) > 2 or is_position(node.operands[0])
        else:
            is_new = command not in ("incr", "append")
        self.store(place, _OWNED if is_new else _SHARED)
        return self._result(node)

    def visit_Unset(self, node: Unset) -> int:
        self.name(node.place)
        self.store(node.place, _OWNED)
        return _SHARED

    def visit_Unpack(self, node: Unpack) -> int:
        self.lend(node, 0, types.NOTHING if node.used else types.LIST)
        self.store_all(node.places, [_SHARED] * len(node.places))
        return _SHARED

    def visit_Expanded(self, node: Expanded) -> int:
        self.lend(node, 0, types.LIST)
        return _SHARED

    def visit_Primitive(self, node: Primitive | Builtin) -> int:
        is_plain = not any(type(operand) is Expanded for operand in node.operands)
        is_call = type(node) is Builtin and (node.spec is None or not node.is_blind)
        if node.name in _BORROWS and is_plain and not (_may_keep(node) or is_call):
            self.lend(node, *_BORROWS[node.name])
        else:
            self.operands(node)
        is_new = type(node) is Primitive and node.name in _MAKE_NEW
        return _OWNED if is_new and not _may_give_tuple(node) else _SHARED

    visit_Builtin = visit_Primitive

    def visit_Comparison(self, node: Comparison) -> int:
        if (
            node.operator in ("eq", "ne", "==", "!=")
            and text_of(node.operands[1]) == ""
        ):
            self.lend(node, 0, types.LIST)  # it only asks whether the list is empty
        else:
            self.operands(node)
        return _SHARED

    def enter_each(self, node: Each) -> list[int]:
        kind = types.DICT if node.command.startswith("dict") else types.LIST
        is_undisturbed = not any(source.changes for source in node.operands)
        for source in node.operands:
            if is_undisturbed and variable_of(source) not in node.written:
                self._borrow(source, kind)
            else:
                self.value(source)
        return [_SHARED] * len(node.places)

    def collected(self, node: Each, member: int) -> int:
        return _OWNED
