"""The `clock` command. Only reading the time is loaded up front."""

from __future__ import annotations

import time

from tcl2py.runtime.core.registry import alternatives, choose, command
from tcl2py.runtime.values.conversions import as_number, to_bool, to_int64, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .calendar import Calendar

_PLACE_USAGE = "?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?"
_PLACE_OPTIONS = ("-gmt", "-locale", "-timezone")
_DEFAULT_FORMAT = "%a %b %d %H:%M:%S %Z %Y"
_UNITS = "years months weeks days hours minutes seconds".split()


@command("clock seconds")
def clock_seconds() -> int:
    return time.time_ns() // 1_000_000_000


@command("clock milliseconds")
def clock_milliseconds() -> int:
    return time.time_ns() // 1_000_000


@command("clock microseconds")
def clock_microseconds() -> int:
    return time.time_ns() // 1_000


@command("clock clicks", "?-switch?")
def clock_clicks(unit: Value = "-microseconds") -> int:
    if choose(unit, ("-milliseconds", "-microseconds")) == "-milliseconds":
        return clock_milliseconds()
    return clock_microseconds()


def _pairs(words: Sequence[Value], usage: str) -> list[tuple[Value, Value]]:
    """The words after the first, two by two."""
    if len(words) % 2 == 0:
        message = f'wrong # args: should be "clock {usage} {_PLACE_USAGE}"'
        raise TclError(message, "CLOCK wrongNumArgs")
    return list(zip(words[1::2], words[2::2], strict=True))


def _listed(choices: Sequence[str]) -> str:
    return alternatives(choices).replace(", or ", " or ")


def _option(value: Value, choices: Sequence[str]) -> str:
    word = to_str(value)
    matches = [choice for choice in choices if choice.startswith(word)]
    if len(matches) != 1:
        message = f'bad option "{word}", must be {_listed(choices)}'
        raise TclError(message, ["CLOCK", "badOption", word])
    return matches[0]


def _without_code(convert: Callable[[Value], Value], value: Value) -> Value:
    try:
        return convert(value)
    except TclError as error:
        raise TclError(error.value) from None


def _calendar(options: dict[str, Value]) -> Calendar:
    from .calendar import Calendar
    from .zones import find_zone

    zone = to_str(options.get("-timezone", ""))
    if to_bool(options.get("-gmt", 0)):
        zone = ":GMT"
    return Calendar(find_zone(zone), to_str(options.get("-locale", "")))


def _refuse_two_zones(options: dict[str, Value]) -> None:
    if "-gmt" in options and "-timezone" in options:
        message = "cannot use -gmt and -timezone in same call"
        raise TclError(message, "CLOCK gmtWithTimezone")


@command("clock format")
def clock_format(*words: Value) -> str:
    from .formatting import format_time

    options = {}
    for word, value in _pairs(words, "format clockval ?-format string?"):
        try:
            options[choose(word, ("-format", *_PLACE_OPTIONS))] = value
        except TclError as error:
            raise TclError(error.value, ["CLOCK", "badOption", word]) from None
    seconds = to_int64(words[0])
    _refuse_two_zones(options)
    template = to_str(options.get("-format", _DEFAULT_FORMAT))
    return format_time(_calendar(options).moment(seconds), template)


@command("clock scan")
def clock_scan(*words: Value) -> int:
    pairs = _pairs(words, "scan string ?-base seconds? ?-format string?")
    choices = ("-base", "-format", *_PLACE_OPTIONS)
    options = {_option(word, choices): value for word, value in pairs}
    _refuse_two_zones(options)
    base = _without_code(to_int64, options.get("-base", clock_seconds()))
    _without_code(to_bool, options.get("-gmt", 0))
    text = to_str(words[0])
    if "-format" in options:
        from .scanning import scan_time

        return scan_time(text, to_str(options["-format"]), base, _calendar(options))
    if "-locale" in options:
        message = "legacy [clock scan] does not support -locale"
        raise TclError(message, "CLOCK flagWithLegacyFormat")
    from .free_form import scan_free_form

    return scan_free_form(text, base, _calendar(options))


@command("clock add", "clockval ?arg ...?")
def clock_add(start: Value, *words: Value) -> int:
    options, steps = {}, []
    for word, value in _pairs((start, *words), "add clockval ?number units?..."):
        count = as_number(word)
        if type(count) is int and abs(count) < 1 << 32:
            steps.append((count, to_str(value)))
        else:
            options[_option(word, _PLACE_OPTIONS)] = value
    seconds: int = _without_code(_whole_seconds, start)
    _without_code(to_bool, options.get("-gmt", 0))
    calendar = _calendar(options)
    for count, word in steps:
        unit = word if word in _UNITS else f"{word}s"
        if unit not in _UNITS:
            message = f'unknown unit "{word}", must be  {_listed(_UNITS)}'
            raise TclError(message, ["CLOCK", "badUnit", word])
        seconds = calendar.add(seconds, count, unit)
    return seconds


def _whole_seconds(value: Value) -> int:
    from tcl2py.runtime.commands.math.functions import wide

    return wide(value)
