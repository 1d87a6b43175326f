"""`unknown`, and loading commands on first use through `auto_index`."""

from __future__ import annotations

from tcl2py.runtime.commands.io.output import Channels
from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES
from tcl2py.runtime.commands.system.executable import find_program
from tcl2py.runtime.commands.system.paths import join, native
from tcl2py.runtime.commands.system.standins import stand_in
from tcl2py.runtime.core.namespaces import split_name
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import Return, TclError, invalid_command
from tcl2py.runtime.values.generated import SCRIPT_INDEX_HEADER
from tcl2py.runtime.values.globbing import glob_match

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_LIST_INDEX_HEADER = "# Tcl autoload index file: each line identifies a Tcl"


class AutoLoading:
    def __init__(self, interp: Interp) -> None:
        self.indexed_path: str | None = None  # auto_path, when its indexes were read
        self.pending: set[str] = set()
        # The Safe Base puts its own here, which keeps to the access path.
        self.read_index: Callable[[Interp, str], None] = read_index


@command("unknown", "?arg ...?")
def unknown(interp: Interp, *words: Value) -> Value:
    name = to_str(words[0]) if words else ""
    pending = interp.state(AutoLoading).pending
    if not interp.var_exists("::auto_noload"):
        if name in pending:
            raise TclError(
                f'self-referential recursion in "unknown" for command "{name}"'
            )
        pending.add(name)
        try:
            loaded = auto_load(interp, name)
        except TclError as error:
            error.note(f'autoloading "{name}"')
            raise
        finally:
            pending.remove(name)
        if loaded and interp.frame.namespace.find_command(name):
            return interp.invoke(words)
    raise invalid_command(name)


@command("auto_qualify", "cmd namespace")
def auto_qualify(name: Value, namespace: Value) -> list[Value]:
    """The keys under which `auto_index` may have a command."""
    parts, namespace = split_name(to_str(name)), to_str(namespace)
    name = "::".join(parts)
    if len(parts) > 1 and not parts[0]:
        return [name if len(parts) > 2 else parts[1]]
    globally = name if len(parts) == 1 else f"::{name}"
    return [globally] if namespace == "::" else [f"{namespace}::{name}", globally]


@command("auto_load", "cmd ?namespace?")
def auto_load(interp: Interp, name: Value, namespace: Value = "") -> bool:
    from .library import install_on_demand

    keys = auto_qualify(name, to_str(namespace) or interp.frame.namespace.full_name)
    keys.append(to_str(name))
    if any(_load(interp, key) for key in keys):
        return True
    if auto_load_index(interp) and any(_load(interp, key) for key in keys):
        return True
    return any(install_on_demand(interp, key) for key in keys)


def _index(interp: Interp) -> dict[str, Value]:
    array = interp.find_array("::auto_index")
    return array.snapshot() if array else {}


def _load(interp: Interp, key: str) -> bool:
    script = _index(interp).get(key)
    if script is None:
        return False
    try:
        interp.eval_in(interp.global_frame, script)
    except Return:
        pass
    return interp.root.find_command(key) is not None


@command("auto_load_index")
def auto_load_index(interp: Interp) -> bool:
    """Read the tclIndex files on `auto_path`, unless it is as it was last time."""
    state, folders = interp.state(AutoLoading), interp.peek_var("::auto_path") or ""
    if state.indexed_path == to_str(folders):
        return False
    state.indexed_path = to_str(folders)
    for folder in reversed(to_list(folders)):
        state.read_index(interp, to_str(folder))
    return True


def read_index(interp: Interp, folder: str, real_path: str | None = None) -> None:
    path = join(folder, "tclIndex")
    real_path = real_path or path
    try:
        header, *lines = _index_text(native(real_path)).split("\n")
    except (TclError, *FAILURES):
        return
    if header == SCRIPT_INDEX_HEADER:
        from .search import run_index

        run_index(interp, path, folder, real_path)
    elif header == _LIST_INDEX_HEADER:
        for line in lines:
            if line[:1] != "#" and len(entry := to_list(line)) == 2:
                script = ["source", join(folder, entry[1])]
                interp.set_var("::auto_index", script, entry[0])
    else:
        raise TclError(f"{path} isn't a proper Tcl index file")


def _index_text(path: str) -> str:
    if stand_in(path):  # only an index that is a script is translated
        return SCRIPT_INDEX_HEADER
    with open(path, encoding="utf-8", errors="replace") as file:
        return file.read()


@command("auto_import", "pattern")
def auto_import(interp: Interp, pattern: Value) -> str:
    if "::" in to_str(pattern):
        auto_load_index(interp)
        for qualified in auto_qualify(pattern, interp.frame.namespace.full_name):
            for key in list(_index(interp)):
                same_home = split_name(key)[:-1] == split_name(qualified)[:-1]
                if same_home and glob_match(qualified, key):
                    if interp.root.find_command(key) is None:
                        _load(interp, key)
    return ""


@command("auto_execok", "name")
def auto_execok(name: Value) -> list[Value]:
    name = to_str(name)
    if words := platforms.current.shell_builtin(name):
        return list(words)
    path = find_program(name)
    return [] if path is None else [path]


@command("tclLog", "string", blind=True)
def log(interp: Interp, text: Value) -> str:
    try:
        interp.state(Channels)["stderr"].write(to_str(text) + "\n")
    except TclError:
        pass
    return ""
