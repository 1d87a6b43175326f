"""The analysis and its parts.

Tcl keeps a part that the current analysis cannot use, such as a transient integrator
during a static analysis, for the next one. OpenSeesPy drops it and later takes a
default. So such a part waits here until its analysis is made.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .engine import Word, call, unknown_form

_STATIC_INTEGRATORS = frozenset(
    "ArcLength ArcLength1 DisplacementControl EQPath HSConstraint HarmonicSS"
    " HarmonicSteadyState LoadControl MinUnbalDispNorm ParallelDisplacementControl"
    " StagedLoadControl".split()
)
_VARIABLE = ("VariableTimeStepTransient", "TransientWithVariableTimeStep")
_EIGEN_OPTIONS = frozenset(
    "findLargest frequency fullGenLapack fullGenLapackEigen genBandArpack"
    " genBandArpackEigen generalized standard symmBandLapack symmBandLapackEigen".split()
)
# Older models name a linear solver here. Tcl passes over it.
_LINEAR_SOLVERS = ("-BandGeneral", "-ProfileSPD", "-SuperLU", "-UmfPack")


class _Analysis:
    """OpenSeesPy has one for the whole process."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.kind: str | None = None
        # The latest command for each part, and those that OpenSeesPy has not had yet.
        self.parts: dict[str, tuple[Word, ...]] = {}
        self.waiting: set[str] = set()


_current = _Analysis()


def _integrator_part(is_static: bool) -> str:
    return "static integrator" if is_static else "transient integrator"


def _set_part(part: str, command: tuple[Word, ...], is_usable: bool) -> None:
    if is_usable:
        call(*command)
        _current.waiting.discard(part)
    else:
        _current.waiting.add(part)
    _current.parts[part] = command


def replaceable_part(name: str) -> Callable[..., None]:
    """The command for a part that any analysis takes at once."""

    def command(*words: Word) -> None:
        _set_part(name, (name, *words), True)

    return command


def constraints(*words: Word) -> None:
    command = ("constraints", *words)
    if _current.kind is None or command != _current.parts.get("constraints"):
        _set_part("constraints", command, _current.kind is None)


def integrator(kind: str, *words: Word) -> None:
    is_static = kind in _STATIC_INTEGRATORS
    is_usable = _current.kind is None or is_static == (_current.kind == "Static")
    _set_part(_integrator_part(is_static), ("integrator", kind, *words), is_usable)


def analysis(kind: str, *words: Word) -> None:
    """As in Tcl, asking for the kind that is already there changes nothing."""
    if kind in _VARIABLE:
        kind = "VariableTransient"
    if _current.kind == kind or (_current.kind, kind) == (
        "VariableTransient",
        "Transient",
    ):
        return
    if "constraints" in _current.waiting:
        call("wipeAnalysis")  # nothing less lets OpenSeesPy change its constraints
        _current.kind, _current.waiting = None, set(_current.parts)
        for part in sorted(_current.waiting - {_integrator_part(kind != "Static")}):
            _set_part(part, _current.parts[part], True)
    own = _integrator_part(kind == "Static")
    if own in _current.waiting and not words:
        words = ("-noWarnings",)  # of a default integrator, which is replaced at once
    call("analysis", kind, *words)
    _current.kind = kind
    if own in _current.waiting:
        _set_part(own, _current.parts[own], True)


def wipe_analysis(*ignored: Word) -> None:
    call("wipeAnalysis")
    _current.clear()


def wipe(*ignored: Word) -> None:
    call("wipe")
    _current.clear()


def eigen(*words: Word) -> Any:
    """Without an analysis, both make a transient one. Tcl keeps it for `analyze` and
    the next `eigen`, and OpenSeesPy keeps only its parts."""
    given = [word for word in words if word not in _LINEAR_SOLVERS]
    for word in given[:-1]:
        if str(word).removeprefix("-") not in _EIGEN_OPTIONS:
            raise unknown_form("eigen", f'unknown option "{word}"')
    values = call("eigen", *given)
    if _current.kind is None:
        analysis("Transient")
    return values
