"""`zlib`."""

from __future__ import annotations

import zlib

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_bytes, to_int32, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

from . import streams
from .engines import (
    COMPRESSING,
    DECOMPRESSING,
    MODES,
    Compressor,
    Decompressor,
    check_size,
    parse_level,
    stream_error,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_ANY = 1 << 30
# Each subcommand's usage, and how many arguments it may have.
_SUBCOMMANDS = {
    "adler32": ("data ?startValue?", range(1, 3)),
    "compress": ("data ?level?", range(1, 3)),
    "crc32": ("data ?startValue?", range(1, 3)),
    "decompress": ("data ?bufferSize?", range(1, 3)),
    "deflate": ("data ?level?", range(1, 3)),
    "gunzip": ("data ?-headerVar varName?", range(1, 6, 2)),
    "gzip": ("data ?-level level? ?-header header?", range(1, 6, 2)),
    "inflate": ("data ?bufferSize?", range(1, 3)),
    "push": ("mode channel ?options...?", range(2, _ANY)),
    "stream": ("mode ?-option value...?", range(1, _ANY, 2)),
}
_CHECKSUMS = {"adler32": zlib.adler32, "crc32": zlib.crc32}
_SMALLEST_BUFFER = 16
_LARGEST_VALUE = (1 << 31) - 1


@command("zlib", "command arg ?...?")
def zlib_(interp: Interp, subcommand: Value, *arguments: Value) -> Value:
    name = choose(subcommand, _SUBCOMMANDS, "command")
    usage, counts = _SUBCOMMANDS[name]
    if len(arguments) not in counts:
        raise wrong_args(f"zlib {name} {usage}")
    first, *rest = arguments
    if name == "stream":
        return streams.create(interp, choose(first, MODES, "mode"), rest)
    if name == "push":
        from .layers import push

        return push(interp, choose(first, MODES, "mode"), rest[0], rest[1:])
    if name in _CHECKSUMS:
        start = [to_int32(word) & 0xFFFFFFFF for word in rest]
        return _CHECKSUMS[name](to_bytes(first), *start)
    if name in COMPRESSING:
        return _compress(name, to_bytes(first), rest).decode("latin-1")
    return _decompress(interp, name, to_bytes(first), rest).decode("latin-1")


def _options(words: Sequence[Value], *choices: str) -> Iterator[tuple[str, Value]]:
    for option, value in zip(words[::2], words[1::2], strict=True):
        yield choose(option, choices), value


def _compress(mode: str, data: bytes, words: Sequence[Value]) -> bytes:
    if mode == "gzip":
        options = dict(_options(words, "-header", "-level"))
    else:
        options = {"-level": words[0]} if words else {}
    level = parse_level(options["-level"]) if "-level" in options else -1
    engine = Compressor(COMPRESSING[mode], level, header=options.get("-header"))
    return engine.compress(data, zlib.Z_FINISH)


def _decompress(
    interp: Interp, mode: str, data: bytes, words: Sequence[Value]
) -> bytes:
    if mode == "gunzip":
        options = dict(_options(words, "-buffersize", "-headerVar"))
    else:
        options = {"-buffersize": words[0]} if words else {}
    if "-buffersize" in options:  # only a hint
        check_size(options["-buffersize"], _SMALLEST_BUFFER)
    engine = Decompressor(DECOMPRESSING[mode])
    engine.waiting += data
    expanded = engine.take(_LARGEST_VALUE)
    if not engine.is_finished:
        raise stream_error()
    if "-headerVar" in options:
        header = {**engine.header(), "size": len(expanded)}
        interp.set_var(options["-headerVar"], header)
    return expanded


@command("zlib::pkgconfig", "subcommand ?arg?")
def pkgconfig(subcommand: Value, key: Value = None) -> str:
    if choose(subcommand, ("get", "list"), "subcommand") == "list":
        if key is not None:
            raise wrong_args("zlib::pkgconfig list")
        return "zlibVersion"
    if key is None:
        raise wrong_args("zlib::pkgconfig get key")
    if key != "zlibVersion":
        raise TclError("key not known", ["TCL", "LOOKUP", "CONFIG", to_str(key)])
    return zlib.ZLIB_RUNTIME_VERSION
