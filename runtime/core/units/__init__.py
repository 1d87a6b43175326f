"""A unit is a piece of generated code: where it came from, and what it relies on.

lines      from Python's lines back to Tcl's, which only error messages need
quick      the quicker code that a generated file's functions are given
reliances  the names that were resolved for good, which a module passes to `start`
"""

from __future__ import annotations

import marshal

from tcl2py.runtime.cpython import position_of

from .quick import quick_functions
from .reliances import Reliances

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType

    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.core.routines import Proc, Routine
    from tcl2py.runtime.values.conversions import Value

    from .lines import LineMap
    from .quick import Functions

# The global of a generated module that holds its Unit.
UNIT = "__tcl_unit__"
# Globals that whoever runs a generated module may set first: the interpreter to run
# in (`source` does), the facts of code compiled in memory, and the script's path.
INTERP = "__tcl_interp__"
FACTS = "__tcl_facts__"
SCRIPT = "__tcl_script__"
# The global in which a module leaves the result of `source`.
RESULT = "__tcl_result__"
# The format of the modules that this release generates.
FORMAT = 2


class Unit:
    """Code that is compiled in memory has Tcl's lines and columns, and is given `facts`.
    A generated file has them in its last comment. They are any of:

    sites   {"line:column" or Python line: the command's text}. Those of a sourced
            file are `packed` until an error needs them, to spare a warm start.
    names   {function that is called directly: its Tcl name}, where the two differ
    direct  the same for all such functions, with qualified names, if it is `exact`
    """

    def __init__(
        self,
        filename: str,
        facts: dict[str, Value] | None,
        python_file: str = "",
        module: dict[str, Value] | None = None,
    ) -> None:
        self.filename = filename
        self.python_file = python_file
        self.module = module or {}
        self._facts = facts
        self._map: LineMap | None = None
        self._reliances: Reliances | None = None
        self._sites: dict[tuple[int, int], tuple[CodeType, tuple[int, str | None]]] = {}
        # For each function that runs with no frame: its namespace and name.
        self.bare: dict[CodeType, tuple[Namespace, Value, Routine]] = {}
        # Its procs, by the names of their functions.
        self.procs: dict[str, Proc] = {}
        self.routines: list[Routine] = []
        self.methods: dict[CodeType, Routine] = {}
        # A name that it relied on has changed, so its code is compiled again.
        self.is_stale = False
        self.on_stale: list[Callable[[], object]] = []
        # The namespaces that its code runs in.
        self.namespaces: set[str] = set()
        # The code of a generated file, until its first function is quickened.
        self.running: CodeType | None = None
        self._quick: Functions = {}

    def quickened(self) -> Functions:
        if self.running is not None:
            running, self.running = self.running, None
            self._quick = quick_functions(self, running)
        return self._quick

    @property
    def line_map(self) -> LineMap:
        if self._map is None:
            from .lines import read_map

            self._map = read_map(self.python_file, self.module)
        return self._map

    @property
    def facts(self) -> dict[str, Value]:
        return self.line_map.facts if self._facts is None else self._facts

    @property
    def direct_functions(self) -> dict[str, str]:
        """Those whose callers must be compiled again if their procs are replaced."""
        return (self._facts or {}).get("direct", {})  # type: ignore[no-any-return]

    @property
    def reliances(self) -> Reliances:
        """A module of format 1 passes none to `start`, and has them among its facts."""
        if self._reliances is None:
            self._reliances = Reliances.of_format_1(self.facts)
        return self._reliances

    @reliances.setter
    def reliances(self, reliances: Reliances) -> None:
        self._reliances = reliances

    @property
    def shown_file(self) -> str:
        """The file that `site` counts lines in: Python's, once the map no longer fits."""
        is_unmapped = self.python_file and not self.line_map.fits
        return self.python_file if is_unmapped else self.filename

    def site(self, code: CodeType, offset: int) -> tuple[int, str | None]:
        """The line of an instruction, and its command's text if that was kept."""
        # By id, since hashing code takes time in proportion to its size.
        known = self._sites.get((id(code), offset))
        if known is None:
            known = self._sites[id(code), offset] = code, self._find_site(code, offset)
        return known[1]

    def _find_site(self, code: CodeType, offset: int) -> tuple[int, str | None]:
        line, column = position_of(code, offset)
        if self.python_file:
            return self.line_map.site(line)
        sites = self.facts.get("sites", {})
        if type(sites) is bytes:
            from zlib import decompress

            sites = self.facts["sites"] = marshal.loads(decompress(sites))
        return line, sites.get(f"{line}:{column}")

    def first_line(self, code: CodeType) -> int:
        """The line on which a function's body starts."""
        line = code.co_firstlineno
        return self.line_map.site(line)[0] if self.python_file else line

    def is_bare(self, code: CodeType) -> bool:
        # The first tests spare the hash of a whole module or of a large body.
        return bool(self.bare) and code.co_name != "<module>" and code in self.bare

    def tcl_name(self, function_name: str) -> str:
        return str(self.facts.get("names", {}).get(function_name, function_name))


def packed(sites: dict[str, str]) -> bytes:
    """Nested commands repeat their texts, so these would be a third of a cache entry."""
    from zlib import compress

    return compress(marshal.dumps(sites), 1)


def unit_of(module_globals: dict[str, Value]) -> Unit:
    return module_globals[UNIT]  # type: ignore[no-any-return]


def quicken(function: Value) -> None:
    """Call this on a generated function before anything takes note of its code."""
    unit = function.__globals__.get(UNIT)
    if unit is not None and unit.python_file:
        code = function.__code__
        place = code.co_qualname, code.co_firstlineno
        function.__code__ = unit.quickened().get(place, code)
