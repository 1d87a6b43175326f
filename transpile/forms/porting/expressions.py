"""The regular expressions that Python's `re` takes nearly as they are written."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from tcl2py.runtime.regex.literals import as_literal
from tcl2py.runtime.regex.program import Program
from tcl2py.runtime.values.errors import TclError

# The syntax that means the same in both, for any text. The classes `\\s` and `\\w` do not.
_ESCAPE = r"\\[dnrt!-/:-@\[-`{-~ ]"
_TOKEN = re.compile(
    rf"""{_ESCAPE}
    | \[\^?+(?:{_ESCAPE}|(?!--|&&|~~|\|\|)[^\[\]\\])++\]
    | \((?:\?:|(?!\?))
    | (?:[*+?]|\{{[0-9]+(?:,[0-9]*)?\}})(?![*+?{{])
    | [^\\\[({{*+?]""",
    re.VERBOSE,
)


class PythonPattern(NamedTuple):
    text: str
    # It has a `.`, which in Tcl matches a newline too.
    has_dot: bool
    group_count: int
    # Each group takes part in every match.
    is_complete: bool
    # Its `sub` goes through a text as `regsub` does.
    substitutes: bool


def python_pattern(
    pattern: str | None, switches: Sequence[str]
) -> PythonPattern | None:
    # A pattern that is only text is matched without loading `re`.
    if pattern is None or switches or not pattern.isascii() or as_literal(pattern):
        return None
    return _translated(pattern)


@cache
def _translated(pattern: str) -> PythonPattern | None:
    tokens = _TOKEN.findall(pattern)
    if "".join(tokens) != pattern or pattern.startswith("*"):
        return None
    text = "".join(r"\Z" if token == "$" else token for token in tokens)
    try:
        program = Program(pattern, (), is_ascii=False)
        groups = re.compile(text).groups
    except (TclError, re.error):
        return None
    if program.compiled is None or groups != program.group_count:
        return None
    is_complete = len(program.certain_groups) > groups
    substitutes = program.native("\n") is not None
    return PythonPattern(text, "." in tokens, groups, is_complete, substitutes)
