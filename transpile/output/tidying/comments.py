"""Comments that mean nothing in Python, or that Tcl's syntax kept from their place."""

from __future__ import annotations

import ast
import re
from itertools import groupby

from tcl2py.lowering.hints import Note

from .shapes import Block, elif_of

# The lines that hand the file from sh to tclsh.
_RESTART = re.compile(r".*\\\n\W*exec .*\$0.*")
_LOOKS_LIKE_TCL = re.compile(r"[$\[{]")


def _text_of(statement: ast.stmt) -> str | None:
    return statement.text if type(statement) is Note else None


def drop_empty(block: Block) -> None:
    """Remove the comments that have no words, unless they are part of one that has."""
    kept: Block = []
    for is_comment, group in groupby(block, lambda each: bool(_text_of(each))):
        run = list(group)
        if is_comment and getattr(run[0], "trailing", False):
            kept += filter(_has_words, run[:1])
            del run[0]
        if not is_comment or any(map(_has_words, run)):
            kept += run
    block[:] = kept


def _has_words(comment: ast.stmt) -> bool:
    lines = str(_text_of(comment)).split("\n")
    return any(line.strip().removeprefix("#") for line in lines)


def drop_shebang(block: Block) -> None:
    for position, statement in enumerate(block):
        if str(_text_of(statement)).startswith("#!"):
            following = block[position + 1 : position + 2]
            restarts = any(_RESTART.fullmatch(str(_text_of(n))) for n in following)
            del block[position : position + (2 if restarts else 1)]
            return


def move_to_next_branch(node: ast.If) -> None:
    """Tcl allows no comment before `elseif`, so authors who head each branch with one
    put it at the end of the branch before."""
    while node.orelse:
        start = len(node.body)
        while _text_of(node.body[start - 1]):
            start -= 1
        heading = [n for n in node.body[start:] if not getattr(n, "trailing", False)]
        if any(_LOOKS_LIKE_TCL.search(str(_text_of(each))) for each in heading):
            return
        node.body[:] = [each for each in node.body if each not in heading]
        node.orelse[:0] = heading
        following = elif_of(node)
        if following is None:
            return
        node = following
