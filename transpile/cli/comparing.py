"""Whether two generated modules differ in more than Black's style."""

from __future__ import annotations

import ast
import inspect
import io
import tokenize
import warnings

from tcl2py.runtime.core.units.lines import MAP_PREFIX


def same_module(old_text: str, new_text: str) -> bool:
    """Whether the code and the comments are the same. The closing map is left out,
    since it counts lines, which formatting moves."""
    if old_text == new_text:
        return True
    try:
        same_code = _code(old_text) == _code(new_text)
        return same_code and _comments(old_text) == _comments(new_text)
    except (SyntaxError, ValueError, RecursionError, MemoryError, tokenize.TokenError):
        return False


def is_restyled(old: bytes, new: bytes) -> bool:
    """Whether another Black may account for a difference between two files. It does not
    if only the closing map differs."""
    old_text, new_text = (raw.decode("utf-8", "surrogateescape") for raw in (old, new))
    has_moved = old_text.rpartition(MAP_PREFIX)[0] != new_text.rpartition(MAP_PREFIX)[0]
    return has_moved and same_module(old_text, new_text)


def _code(text: str) -> list[object]:
    """The syntax tree, flattened without recursion, since it may be very deep."""
    with warnings.catch_warnings(action="ignore"):
        pending: list[object] = [ast.parse(text)]
    flat: list[object] = []
    while pending:
        match item := pending.pop():
            case ast.Expr(value=ast.Constant(value=str(docstring))):
                flat.append(("docstring", _without_margins(docstring)))
            case ast.Constant(value=value):
                flat.append((type(value), value))  # 1, 1.0 and True are all equal
            case ast.AST():
                flat.append(type(item))
                pending += (value for _, value in ast.iter_fields(item))
            case list():
                flat.append(("list", len(item)))
                pending += item
            case _:
                flat.append(item)
    return flat


def _without_margins(docstring: str) -> list[str]:
    return [line.rstrip() for line in inspect.cleandoc(docstring).strip().split("\n")]


def _comments(text: str) -> list[str]:
    tokens = tokenize.generate_tokens(io.StringIO(text, newline=None).readline)
    comments = [t.string.rstrip() for t in tokens if t.type == tokenize.COMMENT]
    if comments and comments[-1].startswith(MAP_PREFIX):
        comments[-1] = MAP_PREFIX  # a module that has lost its map is not the same
    return comments
