"""`set failed [catch ...]; if {$failed} ...` as one `try`, with no variable."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.ir.bodies import Kind
from tcl2py.ir.control import Catch, DictScope, If, Loop, Try
from tcl2py.ir.definitions import NamespaceEval, ObjectDefinition, TypeDefinition
from tcl2py.ir.nodes import (
    Assign,
    Comparison,
    Node,
    Not,
    Remark,
    text_of,
    variable_of,
)
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_local

_NESTING = (
    Catch,
    DictScope,
    Loop,
    NamespaceEval,
    ObjectDefinition,
    Try,
    TypeDefinition,
)


def testing_position(out: Emitter, items: Sequence[Node], start: int) -> int | None:
    """Where the `if` is that alone looks at the status which `items[start]` stores."""
    storing, body = items[start], out.body
    if type(storing) is not Assign or type(storing.operands[0]) is not Catch:
        return None
    # A partial frame must keep each local, to notice a reach for it.
    if (
        body.kind is not Kind.PROC
        or body.is_partial
        or not is_local(out, storing.place)
    ):
        return None
    name = str(storing.place.name)
    for position, item in enumerate(items[start + 1 : start + 3], start + 1):
        if type(item) is If and len(item.clauses) == 1 and not _opens_blocks(item):
            is_tested = means_failure(item.clauses[0].test, name) is not None
            return position if is_tested and body.usage(name).reads == 1 else None
        if type(item) is not Remark or item.text is not None:
            break
    return None


def means_failure(test: Node, name: str) -> bool | None:
    """None if it is no test of whether the variable is zero."""
    if type(test) is Not:
        return False if variable_of(test.operands[0]) == name else None
    if type(test) is Comparison and test.operator in ("==", "!="):
        status, limit = test.operands
        is_tested = variable_of(status) == name and text_of(limit) == "0"
        return test.operator == "!=" if is_tested else None
    return True if variable_of(test) == name else None


def _opens_blocks(node: Node) -> bool:
    """Python allows few nested loops and handlers, and the reader has counted on none
    around these."""
    return isinstance(node, _NESTING) or any(map(_opens_blocks, node.children()))
