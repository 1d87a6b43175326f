"""`print`, and `with` for a file that is opened and closed in one block."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence

from tcl2py.ir import types
from tcl2py.ir.control import Each, Jump, Loop, Returning, TailCall
from tcl2py.ir.nodes import (
    Assign,
    Builtin,
    Expanded,
    Node,
    RegexpMatch,
    Unpack,
    Unset,
    Update,
    text_of,
    variable_of,
)
from tcl2py.lowering import build
from tcl2py.lowering.coercions import as_text
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_local

# Python allows 20 nested blocks, most of which the reader has counted on.
_MOST_OPEN_FILES = 2


def printed(out: Emitter, node: Builtin) -> ast.expr | None:
    """`puts` to standard output, or to a file of a `with` statement."""
    words, named = list(node.operands), {}
    if any(type(word) is Expanded for word in words):
        return None
    if len(words) > 1 and text_of(words[0]) == "-nonewline":
        named["end"] = build.const("")
        del words[0]
    if len(words) == 2 and (name := variable_of(words[0])) in out.open_files:
        named["file"] = build.name(out.names.python[str(name)])
    elif len(words) != 1 and list(map(text_of, words[:-1])) != ["stdout"]:
        return None
    text = out.value(words[-1])
    if text.text == "" and not named:
        return build.call("print")
    return build.call("print", text if text.is_a(types.INT) else as_text(text), **named)


def closing_position(out: Emitter, items: Sequence[Node], start: int) -> int | None:
    """Where the file that `items[start]` opens is closed, if a `with` does the same."""
    opening = items[start]
    if type(opening) is not Assign or not _is_builtin(opening.operands[0], "open"):
        return None
    if not is_local(out, opening.place) or len(out.open_files) >= _MOST_OPEN_FILES:
        return None
    if out.catching:  # the handler may go on to use it
        return None
    name = opening.place.name
    for position in range(start + 1, len(items)):
        item = items[position]
        if _is_builtin(item, "close") and list(map(variable_of, item.operands)) == [
            name
        ]:
            return position
        if _ends_use(item, name):
            return None
    return None


def _is_builtin(node: Node, name: str) -> bool:
    return type(node) is Builtin and node.name == name and node.spec is not None


def _ends_use(node: Node, name: str | None, in_loop: bool = False) -> bool:
    """Whether a command may leave the block, close a file or change the variable."""
    if type(node) is Jump and (node.word == "return" or not in_loop):
        return True
    if isinstance(node, Returning | TailCall) or _is_builtin(node, "close"):
        return True
    places = [*node.places] if isinstance(node, Each | RegexpMatch | Unpack) else []
    places += [node.place] if isinstance(node, Assign | Unset | Update) else []
    in_loop = in_loop or isinstance(node, Loop)
    return any(place.name == name for place in places) or any(
        _ends_use(child, name, in_loop) for child in node.children()
    )


def emit_with_file(out: Emitter, opening: Node, emit_body: Callable[[], None]) -> None:
    assert type(opening) is Assign
    name, site = str(opening.place.name), out.site
    out.site = opening.site
    scope = build.tcl("opened", *out.values(opening.operands[0].operands))
    out.open_files.append(name)
    with out.capture() as statements:
        emit_body()
    out.open_files.pop()
    out.add(build.with_block(scope, out.names.python[name], statements))
    out.site = site
