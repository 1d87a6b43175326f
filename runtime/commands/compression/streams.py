"""`zlib stream`, and the commands that it makes."""

from __future__ import annotations

import zlib
from itertools import count

from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import to_bytes, to_int32, to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

from .engines import (
    COMPRESSING,
    DECOMPRESSING,
    LARGEST_BUFFER,
    Compressor,
    Decompressor,
    check_size,
    parse_level,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_OPTIONS = {
    "compress": ("-dictionary", "-level"),
    "decompress": ("-dictionary",),
    "deflate": ("-dictionary", "-level"),
    "gunzip": (),
    "gzip": ("-header", "-level"),
    "inflate": ("-dictionary",),
}
_METHODS = (
    "add checksum close eof finalize flush fullflush get header put reset".split()
)
_FLUSHES = {
    "-finalize": zlib.Z_FINISH,
    "-flush": zlib.Z_SYNC_FLUSH,
    "-fullflush": zlib.Z_FULL_FLUSH,
}
_OPERANDS = {
    "-buffer": "integer decompression buffersize",
    "-dictionary": "compression dictionary bytes",
}


class _Numbers:
    def __init__(self, interp: Interp) -> None:
        self.counter = count(1)


class _Stream(Command):
    def __init__(self, engine: Compressor | Decompressor) -> None:
        self._engine = engine
        self._compressed = bytearray()

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        if len(words) < 2:
            raise WrongArgs(words, 1, ["option data ?...?"])
        method, arguments = choose(words[1], _METHODS), words[2:]
        if method in ("add", "put"):
            if not arguments:
                raise WrongArgs(words, 1, [method, "?-option ...? data"])
            size = self._put_with_options(method, arguments[:-1], arguments[-1])
            return self._get(size) if method == "add" else ""
        if method == "get":
            if len(arguments) > 1:
                raise WrongArgs(words, 1, ["get ?count?"])
            return self._get(to_int32(arguments[0]) if arguments else -1)
        if arguments:
            raise WrongArgs(words, 1, [method])
        return self._plain_method(interp, method)

    def _plain_method(self, interp: Interp, method: str) -> Value:
        engine = self._engine
        if method == "checksum":
            return engine.checksum
        if method == "eof":
            return int(isinstance(engine, Decompressor) and engine.is_finished)
        if method == "header":
            if isinstance(engine, Decompressor) and engine.format == "gzip":
                return engine.header()
            message = "only gunzip streams can produce header information"
            raise TclError(message, "TCL ZIP BADOP")
        if method == "close":
            interp.delete_command(self)
        elif method == "reset":
            engine.reset()
            self._compressed.clear()
        else:
            self._put(b"", _FLUSHES[f"-{method}"])
        return ""

    def _put_with_options(
        self, method: str, options: Sequence[Value], data: Value
    ) -> int:
        """Give how much `add` should then get."""
        choices = ["-dictionary", *_FLUSHES]
        if method == "add":
            choices.insert(0, "-buffer")
        flushes, size, dictionary = [], -1, None
        words = list(options)
        while words:
            option = choose(words.pop(0), choices)
            if option in _FLUSHES:
                flushes.append(_FLUSHES[option])
            elif not words:
                message = f'"{option}" option must be followed by {_OPERANDS[option]}'
                raise TclError(message, "TCL ZIP NOVAL")
            elif option == "-buffer":
                size = check_size(words.pop(0), 1)
            else:
                dictionary = to_bytes(words.pop(0))
        if len(flushes) > 1:
            raise TclError(
                '"-flush", "-fullflush" and "-finalize" options are mutually exclusive',
                "TCL ZIP EXCLUSIVE",
            )
        if dictionary is not None:
            self._engine.use_dictionary(dictionary)
        self._put(to_bytes(data), flushes[0] if flushes else zlib.Z_NO_FLUSH)
        return size

    def _put(self, data: bytes, flush: int) -> None:
        engine = self._engine
        if isinstance(engine, Compressor):
            # Tcl 8.6 flushes only along with data, whatever its manual says.
            if data or flush == zlib.Z_FINISH:
                self._compressed += engine.compress(data, flush)
        elif engine.is_finished:
            raise TclError("already past compressed stream end", "TCL ZIP CLOSED")
        else:
            engine.waiting += data

    def _get(self, size: int) -> str:
        """With a negative size: all compressed data, or a buffer of expanded data."""
        if isinstance(self._engine, Decompressor):
            data = self._engine.take(LARGEST_BUFFER if size < 0 else size)
            return data.decode("latin-1")
        size = len(self._compressed) if size < 0 else size
        text = self._compressed[:size].decode("latin-1")
        del self._compressed[:size]
        return text


def create(interp: Interp, mode: str, words: Sequence[Value]) -> str:
    if words and not _OPTIONS[mode]:
        word = to_str(words[0])
        code = ["TCL", "LOOKUP", "INDEX", "option", word]
        raise TclError(f'bad option "{word}": no valid options', code)
    options = {
        choose(option, _OPTIONS[mode]): value
        for option, value in zip(words[::2], words[1::2], strict=True)
    }
    dictionary = to_bytes(options.get("-dictionary", ""))
    if mode in DECOMPRESSING:
        stream = _Stream(Decompressor(DECOMPRESSING[mode], dictionary))
    else:
        level = parse_level(options["-level"]) if "-level" in options else -1
        header = options.get("-header")
        stream = _Stream(Compressor(COMPRESSING[mode], level, dictionary, header))
    name = f"streamcmd_{next(interp.state(_Numbers).counter)}"
    interp.define_command(interp.root.ensure("::tcl::zlib"), name, stream)
    return stream.full_name
