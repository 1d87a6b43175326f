"""The `encoding` command."""

from __future__ import annotations

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.charsets import CODECS, find_encoding
from tcl2py.runtime.values.conversions import to_bytes, to_list, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

# Only reported back: the encodings come from Python, not from files.
_folders: Value = ""


@command("encoding convertfrom", "?encoding? data")
def convertfrom(first: Value, second: Value = None) -> str:
    if second is None:
        return charsets.system.decode(to_bytes(first))
    encoding = find_encoding(first if type(first) is str else to_str(first))
    return encoding.decode(to_bytes(second))


@command("encoding convertto", "?encoding? data")
def convertto(first: Value, second: Value = None) -> str:
    if second is None:
        encoding, text = charsets.system, first
    else:
        encoding = find_encoding(first if type(first) is str else to_str(first))
        text = second
    data = encoding.encode(text if type(text) is str else to_str(text))
    if encoding.name == "identity":
        data = data.replace(b"\0", b"\xc0\x80")
    return data.decode("latin-1")


@command("encoding dirs", "?dirList?")
def dirs(folders: Value = None) -> Value:
    global _folders
    if folders is not None:
        try:
            to_list(folders)
        except TclError:
            message = f'expected directory list but got "{to_str(folders)}"'
            raise TclError(message, "TCL OPERATION ENCODING BADPATH") from None
        _folders = folders
    return _folders


@command("encoding names")
def names() -> list[Value]:
    return list(CODECS)


@command("encoding system", "?encoding?")
def system(name: Value = None) -> str:
    if name is None:
        return charsets.system.name
    charsets.system = find_encoding(to_str(name) or "iso8859-1")
    return ""
