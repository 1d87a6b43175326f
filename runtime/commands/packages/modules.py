"""Tcl modules: packages that are one file, `name-version.tm`, on a path of their own."""

from __future__ import annotations

import os

from tcl2py.runtime.commands.system.errors import FAILURES
from tcl2py.runtime.commands.system.paths import join, native, normalize
from tcl2py.runtime.commands.system.standins import listing, stand_in
from tcl2py.runtime.core.compiling import Script, with_arguments
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

from .commands import provide
from .sourcing import source_file
from .table import Packages
from .versions import parse_version, satisfies

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_MINOR_VERSIONS = range(6, -1, -1)
# Where systems keep the modules that come with Tcl, such as msgcat.
_SYSTEM_ROOTS = ("/usr/local/lib", "/usr/share", "/usr/share/tcltk", "/usr/lib")
_SYSTEM_FOLDERS = ("/usr/share/tcltk/tcl8.6/tcl8",)


class ModulePath(list[str]):
    """The folders to search, the latest addition first."""

    def __init__(self, interp: Interp) -> None:
        self += _SYSTEM_FOLDERS
        for root in _SYSTEM_ROOTS:
            self.add_root(root)
        for minor in _MINOR_VERSIONS:
            for variable in (f"TCL8.{minor}_TM_PATH", f"TCL8_{minor}_TM_PATH"):
                for folder in os.environ.get(variable, "").split(os.pathsep):
                    if folder and folder not in self:
                        self.insert(0, folder)

    def add(self, folder: str) -> None:
        if folder in self:
            return
        for known in self:
            if known.startswith(folder + "/"):
                raise TclError(f"{folder} is ancestor of existing module path {known}.")
            if folder.startswith(known + "/"):
                message = f"{folder} is subdirectory of existing module path {known}."
                raise TclError(message)
        self.insert(0, folder)

    def add_root(self, root: str) -> None:
        for last in (*(f"8.{minor}" for minor in _MINOR_VERSIONS), "site-tcl"):
            self.add(join(root, "tcl8", last))


@command("tcl::tm::add", "?path ...?", blind=True)
def add(interp: Interp, *folders: Value) -> str:
    path = interp.state(ModulePath)
    before = list(path)
    try:
        for folder in folders:
            path.add(to_str(folder))
    except TclError:
        path[:] = before
        raise
    return ""


@command("tcl::tm::remove", "?path ...?", blind=True)
def remove(interp: Interp, *folders: Value) -> str:
    path, unwanted = interp.state(ModulePath), set(map(to_str, folders))
    path[:] = [folder for folder in path if folder not in unwanted]
    return ""


@command("tcl::tm::list", blind=True)
def list_(interp: Interp) -> list[Value]:
    return list(interp.state(ModulePath))


@command("tcl::tm::roots", "paths", blind=True)
def roots(interp: Interp, folders: Value) -> str:
    for folder in to_list(folders):
        interp.state(ModulePath).add_root(normalize(folder))
    return ""


@command("tcl::tm::path", "subcommand ?arg ...?", raw=True)
def path(interp: Interp, words: Sequence[Value]) -> Value:
    if len(words) < 2:
        raise WrongArgs(words, 1, ["subcommand ?arg ...?"])
    word, folders = to_str(words[1]), words[2:]
    if word and "add".startswith(word):
        return add(interp, *folders)
    if word and "remove".startswith(word):
        return remove(interp, *folders)
    if not (word and "list".startswith(word)):
        message = (
            f'unknown or ambiguous subcommand "{word}": must be add, list, or remove'
        )
        raise TclError(message, ["TCL", "LOOKUP", "SUBCOMMAND", word])
    if folders:
        raise WrongArgs(words, 1, ["list"])
    return list_(interp)


@command("tcl::tm::UnknownHandler", "original name ?arg ...?")
def find_module(interp: Interp, original: Value, name: Value, *wanted: Value) -> str:
    """Declare the modules that stand where this one would. If none will do, go on to
    the `original` handler."""
    name, requirements = to_str(name), [to_str(word) for word in wanted]
    *parents, _ = name.split("::")
    packages = interp.state(Packages)
    found = False
    for root in interp.state(ModulePath):
        for stem, version, file in modules_in(join(root, *parents)):
            module = "::".join([*parents, stem])
            if packages.spelling(module, version) not in packages.declared(module):
                packages.declare(
                    module, version, _loader(interp, module, version, file)
                )
            found = found or (module == name and satisfies(version, requirements))
    if not found and to_str(original):
        interp.eval(with_arguments(original, [name, *requirements]))
    return ""


def modules_in(folder: str) -> list[tuple[str, str, str]]:
    """The name, version and Tcl file of each module, translated or not."""
    try:
        entries = listing(native(folder))
    except (TclError, *FAILURES):
        return []
    modules = []
    for entry in entries:
        stem, suffix = os.path.splitext(entry)
        name, _, version = stem.partition("-")
        if not name.replace(":", "_").isidentifier():
            continue
        try:
            parse_version(version)
        except TclError:
            continue
        file = join(folder, f"{stem}.tm")
        # A translation that was renamed is listed as a .tcl file.
        if suffix == ".tm" or (suffix == ".tcl" and stand_in(native(file))):
            modules.append((name, version, file))
    return modules


def _loader(interp: Interp, name: str, version: str, file: str) -> Script:
    """The script that loads a module. It comes compiled, so it needs no parser."""

    def load(variables: object) -> Value:
        provide(interp, name, version)
        return source_file(interp, file, "utf-8")

    commands = ["package", "provide", name, version], [
        "source",
        "-encoding",
        "utf-8",
        file,
    ]
    script = Script(";".join(map(to_str, commands)))
    script.interp, script.function = interp, load
    return script
