"""The model as a whole, and its analysis."""

from __future__ import annotations

from typing import Any, Literal

import tcl2py

from .engine import Word, call, unknown_form

_EIGEN_OPTIONS = frozenset(
    "findLargest frequency fullGenLapack fullGenLapackEigen genBandArpack"
    " genBandArpackEigen generalized standard symmBandLapack symmBandLapackEigen".split()
)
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


class _Session:
    """OpenSeesPy has one model for the whole process."""

    has_analysis = False


def analysis(*words: Word) -> None:
    call("analysis", *words)
    _Session.has_analysis = True


def wipe_analysis(*ignored: Word) -> None:
    call("wipeAnalysis")
    _Session.has_analysis = False


def wipe(*ignored: Word) -> None:
    call("wipe")
    _Session.has_analysis = False


def eigen(*words: Word) -> Any:
    """Without an analysis, both make a transient one. Tcl keeps it for `analyze` and
    the next `eigen`, and OpenSeesPy keeps only its parts."""
    for word in words[:-1]:
        if str(word).removeprefix("-") not in _EIGEN_OPTIONS:
            raise unknown_form("eigen", f'unknown option "{word}"')
    values = call("eigen", *words)
    if not _Session.has_analysis:
        analysis("Transient")
    return values


def remove(kind: Removable, *words: Word) -> None:
    """For a kind that it does not know, OpenSeesPy only warns."""
    call("remove", "timeSeries" if kind == "TimeSeries" else kind, *words)


def pset(variable: tcl2py.Variable, value: str) -> str:
    """`set`, for a value that OpenSees' command line could override."""
    variable.value = value
    return value


def reliability() -> None:
    """In Tcl this loads the commands that OpenSeesPy has from the start."""


def quit_(interp: tcl2py.Interp, status: int = 0) -> None:
    interp.call("::exit", status)
