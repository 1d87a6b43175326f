"""Compression and decompression in pieces, for the three formats."""

from __future__ import annotations

import struct
import zlib

from tcl2py.runtime.values.conversions import to_int32
from tcl2py.runtime.values.errors import TclError

from .headers import build_header, parse_header

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

# Each mode and its format.
COMPRESSING = {"compress": "zlib", "deflate": "raw", "gzip": "gzip"}
DECOMPRESSING = {"decompress": "zlib", "gunzip": "gzip", "inflate": "raw"}
MODES = sorted(COMPRESSING | DECOMPRESSING)
LARGEST_BUFFER = 1 << 16

_WINDOWS = {"zlib": zlib.MAX_WBITS, "raw": -zlib.MAX_WBITS, "gzip": 16 + zlib.MAX_WBITS}
_MOST_MEMORY = 9
# Input goes to the library in slices, since it copies whatever it leaves unused.
_SLICE = 1 << 14
# Enough for a gzip header with the largest extra field, a name and a comment.
_LONGEST_HEADER = 1 << 17
_HAS_DICTIONARY = 0x20


class DataError(TclError):
    """Input that cannot be decompressed. `detail` is the library's reason."""

    def __init__(self, detail: str) -> None:
        super().__init__("data error", "TCL ZLIB DATA")
        self.detail = detail


def stream_error() -> TclError:
    return TclError("stream error", "TCL ZLIB STREAM")


def parse_level(word: Value) -> int:
    level = to_int32(word)
    if not 0 <= level <= 9:
        raise TclError("level must be 0 to 9", "TCL VALUE COMPRESSIONLEVEL")
    return level


def check_size(word: Value, least: int, what: str = "buffer size") -> int:
    size = to_int32(word)
    if not least <= size <= LARGEST_BUFFER:
        message = f"{what} must be {least} to {LARGEST_BUFFER}"
        raise TclError(message, "TCL VALUE BUFFERSIZE")
    return size


class Engine:
    def __init__(self, format: str, dictionary: bytes) -> None:
        self.format, self.dictionary = format, dictionary
        self.reset()

    def reset(self) -> None:
        self.checksum = 0 if self.format == "gzip" else 1
        self.is_finished = False

    def _add_to_checksum(self, data: bytes) -> None:
        if self.format == "gzip":
            self.checksum = zlib.crc32(data, self.checksum)
        elif self.format == "zlib":
            self.checksum = zlib.adler32(data, self.checksum)


class Compressor(Engine):
    def __init__(
        self,
        format: str,
        level: int = zlib.Z_DEFAULT_COMPRESSION,
        dictionary: bytes = b"",
        header: Value = None,
    ) -> None:
        self._level = level
        self._header = build_header(header, level) if format == "gzip" else b""
        super().__init__(format, dictionary)

    def reset(self) -> None:
        super().reset()
        self._library: zlib._Compress | None = None
        self._size = 0

    def use_dictionary(self, dictionary: bytes) -> None:
        """The library takes one only before the first data."""
        if dictionary and dictionary != self.dictionary:
            if self._library is not None or self.format == "gzip":
                raise stream_error()
        self.dictionary = dictionary

    def _priming(self) -> dict[str, Value]:
        return {"zdict": self.dictionary} if self.dictionary else {}

    def compress(self, data: bytes, flush: int = zlib.Z_NO_FLUSH) -> bytes:
        if self.is_finished:
            if data:
                raise stream_error()
            return b""
        output = b""
        if self._library is None:
            # The library cannot be given a gzip header, so that framing is done here.
            window = _WINDOWS["zlib" if self.format == "zlib" else "raw"]
            self._library = zlib.compressobj(
                self._level,
                wbits=window,
                memLevel=_MOST_MEMORY,
                **self._priming(),
            )
            output = self._header
        self._add_to_checksum(data)
        self._size += len(data)
        output += self._library.compress(data) + self._library.flush(flush)
        self.is_finished = flush == zlib.Z_FINISH
        if self.is_finished and self.format == "gzip":
            output += struct.pack("<II", self.checksum, self._size & 0xFFFFFFFF)
        return output


class Decompressor(Engine):
    """Expands `waiting` only as far as it is asked to, so memory stays bounded."""

    def __init__(self, format: str, dictionary: bytes = b"") -> None:
        super().__init__(format, dictionary)

    def reset(self) -> None:
        super().reset()
        self.waiting = bytearray()  # at the end, what followed the compressed data
        self.has_more = False  # the library may hold output without further input
        self._library: zlib._Decompress | None = None
        self._start = b""
        self._is_past_header = self.format != "gzip"
        self._damage = ""

    def use_dictionary(self, dictionary: bytes) -> None:
        self.dictionary = dictionary

    def header(self) -> dict[str, Value]:
        return parse_header(self._start)

    def _begin(self) -> zlib._Decompress | None:
        """None while it is not yet known whether the data needs a dictionary."""
        start = self.waiting[:6]
        if not start or (self.format == "zlib" and len(start) < 2):
            return None
        if self.format == "zlib" and not self.dictionary:
            is_valid = int.from_bytes(start[:2], "big") % 31 == 0
            if is_valid and start[1] & _HAS_DICTIONARY:
                if len(start) < 6:
                    return None
                wanted = int.from_bytes(start[2:], "big")
                raise TclError("need dictionary", ["TCL", "ZLIB", "NEED_DICT", wanted])
        return zlib.decompressobj(_WINDOWS[self.format], self.dictionary)

    def take(self, limit: int) -> bytes:
        """Up to `limit` bytes. Fewer mean that more input is needed, or the end."""
        if self._damage:
            raise DataError(self._damage)
        library = self._library = self._library or self._begin()
        pieces = []
        while library and limit and not library.eof and (self.waiting or self.has_more):
            given = bytes(self.waiting[:_SLICE])
            try:
                piece = library.decompress(given, limit)
            except zlib.error as failure:
                self._damage = str(failure).rpartition(": ")[2]
                raise DataError(self._damage) from None
            left = library.unused_data if library.eof else library.unconsumed_tail
            used = len(given) - len(left)
            del self.waiting[:used]
            if not self._is_past_header:
                self._start += given[:used]
                self._is_past_header = bool(piece) or len(self._start) > _LONGEST_HEADER
            self._add_to_checksum(piece)
            pieces.append(piece)
            limit -= len(piece)
            self.has_more, self.is_finished = not limit, library.eof
        return b"".join(pieces)
