"""Regular expressions for modules that load at start-up, which `re` would slow."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    import re

_compiled: dict[str, re.Pattern[str]] = {}


def pattern(source: str) -> re.Pattern[str]:
    """The compiled pattern, in which `.` matches a newline too."""
    if source not in _compiled:
        import re

        _compiled[source] = re.compile(source, re.DOTALL)
    return _compiled[source]
