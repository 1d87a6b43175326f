"""`clock scan` with a format."""

from __future__ import annotations

import re
from functools import lru_cache

from tcl2py.runtime.values.errors import TclError, unsupported

from .calendar import MONTHS, WEEKDAYS, full_year
from .formatting import ALTERNATIVES, LITERALS, split_format
from .zones import ABBREVIATIONS, find_zone, fixed_zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .calendar import Calendar, Moment


def _unique_prefixes(words: Iterable[tuple[int, str]]) -> dict[str, int]:
    meanings: dict[str, set[int]] = {}
    for meaning, word in words:
        for length in range(1, len(word) + 1):
            meanings.setdefault(word[:length].lower(), set()).add(meaning)
    return {text: min(found) for text, found in meanings.items() if len(found) == 1}


_ERAS = [(-1, "b.c.e."), (1, "c.e."), (1, "a.d.")]
# The field that each group of words gives, and the words' values.
_WORDS = {
    group: (field, _unique_prefixes(words))
    for groups, field, words in (
        ("%a %A", "weekday", list(enumerate(WEEKDAYS, 1))),
        ("%b %B", "month", list(enumerate(MONTHS, 1))),
        ("%p %P", "afternoon", [(0, "am"), (1, "pm")]),
        ("%EE", "era", _ERAS),
    )
    for group in groups.split()
}
_TWO_DIGITS = r"\s*(\d\d?)"
# The pattern of each other group, and the fields that it captures.
_PATTERNS = {
    group: (pattern, fields.split())
    for groups, pattern, fields in (
        ("%C", _TWO_DIGITS, "century"),
        ("%d %e", _TWO_DIGITS, "day"),
        ("%g", r"\s*(\d\d)", "week_year"),
        ("%G", r"\s*(\d\d)(\d\d)", "week_century week_year"),
        ("%H %k", _TWO_DIGITS, "hour"),
        ("%I %l", _TWO_DIGITS, "twelve_hour"),
        ("%j", r"\s*(\d\d?\d?)", "day_of_year"),
        ("%J", r"\s*(\d+)", "day_number"),
        ("%m %N", _TWO_DIGITS, "month"),
        ("%M", _TWO_DIGITS, "minute"),
        ("%Ou %Ow", r"(\d\d?)", "weekday"),
        ("%s", r"\s*([-+]?\d+)", "seconds"),
        ("%S", _TWO_DIGITS, "second"),
        ("%u %w", r"\s*(\d)", "weekday"),
        ("%U %W", r"\s*\d\d?", ""),
        ("%V", _TWO_DIGITS, "week"),
        ("%y", _TWO_DIGITS, "year"),
        ("%Y", r"\s*(\d\d)(\d\d)", "century year"),
        ("%z %Z", r"([-+]\d\d(?::?\d\d(?::?\d\d)?)?|[^\W_]{1,4})", "zone"),
    )
    for group in groups.split()
}
# The sets of fields that settle a date, from the most to the least preferred.
_DATE_FIELDS = [
    [choice.split() for choice in rank.split(",")]
    for rank in (
        "day_number",
        "era century year month day, era century year day_of_year",
        "century year month day, century year day_of_year,"
        " week_century week_year week weekday",
        "year month day, year day_of_year, week_year week weekday",
        "month day, day_of_year, week weekday",
        "day",
        "weekday",
    )
]


@lru_cache(maxsize=200)
def _scanner(template: str) -> tuple[re.Pattern[str], list[tuple[str, str]]]:
    """A pattern for the format, and the group and field behind each capture."""
    pattern = ""
    captures = []
    for piece in split_format(template.strip()):
        group = ALTERNATIVES.get(piece, piece)
        if group in _WORDS:
            field, words = _WORDS[group]
            choices = map(re.escape, sorted(words, key=len, reverse=True))
            pattern += f"({'|'.join(choices)})"
            captures.append((group, field))
        elif group in _PATTERNS:
            pattern += _PATTERNS[group][0]
            captures += [(group, field) for field in _PATTERNS[group][1]]
        elif group == "%Q":
            raise unsupported("scanning a stardate")
        elif group in LITERALS:
            pattern += re.escape(LITERALS[group])
        else:
            pattern += r"\s+".join(map(re.escape, re.split(r"\s+", piece)))
    return re.compile(rf"\s*{pattern}\s*", re.IGNORECASE | re.ASCII), captures


def scan_time(text: str, template: str, base: int, calendar: Calendar) -> int:
    pattern, captures = _scanner(template)
    match = pattern.fullmatch(text)
    if match is None:
        message = "input string does not match supplied format"
        raise TclError(message, "CLOCK badInputString")
    fields: dict[str, int] = {}  # in the order of their last appearance
    for (group, field), word in zip(captures, match.groups(), strict=True):
        word = word.lower()
        if field != "zone":
            fields.pop(field, None)
            fields[field] = _WORDS[group][1][word] if group in _WORDS else int(word)
        elif word in ABBREVIATIONS:
            calendar.zone = fixed_zone(60 * ABBREVIATIONS[word])
        elif word[0] not in "+-":
            message = f'time zone "{word}" not found'
            raise TclError(message, ["CLOCK", "badTimeZone", word])
        else:
            calendar.zone = find_zone(word)
    if fields.get("weekday", 0) > 7:
        raise TclError("day of week is greater than 7", "CLOCK badDayOfWeek")
    if any(abs(value) >= 1 << 63 for value in fields.values()):
        message = "integer value too large to represent"
        raise TclError(message, "CLOCK integervalueTooLarge")
    if "seconds" in fields:
        return fields["seconds"]
    day_number = _day_number(_date_fields(fields), calendar.moment(base))
    if day_number > calendar.day_number(9999, 12, 31):
        raise TclError("requested date too large to represent", "CLOCK dateTooLarge")
    return calendar.seconds(day_number, _time_of_day(fields))


def _date_fields(fields: dict[str, int]) -> dict[str, int]:
    """The best complete set of fields; among equals, the one furthest right."""
    order = list(fields)
    for rank in _DATE_FIELDS:
        complete = [names for names in rank if fields.keys() >= set(names)]
        if complete:
            best = max(complete, key=lambda n: sorted(map(order.index, n))[::-1])
            return {name: fields[name] for name in best}
    return {}


def _year(fields: dict[str, int], prefix: str, default: int) -> int:
    year, century = fields.get(f"{prefix}year"), fields.get(f"{prefix}century")
    if year is None:
        return default
    return full_year(year) if century is None else 100 * century + year


def _day_number(fields: dict[str, int], base: Moment) -> int:
    calendar = base.calendar
    if "weekday" in fields:
        year = _year(fields, "week_", base.week_year)
        week = fields.get("week", base.week)
        return calendar.week_day_number(year, week, fields["weekday"] or 7)
    year = _year(fields, "", base.year)
    if fields.get("era", 1) < 0:
        year = 1 - year
    if "day_of_year" in fields:
        return calendar.day_number(year, 1, fields["day_of_year"])
    if "day" in fields:
        return calendar.day_number(year, fields.get("month", base.month), fields["day"])
    return fields.get("day_number", base.day_number)


def _time_of_day(fields: dict[str, int]) -> int:
    hour = fields.get("hour")
    if "twelve_hour" in fields and "afternoon" in fields:
        hour = fields["twelve_hour"]
        hour = (0 if hour == 12 else hour) + 12 * fields["afternoon"]
    if hour is None:
        return 0
    if "minute" not in fields:
        return 3600 * hour
    return 3600 * hour + 60 * fields["minute"] + fields.get("second", 0)
