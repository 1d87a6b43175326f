"""The format groups of `clock format`."""

from __future__ import annotations

import re
from functools import lru_cache

from .calendar import MONTHS, WEEKDAYS
from .zones import offset_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .calendar import Moment

_SHORTHANDS = {
    "%c": "%a %b %e %H:%M:%S %Y",
    "%D": "%m/%d/%Y",
    "%Ec": "%c",
    "%Ex": "%D",
    "%EX": "%T",
    "%EY": "%EC%Ey",
    "%h": "%b",
    "%r": "%I:%M:%S %P",
    "%R": "%H:%M",
    "%T": "%H:%M:%S",
    "%x": "%D",
    "%X": "%T",
    "%+": "%a %b %e %H:%M:%S %Z %Y",
}
LITERALS = {"%%": "%", "%n": "\n", "%t": "\t"}


@lru_cache(maxsize=200)
def split_format(template: str) -> tuple[str, ...]:
    """The format's groups and the texts between them, with no shorthand left."""
    pieces: list[str] = []
    for piece in re.findall(r"%[EO]?.?|[^%]+", template, re.DOTALL):
        pieces += split_format(_SHORTHANDS[piece]) if piece in _SHORTHANDS else [piece]
    return tuple(pieces)


def _era_year(year: int) -> int:
    return year if year > 0 else 1 - year


def _twelve_hour(moment: Moment) -> int:
    return (moment.hour - 1) % 12 + 1


def _week_number(moment: Moment, days_into_week: int) -> str:
    return f"{(moment.day_of_year + 6 - days_into_week) // 7:02}"


def _stardate(moment: Moment) -> str:
    new_year = moment.calendar.day_number
    length = new_year(moment.year + 1, 1, 1) - new_year(moment.year, 1, 1)
    thousandths = 1000 * (moment.day_of_year - 1) // length
    tenths = moment.time_of_day // 8640
    return f"Stardate {moment.year - 1946:02}{thousandths:03}.{tenths}"


_GROUPS: dict[str, Callable[[Moment], str]] = {
    "%a": lambda m: WEEKDAYS[m.weekday - 1][:3],
    "%A": lambda m: WEEKDAYS[m.weekday - 1],
    "%b": lambda m: MONTHS[m.month - 1][:3],
    "%B": lambda m: MONTHS[m.month - 1],
    "%C": lambda m: f"{_era_year(m.year) // 100:02}",
    "%d": lambda m: f"{m.day:02}",
    "%e": lambda m: f"{m.day:2}",
    "%EE": lambda m: "C.E." if m.year > 0 else "B.C.E.",
    "%g": lambda m: f"{_era_year(m.week_year) % 100:02}",
    "%G": lambda m: f"{_era_year(m.week_year):02}",
    "%H": lambda m: f"{m.hour:02}",
    "%I": lambda m: f"{_twelve_hour(m):02}",
    "%j": lambda m: f"{m.day_of_year:03}",
    "%J": lambda m: f"{m.day_number:07}",
    "%k": lambda m: f"{m.hour:2}",
    "%l": lambda m: f"{_twelve_hour(m):2}",
    "%m": lambda m: f"{m.month:02}",
    "%M": lambda m: f"{m.time_of_day // 60 % 60:02}",
    "%N": lambda m: f"{m.month:2}",
    "%Ou": lambda m: f"{m.weekday:02}",
    "%Ow": lambda m: f"{m.weekday % 7:02}",
    "%p": lambda m: "AM" if m.hour < 12 else "PM",
    "%P": lambda m: "am" if m.hour < 12 else "pm",
    "%Q": _stardate,
    "%s": lambda m: f"{m.seconds}",
    "%S": lambda m: f"{m.time_of_day % 60:02}",
    "%u": lambda m: f"{m.weekday}",
    "%U": lambda m: _week_number(m, m.weekday % 7),
    "%V": lambda m: f"{m.week:02}",
    "%w": lambda m: f"{m.weekday % 7}",
    "%W": lambda m: _week_number(m, m.weekday - 1),
    "%y": lambda m: f"{_era_year(m.year) % 100:02}",
    "%Y": lambda m: f"{_era_year(m.year):04}",
    "%z": lambda m: offset_text(m.offset),
    "%Z": lambda m: m.zone_name,
}
# Groups in the locale's own numerals and calendar, which here are the usual ones.
ALTERNATIVES = {f"%O{letter}": f"%{letter}" for letter in "dHImMSy"} | {
    "%EC": "%C",
    "%Ey": "%y",
    "%Oe": "%d",
    "%Ok": "%H",
    "%Ol": "%I",
}
_GROUPS |= {group: _GROUPS[usual] for group, usual in ALTERNATIVES.items()}


def format_time(moment: Moment, template: str) -> str:
    return "".join(
        [
            _GROUPS[piece](moment) if piece in _GROUPS else LITERALS.get(piece, piece)
            for piece in split_format(template)
        ]
    )
