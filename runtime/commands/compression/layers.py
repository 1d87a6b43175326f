"""`zlib push`."""

from __future__ import annotations

import zlib

from tcl2py.runtime.commands.io.devices import Device, Layer
from tcl2py.runtime.commands.io.output import find_channel
from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import to_bytes, to_dict, to_int32, to_str
from tcl2py.runtime.values.errors import TclError

from .engines import (
    COMPRESSING,
    DECOMPRESSING,
    LARGEST_BUFFER,
    Compressor,
    DataError,
    Decompressor,
    check_size,
    parse_level,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_FLUSHES = {"full": zlib.Z_FULL_FLUSH, "sync": zlib.Z_SYNC_FLUSH}
_READ_AHEAD = 1 << 14


class _Zlib(Layer):
    """Transforms one direction. Bytes that go the other way pass unchanged."""

    engine: Compressor | Decompressor
    # The option that only this direction has.
    own_option: str

    def receive(self, size: int) -> bytes:
        return self.pull(size)

    def send(self, data: bytes) -> int:
        self.backlog += data
        return len(data)

    def _values(self) -> dict[str, Value]:
        values: dict[str, Value] = {"-checksum": self.engine.checksum}
        if self.engine.format != "gzip":
            values["-dictionary"] = self.engine.dictionary.decode("latin-1")
        return values

    def options(self) -> Sequence[Value]:
        own = [word for pair in self._values().items() for word in pair]
        return [*own, *self.below.options()]

    def option_names(self, setting: bool) -> Sequence[str]:
        if not setting:
            limit = ["-limit"] if self.own_option == "-limit" else []
            own = [*self._values(), *limit]
        elif self.engine.format == "gzip":
            own = [self.own_option]
        else:
            own = ["-dictionary", self.own_option]
        return self.below.option_names(setting) or own

    def get_option(self, option: str) -> Value:
        values = self._values()
        return values[option] if option in values else self.below.get_option(option)

    def set_option(self, option: str, value: Value) -> bool:
        if option == "-dictionary" and self.engine.format != "gzip":
            self.engine.use_dictionary(to_bytes(value))
            return True
        return self.below.set_option(option, value)


class _Compressing(_Zlib):
    engine: Compressor
    own_option = "-flush"

    def __init__(self, below: Device, engine: Compressor) -> None:
        super().__init__(below)
        self.engine = engine

    def send(self, data: bytes) -> int:
        self.backlog += self.engine.compress(data)
        return len(data)

    def finish(self) -> None:
        self.backlog += self.engine.compress(b"", zlib.Z_FINISH)

    def set_option(self, option: str, value: Value) -> bool:
        if option != "-flush":
            return super().set_option(option, value)
        kind = to_str(value)
        if kind not in _FLUSHES:
            message = f'unknown -flush type "{kind}": must be full or sync'
            raise TclError(message, "TCL VALUE FLUSH")
        self.backlog += self.engine.compress(b"", _FLUSHES[kind])
        self.drain()
        return True


class _Decompressing(_Zlib):
    engine: Decompressor
    own_option = "-limit"

    def __init__(self, below: Device, engine: Decompressor, read_ahead: int) -> None:
        super().__init__(below)
        self.engine, self._read_ahead = engine, read_ahead
        if engine.format == "raw":
            engine.checksum = 0

    def receive(self, size: int) -> bytes:
        engine = self.engine
        try:
            while not (data := engine.take(size)) and not engine.is_finished:
                more = self.pull(self._read_ahead)
                if not more:
                    break
                engine.waiting += more
        except DataError as damage:
            raise TclError(damage.detail) from None
        return data

    def is_ready(self, writing: bool) -> bool:
        has_output = self.engine.has_more or self.engine.is_finished
        return (has_output and not writing) or super().is_ready(writing)

    def finish(self) -> None:
        self.unread = bytes(self.engine.waiting) + self.unread

    def _values(self) -> dict[str, Value]:
        if self.engine.format != "gzip":
            return super()._values()
        return {**super()._values(), "-header": self.engine.header()}

    def set_option(self, option: str, value: Value) -> bool:
        if option != "-limit":
            return super().set_option(option, value)
        limit = to_int32(value)
        if not 1 <= limit <= LARGEST_BUFFER:
            message = f"-limit must be between 1 and {LARGEST_BUFFER}"
            raise TclError(message, "TCL VALUE READLIMIT")
        self._read_ahead = limit
        return True


def push(interp: Interp, mode: str, name: Value, words: Sequence[Value]) -> str:
    channel = find_channel(interp, name)
    choices = ["-dictionary", "-header", "-level"]
    if mode in DECOMPRESSING:
        choices.append("-limit")
        if not channel.readable:
            message = "decompression may only be applied to readable channels"
            raise TclError(message, "TCL ZIP UNREADABLE")
    elif not channel.writable:
        message = "compression may only be applied to writable channels"
        raise TclError(message, "TCL ZIP UNWRITABLE")
    level, limit, dictionary, header = -1, _READ_AHEAD, b"", None
    for position in range(0, len(words), 2):
        option = choose(words[position], choices)
        if position + 1 == len(words):
            raise TclError(f"value missing for {option} option", "TCL ZIP NOVAL")
        value = words[position + 1]
        if option == "-level":
            level = parse_level(value)
        elif option == "-limit":
            limit = check_size(value, 1, "read ahead limit")
        elif option == "-header":
            header = to_dict(value)
        elif mode in ("gzip", "gunzip"):
            message = "a compression dictionary may not be set in the gzip format"
            raise TclError(message, "TCL ZIP BADOPT")
        else:
            dictionary = to_bytes(value)
    if mode in DECOMPRESSING:
        decompressor = Decompressor(DECOMPRESSING[mode], dictionary)
        channel.push(_Decompressing(channel.device, decompressor, limit))
    else:
        compressor = Compressor(COMPRESSING[mode], level, dictionary, header)
        channel.push(_Compressing(channel.device, compressor))
    return channel.name
