"""Where a piece of generated code came from.

Code that is compiled in memory carries Tcl's lines and columns itself. A generated
file ends with a comment that maps its lines to Tcl's and lists the command names it
relies on. That comment is read only on an error or a rebinding.
"""

from __future__ import annotations

from tcl2py.runtime.cpython import position_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

    from tcl2py.runtime.values.conversions import Value

    from .namespaces import Namespace
    from .routines import Proc, Routine

# The global of a generated module that holds its Unit.
UNIT = "__tcl_unit__"
# Globals that whoever runs a generated module may set first: the interpreter to run
# in (`source` does), the facts of code compiled in memory, and the script's path.
INTERP = "__tcl_interp__"
FACTS = "__tcl_facts__"
SCRIPT = "__tcl_script__"
MAP_PREFIX = "# tcl2py-map: "
MAP_VERSION = 1
# In `fixed`, stands for the namespaces that the bodies of `definitions` run in.
IN_DEFINITION = "<definition>"
# Stands for the namespace of whichever object a method runs on.
ANY_OBJECT = "<object>"


class Unit:
    """`facts` holds any of:

    sites   {"line:column" or Python line: the command's text}
    lines   [Python line, Tcl line, ...], each pair as steps from the one before
    fixed   {namespace: the command names that were resolved there for good}
    ensembles  [those whose subcommands are called directly]
    has_bodies  whether each proc has its text, so that it can be compiled again
    bound   [the functions that cannot move to another namespace]
    names   {function: its Tcl name}
    """

    def __init__(
        self, filename: str, facts: dict[str, Value] | None, python_file: str = ""
    ) -> None:
        self.filename = filename
        self.python_file = python_file
        self._facts = facts
        self._first_lines: dict[int, int] = {}
        self._sites: dict[tuple[int, int], tuple[CodeType, tuple[int, str | None]]] = {}
        # For each function that runs with no frame: its namespace and name.
        self.bare: dict[CodeType, tuple[Namespace, Value, Routine]] = {}
        self.procs: list[Proc] = []
        self.methods: dict[CodeType, Routine] = {}
        # A name that it relied on has changed, so its procs are compiled again.
        self.is_stale = False
        # The namespaces that its code runs in.
        self.namespaces: set[str] = {"::"}

    @property
    def facts(self) -> dict[str, Value]:
        if self._facts is None:
            self._facts = _read_map(self.python_file)
        return self._facts

    def site(self, code: CodeType, offset: int) -> tuple[int, str | None]:
        """The Tcl line of an instruction, and its command's text if that was kept."""
        # By id, since hashing code takes time in proportion to its size.
        known = self._sites.get((id(code), offset))
        if known is None:
            known = self._sites[id(code), offset] = code, self._find_site(code, offset)
        return known[1]

    def _find_site(self, code: CodeType, offset: int) -> tuple[int, str | None]:
        line, column = position_of(code, offset)
        sites = self.facts.get("sites", {})
        if not self.python_file:
            return line, sites.get(f"{line}:{column}")
        start, tcl_line = self._mapped(line)
        return tcl_line, sites.get(str(start))

    def _mapped(self, line: int) -> tuple[int, int]:
        python_line = tcl_line = 0
        steps = self.facts.get("lines", ())
        for python_step, tcl_step in zip(steps[::2], steps[1::2], strict=True):
            if python_line + python_step > line:
                break
            python_line += python_step
            tcl_line += tcl_step
        return python_line, tcl_line

    def first_line(self, code: CodeType) -> int:
        """The Tcl line on which a function's body starts."""
        line = code.co_firstlineno
        if self.python_file and line not in self._first_lines:
            self._first_lines[line] = self._mapped(line)[1]
        return self._first_lines.get(line, line)

    def is_bare(self, code: CodeType) -> bool:
        # The first tests spare the hash of a whole module or of a large body.
        return bool(self.bare) and code.co_name != "<module>" and code in self.bare

    def relies_on(self, home: Namespace, name: str) -> bool:
        """Whether rebinding `name` in `home` would change a call that was resolved."""
        command = home.commands.get(name)
        ensemble_home = getattr(command, "home", None)
        # An ensemble that goes with its namespace takes its procs along.
        if (
            command
            and ensemble_home
            and ensemble_home.on_delete
            and not command.builtin
        ):
            return command.full_name in self.facts.get("ensembles", ())
        if home.full_name not in self.namespaces:
            return False
        if home.parent is None:
            if command is not None and not command.builtin:
                return False
            if command is None and "::" not in name:
                return False
            return any(name in n.split() for n in self.facts.get("fixed", {}).values())
        names = self.facts.get("fixed", {}).get(home.full_name, "").split()
        return name in names or f"::{name}" in names

    def is_bound(self, function: Value) -> bool:
        return function.__name__ in self.facts.get("bound", ())

    def tcl_name(self, function_name: str) -> str:
        return str(self.facts.get("names", {}).get(function_name, function_name))


def unit_of(module_globals: dict[str, Value]) -> Unit:
    return module_globals[UNIT]  # type: ignore[no-any-return]


def _read_map(path: str) -> dict[str, Value]:
    import json
    import linecache

    pieces = [
        line[len(MAP_PREFIX) :].rstrip("\n")
        for line in linecache.getlines(path)
        if line.startswith(MAP_PREFIX)
    ]
    try:
        facts = json.loads("".join(pieces))
    except ValueError:
        return {}
    return facts if isinstance(facts, dict) else {}
