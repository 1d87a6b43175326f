"""The `-exact`, `-glob` and `-regexp` modes of `lsearch` and `array names`."""

from __future__ import annotations

from ..characters import lower
from ..globbing import glob_matcher
from ..registry import find_spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..interp import Interp


def matcher(
    interp: Interp, mode: str, pattern: str, nocase: bool = False
) -> Callable[[str], object]:
    """A function whose result is true for the texts that match."""
    if mode == "-regexp":
        spec = find_spec("regexp")
        assert spec is not None
        options = ["-nocase"] * nocase
        return lambda text: spec.function(interp, *options, "--", pattern, text)
    if nocase:
        matches = matcher(interp, mode, lower(pattern))
        return lambda text: matches(lower(text))
    return glob_matcher(pattern) if mode == "-glob" else pattern.__eq__
