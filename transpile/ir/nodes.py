"""Words, and the commands that evaluate their words and then do one thing.

Reading sets a node's positional fields. Each keyword-only field belongs to the pass
that its comment names, and lowering only looks at them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import TYPE_CHECKING

from tcl2py.grammar.nodes import Command, Word

from . import types

if TYPE_CHECKING:
    from tcl2py.runtime.core.registry import Spec

    from .bodies import Body, CallSite


class Holding(Enum):
    """How a value is converted where it enters a variable."""

    AS_IS = "as is"
    NUMBER = "number"
    TEXT = "text"
    WORD = "word"  # text that is also passed on, and so keeps a Python object
    OBJECT = "object"  # with --port, a command whose subcommands are Python's methods
    LIST = "list"  # a literal, built as a Python list
    DICT = "dict"  # the empty literal, built as a Python dict


@dataclass(eq=False, slots=True)
class Node:
    # Evaluated in order, before anything else that the node does.
    operands: Sequence[Node]
    _: KW_ONLY
    # Reading: the command that it stands for, and whether its result is used.
    site: Command | None = None
    used: bool = True
    # Effects: evaluating it may assign a variable or do something that can be seen.
    changes: bool = False
    # Types: how its result is held.
    type: int = types.ANY

    def children(self) -> Sequence[Node]:
        """Every node in it that belongs to the same body."""
        return self.operands


@dataclass(eq=False, slots=True)
class Place:
    """A variable as the script names it: `name`, `name(part)`, or with no name, `part`."""

    name: str | None
    part: Node | None = None
    # The computed name surely has `::` in it.
    is_qualified: bool = False
    _: KW_ONLY
    # Types: the variable's type before this use, how an assigned value is converted,
    # and the type that it then has.
    before: int = types.ANY | types.UNSET
    holding: Holding = Holding.AS_IS
    after: int = types.ANY
    # Ownership: nothing else holds its list or dict, which can be changed in place.
    owned: bool = False

    @property
    def simple_name(self) -> str | None:
        """The name of the variable or array, if it has no namespace in it."""
        return None if self.name is None or "::" in self.name else self.name

    @property
    def scalar_name(self) -> str | None:
        return self.simple_name if self.part is None else None


def parts_of(places: Sequence[Place | None]) -> list[Node]:
    return [place.part for place in places if place and place.part]


# Words


@dataclass(eq=False, slots=True)
class Literal(Node):
    text: str
    word: Word | None = None
    _: KW_ONLY
    # Literals: the lambda or script that the text was compiled to, ahead of time, and a
    # lambda inside the text, as in a command prefix `apply {...}`.
    compiled: Body | None = None
    contains: Body | None = None
    examined: bool = False


def literal(text: str) -> Literal:
    return Literal((), text)


def text_of(node: Node | None) -> str | None:
    return node.text if type(node) is Literal else None


@dataclass(eq=False, slots=True)
class Interpolation(Node):
    """The texts of its operands, joined."""


@dataclass(eq=False, slots=True)
class Expanded(Node):
    """A `{*}` word. Its type is that of the elements."""


@dataclass(eq=False, slots=True)
class Hole(Node):
    """Stands for an operand of a node around it, which is evaluated already."""

    source: Node


@dataclass(eq=False, slots=True)
class Remark(Node):
    """A comment, or with no text, a blank line."""

    text: str | None
    trailing: bool = False


@dataclass(eq=False, slots=True)
class Block(Node):
    """A script, whose operands are its commands and remarks. Its result is that of its
    last command."""

    @property
    def commands(self) -> list[Node]:
        return [item for item in self.operands if type(item) is not Remark]


# Variables


@dataclass(eq=False, slots=True)
class Access(Node):
    """A use of one variable. The name is evaluated before the operands."""

    place: Place

    def children(self) -> Sequence[Node]:
        part = self.place.part
        return self.operands if part is None else (part, *self.operands)


@dataclass(eq=False, slots=True)
class Read(Access):
    pass


def variable_of(node: Node | None) -> str | None:
    """The name, when the node only reads a scalar variable of its own body."""
    return node.place.scalar_name if type(node) is Read else None


@dataclass(eq=False, slots=True)
class Assign(Access):
    pass


@dataclass(eq=False, slots=True)
class Update(Access):
    """`incr`, `append`, `lappend`, `lset`, or a `dict` command that changes a variable."""

    command: str


@dataclass(eq=False, slots=True)
class Unset(Access):
    complain: bool


@dataclass(eq=False, slots=True)
class Exists(Access):
    pass


@dataclass(eq=False, slots=True)
class VariableName(Access):
    """A variable that a built-in command is given to read or set."""


@dataclass(eq=False, slots=True)
class Unpack(Node):
    """`lassign`."""

    places: list[Place]

    def children(self) -> Sequence[Node]:
        return [*self.operands, *parts_of(self.places)]


@dataclass(eq=False, slots=True)
class RegexpMatch(Node):
    """`regexp` of a pattern and a text, which sets `places` if it matches."""

    switches: list[str]
    places: list[Place]

    def children(self) -> Sequence[Node]:
        return [*self.operands, *parts_of(self.places)]


class Target(Enum):
    """Where a link leads, and the operands that say so."""

    GLOBAL = "global"  # ..., name
    NAMESPACE = "variable"  # name, and perhaps an initial value
    IN_NAMESPACE = "namespace upvar"  # namespace, name
    LEVEL = "upvar"  # perhaps a level, name
    INSTANCE = "instance"  # name: a variable that the method's class declares
    TOKEN = "token"  # 0, name: `upvar 0` of what `variable $token` just declared


@dataclass(eq=False, slots=True)
class Link(Node):
    """One link that `command` makes. The operands are its words, but for `local`."""

    command: str
    target: Target
    local: str
    # For LEVEL: how far up that can be, and whether the name is surely qualified.
    reach: int = 0
    is_qualified: bool = False


@dataclass(eq=False, slots=True)
class ElementLink(Access):
    """`upvar 0 array(key) local`."""

    local: str


@dataclass(eq=False, slots=True)
class TokenDeclaration(Node):
    """The `variable $token` before a link to Target.TOKEN."""


# Calls


@dataclass(eq=False, slots=True)
class Primitive(Node):
    """A command or function, such as `llength`, that only computes from its operands."""

    name: str


@dataclass(eq=False, slots=True)
class Builtin(Node):
    """A call of the runtime's own command. With no `spec`, it goes by name."""

    name: str
    words: Sequence[Word]
    spec: Spec | None
    # It touches nothing in the frame but the variables that its operands name.
    is_blind: bool = False
    # The comparison that `lsort -command` calls.
    callback: CallSite | None = None


