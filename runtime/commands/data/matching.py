"""The `-exact`, `-glob` and `-regexp` modes of `lsearch` and `array names`."""

from __future__ import annotations

from tcl2py.runtime.values.characters import lower
from tcl2py.runtime.values.globbing import glob_matcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def matcher(mode: str, pattern: str, nocase: bool = False) -> Callable[[str], object]:
    """A function whose result is true for the texts that match."""
    if mode == "-regexp":
        from tcl2py.runtime.regex.patterns import find_regex

        regex = find_regex(pattern, "-nocase") if nocase else find_regex(pattern)
        return regex.tester()
    if nocase:
        matches = matcher(mode, lower(pattern))
        return lambda text: matches(lower(text))
    return glob_matcher(pattern) if mode == "-glob" else pattern.__eq__
