"""Tcl's regular expressions, for generated code and for commands.

A pattern is translated for Python's `re` wherever that is sure to give Tcl's answer
(see `order`). The others are matched by `matching`. Nothing is imported or
compiled until a pattern is first used.
"""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.memo import Memo

from .literals import SPECIAL_CHARACTERS, as_literal
from .replacing import replace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from re import Match, Pattern

    from tcl2py.runtime.values.conversions import Value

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
        self._literal = None if switches else as_literal(pattern)
        # Shortcuts to the program for ASCII texts, once there is one.
        self._test: Callable[[str], object] | None = None
        if self._literal is not None:
            self._test = self._literal.tester()
        self._search: Search | None = None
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
                self._test, self._search = self._test or program.test, program.search
                self._native = None if self._is_bare else program.native("\n")
        return program

    def tester(self) -> Callable[[str], object]:
        """A function whose result is true for the texts that match."""
        if self._literal is not None:
            return self._literal.tester()
        self.program()  # a bad pattern is an error even with nothing to match
        return self.matches

    def matches(self, text: Value) -> bool:
        if type(text) is not str:
            text = to_str(text)
        test = self._test
        if test is None or not (text.isascii() or self._literal):
            test = self.program(text).test
        return True if test(text) else False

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
        program = self.program(text)
        return program.search_from(text, start) if start else program.search(text)

    def count(self, text: Value) -> int:
        """`regexp -all`."""
        text = to_str(text)
        literal = self._literal
        if literal and literal.text and not (literal.at_start or literal.at_end):
            return text.count(literal.text)  # type: ignore[no-any-return]
        program = self.program(text)
        if native := program.native(text):
            return len(native.findall(text))
        return sum(1 for _ in program.scan(text, 0, len(text) - 1))

    def find_all(self, text: Value, start: int = 0) -> list[Value]:
        """`regexp -all -inline`."""
        text = to_str(text)
        program = self.program(text)
        if not program.group_count and (native := program.native(text)):
            return native.findall(text, start)
        matches = program.matches(text, start, True, len(text) - 1)
        if not program.group_count:
            return [match[0] for match in matches]
        found: list[Value] = []
        for match in matches:
            found.append(match[0])
            found += match.groups("")
        return found

    def sub(self, text: Value, replacement: Value, every: bool = False) -> str:
        """`regsub`, where `every` is `-all`."""
        native = self._native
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
            if not every:
                if self._literal is not None:
                    return self._literal.replace_first(text, replacement)
            elif self._is_bare:
                # Tcl treats this case as `string map`, whatever the other switches say.
                if not pattern:
                    return "".join([replacement + c for c in text]), len(text)
                if "-nocase" not in self.switches:
                    return text.replace(pattern, replacement), text.count(pattern)
                regex = find_regex(pattern, "-nocase")
        return replace(regex.program(text), text, replacement, every, start)


_plain = Memo(Regex)
_switched: Memo[tuple[str, ...], Regex] = Memo(lambda words: Regex(*words))


def find_regex(pattern: str, *switches: str) -> Regex:
    """Like `Regex`, remembering recent patterns."""
    return _switched[(pattern, *switches)] if switches else _plain[pattern]
