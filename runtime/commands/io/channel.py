"""A channel: its output, position, events, stack of layers and closing.

Output is buffered as text, and encoded when it is flushed or the settings change.
"""

from __future__ import annotations

import atexit
import errno
import os

from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.values.errors import TclError

from .devices import Descriptors, Device, Layer, send_all
from .reading import LINE_ENDS, Reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .pipelines import Pipeline

# The channels that may hold output when the process ends.
_writing: dict[Channel, None] = {}


@atexit.register
def _flush_all() -> None:
    waits = os.environ.get("TCL_FLUSH_NONBLOCKING_ON_EXIT", "0") != "0"
    for channel in list(_writing):
        try:
            if waits:
                channel.set_blocking(True)
            channel.finish_output()
        except TclError:
            continue


class Channel(Reader):
    def __init__(
        self,
        source: int | None = None,
        sink: int | None = None,
        *,
        device: Device | None = None,
    ) -> None:
        """Over the descriptors to read and write, maybe the same, or over a device."""
        Reader.__init__(self, device := device or Descriptors(source, sink))
        self.readable, self.writable = device.readable, device.writable
        self.holders = 0  # how many interpreters have it
        self.pipeline: Pipeline | None = None
        self.handlers: dict[tuple[Interp, str], Value] = {}  # of `fileevent`
        self.copying: set[str] = set()  # the sides that a background `fcopy` is using
        self.buffering = "full"
        self.output_translation, self.output_eofchar = device.line_end, ""
        self.closed = False
        # A flush left output that the event loop should go on sending.
        self.is_backed_up = False
        self._texts: list[str] = []
        # How many characters may join them before anything needs another look.
        self._room = 0
        self._unsent = bytearray()
        self._unreported: Exception | None = None  # from a flush in the background
        self._when_drained: Callable[[], None] | None = None

    # Settings

    def descriptor(self, writing: bool) -> int | None:
        return self.device.descriptor(writing)

    def set_blocking(self, blocking: bool) -> None:
        try:
            self.device.set_blocking(blocking)
        except FAILURES as failure:
            raise self.device.error("error setting blocking mode", failure) from None
        self.blocking, self.blocked = blocking, False

    def set_buffering(self, buffering: str) -> None:
        self.buffering = buffering

    def before_change(self) -> None:
        """Put the buffers in a form that does not depend on the settings."""
        self.settle()
        self._encode_texts()

    def after_change(self) -> None:
        """Called once a setting has changed."""

    def require_readable(self) -> None:
        if not self.readable:
            raise TclError(f'channel "{self.name}" wasn\'t opened for reading')

    def require_writable(self) -> None:
        if not self.writable:
            raise TclError(f'channel "{self.name}" wasn\'t opened for writing')

    def check_reading(self) -> None:
        if not self.readable:
            self.require_readable()
        if "readable" in self.copying:
            raise posix_error(f'error reading "{self.name}"', errno.EBUSY)
        if self.writable and self.device.is_seekable():
            self._room = 0
            if self._texts or self._unsent:
                self.flush()

    # Output

    def encoded(self, text: str) -> bytes:
        if self.output_translation != "lf":
            text = text.replace("\n", LINE_ENDS[self.output_translation])
        return self.encoding.encode(text)

    def _encode_texts(self) -> None:
        self._room = 0
        if self._texts:
            self._unsent += self.encoded("".join(self._texts))
            self._texts.clear()

    def write(self, text: str) -> None:
        room = self._room - len(text)
        if room > 0:
            self._room = room
            self._texts.append(text)
            return
        self._prepare_to_write()
        self._texts.append(text)
        self._encode_texts()
        waiting = len(self._unsent)
        if self.buffering == "none" or (self.buffering == "line" and "\n" in text):
            self._send(waiting, "error writing")
        elif waiting >= self.buffer_size:
            self._send(waiting - waiting % self.buffer_size, "error writing")
        if self.buffering == "full":
            self._room = self.buffer_size - len(self._unsent) % self.buffer_size

    def _prepare_to_write(self) -> None:
        self.require_writable()
        _writing[self] = None
        if "writable" in self.copying:
            raise posix_error(f'error writing "{self.name}"', errno.EBUSY)
        if self._unreported is not None:
            self._send(0, "error writing")
        if self.readable and self.device.is_seekable() and self.pending_input():
            self.seek(0, os.SEEK_CUR)

    def flush(self, action: str = "error writing") -> None:
        """Send all output, or as much as a non-blocking channel takes."""
        self._encode_texts()
        self._send(len(self._unsent), action)

    def _send(self, count: int, action: str) -> None:
        try:
            failure, self._unreported = self._unreported, None
            if failure is not None:
                raise failure
            self._deliver(count)
        except FAILURES as failure:
            described = action and f'{action} "{self.name}"'
            raise self.device.error(described, failure) from None

    def _deliver(self, count: int) -> None:
        """Output that fails is dropped."""
        device = self.device
        was_backed_up, self.is_backed_up = self.is_backed_up, False
        if was_backed_up:
            count = len(self._unsent)
        try:
            if device.is_scripted:
                send_all(device, self._unsent, count, self.buffer_size)
            else:
                send_all(device, self._unsent, count)
        except BlockingIOError:
            self.is_backed_up = True
        except (*FAILURES, TclError):
            self._unsent.clear()
            raise
        finally:
            if self.is_backed_up != was_backed_up:
                self.announce_interest()

    def flush_in_background(self) -> None:
        """Go on sending. A failure waits for the next output command to report it."""
        try:
            self._deliver(0)
        except (*FAILURES, TclError) as failure:
            self._unreported, self._room = failure, 0
        if self._when_drained is not None and not self.is_backed_up:
            finish, self._when_drained = self._when_drained, None
            try:
                finish()
            except TclError:  # the `close` that would have reported it is long over
                pass

    def pending_output(self) -> int:
        self._encode_texts()
        return len(self._unsent)

    # Position

    def tell(self) -> int:
        try:
            position = self.device.move(0, os.SEEK_CUR)
        except FAILURES:
            return -1
        position -= self.pending_input()
        return (
            position + self.pending_output()
            if self._texts or self._unsent
            else position
        )

    def seek(self, offset: int, origin: int) -> None:
        action = f'error during seek on "{self.name}"'
        if self.pipeline is not None:
            raise posix_error(action, errno.EINVAL)
        self._room = 0
        if self._texts or self._unsent:
            self.flush("error during seek on")
        if origin == os.SEEK_CUR:
            offset -= self.pending_input()
        try:
            self.device.move(offset, origin)
        except FAILURES as failure:
            raise self.device.error(action, failure) from None
        self.replace_input(b"")

    # Events

    def set_handler(self, interp: Interp, event: str, script: Value) -> None:
        """Give "readable" or "writable" a script, or take it away with None."""
        if script is None:
            self.handlers.pop((interp, event), None)
            self.announce_interest()
        else:
            self.announce_interest(event)
            self.handlers[interp, event] = script

    def announce_interest(self, *coming: str) -> None:
        """Tell the device what is waited for. It may refuse the events `coming`."""
        events = {*coming, *self.copying, *(event for _, event in self.handlers)}
        if self.is_backed_up:
            events.add("writable")
        sides = {"read": "readable", "write": "writable"}
        self.device.watch([side for side, event in sides.items() if event in events])

    # Layers

    def push(self, layer: Layer) -> None:
        """Stack a layer that was made over this channel's device."""
        if self.writable:
            _writing[self] = None
            self.flush("could not flush channel")
        layer.unread = self.take_input()
        layer.backlog, self._unsent = self._unsent, bytearray()
        self.device = layer
        self.readable &= layer.readable
        self.writable &= layer.writable
        self.replace_input(b"")

    def pop(self, action: str = "error writing") -> None:
        """Remove the top layer. What it read from below but did not use is read next."""
        layer = self.device
        assert isinstance(layer, Layer)
        try:
            if self.writable:
                self.flush(action)
        finally:
            self.device = layer.below
            try:
                layer.finish()
            finally:
                self._unsent = layer.backlog
                self.replace_input(layer.unread)
        if self._unsent:
            self.flush(action)

    # Closing

    def finish_output(self) -> None:
        """Send the last bytes, through every layer."""
        if self.output_eofchar and self.writable:
            self._encode_texts()
            self._unsent += self.output_eofchar.encode()
            self.output_eofchar = ""
        self._pop_all()
        if self.writable:
            if self.blocking and self.is_backed_up:  # it was opened with NONBLOCK
                self.device.set_blocking(True)
            self.flush("")

    def _pop_all(self) -> None:
        if isinstance(self.device, Layer):
            try:
                self.pop("")
            finally:
                self._pop_all()

    def _stop_writing(self, then: Callable[[], None]) -> None:
        """Output that a non-blocking device does not take now is sent by the loop."""
        try:
            self.finish_output()
        finally:
            self.writable, self._room = False, 0
            if self.is_backed_up and not self.blocking:
                self._when_drained = then
            else:
                then()

    def half_close(self, writing: bool) -> None:
        if isinstance(self.device, Layer):
            raise TclError("half-close not applicable to stack of transformations")
        if not self.device.can_half_close:
            raise TclError("half-close of channels not supported by files")
        if writing:
            self._stop_writing(lambda: self._shut(writing=True))
        else:
            self.readable = False
            self.take_input()
            self._shut(writing=False)

    def _shut(self, writing: bool) -> None:
        try:
            self.device.half_close(writing)
        except FAILURES as failure:
            raise self.device.error("", failure) from None

    def close(self) -> None:
        self.closed, self.readable = True, False
        self.take_input()
        if self.handlers or self.copying:
            self.handlers.clear()
            self.copying.clear()
            self.announce_interest()
        if self.writable or self.is_backed_up or isinstance(self.device, Layer):
            self._stop_writing(self._release)
        else:
            self._release()

    def _release(self) -> None:
        _writing.pop(self, None)
        self.is_backed_up = False
        try:
            self.device.close()
        except FAILURES as failure:
            raise self.device.error("", failure) from None
        finally:
            if self.pipeline is not None:
                self._finish(self.pipeline)

    def _finish(self, pipeline: Pipeline) -> None:
        try:
            pipeline.finish(wait=self.blocking)
        except TclError as error:
            error.value = error.value.removesuffix("\n")
            raise
