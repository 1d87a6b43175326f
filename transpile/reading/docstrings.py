"""The comment above a definition becomes its docstring."""

from __future__ import annotations

import re
import textwrap

from tcl2py.ir.definitions import (
    MethodDefinition,
    ObjectDefinition,
    ProcDefinition,
    TypeStatement,
)
from tcl2py.ir.nodes import Node, Remark
from tcl2py.runtime.core.names import tail_of

_RULE = re.compile(r"\s*([-=*#+~_] ?){4,}")


def adopt_comments(node: Node, before: list[Node]) -> None:
    """If the node defines something, move the comment at the end of `before` into it."""
    if type(node) is ProcDefinition:
        body = node.definition.body
        body.docstring = _take_comment(before, body.name)
    elif type(node) is MethodDefinition:
        node.body.docstring = _take_comment(before, node.body.method)
    elif type(node) is ObjectDefinition:
        adopt_comments(node.body.node, before)
    elif type(node) is TypeStatement and node.body is not None:
        node.body.docstring = _take_comment(before, node.body.name)


def _take_comment(before: list[Node], name: str) -> str:
    start = len(before)
    is_apart = start > 0 and type(before[-1]) is Remark and before[-1].text is None
    if is_apart:
        start -= 1
    lines: list[str] = []
    while start and type(remark := before[start - 1]) is Remark:
        if not remark.text or remark.trailing:
            break
        lines[:0] = remark.text.split("\n")
        start -= 1
    if not lines or lines[0].startswith("#!"):
        return ""
    # After a blank line, a comment is about the proc only if it starts by naming it.
    if is_apart and tail_of(name) not in "".join(lines[:2]):
        return ""
    del before[start:]
    lines = [re.sub(r"^\s*#+", "", line).expandtabs().rstrip() for line in lines]
    lines = [line for line in lines if not _RULE.fullmatch(line)]
    return textwrap.dedent("\n".join(lines)).strip()
