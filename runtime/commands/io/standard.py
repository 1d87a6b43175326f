"""stdin, stdout and stderr, which follow whatever streams `sys` has at the time."""

from __future__ import annotations

import errno
import os
import sys

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.charsets import UTF8

from . import output
from .channel import Channel
from .devices import Device, Layer, require_polling

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.values.conversions import Value

    from .devices import Waitable

# What Python's text streams make of a newline.
_PYTHON_LINE_END = "lf" if os.linesep == "\n" else "crlf"


class _Stream(Device):
    def __init__(self, name: str, owned: bool) -> None:
        self.name, self.owned = name, owned
        self.readable = name == "stdin"
        self.writable = not self.readable
        self.blocking = True

    @property
    def stream(self) -> Value:
        return getattr(sys, self.name)

    def descriptor(self, writing: bool) -> int | None:
        try:
            return int(self.stream.fileno())
        except (*FAILURES, AttributeError):
            return None

    def receive(self, size: int) -> bytes:
        output.flush_stdout()
        stream = self.stream
        if stream is None:
            return b""
        if not hasattr(getattr(stream, "buffer", None), "read1"):
            return UTF8.encode(stream.readline())
        if not (self.blocking or self.is_ready(writing=False)):
            # Other processes share this descriptor, so its own mode stays as it is.
            import select

            if not select.select([stream], [], [], 0)[0]:
                raise BlockingIOError
        return bytes(stream.buffer.read1(size))

    def send(self, data: bytes) -> int:
        stream = self.stream
        if stream is None:
            raise OSError(errno.EBADF, "no stream")
        if hasattr(stream, "buffer"):
            stream.flush()
            stream.buffer.write(data)
        else:
            stream.write(UTF8.decode(data))
        return len(data)

    def drain(self) -> None:
        if self.stream is not None:
            self.stream.flush()

    def move(self, offset: int, origin: int) -> int:
        descriptor = self.descriptor(self.writable)
        if descriptor is None:
            return super().move(offset, origin)
        output.flush_stdout()
        return os.lseek(descriptor, offset, origin)

    def set_blocking(self, blocking: bool) -> None:
        self.watch([] if blocking else ["read"])
        self.blocking = blocking

    def close(self) -> None:
        """Let the other end see it closed. Python goes on owning the descriptor."""
        descriptor = self.descriptor(self.writable)
        if self.owned and descriptor is not None:
            nothing = os.open(os.devnull, os.O_RDWR)
            os.dup2(nothing, descriptor)
            os.close(nothing)

    def is_ready(self, writing: bool) -> bool:
        return self.descriptor(writing) is None or not platforms.current.can_poll_pipes

    def waitable(self, writing: bool) -> Waitable | None:
        return self.descriptor(writing)

    def watch(self, events: Sequence[str]) -> None:
        descriptor = self.descriptor(writing=False)
        if events and self.readable and descriptor is not None:
            require_polling(descriptor)


class _Output(Channel):
    """Keeps no buffer of its own, so its output stays in order with `print`."""

    # Python's buffering stands in for stdout's until the script asks for another.
    buffering_chosen = False

    def _is_untouched(self) -> bool:
        """Whether ASCII text may go straight to Python's stream."""
        return (
            self.encoding.extends_ascii
            and self.output_translation == _PYTHON_LINE_END
            and type(self.device) is _Stream
        )

    def after_change(self) -> None:
        flushes = self.buffering_chosen and self.buffering != "full"
        if self.name == "stdout" and (flushes or not self._is_untouched()):
            output.leave_plain_stdout()

    def set_buffering(self, buffering: str) -> None:
        self.buffering, self.buffering_chosen = buffering, True

    def push(self, layer: Layer) -> None:
        super().push(layer)
        self.after_change()

    def write(self, text: str) -> None:
        if self.name == "stderr":
            output.flush_stdout()
        if type(self.device) is not _Stream:
            super().write(text)
            return
        try:
            self._pass_on(text)
        except (*FAILURES, AttributeError) as failure:
            raise posix_error(f'error writing "{self.name}"', failure) from None
        if self.buffering == "none":
            self.flush()
        elif self.buffering == "line" and self.buffering_chosen and "\n" in text:
            self.flush()

    def _pass_on(self, text: str) -> None:
        if self._is_untouched() and (self.encoding is UTF8 or text.isascii()):
            try:
                getattr(sys, self.name).write(text)
                return
            except UnicodeEncodeError:
                pass
        self.device.send(self.encoded(text))


def standard_channels(is_program: bool) -> dict[str, Channel]:
    """A program's are in the system encoding. A Python host's streams take text."""
    channels = {
        "stdin": Channel(device=_Stream("stdin", is_program)),
        "stdout": _Output(device=_Stream("stdout", is_program)),
        "stderr": _Output(device=_Stream("stderr", is_program)),
    }
    for name, channel in channels.items():
        channel.buffering = "none" if name == "stderr" else "line"
        channel.encoding = charsets.system if is_program else UTF8
    return channels
