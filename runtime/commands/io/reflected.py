"""`chan create`: channels whose data comes from a script. They post no events."""

from __future__ import annotations

import errno
from itertools import count

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_int64, to_list, to_str
from tcl2py.runtime.values.errors import TclError

from .channel import Channel
from .output import Channels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_REQUIRED = ("initialize", "finalize", "watch")
_ORIGINS = ("start", "current", "end")
_numbers = count()


class ReflectedChannel(Channel):
    has_events = False

    def __init__(self, interp: Interp, prefix: Value, modes: list[str]) -> None:
        # One stand-in descriptor for both sides, since they share a position.
        super().__init__(
            -1 if "read" in modes else None, -1 if "write" in modes else None
        )
        self.name = f"rc{next(_numbers)}"
        self.interp = interp
        self.prefix = to_list(prefix)
        self.methods = [to_str(name) for name in to_list(self.ask("initialize", modes))]

    def ask(self, method: str, *arguments: Value) -> Value:
        try:
            return self.interp.eval_global(
                [*self.prefix, method, self.name, *arguments]
            )
        except TclError as error:
            if str(error) == "EAGAIN":
                raise BlockingIOError from None
            raise

    def receive(self, size: int) -> bytes:
        data = bytes(
            ord(character) & 0xFF for character in to_str(self.ask("read", size))
        )
        if len(data) > size:
            raise TclError("read delivered more than requested")
        return data

    def send(self, data: memoryview) -> int:
        written = to_int64(self.ask("write", bytes(data).decode("latin-1")))
        if not 0 < written <= len(data):
            raise TclError(
                f"write wrote {'more than requested' if written else 'nothing'}"
            )
        return written

    def move(self, offset: int, origin: int) -> int:
        if "seek" not in self.methods:
            raise OSError(errno.EINVAL, "not seekable")
        return to_int64(self.ask("seek", offset, _ORIGINS[origin]))

    def set_blocking(self, blocking: bool) -> None:
        if blocking != self.blocking and "blocking" in self.methods:
            self.ask("blocking", int(blocking))
        self.blocking, self.blocked = blocking, False

    def close(self) -> None:
        try:
            super().close()
        finally:
            self.ask("finalize")


@command("chan create", "mode cmdprefix")
def create(interp: Interp, mode: Value, prefix: Value) -> str:
    given = {choose(word, ("read", "write"), "mode") for word in to_list(mode)}
    if not given:
        raise TclError("bad mode list: is empty")
    modes, words = sorted(given), list(to_list(prefix))
    channel = ReflectedChannel(interp, words, modes)
    lead = f'chan handler "{to_str(prefix)}"'
    if not all(method in channel.methods for method in _REQUIRED):
        raise TclError(f"{lead} does not support all required methods")
    for method in modes:
        if method not in channel.methods:
            raise TclError(f'{lead} lacks a "{method}" method')
    interp.state(Channels).attach(channel)
    return channel.name
