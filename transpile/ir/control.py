"""The commands that choose, repeat, catch and leave. See `nodes` for the convention."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from .nodes import Block, Node, Place, parts_of

if TYPE_CHECKING:
    from .bodies import CallSite

_FAILURE_KEYS = {"-code", "-errorcode", "-errorinfo"}


class Clause(NamedTuple):
    test: Node
    body: Node


@dataclass(eq=False, slots=True)
class If(Node):
    clauses: list[Clause]
    otherwise: Node

    def children(self) -> Sequence[Node]:
        return [*(node for clause in self.clauses for node in clause), self.otherwise]


class Arm(NamedTuple):
    # Which of the patterns lead to the body.
    patterns: range
    body: Node
    # With `-matchvar`: the node in the body that stands for what its pattern matched.
    submatches: Node | None = None


@dataclass(eq=False, slots=True)
class Switch(Node):
    """The operands are the subject, then the patterns."""

    mode: str
    nocase: bool
    arms: list[Arm]
    default: Node

    def children(self) -> Sequence[Node]:
        return [*self.operands, *(arm.body for arm in self.arms), self.default]


@dataclass(eq=False, slots=True)
class Loop(Node):
    body: Node
    _: KW_ONLY
    # Variables: those that its rounds write, that its body writes, and that it uses.
    written: set[str] = field(default_factory=set)
    body_writes: set[str] = field(default_factory=set)
    mentioned: set[str] = field(default_factory=set)
    # Effects: a jump may arrive as an exception, or end the loop before its last round.
    raised: bool = False
    leaves_early: bool = False
    is_broken: bool = False  # by a `break` of its own
    calls: list[CallSite] = field(default_factory=list)

    @property
    def is_guarded(self) -> bool:
        return self.raised or any(call.jumps for call in self.calls)


@dataclass(eq=False, slots=True)
class While(Loop):
    """`while`, or with a start and a step, `for`."""

    test: Node
    start: Block | None = None
    step: Block | None = None

    def children(self) -> Sequence[Node]:
        return list(filter(None, (self.start, self.test, self.body, self.step)))


@dataclass(eq=False, slots=True)
class Each(Loop):
    """`foreach`, `lmap`, `dict for` or `dict map`. The operands are what it walks, and
    `sizes` says how many of the `places` each one fills."""

    command: str
    places: list[Place]
    sizes: list[int]
    _: KW_ONLY
    # Variables: how much the body computes with each variable that it binds.
    arithmetic: dict[str, int] = field(default_factory=dict)
    # Types: all elements are made numbers at once.
    is_numeric: bool = False

    @property
    def collects(self) -> bool:
        return self.command in ("lmap", "dict map")

    def children(self) -> Sequence[Node]:
        return [*self.operands, *parts_of(self.places), self.body]


@dataclass(eq=False, slots=True)
class Lines(Loop):
    """`while {[gets $channel line] >= 0}`, if the body leaves `$channel` alone."""

    place: Place

    def children(self) -> Sequence[Node]:
        return (*self.operands, self.body)


@dataclass(eq=False, slots=True)
class Catch(Node):
    """A computed script is its operand, for which `body` has a hole."""

    body: Node
    result: Place | None
    options: Place | None

    def children(self) -> Sequence[Node]:
        return [*self.operands, self.body, *parts_of((self.result, self.options))]


class Handler(NamedTuple):
    # Completion codes, and the error codes that `trap` looks for.
    matches: list[int | str]
    result: Place | None
    options: Place | None
    body: Node


@dataclass(eq=False, slots=True)
class Try(Node):
    body: Node
    handlers: list[Handler]
    cleanup: Node | None

    @property
    def on_ok(self) -> Handler | None:
        return next((h for h in self.handlers if 0 in h.matches), None)

    @property
    def on_failure(self) -> list[Handler]:
        return [handler for handler in self.handlers if handler.matches != [0]]

    def children(self) -> Sequence[Node]:
        handlers = (handler.body for handler in self.handlers)
        return list(filter(None, (self.body, *handlers, self.cleanup)))


@dataclass(eq=False, slots=True)
class DictScope(Node):
    """`dict with` or `dict update`."""

    command: str
    body: Node

    def children(self) -> Sequence[Node]:
        return (*self.operands, self.body)


@dataclass(eq=False, slots=True)
class Template(Node):
    """The text of `subst`, where `break` ends the text and other codes give a value."""


@dataclass(eq=False, slots=True)
class Jump(Node):
    """`break`, `continue`, or `return` with one operand and no options."""

    word: str
    _: KW_ONLY
    # Effects: it can be Python's own statement, rather than an exception.
    is_native: bool = False


@dataclass(eq=False, slots=True)
class FileResult(Node):
    """`return` as a file's last command."""


@dataclass(eq=False, slots=True)
class Returning(Node):
    """`return` with options. Those that are computed are None here."""

    keys: list[str | None]
    code: str | None
    level: int | None
    _: KW_ONLY
    # Effects: it is the same as raising its error here.
    is_failure: bool = False

    @property
    def gives_error(self) -> bool:
        """Whether it has an error's code and message, and no unusual option."""
        keys = set(self.keys)
        is_usual = len(keys) == len(self.keys) and keys <= _FAILURE_KEYS
        return is_usual and self.code in ("error", "1") and len(self.operands) % 2 == 1


@dataclass(eq=False, slots=True)
class Throw(Node):
    """An error. The operands are a message and perhaps a code, unless `code_first`."""

    code_first: bool = False


@dataclass(eq=False, slots=True)
class Fault(Node):
    """A syntax error, which is certain once this point is reached."""

    message: str
    code: str = "NONE"


@dataclass(eq=False, slots=True)
class TailCall(Node):
    pass
