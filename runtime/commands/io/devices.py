"""Where a channel's bytes come from and go to."""

from __future__ import annotations

import errno
import os
import stat

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.values.errors import TclError, unsupported

from .output import flush_stdout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from socket import socket

    from tcl2py.runtime.values.conversions import Value

    Waitable = int | socket


class Wait:
    """Something for the event loop to do when `target` is ready, or at once if None."""

    def __init__(
        self, target: Waitable | None, writing: bool, action: Callable[[], None]
    ) -> None:
        self.target, self.writing, self.action = target, writing, action


class Device:
    """Moves bytes. A failure is an OSError, which the channel words, or a TclError.
    BlockingIOError means "not now"."""

    name = ""
    readable = writable = False
    can_half_close = False
    # A script sees each transfer, so none is larger than the channel's buffer.
    is_scripted = False

    @property
    def line_end(self) -> str:
        """What `-translation auto` means for output."""
        return platforms.current.line_end

    @property
    def eof_character(self) -> str:
        return ""

    def receive(self, size: int) -> bytes:
        """At most `size` bytes, and none only at the end."""
        raise OSError(errno.EINVAL, "not readable")

    def send(self, data: bytes) -> int:
        """Take some of the bytes, and say how many."""
        raise OSError(errno.EINVAL, "not writable")

    def drain(self) -> None:
        """Pass on what `send` took but could not deliver."""

    def move(self, offset: int, origin: int) -> int:
        raise OSError(errno.EINVAL, "not seekable")

    def is_seekable(self) -> bool:
        return False

    def set_blocking(self, blocking: bool) -> None:
        pass

    def descriptor(self, writing: bool) -> int | None:
        """What a program that is given this channel should use."""
        return None

    def half_close(self, writing: bool) -> None:
        raise OSError(errno.EINVAL, "no separate sides")

    def close(self) -> None:
        pass

    def error(self, action: str, cause: Exception) -> TclError:
        return posix_error(action, cause)

    # Events

    def is_ready(self, writing: bool) -> bool:
        """True if that is known without asking the system."""
        return False

    def waitable(self, writing: bool) -> Waitable | None:
        """What the system can watch for this side, if anything."""
        return None

    def watch(self, events: Sequence[str]) -> None:
        """Learn which of "read" and "write" someone is about to wait for."""

    def chores(self) -> Iterable[Wait]:
        """Work of its own for the event loop."""
        return ()

    # Options of its own

    def options(self) -> Sequence[Value]:
        """The names and values that `fconfigure` lists."""
        return ()

    def option_names(self, setting: bool) -> Sequence[str]:
        """Those that the message for a bad option offers."""
        return ()

    def get_option(self, option: str) -> Value:
        """None if there is no such option."""
        return None

    def set_option(self, option: str, value: Value) -> bool:
        """False if there is no such option."""
        return False


