"""`fileevent` and `fcopy`: channels under the event loop."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.charsets import BINARY, UTF8
from tcl2py.runtime.values.conversions import to_int64, to_list, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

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
        channel.set_handler(interp, event, script)
        event_loop(interp).watched[channel] = None
    else:
        channel.set_handler(interp, event, None)
    return ""


def _switch(channel: Channel, blocking: bool) -> None:
    if channel.blocking != blocking:
        channel.set_blocking(blocking)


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
        source.settle()
        target.before_change()
        source.encoding, target.encoding = reading, writing
        try:
            text = source.read(size, patient=False)
            target.write(text)
            target.flush()
        finally:
            source.settle()
            source.encoding, target.encoding = encodings
        self.total += len(text)
        if self.remaining > 0:
            self.remaining -= len(text)
        return source.eof or not self.remaining


class BackgroundCopy(Copy):
    """Takes a step whenever its source is readable, then runs the callback."""

    is_done = False

    def start(self, interp: Interp, callback: Value) -> None:
        from .event_loop import event_loop

        self.interp, self.callback = interp, callback
        self.loop = event_loop(interp)
        self.was_blocking = self.source.blocking, self.target.blocking
        self.source.announce_interest("readable")
        self.target.announce_interest("writable")
        _switch(self.source, False)
        _switch(self.target, False)
        self.loop.copies.append(self)
        self.loop.watched[self.source] = self.loop.watched[self.target] = None
        self._claim()

    def _claim(self) -> None:
        self.source.settle()
        self.target.before_change()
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
            # The callback waits until all that was read has been written.
            self.is_done = self.is_done or self.step()
            if not self.is_done or self.target.is_backed_up:
                self._claim()
                return
            self.target.flush()
        except TclError as error:
            complaint = [error.value]
        self.stop()
        script = [*to_list(self.callback), self.total, *complaint]
        self.loop.run_handler(self.interp, script)

    def stop(self) -> None:
        self._unclaim()
        self.loop.copies.remove(self)
        for channel, blocking in zip(
            (self.source, self.target), self.was_blocking, strict=True
        ):
            if not channel.closed:
                channel.announce_interest()
                # A copy the other way must not start to wait.
                _switch(channel, blocking and not channel.copying)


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
    _switch(source, True)
    _switch(target, True)
    try:
        while not copy.step():
            pass
    finally:
        _switch(source, was_blocking[0])
        _switch(target, was_blocking[1])
    return copy.total
