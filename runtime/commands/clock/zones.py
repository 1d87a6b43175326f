"""Time zones. A zone is a function from a time to its offset and its name then."""

from __future__ import annotations

import os
import re
import time
from functools import lru_cache

from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from datetime import tzinfo

    Zone = Callable[[int], tuple[int, str]]

# Python's dates end with the years 1 and 9999. Beyond them no offset changes.
_EARLIEST, _LATEST = -62_135_000_000, 253_402_000_000
_OFFSET = re.compile(r"([-+])(\d\d)(?::?(\d\d)(?::?(\d\d))?)?")
_POSIX_NAME = r"(?:[A-Za-z]+|<[-+A-Za-z0-9]+>)"
_POSIX_OFFSET = r"(?::\d\d){0,2}"
_POSIX_ZONE = re.compile(
    rf"{_POSIX_NAME}([-+]?\d\d?){_POSIX_OFFSET}"
    rf"(?:({_POSIX_NAME})(?:[-+]?\d\d?{_POSIX_OFFSET})?(,.*)?)?"
)

# The names that a scanned text may use, by their minutes east of Greenwich.
_NAMES_BY_OFFSET = {
    -720: "idlw",
    -660: "nt",
    -600: "hst cat ahst",
    -540: "yst hdt",
    -480: "pst ydt",
    -420: "mst pdt",
    -360: "cst mdt",
    -300: "est cdt",
    -240: "ast edt",
    -210: "nft nst",
    -180: "adt",
    -150: "ndt",
    -120: "at",
    -60: "wat",
    0: "gmt ut utc wet z",
    60: "bst cet met mewt swt fwt",
    120: "cest mest sst eet fst",
    180: "eest bt",
    210: "it",
    240: "zp4",
    300: "zp5",
    330: "ist",
    360: "zp6",
    420: "wast",
    450: "jt",
    480: "wadt cct",
    540: "jst kst",
    570: "cast",
    600: "east gst kdt",
    630: "cadt eadt",
    720: "nzt nzst idle",
    780: "nzdt",
}
ABBREVIATIONS = (
    {name: east for east, names in _NAMES_BY_OFFSET.items() for name in names.split()}
    | {letter: 60 * hours for hours, letter in enumerate("abcdefghiklm", 1)}
    | {letter: -60 * hours for hours, letter in enumerate("nopqrstuvwxy", 1)}
)


def offset_text(offset: int) -> str:
    minutes, seconds = divmod(abs(offset), 60)
    text = f"{'-' if offset < 0 else '+'}{minutes // 60:02}{minutes % 60:02}"
    return f"{text}{seconds:02}" if seconds else text


def fixed_zone(offset: int, name: str = "") -> Zone:
    return lambda _: (offset, name)


def find_zone(name: str) -> Zone:
    """The zone of that name. An empty name means the user's own."""
    if name:
        return _named_zone(name)
    name = os.environ.get("TCL_TZ") or os.environ.get("TZ", "")
    try:
        return _named_zone(name) if name else _system_zone
    except TclError:
        return _unnamed_system_zone


def _system_zone(seconds: int) -> tuple[int, str]:
    local = time.localtime(max(_EARLIEST, min(seconds, _LATEST)))
    return local.tm_gmtoff, local.tm_zone


def _unnamed_system_zone(seconds: int) -> tuple[int, str]:
    offset = _system_zone(seconds)[0]
    return offset, offset_text(offset)


@lru_cache(maxsize=100)
def _named_zone(name: str) -> Zone:
    if name == ":localtime":
        return _unnamed_system_zone
    if name.removeprefix(":") in ("GMT", "UTC"):
        return fixed_zone(0, name.removeprefix(":"))
    if match := _OFFSET.fullmatch(name):
        hours, minutes, seconds = map(int, match.groups("0")[1:])
        offset = hours * 3600 + minutes * 60 + seconds
        return fixed_zone(-offset if match[1] == "-" else offset, name)
    from zoneinfo import ZoneInfo

    try:
        if match := _POSIX_ZONE.fullmatch(name):
            return _following(_posix_rules(match))
        return _following(ZoneInfo(name.removeprefix(":")))
    except (KeyError, OSError, ValueError):
        if name.startswith(":"):
            message = f'time zone "{name}" not found'
            raise TclError(message, ["CLOCK", "badTimeZone", name]) from None
        raise TclError(f"time zone {name} not found", "TCL READ VARNAME") from None


def _following(rules: tzinfo) -> Zone:
    from datetime import UTC, datetime, timedelta

    epoch = datetime(1970, 1, 1, tzinfo=UTC)

    def zone(seconds: int) -> tuple[int, str]:
        elapsed = timedelta(seconds=max(_EARLIEST, min(seconds, _LATEST)))
        local = (epoch + elapsed).astimezone(rules)
        offset = local.utcoffset() or timedelta()
        return int(offset.total_seconds()), local.tzname() or ""

    return zone


def _posix_rules(match: re.Match[str]) -> tzinfo:
    """`zoneinfo` reads such rules only as the footer of a zone file, so make one."""
    import io
    import struct
    from zoneinfo import ZoneInfo

    rules, hours_east = match[0], -int(match[1])
    if match[2] and not match[3]:
        if 0 <= hours_east <= 12:
            start = 2 if hours_east > 2 else hours_east + 1
            rules += f",M3.5.0/{start},M10.5.0/{start + 1}"
        else:
            rules += ",M3.2.0,M11.1.0"
    empty = b"TZif2" + bytes(15) + struct.pack(">6l", 0, 0, 0, 0, 1, 1) + bytes(7)
    return ZoneInfo.from_file(io.BytesIO(empty * 2 + f"\n{rules}\n".encode()))
