"""The `info` command. TclOO has its `object` and `class` subcommands."""

from __future__ import annotations

import os
import sys

from tcl2py.runtime.commands.data.hash_order import in_hash_order
from tcl2py.runtime.core.backtrace import error_stack
from tcl2py.runtime.core.registry import Builtin, Unloaded, command
from tcl2py.runtime.core.routines import Proc, Routine, parse_parameters
from tcl2py.runtime.values.conversions import to_int32, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.globbing import glob_filter, is_literal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Command
    from tcl2py.runtime.core.registry import Spec
    from tcl2py.runtime.values.conversions import Value

# Built-in commands that are procs in tclsh, which scripts look for and copy as such.
_LIBRARY_PROCS = {
    "auto_execok": "name",
    "auto_import": "pattern",
    "auto_load": "cmd {namespace {}}",
    "auto_load_index": "",
    "auto_qualify": "cmd namespace",
    "parray": "a {pattern *}",
    "tclLog": "string",
    "unknown": "args",
}


def matching(table: Collection[str], pattern: str) -> list[str]:
    """The names of a table that match, in the order in which Tcl lists them."""
    if is_literal(pattern):
        return [pattern] if pattern in table else []
    return in_hash_order(table, lambda names: glob_filter(pattern, names))


def _unique(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


# Commands


@command("info commands", "?pattern?")
def commands(interp: Interp, pattern: Value = "*") -> list[str]:
    if type(pattern) is not str:
        pattern = to_str(pattern)
    # Dispatchers ask whether a command exists, by its full name, before each call.
    known = interp.homes.get(pattern)
    if known is not None and not known[0].dying:
        if known[1] in known[0].commands and known[1].isidentifier():
            return [known[0].qualify(known[1]) if ":::" in pattern else pattern]
    home, simple = interp.frame.namespace.home_of(pattern)
    if home is None:
        return []
    if simple != pattern:
        return [home.qualify(name) for name in matching(home.commands, simple)]
    if not home.path and is_literal(simple):
        return (
            [simple]
            if simple in home.commands or simple in interp.root.commands
            else []
        )
    searched = [home, *(step for step in home.path if not step.dying), interp.root]
    return _unique(
        name for step in searched for name in matching(step.commands, simple)
    )


@command("info procs", "?pattern?")
def procs(interp: Interp, pattern: Value = "*") -> list[str]:
    home, simple = interp.frame.namespace.home_of(pattern := to_str(pattern))
    if home is None:
        return []
    return [
        name if simple == pattern else home.qualify(name)
        for name in matching(home.commands, simple)
        if _is_proc(home.commands[name].origin())
    ]


@command("info functions", "?pattern?")
def functions(interp: Interp, pattern: Value = "*") -> list[str]:
    homes = [
        start.find("tcl::mathfunc") for start in (interp.root, interp.frame.namespace)
    ]
    return _unique(
        name
        for home in homes
        if home
        for name in matching(home.commands, to_str(pattern))
    )


def _is_proc(found: Command) -> bool:
    if isinstance(found, Unloaded):
        return found.declared_name in _LIBRARY_PROCS and found.name != "parray"
    if isinstance(found, Builtin):
        return found.spec.name in _LIBRARY_PROCS
    return isinstance(found, Proc)


def _as_routine(interp: Interp, spec: Spec) -> Routine:
    """A body that does what a library proc does, whatever becomes of its name."""
    home = interp.root.ensure("::tcl::library")
    interp.install(home, spec.name, Builtin(spec))
    parameters = parse_parameters(_LIBRARY_PROCS[spec.name])
    words = ["{*}$args" if name == "args" else f"${name}" for name, _ in parameters]
    return Routine(parameters, " ".join(["tailcall", home.qualify(spec.name), *words]))


def _routine(interp: Interp, name: Value) -> Routine:
    found = interp.frame.namespace.find_command(name := to_str(name))
    proc = found and found.origin()
    if isinstance(proc, Builtin) and proc.spec.name in _LIBRARY_PROCS:
        return _as_routine(interp, proc.spec)
    if not isinstance(proc, Proc):
        raise TclError(
            f'"{name}" isn\'t a procedure', ["TCL", "LOOKUP", "PROCEDURE", name]
        )
    return proc.routine


@command("info args", "procname")
def args(interp: Interp, name: Value) -> list[Value]:
    return [parameter for parameter, _ in _routine(interp, name).parameters]


@command("info body", "procname")
def body(interp: Interp, name: Value) -> Value:
    return _routine(interp, name).body_text()


@command("info default", "procname arg varname")
def default(interp: Interp, name: Value, parameter: Value, variable: Value) -> bool:
    parameter = to_str(parameter)
    for candidate, value in _routine(interp, name).parameters:
        if candidate == parameter:
            interp.set_var(variable, "" if value is None else value)
            return value is not None
    message = f'procedure "{to_str(name)}" doesn\'t have an argument "{parameter}"'
    raise TclError(message, ["TCL", "LOOKUP", "ARGUMENT", parameter])


# Variables


@command("info exists", "varName")
def exists(interp: Interp, name: Value) -> bool:
    return interp.var_exists(name)


@command("info globals", "?pattern?", blind=True)
def globals_(interp: Interp, pattern: Value = "*") -> list[Value]:
    pattern, scope = to_str(pattern), interp.root.scope
    if pattern.startswith("::"):
        pattern = pattern.lstrip(":")
    return [name for name in matching(scope.names(), pattern) if scope.is_set(name)]


def _local_names(interp: Interp, pattern: str) -> list[str]:
    frame = interp.frame
    if frame.view is None:
        raise frame.closed(pattern)
    # Matched first, since a look at a Python local's stand-in stops the program.
    return [*filter(frame.shows, glob_filter(pattern, [*frame.values, *frame.cells]))]


@command("info locals", "?pattern?")
def locals_(interp: Interp, pattern: Value = "*") -> list[Value]:
    frame = interp.frame
    names = _local_names(interp, to_str(pattern)) if frame.is_proc else []
    return [name for name in names if not frame.is_link(name)]


@command("info vars", "?pattern?")
def vars_(interp: Interp, pattern: Value = "*") -> list[Value]:
    home, simple = interp.frame.namespace.home_of(pattern := to_str(pattern))
    if home is None:
        return []
    if simple != pattern:
        return [home.qualify(name) for name in matching(home.scope.names(), simple)]
    if interp.frame.is_proc:
        return [*_local_names(interp, pattern)]
    scopes = home.scope, interp.root.scope
    return _unique(name for scope in scopes for name in matching(scope.names(), simple))


# The stack


@command("info level", "?number?")
def level(interp: Interp, number: Value = None) -> Value:
    if number is None:
        return interp.frame.level
    if number == 0 and type(number) is int and interp.frame.caller is not None:
        return [*interp.frame.words]
    depth = to_int32(number)
    frame = interp.frame_at(depth if depth > 0 else interp.frame.level + depth)
    if frame is None or frame.caller is None:
        text = to_str(number)
        raise TclError(f'bad level "{text}"', ["TCL", "LOOKUP", "STACK_LEVEL", text])
    return list(frame.words)


@command("info frame", "?number?")
def frame_(interp: Interp, number: Value = None) -> Value:
    from .info_frame import describe_call, running_calls

    calls = running_calls(interp)
    if number is None:
        return len(calls)
    depth = to_int32(number)
    depth += 0 if depth > 0 else len(calls)
    if not 0 < depth <= len(calls):
        text = to_str(number)
        raise TclError(f'bad level "{text}"', ["TCL", "LOOKUP", "LEVEL", text])
    return describe_call(interp, calls[depth - 1])


@command("info errorstack", "?interp?", blind=True)
def errorstack(interp: Interp, path: Value = "") -> Value:
    error = interp.descendant(path).latest_error
    return "" if error is None else error_stack(error)


@command("info coroutine", blind=True)
def coroutine(interp: Interp) -> str:
    from tcl2py.runtime.commands.control.coroutines import Coroutines

    current = interp.state(Coroutines).current
    return "" if current is None or current.deleted else current.full_name


@command("info cmdcount", blind=True)
def cmdcount(interp: Interp) -> int:
    """Translated commands are not counted. Scripts use the count as a fresh number,
    which this one still is."""
    counter = interp.state(_Counter)
    counter.count += 1
    return counter.count


class _Counter:
    def __init__(self, interp: Interp) -> None:
        self.count = 0


# Scripts and the installation


@command("info complete", "command")
def complete(script: Value) -> bool:
    return _is_complete(script if type(script) is str else to_str(script))


def _load_is_complete(text: str) -> bool:
    """Stands in for the grammar's function until that is needed."""
    global _is_complete
    from tcl2py.grammar.completeness import is_complete

    _is_complete = is_complete
    return is_complete(text)


_is_complete = _load_is_complete


@command("info script", "?filename?", blind=True)
def script(interp: Interp, filename: Value = None) -> str:
    if filename is not None:
        interp.script_file = to_str(filename)
    return interp.script_file


@command("info tclversion", blind=True)
def tclversion(interp: Interp) -> Value:
    return interp.root.scope.cell("tcl_version").read(None, "tcl_version")


@command("info patchlevel", blind=True)
def patchlevel(interp: Interp) -> Value:
    return interp.root.scope.cell("tcl_patchLevel").read(None, "tcl_patchLevel")


@command("info library", blind=True)
def library(interp: Interp) -> Value:
    folder = interp.peek_var("::tcl_library")
    if folder is None:
        message = "no library has been specified for Tcl"
        raise TclError(message, "TCL LOOKUP VARIABLE tcl_library")
    return folder


@command("info loaded", "?interp?", blind=True)
def loaded(interp: Interp, path: Value = "") -> list[Value]:
    """There is no `load`, so no interpreter has a binary extension."""
    interp.descendant(path)
    return []


@command("info hostname")
def hostname() -> str:
    if sys.platform == "win32":
        return os.environ.get("COMPUTERNAME", "").lower()
    return os.uname().nodename


@command("info nameofexecutable")
def nameofexecutable() -> str:
    from tcl2py.runtime.commands.system.executable import shell_path

    return shell_path()


@command("info sharedlibextension")
def sharedlibextension() -> str:
    return {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
