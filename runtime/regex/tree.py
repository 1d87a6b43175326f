"""The tree of a parsed regular expression, and its spelling for Python's `re`."""

from __future__ import annotations

from .classes import ASCII

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .classes import Alphabet

UNBOUNDED = 1 << 60
# Preferences, which are also flags.
LONGEST, SHORTEST = 1, 2
MIXED = LONGEST | SHORTEST

_CONSTRAINTS = {
    "start": r"\A",
    "text start": r"\A",
    "text end": r"\Z",
    "line start": r"(?<![^\n])",
    "line end": r"(?![^\n])",
    "word start": "(?<!{0})(?={0})",
    "word end": "(?<={0})(?!{0})",
    "word edge": "(?:(?<!{0})(?={0})|(?<={0})(?!{0}))",
    "no word edge": "(?:(?<={0})(?={0})|(?<!{0})(?!{0}))",
    "second character": r"(?<=\A.)",
}


class Node:
    parts: Sequence[Node] = ()
    narrowest = widest = 0  # bounds on the length of a match
    first = 0  # the characters that a match may begin with
    used = 0  # the characters that it may hold
    prefers = 0
    preferences = 0  # all that occur inside
    plain = True  # holds no capture and no back reference

    def adopt(self, parts: Sequence[Node]) -> None:
        self.parts = parts
        for part in parts:
            self.used |= part.used
            self.preferences |= part.preferences
            self.plain &= part.plain

    def walk(self) -> list[Node]:
        """This node and all those inside, in no set order."""
        nodes = [self]
        for node in nodes:
            nodes += node.parts
        return nodes

    def python(self, alphabet: Alphabet) -> str:
        raise NotImplementedError


class Characters(Node):
    """One character out of a set."""

    narrowest = widest = 1

    def __init__(self, members: int) -> None:
        self.first = self.used = members

    def python(self, alphabet: Alphabet) -> str:
        return alphabet.python(self.used)


class Constraint(Node):
    def __init__(self, kind: str) -> None:
        self.kind = kind

    def python(self, alphabet: Alphabet) -> str:
        spelling = _CONSTRAINTS[self.kind]
        if "word" not in self.kind:
            return spelling
        if self.kind == "word edge" and alphabet is ASCII:
            return r"\b"  # beyond ASCII, `re` has other word characters than Tcl
        return spelling.format(alphabet.python(alphabet.named("word")))


class Lookahead(Constraint):
    def __init__(self, kind: str, body: Node) -> None:
        self.kind = kind  # "=" or "!"
        self.parts = [body]

    def python(self, alphabet: Alphabet) -> str:
        return f"(?{self.kind}{self.parts[0].python(alphabet)})"


class Group(Node):
    """Parentheses. Those that do not capture have the number 0."""

    def __init__(self, body: Node, number: int) -> None:
        self.adopt([body])
        self.body, self.number = body, number
        self.narrowest, self.widest = body.narrowest, body.widest
        self.first, self.prefers = body.first, body.prefers
        self.plain &= not number

    def python(self, alphabet: Alphabet) -> str:
        name = f"P<g{self.number}>" if self.number else ":"
        return f"(?{name}{self.body.python(alphabet)})"


class BackReference(Node):
    plain = False

    def __init__(self, group: Group, nocase: bool) -> None:
        self.group, self.nocase = group, nocase
        self.narrowest, self.widest = group.narrowest, group.widest
        self.first, self.used = group.first, group.used

    def python(self, alphabet: Alphabet) -> str:
        flags = "i" if self.nocase else ""
        return f"(?{flags}:(?P=g{self.group.number}))"


class Series(Node):
    def __init__(self, parts: Sequence[Node]) -> None:
        self.adopt(parts)
        for part in parts:
            if not self.narrowest:
                self.first |= part.first
            self.narrowest += part.narrowest
            self.widest = min(self.widest + part.widest, UNBOUNDED)
            self.prefers = self.prefers or part.prefers

    def python(self, alphabet: Alphabet) -> str:
        return "".join([part.python(alphabet) for part in self.parts])

    def pieces(self) -> list[Node]:
        """The stretches among which Tcl shares out a match, from left to right.
        Neighbours count as one unless they capture or their preferences clash."""
        pieces: list[Node] = []
        run: list[Node] = []
        preferences = 0
        for part in self.parts:
            preferences |= part.preferences
            if part.plain and preferences != MIXED:
                run.append(part)
            else:
                pieces += [Series(run), part] if run else [part]
                run, preferences = [], 0
        return [*pieces, Series(run)] if run else pieces


class Choice(Node):
    prefers = preferences = LONGEST

    def __init__(self, branches: Sequence[Node]) -> None:
        self.adopt(branches)
        self.narrowest = min(branch.narrowest for branch in branches)
        self.widest = max(branch.widest for branch in branches)
        for branch in branches:
            self.first |= branch.first

    def python(self, alphabet: Alphabet) -> str:
        return "|".join([branch.python(alphabet) for branch in self.parts])


class Repeat(Node):
    is_possessive = False
    is_opening = False  # see `mark_opening`

    def __init__(self, body: Node, least: int, most: int, prefers: int) -> None:
        self.adopt([body])
        self.body, self.least, self.most = body, least, most
        self.narrowest = body.narrowest * least
        self.widest = min(body.widest * most, UNBOUNDED)
        self.first = body.first
        self.prefers = (prefers or body.prefers) if most else 0
        self.preferences = self.preferences | prefers if most else 0

    def python(self, alphabet: Alphabet) -> str:
        body, apart = self.body.python(alphabet), int(self.is_opening)
        most = "" if self.most == UNBOUNDED else self.most - apart
        manner = "+" if self.is_possessive else "?" if self.prefers == SHORTEST else ""
        return f"{body * apart}{body}{{{self.least - apart},{most}}}{manner}"


def mark_opening(node: Node) -> None:
    """Have a leading `x+` spelled `xx*`. Only then does `re` skip ahead to an `x`."""
    while isinstance(node, Series | Group) and node.parts:
        node = node.parts[0]
    if isinstance(node, Repeat) and isinstance(node.body, Characters):
        node.is_opening = node.least > 0
