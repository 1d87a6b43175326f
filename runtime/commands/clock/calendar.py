"""Dates and times of day. Days are counted as Julian Day Numbers.

Python's `datetime` will not do: Tcl has no first or last year, lets fields overflow,
and uses the Julian calendar before the Gregorian reform.
"""

from __future__ import annotations

import os

from tcl2py.runtime.values.errors import unsupported

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .zones import Zone

DAY = 86_400
EPOCH_DAY = 2_440_588
MONTHS = (
    "January February March April May June July August September October November"
    " December"
).split()
WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()

# The first Gregorian day, in each locale that has Tcl's default names and formats.
_REFORMS = dict.fromkeys(("", "c", "posix", "en"), 2_299_161) | {"en_us": 2_361_222}
_SECONDS_IN = {"hours": 3600, "minutes": 60, "seconds": 1}
# The day before 1 March of the year 0. Counting from March puts leap days last.
_GREGORIAN_ORIGIN, _JULIAN_ORIGIN = 1_721_119, 1_721_117


def _reform_day(locale: str) -> int:
    name = locale.lower()
    if name in ("current", "system"):
        settings = map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))
        name = next(filter(None, settings), "c").lower()
    name = name.partition(".")[0]
    if name not in _REFORMS:
        raise unsupported(f'the clock locale "{name}"')
    return _REFORMS[name]


class Calendar:
    """Converts between seconds and dates, for one time zone and locale."""

    def __init__(self, zone: Zone, locale: str = "") -> None:
        self.zone = zone
        self.reform = _reform_day(locale)

    def day_number(self, year: int, month: int, day: int) -> int:
        year, month = divmod(year * 12 + month - 3, 12)
        days = 365 * year + year // 4 + (153 * month + 2) // 5 + day
        gregorian = _GREGORIAN_ORIGIN + days - year // 100 + year // 400
        return gregorian if gregorian >= self.reform else _JULIAN_ORIGIN + days

    def date(self, day_number: int) -> tuple[int, int, int]:
        """The year, month and day. The year 0 is 1 B.C.E."""
        centuries, days = 0, day_number - _JULIAN_ORIGIN - 1
        if day_number >= self.reform:
            centuries, rest = divmod(4 * (day_number - _GREGORIAN_ORIGIN) - 1, 146_097)
            days = rest // 4
        years, rest = divmod(4 * days + 3, 1461)
        months, rest = divmod(5 * (rest // 4) + 2, 153)
        year, month = divmod((100 * centuries + years) * 12 + months + 2, 12)
        return year, month + 1, rest // 5 + 1

    def week_day_number(self, year: int, week: int, weekday: int) -> int:
        """The day that an ISO 8601 week date names."""
        fourth = self.day_number(year, 1, 4)
        return fourth - fourth % 7 + 7 * (week - 1) + weekday - 1

    def moment(self, seconds: int) -> Moment:
        return Moment(self, seconds)

    def seconds(self, day_number: int, time_of_day: int) -> int:
        """The time at which local clocks show this."""
        local = (day_number - EPOCH_DAY) * DAY + time_of_day
        tried: list[int] = []
        offset = self.zone(local)[0]
        while offset not in tried:
            tried.append(offset)
            offset = self.zone(local - offset)[0]
        return local - offset

    def add(self, seconds: int, count: int, unit: str) -> int:
        if unit in _SECONDS_IN:
            return seconds + count * _SECONDS_IN[unit]
        now = self.moment(seconds)
        if unit in ("days", "weeks"):
            day = now.day_number + (count if unit == "days" else 7 * count)
        else:
            month = now.month + (count if unit == "months" else 12 * count)
            last = self.day_number(now.year, month + 1, 1) - 1
            day = min(self.day_number(now.year, month, now.day), last)
        return self.seconds(day, now.time_of_day)


class Moment:
    """A time, broken down into local fields."""

    def __init__(self, calendar: Calendar, seconds: int) -> None:
        self.calendar = calendar
        self.seconds = seconds
        self.offset, self.zone_name = calendar.zone(seconds)
        days, self.time_of_day = divmod(seconds + self.offset, DAY)
        self.day_number = days + EPOCH_DAY
        self.year, self.month, self.day = calendar.date(self.day_number)
        self.weekday = self.day_number % 7 + 1  # Monday is 1
        self.hour = self.time_of_day // 3600

    @property
    def day_of_year(self) -> int:
        return self.day_number - self.calendar.day_number(self.year, 1, 1) + 1

    @property
    def week_year(self) -> int:
        """The year that the ISO 8601 week belongs to, which is its Thursday's."""
        return self.calendar.date(self.day_number - self.weekday + 4)[0]

    @property
    def week(self) -> int:
        first = self.calendar.week_day_number(self.week_year, 1, 1)
        return (self.day_number - first) // 7 + 1


def full_year(year: int) -> int:
    """The year that two digits stand for."""
    return year + (1900 if year >= 38 else 2000)
