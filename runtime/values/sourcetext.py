"""From the bytes of a Tcl file, as people save them, to clean text."""

from __future__ import annotations

import codecs

_END_OF_SCRIPT = "\x1a"
_UTF16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
# How much of a file is looked at for NUL bytes, however early a Ctrl-Z comes.
_SAMPLE = 1024
# A script may hold a NUL in a string, but not this many in its sample.
_MOST_NULS = 3


class SourceError(ValueError):
    """A file that cannot be read as a script. Lines and columns start at 1."""

    def __init__(self, message: str, line: int = 1, column: int = 1) -> None:
        super().__init__(message, line, column)
        self.message = message
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return self.message


def decode_source(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The script in a file, and a warning if its encoding had to be guessed.
    `encoding` is Tcl's name for one, or Python's."""
    if encoding is None and data.startswith(_UTF16_MARKS):
        encoding = "utf-16"
    if encoding is not None:
        text = clean_text(_decode_as(data, encoding))
        _refuse_binary(text, _MOST_NULS)
        return text, None
    script = data.partition(_END_OF_SCRIPT.encode())[0]
    try:
        text = clean_text(script.decode("utf-8"))
    except UnicodeDecodeError as fault:
        return _guess(data, script, fault.start)
    _refuse_binary(text, _MOST_NULS)
    return text, None


def clean_text(text: str) -> str:
    """Drop a byte-order mark and all from a Ctrl-Z on, and end lines with newlines."""
    text = text.removeprefix("\ufeff").partition(_END_OF_SCRIPT)[0]
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _guess(data: bytes, script: bytes, first_fault: int) -> tuple[str, str]:
    from .charsets import find_encoding

    _refuse_binary(data[:_SAMPLE].decode("latin-1"), 0)
    text = find_encoding("cp1252").decode(script.removeprefix(codecs.BOM_UTF8))
    line, _ = _position(script[:first_fault].decode("utf-8"))
    return clean_text(text), (
        f"line {line} is not UTF-8, so the file was read as Windows-1252;"
        " name its encoding with --encoding"
    )


def _decode_as(data: bytes, encoding: str) -> str:
    from .charsets import CODECS

    codec = CODECS.get(encoding, encoding)
    if encoding == "unicode" and data.startswith(_UTF16_MARKS):
        codec = "utf-16"
    try:
        "a".encode(codec)
    except (LookupError, ValueError):
        raise SourceError(f'unknown encoding "{encoding}"') from None
    try:
        return data.decode(codec)
    except UnicodeDecodeError as fault:
        before = data[: fault.start].decode(codec, "replace")
        if _END_OF_SCRIPT in before:
            return before
        message = f"the file is not valid {encoding}; name its encoding with --encoding"
        raise SourceError(message, *_position(before)) from None
    except UnicodeError:
        raise SourceError(f"the file is not valid {encoding}") from None


def _refuse_binary(text: str, most_nuls: int) -> None:
    if text.count("\0", 0, _SAMPLE) > most_nuls:
        raise SourceError(
            "this is a binary file, not a Tcl script: it has NUL bytes"
            " (for UTF-16 with no byte-order mark, use --encoding)",
            *_position(text.partition("\0")[0]),
        )


def _position(before: str) -> tuple[int, int]:
    lines = clean_text(before).split("\n")
    return len(lines), len(lines[-1]) + 1
