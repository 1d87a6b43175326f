"""A regular expression compiled for ASCII texts or for all texts."""

from __future__ import annotations

from tcl2py.grammar.patterns import python_pattern

from .classes import ASCII, unicode_alphabet
from .order import backtracking_agrees, backtracking_may_explode, mark_possessive
from .stages import guarded, is_anything
from .syntax import Parser, pattern_error
from .tree import (
    SHORTEST,
    Constraint,
    Group,
    Node,
    Series,
    mark_opening,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence
    from re import Match, Pattern

    from tcl2py.runtime.values.conversions import Value

    Search = Callable[..., Match[str] | None]

_NOTES = (
    "BACKREF LOOKAHEAD BOUNDS BRACES BSALNUM PBOTCH BBS NONPOSIX UNSPEC UNPORT LOCALE"
    " EMPTYMATCH SHORTEST"
).split()
_PYTHON_PATTERN = type(python_pattern(""))


class Program:
    """`search(text)` gives the first match; `test(text)` may give a lesser one."""

    def __init__(self, pattern: str, switches: Sequence[str], is_ascii: bool) -> None:
        self.alphabet = ASCII if is_ascii else unicode_alphabet()
        self.source = pattern, switches
        parser = Parser(pattern, switches, self.alphabet)
        try:
            tree = self.tree = parser.parse()
            self.group_count = len(parser.groups)
            engine = self._whole = self._engine(tree)
        except (RecursionError, OverflowError):
            raise pattern_error("ETOOBIG") from None
        self.notes = parser.notes
        self.search: Search = engine.search
        self.test: Search = engine.search
        starts_at_once = "BACKREF" not in self.notes and self._opens_with_anything()
        if starts_at_once:
            self.search = self.test = engine.match
        elif getattr(engine, "scout_is_sure", False):
            self.test = engine.scout
        # The pattern for `re`, if its first match is Tcl's and is found as quickly.
        self.compiled: Pattern[str] | None = None
        if type(engine) is _PYTHON_PATTERN:
            search = self.search
            if "BACKREF" not in self.notes:
                self.search = self.test = guarded(search, tree, self.alphabet)
            if self.search is search and not starts_at_once:
                self.compiled = engine
        # The groups that take part in every match.
        self.certain_groups = {0, *_certain_groups(tree)}
        kinds = [node.kind for node in tree.walk() if isinstance(node, Constraint)]
        self.sees_words = any("word" in kind for kind in kinds)
        self.sees_start = "start" in kinds
        self.sees_text_start = "text start" in kinds
        looks_back = self.sees_words or self.sees_text_start
        self._native = self.compiled if tree.narrowest and not looks_back else None
        self._is_tokenizer = getattr(engine, "is_tokenizer", False)
        # A leading \A is how scripts match at a given place. That needs no copying.
        self._search_in_place: Search = self.search
        leader = tree.parts[0] if isinstance(tree, Series) and tree.parts else None
        if isinstance(leader, Constraint) and leader.kind == "text start":
            if kinds.count("text start") == 1:
                self._search_in_place = self._engine(Series(tree.parts[1:])).match
                self.sees_text_start = False
        self._looks_back = self.sees_words or self.sees_start or self.sees_text_start
        self._padded: Value = None

    def _opens_with_anything(self) -> bool:
        """Whether it begins with `.*`, so that a later start can never help."""
        node = self.tree
        while isinstance(node, Series | Group) and node.parts:
            node = node.parts[0]
        return is_anything(node, self.alphabet)

    def _engine(self, tree: Node) -> Value:
        if backtracking_agrees(tree) and not backtracking_may_explode(tree):
            mark_possessive(tree)
            if self.alphabet is ASCII:  # a larger set takes `re` long to compile
                mark_opening(tree)
            return python_pattern(tree.python(self.alphabet))
        from .matching import Matcher

        return Matcher(tree, self.group_count, self.alphabet)

    def native(self, text: str) -> Pattern[str] | None:
        """The pattern for `re`, if its `finditer` and `sub` go through the text as
        Tcl does."""
        return None if self.sees_start and "\n" in text else self._native

    def about(self) -> list[Value]:
        """The result of `regexp -about`."""
        notes = set(self.notes)
        if not self.tree.narrowest:
            notes.add("EMPTYMATCH")
        if self.tree.prefers == SHORTEST:
            notes.add("SHORTEST")
        return [self.group_count, [f"REG_U{note}" for note in _NOTES if note in notes]]

    def search_from(self, text: str, start: int) -> Match[str] | None:
        """Tcl hides the text before `start`, except that `^` matches there only after
        a newline."""
        if start > len(text) or (
            self._looks_back and start and self._would_look_back(text, start)
        ):
            return self._search_rest(text, start)
        return self._search_in_place(text, start)

    def _would_look_back(self, text: str, start: int) -> bool:
        """Whether the character before `start` might sway a match that begins there."""
        previous = text[start - 1]
        if not (
            self.sees_text_start
            or (self.sees_start and previous == "\n")
            or (self.sees_words and self.alphabet.named("word") >> ord(previous) & 1)
        ):
            return False
        if not self.tree.narrowest:
            return True
        return start < len(text) and bool(self.tree.first >> ord(text[start]) & 1)

    def _search_rest(self, text: str, start: int) -> Match[str] | None:
        from .matching import Found

        if text[start - 1 : start] == "\n":
            match, shift = self.search(text[start:]), start
        else:
            # A space in front keeps `^` from matching, and is no part of a word.
            if self._padded is None:
                tree = Parser(*self.source, self.alphabet).parse()
                for node in tree.walk():
                    if isinstance(node, Constraint) and node.kind == "text start":
                        node.kind = "second character"
                self._padded = self._engine(tree)
            match, shift = self._padded.search(" " + text[start:], 1), start - 1
        if match is None:
            return None
        spans = [(a, b) if a < 0 else (a + shift, b + shift) for a, b in match.regs]
        return Found(text, spans)  # type: ignore[return-value]

    def matches(
        self, text: str, start: int, every: bool, last_start: int
    ) -> Iterable[Match[str]]:
        """The first match, if any, or with `every` all that `scan` gives."""
        if not every:
            match = self.search_from(text, start)
            return [match] if match else []
        if native := self.native(text):
            return native.finditer(text, start)
        return self.scan(text, start, last_start)

    def all_texts(self, text: str, start: int) -> list[Value]:
        """The text of each match. With groups in the pattern, only their number holds."""
        if native := self.native(text):
            return native.findall(text, start)
        if self._is_tokenizer:
            return [*self._whole.tokens(text, start)]
        return [match[0] for match in self.scan(text, start, len(text) - 1)]

    def scan(self, text: str, start: int, last_start: int) -> Iterator[Match[str]]:
        """Successive matches. After the first, no search begins beyond `last_start`."""
        is_direct = not self._looks_back and start <= len(text)
        search = self._search_in_place if is_direct else self.search_from
        while match := search(text, start):
            yield match
            begin, end = match.span()
            start = end if end > begin else end + 1
            if start > last_start:
                break


def _certain_groups(node: Node) -> Iterator[int]:
    if isinstance(node, Group):
        yield node.number
    if isinstance(node, Group | Series) and not node.plain:
        for part in node.parts:
            yield from _certain_groups(part)
