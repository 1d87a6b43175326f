"""Tcl values and the conversions between them.

Every value has one Tcl text. It may be held as a `str`, an `int` (or `bool`), a
`float`, a `list` or `tuple` of values, or a `dict` from texts to values. Any other
Python object passes through untouched. `None` is never a value: it means "unset".

Conversions give a view and never replace the value, so `007` keeps its text. A list
or dict that a conversion returns may be shared: only `containers` changes one in place.
"""

from __future__ import annotations

from .errors import TclError
from .listtext import join_elements, split_elements
from .numbertext import float_text, looks_like_bad_octal, parse_boolean, parse_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any, TypeAlias

    Value: TypeAlias = Any

_CACHE_ENTRIES = 2048
_CACHE_CHARACTERS = 1 << 23
_CONVERTED_ENTRIES = 16
# Below this length, converting again is cheaper than remembering.
_WORTH_REMEMBERING = 16
_SCALARS = frozenset((str, int, float, bool))

_parsed_lists: dict[str, list[Value]] = {}
_parsed_dicts: dict[str, dict[str, Value]] = {}
_parsed_indices: dict[str, tuple[bool, int]] = {}
_cached_characters = _longest_cached = 0
# Keyed by id(). Holding the original keeps its id valid and marks it as shared.
_converted: dict[int, tuple[Value, Value]] = {}


class Spelled:
    """A stand-in for another value, whose text it keeps. See `arithmetic.number`."""

    __slots__ = ()
    original: Value


def to_str(value: Value) -> str:
    """The value's Tcl text."""
    kind = type(value)
    if kind is str:
        return value  # type: ignore[no-any-return]
    if kind is int:
        return f"{value}"
    if kind is list or kind is tuple:
        return join_elements([v if type(v) is str else to_str(v) for v in value])
    if kind is float:
        return float_text(value)
    if kind is bool:
        return "1" if value else "0"
    if kind is dict:
        return join_elements([to_str(v) for pair in value.items() for v in pair])
    if isinstance(value, Spelled):
        return to_str(value.original)
    return to_str(list(value)) if isinstance(value, tuple) else str(value)


def to_bytes(value: Value) -> bytes:
    """The value as binary data: the low byte of each character."""
    text = to_str(value)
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
        elements = _parsed_lists.get(value)
        if elements is None:
            _make_room(value)
            elements = _parsed_lists[value] = split_elements(value)
        return elements
    if kind is dict:
        elements = _recall(value)
        if elements is None:
            elements = _remember(value, [v for pair in value.items() for v in pair])
        return elements  # type: ignore[no-any-return]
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
        entries = _recall(value)
        if entries is None:
            entries = _remember(value, _pair_up(value))
        return entries  # type: ignore[no-any-return]
    if isinstance(value, Spelled):
        return to_dict(value.original)
    text = to_str(value)
    entries = _parsed_dicts.get(text)
    if entries is None:
        _make_room(text)
        entries = _parsed_dicts[text] = _pair_up(split_elements(text, "dict"))
    return entries


def _pair_up(elements: Sequence[Value]) -> dict[str, Value]:
    if len(elements) % 2:
        raise TclError("missing value to go with key", "TCL VALUE DICTIONARY")
    return dict(zip(map(to_str, elements[::2]), elements[1::2], strict=True))


def _make_room(text: str) -> None:
    global _cached_characters, _longest_cached
    _cached_characters += len(text)
    _longest_cached = max(_longest_cached, len(text))
    # The allowance grows with the longest text, so that huge ones stay cached too.
    too_big = _cached_characters > _CACHE_CHARACTERS + 8 * _longest_cached
    if too_big or len(_parsed_lists) + len(_parsed_dicts) > _CACHE_ENTRIES:
        _parsed_lists.clear()
        _parsed_dicts.clear()
        _cached_characters = _longest_cached = len(text)


def _recall(container: Value) -> Value:
    entry = _converted.get(id(container))
    return None if entry is None else entry[1]


def _remember(container: Value, view: Value) -> Value:
    if len(container) >= _WORTH_REMEMBERING:
        if len(_converted) >= _CONVERTED_ENTRIES:
            _converted.clear()
        _converted[id(container)] = (container, view)
    return view


def as_number(value: Value) -> int | float | None:
    """The value as a plain `int` or `float`, or None when it is not a number."""
    kind = type(value)
    if kind is int or kind is float:
        return value  # type: ignore[no-any-return]
    if kind is str:
        return parse_number(value)
    if kind is bool:
        return int(value)
    if (kind is list or kind is tuple or kind is dict) and len(value) != 1:
        return None
    return parse_number(to_str(value))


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
    number = as_number(value)
    if type(number) is int:
        return number
    raise TclError(f'expected integer but got "{to_str(value)}"', "TCL VALUE INTEGER")


def to_int32(value: Value) -> int:
    """The value as Tcl reads a count or an option: 32 bits, wrapping once."""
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
    number = value if type(value) is float else as_number(value)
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
    if value == "end":
        return last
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
    text = value if type(value) is str else to_str(value)
    known = _parsed_indices.get(text)
    if known is None:
        position = _parse_index(text, 0)
        if position is None:
            return None
        if len(_parsed_indices) >= _CACHE_ENTRIES:
            _parsed_indices.clear()
        known = _parsed_indices[text] = text[0] == "e", position
    from_end, offset = known
    return last + offset if from_end else offset


def _parse_index(text: str, last: int) -> int | None:
    if text in ("end", "en", "e"):
        return last
    if text.startswith("end"):
        base, rest = last, text[3:]
    else:
        whole = _small_integer(text)
        if whole is not None:
            return whole
        text = text.lstrip()
        cut = next((i for i, c in enumerate(text) if i and c in "+-"), 0)
        first = None if text[cut - 1 : cut].isspace() else _small_integer(text[:cut])
        if first is None:
            return None
        base, rest = first, text[cut:]
    offset = _small_integer(rest[1:])
    if offset is None or rest[0] not in "+-" or rest[1].isspace():
        return None
    position = base + offset if rest[0] == "+" else base - offset
    return (position + (1 << 31)) % (1 << 32) - (1 << 31)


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
    if all(
        type(value) is list or type(value) is tuple or type(value) is str and not value
        for value in values
    ):
        return [element for value in values for element in value]
    if holds_object(values) and (joined := _concat_objects(values)) is not None:
        return joined
    pieces = []
    for text in map(to_str, values):
        piece = text.strip(" \t\n\r\v\f")
        if piece.endswith("\\") and not text.endswith("\\"):
            piece = text.lstrip(" \t\n\r\v\f")[: len(piece) + 1]
        if piece:
            pieces.append(piece)
    return " ".join(pieces)
