"""Cuts text into the grammar's terminals, and feeds them to a consumer.

Each method reads one kind of place (between commands, inside quotes, inside an
array index), where only some terminals can stand. Tcl's syntax errors are all about
something left open, so they are found here, where its start is known.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache, cached_property

from .nodes import Source, SyntaxFault
from .table import TERMINALS

MOST_NESTED_BRACKETS = 500


class Token:
    """A terminal. Lark reads its `type`. BRACED and COMMAND_END have an `end`."""

    __slots__ = ("type", "text", "start", "end")

    def __init__(self, kind: str, text: str, start: int, end: int = 0) -> None:
        self.type = kind
        self.text = text
        self.start = start
        self.end = end


def choice(*names: str, **own: str) -> str:
    """A pattern for the first of these terminals that matches, as a named group."""
    patterns = {name: TERMINALS[name] for name in names} | own
    return "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())


Matcher = Callable[[str, int, int], re.Match[str] | None]


class Place:
    """The patterns for a script at the top, or inside brackets, where `]` ends a word."""

    def __init__(self, nested: bool) -> None:
        blank = TERMINALS["BLANK"]
        bracket = r"\]" if nested else ""
        word_end = rf"(?=[ \t\n\r\v\f;{bracket}]|\\\n|\Z)"
        self.at_word_end = re.compile(word_end).match
        self.before_command = re.compile(
            f"(?:{blank}|[\n;])*({TERMINALS['COMMENT']})?"
        ).match
        ending = TERMINALS["COMMAND_END"]
        if nested:
            ending += "|" + TERMINALS["CLOSE_BRACKET"]
        word = choice(
            PLAIN=TERMINALS["PLAIN"] + word_end,
            COMMAND_END=ending,
            EXPAND=f"{TERMINALS['EXPAND']}(?!{word_end})",
        )
        starts = choice("BRACED", "QUOTE", WORD_START="")
        self.next_word = re.compile(f"(?:{blank})?(?:{word}|{starts})").match
        self._word_end = word_end

    @cached_property
    def bare_part(self) -> Matcher:
        return _part_matcher(f"(?P<END>{self._word_end})", TERMINALS["TEXT"])


def _part_matcher(end: str, text: str, kinds: str = "bcv") -> Matcher:
    """Matches the next part of a word. `kinds` are the substitutions that are on."""
    names = ["BACKSLASH"] if "b" in kinds else []
    if "c" in kinds:
        names.append("OPEN_BRACKET")
    own = {}
    if "v" in kinds:
        names += ["ARRAY", "VARIABLE"]
        own["UNCLOSED_NAME"] = r"\$\{"
    own["TEXT"] = rf"{text}|[\s\S]"
    return re.compile(f"{end}|{choice(*names, **own)}").match


@cache
def _place(nested: bool) -> Place:
    return Place(nested)


@cache
def _enclosed_part(closer: str, kinds: str = "bcv") -> Matcher:
    end = re.escape(closer) or r"\Z"
    return _part_matcher(f"(?P<END>{end})", rf"[^$\[\\{closer}]++", kinds)


class Lexer:
    """Each method takes the offset to start at, and gives the one it stopped at."""

    def __init__(
        self, source: Source, end: int, feed: Callable[[Token], object]
    ) -> None:
        self.source = source
        self.text = source.text
        self.end = end
        self.feed = feed
        self.depth = 0
        # Where the outermost command being read starts.
        self.command_start = 0

    def fault(self, message: str, offset: int, incomplete: bool = True) -> SyntaxFault:
        return SyntaxFault(message, self.source, offset, incomplete)

    def commands(self, position: int, bracket: int | None = None) -> int:
        """A script, up to the end or to the partner of the `[` at `bracket`."""
        place = _place(bracket is not None)
        text, end, feed = self.text, self.end, self.feed
        while True:
            match = place.before_command(text, position, end)
            assert match is not None
            position = match.end()
            if match[1] is not None:
                feed(Token("COMMENT", match[1], match.start(1)))
            elif position == end:
                if bracket is not None:
                    raise self.fault("missing close-bracket", bracket)
                return position
            elif bracket is not None and text[position] == "]":
                return position
            else:
                if not self.depth:
                    self.command_start = position
                position = self.words(position, position, place)

    def words(self, first: int, position: int, place: Place) -> int:
        """The rest of the command that starts at `first`."""
        text, end, feed = self.text, self.end, self.feed
        expanding = False
        while True:
            match = place.next_word(text, position, end)
            assert match is not None and match.lastgroup is not None
            kind = match.lastgroup
            start = match.start(kind)
            if kind == "PLAIN" and not expanding:
                feed(Token(kind, match[kind], start))
                position = match.end()
            elif kind == "COMMAND_END":
                feed(Token(kind, "", first, start))
                return start
            elif kind == "EXPAND" and not expanding:
                feed(Token(kind, "{*}", start))
                position, expanding = match.end(), True
                continue
            elif kind in ("WORD_START", "PLAIN"):
                feed(Token("WORD_START", "", start))
                position = self.parts(start, place.bare_part)
                feed(Token("WORD_END", "", position))
            else:
                position = self.quoted(start) if kind == "QUOTE" else self.braced(start)
                if not place.at_word_end(text, position, end):
                    mark = "quote" if kind == "QUOTE" else "brace"
                    raise self.fault(
                        f"extra characters after close-{mark}", position, False
                    )
            expanding = False

    def braced(self, start: int) -> int:
        close = self.source.closing_braces.get(start, self.end)
        if close >= self.end:
            suspect = re.search(r"\s#[^\n]*\{", self.text[start : self.end])
            hint = ": possible unbalanced brace in comment" if suspect else ""
            raise self.fault(f"missing close-brace{hint}", start)
        self.feed(Token("BRACED", "{", start, close))
        return close + 1

    def quoted(self, start: int) -> int:
        self.feed(Token("QUOTE", '"', start))
        return self.enclosed(start + 1, '"', "CLOSE_QUOTE", start)

    def enclosed(self, position: int, closer: str, kind: str, opened: int) -> int:
        position = self.parts(position, _enclosed_part(closer))
        if position == self.end:
            raise self.fault(f"missing {closer}", opened)
        self.feed(Token(kind, closer, position))
        return position + 1

    def template(self, position: int, kinds: str) -> int:
        """The text of `subst`. Each of its parts counts as a command of its own."""
        next_part = _enclosed_part("", kinds)
        while (
            match := next_part(self.text, position, self.end)
        ) and position < self.end:
            self.command_start = position
            position = self.part(match)
        return position

    def parts(self, position: int, next_part: Matcher) -> int:
        text, end = self.text, self.end
        while (match := next_part(text, position, end)) and match.lastgroup != "END":
            position = self.part(match)
        return position

    def part(self, match: re.Match[str]) -> int:
        """One part of a word, of which `match` is the first terminal."""
        kind = match.lastgroup
        assert kind is not None
        start, position = match.span(kind)
        if kind == "UNCLOSED_NAME":
            raise self.fault("missing close-brace for variable name", start + 1)
        self.feed(Token(kind, match[kind], start))
        if kind not in ("ARRAY", "OPEN_BRACKET"):
            return position
        self.depth += 1
        if self.depth > MOST_NESTED_BRACKETS:
            limit = (
                f"the limit of {MOST_NESTED_BRACKETS} nested substitutions is exceeded"
            )
            raise self.fault(limit, start, False)
        if kind == "ARRAY":
            position = self.enclosed(position, ")", "CLOSE_INDEX", position - 1)
        else:
            position = self.commands(position, start) + 1
            self.feed(Token("CLOSE_BRACKET", "]", position - 1))
        self.depth -= 1
        return position
