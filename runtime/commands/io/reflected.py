"""`chan create` and `chan postevent`: channels whose data comes from a script."""

from __future__ import annotations

import errno
from itertools import count

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import (
    as_number,
    to_bytes,
    to_int32,
    to_int64,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import TclError

from .channel import Channel
from .devices import Device, Layer
from .handlers import Handler
from .output import Channels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_METHODS = (
    "blocking cget cgetall configure finalize initialize read seek watch write".split()
)
_REQUIRED = ("initialize", "finalize", "watch")
_ORIGINS = ("start", "current", "end")
_numbers = count()


class _Created(dict[str, Channel]):
    """The open channels that an interpreter made, wherever they are now."""

    def __init__(self, interp: Interp) -> None:
        super().__init__()


class _Script(Device):
    is_scripted = True

    def __init__(self, handler: Handler, modes: Sequence[str]) -> None:
        self.handler, self.name = handler, handler.handle
        self.readable, self.writable = "read" in modes, "write" in modes
        self.interest: Sequence[str] = []

    def _transfer(self, method: str, argument: Value) -> Value:
        """Here an error may stand for one of the system's."""
        try:
            return self.handler.ask(method, argument)
        except TclError as error:
            number = -errno.EAGAIN if str(error) == "EAGAIN" else as_number(error.value)
            if type(number) is int and -(1 << 31) < number < 0:
                raise OSError(-number, "from the handler") from None
            raise

    def receive(self, size: int) -> bytes:
        data = to_bytes(self._transfer("read", size))
        if len(data) > size:
            raise TclError("read delivered more than requested")
        return data

    def send(self, data: bytes) -> int:
        written = to_int32(self._transfer("write", data.decode("latin-1")))
        if written < 0:
            raise OSError(errno.EINVAL, "from the handler")
        if not 0 < written <= len(data):
            raise TclError(
                f"write wrote {'more than requested' if written else 'nothing'}"
            )
        return written

    def move(self, offset: int, origin: int) -> int:
        if not self.is_seekable():
            return super().move(offset, origin)
        position = to_int64(self.handler.ask("seek", offset, _ORIGINS[origin]))
        if position < 0:
            raise TclError("Tried to seek before origin")
        return position

    def is_seekable(self) -> bool:
        return "seek" in self.handler.methods

    def set_blocking(self, blocking: bool) -> None:
        if "blocking" in self.handler.methods:
            self.handler.ask("blocking", int(blocking))

    def close(self) -> None:
        interp = self.handler.interp
        del interp.state(_Created)[self.name]
        if not interp.deleted:
            self.handler.ask("finalize")

    def watch(self, events: Sequence[str]) -> None:
        if events != self.interest:
            self.interest = events
            try:
                self.handler.ask("watch", list(events))
            except TclError:  # the manual has it ignored
                pass

    def options(self) -> Sequence[Value]:
        if "cgetall" not in self.handler.methods:
            return ()
        words = to_list(self.handler.ask("cgetall"))
        if len(words) % 2:
            found = f"{len(words)} element{'' if len(words) == 1 else 's'}"
            raise TclError(
                f"Expected list with even number of elements, got {found} instead"
            )
        return words

    def get_option(self, option: str) -> Value:
        if "cget" not in self.handler.methods:
            return None
        return self.handler.ask("cget", option)

    def set_option(self, option: str, value: Value) -> bool:
        if "configure" not in self.handler.methods:
            return False
        self.handler.ask("configure", option, value)
        return True


def _sides(words: Value, kind: str) -> list[str]:
    given = {choose(word, ("read", "write"), kind) for word in to_list(words)}
    if not given:
        raise TclError(f"bad {kind} list: is empty")
    return sorted(given)


@command("chan create", "mode cmdprefix")
def create(interp: Interp, mode: Value, prefix: Value) -> str:
    modes = _sides(mode, "mode")
    handler = Handler(interp, prefix, f"rc{next(_numbers)}")
    handler.initialize(modes, _METHODS, _REQUIRED)
    for method in modes:
        if method not in handler.methods:
            raise handler.fault(f'lacks a "{method}" method')
    handler.require_with("cget", "cgetall")
    handler.require_with("cgetall", "cget")
    channel = Channel(device=_Script(handler, modes))
    interp.state(_Created)[channel.name] = channel
    interp.state(Channels).attach(channel)
    return channel.name


@command("chan postevent", "channel eventspec")
def postevent(interp: Interp, name: Value, events: Value) -> str:
    from .event_loop import event_loop

    name = to_str(name)
    channel = interp.state(_Created).get(name)
    if channel is None:
        message = f'can not find reflected channel named "{name}"'
        raise TclError(message, ["TCL", "LOOKUP", "CHANNEL", name])
    sides = _sides(events, "event")
    device = channel.device
    while isinstance(device, Layer):
        device = device.below
    assert isinstance(device, _Script)
    if not set(sides).issubset(device.interest):
        raise TclError(f'tried to post events channel "{name}" is not interested in')
    for side in sides:
        event_loop(interp).post(channel, writing=side == "write")
    return ""
