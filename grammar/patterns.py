"""Python's regular expressions, for modules that a short program loads.

Importing `re` takes as long as importing the runtime's core, nearly all of it for the `enum`
of its flags. Its compiler needs none of that, so it is loaded alone where that is possible.
"""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from re import Pattern

_DOTALL = 16
_MOST_KEPT = 512
_ESCAPES = {ord(mark): f"\\{mark}" for mark in "()[]{}?*+-|^$\\.&~# \t\n\r\v\f"}
_compiled: dict[str, Pattern[str]] = {}
_compile: Callable[[str, int], Pattern[str]] | None = None


def _compiler() -> Callable[[str, int], Pattern[str]]:
    if "re" not in sys.modules:
        package = type(sys)(f"{__name__}_of_re")
        try:
            package.__path__ = [os.path.join(os.path.dirname(os.__file__), "re")]
            sys.modules.setdefault(package.__name__, package)
            alone = __import__(f"{package.__name__}._compiler", fromlist=["compile"])
            if alone.compile(".", _DOTALL).match("\n"):
                return alone.compile  # type: ignore[no-any-return]
        except (AttributeError, ImportError, TypeError):  # it is private to `re`
            pass
    import re

    return re.compile


def python_pattern(source: str) -> Pattern[str]:
    """The compiled pattern, in which `.` matches a newline too."""
    global _compile
    found = _compiled.get(source)
    if found is None:
        _compile = _compile or _compiler()
        if len(_compiled) >= _MOST_KEPT:
            _compiled.clear()
        found = _compiled[source] = _compile(source, _DOTALL)
    return found


def escaped(text: str) -> str:
    """A pattern that matches just this text."""
    return text.translate(_ESCAPES)
