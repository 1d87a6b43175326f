"""A body is a file, a proc or any other script that is lowered as one piece."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum
from keyword import iskeyword
from typing import TYPE_CHECKING, NamedTuple

from tcl2py.options import Summary

from . import types
from .nodes import Block, Holding, Literal, Node, Target, text_of

if TYPE_CHECKING:
    from tcl2py.runtime.bridge.hosts.signatures import HostSignature

# A reach of any depth.
FAR = 1000


class Kind(Enum):
    FILE = "file"
    NAMESPACE = "namespace"  # the body of `namespace eval`
    SCRIPT = "script"  # runs in whichever frame it is given
    PROC = "proc"
    LAMBDA = "lambda"
    METHOD = "method"

    @property
    def has_locals(self) -> bool:
        return self in _WITH_LOCALS


_WITH_LOCALS = (Kind.PROC, Kind.LAMBDA, Kind.METHOD)


class Storage(Enum):
    """Where generated code keeps a variable."""

    LOCAL = "local"  # `x`
    CELL = "cell"  # `x.value` or `x[key]`: a Python variable holds its `Var`
    ATTRIBUTE = "attribute"  # `owner.x`, of a namespace or an object
    FRAME = "frame"  # `v.x`


class Reason(NamedTuple):
    """Why a body's variables must be in a frame."""

    why: str
    line: int


@dataclass(eq=False, slots=True)
class Parameter:
    name: str
    default: str | None
    _: KW_ONLY
    # Types: how callers convert it, and how the body does once more on entry.
    takes: Holding = Holding.AS_IS
    holding: Holding = Holding.AS_IS


@dataclass(eq=False, slots=True)
class Usage:
    """How one body uses one variable. The pass `variables` counts most of it."""

    reads: int = 0
    writes: int = 0
    # Uses as a number and as text. One in a loop counts for more.
    arithmetic: int = 0
    textual: int = 0
    # The reads that only want its text, and those of them that convert it in view.
    text_reads: int = 0
    shown_conversions: int = 0
    # It is a key, a part of a name, or what `switch` looks at, so its text is short.
    is_word: bool = False
    # With --port: the reads that call one of its methods, as in `$block getName`.
    method_calls: int = 0
    # An assignment to it gives its value on.
    is_handed_on: bool = False
    # The loop depth of the latest assignment.
    depth: int = 0
    # Held in a `Var`, being a link, an array, or passed to a command by name.
    cell: bool = False
    is_link: bool = False
    # Whose variable of the same name it is, if one link says so for the whole body.
    owner: Target | None = None
    # Used as more than a scalar that is read, set, counted or appended to.
    needs_var: bool = False
    in_loop: bool = False
    # It only ever holds the words of `args`, in a loop.
    walks_rest: bool = False
    # How many of its reads are as the name of a variable to link, one level up.
    links_caller: int = 0
    # Read outside the loops that bind it, so its last value matters.
    outlives_loops: bool = False
    # Given to list commands, dict commands, or `append`.
    listed: bool = False
    keyed: bool = False
    appended: bool = False
    # Pasted into the text of an unbraced expression.
    pasted: bool = False
    # Run as a script, or applied as a lambda with these numbers of arguments.
    evaluated: bool = False
    applied: tuple[int, ...] = ()
    # How many of its reads are an `uplevel 1` in a loop.
    repeated_in_caller: int = 0
    # The latest literals that are assigned to it.
    literals: tuple[Literal, ...] = ()
    # It is used as a variable's name, and only its visible assignments are allowed for.
    holds_names: bool = False
    # It and another of the body's variables are made one by `upvar 0`.
    is_tied: bool = False
    # Effects: it is in the frame for other code to reach, though the body is plain.
    is_shared: bool = False
    # Attributes.
    is_attribute: bool = False
    # Types: it holds None while it is unset, and it may be read then.
    nullable: bool = False
    is_read_unset: bool = False


