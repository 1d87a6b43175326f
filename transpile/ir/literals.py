"""What a literal word can be held as, with no change to its text."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.numbertext import parse_number

from . import types

_LONGEST_NUMBER = 100
_LONGEST_OPERAND = 1000
_ONE_DIGIT = ("0.5", *(f"{digit}.0" for digit in range(10)))


def canonical_number(text: str, floats: bool = True) -> int | float | None:
    """The number that Python and Tcl both spell as exactly this text. A program that
    sets tcl_precision has no such `floats`, but for those that no precision changes."""
    if not text or len(text) > _LONGEST_NUMBER or text[0] not in "-0123456789":
        return None
    number = parse_number(text)
    if type(number) is float and ("e" in text or "n" in text):
        return None
    if type(number) is float and not floats and text.lstrip("-") not in _ONE_DIGIT:
        return None
    return number if repr(number) == text else None


def operand_number(text: str | None) -> int | float | None:
    """The number that an operator takes a text for, however it is spelled."""
    if text is None or len(text) > _LONGEST_OPERAND:
        return None
    number = parse_number(text)
    return number if number == number else None


def literal_type(text: str, floats: bool = True) -> int:
    number = canonical_number(text, floats)
    if number is not None:
        return types.of_number(number)
    return types.NONEMPTY if text else types.EMPTY


def literal_elements(text: str | None) -> list[str] | None:
    """The elements of a text, or None if it is not a list."""
    if text is None:
        return None
    try:
        return [to_str(element) for element in to_list(text)]
    except TclError:
        return None


def canonical_elements(text: str | None) -> list[str] | None:
    """The elements of a text, if the list of them has that same text."""
    elements = literal_elements(text)
    return elements if elements is not None and to_str(elements) == text else None


def elements_type(elements: list[str], floats: bool = True) -> int:
    kind = types.NOTHING
    for element in elements:
        kind |= literal_type(element, floats)
    return kind
