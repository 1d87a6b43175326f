"""A file's bodies, and what the passes find out about the file as a whole."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import NamedTuple

from tcl2py.diagnostics import Diagnostic
from tcl2py.grammar.nodes import Word
from tcl2py.options import Import, Options

from .bodies import Body, Definition, Kind
from .nodes import Node

_COMMENT_LINE = re.compile(r"(?m)^[ \t]*#.*")
_VARIABLE_CLAUSE = re.compile(r"(?<!my )\bvariable[ \t]((?:\\\n|[^\n;}])*)")


def declared_for_objects(text: str) -> frozenset[str]:
    """All that may be among the variables that a text's TclOO definitions declare."""
    clauses = _VARIABLE_CLAUSE.findall(without_comments(text)) if "oo::" in text else ()
    return frozenset(name for clause in clauses for name in clause.split())


def without_comments(text: str) -> str:
    return _COMMENT_LINE.sub("", text)


class Sighting(NamedTuple):
    """A command that may change what a name means, or bring in other code."""

    command: str
    words: Sequence[Word]
    body: Body
    line: int
    column: int
    order: int
    # It runs exactly once, as the file loads.
    certain: bool
    is_used: bool


class Resolution(NamedTuple):
    """A word that was taken for a built-in command."""

    body: Body
    word: str
    # It became Python's own code, rather than a call.
    inlined: bool

    @property
    def namespace(self) -> str | None:
        """Where it is looked up from. A script may be run anywhere."""
        if self.word.startswith("::"):
            return "::"
        return None if self.body.kind is Kind.SCRIPT else self.body.namespace


class SourcedFile(NamedTuple):
    # The path from the sourcing file's folder, as far as the text tells it. Empty if
    # it is all computed.
    path: str
    # It is not inside an `if` that runs as the file loads.
    always: bool
    # It runs in a proc or a namespace.
    elsewhere: bool
    gives_result: bool
    line: int
    # It is a command of the file's own top level.
    is_outermost: bool

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


@dataclass(eq=False)
class Bindings:
    """What a file's commands do to the meaning of names."""

    # Full names that get another meaning by a rename, an alias, a trace and so on.
    rebound: set[str] = field(default_factory=set)
    # Those of them that `rename` may take to another namespace.
    moved: set[str] = field(default_factory=set)
    imports: list[Import] = field(default_factory=list)
    # The namespaces that may be put on an object's path, with "*" for any.
    object_paths: set[str] = field(default_factory=set)
    # It may set a path where the reader saw only data.
    hides_paths: bool = False
    exports: dict[str, list[str]] = field(default_factory=dict)
    # Ensembles with no options, and the order at which each is complete.
    ensembles: dict[str, int] = field(default_factory=dict)
    # It defines a proc whose name cannot be told.
    defines_unnamed: bool = False
    # Literals from which the names of new commands may be computed.
    name_material: set[str] = field(default_factory=set)


@dataclass(eq=False)
class Program:
    text: str
    filename: str
    options: Options
    bodies: list[Body] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    sightings: list[Sighting] = field(default_factory=list)
    resolutions: set[Resolution] = field(default_factory=set)
    # Rows of words that may hold a command prefix with a lambda in it.
    prefixes: list[tuple[Body, Sequence[Node]]] = field(default_factory=list)
    # How many times each built-in command was read.
    seen: Counter[str] = field(default_factory=Counter)
    warnings: list[Diagnostic] = field(default_factory=list)
    _: KW_ONLY
    # Names.
    bindings: Bindings = field(default_factory=Bindings)
    sourced: list[SourcedFile] = field(default_factory=list)
    # Base names, or patterns for them, of Tcl files that it opens or copies.
    read_as_data: list[str] = field(default_factory=list)
    required: list[str] = field(default_factory=list)
    provided: list[str] = field(default_factory=list)
    # The version of each package that it surely provides, where that is a literal.
    versions: dict[str, str] = field(default_factory=dict)
    # Something looks at the words by which procs were called.
    reads_call_words: bool = False
    # Variables: the names that bodies other than the file's may mean as globals.
    shared_globals: set[str] = field(default_factory=set)
    # Effects.
    returns_early: bool = False
    # The variables of procs that source a file.
    lent_variables: set[str] = field(default_factory=set)
    # It may leave a trace or a second name on a global.
    traces_variables: bool = False
    # What is left to port: run-time compilation, undefined commands, lacking features.
    notes: list[Diagnostic] = field(default_factory=list)
    _matches: dict[re.Pattern[str], bool] = field(default_factory=dict)

    @property
    def top(self) -> Body:
        return self.bodies[0]

    def matches(self, pattern: re.Pattern[str]) -> bool:
        """Whether a pattern occurs in the text. Each is searched for once."""
        if pattern not in self._matches:
            self._matches[pattern] = pattern.search(self.text) is not None
        return self._matches[pattern]

    @cached_property
    def is_beyond_ascii(self) -> bool:
        """Whether its text has other characters, but in comments."""
        return not (self.text.isascii() or without_comments(self.text).isascii())

    @cached_property
    def instance_variables(self) -> frozenset[str]:
        """Those that the class of any of its methods may declare."""
        own = declared_for_objects(self.text)
        extends = "oo::define" in self.text or "oo::objdefine" in self.text
        others = self.options.surroundings
        is_extended = extends or others.gaining_classes
        return own | others.instance_variables if is_extended else own

    @cached_property
    def holds_floats(self) -> bool:
        """Whether a literal such as `0.1` keeps its text when it is held as a float."""
        changes = self.options.surroundings.sets_precision
        return not (changes or "tcl_precision" in self.text)
