"""Tcl values and the conversions between them.

Every value has one Tcl text. It may be held as a `str`, an `int` (or `bool`), a
`float`, a `list` or `tuple` of values, or a `dict` from texts to values. Any other
Python object passes through untouched. `None` is never a value: it means "unset".

Conversions give a view and never replace the value, so `007` keeps its text. A list
or dict that a conversion returns may be shared: only `containers` changes one in place.

A view is worked out once: that of a short text is found by its spelling, and that of
a long text or a container by its identity (see `views`).
"""

from __future__ import annotations

from .errors import TclError
from .listtext import is_bare_word, join_elements, split_elements
from .memo import Memo
from .numbertext import float_text, looks_like_bad_octal, parse_boolean, parse_number
from .views import known, views_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any, TypeAlias

    Value: TypeAlias = Any

SHORT_TEXT = 48
MOST_SHORT_TEXTS = 8192
# With fewer elements, converting a container again is cheaper than remembering.
_LONG_CONTAINER = 8
_LONGEST_COMPARED = 1024
_START_NO_NUMBER = frozenset("abcdefghjklmopqrstuvwxyzABCDEFGHJKLMOPQRSTUVWXYZ/{<")
_SCALARS = frozenset((str, int, float, bool))
_TEXTS_AND_INTEGERS = frozenset((str, int))

_USUAL_TRUTHS = {
    **dict.fromkeys(("1", "true", "yes", "on"), True),
    **dict.fromkeys(("0", "false", "no", "off"), False),
}

_containers_are_stable = False


def remember_containers(on: bool) -> None:
    """Say whether a list or dict, once converted, is changed only through `containers`.

    It is off at first, because code from release 0.1.0 also changes them natively.
    Even when it is on, a list that is read as a list and a dict that is read as a dict
    are not remembered, so generated code may go on changing those.
    """
    global _containers_are_stable
    if on != _containers_are_stable:
        _containers_are_stable = on
        known.clear()


class Spelled:
    """A stand-in for another value, whose text it keeps. See `arithmetic.number`."""

    __slots__ = ()
    original: Value


class Word(str, Spelled):
    """In a signature: the argument has been through `to_word`. An instance is the text
    of a Python object, and stands in for it."""


def to_word(value: Value) -> str:
    """The value's text, which can still be passed on as the object that it may be."""
    if type(value) is str or type(value) is Word:
        return value
    if type(value) is int:
        return f"{value}"
    if not holds_object(value):
        return to_str(value)
    word = Word(to_str(value))
    word.original = value.original if isinstance(value, Spelled) else value
    return word


def to_str(value: Value) -> str:
    """The value's Tcl text."""
    kind = type(value)
    if kind is str:
        return value  # type: ignore[no-any-return]
    if kind is int:
        return f"{value}"
    if kind is float:
        return float_text(value)
    if kind is list or kind is dict or kind is tuple:
        return _container_text(value)
    if kind is bool:
        return "1" if value else "0"
    if isinstance(value, Spelled):
        return to_str(value.original)
    return to_str(list(value)) if isinstance(value, tuple) else str(value)


def _container_text(value: Value) -> str:
    if type(value) is list and len(value) == 1:  # as commands often give a new name
        only = value[0]
        if type(only) is str and len(only) <= SHORT_TEXT and only.isalnum():
            return only
    if len(value) < _LONG_CONTAINER and type(value) is not dict:
        # Most short lists hold names and integers, which need no quoting.
        text = ""
        for element in value:
            is_name = type(element) is str and len(element) < 16 and element.isalnum()
            if not (is_name or type(element) is int):
                break
            text = f"{text} {element}"
        else:
            if len(text) <= SHORT_TEXT:
                return text[1:]
    views = known.get(id(value))
    if views is not None and views.text is not None:
        return views.text
    text = join_elements(texts_of(_flattened(value) if type(value) is dict else value))
    if _containers_are_stable and len(text) > SHORT_TEXT:
        views_of(value, len(text)).text = text
    return text


