"""Finds the procs that only run their last arguments as a command, in their caller."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.ir.bodies import Body
from tcl2py.ir.nodes import (
    Builtin,
    Expanded,
    Node,
    Primitive,
    Uplevel,
    text_of,
    variable_of,
)


def forwarded_position(body: Body, outward: Sequence[Node]) -> int | None:
    """Where the command starts, as in `uplevel 1 [list $command {*}$args]`. `outward` has
    all the body's commands that reach into its caller."""
    positions = {_forwarded_by(body, node) for node in outward}
    return positions.pop() if len(positions) == 1 and body.variadic else None


def _forwarded_by(body: Body, node: Node) -> int | None:
    if type(node) is not Uplevel or node.reach != 1:
        return None
    words = _words_of(node.operands[1:] if node.has_level else node.operands)
    names = [
        variable_of(word.operands[0] if type(word) is Expanded else word)
        for word in words
    ]
    start = len(body.parameters) - len(names)
    if not names or names != [p.name for p in body.parameters[start:]]:
        return None
    unchanged = all(body.usage(str(name)).writes == 1 for name in names)
    return start if unchanged else None


def _words_of(script: Sequence[Node]) -> Sequence[Node]:
    """The words of the command that a script is, if `list` or `linsert` makes it."""
    only = script[0] if len(script) == 1 else None
    if not isinstance(only, Primitive | Builtin):
        return script
    parts = only.operands
    if only.name == "linsert":
        return [*parts[2:], parts[0]] if parts[1:] and text_of(parts[1]) == "0" else []
    return parts if only.name == "list" else script
