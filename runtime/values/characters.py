"""Case and character classes. Tcl maps case one character at a time, so `ß` stays."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SPACES = (
    " \t\n\v\f\r\x85\xa0\u1680\u180e\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007"
    "\u2008\u2009\u200a\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
)
# What `string trim` removes. Python's `strip()` removes other control characters.
WHITESPACE = SPACES + "\0"


class _CaseTable(dict[int, str]):
    """A table for `str.translate` that fills as it is used."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self.convert = convert

    def __missing__(self, code: int) -> str:
        character = chr(code)
        mapped = self.convert(character)
        # Tcl converts in place, so it skips a character that would need more bytes.
        if len(mapped) != 1 or byte_length(mapped) > byte_length(character):
            mapped = character
        self[code] = mapped
        return mapped


_LOWER = _CaseTable(lambda c: c.lower()[0])
_UPPER = _CaseTable(lambda c: c.upper() if len(c.upper()) == 1 else c.title())
_TITLE = _CaseTable(str.title)


def lower(text: str) -> str:
    return text.lower() if text.isascii() else text.translate(_LOWER)


def upper(text: str) -> str:
    return text.upper() if text.isascii() else text.translate(_UPPER)


def title(text: str) -> str:
    """The first character in title case, and the others in lower case."""
    if text.isascii():
        return text.capitalize()
    return text[0].translate(_TITLE) + lower(text[1:])


def internal_bytes(text: str) -> bytes:
    """The text as tclsh holds it: UTF-8, with two bytes for NUL."""
    return text.encode("utf-8", "surrogatepass").replace(b"\0", b"\xc0\x80")


def byte_length(text: str) -> int:
    return len(internal_bytes(text))


def is_word_character(character: str) -> bool:
    if character.isalpha() or character.isdecimal() or character == "_":
        return True
    if character.isascii():
        return False
    from unicodedata import category

    return category(character) == "Pc"
