"""The `-exact`, `-glob` and `-regexp` modes of `lsearch` and `array names`."""

from __future__ import annotations

from tcl2py.runtime.values.characters import lower
from tcl2py.runtime.values.globbing import glob_matcher
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def matcher(mode: str, pattern: str, nocase: bool = False) -> Callable[[str], object]:
    """A function whose result is true for the texts that match."""
    if mode == "-regexp":
        return _testers[pattern, nocase]
    if mode == "-glob":
        return glob_matcher(pattern, nocase)
    if not nocase:
        return pattern.__eq__
    folded, size = lower(pattern), len(pattern)
    return lambda text: len(text) == size and lower(text) == folded


def _tester(key: tuple[str, bool]) -> Callable[[str], object]:
    from tcl2py.runtime.regex.patterns import find_regex

    pattern, nocase = key
    return (find_regex(pattern, "-nocase") if nocase else find_regex(pattern)).tester()


_testers = Memo(_tester)
