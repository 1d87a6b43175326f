"""What a translation is told, besides the text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from tcl2py.runtime.bridge.hosts.signatures import HostSignature


class Summary(NamedTuple):
    """What a caller in another file needs to know about a proc."""

    # How many levels up it can see variables, and end loops.
    reach: int = 0
    jumps: int = 0
    # Positions of the arguments that it runs as a script, or applies.
    scripts: frozenset[int] = frozenset()
    lambdas: frozenset[int] = frozenset()
    # Defined whenever its file is loaded.
    certain: bool = True
    # Positions of the arguments that name a variable of its caller, if linking those is
    # all that it does there. A caller can pass a `Var` for each, and needs no frame.
    by_name: frozenset[int] | None = None
    # It also uses those names as text.
    shows_names: bool = False
    # It may leave a trace or a second name on a variable.
    entangles: bool = False
    # The position from which it runs its arguments as a command, in its caller.
    forwards: int | None = None
    # If all that it reaches of its caller is variables that can be told from a call: the
    # positions of the arguments that name them, and from where on all do.
    named: frozenset[int] | None = frozenset()
    named_from: int | None = None
    # The caller's variables that it names itself.
    names: frozenset[str] = frozenset()

    def merged(self, other: Summary) -> Summary:
        starts = [s.named_from for s in (self, other) if s.named_from is not None]
        is_told = self.named is not None and other.named is not None
        return Summary(
            max(self.reach, other.reach),
            max(self.jumps, other.jumps),
            self.scripts | other.scripts,
            self.lambdas | other.lambdas,
            self.certain or other.certain,
            self.by_name if self.by_name == other.by_name else None,
            self.shows_names or other.shows_names,
            self.entangles or other.entangles,
            self.forwards if self.forwards == other.forwards else None,
            frozenset({*(self.named or ()), *(other.named or ())}) if is_told else None,
            min(starts, default=None),
            self.names | other.names,
        )


class Import(NamedTuple):
    """Names that a namespace sees in another, by an import or through its path."""

    into: str
    # A qualified pattern as it was written. None when it is computed.
    pattern: str | None
    by_path: bool = False
    # It replaces the commands that are there.
    is_forced: bool = False


@dataclass(frozen=True)
class Surroundings:
    """What the other files of a program do that bears on this one."""

    procs: Mapping[str, Summary] = field(default_factory=dict)
    imports: frozenset[Import] = frozenset()
    # The namespaces that they define procs in, and the packages that they provide.
    namespaces: frozenset[str] = frozenset()
    packages: frozenset[str] = frozenset()
    # The global variables that they mention.
    variables: frozenset[str] = frozenset()
    # The variables of its procs that the files which those source mention.
    sourced_variables: frozenset[str] = frozenset()
    # With --port: for each proc that it can import, the module beside it that has it.
    importable: Mapping[str, str] = field(default_factory=dict)
    # One of them sources this file, or a computed path.
    is_sourced: bool = False
    # One of them sources this file inside a proc or a namespace.
    sources_elsewhere: bool = False
    # One of them uses the result of sourcing it.
    uses_result: bool = False
    # The classes to which they may add variables.
    gaining_classes: frozenset[str] = frozenset()
    # With --port: those of its words that their classes may declare as variables.
    instance_variables: frozenset[str] = frozenset()
    # The namespaces that they may put on an object's path. See `Bindings`.
    object_paths: frozenset[str] = frozenset()
    hides_paths: bool = False
    defines_unnamed: bool = False
    traces_variables: bool = False
    sets_precision: bool = False
    is_beyond_ascii: bool = False
    reads_bodies: bool = False
    reads_call_words: bool = False


@dataclass(frozen=True)
class Options:
    """The level of trust is `frames`, `exact`, the default, or `port`."""

    # Assume nothing: every proc has a frame, and every call is by name.
    frames: bool = False
    # Assume only what compiling the kept text again can undo. For files met at run time.
    exact: bool = False
    # Also assume that the code in sight is all there is.
    port: bool = False
    # Python modules that supply commands, each with the signatures of those commands.
    hosts: Mapping[str, Mapping[str, HostSignature]] = field(default_factory=dict)
    surroundings: Surroundings = Surroundings()
    # Compile straight to bytecode, keeping the Tcl text of bodies and commands.
    in_memory: bool = False
    # A script met at run time: nothing around it is known, and its procs are
    # compiled when first called.
    dynamic: bool = False
    # The built-in commands that mean something else where the text will run.
    shadowed: frozenset[str] = frozenset()

    def among(self, surroundings: Surroundings) -> Options:
        """These options, for a file with others around it. The hosts' packages stay."""
        packages = self.surroundings.packages | surroundings.packages
        return replace(self, surroundings=replace(surroundings, packages=packages))

    @property
    def keeps_result(self) -> bool:
        """Whether a file's last command gives the result of `source`, whatever it is."""
        return self.exact or self.surroundings.uses_result

    @property
    def resolves_calls(self) -> bool:
        """Whether a call is taken to run the definition in sight."""
        return not (self.frames or self.dynamic)

    @property
    def assumes(self) -> bool:
        """Whether assumptions are made that can only end in a stop."""
        return self.resolves_calls and not self.exact
