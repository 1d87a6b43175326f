"""The header of gzip data (RFC 1952), to and from Tcl's dictionary."""

from __future__ import annotations

import struct
import zlib

from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import (
    to_bool,
    to_dict,
    to_int32,
    to_int64,
    to_str,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

# The mark, flags, time, effort and system.
_FIXED = struct.Struct("<3sBIBB")
_MARK = b"\x1f\x8b\x08"
_TEXT, _CRC, _EXTRA, _FILENAME, _COMMENT = 1, 2, 4, 8, 16
_STRINGS = {"filename": _FILENAME, "comment": _COMMENT}
_EFFORTS = {0: 4, 1: 4, 9: 2}  # by level
_UNIX, _UNKNOWN_SYSTEM = 3, 255


def build_header(description: Value, level: int) -> bytes:
    """`description` is None if the script gave none."""
    fields = {"os": _UNIX} if description is None else to_dict(description)
    flags, strings = 0, b""
    for key, flag in _STRINGS.items():
        if key in fields:
            flags |= flag
            text = to_str(fields[key]).partition("\0")[0]
            strings += text.encode("latin-1", "replace") + b"\0"
    if to_bool(fields.get("crc", 0)):
        flags |= _CRC
    system = to_int32(fields.get("os", 0)) & 0xFF
    time = to_int64(fields.get("time", 0)) & 0xFFFFFFFF
    kind = choose(fields.get("type", "binary"), ("binary", "text"), "type", exact=True)
    if kind == "text":
        flags |= _TEXT
    header = _FIXED.pack(_MARK, flags, time, _EFFORTS.get(level, 0), system) + strings
    if flags & _CRC:
        header += struct.pack("<H", zlib.crc32(header) & 0xFFFF)
    return header


def parse_header(start: bytes) -> dict[str, Value]:
    """Describe the data that begins with these bytes, as far as they go."""
    if len(start) < _FIXED.size:
        return {"comment": "", "crc": 0, "filename": "", "os": 0, "type": "binary"}
    _, flags, time, _, system = _FIXED.unpack_from(start)
    rest = start[_FIXED.size :]
    if flags & _EXTRA:
        rest = rest[2 + int.from_bytes(rest[:2], "little") :]
    fields: dict[str, Value] = {
        "crc": 1 if flags & _CRC else 0,
        "type": "text" if flags & _TEXT else "binary",
    }
    for key, flag in _STRINGS.items():
        if flags & flag:
            text, _, rest = rest.partition(b"\0")
            fields[key] = text.decode("latin-1")
    if system != _UNKNOWN_SYSTEM:
        fields["os"] = system
    if time:
        fields["time"] = time
    return dict(sorted(fields.items()))
