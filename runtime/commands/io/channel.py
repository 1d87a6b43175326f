"""A channel: buffers, encoding and line ends over file descriptors.

Input is buffered as bytes and decoded as it is taken, so that `tell` is exact and
the encoding may change at any point. Output is buffered as text, and encoded when it
is flushed or the settings change.
"""

from __future__ import annotations

import atexit
import errno
import os

from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.errors import TclError

from .output import flush_stdout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .pipelines import Pipeline

_LINE_ENDS = {"lf": "\n", "cr": "\r", "crlf": "\r\n"}
_LARGE_READ = 1 << 20

# The channels that may hold output when the process ends.
_writing: dict[Channel, None] = {}


@atexit.register
def _flush_all() -> None:
    for channel in list(_writing):
        try:
            channel.set_blocking(True)
            channel.flush()
        except TclError:
            continue


class Channel:
    has_events = True

    def __init__(self, source: int | None, sink: int | None) -> None:
        """`source` and `sink` are the descriptors to read and write, maybe the same."""
        self.name = f"file{sink if source is None else source}"
        self.source, self.sink = source, sink
        self.readable, self.writable = source is not None, sink is not None
        self.holders = 0  # how many interpreters have it
        self.pipeline: Pipeline | None = None
        self.handlers: dict[tuple[Interp, str], Value] = {}  # of `fileevent`
        self.copying: set[str] = set()  # the sides that a background `fcopy` is using
        self.blocking = True
        self.buffering = "full"
        self.buffer_size = 4096
        self.encoding = charsets.system
        self.input_translation, self.output_translation = "auto", "lf"
        self.input_eofchar = self.output_eofchar = ""
        self.eof = self.blocked = False
        self._data, self._position = b"", 0
        self._beyond_eofchar = b""
        # A carriage return ended the last line, so a newline next is part of it.
        self._after_return = False
        # ASCII bytes in the buffer stand for themselves, with no line end to translate.
        self._plain = False
        self._texts: list[str] = []
        self._text_size = 0
        self.unsent = b""
        if self.writable:
            _writing[self] = None

    # The device

    def descriptor(self, writing: bool) -> int | None:
        return self.sink if writing else self.source

    def receive(self, size: int) -> bytes:
        assert self.source is not None
        flush_stdout()
        return os.read(self.source, size)

    def send(self, data: memoryview) -> int:
        assert self.sink is not None
        flush_stdout()
        return os.write(self.sink, data)

    def move(self, offset: int, origin: int) -> int:
        descriptor = self.descriptor(self.writable)
        if descriptor is None or self.pipeline is not None:
            raise OSError(errno.EINVAL, "not seekable")
        return os.lseek(descriptor, offset, origin)

    def set_blocking(self, blocking: bool) -> None:
        if blocking != self.blocking:
            for descriptor in (self.source, self.sink):
                if descriptor is not None:
                    os.set_blocking(descriptor, blocking)
        self.blocking, self.blocked = blocking, False

    def is_seekable(self) -> bool:
        return self.tell() >= 0

    # Settings

    def set_buffering(self, buffering: str) -> None:
        self.buffering = buffering

    def set_input_translation(self, mode: str) -> None:
        self._after_return &= mode == self.input_translation
        self.input_translation = mode

    def before_change(self) -> None:
        """Encode waiting text under the settings that it was written with."""
        if self._texts:
            self.unsent += self.encoded("".join(self._texts))
            self._texts.clear()

    def after_change(self) -> None:
        data = self._data[self._position :] + self._beyond_eofchar
        if self._beyond_eofchar:
            self.eof, self._beyond_eofchar = False, b""
        self.blocked = False
        self._store(data)

    def require_readable(self) -> None:
        if not self.readable:
            raise TclError(f'channel "{self.name}" wasn\'t opened for reading')

    def require_writable(self) -> None:
        if not self.writable:
            raise TclError(f'channel "{self.name}" wasn\'t opened for writing')

    # Output

    def encoded(self, text: str) -> bytes:
        if self.output_translation != "lf":
            text = text.replace("\n", _LINE_ENDS[self.output_translation])
        return self.encoding.encode(text)

    def write(self, text: str) -> None:
        if not self.writable or self.copying or self._data:
            self._prepare_to_write()
        self._texts.append(text)
        self._text_size += len(text)
        if self._text_size >= self.buffer_size:
            self.flush()
        elif self.buffering != "full" and (self.buffering == "none" or "\n" in text):
            self.flush()

    def _prepare_to_write(self) -> None:
        self.require_writable()
        if "writable" in self.copying:
            raise posix_error(f'error writing "{self.name}"', errno.EBUSY)
        if self._data and self.source == self.sink and self.is_seekable():
            self.seek(0, os.SEEK_CUR)

    def flush(self, action: str = "error writing") -> None:
        """Send all output, or as much as a non-blocking channel takes."""
        self.before_change()
        data, self.unsent, self._text_size = memoryview(self.unsent), b"", 0
        try:
            while data:
                data = data[self.send(data) :]
        except BlockingIOError:
            self.unsent = bytes(data)
        except FAILURES as failure:
            raise posix_error(action and f'{action} "{self.name}"', failure) from None

    def pending_output(self) -> int:
        self.before_change()
        return len(self.unsent)

    def is_backed_up(self) -> bool:
        """Whether a flush left output that the event loop should go on sending."""
        return bool(self.unsent) and not self.blocking

    # Input

    def pending_input(self) -> int:
        return len(self._data) - self._position + len(self._beyond_eofchar)

    def has_input(self) -> bool:
        """Whether reading would get somewhere without asking the device."""
        return self.pending_input() > 0 and not self.blocked

    def _store(self, data: bytes) -> None:
        self._data, self._position = data, 0
        if self.input_eofchar:
            end = self._find(self.input_eofchar)
            if end >= 0:
                self._data, self._beyond_eofchar = data[:end], data[end:]
        mode = self.input_translation
        self._plain = (
            (mode == "lf" or mode == "auto" and b"\r" not in data)
            and self.encoding.extends_ascii
            and not self._after_return
        )

    def _fill(self, size: int = 0) -> bool:
        """Read more. If there is no more, set `eof` or `blocked`."""
        kept = self._data[self._position :]
        try:
            # Asking for as much as is kept makes a very long line take linear time.
            size = max(size, self.buffer_size, len(kept))
            data = b"" if self._beyond_eofchar else self.receive(size)
        except BlockingIOError:
            self.blocked = True
            return False
        except FAILURES as failure:
            raise posix_error(f'error reading "{self.name}"', failure) from None
        if not data:
            self.eof = True
            return False
        self._store(kept + data)
        self._skip_newline()
        return True

    def _skip_newline(self) -> None:
        available = len(self._data) - self._position
        if self._after_return and available >= self.encoding.unit:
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
        self.require_readable()
        if "readable" in self.copying:
            raise posix_error(f'error reading "{self.name}"', errno.EBUSY)
        if self._text_size and self.source == self.sink and self.is_seekable():
            self.flush()
        self.eof, self.blocked = self.eof and bool(self._beyond_eofchar), False
        self._skip_newline()

    def read_line(self) -> str | None:
        """The next line without its end, or None if there is no whole line."""
        if self._plain and not self.copying:
            start = self._position
            end = self._data.find(b"\n", start)
            if end >= 0:
                self._position = end + 1
                self.blocked = False
                data = self._data[start:end]
                return data.decode() if data.isascii() else self.encoding.decode(data)
        self._prepare_to_read()
        while (line := self._take_line()) is None:
            if not self._fill():
                if self.blocked or self._position == len(self._data):
                    return None
                return self._take(len(self._data), 0)
        return line

    def _take_line(self) -> str | None:
        mode, unit = self.input_translation, self.encoding.unit
        ending = _LINE_ENDS.get(mode, "\n")
        end = self._find(ending)
        if mode == "auto":
            carriage_return = self._find("\r", end if end >= 0 else None)
            if carriage_return >= 0:
                line = self._take(carriage_return, unit)
                self._after_return = True
                self._skip_newline()
                return line
        return self._take(end, len(ending) * unit) if end >= 0 else None

    def _take(self, end: int, skipped: int) -> str:
        text = self.encoding.decode(self._data[self._position : end])
        self._position = end + skipped
        return text

    def read(self, count: int | None = None, patient: bool = True) -> str:
        """Up to `count` characters, or all. Unless `patient`, any at all will do."""
        if count and self._plain and not self.copying:
            data = self._data[self._position : self._position + count]
            if len(data) == count and (
                self.encoding is charsets.BINARY or data.isascii()
            ):
                self._position += count
                self.blocked = False
                return data.decode("latin-1")
        self._prepare_to_read()
        if count is None:
            while self._fill(_LARGE_READ):
                pass
            return self._take_text(len(self._data) - self._position)
        pieces = []
        extra = 0  # bytes beyond one unit each that the next characters need
        while count:
            self._skip_newline()
            size = count * self.encoding.unit + extra
            available = len(self._data) - self._position
            before = self._position
            pieces.append(self._take_text(min(size, available)))
            count -= len(pieces[-1])
            if pieces[-1]:
                extra = 0
            elif size < available:
                self._position, extra = before, extra + 1
            elif self.eof or not patient and any(pieces):
                break
            elif not self._fill(min(size, _LARGE_READ)) and self.blocked:
                break
            if count < 0:  # malformed bytes, each of which became a character
                self._position += count
                return "".join(pieces)[:count]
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
            self._after_return, self._plain = True, False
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

    # Position

    def tell(self) -> int:
        try:
            position = self.move(0, os.SEEK_CUR)
        except FAILURES:
            return -1
        return position - self.pending_input() + self.pending_output()

    def seek(self, offset: int, origin: int) -> None:
        if self.writable:
            self.flush("error during seek on")
        if origin == os.SEEK_CUR:
            offset -= self.pending_input()
        try:
            self.move(offset, origin)
        except FAILURES as failure:
            raise posix_error(f'error during seek on "{self.name}"', failure) from None
        self._data, self._position, self._beyond_eofchar = b"", 0, b""
        self.eof = self.blocked = self._after_return = False

    # Closing

    def close_input(self) -> None:
        source, self.source, self.readable = self.source, None, False
        self._data, self._position, self._beyond_eofchar = b"", 0, b""
        if source is not None and source != self.sink and source >= 0:
            os.close(source)

    def close_output(self) -> None:
        if not self.writable:
            return
        try:
            if self.output_eofchar:
                self.before_change()
                self.unsent += self.output_eofchar.encode()
            if not self.blocking and self.sink is not None and self.sink >= 0:
                os.set_blocking(self.sink, True)
            self.flush("")
        finally:
            _writing.pop(self, None)
            sink, self.sink, self.writable = self.sink, None, False
            if sink is not None and sink != self.source and sink >= 0:
                os.close(sink)

    def close(self) -> None:
        self.handlers.clear()
        try:
            self.close_input()
            self.close_output()
        finally:
            if self.pipeline is not None:
                self._finish(self.pipeline)

    def _finish(self, pipeline: Pipeline) -> None:
        try:
            pipeline.finish(wait=self.blocking)
        except TclError as error:
            error.value = error.value.removesuffix("\n")
            raise