def texts_of(elements: Sequence[Value]) -> Sequence[str]:
    """The elements' texts. It may be the same object, if they are all texts already."""
    if len(elements) < _LONG_CONTAINER:
        for element in elements:
            if type(element) is not str:
                return [v if type(v) is str else to_str(v) for v in elements]
        return elements
    kinds = set(map(type, elements))
    if not kinds <= _TEXTS_AND_INTEGERS:
        return [v if type(v) is str else to_str(v) for v in elements]
    return [f"{v}" for v in elements] if int in kinds else elements


def to_bytes(value: Value) -> bytes:
    """The value as binary data: the low byte of each character."""
    text = value if type(value) is str else to_str(value)
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError:
        return text.encode("utf-16-le", "surrogatepass")[::2]


def to_list(value: Value) -> Sequence[Value]:
    """The value's elements. Do not change the result."""
    kind = type(value)
    if kind is list or kind is tuple:
        return value  # type: ignore[no-any-return]
    if kind is str:
        if len(value) <= SHORT_TEXT:
            return _short_lists[value]
        views = known.get(id(value)) or views_of(value, len(value))
        if views.elements is None:
            views.elements = split_elements(value)
        return views.elements
    if kind is dict:
        if not _containers_are_stable or len(value) < _LONG_CONTAINER:
            return _flattened(value)
        views = views_of(value, len(value))
        if views.elements is None:
            views.elements = _flattened(value)
        return views.elements
    if isinstance(value, Spelled):
        return to_list(value.original)
    if isinstance(value, str):
        return to_list(str(value))
    return value if isinstance(value, tuple) else (value,)


def to_dict(value: Value) -> Mapping[str, Value]:
    """The value's keys and values. Do not change the result."""
    kind = type(value)
    if kind is dict:
        return value  # type: ignore[no-any-return]
    if kind is list or kind is tuple:
        if len(value) < _LONG_CONTAINER:
            return pair_up(value)
        if not _containers_are_stable:
            return _entries_of_unstable(value)
    elif kind is not str:
        return to_dict(value.original if isinstance(value, Spelled) else to_str(value))
    elif len(value) <= SHORT_TEXT:
        return _short_dicts[value]
    views = known.get(id(value)) or views_of(value, len(value))
    if views.entries is None:
        views.entries = _parse_dict(value) if kind is str else pair_up(value)
    return views.entries


def _entries_of_unstable(elements: Sequence[Value]) -> dict[str, Value]:
    """The view of a list that may have been changed natively since it was last seen.
    Comparing a long one at each look-up would be quadratic, so its length must do."""
    views = views_of(elements, len(elements))
    seen = views.elements
    if (
        views.entries is None
        or seen is None
        or len(seen) != len(elements)
        or (
            len(seen) <= _LONGEST_COMPARED
            and type(elements) is list
            and seen != elements
        )
    ):
        views.entries, views.elements = pair_up(elements), list(elements)
    return views.entries


def _flattened(entries: dict[str, Value]) -> list[Value]:
    elements: list[Value] = [""] * (2 * len(entries))
    elements[::2], elements[1::2] = entries, entries.values()
    return elements


def pair_up(elements: Sequence[Value]) -> dict[str, Value]:
    """A new dict from keys and values in turn."""
    if len(elements) % 2:
        raise TclError("missing value to go with key", "TCL VALUE DICTIONARY")
    entries = {}
    words = iter(elements)
    for key in words:
        entries[key if type(key) is str else to_str(key)] = next(words)
    return entries


def _parse_dict(text: str) -> dict[str, Value]:
    return pair_up(split_elements(text, "dict"))


_short_lists = Memo(split_elements, MOST_SHORT_TEXTS)
_short_dicts = Memo(_parse_dict, MOST_SHORT_TEXTS)
_short_numbers = Memo(parse_number, MOST_SHORT_TEXTS)


