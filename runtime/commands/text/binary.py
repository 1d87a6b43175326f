"""`binary format` and `binary scan`. The encodings are in `binary_codecs`."""

from __future__ import annotations

import struct

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import (
    as_number,
    to_bytes,
    to_float,
    to_int64,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import TclError

from . import binary_codecs  # noqa: F401  (it declares commands)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    # A field's letter, its count, and for numbers its layout for `struct`.
    Field = tuple[str, int | None, struct.Struct | None]

_ALL = -1  # the count "*"
_LAYOUTS = dict(
    zip(
        "csStiInwWmfrRdqQ",
        "=b <h >h =h <i >i =i <q >q =q =f <f >f =d <d >d".split(),
        strict=True,
    )
)
_TEXT_LETTERS = "aAbBhH"
_LARGEST_SINGLE = float.fromhex("0x1.fffffep127")
_LARGEST_COUNT = 0x7FFFFFFF
_QUIET_NAN = 0x7FF8 << 48
_NAN_PAYLOAD = (1 << 51) - 1
_MOST_FORMATS = 500
_formats: dict[str, list[Field]] = {}


def _fields(specification: Value) -> list[Field]:
    """Unknown letters are kept, since they are errors only once they are reached."""
    text = to_str(specification)
    fields = _formats.get(text)
    if fields is not None:
        return fields
    if len(_formats) >= _MOST_FORMATS:
        _formats.clear()
    fields = []
    rest = text
    while field := rest.lstrip(" "):
        letter = field[0] if field[0] in (*_LAYOUTS, *_TEXT_LETTERS, *"xX@") else ""
        unsigned = field[1:2] == "u"
        counted = field[1 + unsigned :]
        after = counted[1:] if counted[:1] == "*" else counted.lstrip("0123456789")
        digits = counted[: len(counted) - len(after)]
        count = _ALL if digits == "*" else int(digits) if digits else None
        layout = _LAYOUTS.get(letter)
        if layout and unsigned and layout[1] not in "fd":
            layout = layout.upper()
        fields.append(
            (letter or rest[0], count, struct.Struct(layout) if layout else None)
        )
        rest = after
    _formats[text] = fields
    return fields


def _too_few_arguments() -> TclError:
    return TclError("not enough arguments for all format specifiers")


def _moved(letter: str, count: int | None, position: int, size: int) -> int:
    """The position after one of the fields that only move."""
    if letter == "@":
        if count is None:
            raise TclError('missing count for "@" field specifier')
        return size if count == _ALL else count
    if letter not in "xX":
        raise TclError(f'bad field specifier "{letter}"')
    distance = 1 if count is None else size if count == _ALL else count
    return position + distance if letter == "x" else max(position - distance, 0)


@command("binary format", "formatString ?arg ...?")
def binary_format(specification: Value, *arguments: Value) -> str:
    data = bytearray()
    position = 0
    remaining = iter(arguments)
    for letter, count, layout in _fields(specification):
        if count is not None and count > _LARGEST_COUNT:
            raise TclError("max size for a Tcl value (2147483647 bytes) exceeded")
        if layout or letter in _TEXT_LETTERS:
            value = next(remaining, None)
            if value is None:
                raise _too_few_arguments()
            if layout:
                packed = _pack_numbers(layout, count, value)
            else:
                packed = _pack_text(letter, 1 if count is None else count, value)
        elif letter == "x":
            if count == _ALL:
                raise TclError('cannot use "*" in format string with "x"')
            packed = bytes(1 if count is None else count)
        else:
            position = _moved(letter, count, position, len(data))
            packed = b""
            data += bytes(max(position - len(data), 0))
        data[position : position + len(packed)] = packed
        position += len(packed)
    return data.decode("latin-1")


def _pack_text(letter: str, count: int, value: Value) -> bytes:
    if letter in "aA":
        data = to_bytes(value)
        filler = b"\0" if letter == "a" else b" "
        return data if count == _ALL else data[:count].ljust(count, filler)
    text = to_str(value)
    count = len(text) if count == _ALL else count
    is_binary = letter in "bB"
    if text[:count].strip("01" if is_binary else "0123456789abcdefABCDEF"):
        kind = "binary" if is_binary else "hexadecimal"
        raise TclError(f'expected {kind} string but got "{text}" instead')
    per_byte = 8 if is_binary else 2
    size = -(-count // per_byte)
    digits = text[:count].ljust(size * per_byte, "0") or "0"
    base = 2 if is_binary else 16
    if letter.isupper():
        return int(digits, base).to_bytes(size, "big")
    return int(digits[::-1], base).to_bytes(size, "little")


def _pack_numbers(layout: struct.Struct, count: int | None, value: Value) -> bytes:
    if count is None and type(value) is int:
        try:
            return layout.pack(value)
        except (struct.error, OverflowError):
            pass  # out of the field's range
    values = (value,) if count is None else to_list(value)
    if count is not None and count != _ALL:
        if len(values) < count:
            raise TclError("number of elements in list does not match count")
        values = values[:count]
    order, code = layout.format[0], layout.format[1]
    if code in "fd":
        return b"".join([_pack_float(layout, value) for value in values])
    mask = (1 << 8 * layout.size) - 1
    integers = [to_int64(value) & mask for value in values]
    return struct.pack(f"{order}{len(integers)}{code.upper()}", *integers)


def _pack_float(layout: struct.Struct, value: Value) -> bytes:
    number = as_number(value)
    if number is not None and number != number:
        return layout.pack(_spelled_nan(to_str(value)))
    number = to_float(value)
    if layout.size == 4:
        number = max(-_LARGEST_SINGLE, min(number, _LARGEST_SINGLE))
    return layout.pack(number)


def _spelled_nan(text: str) -> float:
    payload = "".join(text.partition("(")[2].split()).rstrip(")")
    bits = ("-" in text) << 63 | _QUIET_NAN | int(payload or "0", 16) & _NAN_PAYLOAD
    return float(struct.unpack(">d", bits.to_bytes(8))[0])


def _nan_text(number: float) -> str:
    bits = int.from_bytes(struct.pack(">d", number))
    payload = bits & _NAN_PAYLOAD
    return "-" * (bits >> 63) + (f"NaN({payload:x})" if payload else "NaN")


@command("binary scan", "value formatString ?varName ...?")
def binary_scan(
    interp: Interp, value: Value, specification: Value, *names: Value
) -> int:
    text = to_str(value)
    position = stored = 0
    for letter, count, layout in _fields(specification):
        if not layout and letter not in _TEXT_LETTERS:
            position = min(_moved(letter, count, position, len(text)), len(text))
            continue
        if stored == len(names):
            raise _too_few_arguments()
        bits = 8 * layout.size if layout else _bits_per_unit(letter)
        available = (len(text) - position) * 8 // bits
        units = 1 if count is None else available if count == _ALL else count
        if units > available:
            break
        end = position + (units * bits + 7) // 8
        data = to_bytes(text[position:end])
        position = end
        if layout:
            numbers = _unpack_numbers(layout, units, data)
            result = numbers[0] if count is None else list(numbers)
        else:
            result = _unpack_text(letter, units, data)
        interp.set_var(names[stored], result)
        stored += 1
    return stored


def _bits_per_unit(letter: str) -> int:
    return 8 if letter in "aA" else 4 if letter in "hH" else 1


def _unpack_numbers(layout: struct.Struct, count: int, data: bytes) -> Sequence[Value]:
    order, code = layout.format[0], layout.format[1]
    if count != 1:
        layout = struct.Struct(f"{order}{count}{code}")
    numbers = layout.unpack(data)
    if code in "fd":
        return [number if number == number else _nan_text(number) for number in numbers]
    return numbers


def _unpack_text(letter: str, count: int, data: bytes) -> str:
    if letter in "aA":
        return (data if letter == "a" else data.rstrip(b" \0")).decode("latin-1")
    ordered = data if letter.isupper() else data[::-1]
    if letter in "hH":
        digits = ordered.hex()
    else:
        digits = f"{int.from_bytes(ordered):0{8 * len(data)}b}"
    return (digits if letter.isupper() else digits[::-1])[:count]
