"""Commands about the model or the program as a whole."""

from __future__ import annotations

from typing import Literal

import tcl2py

from .engine import Word, call, unknown_form

Removable = Literal[
    "MPconstraint",
    "SPconstraint",
    "TimeSeries",
    "ele",
    "element",
    "loadPattern",
    "mp",
    "node",
    "parameter",
    "pattern",
    "recorder",
    "recorders",
    "sp",
    "timeSeries",
]


def model(builder: str, *words: Word) -> None:
    """OpenSeesPy wants `-ndm` first, and both options in lower case."""
    sizes = dict(zip([str(w).lower() for w in words[::2]], words[1::2], strict=False))
    if len(words) % 2 or sizes.keys() - {"-ndf"} != {"-ndm"}:
        raise unknown_form("model", 'expected "basic -ndm count ?-ndf count?"')
    freedom = ("-ndf", sizes["-ndf"]) if "-ndf" in sizes else ()
    call("model", builder, "-ndm", sizes["-ndm"], *freedom)


def remove(kind: Removable, *words: Word) -> None:
    """For a kind that it does not know, OpenSeesPy only warns."""
    call("remove", "timeSeries" if kind == "TimeSeries" else kind, *words)


def pset(variable: tcl2py.Variable, value: str) -> str:
    """`set`, for a value that OpenSees' command line could override."""
    variable.value = value
    return value


def not_needed(*words: Word) -> None:
    """`reliability` loads what OpenSeesPy has from the start, and
    `sensitivityIntegrator` does nothing in Tcl either."""


def quit_(interp: tcl2py.Interp, status: int = 0) -> None:
    interp.call("::exit", status)