def as_number(value: Value) -> int | float | None:
    """The value as a plain `int` or `float`, or None when it is not a number."""
    kind = type(value)
    if kind is int or kind is float:
        return value  # type: ignore[no-any-return]
    if kind is str:
        return (
            _short_numbers[value] if len(value) <= SHORT_TEXT else _long_number(value)
        )
    if kind is bool:
        return int(value)
    if (kind is list or kind is tuple or kind is dict) and len(value) != 1:
        return None
    return as_number(to_str(value))


def _long_number(text: str) -> int | float | None:
    if text[0] in _START_NO_NUMBER:
        return None
    views = known.get(id(text))
    if views is not None and views.number is not None:
        return views.number
    # Most long texts show at once that they are no number, and are not read to the end.
    words = text[:SHORT_TEXT].split()
    if len(words) > 1 or (words and words[0][0] not in "+-.0123456789iInN"):
        return None
    number = parse_number(text)
    if number is not None:
        views_of(text, len(text)).number = number
    return number


def number_or_text(text: str) -> Value:
    """The number whose canonical text this is, or else the text."""
    number = parse_number(text)
    is_canonical = number is not None and number == number and to_str(number) == text
    return number if is_canonical else text


def to_number(value: Value) -> int | float:
    """The value as an integer, or as a floating-point number other than NaN."""
    number = as_number(value)
    if number is None:
        raise _expected("number", value)
    if number != number:
        raise _not_a_number()
    return number


def to_int(value: Value) -> int:
    """The value as an integer of any size."""
    if type(value) is int:
        return value
    if type(value) is str and len(value) <= SHORT_TEXT:
        number = _short_numbers[value]
    else:
        number = as_number(value)
    if type(number) is int:
        return number
    raise TclError(f'expected integer but got "{to_str(value)}"', "TCL VALUE INTEGER")


def to_int32(value: Value) -> int:
    """The value as Tcl reads a count or an option: 32 bits, wrapping once."""
    if type(value) is int and -0x80000000 <= value <= 0x7FFFFFFF:
        return value
    return _wrap(to_int(value), 32)


def to_int64(value: Value) -> int:
    """The value as Tcl reads a wide integer: 64 bits, wrapping once."""
    return _wrap(to_int(value), 64)


def _wrap(number: int, bits: int) -> int:
    half = 1 << bits - 1
    if -half <= number < half:
        return number
    if abs(number) >= 2 * half:
        raise too_large()
    return (number + half) % (2 * half) - half


def too_large() -> TclError:
    message = "integer value too large to represent"
    return TclError(message, ["ARITH", "IOVERFLOW", message])


def to_float(value: Value) -> float:
    """The value as a floating-point number other than NaN."""
    if type(value) is float and value == value:
        return value
    number = value if type(value) is int else as_number(value)
    if number is None:
        raise _expected("floating-point number", value)
    if number != number:
        raise _not_a_number()
    try:
        return float(number)
    except OverflowError:
        return float("inf" if number > 0 else "-inf")


def to_bool(value: Value) -> bool:
    """The value as a condition: a number, or a word such as `yes` or `off`."""
    if type(value) is int or type(value) is bool:
        return value != 0
    if type(value) is str and value in _USUAL_TRUTHS:
        return _USUAL_TRUTHS[value]
    number = as_number(value)
    if number is not None:
        if number != number:
            raise _not_a_number()
        return number != 0
    truth = parse_boolean(to_str(value))
    if truth is None:
        raise _expected("boolean value", value)
    return truth


def _expected(kind: str, value: Value) -> TclError:
    text = to_str(value)
    message = f'expected {kind} but got "{text[:50]}"{_octal_hint(text)}'
    return TclError(message, "TCL VALUE NUMBER")


def _octal_hint(text: str) -> str:
    return " (looks like invalid octal number)" if looks_like_bad_octal(text) else ""


def _not_a_number() -> TclError:
    return TclError("floating point value is Not a Number", "TCL VALUE DOUBLE NAN")


