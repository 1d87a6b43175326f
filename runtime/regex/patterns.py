"""Tcl's regular expressions, for generated code and for commands.

A pattern is translated for Python's `re` wherever that is sure to give Tcl's answer
(see `order`). The others are matched by `matching`. Nothing is imported or
compiled until a pattern is first used.
"""

from __future__ import annotations

from tcl2py.runtime.values.characters import lower
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.memo import Memo

from .literals import SPECIAL_CHARACTERS, as_literal
from .replacing import replace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from re import Match, Pattern

    from tcl2py.runtime.values.conversions import Value

    from .literals import Literal
    from .program import Program

    Search = Callable[[str], Match[str] | None]


class Regex:
    """A pattern with switches of `regexp`, such as `-nocase` or `-line`.
    A bad pattern raises Tcl's error when it is used."""

    def __init__(self, pattern: str, *switches: str) -> None:
        self.pattern = pattern
        self.switches = switches
        self._programs: dict[bool, Program] = {}
        self._is_bare = SPECIAL_CHARACTERS.isdisjoint(pattern)
        # Shortcuts to the program for ASCII texts, once there is one.
        self._test: Search | None = None
        self._search: Search | None = None
        # Those for `re` to replace the first match, and every match, in any such text.
        self._first: Pattern[str] | None = None
        self._native: Pattern[str] | None = None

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
                self._first = program.compiled
                self._native = None if self._is_bare else program.native("\n")
        return program

    def tester(self) -> Callable[[str], object]:
        """A function whose result is true for the texts that match."""
        self.program()  # a bad pattern is an error even with nothing to match
        return self.matches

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
        if count == 1:
            return (match[0],)
        found = (match[0],) + match.groups("")
        return found if len(found) == count else (found + ("",) * count)[:count]

    def submatches(self, text: str) -> list[str] | None:
        """The match and all its groups, or None for no match."""
        search = self._search
        if search is None or not text.isascii():
            search = self.program(text).search
        match = search(text)
        return None if match is None else [match[0], *match.groups("")]

    def search(self, text: str, start: int = 0) -> Match[str] | None:
        """The first match, as `regexp -start` finds it. The result may be a stand-in
        for `re.Match`, with `group`, `groups`, `span`, `start`, `end` and `regs`."""
        if start:
            program = self._programs.get(text.isascii()) or self.program(text)
            return program.search_from(text, start)
        search = self._search
        if search is None or not text.isascii():
            search = self.program(text).search
        return search(text)

    def count(self, text: Value) -> int:
        """`regexp -all`."""
        if type(text) is not str:
            text = to_str(text)
        if self._native and text.isascii():
            return len(self._native.findall(text))
        return len(self.program(text).all_texts(text, 0))

    def find_all(self, text: Value, start: int = 0) -> list[Value]:
        """`regexp -all -inline`."""
        if type(text) is not str:
            text = to_str(text)
        program = self.program(text)
        if not program.group_count:
            return program.all_texts(text, start)
        found: list[Value] = []
        for match in program.matches(text, start, True, len(text) - 1):
            found.append(match[0])
            found += match.groups("")
        return found

    def sub(self, text: Value, replacement: Value, every: bool = False) -> str:
        """`regsub`, where `every` is `-all`."""
        native = self._native if every else self._first
        if native and type(text) is str and type(replacement) is str and text.isascii():
            if "&" not in replacement and "\\" not in replacement:
                return native.sub(replacement, text, 0 if every else 1)
        return self.subn(text, replacement, every)[0]

    def subn(
        self, text: Value, replacement: Value, every: bool = False, start: int = 0
    ) -> tuple[str, int]:
        """Like `sub`, with the number of replacements."""
        if type(text) is not str:
            text = to_str(text)
        if type(replacement) is not str:
            replacement = to_str(replacement)
        regex, pattern = self, self.pattern
        if not start and "&" not in replacement and "\\" not in replacement:
            native = self._native if every else self._first
            if native and text.isascii():
                return native.subn(replacement, text, 0 if every else 1)
            if every and self._is_bare:
                # Tcl treats this case as `string map`, whatever the other switches say.
                if not pattern:
                    return "".join([replacement + c for c in text]), len(text)
                if "-nocase" not in self.switches:
                    return _plain[pattern].subn(text, replacement, True)
                if lower(text) == text:
                    return _plain[lower(pattern)].subn(text, replacement, True)
                regex = find_regex(pattern, "-nocase")
        return replace(regex.program(text), text, replacement, every, start)


class _LiteralRegex(Regex):
    """A pattern that is only text, perhaps anchored. `str` can do most of its work."""

    def __init__(self, pattern: str, literal: Literal) -> None:
        super().__init__(pattern)
        self._text, self._at_start, self._at_end = literal
        # Whether every occurrence of the text is a match.
        self._is_anywhere = self._text != "" and not (self._at_start or self._at_end)

    def tester(self) -> Callable[[str], object]:
        return self.matches

    def matches(self, text: Value) -> bool:
        subject: str = text if type(text) is str else to_str(text)
        if self._at_end:
            if self._at_start:
                return subject == self._text
            return subject.endswith(self._text)
        if self._at_start:
            return subject.startswith(self._text)
        return self._text in subject

    def count(self, text: Value) -> int:
        if not self._is_anywhere:
            return super().count(text)
        return (text if type(text) is str else to_str(text)).count(self._text)

    def sub(self, text: Value, replacement: Value, every: bool = False) -> str:
        return self.subn(text, replacement, every)[0]

    def subn(
        self, text: Value, replacement: Value, every: bool = False, start: int = 0
    ) -> tuple[str, int]:
        text = text if type(text) is str else to_str(text)
        new = replacement if type(replacement) is str else to_str(replacement)
        old = self._text
        if start or "&" in new or "\\" in new or (every and not self._is_anywhere):
            return super().subn(text, new, every, start)
        if every:
            if old[0] not in text:  # `str` is much quicker with one character
                return text, 0
            result = text.replace(old, new)
            if growth := len(new) - len(old):
                return result, (len(result) - len(text)) // growth
            return result, text.count(old)
        if self._at_end:
            if not text.endswith(old) or (self._at_start and text != old):
                return text, 0
            return text.removesuffix(old) + new, 1
        if text.startswith(old) if self._at_start else old in text:
            return text.replace(old, new, 1), 1
        return text, 0


def _without_switches(pattern: str) -> Regex:
    literal = as_literal(pattern)
    return Regex(pattern) if literal is None else _LiteralRegex(pattern, literal)


def _table_for(switches: tuple[str, ...]) -> Memo[str, Regex]:
    return Memo(lambda pattern: Regex(pattern, *switches)) if switches else _plain


_plain = Memo(_without_switches)
# Recent patterns: `regexes[switches][pattern]`.
regexes = Memo(_table_for)


def find_regex(pattern: str, *switches: str) -> Regex:
    """Like `Regex`, remembering recent patterns."""
    return regexes[switches][pattern] if switches else _plain[pattern]
