"""`clock scan` without a format: dates, times of day and relative times in English.

Each word of the text becomes a letter for its kind, and phrases are patterns over
those letters: n number, N number of six digits or more, m month, w weekday, u unit,
p am or pm, z zone, T the letter T, D "dst", x "next", a "ago", e "epoch".
"""

from __future__ import annotations

import re

from tcl2py.runtime.values.errors import TclError

from .calendar import MONTHS, WEEKDAYS
from .zones import ABBREVIATIONS, fixed_zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from .calendar import Calendar

# How many months, days and seconds each unit moves by.
_UNITS = {
    "year": (12, 0, 0),
    "month": (1, 0, 0),
    "fortnight": (0, 14, 0),
    "week": (0, 7, 0),
    "day": (0, 1, 0),
    "hour": (0, 0, 3600),
    "minute": (0, 0, 60),
    "min": (0, 0, 60),
    "second": (0, 0, 1),
    "sec": (0, 0, 1),
}
_UNITS |= {f"{name}s": step for name, step in _UNITS.items()}
_UNITS |= {"tomorrow": (0, 1, 0), "yesterday": (0, -1, 0)}
_UNITS |= dict.fromkeys(("today", "now"), (0, 0, 0))
_STEPS = list(_UNITS.values())

_WORDS = {
    # Here Tcl knows only zones of whole hours.
    **{name: ("z", int(east / 60) * 60) for name, east in ABBREVIATIONS.items()},
    **{name: ("u", index) for index, name in enumerate(_UNITS)},
    **{
        name.lower()[:length]: (kind, number)
        for kind, names in (("m", MONTHS), ("w", WEEKDAYS))
        for number, name in enumerate(names, 1)
        for length in (3, None)
    },
    "sept": ("m", 9),
    "tues": ("w", 2),
    "wednes": ("w", 3),
    "thur": ("w", 4),
    "thurs": ("w", 4),
    "am": ("p", 0),
    "pm": ("p", 12),
    "t": ("T", ABBREVIATIONS["t"]),
    "dst": ("D", 60),
    "last": ("n", -1),
    "next": ("x", 1),
    "ago": ("a", 0),
    "epoch": ("e", 0),
}
_SINGLE_ITEMS = ("date", "time of day", "time zone", "weekday", "ordinal month")


def _tokens(text: str) -> Iterator[tuple[str, int, re.Match[str]]]:
    depth = 0  # of parentheses, which hold comments
    for match in re.finditer(r"[0-9]+|[A-Za-z][A-Za-z.]*|\S", text):
        word = match[0].lower()
        if word == "(":
            depth += 1
        elif depth:
            if word == ")":
                depth -= 1
        elif word.isascii() and word.isdigit():
            yield "n" if len(word) < 6 else "N", int(word), match
        elif word in "+-:/,":
            yield word, -1 if word == "-" else 1, match
        else:
            kind, value = _WORDS.get(word.replace(".", ""), ("?", 0))
            yield kind, value, match


