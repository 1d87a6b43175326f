"""`string is`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.characters import SPACES, is_word_character
from tcl2py.runtime.values.conversions import as_number, to_list, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args
from tcl2py.runtime.values.memo import Memo
from tcl2py.runtime.values.numbertext import WHITESPACE, parse_boolean

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_USAGE = "?-strict? ?-failindex var? str"
_INTEGER_LIMITS = {"integer": 1 << 32, "wideinteger": 1 << 64, "entier": float("inf")}
_INTEGER = r"0x[0-9a-f]+|0o[0-7]+|0b[01]+|0[0-7]*|[0-9]+"
_FLOAT = (
    r"(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|[0-9]+e[+-]?[0-9]+"
    r"|inf(?:inity)?|nan(?:\(\s*(?:[0-9a-f]\s*){1,13}\))?"
)


def _in_categories(*prefixes: str) -> Callable[[str], bool]:
    def is_member(character: str) -> bool:
        from unicodedata import category

        return category(character).startswith(prefixes)

    members = Memo(is_member)
    return lambda text: all(map(members.__getitem__, text))


_is_lower = _in_categories("Ll")
_is_upper = _in_categories("Lu")
_is_graph = _in_categories("L", "M", "N", "P", "S")
_is_print = _in_categories("L", "M", "N", "P", "S", "Z")


def _is_alnum(text: str) -> bool:
    if text.isascii():
        return text.isalnum()
    return all(c.isalpha() or c.isdecimal() for c in text)


def _is_word(text: str) -> bool:
    if text.isascii():
        return text.replace("_", "a").isalnum()
    return all(map(is_word_character, text))


def _truth(text: str) -> bool | None:
    return text == "1" if text in ("0", "1") else parse_boolean(text)


def _is_integer_below(limit: float) -> Callable[[str], bool]:
    def test(text: str) -> bool:
        number = as_number(text)
        return type(number) is int and -limit < number < limit

    return test


def _is_list(text: str) -> bool:
    try:
        to_list(text)
    except TclError:
        return False
    return True


# Each takes a text that is not empty. The order is that of Tcl's error message.
_TESTS: dict[str, Callable[[str], bool]] = {
    "alnum": _is_alnum,
    "alpha": str.isalpha,
    "ascii": str.isascii,
    "control": _in_categories("Cc", "Cf", "Co"),
    "boolean": lambda text: _truth(text) is not None,
    "digit": str.isdecimal,
    "double": lambda text: as_number(text) is not None,
    "entier": _is_integer_below(_INTEGER_LIMITS["entier"]),
    "false": lambda text: _truth(text) is False,
    "graph": lambda text: (text.isprintable() and " " not in text) or _is_graph(text),
    "integer": _is_integer_below(_INTEGER_LIMITS["integer"]),
    "list": _is_list,
    "lower": lambda t: t.isalpha() and t.islower() if t.isascii() else _is_lower(t),
    "print": lambda text: text.isprintable() or _is_print(text),
    "punct": _in_categories("P"),
    "space": lambda text: not text.strip(SPACES),
    "true": lambda text: _truth(text) is True,
    "upper": lambda t: t.isalpha() and t.isupper() if t.isascii() else _is_upper(t),
    "wideinteger": _is_integer_below(_INTEGER_LIMITS["wideinteger"]),
    "wordchar": _is_word,
    "xdigit": lambda text: not text.strip("0123456789abcdefABCDEF"),
}


@command("string is", f"class {_USAGE}")
def string_is(
    interp: Interp,
    kind: Value,
    first: Value,
    second: Value = None,
    third: Value = None,
    fourth: Value = None,
) -> bool:
    if type(kind) is not str or kind not in _TESTS:
        kind = choose(kind, _TESTS, "class")
    if second is None:
        value, strict, variable = first, False, None
    elif third is None and first == "-strict":
        value, strict, variable = second, True, None
    else:
        *options, value = [w for w in (first, second, third, fourth) if w is not None]
        strict, variable = _parse_options(kind, options)
    if type(value) is not str:
        if _is_held_as(kind, value):
            return True
        value = to_str(value)
    if _TESTS[kind](value) if value else not strict or kind == "list":
        return True
    if variable is not None:
        interp.set_var(variable, _failing_index(kind, value))
    return False


def _parse_options(kind: str, options: list[Value]) -> tuple[bool, Value]:
    strict, variable = False, None
    words = iter(options)
    for word in words:
        if choose(word, ("-strict", "-failindex")) == "-strict":
            strict = True
        elif (variable := next(words, None)) is None:
            raise wrong_args(f"string is {kind} {_USAGE}")
    return strict, variable


def _is_held_as(kind: str, value: Value) -> bool:
    """Whether the value's Python type settles it, so that no text need be made."""
    held = type(value)
    if held is int:
        return kind == "double" or abs(value) < _INTEGER_LIMITS.get(kind, 0)
    if held is float:
        return kind == "double"
    return kind == "list" and held in (list, tuple, dict)


def _failing_index(kind: str, text: str) -> int:
    if not text or kind in ("boolean", "true", "false"):
        return 0
    if kind == "list":
        return _bad_element(text)
    if kind != "double" and kind not in _INTEGER_LIMITS:
        return next(i for i, c in enumerate(text) if not _TESTS[kind](c))
    import re

    number = f"{_FLOAT}|{_INTEGER}" if kind == "double" else _INTEGER
    match = re.match(rf"\s*[+-]?(?:{number})\s*", text, re.ASCII | re.IGNORECASE)
    if match is None:
        return 0
    return match.end() if match.end() < len(text) else -1  # -1 means too large


def _bad_element(text: str) -> int:
    """Where the first malformed element of a list starts."""
    from tcl2py.grammar.lists import ListFault, element_spans

    position = 0
    try:
        for start, end, _ in element_spans(text):
            is_enclosed = start > 0 and text[start - 1] in '{"'
            position = end + 1 if is_enclosed else end
    except ListFault:
        pass
    return len(text) - len(text[position:].lstrip(WHITESPACE))