class Descriptors(Device):
    """A file, or pipes. `source` and `sink` are read and written, and may be one."""

    def __init__(self, source: int | None, sink: int | None) -> None:
        self.name = f"file{sink if source is None else source}"
        self.source, self.sink = source, sink
        self.readable, self.writable = source is not None, sink is not None
        self.can_half_close = source != sink
        self._seekable: bool | None = None

    @property
    def eof_character(self) -> str:
        return platforms.current.eof_character

    def _open_descriptors(self) -> set[int]:
        return {each for each in (self.source, self.sink) if each is not None}

    def receive(self, size: int) -> bytes:
        assert self.source is not None
        flush_stdout()
        return os.read(self.source, size)

    def send(self, data: bytes) -> int:
        assert self.sink is not None
        flush_stdout()
        return os.write(self.sink, data)

    def move(self, offset: int, origin: int) -> int:
        descriptor = self.source if self.sink is None else self.sink
        assert descriptor is not None
        return os.lseek(descriptor, offset, origin)

    def is_seekable(self) -> bool:
        if self._seekable is None:
            try:
                self._seekable = self.move(0, os.SEEK_CUR) >= 0
            except FAILURES:
                self._seekable = False
        return self._seekable

    def set_blocking(self, blocking: bool) -> None:
        for descriptor in self._open_descriptors():
            if platforms.current.can_poll_pipes:
                os.set_blocking(descriptor, blocking)
            elif not blocking:
                require_polling(descriptor)

    def descriptor(self, writing: bool) -> int | None:
        return self.sink if writing else self.source

    def half_close(self, writing: bool) -> None:
        descriptor = self.descriptor(writing)
        if writing:
            self.sink = None
        else:
            self.source = None
        if descriptor is not None:
            os.close(descriptor)

    def close(self) -> None:
        source, sink = self.source, self.sink
        self.source = self.sink = None
        if source is not None:
            os.close(source)
        if sink is not None and sink != source:
            os.close(sink)

    def is_ready(self, writing: bool) -> bool:
        # `watch` lets only regular files through there, and they never keep one waiting.
        return not platforms.current.can_poll_pipes

    def waitable(self, writing: bool) -> Waitable | None:
        return self.descriptor(writing)

    def watch(self, events: Sequence[str]) -> None:
        if events:
            for descriptor in self._open_descriptors():
                require_polling(descriptor)


def require_polling(descriptor: int) -> None:
    """Refuse a descriptor of which this platform cannot tell whether it is ready."""
    if not platforms.current.can_poll_pipes:
        if not stat.S_ISREG(os.fstat(descriptor).st_mode):
            raise unsupported("events and non-blocking mode for pipes on this platform")


class Layer(Device):
    """Transforms the bytes of the device below it."""

    def __init__(self, below: Device) -> None:
        self.below = below
        self.name = below.name
        self.readable, self.writable = below.readable, below.writable
        self.unread = b""  # taken from below, but not yet transformed
        self.backlog = bytearray()  # transformed, but not yet taken by what is below

    @property
    def line_end(self) -> str:
        return self.below.line_end

    def finish(self) -> None:
        """Add any last output to the backlog: the layer is being removed."""

    def pull(self, size: int) -> bytes:
        if not self.unread:
            return self.below.receive(size)
        data, self.unread = self.unread[:size], self.unread[size:]
        return data

    def drain(self) -> None:
        send_all(self.below, self.backlog, len(self.backlog))

    def set_blocking(self, blocking: bool) -> None:
        self.below.set_blocking(blocking)

    def descriptor(self, writing: bool) -> int | None:
        return self.below.descriptor(writing)

    def error(self, action: str, cause: Exception) -> TclError:
        return self.below.error(action, cause)

    def is_ready(self, writing: bool) -> bool:
        return (bool(self.unread) and not writing) or self.below.is_ready(writing)

    def waitable(self, writing: bool) -> Waitable | None:
        return self.below.waitable(writing)

    def watch(self, events: Sequence[str]) -> None:
        self.below.watch(events)

    def chores(self) -> Iterable[Wait]:
        return self.below.chores()

    def options(self) -> Sequence[Value]:
        return self.below.options()

    def option_names(self, setting: bool) -> Sequence[str]:
        return self.below.option_names(setting)

    def get_option(self, option: str) -> Value:
        return self.below.get_option(option)

    def set_option(self, option: str, value: Value) -> bool:
        return self.below.set_option(option, value)


# Bounds what is copied for one attempt, when a slow peer has let output pile up.
_LARGEST_SEND = 1 << 18


def send_all(
    device: Device, waiting: bytearray, count: int, most: int = _LARGEST_SEND
) -> None:
    """Move the first `count` waiting bytes to the device, `most` at a time."""
    while count > 0 and waiting:
        sent = device.send(bytes(waiting[: min(count, most)]))
        del waiting[:sent]
        count -= sent
    device.drain()
