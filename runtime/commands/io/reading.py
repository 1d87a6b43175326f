"""The input half of a channel.

Input is buffered as bytes and decoded as it is taken, so that `tell` is exact and the
encoding may change at any point. For a run of `gets`, a buffer's lines are decoded
together, and whatever else looks at the input first gives back those not yet taken.
"""

from __future__ import annotations

from tcl2py.runtime.commands.system.errors import FAILURES
from tcl2py.runtime.values import charsets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .devices import Device

LINE_ENDS = {"lf": "\n", "cr": "\r", "crlf": "\r\n"}
_FIRST_BULK_READ = 1 << 16
_LARGEST_READ = 1 << 22
# How many lines are read one by one before more are expected, and in how many bytes.
_LINES_BEFORE_RUN = 2
_RUN_BYTES = 1 << 14


class Reader:
    # Python reaches an object's attributes more slowly once its dictionary has 30.
    __slots__ = (
        "_after_return", "_ahead_start", "_beyond_eofchar", "_data", "_lines_in_a_row",
        "_needs_more", "_plain", "_position", "ahead", "blocked", "blocking",
        "buffer_size", "device", "encoding", "eof", "input_eofchar",
        "input_translation", "name",
    )  # fmt: skip

    def __init__(self, device: Device) -> None:
        self.device = device
        self.name = device.name
        self.blocking = True
        self.buffer_size = 4096
        self.encoding = charsets.system
        self.input_translation = "auto"
        self.input_eofchar = device.eof_character if device.readable else ""
        self.eof = self.blocked = False
        self._needs_more = False  # what is buffered has been found to be too little
        # The next lines, last first. Anyone may pop them in place of `read_line`.
        self.ahead: list[str] = []
        self._ahead_start = 0
        self._lines_in_a_row = 0
        self._data, self._position = b"", 0
        self._beyond_eofchar = b""
        # A carriage return ended the last line, so a newline next is part of it.
        self._after_return = False
        # ASCII bytes in the buffer stand for themselves, with no line end to translate.
        self._plain = False

    def check_reading(self) -> None:
        """Refuse, or get ready, before input that needs more than the buffer."""
        raise NotImplementedError

    def set_input_translation(self, mode: str) -> None:
        self._after_return &= mode == self.input_translation
        self.input_translation = mode

    # The buffer

    def settle(self) -> None:
        """Give back the lines that were decoded ahead, and leave the fast paths."""
        self._lines_in_a_row, self._plain = 0, False
        if self.ahead:
            run = self._data[self._ahead_start : self._position]
            taken = run.rsplit(b"\n", len(self.ahead) + 1)[0]
            self._position = self._ahead_start + len(taken) + 1
            self.ahead.clear()

    def pending_input(self) -> int:
        self._lines_in_a_row = 0
        if self.ahead:
            self.settle()
        return len(self._data) - self._position + len(self._beyond_eofchar)

    def has_input(self) -> bool:
        """Whether reading would get somewhere without asking the device."""
        return bool(self.ahead) or (self.pending_input() > 0 and not self._needs_more)

    def take_input(self) -> bytes:
        """Empty the buffer, and give what was in it."""
        self.settle()
        data = self._data[self._position :] + self._beyond_eofchar
        self._data, self._position, self._beyond_eofchar = b"", 0, b""
        return data

    def replace_input(self, data: bytes) -> None:
        """Start afresh, as at another place in the file."""
        self.ahead.clear()
        self._lines_in_a_row, self._beyond_eofchar = 0, b""
        self.eof = self.blocked = self._after_return = False
        self._store(data)

    def reconsider_input(self) -> None:
        """Look at the buffer again, under new settings."""
        if self._beyond_eofchar:
            self.eof = False
        self.blocked = False
        self._store(self.take_input())

    def _store(self, data: bytes) -> None:
        self._data, self._position = data, 0
        if self.input_eofchar:
            end = self._find(self.input_eofchar)
            if end >= 0:
                self._data, self._beyond_eofchar = data[:end], data[end:]
        self._plain = self._needs_more = False

    def _receive(self, size: int) -> bytes:
        """More bytes. If there are none, set `eof` or `blocked`."""
        try:
            data = self.device.receive(
                self.buffer_size if self.device.is_scripted else size
            )
        except BlockingIOError:
            self.blocked = True
            return b""
        except FAILURES as failure:
            raise self.device.error(f'error reading "{self.name}"', failure) from None
        self.eof = not data
        return data

    def _fill(self, size: int, is_enough: Callable[[bytes], bool]) -> None:
        """Add pieces to the buffer until one is enough, or there are no more."""
        if self._beyond_eofchar:
            self.eof = True
            return
        kept = self._data[self._position :]
        pieces = [kept] if kept else []
        eofchar = self.input_eofchar and self.encoding.encode(self.input_eofchar)
        try:
            while piece := self._receive(size):
                pieces.append(piece)
                if is_enough(piece) or (eofchar and eofchar in piece):
                    break
                if len(piece) == size:
                    size = min(size * 16, _LARGEST_READ)
        finally:
            self._store(b"".join(pieces))
            self._skip_newline()

    def _skip_newline(self) -> None:
        if not self._after_return:
            return
        if len(self._data) - self._position >= self.encoding.unit:
            self._after_return = False
            newline = self.encoding.encode("\n")
            if self._data.startswith(newline, self._position):
                self._position += len(newline)

    def _find(self, text: str, limit: int | None = None) -> int:
        mark, start = self.encoding.encode(text), self._position
        found = self._data.find(mark, start, limit)
        while found >= 0 and (found - start) % self.encoding.unit:
            found = self._data.find(mark, found + 1, limit)
        return found

    def _prepare_to_read(self) -> None:
        self.check_reading()
        self.eof, self.blocked = self.eof and bool(self._beyond_eofchar), False
        self._needs_more = False
        if self._after_return:
            self._skip_newline()

    # Lines

    def read_line(self) -> str | None:
        """The next line without its end, or None if there is no whole line."""
        if self.ahead:
            return self.ahead.pop()
        if self._plain and self._lines_in_a_row < _LINES_BEFORE_RUN and not self.eof:
            data, start = self._data, self._position
            end = data.find(b"\n", start)
            if end >= 0:
                self._position = end + 1
                self._lines_in_a_row += 1
                self.blocked = self._needs_more = False
                return self.encoding.decode(data[start:end])
        self._prepare_to_read()
        self._lines_in_a_row += 1
        while (line := self._take_line()) is None:
            if self.blocked or (self.eof and self._position == len(self._data)):
                self._needs_more = self.blocked
                return None
            if self.eof:
                return self._take(len(self._data), 0)
            self._fill(self.buffer_size, self._may_end_line)
        self.blocked = False
        if self._lines_in_a_row == 1:
            self._check_plain()
        return line

    def _may_end_line(self, piece: bytes) -> bool:
        if not self.blocking and self._runs_dry(piece):
            return True
        return b"\n" in piece or b"\r" in piece or not self.encoding.extends_ascii

    def _take_line(self) -> str | None:
        mode, unit = self.input_translation, self.encoding.unit
        data, start = self._data, self._position
        if start == len(data):
            return None
        if mode in ("auto", "lf") and self.encoding.extends_ascii:
            end = data.find(b"\n", start)
            if end >= 0:
                if self._lines_in_a_row > _LINES_BEFORE_RUN and self._decode_ahead():
                    return self.ahead.pop()
                if mode == "lf" or data.find(b"\r", start, end) < 0:
                    return self._take(end, 1)
        ending = LINE_ENDS.get(mode, "\n")
        end = self._find(ending)
        if mode == "auto":
            carriage_return = self._find("\r", end if end >= 0 else None)
            if carriage_return >= 0:
                line = self._take(carriage_return, unit)
                self._after_return, self._plain = True, False
                self._skip_newline()
                return line
        return self._take(end, len(ending) * unit) if end >= 0 else None

    def _decode_ahead(self) -> bool:
        """Decode a run of lines, if each of them ends at a newline byte."""
        start = self._position
        end = self._data.rfind(b"\n", start, start + _RUN_BYTES) + 1
        if not end:
            return False
        text = self.encoding.decode(self._data[start:end])
        if self.input_translation == "auto" and "\r" in text:
            text = text.replace("\r\n", "\n")
            if "\r" in text:
                self._lines_in_a_row = 0
                return False
        lines = text.split("\n")
        lines.pop()
        lines.reverse()
        self.ahead += lines
        self._ahead_start, self._position, self._plain = start, end, False
        return True

    def _take(self, end: int, skipped: int) -> str:
        text = self.encoding.decode(self._data[self._position : end])
        self._position = end + skipped
        return text

    # Characters

    def read(self, count: int | None = None, patient: bool = True) -> str:
        """Up to `count` characters, or all. Unless `patient`, any at all will do."""
        if count and self._plain:
            start = self._position
            data = self._data[start : start + count]
            if len(data) == count and (self.encoding.is_latin1 or data.isascii()):
                self._position = start + count
                self.blocked = self._needs_more = False
                self._lines_in_a_row = 0
                return data.decode("latin-1")
        self.settle()
        self._prepare_to_read()
        if count is None:
            while not (self.eof or self.blocked):
                self._fill(_FIRST_BULK_READ, self._runs_dry)
            self._needs_more = self.blocked
            return self._take_text(len(self._data) - self._position)
        text = self._read_some(count, patient)
        self._needs_more = self.blocked
        self._check_plain()
        return text

    def _check_plain(self) -> None:
        mode = self.input_translation
        self._plain = (
            self.encoding.extends_ascii
            and not self._after_return
            and (
                mode == "lf"
                or (mode == "auto" and self._data.find(b"\r", self._position) < 0)
            )
        )

    def _runs_dry(self, piece: bytes) -> bool:
        """Non-blocking input ends at a buffer that the device could not fill."""
        self.blocked = not self.blocking and len(piece) % self.buffer_size > 0
        return self.blocked

    def _one_piece(self, piece: bytes) -> bool:
        self._runs_dry(piece)
        return True

    def _read_some(self, count: int, patient: bool) -> str:
        pieces = []
        extra = 0  # bytes beyond one unit each that the next characters need
        while count:
            self._skip_newline()
            size = count * self.encoding.unit + extra
            available = len(self._data) - self._position
            before = self._position
            pieces.append(self._take_text(min(size, available)) if available else "")
            count -= len(pieces[-1])
            if pieces[-1]:
                extra = 0
            elif size < available:
                self._position, extra = before, extra + 1
            elif self.eof or self.blocked or (not patient and any(pieces)):
                return "".join(pieces)
            else:
                buffers = -(-min(size, _LARGEST_READ) // self.buffer_size)
                self._fill(buffers * self.buffer_size, self._one_piece)
            if count < 0:  # malformed bytes, each of which became a character
                self._position += count
                pieces[-1], count = pieces[-1][:count], 0
        self.blocked = False
        return "".join(pieces)

    def _take_text(self, size: int) -> str:
        """Decode and translate the whole characters in the next `size` bytes."""
        data = self._data[self._position : self._position + size]
        last = self.eof and self._position + size == len(self._data)
        encoding, mode = self.encoding, self.input_translation
        text, size = (
            (encoding.decode(data), size) if last else encoding.decode_start(data)
        )
        self._position += size
        if mode == "lf" or "\r" not in text:
            return text
        if text[-1] == "\r" and mode == "auto":
            self._after_return = True
        elif text[-1] == "\r" and mode == "crlf" and not last:
            # What this one means depends on the character after it.
            if self._position == len(self._data):
                self._position -= encoding.unit
                text = text[:-1]
            elif self._data.startswith(encoding.encode("\n"), self._position):
                self._position += encoding.unit
                text += "\n"
        if mode != "cr":
            text = text.replace("\r\n", "\n")
        return text if mode == "crlf" else text.replace("\r", "\n")
