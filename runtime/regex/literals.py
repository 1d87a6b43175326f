"""Patterns that are only text, perhaps anchored. They need neither parsing nor `re`."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SPECIAL_CHARACTERS = frozenset("*+?{}()[].\\|^$")


class Literal:
    __slots__ = ("text", "at_start", "at_end")

    def __init__(self, text: str, at_start: bool, at_end: bool) -> None:
        self.text = text
        self.at_start = at_start
        self.at_end = at_end

    def tester(self) -> Callable[[str], bool]:
        wanted = self.text
        if self.at_start and self.at_end:
            return wanted.__eq__
        if self.at_start:
            return lambda text: text.startswith(wanted)
        if self.at_end:
            return lambda text: text.endswith(wanted)
        return lambda text: wanted in text

    def replace_first(self, text: str, new: str) -> tuple[str, int]:
        old = self.text
        if self.at_end:
            if not text.endswith(old) or (self.at_start and text != old):
                return text, 0
            return text.removesuffix(old) + new, 1
        if text.startswith(old) if self.at_start else old in text:
            return text.replace(old, new, 1), 1
        return text, 0


def as_literal(pattern: str) -> Literal | None:
    if pattern.startswith("***="):
        return Literal(pattern[4:], False, False)
    at_start, at_end = pattern.startswith("^"), False
    text = []
    characters = iter(pattern.removeprefix("^"))
    for character in characters:
        if at_end:
            return None
        if character == "$":
            at_end = True
            continue
        if character == "\\":
            character = next(characters, "")
            if not character or character.isalnum():
                return None
        elif character in SPECIAL_CHARACTERS:
            return None
        text.append(character)
    return Literal("".join(text), at_start, at_end)
