"""`binary encode` and `binary decode`."""

from __future__ import annotations

import binascii

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_bytes, to_int32, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args
from tcl2py.runtime.values.numbertext import WHITESPACE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.values.conversions import Value

_ENCODE_USAGE = "?-maxlen len? ?-wrapchar char? data"
_DECODE_USAGE = "?options? data"
_HEX_DIGITS = "0123456789abcdefABCDEF"
_BASE64_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_UU_DIGITS = "`" + "".join(map(chr, range(33, 96)))
_BASE64_TO_UU = str.maketrans(_BASE64_DIGITS, _UU_DIGITS, "=")
_UU_TO_BASE64 = str.maketrans(_UU_DIGITS + " ", _BASE64_DIGITS + "A")


def _wrapping(name: str, words: Sequence[Value], length: int) -> tuple[int, str]:
    """The line length and the text between lines that the options ask for."""
    if len(words) % 2 == 0:
        raise wrong_args(f"binary encode {name} {_ENCODE_USAGE}")
    separator = "\n"
    for option, value in zip(words[:-1:2], words[1::2], strict=True):
        if choose(option, ("-maxlen", "-wrapchar"), exact=True) == "-wrapchar":
            separator = to_str(value)
            continue
        length = to_int32(value)
        if length < 0 or (name == "uuencode" and not 5 <= length <= 85):
            raise TclError("line length out of range", "TCL BINARY ENCODE LINE_LENGTH")
    return length, separator


def _base64(data: bytes) -> str:
    return binascii.b2a_base64(data, newline=False).decode()


@command("binary encode hex", "data")
def encode_hex(data: Value) -> str:
    return to_bytes(data).hex()


@command("binary encode base64", _ENCODE_USAGE)
def encode_base64(*words: Value) -> str:
    length, separator = _wrapping("base64", words, 0)
    text = _base64(to_bytes(words[-1]))
    if not length:
        return text
    return separator.join([text[i : i + length] for i in range(0, len(text), length)])


@command("binary encode uuencode", _ENCODE_USAGE)
def encode_uuencode(*words: Value) -> str:
    length, separator = _wrapping("uuencode", words, 61)
    if separator.removesuffix("\n").strip("\t\v\f\r"):
        message = "invalid wrapchar; will defeat decoding"
        raise TclError(message, "TCL BINARY ENCODE WRAPCHAR")
    data = to_bytes(words[-1])
    size = (length - 1) // 4 * 3
    lines = [data[i : i + size] for i in range(0, len(data), size)]
    return "".join(
        _UU_DIGITS[len(line)] + _base64(line).translate(_BASE64_TO_UU) + separator
        for line in lines
    )


def _strictness(name: str, words: Sequence[Value]) -> tuple[bool, str]:
    """Whether `-strict` was given, and the text to decode."""
    if not 1 <= len(words) <= 2:
        raise wrong_args(f"binary decode {name} {_DECODE_USAGE}")
    if len(words) == 2:
        choose(words[0], ["-strict"], exact=True)
    return len(words) == 2, to_str(words[-1])


def _invalid(kind: str, text: str, position: int) -> TclError:
    message = f'invalid {kind} "{text[position]}" at position {position}'
    return TclError(message, "TCL BINARY DECODE INVALID")


def _only(characters: str, text: str) -> str:
    data = text.encode("ascii", "ignore")
    return data.translate(
        None, bytes(range(128)).translate(None, characters.encode())
    ).decode()


def _from_base64(digits: str) -> str:
    whole = digits[:-1] if len(digits) % 4 == 1 else digits
    return binascii.a2b_base64(whole + "==").decode("latin-1")


@command("binary decode hex", _DECODE_USAGE)
def decode_hex(*words: Value) -> str:
    strict, text = _strictness("hex", words)
    if rest := text.lstrip(_HEX_DIGITS if strict else _HEX_DIGITS + WHITESPACE):
        raise _invalid("hexadecimal digit", text, len(text) - len(rest))
    digits = "".join(text.split())
    return bytes.fromhex(digits[: len(digits) & ~1]).decode("latin-1")


@command("binary decode base64", _DECODE_USAGE)
def decode_base64(*words: Value) -> str:
    strict, text = _strictness("base64", words)
    if strict and (position := _first_base64_fault(text)) is not None:
        raise _invalid("base64 character", text, position)
    return _from_base64(_only(_BASE64_DIGITS, text.partition("=")[0]))


def _first_base64_fault(text: str) -> int | None:
    rest = text.lstrip(_BASE64_DIGITS)
    digits = len(text) - len(rest)
    if not rest:
        return digits - 1 if digits % 4 == 1 else None
    room = 4 - digits % 4 if digits % 4 > 1 else 0
    padding = min(len(rest) - len(rest.lstrip("=")), room)
    if padding == len(rest):
        return None
    return digits + padding - 1 if 0 < padding == room else digits + padding


@command("binary decode uuencode", _DECODE_USAGE)
def decode_uuencode(*words: Value) -> str:
    strict, text = _strictness("uuencode", words)
    # Each line is a digit for its size in bytes, then groups of four digits.
    lines: list[list[str]] = []
    wanted = 0
    may_break = False
    for position, character in enumerate(text):
        if " " <= character <= "`":
            if wanted:
                lines[-1].append(character)
                wanted -= 1
            else:
                lines.append([character])
                wanted = 4 * max(-(-_uu_size(character) // 3), 1)
            may_break = not wanted
        elif character == "\n" and may_break:
            may_break = False
        elif character == "\n" and strict and wanted:
            raise _short_data()
        elif strict or character not in WHITESPACE:
            raise _invalid("uuencode character", text, position)
    pieces = []
    for size, *digits in lines:
        padded = "".join(digits) + " " * (-len(digits) % 4)
        piece = _from_base64(padded.translate(_UU_TO_BASE64))
        if strict and len(piece) < _uu_size(size):
            raise _short_data()
        pieces.append(piece[: _uu_size(size)])
    return "".join(pieces)


def _uu_size(digit: str) -> int:
    return (ord(digit) - 32) % 64


def _short_data() -> TclError:
    return TclError("short uuencode data", "TCL BINARY DECODE SHORT")
