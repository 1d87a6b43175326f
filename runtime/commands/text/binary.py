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
from .binary_formats import ALL, LARGEST_COUNT, formats
from .storing import store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .binary_formats import Field

_LARGEST_SINGLE = float.fromhex("0x1.fffffep127")
_QUIET_NAN = 0x7FF8 << 48
_NAN_PAYLOAD = (1 << 51) - 1
_WIDE = 1 << 63


def _too_few_arguments() -> TclError:
    return TclError("not enough arguments for all format specifiers")


def _moved(letter: str, count: int | None, position: int, size: int) -> int:
    """The position after one of the fields that only move."""
    if letter == "@":
        if count is None:
            raise TclError('missing count for "@" field specifier')
        return size if count == ALL else count
    if letter not in "xX":
        raise TclError(f'bad field specifier "{letter}"')
    distance = 1 if count is None else size if count == ALL else count
    return position + distance if letter == "x" else max(position - distance, 0)


@command("binary format", "formatString ?arg ...?")
def binary_format(specification: Value, *arguments: Value) -> str:
    if specification == "c" and arguments:
        byte = arguments[0]
        if type(byte) is int and -0x100 <= byte <= 0xFF:
            return chr(byte & 0xFF)
    parsed = formats[
        specification if type(specification) is str else to_str(specification)
    ]
    # A refusal is costly, so the first argument must look promising.
    if parsed.writer and arguments and type(arguments[0]) is int and arguments[0] >= 0:
        try:
            return parsed.writer.pack(*arguments).decode("latin-1")
        except struct.error:
            pass  # texts, negative numbers and faults take the long way
    if parsed.is_packed_in_turn and len(arguments) >= len(parsed.fields):
        packed, taken = b"", 0
        for field in parsed.fields:
            pack = _pack_numbers if field.code else _pack_text
            packed += pack(field, arguments[taken])
            taken += 1
        return packed.decode("latin-1")
    return _packed_with_moves(parsed.fields, arguments).decode("latin-1")


def _packed_with_moves(
    fields: Sequence[Field], arguments: Sequence[Value]
) -> bytearray:
    data = bytearray()
    position = taken = 0
    for field in fields:
        count = field.count
        if count is not None and count > LARGEST_COUNT:
            raise TclError("max size for a Tcl value (2147483647 bytes) exceeded")
        if field.bits:
            if taken == len(arguments):
                raise _too_few_arguments()
            pack = _pack_numbers if field.code else _pack_text
            packed = pack(field, arguments[taken])
            taken += 1
        elif field.letter == "x":
            if count == ALL:
                raise TclError('cannot use "*" in format string with "x"')
            packed = bytes(1 if count is None else count)
        else:
            position = _moved(field.letter, count, position, len(data))
            if position > len(data):
                data += bytes(position - len(data))
            continue
        if position == len(data):
            data += packed
        else:
            data[position : position + len(packed)] = packed
        position += len(packed)
    return data


def _pack_text(field: Field, value: Value) -> bytes:
    letter, count = field.letter, 1 if field.count is None else field.count
    if letter in "aA":
        data = to_bytes(value)
        if count == ALL or count == len(data):
            return data
        return data[:count].ljust(count, b"\0" if letter == "a" else b" ")
    text = to_str(value)
    count = len(text) if count == ALL else count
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


def _pack_numbers(field: Field, value: Value) -> bytes:
    count = field.count
    if count is None:
        if field.code in "fd":
            return _pack_float(field, value)
        if type(value) is not int or not -_WIDE <= value < _WIDE:
            value = to_int64(value)
        return field.pack_unsigned(value & field.mask)
    values = value if type(value) is list else to_list(value)
    if count != ALL:
        if len(values) < count:
            raise TclError("number of elements in list does not match count")
        values = values[:count]
    if field.code in "fd":
        return b"".join([_pack_float(field, value) for value in values])
    if field.bits == 8:
        try:
            return bytes(values)
        except (TypeError, ValueError):
            pass
    layout = f"{field.order}{len(values)}{field.code.upper()}"
    for attempt in (layout, layout.lower()):
        try:
            return struct.pack(attempt, *values)
        except struct.error:
            pass  # not all are integers in that range
    mask = field.mask
    integers = [
        (v if type(v) is int and -_WIDE <= v < _WIDE else to_int64(v)) & mask
        for v in values
    ]
    return struct.pack(layout, *integers)


