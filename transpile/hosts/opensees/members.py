"""Sections, and the elements whose integration rule Tcl writes in place."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile
from typing import Annotated

import tcl2py

from .engine import Word, call, elements_of, is_number, private_tag, unknown_form

_WITH_FIBERS = set(
    "Fiber fiberSec FiberAsym FiberThermal FiberWarping NDFiber NDFiberWarping".split()
)
# The beam-columns, each with the rule that it has when it is given only a count.
_DEFAULT_RULES = {
    **dict.fromkeys(
        "elasticForceBeamColumn elasticForceBeamColumnWarping forceBeamColumn"
        " forceBeamColumnCBDI forceBeamColumnCSBDI forceBeamColumnThermal"
        " forceBeamColumnWarping nonlinearBeamColumn timoshenkoBeamColumn".split(),
        "Lobatto",
    ),
    **dict.fromkeys(
        "dispBeamColumn dispBeamColumnNL dispBeamColumnThermal"
        " dispBeamColumnWithSensitivity".split(),
        "Legendre",
    ),
}
_SPELLINGS = {
    "elasticBeam": "elasticBeamColumn",
    "nonlinearBeamColumn": "forceBeamColumn",
}
_TRUSSES = ("Truss", "truss", "CorotTruss", "corotTruss")
# These rules take a section and a count. The others list their own sections.
_SPACINGS = "CompositeSimpson Legendre Lobatto NewtonCotes Radau Trapezoidal".split()
_OTHER_RULES = (
    "ConcentratedCurvature ConcentratedPlasticity FixedLocation HingeEndpoint"
    " HingeMidpoint HingeRadau HingeRadauTwo LowOrder MidDistance UserDefined UserHinge"
).split()
_VALUE_COUNTS = {
    "-cMass": 0,
    "-damp": 1,
    "-integration": 1,
    "-iter": 2,
    "-lMass": 0,
    "-mass": 1,
    "-subdivide": 2,
}


def section(
    kind: str,
    tag: int,
    *words: Word,
    fibers: Annotated[tcl2py.Block | None, "last", _WITH_FIBERS] = None,
) -> None:
    call("section", kind, tag, *words)
    if fibers is not None:
        fibers()


def element(kind: str, *words: Word) -> None:
    if kind in _DEFAULT_RULES:
        _beam_column(kind, [inner for word in words for inner in elements_of(word)])
    elif kind in _TRUSSES and len(list(takewhile(is_number, words))) == 4:
        call("element", f"{kind}Section", *words)  # it has no area and material
    elif kind == "gradientInelasticBeamColumn":
        raise unknown_form(f"element {kind}", "OpenSeesPy takes other arguments")
    else:
        call("element", _SPELLINGS.get(kind, kind), *words)


def _beam_column(kind: str, words: list[Word]) -> None:
    start = next((at for at, w in enumerate(words) if w in _VALUE_COUNTS), len(words))
    options = _options(kind, words[start:])
    (spacing,) = options.pop("-integration", [_DEFAULT_RULES[kind]])
    if spacing not in _SPACINGS:
        raise unknown_form(f"element {kind}", f'unknown integration "{spacing}"')
    transformation, rule = _transformation_and_rule(kind, words[3:start], spacing)
    options.pop("-lMass", None)  # the default
    call(
        "element",
        _SPELLINGS.get(kind, kind),
        *words[:3],
        transformation,
        rule,
        *[word for option, values in options.items() for word in (option, *values)],
    )


def _transformation_and_rule(
    kind: str, words: Sequence[Word], spacing: str
) -> tuple[Word, Word]:
    """The two tags that OpenSeesPy wants, from the words after the nodes."""
    match words:
        case [int(transformation), int(rule)]:
            return transformation, rule
        case [int(points), int(section_tag), int(transformation)]:
            return transformation, _rule(spacing, section_tag, points)
        case [int(points), "-sections", *tags, int(transformation)] if points == len(
            tags
        ):
            listed = (tags[0], 1) if points == 1 else (points, *tags)
            return transformation, _rule(spacing, *listed)
        case [int(transformation), name, int(section_tag), int(points)] if (
            name in _SPACINGS
        ):
            return transformation, _rule(name, section_tag, points)
        case [int(transformation), name, *numbers] if name in _OTHER_RULES:
            if all(map(is_number, numbers)):
                return transformation, _rule(name, *numbers)
    problem = f'"{tcl2py.to_str(list(words))}" is not a known form of integration'
    raise unknown_form(f"element {kind}", problem)


def _rule(name: str, *numbers: Word) -> int:
    tag = private_tag()
    call("beamIntegration", name, tag, *numbers)
    return tag


def _options(kind: str, words: Sequence[Word]) -> dict[str, list[Word]]:
    options = {}
    while words:
        option = words[0]
        if option not in _VALUE_COUNTS:
            raise unknown_form(f"element {kind}", f'unknown option "{option}"')
        wanted = _VALUE_COUNTS[option]
        values = list(words[1 : 1 + wanted])
        if option != "-integration":
            values = list(takewhile(is_number, values))
        if len(values) < wanted:
            raise unknown_form(f"element {kind}", f'too few values for "{option}"')
        options[option], words = values, words[1 + wanted :]
    return options
