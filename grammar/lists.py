"""Where the elements of a list stand in its text."""

from __future__ import annotations

from .patterns import python_pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_ELEMENT = (
    r'[ \t\n\r\v\f]*+(?:\{([^{}\\]*+)\}|(\{)|"((?:[^"\\]|\\.)*)"|(")'
    r"|((?:[^ \t\n\r\v\f\\]++|\\\n[ \t]*|\\.?)+))"
)
# The groups of that pattern. The fifth is a bare element.
_FLAT_BRACES, _OPEN_BRACE, _QUOTES, _OPEN_QUOTE = 1, 2, 3, 4
_MOST_JUNK = 20


class ListFault(Exception):
    """A text that is not a list, with Tcl's message and error code."""

    def __init__(self, message: str, kind: str, problem: str, offset: int) -> None:
        super().__init__(message)
        self.message = message
        self.code = f"TCL VALUE {'DICTIONARY' if kind == 'dict' else 'LIST'} {problem}"
        self.offset = offset


def element_spans(text: str, kind: str = "list") -> Iterator[tuple[int, int, bool]]:
    """Where each element's content starts and ends, and whether it was in braces.
    Raises ListFault, whose message calls the text a `kind`: "list" or "dict"."""
    next_element = python_pattern(_ELEMENT).match
    position = 0
    while match := next_element(text, position):
        group = match.lastindex or 0
        start, end = match.span(group)
        position = match.end()
        if group == _OPEN_BRACE:
            end, still_open = close_braces(text, position, 1)
            if still_open:
                raise ListFault(f"unmatched open brace in {kind}", kind, "BRACE", start)
            start, position = position, end + 1
        elif group == _OPEN_QUOTE:
            raise ListFault(f"unmatched open quote in {kind}", kind, "QUOTE", start)
        if text[position : position + 1] not in " \t\n\r\v\f":
            raise _junk(text, position, kind, group)
        yield start, end, group <= _OPEN_BRACE


def _junk(text: str, position: int, kind: str, group: int) -> ListFault:
    junk = python_pattern(r"[ \t\n\r\v\f]").split(
        text[position : position + _MOST_JUNK]
    )[0]
    marks = "quotes" if group == _QUOTES else "braces"
    message = f'{kind} element in {marks} followed by "{junk}" instead of space'
    return ListFault(message, kind, "JUNK", position)


def close_braces(text: str, position: int, depth: int) -> tuple[int, int]:
    """Read on from a position at which `depth` braces are open. Gives where the last
    of them closes and 0, or else where to go on in a longer text and the depth there.
    """
    while True:
        close = text.find("}", position)
        stop = len(text) if close < 0 else close
        if "\\" in text[position:stop]:
            return _close_escaped_braces(text, position, depth)
        depth += text.count("{", position, stop)
        if close < 0:
            return stop, depth
        depth -= 1
        if not depth:
            return close, 0
        position = close + 1


def _close_escaped_braces(text: str, position: int, depth: int) -> tuple[int, int]:
    for match in python_pattern(r"[{}]|\\.?").finditer(text, position):
        mark = match[0]
        if mark == "{":
            depth += 1
        elif mark == "}":
            depth -= 1
        if not depth or mark == "\\":
            return match.start(), depth
    return len(text), depth