class _Reading:
    """What the phrases have said so far. Their methods get each word's value."""

    def __init__(self, base_year: int) -> None:
        self.base_year = base_year
        self.items: dict[str, tuple[int, ...]] = {}
        self.repeated: set[str] = set()
        self.shift: list[int] | None = None

    def note(self, item: str, *values: int) -> None:
        if item in self.items:
            self.repeated.add(item)
        self.items[item] = values

    def date(self, month: int, day: int, year: int | None = None) -> None:
        self.note("date", self.base_year if year is None else year, month, day)

    def packed_date(self, digits: int) -> None:
        self.date(digits // 100 % 100, digits % 100, digits // 10_000)

    def time(
        self, hour: int, minute: int, second: int, noon: int | None = None
    ) -> None:
        valid = (hour < 24 if noon is None else 1 <= hour <= 12) and 0 <= hour
        hour = hour if noon is None else hour % 12 + noon
        total = 3600 * hour + 60 * minute + second
        # Tcl reads an impossible time as the second before midnight.
        self.note("time of day", total if valid and max(minute, second) < 60 else -1)

    def packed_date_and_time(self, date: int, time: int) -> None:
        self.packed_date(date)
        self.time(time // 10_000, time // 100 % 100, time % 100)

    def move(self, count: int, unit: int) -> None:
        pairs = zip(self.shift or (0, 0, 0), _STEPS[unit], strict=True)
        self.shift = [total + count * step for total, step in pairs]

    def bare_number(self, number: int, digits: int) -> None:
        if "date" in self.items and "time of day" in self.items and not self.shift:
            self.items["date"] = number, *self.items["date"][1:]
        elif digits <= 2:
            self.time(number, 0, 0)
        else:
            self.time(*divmod(number, 100), 0)

    def ago(self) -> None:
        self.shift = [-total for total in self.shift or ()]


def _phrases(r: _Reading) -> dict[str, Callable[..., object]]:
    """Each phrase's action takes the values of the words in parentheses."""
    return {
        "(n)-(n)-(n)T(?=n:n:n)": lambda year, month, day: r.date(month, day, year),
        "(N)T(?=n:n:n)": r.packed_date,
        "(N)T?(N)": r.packed_date_and_time,
        "(N)": r.packed_date,
        "(n):(n):(n)(p)?": r.time,
        "(n):(n)(p)?": lambda hour, minute, *noon: r.time(hour, minute, 0, *noon),
        "(n)(p)": lambda hour, noon: r.time(hour, 0, 0, noon),
        "(n)/(n)(?:/(n))?": r.date,
        "(n)-(m)-(n)": lambda day, month, year: r.date(month, day, year),
        "(n)-(n)-(n)": lambda year, month, day: r.date(month, day, year),
        "(m)(n)(?:,(n))?": r.date,
        "(n)(m)(n)?": lambda day, month, *year: r.date(month, day, *year),
        "e": lambda: r.date(1, 1, 1970),
        "([-+])(n)(w)": lambda sign, count, day: r.note("weekday", sign * count, day),
        "(n)(w)": lambda count, day: r.note("weekday", count, day),
        "x(w)": lambda day: r.note("weekday", 2, day),
        "(w),?": lambda day: r.note("weekday", 1, day),
        "(?:x(n)|(x))(m)": lambda count, month: r.note("ordinal month", count, month),
        "([-+])(n)(u)": lambda sign, count, unit: r.move(sign * count, unit),
        "(?:x?(n)|(x))(u)": r.move,
        "(u)": lambda unit: r.move(1, unit),
        "(?<=u)a": r.ago,
        "([-+])(n)": lambda sign, n: r.note(
            "time zone", sign * (n // 100 * 60 + n % 100)
        ),
        "([zT])(D)?": lambda *east: r.note("time zone", sum(east)),
    }


def _read(text: str, base_year: int) -> _Reading:
    reading = _Reading(base_year)
    tokens = list(_tokens(text))
    kinds = "".join(token[0] for token in tokens)
    phrases = _phrases(reading)
    position = 0
    while position < len(kinds):
        for pattern, action in phrases.items():
            if match := re.compile(pattern).match(kinds, position):
                action(*[tokens[start][1] for start, _ in match.regs[1:] if start >= 0])
                position = match.end()
                break
        else:
            kind, value, word = tokens[position]
            if kind != "n":
                start = len(text[: word.start()].rstrip())
                place = f"characters {start}-{word.end() - 1}"
                raise _unreadable(text, f"syntax error ({place})")
            reading.bare_number(value, len(word[0]))
            position += 1
    for item in _SINGLE_ITEMS:
        if item in reading.repeated:
            raise _unreadable(text, f"more than one {item} in string")
    return reading


def _unreadable(text: str, reason: str) -> TclError:
    return TclError(f'unable to convert date-time string "{text}": {reason}')


def scan_free_form(text: str, base: int, calendar: Calendar) -> int:
    now = calendar.moment(base)
    reading = _read(text, now.year)
    items = reading.items
    months, days, extra_seconds = reading.shift or (0, 0, 0)
    day_number, time_of_day = now.day_number, now.time_of_day
    if "date" in items:
        year, month, day = items["date"]
        if year < 100:
            year += 2000 if year <= 38 else 1900
        day_number = calendar.day_number(year, month, day)
    if "time zone" in items:
        calendar.zone = fixed_zone(60 * items["time zone"][0])
    if "time of day" in items:
        (time_of_day,) = items["time of day"]
    elif months or days or items.keys() - {"time zone"}:
        time_of_day = 0
    seconds = calendar.seconds(day_number, time_of_day)
    if reading.shift:
        seconds = calendar.add(calendar.add(seconds, months, "months"), days, "days")
        seconds += extra_seconds
    if "weekday" in items and "date" not in items:
        count, weekday = items["weekday"]
        ahead = (weekday - calendar.moment(seconds).weekday) % 7
        weeks = count - 1 if count > 0 else count
        seconds = calendar.add(seconds, ahead + 7 * weeks, "days")
    if "ordinal month" in items:
        count, month = items["ordinal month"]
        ahead = (month - calendar.moment(seconds).month - 1) % 12 + 1
        seconds = calendar.add(seconds, ahead + 12 * (count - 1), "months")
    return seconds