def to_index(value: Value, last: int) -> int:
    """The position that `3`, `end-1` or `2+2` names, where `end` is `last`."""
    if type(value) is int and -0x80000000 <= value <= 0x7FFFFFFF:
        return value
    if type(value) is str and (index := _indices[value]) is not None:
        from_end, offset = index
        return last + offset if from_end else offset
    position = as_index(value, last)
    if position is None:
        text = to_str(value)
        raise TclError(
            f'bad index "{text}": must be integer?[+-]integer? or end?[+-]integer?'
            + _octal_hint(text.removeprefix("end-")),
            "TCL VALUE INDEX",
        )
    return position


def as_index(value: Value, last: int) -> int | None:
    """Like `to_index`, with None for a value that is not an index."""
    index = _indices[value if type(value) is str else to_str(value)]
    if index is None:
        return None
    from_end, offset = index
    return last + offset if from_end else offset


def _parse_index(text: str) -> tuple[bool, int] | None:
    """Whether an index counts from the end, and its offset."""
    if text in ("end", "en", "e"):
        return True, 0
    from_end = text.startswith("end")
    if from_end:
        base, rest = 0, text[3:]
    else:
        whole = _small_integer(text)
        if whole is not None:
            return False, whole
        text = text.lstrip()
        cut = text.replace("-", "+").find("+", 1)
        if cut < 0 or text[cut - 1].isspace():
            return None
        first = _small_integer(text[:cut])
        if first is None:
            return None
        base, rest = first, text[cut:]
    offset = _small_integer(rest[1:])
    if offset is None or rest[0] not in "+-" or rest[1].isspace():
        return None
    position = base + offset if rest[0] == "+" else base - offset
    return from_end, (position + (1 << 31)) % (1 << 32) - (1 << 31)


_indices = Memo(_parse_index, MOST_SHORT_TEXTS)


def _small_integer(text: str) -> int | None:
    number = parse_number(text)
    return _wrap(number, 32) if type(number) is int and abs(number) < 1 << 32 else None


def holds_object(value: Value) -> bool:
    """Whether the value is or contains a Python object, which its text would lose."""
    kind = type(value)
    if kind is list or kind is tuple or kind is dict:
        members = value.values() if kind is dict else value
        return not _SCALARS.issuperset(map(type, members)) and any(
            map(holds_object, members)
        )
    if isinstance(value, Spelled):
        return holds_object(value.original)
    return not isinstance(value, (str, int, float))


def _concat_lists(values: Sequence[Value]) -> list[Value] | None:
    """Lists and single words as one list, if that has the text of their joined texts."""
    elements: list[Value] = []
    for value in values:
        kind = type(value)
        if kind is list or kind is tuple:
            # A list's text has braces around a leading `#`, which the result keeps.
            if elements and value and type(first := value[0]) is str:
                if first[:1] == "#":
                    return None
            elements += value
        elif kind is int or (kind is str and is_bare_word(value)):
            elements.append(value)
        elif kind is not str or value:
            return None
    return elements


def _concat_objects(values: Sequence[Value]) -> list[Value] | None:
    """The values as one list, if that means what their joined texts would."""
    joined: list[Value] = []
    for value in values:
        try:
            elements = to_list(value)
        except TclError:
            return None
        if isinstance(value, str) and to_str(elements).split() != value.split():
            return None
        joined += elements
    return joined


def concat(values: Sequence[Value]) -> Value:
    """Join values as `concat` and `eval` do: trimmed, with single spaces between."""
    if (elements := _concat_lists(values)) is not None:
        return elements
    if holds_object(values) and (joined := _concat_objects(values)) is not None:
        return joined
    pieces = []
    for text in texts_of(values):
        piece = text.strip(" \t\n\r\v\f")
        if piece.endswith("\\") and not text.endswith("\\"):
            piece = text.lstrip(" \t\n\r\v\f")[: len(piece) + 1]
        if piece:
            pieces.append(piece)
    return " ".join(pieces)
