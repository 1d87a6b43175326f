"""Patterns that are only text, perhaps anchored. They need neither parsing nor `re`."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    # The text, and whether it is anchored at the start and at the end.
    Literal = tuple[str, bool, bool]

SPECIAL_CHARACTERS = frozenset("*+?{}()[].\\|^$")


def as_literal(pattern: str) -> Literal | None:
    if pattern.startswith("***="):
        return pattern[4:], False, False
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
    return "".join(text), at_start, at_end
