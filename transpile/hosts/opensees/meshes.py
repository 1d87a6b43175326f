"""`block2D` and `block3D`. OpenSeesPy's own know only a few kinds of element, and
none of their options, so the mesh is made here from nodes and elements.

A block is the image of a square or cube under quadratic interpolation. Its control
points are placed by their local coordinates, each of which is -1, 0 or 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

import tcl2py

from .engine import Word, call, elements_of, is_number, unknown_form
from .members import element

Place = tuple[int, ...]

_CORNERS = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_SIDES = [(0, -1), (1, 0), (0, 1), (-1, 0), (0, 0)]  # and the centre
# In the order of their numbers.
_SQUARE: list[Place] = [*_CORNERS, *_SIDES]
_CUBE: list[Place] = [
    *[(*place, level) for level in (-1, 1, 0) for place in _CORNERS],
    *[(*place, level) for level in (-1, 1, 0) for place in _SIDES],
]


def block_2d(
    nx: int, ny: int, node: int, first: int, kind: str, arguments: str, *rest: str
) -> None:
    match rest:
        case [points] | ["-numEleNodes", "4", points]:
            shape, span = _SQUARE[:4], 1
        case ["-numEleNodes", "9", points] if nx % 2 == ny % 2 == 0:
            shape, span = _SQUARE, 2
        case _:
            problem = "expected a list of points, after -numEleNodes 4 or 9 if at all"
            raise unknown_form("block2D", f"{problem}; 9 needs even divisions")
    _add_nodes("block2D", (nx, ny), node, _SQUARE, points)
    _add_elements((nx, ny), node, first, shape, span, kind, arguments)


def block_3d(
    nx: int,
    ny: int,
    nz: int,
    node: int,
    first: int,
    kind: str,
    arguments: str,
    points: str,
) -> None:
    _add_nodes("block3D", (nx, ny, nz), node, _CUBE, points)
    _add_elements((nx, ny, nz), node, first, _CUBE[:8], 1, kind, arguments)


def _grid(ranges: Sequence[range]) -> Iterator[Place]:
    """Every combination, with the first index changing fastest."""
    return (index[::-1] for index in product(*reversed(ranges)))


def _control_points(
    command: str, places: list[Place], text: str
) -> dict[Place, list[float]]:
    """A point that is left out lies midway between the corners around it."""
    width = tcl2py.to_int(call("getNDM")) + 1
    numbers = elements_of(text)
    if len(numbers) % width or not all(map(is_number, numbers)):
        problem = f"each point must be its number and {width - 1} coordinates"
        raise unknown_form(command, problem)
    points = {}
    for at in range(0, len(numbers), width):
        number = numbers[at]
        if type(number) is not int or not 1 <= number <= len(places):
            raise unknown_form(command, f"a block has no point {number}")
        points[places[number - 1]] = numbers[at + 1 : at + width]
    corners = [place for place in places if all(place)]
    if not points.keys() >= set(corners):
        raise unknown_form(command, f"the points 1 to {len(corners)} are required")
    for place in places:
        if place not in points:
            around = product(*[(local,) if local else (-1, 1) for local in place])
            axes = zip(*[points[corner] for corner in around], strict=True)
            points[place] = [sum(axis) / len(axis) for axis in axes]
    return points


def _weight(at: int, local: float) -> float:
    """The parabola that is 1 at one of -1, 0 and 1, and 0 at the other two."""
    return local * (local + at) / 2 if at else 1 - local * local


def _add_nodes(
    command: str, divisions: Place, first: int, places: list[Place], text: str
) -> None:
    if min(divisions) < 1:
        raise unknown_form(command, "each direction needs at least one division")
    points = _control_points(command, places, text)
    axes = list(zip(*points.values(), strict=True))
    for tag, index in enumerate(_grid([range(n + 1) for n in divisions]), first):
        local = [2 * i / n - 1 for i, n in zip(index, divisions, strict=True)]
        weights = [prod(map(_weight, place, local)) for place in points]
        position = [sum(map(prod, zip(weights, axis, strict=True))) for axis in axes]
        call("node", tag, *position)


def _add_elements(
    divisions: Place,
    node: int,
    first: int,
    shape: list[Place],
    span: int,
    kind: str,
    arguments: Word,
) -> None:
    """Each element has nodes at the places of `shape`, and covers `span` divisions."""
    strides = [prod(n + 1 for n in divisions[:axis]) for axis in range(len(divisions))]

    def distance(index: Sequence[int]) -> int:
        return sum(map(prod, zip(index, strides, strict=True)))

    offsets = [distance([(at + 1) * span // 2 for at in place]) for place in shape]
    words = elements_of(arguments)
    for tag, index in enumerate(_grid([range(0, n, span) for n in divisions]), first):
        base = node + distance(index)
        element(kind, tag, *[base + offset for offset in offsets], *words)
