"""The facts that reading a file collects, and that `effects` completes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any

from tcl2py.diagnostics import Diagnostic
from tcl2py.options import Options, Summary

if TYPE_CHECKING:
    from tcl2py.lowering.nodes import Literal, Node

# A reach of any depth.
FAR = 1000
# The types of all variables are copied at each branch, so their number is bounded.
MOST_TRACKED_VARIABLES = 400


class Kind(Enum):
    FILE = "file"
    NAMESPACE = "namespace"  # the body of `namespace eval`
    SCRIPT = "script"  # runs in whichever frame it is given
    PROC = "proc"
    LAMBDA = "lambda"
    METHOD = "method"

    @property
    def has_locals(self) -> bool:
        return self in (Kind.PROC, Kind.LAMBDA, Kind.METHOD)


class Usage:
    """How one body uses one variable."""

    reads = 0
    writes = 0
    # Uses as a number and as text. One in a loop counts for more.
    arithmetic = 0
    textual = 0
    text_reads = 0
    # The loop depth of the latest assignment.
    depth = 0
    # Held in a `Var`, being a link, an array, or passed to a command by name.
    cell = False
    # The block whose `upvar`, `global` or `variable` made it a link.
    link_block: object = None
    link_order = 0
    # How many of its reads are as the name of a variable to link, one level up.
    links_caller = 0
    # A plain local that holds None while it is unset.
    nullable = False
    # Read outside the loops that bind it, so its last value matters.
    outlives_loops = False
    # Given to list commands, dict commands, or `append`.
    listed = False
    keyed = False
    appended = False
    # Pasted into the text of an unbraced expression.
    pasted = False
    # Run as a script, or applied as a lambda with these numbers of arguments.
    evaluated = False
    applied: tuple[int, ...] = ()
    # How many of its reads are an `uplevel 1` in a loop.
    repeated_in_caller = 0
    # The literals that are assigned to it.
    literals: tuple[Literal, ...] = ()


@dataclass(eq=False)
class Body:
    """A file, a proc or any other script that is lowered as one piece."""

    kind: Kind
    name: str
    # Its namespace's full name, when that is known.
    namespace: str | None
    line: int
    text: str = ""
    parameters: list[tuple[str, Any]] = field(default_factory=list)
    node: Node | None = None
    variables: dict[str, Usage] = field(default_factory=dict)
    calls: list[CallSite] = field(default_factory=list)
    children: list[Body] = field(default_factory=list)
    # Why its variables must be in a frame, and at which line. None for plain locals.
    reason: tuple[str, int] | None = None
    # It needs a frame, if only to say which namespace and level it runs at.
    framed: bool = False
    # It may look at levels, or run code that does, so its callers need frames too.
    exposed: bool = False
    reach: int = 0
    jumps: int = 0
    # It reaches its caller other than by `upvar 1 $name`.
    reaches_unnamed: bool = False
    # Its result has no type that callers rely on: it may be redefined, or a caller
    # had to be lowered first.
    result_is_open: bool = False
    # How many commands it makes or renames under names that it computes.
    computed_names: int = 0
    # It may end by an exception that becomes its result.
    raises: bool = False
    # It runs a script that is only known at run time.
    evaluates: bool = False
    # Two of its names may mean one variable.
    aliases: bool = False
    # Its code names its namespace, so that `rename` cannot move it.
    bound: bool = False
    # For a body that a library runs in a proc of its own: the commands it supplies there.
    foreign_commands: frozenset[str] = frozenset()
    # Memo of the lowering.
    lowered: Any = None

    def usage(self, name: str) -> Usage:
        if name not in self.variables:
            self.variables[name] = Usage()
        return self.variables[name]

    def need_variables(self, why: str, line: int) -> None:
        self.framed = True
        if self.reason is None:
            self.reason = why, line

    def expose(self, reach: int = 0) -> None:
        self.framed = self.exposed = True
        self.reach = max(self.reach, reach)
        self.reaches_unnamed = self.reaches_unnamed or reach > 0

    @property
    def plain(self) -> bool:
        return self.kind.has_locals and self.reason is None

    @property
    def is_given_frame(self) -> bool:
        """Whether its function takes the `v` of a frame that exists already."""
        return self.kind is Kind.SCRIPT or bool(self.foreign_commands)

    @property
    def variadic(self) -> bool:
        return bool(self.parameters) and self.parameters[-1][0] == "args"

    @property
    def named(self) -> list[tuple[str, Any]]:
        return self.parameters[: len(self.parameters) - self.variadic]

    @property
    def required(self) -> int:
        return max(
            (i + 1 for i, (_, d) in enumerate(self.named) if d is None), default=0
        )

    def accepts(self, count: int) -> bool:
        return self.required <= count and (self.variadic or count <= len(self.named))

    def by_name_positions(self) -> frozenset[int] | None:
        """The parameters that name a caller's variable, if that is all the body does
        to its caller. A caller can then pass a `Var` for each, and needs no frame."""
        if self.reaches_unnamed or self.reach != 1 or not self.plain:
            return None
        positions = []
        for name, usage in self.variables.items():
            if usage.links_caller:
                names = [parameter for parameter, _ in self.named]
                if name not in names or usage.writes > 1 or usage.cell:
                    return None
                if usage.reads > usage.links_caller + usage.text_reads:
                    return None
                positions.append(names.index(name))
        return frozenset(positions)

    def summary(self, certain: bool = True) -> Summary:
        usages = list(enumerate(self.usage(name) for name, _ in self.named))
        scripts = frozenset(i for i, usage in usages if usage.evaluated)
        lambdas = frozenset(i for i, usage in usages if usage.applied)
        by_name = self.by_name_positions()
        return Summary(self.reach, self.jumps, scripts, lambdas, certain, by_name)


@dataclass(eq=False)
class Definition:
    """One `proc` command."""

    # None when the name or the namespace is computed.
    full_name: str | None
    body: Body
    order: int
    # It runs exactly once, as the file loads.
    certain: bool
    function_name: str = ""
    callers: list[CallSite] = field(default_factory=list)


@dataclass(eq=False)
class CallSite:
    """A call of anything but a built-in command. `effects` fills in the callee."""

    # None when it is computed, and for `apply`.
    name: str | None
    arguments: list[Node]
    caller: Body
    line: int
    column: int
    order: int
    expands: bool = False
    # For `apply`: the lambda's word.
    function: Node | None = None
    # Every body that it may run, and what is known of those in other files.
    targets: list[Body] = field(default_factory=list)
    external: Summary | None = None
    # The proc to call as a Python function, after `skipped` subcommand words.
    direct: Definition | None = None
    skipped: int = 0
    host: str | None = None
    # Positions of the arguments that a plain caller passes as `Var`s.
    by_name: Sequence[int] = ()
    known: bool = False
    # It may raise `break` or `continue`.
    jumps: bool = False


@dataclass(eq=False)
class FileFacts:
    text: str
    filename: str
    options: Options
    bodies: list[Body] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    # Full names that get another meaning by a rename, an alias, a trace and so on.
    rebound: set[str] = field(default_factory=set)
    # Those of them that `rename` may take to another namespace.
    moved: set[str] = field(default_factory=set)
    # Namespaces that are named from wherever the file is loaded, not from `::`.
    relative: set[str] = field(default_factory=set)
    # Namespaces where a name may resolve to almost anything. `*` is any but the global.
    with_path: set[str] = field(default_factory=set)
    exports: dict[str, list[str]] = field(default_factory=dict)
    imports: list[tuple[str, str]] = field(default_factory=list)
    # Imports by a computed name: into which namespace, and from which.
    vague_imports: list[tuple[str, str]] = field(default_factory=list)
    # It defines a proc whose name cannot be told.
    defines_unnamed: bool = False
    # Literals from which a loop or a proc computes the names of new commands.
    name_material: set[str] = field(default_factory=set)
    # Something looks at the words by which procs were called.
    reads_call_words: bool = False
    # Ensembles with no options, and the order of their creation.
    ensembles: dict[str, int] = field(default_factory=dict)
    # The built-in commands that were resolved in each namespace.
    builtins: set[tuple[str | None, str]] = field(default_factory=set)
    # The part of that which must stay so: see `runtime.units`.
    fixed: dict[str, set[str]] = field(default_factory=dict)
    # Files that it sources, as paths from its own folder, and packages by name.
    sourced: list[str] = field(default_factory=list)
    sourced_at_times: list[str] = field(default_factory=list)  # those inside an `if`
    required: list[str] = field(default_factory=list)
    provided: list[str] = field(default_factory=list)
    # How many times each of a few telling words was read as a command.
    seen: Counter[str] = field(default_factory=Counter)
    returns_early: bool = False
    warnings: list[Diagnostic] = field(default_factory=list)
    # What is left to port: run-time compilation, undefined commands, lacking features.
    notes: list[Diagnostic] = field(default_factory=list)

    @property
    def top(self) -> Body:
        return self.bodies[0]

    def has_path(self, namespace: str) -> bool:
        return namespace in self.with_path or (
            "*" in self.with_path and namespace != "::"
        )

    def summaries(self) -> dict[str, Summary]:
        """The file's commands, for translating other files."""
        found: dict[str, Summary] = dict.fromkeys(
            self.rebound, Summary(1, 1, certain=False)
        )
        for definition in self.definitions:
            if definition.full_name is not None:
                summary = definition.body.summary(definition.certain)
                known = found.get(definition.full_name, summary)
                found[definition.full_name] = summary.merged(known)
        return found


def qualified(namespace: str | None, name: str) -> str | None:
    """The full name for `name` in a namespace, or None when that is unknown."""
    while ":::" in name:
        name = name.replace(":::", "::")
    if name.startswith("::"):
        return name
    return None if namespace is None else f"{namespace.rstrip(':')}::{name}"


def parent_of(full_name: str) -> str:
    return full_name.rpartition("::")[0] or "::"


def tail_of(name: str) -> str:
    return name.rpartition("::")[2]
