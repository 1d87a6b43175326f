"""The variables in `::tcltest`, and the package's ways to say something."""

from __future__ import annotations

from tcl2py.runtime.core.traces import VariableTrace
from tcl2py.runtime.values.conversions import to_bool, to_int, to_list, to_str
from tcl2py.runtime.values.globbing import glob_match

from ..declaring import CommandTable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

HOME = "::tcltest"
COUNTS = ("Total", "Passed", "Skipped", "Failed")

declare = CommandTable(HOME)


class Harness:
    """`harness["verbose"]` is the variable `::tcltest::verbose`."""

    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.reads_argv = True  # until it has, or `configure` has set something
        self.constraint_scripts: dict[str, Value] = {}
        self.defaults: dict[str, Value] = {}  # by option
        self.test_names: set[str] = set()
        self.knows_existing_files = False
        self.opened_channels: set[str] = set()  # for -outfile and -errfile

    def __getitem__(self, name: str) -> Value:
        return self.interp.get_var(f"{HOME}::{name}")

    def __setitem__(self, name: str, value: Value) -> None:
        self.interp.set_var(f"{HOME}::{name}", value)

    def preset(self, name: str, value: Value) -> None:
        """Give a variable its first value, unless a suite has set it ahead of us."""
        if not self.interp.var_exists(f"{HOME}::{name}"):
            self[name] = value

    def words(self, name: str) -> list[str]:
        return [to_str(word) for word in to_list(self[name])]

    def include(self, name: str, word: str) -> None:
        """Add a word to a list, unless it is there."""
        if word not in (known := self.words(name)):
            self[name] = [*known, word]

    def elements(self, name: str) -> dict[str, Value]:
        array = self.interp.find_array(f"{HOME}::{name}")
        return dict(array.snapshot()) if array else {}

    def empty_array(self, name: str) -> None:
        self.interp.unset_var(f"{HOME}::{name}", complain=False)
        self.interp.call("::array", "set", f"{HOME}::{name}", "")

    def count(self, array: str, key: str, amount: int = 1) -> None:
        so_far = self.interp.peek_var(f"{HOME}::{array}", key) or 0
        self.interp.set_var(f"{HOME}::{array}", to_int(so_far) + amount, key)

    def watch(self, name: str, operation: str, action: Callable[[str], None]) -> None:
        """Call `action` with the element's key on each such access to a variable."""
        var = self.interp.cell(f"{HOME}::{name}")
        trace = VariableTrace(self.interp, (operation,), lambda _, key, __: action(key))
        var.set_traces([trace, *(var.traces or ())])

    def matches(self, name: str, text: str) -> bool:
        """Whether any of the patterns in a variable does."""
        return any(glob_match(pattern, text) for pattern in self.words(name))

    def is_verbose(self, level: str) -> bool:
        return level in self.words("verbose")

    def is_debugging(self) -> bool:
        return to_str(self["debug"]) != "0"

    def file(self, *words: Value) -> str:
        return to_str(self.interp.call("::file", *words))

    def file_is(self, quality: str, path: Value) -> bool:
        return to_bool(self.file(quality, path))

    def glob(self, folder: Value, patterns: Iterable[str], *options: str) -> list[str]:
        start = ("::glob", "-nocomplain", "-directory", folder, *options, "--")
        found = (to_list(self.interp.call(*start, pattern)) for pattern in patterns)
        return [to_str(path) for paths in found for path in paths]

    def say(self, *lines: str) -> None:
        for line in lines:
            self.interp.call("::puts", self["outputChannel"], line)

    def flush(self) -> None:
        for name in ("outputChannel", "errorChannel"):
            self.interp.call("::flush", self[name])


@declare("Warn", "msg", exported=False)
def warn(interp: Interp, message: Value) -> str:
    interp.state(Harness).say(f"WARNING: {to_str(message)}")
    return ""


@declare("PrintError", "errorMsg", exported=False)
def print_error(interp: Interp, message: Value) -> str:
    channel = interp.state(Harness)["errorChannel"]
    interp.call("::puts", channel, f"Error:  {to_str(message)}")
    interp.call("::flush", channel)
    return ""


@declare("DebugPuts", "level string", exported=False)
def debug_puts(interp: Interp, level: Value, text: Value) -> str:
    if to_int(interp.state(Harness)["debug"]) >= to_int(level):
        interp.call("::puts", text)
    return ""


@declare("IsVerbose", "level", exported=False)
def is_verbose(interp: Interp, level: Value) -> bool:
    return interp.state(Harness).is_verbose(to_str(level))
