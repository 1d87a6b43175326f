"""The patterns of `string match`."""

from __future__ import annotations

from tcl2py.grammar.patterns import escaped, python_pattern

from .characters import lower
from .conversions import to_str
from .memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from .conversions import Value


def glob_match(pattern: Value, text: Value, nocase: bool = False) -> bool:
    if type(pattern) is not str:
        pattern = to_str(pattern)
    if type(text) is not str:
        text = to_str(text)
    return True if (_folding if nocase else _matchers)[pattern](text) else False


def glob_matcher(pattern: str, nocase: bool = False) -> Callable[[str], object]:
    """A function whose result is true for the texts that match."""
    return (_folding if nocase else _matchers)[pattern]


def glob_filter(pattern: str, texts: Iterable[str]) -> list[str]:
    """The texts that match. Those without the pattern's longest plain part cost no call."""
    matches, part = _matchers[pattern], _longest_parts[pattern]
    if not part:
        return [*filter(matches, texts)]
    return [text for text in texts if part in text and matches(text)]


def is_literal(pattern: str) -> bool:
    return not ("*" in pattern or "?" in pattern or "[" in pattern or "\\" in pattern)


def _longest_part(pattern: str) -> str:
    is_simple = is_literal(pattern.replace("*", ""))
    return max(pattern.split("*"), key=len) if is_simple else ""


def _build(pattern: str) -> Callable[[str], object]:
    if is_literal(pattern):
        return pattern.__eq__
    core = pattern.strip("*")
    if is_literal(core):
        size = len(core)  # a slice is quicker than `startswith`
        if pattern[0] != "*":
            return lambda text: text[:size] == core
        if pattern[-1] != "*":
            return lambda text: text[-size:] == core
        return lambda text: core in text
    if is_literal(core.replace("*", "")):
        return _in_sequence(*pattern.split("*"))
    first, *others = _between_stars(pattern)
    # Taking each middle part as early as it fits never needs backtracking.
    middle = "".join(f"(?>.*?{part})" for part in others[:-1])
    last = f".*{others[-1]}" if others else ""
    return python_pattern(first + middle + last).fullmatch


def _build_folding(pattern: str) -> Callable[[str], object]:
    matches = _matchers[lower(pattern)]
    return lambda text: matches(text.lower() if text.isascii() else lower(text))


_matchers = Memo(_build)
_folding = Memo(_build_folding)
_longest_parts = Memo(_longest_part)


def _in_sequence(first: str, *others: str) -> Callable[[str], bool]:
    """The matcher for plain texts with stars between them."""
    *middle, last = others

    def matches(text: str) -> bool:
        position, end = len(first), len(text) - len(last)
        if (first and text[:position] != first) or (last and text[end:] != last):
            return False
        for part in middle:
            position = text.find(part, position)
            if position < 0:
                return False
            position += len(part)
        return position <= end

    return matches


def _between_stars(pattern: str) -> list[str]:
    """Regular expressions for the parts of the pattern between its stars."""
    parts = [""]
    for token in python_pattern(r"\\.?|\[(?:[^\]]-.|[^\]])*\]?|.").findall(pattern):
        if token == "*":
            parts.append("")
        elif token == "?":
            parts[-1] += "."
        elif token[0] == "[":
            members = python_pattern(r"([^\]])(-.?)?").findall(token[1:])
            # A range that the pattern's end cuts short matches nothing.
            ranges = [sorted((low, to[1:] or low)) for low, to in members if to != "-"]
            inside = "".join(f"{escaped(low)}-{escaped(high)}" for low, high in ranges)
            parts[-1] += f"[{inside}]" if inside else "(?!)"
        else:
            parts[-1] += "(?!)" if token == "\\" else escaped(token[-1])
    return parts
