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
    if nocase:
        matches = matcher(mode, lower(pattern))
        return lambda text: matches(lower(text))
    return glob_matcher(pattern) if mode == "-glob" else pattern.__eq__


def _tester(key: tuple[str, bool]) -> Callable[[str], object]:
    from tcl2py.runtime.regex.patterns import find_regex

    pattern, nocase = key
    return (find_regex(pattern, "-nocase") if nocase else find_regex(pattern)).tester()


_testers = Memo(_tester)
