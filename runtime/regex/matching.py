"""Matching by Tcl's own rules, for the patterns on which `re` might answer otherwise.

An automaton gives the extent of the whole match. That text is then shared out among
the parts of the pattern, outer and earlier parts choosing first.
"""

from __future__ import annotations

from tcl2py.grammar.patterns import python_pattern
from tcl2py.runtime.values.memo import Memo

from .automata import Automaton
from .order import backtracking_agrees, backtracking_may_explode
from .tree import (
    SHORTEST,
    UNBOUNDED,
    BackReference,
    Choice,
    Constraint,
    Group,
    Node,
    Repeat,
    Series,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from re import Match

    from .classes import Alphabet

    Spans = list[tuple[int, int]]

UNMATCHED = (-1, -1)


class Found:
    """A match, with the methods of `re.Match` that take group numbers."""

    def __init__(self, string: str, regs: Sequence[tuple[int, int]]) -> None:
        self.string = string
        self.regs = regs

    def span(self, number: int = 0) -> tuple[int, int]:
        return self.regs[number]

    def start(self, number: int = 0) -> int:
        return self.regs[number][0]

    def end(self, number: int = 0) -> int:
        return self.regs[number][1]

    def group(self, number: int = 0) -> str | None:
        start, end = self.regs[number]
        return None if start < 0 else self.string[start:end]

    __getitem__ = group

    def groups(self, default: str | None = None) -> tuple[str | None, ...]:
        text = self.string
        return tuple([default if a < 0 else text[a:b] for a, b in self.regs[1:]])


class Matcher:
    """Offers `search` and `match` as a compiled `re` pattern does."""

    def __init__(self, tree: Node, group_count: int, alphabet: Alphabet) -> None:
        self.tree = tree
        self.group_count = group_count
        self.alphabet = alphabet
        self.whole = Automaton(tree, alphabet)
        self.refers_back = any(isinstance(n, BackReference) for n in tree.walk())
        # Whether `scout` finds exactly the places where a match starts.
        self.scout_is_sure = not (self.refers_back or backtracking_may_explode(tree))
        if self.scout_is_sure:
            opening = tree.python(alphabet)
        else:
            opening = alphabet.python(tree.first) if tree.narrowest else ""
        self.scout = python_pattern(opening).search
        # Whether `tokens` finds its matches.
        self.is_tokenizer = (
            tree.narrowest > 0
            and tree.prefers != SHORTEST
            and not any(isinstance(n, BackReference | Constraint) for n in tree.walk())
        )
        self._doubts = Memo(self._doubt)
        self._automata: dict[tuple[Node, bool], Automaton] = {}
        self._halves: dict[Node, tuple[Node, Node | None]] = {}
        self._remaining_rounds: dict[tuple[Node, int], Node] = {}

    def _doubt(self, opening: str) -> int | None:
        """For a match of the scout's that opens with this character: the characters
        after which a longer one is possible. None if it can never be taken as Tcl's."""
        tree = self.tree
        if not (self.scout_is_sure and tree.narrowest):
            return None
        if isinstance(tree, Choice):  # in a tokenizer, few of the branches compete
            tree = Choice(
                [part for part in tree.parts if part.first >> ord(opening) & 1]
            )
            if backtracking_agrees(tree):
                return 0
        return None if self.group_count or tree.prefers == SHORTEST else tree.used

    def search(self, text: str, position: int = 0) -> Found | Match[str] | None:
        while position <= len(text) and (candidate := self.scout(text, position)):
            start, end = candidate.span()
            doubt = self._doubts[text[start]] if end > start else None
            if doubt is not None and (
                end == len(text) or not doubt >> ord(text[end]) & 1
            ):
                return candidate
            found = self.match(text, start)
            if found:
                return found
            position = start + 1
        return None

    def tokens(self, text: str, position: int) -> Iterator[str]:
        """The texts of successive matches, which most often follow with no gap."""
        farthest = self.whole.farthest
        while position < len(text):
            if end := farthest(text, position):
                yield text[position:end]
                position = end
            elif candidate := self.scout(text, position + 1):
                position = candidate.start()
            else:
                return

    def match(self, text: str, start: int = 0) -> Found | None:
        shortest = self.tree.prefers == SHORTEST
        ends = self.whole.ends(
            text, start, len(text), shortest and not self.refers_back
        )
        if ends and not self.group_count:
            return Found(text, [(start, ends[0] if shortest else ends[-1])])
        for end in ends if shortest else reversed(ends):
            spans = [(start, end)] + [UNMATCHED] * self.group_count
            if self._share(self.tree, text, start, end, spans):
                return Found(text, spans)
        return None

    def _ends(self, node: Node, text: str, origin: int, limit: int) -> list[int]:
        key = node, limit < origin
        if key not in self._automata:
            self._automata[key] = Automaton(node, self.alphabet, limit < origin)
        return self._automata[key].ends(text, origin, limit)

    def _cuts(
        self, head: Node, rest: Node, text: str, start: int, end: int
    ) -> list[int]:
        """Where a text that matches both in turn can be cut, best for `head` first."""
        if head.narrowest == head.widest:
            return [start + head.widest]
        if rest.narrowest == rest.widest:
            return [end - rest.widest]
        cuts = self._ends(head, text, start, end)
        if len(cuts) > 1:
            possible = set(self._ends(rest, text, end, cuts[0]))
            cuts = [cut for cut in cuts if cut in possible]
        return cuts if head.prefers == SHORTEST else cuts[::-1]

    def _share(self, node: Node, text: str, start: int, end: int, spans: Spans) -> bool:
        """Record the groups of a node that the automata say matches this stretch.
        Only a back reference can prove them wrong."""
        if node.plain:
            return True
        if isinstance(node, Group):
            if node.number:
                spans[node.number] = start, end
            return self._share(node.body, text, start, end, spans)
        if isinstance(node, BackReference):
            return _repeats(node, 1, 1, text[start:end], text, spans)
        if isinstance(node, Choice):
            return any(
                end in self._ends(branch, text, start, end)
                and self._try(branch, text, start, end, spans)
                for branch in node.parts
            )
        if isinstance(node, Repeat):
            if isinstance(node.body, BackReference):
                stretch = text[start:end]
                return _repeats(node.body, node.least, node.most, stretch, text, spans)
            if not node.least:
                return self._share_rounds(node, text, start, end, spans)
        head, rest = self._halved(node)
        if rest is None:
            return self._share(head, text, start, end, spans)
        for cut in self._cuts(head, rest, text, start, end):
            before = spans.copy()
            if self._share(head, text, start, cut, spans):
                if self._share(rest, text, cut, end, spans):
                    return True
            spans[:] = before
        return False

    def _try(self, node: Node, text: str, start: int, end: int, spans: Spans) -> bool:
        before = spans.copy()
        if self._share(node, text, start, end, spans):
            return True
        spans[:] = before
        return False

    def _halved(self, node: Node) -> tuple[Node, Node | None]:
        """The part of a series or loop that chooses first, and the rest."""
        if node not in self._halves:
            if isinstance(node, Series):
                head, *others = node.pieces()
                taken = len(head.parts) if isinstance(head, Series) else 1
                rest = Series(node.parts[taken:])
                self._halves[node] = head, rest if others else None
            elif isinstance(node, Repeat) and node.most > 1:
                # Only the last round captures.
                earlier = self._after_rounds(node, 1)
                earlier.plain = not any(
                    isinstance(inner, BackReference) for inner in node.walk()
                )
                self._halves[node] = earlier, node.body
            else:
                self._halves[node] = node.parts[0], None
        return self._halves[node]

    def _after_rounds(self, node: Repeat, done: int) -> Node:
        most = node.most if node.most == UNBOUNDED else node.most - done
        key = node, most
        if key not in self._remaining_rounds:
            least = max(node.least - done, 0)
            self._remaining_rounds[key] = Repeat(node.body, least, most, node.prefers)
        return self._remaining_rounds[key]

    def _share_rounds(
        self, node: Repeat, text: str, start: int, end: int, spans: Spans
    ) -> bool:
        """Cut the stretch into rounds that are not empty, each as its body prefers."""
        if start == end:
            return True
        body, before = node.body, spans.copy()
        reachable: dict[Node, set[int]] = {}

        def cuts(position: int, done: int) -> Iterator[int]:
            rest = self._after_rounds(node, done)
            if rest not in reachable:
                reachable[rest] = set(self._ends(rest, text, end, start))
            ends = self._ends(body, text, position, end)
            for cut in ends if body.prefers == SHORTEST else reversed(ends):
                if cut > position and cut in reachable[rest]:
                    yield cut

        rounds = [(start, cuts(start, 1))]
        while rounds:
            position, options = rounds[-1]
            cut = next(options, None)
            spans[:] = before
            if cut is None:
                rounds.pop()
            elif cut == end:
                if self._share(body, text, position, cut, spans):
                    return True
            elif not self.refers_back or self._share(body, text, position, cut, spans):
                rounds.append((cut, cuts(cut, len(rounds) + 1)))
        return False


def _repeats(
    node: BackReference, least: int, most: int, stretch: str, text: str, spans: Spans
) -> bool:
    start, end = spans[node.group.number]
    if start < 0:
        return not most
    if start == end:
        return not stretch
    count = len(stretch) // (end - start)
    expected = text[start:end] * count
    if node.nocase:
        expected, stretch = expected.lower(), stretch.lower()
    return least <= count <= most and stretch == expected