@dataclass(eq=False, slots=True)
class Body:
    kind: Kind
    name: str
    # Its namespace's full name, when that is known.
    namespace: str | None
    line: int
    text: str = ""
    parameters: Sequence[Parameter] = ()
    node: Node = field(default_factory=lambda: Block(()))
    docstring: str = ""
    # The name of the method that it is the body of.
    method: str = ""
    # Its function's first parameter is the object.
    has_self: bool = False
    calls: list[CallSite] = field(default_factory=list)
    children: list[Body] = field(default_factory=list)
    # For a body that a library runs in a proc of its own: the commands it supplies there.
    foreign_commands: frozenset[str] = frozenset()
    # With --port: the variables that such a proc may start with, if its text tells them.
    supplied: frozenset[str] | None = None
    # For a method: the namespaces whose commands it sees whatever its object does, besides
    # the global one. None if they cannot be told.
    neighbours: tuple[str, ...] | None = None
    # It runs as the file loads.
    is_loading: bool = False
    # Its namespace counts from wherever the file is loaded, not from `::`.
    is_relative: bool = False
    _: KW_ONLY
    # Variables. `reason` is None while they can be Python's own; effects may give one.
    variables: dict[str, Usage] = field(default_factory=dict)
    reason: Reason | None = None
    # The names that its `variable` commands declare, outside a proc.
    declared: set[str] = field(default_factory=set)
    # With --port: the names that its literal words may give to other code.
    mentions: set[str] = field(default_factory=set)
    # Where it may reach one of its own variables, most likely an array, by a computed name.
    doubts: list[Reason] = field(default_factory=list)
    # What `upvar 1` links to: these names, and each of the words in `args`.
    caller_names: set[str] = field(default_factory=set)
    links_rest: bool = False
    # The position from which it runs its arguments as a command, in its caller.
    forwards: int | None = None
    # Names: how many commands it makes or renames under names that it computes.
    computed_names: int = 0
    # Effects: it needs a frame, if only to say which namespace and level it runs at.
    framed: bool = False
    # It may look at levels, or run code that does, so its callers need frames too.
    exposed: bool = False
    # How many levels up it can see variables, and end loops.
    reach: int = 0
    jumps: int = 0
    # It is plain, but has a frame with the variables that are shared.
    is_partial: bool = False
    # It reaches its caller other than by `upvar 1` of a variable's value or a literal.
    reaches_unnamed: bool = False
    # It may end by an exception that becomes its result.
    raises: bool = False
    # It runs a script that is only known at run time.
    evaluates: bool = False
    # It may leave a trace or a second name on a variable.
    entangles: bool = False
    # It may run code that is out of sight, or change what a name means.
    is_open: bool = False
    # It looks at the words that it was called with.
    reads_own_words: bool = False
    # A file whose variables are Python's own, but for those that are shared.
    owns_globals: bool = False
    # Its result has no type that callers can rely on, since it may be redefined.
    result_is_open: bool = False
    # Types: the result's type as far as the runtime can hold it to that.
    result: int = types.ANY

    def usage(self, name: str) -> Usage:
        usage = self.variables.get(name)
        if usage is None:
            usage = self.variables[name] = Usage()
        return usage

    def need_variables(self, why: str, line: int) -> None:
        self.framed = True
        if self.reason is None:
            self.reason = Reason(why, line)

    def expose(self, reach: int = 0) -> None:
        self.framed = self.exposed = True
        self.reach = max(self.reach, reach)
        self.reaches_unnamed = self.reaches_unnamed or reach > 0

    @property
    def plain(self) -> bool:
        """Whether its variables are Python's own."""
        return self.reason is None and (self.owns_globals or self.kind.has_locals)

    def storage(self, name: str | None) -> Storage:
        usage = self.variables.get(name) if name is not None else None
        if usage is not None and usage.is_attribute:
            return Storage.ATTRIBUTE
        if usage is None or usage.is_shared or not self.plain:
            return Storage.FRAME
        return Storage.CELL if usage.cell else Storage.LOCAL

    @property
    def python_variables(self) -> list[str]:
        """Its parameters, and the variables that Python variables hold."""
        held = (Storage.LOCAL, Storage.CELL)
        names = [name for name in self.variables if self.storage(name) in held]
        return list(dict.fromkeys([*(p.name for p in self.parameters), *names]))

    @property
    def is_given_frame(self) -> bool:
        """Whether its function takes the `v` of a frame that exists already."""
        return self.kind is Kind.SCRIPT or bool(self.foreign_commands)

    @property
    def variadic(self) -> bool:
        return bool(self.parameters) and self.parameters[-1].name == "args"

    @property
    def named(self) -> Sequence[Parameter]:
        return self.parameters[:-1] if self.variadic else self.parameters

    @property
    def required(self) -> int:
        positions = (i for i, p in enumerate(self.named, 1) if p.default is None)
        return max(positions, default=0)

    def position_of(self, name: str | None) -> int | None:
        return next((i for i, p in enumerate(self.named) if p.name == name), None)

    def accepts(self, count: int) -> bool:
        return self.required <= count and (self.variadic or count <= len(self.named))


@dataclass(eq=False, slots=True)
class Definition:
    """One `proc` command."""

    # None when the name or the namespace is computed.
    full_name: str | None
    body: Body
    order: int
    # It runs exactly once, as the file loads.
    certain: bool
    # It is meant for another version of Tcl.
    is_dead: bool = False
    _: KW_ONLY
    # Names.
    callers: list[CallSite] = field(default_factory=list)


class HostCommand(NamedTuple):
    module: str
    signature: HostSignature


@dataclass(eq=False, slots=True)
class CallSite:
    """A call of anything but a built-in command."""

    # None when it is computed, and for `apply`.
    name: str | None
    arguments: Sequence[Node]
    caller: Body
    line: int
    column: int
    order: int
    # The number of its arguments is not known.
    expands: bool = False
    # For `apply`: the lambda's word.
    function: Node | None = None
    _: KW_ONLY
    # Variables: the links that are surely made by then.
    open_links: frozenset[str] = frozenset()
    # Names: every body that it may run, and what is known of those in other files.
    targets: list[Body] = field(default_factory=list)
    external: Summary | None = None
    host: HostCommand | None = None
    # Those are all that it can run.
    known: bool = False
    # The proc to call as a Python function, after `skipped` subcommand words.
    direct: Definition | None = None
    skipped: int = 0
    # The call that a wrapper such as `log_it route -effort 2` makes of its arguments.
    forwarded: CallSite | None = None
    # Effects: positions of the arguments that a plain caller passes as `Var`s.
    by_name: Sequence[int] = ()
    # It is taken for the tool's, since nothing in sight says that it does more.
    is_tools: bool = False
    # It may raise `break` or `continue`.
    jumps: bool = False
    # It may leave a trace or a second name on a variable.
    entangles: bool = False
    # It stands in a loop.
    in_loop: bool = False

    @property
    def method(self) -> str | None:
        """Its first argument, if Python can spell that as a method."""
        word = (text_of(self.arguments[0]) if self.arguments else None) or ""
        is_spellable = word.isascii() and word.isidentifier() and not iskeyword(word)
        return word if is_spellable and word[0] != "_" and word != "original" else None

    def with_forwarded(self) -> list[CallSite]:
        return [self, *self.forwarded.with_forwarded()] if self.forwarded else [self]
