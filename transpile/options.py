"""What a translation is told, besides the text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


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
    # See `Body.by_name_positions`.
    by_name: frozenset[int] | None = None

    def merged(self, other: Summary) -> Summary:
        # A `Var` can stand for a name only if every definition takes it as one.
        by_name = self.by_name if self.by_name == other.by_name else None
        return Summary(
            max(self.reach, other.reach),
            max(self.jumps, other.jumps),
            self.scripts | other.scripts,
            self.lambdas | other.lambdas,
            self.certain or other.certain,
            by_name,
        )


@dataclass(frozen=True)
class Options:
    # Make no assumptions: every proc has a frame, and every call is by name.
    frames: bool = False
    # Python modules that supply commands, each with the names of those commands.
    hosts: Mapping[str, frozenset[str]] = field(default_factory=dict)
    # The procs of other visible files, by full name.
    externals: Mapping[str, Summary] = field(default_factory=dict)
    # Compile straight to bytecode, keeping the Tcl text of bodies and commands.
    in_memory: bool = False
    # A script met at run time: nothing around it is known, and its procs are
    # compiled when first called. `shadowed` built-ins mean something else there.
    dynamic: bool = False
    shadowed: frozenset[str] = frozenset()

    @property
    def assumes(self) -> bool:
        return not (self.frames or self.dynamic)
