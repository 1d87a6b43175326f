"""stdin, stdout and stderr, which follow whatever streams `sys` has at the time."""

from __future__ import annotations

import sys

from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.values.charsets import UTF8

from . import output
from .channel import Channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value


class _Standard(Channel):
    def __init__(self, name: str, buffering: str) -> None:
        super().__init__(None, None)
        self.name, self.buffering, self.encoding = name, buffering, UTF8
        self.readable = name == "stdin"
        self.writable = not self.readable

    @property
    def stream(self) -> Value:
        return getattr(sys, self.name)

    def descriptor(self, writing: bool) -> int | None:
        try:
            return int(self.stream.fileno())
        except (*FAILURES, AttributeError):
            return None


class _Input(_Standard):
    def receive(self, size: int) -> bytes:
        output.flush_stdout()
        stream = self.stream
        if stream is None:
            return b""
        if not hasattr(getattr(stream, "buffer", None), "read1"):
            return self.encoding.encode(stream.readline())
        if not self.blocking and (descriptor := self.descriptor(False)) is not None:
            # Other processes share this descriptor, so its own mode stays as it is.
            import select

            if not select.select([descriptor], [], [], 0)[0]:
                raise BlockingIOError
        return bytes(stream.buffer.read1(size))


class _Output(_Standard):
    """Keeps no buffer of its own, so its output stays in order with `print`."""

    # Python's buffering stands in for stdout's until the script asks for another.
    buffering_chosen = False

    def after_change(self) -> None:
        untouched = self.encoding is UTF8 and self.output_translation == "lf"
        flushes = self.buffering_chosen and self.buffering != "full"
        if self.name == "stdout" and (flushes or not untouched):
            output.stdout_is_plain = False

    def set_buffering(self, buffering: str) -> None:
        self.buffering, self.buffering_chosen = buffering, True

    def write(self, text: str) -> None:
        if self.name == "stderr":
            output.flush_stdout()
        try:
            self._pass_on(text)
        except (*FAILURES, AttributeError) as failure:
            raise posix_error(f'error writing "{self.name}"', failure) from None
        if self.buffering == "none":
            self.flush()
        elif self.buffering == "line" and self.buffering_chosen and "\n" in text:
            self.flush()

    def _pass_on(self, text: str) -> None:
        stream = self.stream
        if self.encoding is UTF8 and self.output_translation == "lf":
            try:
                stream.write(text)
                return
            except UnicodeEncodeError:
                pass
        self.write_bytes(self.encoded(text))

    def write_bytes(self, data: bytes) -> None:
        stream = self.stream
        if hasattr(stream, "buffer"):
            stream.flush()
            stream.buffer.write(data)
        else:
            stream.write(UTF8.decode(data))

    def flush(self, action: str = "error writing") -> None:
        try:
            if self.unsent:
                data, self.unsent = self.unsent, b""
                self.write_bytes(data)
            self.stream.flush()
        except (*FAILURES, AttributeError) as failure:
            raise posix_error(action and f'{action} "{self.name}"', failure) from None

    def tell(self) -> int:
        output.flush_stdout()
        return super().tell()


def standard_channels() -> dict[str, Channel]:
    return {
        "stdin": _Input("stdin", "line"),
        "stdout": _Output("stdout", "line"),
        "stderr": _Output("stderr", "none"),
    }