def _pack_float(field: Field, value: Value) -> bytes:
    layout = field.layout
    assert layout is not None
    number = as_number(value)
    if number is not None and number != number:
        return layout.pack(_spelled_nan(to_str(value)))
    number = to_float(value)
    if layout.size == 4:
        number = max(-_LARGEST_SINGLE, min(number, _LARGEST_SINGLE))
    return layout.pack(number)


def _spelled_nan(text: str) -> float:
    payload = "".join(text.partition("(")[2].split()).rstrip(")")
    sign = _WIDE if "-" in text else 0
    bits = sign | _QUIET_NAN | int(payload or "0", 16) & _NAN_PAYLOAD
    return float(struct.unpack(">d", bits.to_bytes(8))[0])


def _nan_text(number: float) -> str:
    bits = int.from_bytes(struct.pack(">d", number))
    payload = bits & _NAN_PAYLOAD
    sign = "-" if bits & _WIDE else ""
    return sign + (f"NaN({payload:x})" if payload else "NaN")


@command("binary scan", "value formatString ?varName ...?")
def binary_scan(
    interp: Interp, value: Value, specification: Value, *names: Value
) -> int:
    text = value if type(value) is str else to_str(value)
    parsed = formats[
        specification if type(specification) is str else to_str(specification)
    ]
    reader = parsed.reader
    if reader and len(text) >= reader.size and len(names) == len(parsed.fields):
        store(interp, names, reader.unpack(to_bytes(text[: reader.size])))
        return len(names)
    stored = 0
    for result in _scanned(text, parsed.fields, len(names)):
        interp.set_var(names[stored], result)
        stored += 1
    return stored


def _scanned(text: str, fields: Sequence[Field], wanted: int) -> Iterator[Value]:
    """Each field's value, until the data runs out."""
    position = 0
    for field in fields:
        count, bits = field.count, field.bits
        if not bits:
            position = min(_moved(field.letter, count, position, len(text)), len(text))
            continue
        if not wanted:
            raise _too_few_arguments()
        wanted -= 1
        available = (len(text) - position) * 8 // bits
        units = 1 if count is None else available if count == ALL else count
        if units > available:
            return
        start, position = position, position + (units * bits + 7) // 8
        data = to_bytes(text[start:position])
        if field.layout is None:
            yield _unpack_text(field.letter, units, data)
        elif count is None:
            number = field.layout.unpack(data)[0]
            yield number if number == number else _nan_text(number)
        else:
            yield _unpack_numbers(field, units, data)


def _unpack_numbers(field: Field, count: int, data: bytes) -> list[Value]:
    if field.code == "B":
        return [*data]
    if field.code == "b":
        return [*data] if data.isascii() else memoryview(data).cast("b").tolist()
    numbers = struct.unpack(f"{field.order}{count}{field.code}", data)
    if field.code in "fd":
        return [number if number == number else _nan_text(number) for number in numbers]
    return [*numbers]


def _unpack_text(letter: str, count: int, data: bytes) -> str:
    if letter in "aA":
        return (data if letter == "a" else data.rstrip(b" \0")).decode("latin-1")
    ordered = data if letter.isupper() else data[::-1]
    if letter in "hH":
        digits = ordered.hex()
    else:
        digits = f"{int.from_bytes(ordered):0{8 * len(data)}b}"
    return (digits if letter.isupper() else digits[::-1])[:count]
