"""Tcl's regular expressions, for generated code and for commands.

A pattern is translated for Python's `re` wherever that is sure to give Tcl's answer
(see `regexorder`). The others are matched by `regexmatching`. Nothing is imported or
compiled until a pattern is first used.
"""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from re import Match

    from tcl2py.runtime.values.conversions import Value

    from .program import Program

    Search = Callable[[str], Match[str] | None]

_MOST_PATTERNS = 1000
_known: dict[tuple[str, tuple[str, ...]], Regex] = {}


class Regex:
    """A pattern with switches of `regexp`, such as `-nocase` or `-line`.
    A bad pattern raises Tcl's error when it is used."""

    def __init__(self, pattern: str, *switches: str) -> None:
        self.pattern = pattern
        self.switches = switches
        self._programs: dict[bool, Program] = {}
        # Shortcuts to the program for ASCII texts, once there is one.
        self._test: Callable[[str], object] | None = None
        self._search: Search | None = None

    def __repr__(self) -> str:
        return f"Regex({', '.join(map(repr, [self.pattern, *self.switches]))})"

    def program(self, text: str = "") -> Program:
        """The compiled form that suits the text. Raises the error of a bad pattern."""
        is_ascii = text.isascii()
        program = self._programs.get(is_ascii)
        if program is None:
            from .program import Program

            program = Program(self.pattern, self.switches, is_ascii)
            self._programs[is_ascii] = program
            if is_ascii:
                self._test, self._search = program.test, program.search
        return program

    def matches(self, text: Value) -> bool:
        if type(text) is not str:
            text = to_str(text)
        test = self._test
        if test is None or not text.isascii():
            test = self.program(text).test
        return test(text) is not None

    def groups(self, text: Value, count: int) -> Sequence[str] | None:
        """The match and its groups as exactly `count` texts, or None for no match."""
        if type(text) is not str:
            text = to_str(text)
        search = self._search
        if search is None or not text.isascii():
            search = self.program(text).search
        match = search(text)
        if match is None:
            return None
        found = (match[0],) + match.groups("")
        return found if len(found) == count else (found + ("",) * count)[:count]

    def search(self, text: str, start: int = 0) -> Match[str] | None:
        """The first match, as `regexp -start` finds it. The result may be a stand-in
        for `re.Match`, with `group`, `groups`, `span`, `start`, `end` and `regs`."""
        program = self.program(text)
        return program.search_from(text, start) if start else program.search(text)


def find_regex(pattern: str, *switches: str) -> Regex:
    """Like `Regex`, remembering recent patterns."""
    regex = _known.get((pattern, switches))
    if regex is None:
        if len(_known) >= _MOST_PATTERNS:
            _known.clear()
        regex = _known[pattern, switches] = Regex(pattern, *switches)
    return regex
