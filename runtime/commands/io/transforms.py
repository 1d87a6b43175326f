"""`chan push` and `chan pop`: layers that a script implements."""

from __future__ import annotations

import os
from itertools import count

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import to_bytes, to_int32
from tcl2py.runtime.values.errors import TclError

from .devices import Device, Layer
from .handlers import Handler
from .output import find_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_METHODS = "clear drain finalize flush initialize limit? read write".split()
_numbers = count()


class _Transform(Layer):
    is_scripted = True

    def __init__(self, below: Device, handler: Handler) -> None:
        super().__init__(below)
        self.handler = handler
        self.readable &= "read" in handler.methods
        self.writable &= "write" in handler.methods
        self._transformed = bytearray()
        self._drained = False
        self._end_is_next = False  # the end came after bytes that are not yet read
        self._is_removed = False

    def _optional(self, method: str) -> bytes:
        if method not in self.handler.methods:
            return b""
        return to_bytes(self.handler.ask(method))

    def receive(self, size: int) -> bytes:
        transformed = self._transformed
        # Asking a pipe or a socket for more than is needed would risk a wait.
        wanted = size if self.is_seekable() or self.below.is_scripted else 1
        try:
            while len(transformed) < wanted and not self._end_is_next:
                if not self._transform(size - len(transformed)):
                    break
        except BlockingIOError:
            if not transformed:
                raise
        if self._is_removed:  # by its own handler
            raise BlockingIOError
        self._end_is_next &= bool(transformed)
        data = bytes(transformed[:size])
        del transformed[:size]
        return data

    def _transform(self, size: int) -> bool:
        """Pass one more piece through the handler. False if it wants no more."""
        if "limit?" in self.handler.methods:
            limit = to_int32(self.handler.ask("limit?"))
            if limit == 0:
                return False
            size = size if limit < 0 else min(size, limit)
        data = self.pull(size)
        self._drained = self._end_is_next = not data
        if data:
            answer = self.handler.ask("read", data.decode("latin-1"))
            self._transformed += to_bytes(answer)
        else:
            self._transformed += self._optional("drain")
        return not self._is_removed

    def _clear(self) -> None:
        if "clear" in self.handler.methods:
            self.handler.ask("clear")
            self._transformed.clear()
            self._drained = self._end_is_next = False

    def send(self, data: bytes) -> int:
        self._clear()
        self.backlog += to_bytes(self.handler.ask("write", data.decode("latin-1")))
        return len(data)

    def move(self, offset: int, origin: int) -> int:
        if not self.is_seekable():
            return super().move(offset, origin)
        if offset or origin != os.SEEK_CUR:
            self._clear()
            self._optional("flush")
            self._transformed.clear()
            self.unread, self._drained, self._end_is_next = b"", False, False
        return self.below.move(offset, origin)

    def is_seekable(self) -> bool:
        return self.below.is_seekable()

    def is_ready(self, writing: bool) -> bool:
        has_input = bool(self._transformed) or self._end_is_next
        return (has_input and not writing) or super().is_ready(writing)

    def finish(self) -> None:
        self._is_removed = True
        if self.handler.interp.deleted:
            return
        try:
            if self.readable and not self._drained:
                self._optional("drain")
            if self.writable:
                self.backlog += self._optional("flush")
        finally:
            self.handler.ask("finalize")


@command("chan push", "channel cmdprefix")
def push(interp: Interp, name: Value, prefix: Value) -> str:
    channel = find_channel(interp, name)
    sides = {"read": channel.readable, "write": channel.writable}
    modes = [side for side, is_open in sides.items() if is_open]
    handler = Handler(interp, prefix, f"rt{next(_numbers)}")
    handler.initialize(modes, _METHODS, ("initialize", "finalize"))
    if handler.methods.isdisjoint(modes):
        raise handler.fault("makes the channel inaccessible")
    handler.require_with("drain", "read")
    handler.require_with("flush", "write")
    if channel.closed:
        raise TclError(f'channel "{channel.name}" was closed by its handler')
    channel.push(_Transform(channel.device, handler))
    return channel.name


@command("chan pop", "channel")
def pop(interp: Interp, name: Value) -> str:
    channel = find_channel(interp, name)
    if isinstance(channel.device, Layer):
        channel.pop()
    return ""
