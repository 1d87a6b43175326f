"""The patterns of `string match`."""

from __future__ import annotations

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
    if nocase:
        pattern, text = lower(pattern), lower(text)
    return True if _matchers[pattern](text) else False


def glob_matcher(pattern: str) -> Callable[[str], object]:
    """A function whose result is true for the texts that match."""
    return _matchers[pattern]


def glob_filter(pattern: str, texts: Iterable[str]) -> list[str]:
    """The texts that match. Those without the pattern's longest plain part cost no call."""
    matches = _matchers[pattern]
    if not is_literal(pattern.replace("*", "")):
        return [*filter(matches, texts)]
    part = max(pattern.split("*"), key=len)
    return [text for text in texts if part in text and matches(text)]


def is_literal(pattern: str) -> bool:
    return not ("*" in pattern or "?" in pattern or "[" in pattern or "\\" in pattern)


def _build(pattern: str) -> Callable[[str], object]:
    if is_literal(pattern):
        return pattern.__eq__
    core = pattern.strip("*")
    if is_literal(core):
        # `in` is much quicker than a method call, and most texts fail it.
        if pattern[0] != "*":
            return lambda text: core in text and text.startswith(core)
        if pattern[-1] != "*":
            return lambda text: core in text and text.endswith(core)
        return lambda text: core in text
    if is_literal(core.replace("*", "")):
        return _in_sequence(*pattern.split("*"))
    import re

    first, *others = _between_stars(pattern)
    # Taking each middle part as early as it fits never needs backtracking.
    middle = "".join(f"(?>.*?{part})" for part in others[:-1])
    last = f".*{others[-1]}" if others else ""
    return re.compile(first + middle + last, re.DOTALL).fullmatch


_matchers = Memo(_build)


def _in_sequence(first: str, *others: str) -> Callable[[str], bool]:
    """The matcher for plain texts with stars between them."""
    *middle, last = others

    def matches(text: str) -> bool:
        if not (text.startswith(first) and text.endswith(last)):
            return False
        position = len(first)
        for part in middle:
            position = text.find(part, position)
            if position < 0:
                return False
            position += len(part)
        return position + len(last) <= len(text)

    return matches


def _between_stars(pattern: str) -> list[str]:
    """Regular expressions for the parts of the pattern between its stars."""
    import re

    parts = [""]
    for token in re.findall(r"\\.?|\[(?:[^\]]-.|[^\]])*\]?|.", pattern, re.DOTALL):
        if token == "*":
            parts.append("")
        elif token == "?":
            parts[-1] += "."
        elif token[0] == "[":
            members = re.findall(r"([^\]])(-.?)?", token[1:], re.DOTALL)
            # A range that the pattern's end cuts short matches nothing.
            ranges = [sorted((low, to[1:] or low)) for low, to in members if to != "-"]
            inside = "".join(
                f"{re.escape(low)}-{re.escape(high)}" for low, high in ranges
            )
            parts[-1] += f"[{inside}]" if inside else "(?!)"
        else:
            parts[-1] += "(?!)" if token == "\\" else re.escape(token[-1])
    return parts
