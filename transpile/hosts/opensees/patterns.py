"""Time series, load patterns and ground motions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import tcl2py

from .engine import Word, call, elements_of, is_number, private_tag, unknown_form

_MULTIPLE_SUPPORT = {"MultiSupport", "MultipleSupport", "MultipleSupportExcitation"}
# How many words at least come before the block.
_WITH_LOADS = {"Plain": 3, **dict.fromkeys(_MULTIPLE_SUPPORT, 2)}

_SERIES_OPTIONS = {
    "-accel": "-accel",
    "-acceleration": "-accel",
    "-vel": "-vel",
    "-velocity": "-vel",
    "-disp": "-disp",
    "-displacement": "-disp",
}
_FACTOR = {"-fact": "-fact", "-factor": "-fact"}
_MOTION = {**_SERIES_OPTIONS, **_FACTOR, "-int": "-int", "-integrator": "-int"}
_UNIFORM = {**_MOTION, "-vel0": "-vel0", "-initialVel": "-vel0"}
_SUPPORT = {
    **_MOTION,
    **dict.fromkeys(("-dtInt", "-dtIntegrator", "-deltaT"), "-dtInt"),
}


def time_series(kind: str, tag: int, *words: Word) -> None:
    """`-values` and `-time` take lists in Tcl, and separate numbers in OpenSeesPy."""
    spread: list[Word] = []
    takes_list = False
    for word in words:
        spread += elements_of(word) if takes_list else [word]
        takes_list = word in ("-values", "-time")
    call("timeSeries", kind, tag, *spread)


def _series_tag(command: str, series: Word) -> Word:
    """A tag as it is, or the tag of a new series for `"Path -dt 0.02 ..."`."""
    if is_number(series):
        return series
    words = elements_of(series)
    if not words:
        raise unknown_form(command, "the time series is empty")
    tag = private_tag()
    time_series(words[0], tag, *words[1:])
    return tag


def _options(command: str, words: Sequence[Word], known: dict[str, str]) -> list[Word]:
    """Pairs of options and values, in OpenSeesPy's spelling."""
    for option in words[::2]:
        if option not in known:
            raise unknown_form(command, f'unknown option "{option}"')
    if len(words) % 2:
        raise unknown_form(command, f'"{words[-1]}" needs a value')
    spelled: list[Word] = []
    for option, value in zip(words[::2], words[1::2], strict=True):
        is_series = option in _SERIES_OPTIONS
        spelled += known[option], _series_tag(command, value) if is_series else value
    return spelled


def pattern(
    kind: str,
    tag: int,
    *words: Word,
    loads: Annotated[tcl2py.Block | None, "last", _WITH_LOADS] = None,
) -> None:
    if kind == "Plain" and words:
        options = _options("pattern", words[1:], _FACTOR)
        call("pattern", kind, tag, _series_tag("pattern", words[0]), *options)
    elif kind == "UniformExcitation" and words:
        call("pattern", kind, tag, words[0], *_options("pattern", words[1:], _UNIFORM))
    elif kind in _MULTIPLE_SUPPORT and not words:
        call("pattern", "MultipleSupport", tag)
    else:
        raise unknown_form(
            "pattern",
            'expected "Plain tag series ?-fact f? loads", "UniformExcitation tag'
            ' direction option value ..." or "MultipleSupport tag motions"',
        )
    if loads is not None:
        loads()


def ground_motion(tag: int, kind: str, *words: Word) -> None:
    if kind in ("Plain", "Series"):
        words = tuple(_options("groundMotion", words, _SUPPORT))
    call("groundMotion", tag, kind, *words)