@dataclass(eq=False, slots=True)
class Uplevel(Node):
    """The operands are a level, if `has_level`, and the script."""

    has_level: bool
    words: Sequence[Word]
    reach: int
    # Its script only asks for the caller's namespace.
    only_asks: bool
    # Its script is made of lists, so it needs no parser.
    is_listed: bool
    # Its script mentions `upvar` or `uplevel`.
    looks_further: bool = False


@dataclass(eq=False, slots=True)
class Call(Node):
    """A command that is not built in. The first operand is its name."""

    call: CallSite


@dataclass(eq=False, slots=True)
class Apply(Node):
    """The first operand is the lambda."""

    call: CallSite


@dataclass(eq=False, slots=True)
class HostBlock(Node):
    """A literal script that a host's command runs in this frame, any number of times."""

    role: str
    body: Node

    def children(self) -> Sequence[Node]:
        return (self.body,)


# Operators


@dataclass(eq=False, slots=True)
class Formula(Node):
    """A whole expression. One that is just an operand `converts` it to a number."""

    converts: bool = False


@dataclass(eq=False, slots=True)
class Arithmetic(Node):
    operator: str


@dataclass(eq=False, slots=True)
class Comparison(Node):
    operator: str
    is_textual: bool


@dataclass(eq=False, slots=True)
class Not(Node):
    pass


@dataclass(eq=False, slots=True)
class Logical(Node):
    """`&&` or `||`. Only the first operand is sure to be evaluated."""

    operator: str


@dataclass(eq=False, slots=True)
class Conditional(Node):
    """`?:`. The first operand chooses one of the others."""


@dataclass(eq=False, slots=True)
class Unbraced(Node):
    """An expression with its operands pasted into its text. `pieces` are that text, and
    `native` is the Formula that it means if each is a number. Both have holes for the
    operands."""

    pieces: list[Node]
    native: Node

    def children(self) -> Sequence[Node]:
        return (*self.operands, self.native)
