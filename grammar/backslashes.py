"""Backslash sequences."""

from __future__ import annotations

from .patterns import python_pattern

CONTROLS = {
    "a": "\a",
    "b": "\b",
    "f": "\f",
    "n": "\n",
    "r": "\r",
    "t": "\t",
    "v": "\v",
}
BACKSLASH = (
    r"\\(?:x[0-9a-fA-F]{1,2}|u[0-9a-fA-F]{1,4}|U0{0,2}(?:10|0?[0-9a-fA-F])[0-9a-fA-F]{4}"
    r"|U[0-9a-fA-F]{1,5}|[0-3][0-7]{2}|[0-7]{1,2}|\n[ \t]*|.|\Z)"
)


def unescape(text: str) -> str:
    """Replace each backslash sequence by its character."""
    if "\\" not in text:
        return text
    return python_pattern(BACKSLASH).sub(lambda match: _decode(match[0]), text)


def _decode(sequence: str) -> str:
    mark = sequence[1:2]
    if mark in ("x", "u", "U") and len(sequence) > 2:
        return chr(int(sequence[2:], 16))
    if mark and mark in "01234567":
        return chr(int(sequence[1:], 8))
    return " " if mark == "\n" else CONTROLS.get(mark, mark or "\\")


def join_lines(text: str) -> str:
    """Replace each backslash-newline by a space, as Tcl does even within braces."""
    if "\\\n" not in text:
        return text
    pairs = python_pattern(r"(\\\n[ \t]*)|\\.")
    return pairs.sub(lambda match: " " if match[1] else match[0], text)


def is_escaped(text: str, position: int) -> bool:
    """Whether an odd number of backslashes stands before a position."""
    start = position
    while start and text[start - 1] == "\\":
        start -= 1
    return (position - start) % 2 == 1
