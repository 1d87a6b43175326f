"""`fileevent` and `fcopy`: channels under the event loop."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.charsets import BINARY, UTF8
from tcl2py.runtime.values.conversions import to_int64, to_list, to_str
from tcl2py.runtime.values.errors import TclError, unsupported, wrong_args

from .output import find_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .channel import Channel

_COPY_USAGE = "input output ?-size size? ?-command callback?"
_COPY_CHUNK = 1 << 16


@command("chan event", "channelId event ?script?", blind=True)
@command("fileevent", "channelId event ?script?", blind=True)
def fileevent(interp: Interp, name: Value, event: Value, script: Value = None) -> Value:
    from .event_loop import event_loop

    event = choose(event, ("readable", "writable"), "event name")
    channel = find_channel(interp, name)
    if not getattr(channel, event):
        raise TclError(f"channel is not {event}")
    if script is None:
        return channel.handlers.get((interp, event), "")
    if to_str(script):
        if not channel.has_events:
            raise unsupported("events on reflected channels")
        channel.handlers[interp, event] = script
        event_loop(interp).watched[channel] = None
    else:
        channel.handlers.pop((interp, event), None)
    return ""


class Copy:
    """One `fcopy`. A negative `remaining` is "until the end"."""

    def __init__(self, source: Channel, target: Channel, remaining: int) -> None:
        self.source, self.target, self.remaining = source, target, remaining
        self.total = 0

    def step(self) -> bool:
        """Copy what there is, and say whether that was the end."""
        source, target = self.source, self.target
        size = _COPY_CHUNK if self.remaining < 0 else min(self.remaining, _COPY_CHUNK)
        encodings = source.encoding, target.encoding
        # Between equal encodings the bytes pass untouched, and are what is counted.
        # Facing another encoding, binary data counts as UTF-8.
        reading, writing = (UTF8 if each is BINARY else each for each in encodings)
        if reading.name == writing.name != "unicode":
            reading = writing = BINARY
        target.before_change()
        source.encoding, target.encoding = reading, writing
        try:
            text = source.read(size, patient=False)
            target.write(text)
            target.flush()
        finally:
            source.encoding, target.encoding = encodings
        self.total += len(text)
        if self.remaining > 0:
            self.remaining -= len(text)
        return source.eof or not self.remaining


class BackgroundCopy(Copy):
    """Takes a step whenever its source is readable, then runs the callback."""

    def start(self, interp: Interp, callback: Value) -> None:
        from .event_loop import event_loop

        self.interp, self.callback = interp, callback
        self.loop = event_loop(interp)
        self.loop.copies.append(self)
        self.loop.watched[self.target] = None
        self.was_blocking = self.source.blocking, self.target.blocking
        self.source.set_blocking(False)
        self.target.set_blocking(False)
        self._claim()

    def _claim(self) -> None:
        self.source.copying.add("readable")
        self.target.copying.add("writable")

    def _unclaim(self) -> None:
        self.source.copying.discard("readable")
        self.target.copying.discard("writable")

    def is_abandoned(self) -> bool:
        return not (self.source.readable and self.target.writable)

    def advance(self) -> None:
        self._unclaim()
        complaint = []
        try:
            if not self.step():
                self._claim()
                return
        except TclError as error:
            complaint = [error.value]
        self.stop()
        script = [*to_list(self.callback), self.total, *complaint]
        self.loop.run_handler(self.interp, script)

    def stop(self) -> None:
        self._unclaim()
        self.loop.copies.remove(self)
        self.source.set_blocking(self.was_blocking[0])
        if not self.target.is_backed_up():
            self.target.set_blocking(self.was_blocking[1])


@command("chan copy", _COPY_USAGE, blind=True)
@command("fcopy", _COPY_USAGE, blind=True)
def fcopy(interp: Interp, input: Value, output: Value, *options: Value) -> Value:
    if len(options) not in (0, 2, 4):
        raise wrong_args(f"fcopy {_COPY_USAGE}")
    source = find_channel(interp, input)
    source.require_readable()
    target = find_channel(interp, output)
    target.require_writable()
    size, callback = -1, None
    for option, value in zip(options[::2], options[1::2], strict=True):
        if choose(option, ("-size", "-command")) == "-size":
            size = to_int64(value)
        else:
            callback = value
    for channel, side in ((source, "readable"), (target, "writable")):
        if side in channel.copying:
            raise TclError(f'channel "{channel.name}" is busy')
    if callback is not None:
        BackgroundCopy(source, target, size).start(interp, callback)
        return ""
    copy = Copy(source, target, size)
    was_blocking = source.blocking, target.blocking
    source.set_blocking(True)
    target.set_blocking(True)
    try:
        while not copy.step():
            pass
    finally:
        source.set_blocking(was_blocking[0])
        target.set_blocking(was_blocking[1])
    return copy.total
