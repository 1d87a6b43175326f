"""The child's side of the Safe Base: commands that read only from an access path.

The child names each folder of that path by a token, and is told no real name.
"""

from __future__ import annotations

import os

from tcl2py.runtime.commands.packages.autoloading import AutoLoading, read_index
from tcl2py.runtime.commands.packages.modules import ModulePath, modules_in
from tcl2py.runtime.commands.packages.search import Index, Search, indexes_at
from tcl2py.runtime.commands.packages.sourcing import source_file
from tcl2py.runtime.commands.packages.table import Packages
from tcl2py.runtime.commands.system import paths
from tcl2py.runtime.commands.system.standins import stand_in
from tcl2py.runtime.core.registry import Builtin, Spec, choose, find_spec
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, unsupported, wrong_args

from .hiding import expose, invoke_hidden

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_FROM_LIBRARY = (
    "auto_import auto_load auto_load_index auto_qualify parray tclLog unknown"
).split()
_SOURCE_USAGE = "?-encoding E? fileName"


def token_at(position: int) -> str:
    return f"$p(:{position}:)"


class Sandbox:
    """A safe interpreter's settings. `log` takes a level and a message."""

    def __init__(
        self, interp: Interp, manager: Interp, log: Callable[[str, str], None]
    ) -> None:
        self.interp = interp
        self.manager = manager
        self.log = log
        self.folders: list[str] = []
        self.statics = True
        self.nested = False
        self.delete_hook: Value = ""
        self._allowed: set[str] = set()  # the folders, normalized
        self._search = _TokenSearch(self)

    def set_folders(self, folders: list[str]) -> None:
        interp, packages = self.interp, self.interp.state(Packages)
        self.folders, self._allowed = [], set()
        interp.set_var("::auto_path", list(map(self.add, folders)))
        interp.set_var("::tcl_library", token_at(0))
        # What the indexes gave has tokens in it, which now mean other folders.
        interp.unset_var("::auto_index", complain=False)
        interp.state(AutoLoading).indexed_path = None
        packages.postponed.clear()
        packages.scripts.clear()

    def add(self, folder: str) -> str:
        """Let the child read a folder's files. Gives its token."""
        if folder not in self.folders:
            if "\0" not in folder:
                self._allowed.add(os.path.realpath(paths.native(folder)))
            self.folders.append(folder)
        return token_at(self.folders.index(folder))

    def real_name(self, name: str) -> str:
        """What a file name of the child's stands for, if that may be read."""
        if ".." in name or "::" in name or "\0" in name or name[:1] == "~":
            raise self._denial(f"invalid characters in path {name}")
        head, slash, rest = name.partition("/")
        number = head.removeprefix("$p(:").removesuffix(":)")
        if number.isascii() and number.isdigit() and len(number) < 10:
            if head == token_at(int(number)) and int(number) < len(self.folders):
                name = self.folders[int(number)] + slash + rest
        path = paths.native(name)
        if os.path.realpath(os.path.dirname(path)) not in self._allowed:
            raise self._denial(f'"{name}": not in access_path')
        if os.path.isdir(path):
            raise self._denial(f'"{name}": is a directory')
        return name

    def _denial(self, reason: str) -> TclError:
        self.log("ERROR", reason)
        return TclError("permission denied")

    def index_in(self, folder: str, file: str) -> str | None:
        """The real name of a file in one of the child's folders, if there is one."""
        try:
            name = self.real_name(paths.join(_literal(folder), file))
        except TclError:
            return None
        return name if _is_readable(name) else None

    def source(self, *words: Value) -> Value:
        encoding = "utf-8"
        if len(words) == 3 and to_str(words[0]) == "-encoding":
            encoding, words = to_str(words[1]), words[2:]
        if len(words) != 1:
            raise TclError(f'wrong # args: should be "source {_SOURCE_USAGE}"')
        if encoding == "identity":
            raise self._denial("attempt to use the identity encoding")
        shown = to_str(words[0])
        name = self.real_name(shown)
        if not _is_readable(name):
            exists = os.path.exists(paths.native(name))
            reason = "not readable" if exists else "no such file or directory"
            self.log("ERROR", f"{name}:{reason}")
            raise TclError(reason, "POSIX EACCES")
        try:
            return source_file(self.interp, name, encoding, shown_as=shown)
        except TclError as error:
            self.log("ERROR", to_str(error.value))
            raise

    def encoding(self, option: Value, *arguments: Value) -> Value:
        word = choose(option, ("convertfrom", "convertto", "names", "system"))
        if word == "system" and arguments:
            raise wrong_args("encoding system")
        return invoke_hidden(self.interp, ["encoding", word, *arguments])

    def find_package(self, name: Value, *requirements: Value) -> str:
        self._declare_modules(to_str(name))
        self._search.scan(set())
        return ""

    def _declare_modules(self, name: str) -> None:
        """Offer the versions of a package that are on the manager's module path."""
        *parents, tail = name.split("::")
        if not all(part.isidentifier() for part in parents):
            return
        packages = self.interp.state(Packages)
        for root in reversed(self.manager.state(ModulePath)):
            folder = paths.join(root, *parents)
            for stem, version, file in modules_in(folder):
                if stem == tail:
                    shown = paths.join(self.add(folder), paths.tail(file))
                    steps = ["package", "provide", name, version], ["source", shown]
                    packages.declare(name, version, ";".join(map(to_str, steps)))

    def _read_auto_index(self, interp: Interp, folder: str) -> None:
        if name := self.index_in(folder, "tclIndex"):
            read_index(interp, folder, name)

    def furnish(self, leave: Callable[..., Value]) -> None:
        """Give the child its commands. `leave` is its `exit`."""
        interp = self.interp
        interp.state(AutoLoading).read_index = self._read_auto_index
        for name in _FROM_LIBRARY:
            spec = find_spec(name)
            assert spec is not None
            interp.define_command(interp.root, name, Builtin(spec))
        self._define("source", _SOURCE_USAGE, lambda *words: self.source(*words))
        self._define("exit", "?returnCode?", leave)
        self._define("load", "", lambda *words: _refuse("binary extensions (load)"))
        self._define("glob", "", lambda *words: _refuse("glob in the Safe Base"))
        self._define(
            "encoding",
            "option ?arg ...?",
            lambda option, *rest: self.encoding(option, *rest),
        )
        self._define(
            "tclPkgUnknown",
            "name ?arg ...?",
            lambda name, *rest: self.find_package(name, *rest),
        )
        interp.state(Packages).unknown = "::tclPkgUnknown"
        for part in (paths.dirname, paths.extension, paths.rootname, paths.tail):
            self._define(f"::tcl::file::{part.__name__}", "name", _literally(part))
        if "file" not in interp.root.commands:
            expose(interp, "file")

    def _define(self, name: str, usage: str, function: Callable[..., Value]) -> None:
        command = Builtin(Spec(name, usage, function, blind=False, raw=False))
        command.builtin = False
        home, tail = self.interp.root.home_of(name, create=True)
        assert home is not None
        self.interp.define_command(home, tail, command)


class _TokenSearch(Search):
    """Reads the index of each folder on the child's `auto_path` that it may see."""

    def __init__(self, sandbox: Sandbox) -> None:
        super().__init__(sandbox.interp)
        self.sandbox = sandbox

    def indexes(self, folder: str) -> list[tuple[str, Index]]:
        name = self.real_index(folder)
        if name is None:
            return []
        real = paths.dirname(name)
        return [(folder, index) for home, index in indexes_at(real) if home == real]

    def real_index(self, home: str) -> str | None:
        return self.sandbox.index_in(home, "pkgIndex.tcl")


def _is_readable(name: str) -> bool:
    path = paths.native(name)
    return os.access(path, os.R_OK) or stand_in(path) is not None


def _literal(name: str) -> str:
    """A leading tilde would bring out the name of a user's home."""
    return f"./{name}" if name[:1] == "~" else name


def _literally(part: Callable[[Value], str]) -> Callable[[Value], str]:
    return lambda name: part(_literal(to_str(name)))


def _refuse(feature: str) -> Value:
    raise unsupported(feature)
