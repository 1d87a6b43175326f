"""Tcl's encodings, on Python's codecs.

Tcl 8.6 never fails to convert: a byte that means nothing is read as the character
of the same number, and a character that cannot be written becomes `?`.
"""

from __future__ import annotations

import codecs
import os
import sys

from .errors import TclError, unsupported
from .locales import code_set

_CODE_PAGES = (
    *range(1250, 1259),
    *range(860, 867),
    *(437, 737, 775, 850, 852, 855, 857, 869, 874, 932, 936, 949, 950),
)
# Tcl's name for each encoding, and Python's.
CODECS = {
    **{f"cp{page}": f"cp{page}" for page in _CODE_PAGES},
    **{f"iso8859-{part}": f"iso8859-{part}" for part in range(1, 17) if part != 12},
    **{
        f"mac{script}": f"mac-{script.lower()}"
        for script in "Croatian Cyrillic Greek Iceland Roman Turkish".split()
    },
    **{
        name: name
        for name in "ascii big5 euc-jp euc-kr gb2312 iso2022-jp iso2022-kr koi8-r"
        " koi8-u shiftjis tis-620 utf-8".split()
    },
    "ebcdic": "cp037",
    "euc-cn": "gb2312",
    "identity": "utf-8",
    "iso8859-1": "latin-1",
    "iso2022": "iso2022-jp-2",
    "macCentEuro": "mac-latin2",
    "macRomania": "mac-romanian",
    "macUkraine": "mac-cyrillic",
    "unicode": "utf-16-le" if sys.byteorder == "little" else "utf-16-be",
}
_WITHOUT_CODEC = (
    "cns11643 dingbats gb12345 gb1988 gb2312-raw jis0201 jis0208 jis0212 ksc5601"
    " macDingbats macJapan macThai symbol"
).split()
_LENIENT = "tcl2py.lenient"


def _read_bad_byte(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeDecodeError)
    start = fault.start
    ahead = fault.object[start : start + 3]
    if fault.encoding.startswith("utf-16"):
        unit = chr(int.from_bytes(ahead[:2], sys.byteorder)) if ahead[1:] else ""
        return unit, start + len(ahead[:2])
    if fault.encoding == "utf-8":
        if ahead[:2] == b"\xc0\x80":
            return "\0", start + 2
        if ahead[0] == 0xED and ahead[2:] and ahead[1] >> 6 == ahead[2] >> 6 == 2:
            return ahead.decode("utf-8", "surrogatepass"), start + 3
    return chr(ahead[0]), start + 1


codecs.register_error(_LENIENT, _read_bad_byte)


class Encoding:
    def __init__(self, name: str, codec: str) -> None:
        self.name = name
        self.codec = codec
        # The fewest bytes that a character takes.
        self.unit = 2 if name == "unicode" else 1
        self.extends_ascii = not name.startswith(("unicode", "ebcdic", "iso2022"))
        self.is_latin1 = codec == "latin-1"
        # Python looks most codecs up by name at each use, which ASCII can be spared.
        self._keeps_ascii = self.extends_ascii and name != "cp864"

    def encode(self, text: str) -> bytes:
        if self._keeps_ascii and text.isascii():
            return text.encode()
        try:
            return text.encode(self.codec)
        except UnicodeEncodeError:
            if self is BINARY:
                return text.encode("utf-16-le", "surrogatepass")[::2]
            if not self.codec.startswith("utf"):
                return text.encode(self.codec, "replace")
        # Scripts spell a character beyond U+FFFF as two surrogates.
        units = text.encode("utf-16-le", "surrogatepass")
        paired = units.decode("utf-16-le", "surrogatepass")
        return paired.encode(self.codec, "surrogatepass")

    def decode(self, data: bytes) -> str:
        return data.decode(self.codec, _LENIENT)

    def decode_start(self, data: bytes) -> tuple[str, int]:
        """The whole characters at the start of the data, and the bytes they take."""
        if self.is_latin1:
            return data.decode("latin-1"), len(data)
        if self.codec == "utf-8":
            return codecs.utf_8_decode(data, _LENIENT, False)
        decoder = codecs.getincrementaldecoder(self.codec)(_LENIENT)
        text = decoder.decode(data)
        return text, len(data) - len(decoder.getstate()[0])


class _Shifting(Encoding):
    """An encoding whose escape sequences hold from one piece of input to the next."""

    _shift: int | None = None

    def decode(self, data: bytes) -> str:
        text, used = self.decode_start(data)
        return text + data[used:].decode("latin-1")

    def decode_start(self, data: bytes) -> tuple[str, int]:
        decoder = codecs.getincrementaldecoder(self.codec)(_LENIENT)
        if self._shift is not None:
            decoder.setstate((b"", self._shift))
        text = decoder.decode(data)
        unused, self._shift = decoder.getstate()
        return text, len(data) - len(unused)


BINARY = Encoding("binary", "latin-1")
UTF8 = Encoding("utf-8", "utf-8")


_stateless = {"utf-8": UTF8}


def find_encoding(name: str) -> Encoding:
    if name in _stateless:
        return _stateless[name]
    if name in CODECS:
        if name.startswith("iso2022"):
            return _Shifting(name, CODECS[name])
        return _stateless.setdefault(name, Encoding(name, CODECS[name]))
    if name in _WITHOUT_CODEC:
        raise unsupported(f"the {name} encoding")
    raise TclError(f'unknown encoding "{name}"', ["TCL", "LOOKUP", "ENCODING", name])


def _locale_encoding() -> Encoding:
    def squeezed(name: str) -> str:
        return name.lower().replace("-", "").replace("_", "")

    wanted = squeezed(code_set())
    if wanted in ("utf8", "cp65001"):
        return UTF8
    names = {squeezed(name): name for name in CODECS}
    names |= {"gb2312": "euc-cn", "sjis": "shiftjis", "ujis": "euc-jp"}
    return find_encoding(names.get(wanted, "iso8859-1"))


# What `encoding system` names. All interpreters share it, as in Tcl.
system = _locale_encoding()


def to_native(text: str) -> str:
    """A file name, argument or variable, as Python must be given it for the system to
    get it in the system encoding."""
    if system is UTF8 or text.isascii() or sys.platform == "win32":
        return text
    return os.fsdecode(system.encode(text))


def from_native(text: str) -> str:
    """The reverse of `to_native`."""
    if system is UTF8 or text.isascii() or sys.platform == "win32":
        return text
    return system.decode(os.fsencode(text))
