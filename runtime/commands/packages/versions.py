"""Package versions and requirements."""

from __future__ import annotations

from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Version = list[int]

_ALPHA, _BETA = -2, -1


def _parse(text: str) -> Version:
    """The numbers of a version. The `a` or `b` of an unstable one is a negative one."""
    digits = text.replace("a", ".").replace("b", ".").split(".")
    well_formed = text.isascii() and all(part.isdigit() for part in digits)
    if not well_formed or text.count("a") + text.count("b") > 1:
        raise TclError(f'expected version number but got "{text}"', "TCL VALUE VERSION")
    parts = text.replace("a", f".{_ALPHA}.").replace("b", f".{_BETA}.").split(".")
    return [int(part) for part in parts]


parse_version = Memo(_parse).__getitem__


def is_stable(text: str) -> bool:
    return "a" not in text and "b" not in text


def _order(first: Version, second: Version) -> int:
    first = first + [0] * (len(second) - len(first))
    second = second + [0] * (len(first) - len(second))
    return (first > second) - (first < second)


def compare(first: str, second: str) -> int:
    return _order(parse_version(first), parse_version(second))


def check_requirement(text: str) -> str:
    lowest, _, limit = text.partition("-")
    if "-" in limit:
        message = f'expected versionMin-versionMax but got "{text}"'
        raise TclError(message, "TCL VALUE VERSIONRANGE")
    parse_version(lowest)
    parse_version(limit or "0")
    return text


def satisfies(text: str, requirements: Sequence[str]) -> bool:
    """Whether a version meets any one of the requirements, if there are some."""
    version = parse_version(text)
    return not requirements or any(_meets(version, each) for each in requirements)


def _meets(version: Version, requirement: str) -> bool:
    first, dash, second = requirement.partition("-")
    lowest = parse_version(first)
    if second and compare(first, second) == 0:
        return _order(version, lowest) == 0
    # Both bounds count from their earliest alpha release.
    if _order(version, [*lowest, _ALPHA]) < 0:
        return False
    if not dash:
        return version[0] == lowest[0]
    return not second or _order(version, [*parse_version(second), _ALPHA]) < 0


def describe(requirements: Sequence[str]) -> str:
    """The requirements as messages give them, each after a space."""
    halves = [requirement.partition("-") for requirement in requirements]
    return "".join(
        f" exactly {low}" if low == high else f" {low}{dash}{high}"
        for low, dash, high in halves
    )
