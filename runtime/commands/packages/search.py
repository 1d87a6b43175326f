"""Finding packages through the index files on `auto_path`."""

from __future__ import annotations

import os

from tcl2py.grammar.patterns import python_pattern
from tcl2py.runtime.commands.system.errors import FAILURES
from tcl2py.runtime.commands.system.paths import join, native
from tcl2py.runtime.commands.system.standins import stand_in
from tcl2py.runtime.core.diskcache import disk
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.scopes import Frame
from tcl2py.runtime.core.startup import PACKAGE_FOLDERS
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.sourcetext import clean_text

from .sourcing import source_file
from .table import Packages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterator

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_INDEX = "pkgIndex.tcl"
_BLOCK = 1 << 14
_DECLARED_NAME = r"package\s+ifneeded\s+(\S+)"
# The lines of an index that does nothing but declare packages by their plain names.
_DECLARATIVE_LINE = r"""(?x)
    \s*(?: \#.* | \} | return
    | if \s+ \{\s* !? \s* \[package\ vsatisfies\ \[package\ (?:provide|require)\ Tcl\]
        [-\d.\ ]+ \] \s*\} \s+ (?: \{ | return | \{\s*return\s*\} )
    | package \s+ ifneeded \s+ [\w:.+-]+ \s+ [\d.ab]+ \s+
        (?: \[\s*list \s+ source \s+ \[file\ join\ \$dir [\w\s./-]+ \] \s*\]
          | \{[^{}]*\} )
    )?\s*"""


def auto_path(interp: Interp) -> list[str]:
    return [to_str(folder) for folder in to_list(interp.peek_var("::auto_path") or "")]


def run_index(interp: Interp, path: str, folder: str, real_path: str) -> None:
    """Source an index file in a frame of its own, where `dir` is its folder. The two
    paths differ in the Safe Base."""
    caller = interp.frame
    frame = interp.frame = Frame(interp.root, caller, ("source", path), True)
    try:
        frame.open(interp, {"dir": folder})
        for name in ("auto_path", "auto_index", "env"):
            interp.link(name, interp.cell(name, frame=interp.global_frame))
        source_file(interp, real_path, repeated=True, shown_as=path)
    finally:
        interp.pop_frame(frame)


class Index:
    """What the text of an index shows without being run."""

    def __init__(
        self, names: list[str], only_declares: bool, extends_path: bool
    ) -> None:
        self.names = frozenset(names)
        self.only_declares = only_declares
        self.extends_path = extends_path


# A generated index has no text, so it may declare anything.
_GENERATED = Index(["$"], False, False)
_MOST_KNOWN = 4000
_known: dict[bytes | None, Index] = {None: _GENERATED}


def indexes_at(folder: str) -> list[tuple[str, Index]]:
    """The folders with an index, below this one and then itself."""
    try:
        path = native(folder)
        below = [name for name in os.listdir(path) if name[0] != "."]
    except (TclError, *FAILURES):
        return []
    texts: dict[str, bytes | None] = {}
    for name in [*below, ""]:
        file = f"{path}/{name}/{_INDEX}" if name else os.path.join(path, _INDEX)
        try:
            texts[name] = _contents(file)
        except NotADirectoryError:
            pass
        except OSError:
            if stand_in(file):
                texts[name] = None
    known = _skimmed(texts.values())
    return [(_home(folder, name), known[text]) for name, text in texts.items()]


def _contents(file: str) -> bytes:
    """Every search reads every index, and a file object takes twice as long."""
    descriptor = os.open(file, os.O_RDONLY | getattr(os, "O_BINARY", 0))
    try:
        data = block = os.read(descriptor, _BLOCK)
        while len(block) == _BLOCK:
            data += (block := os.read(descriptor, _BLOCK))
        return data
    finally:
        os.close(descriptor)


def _home(folder: str, name: str) -> str:
    if not name:
        return folder
    return join(folder, f"./{name}" if name[0] == "~" else name)


def _skimmed(texts: Collection[bytes | None]) -> dict[bytes | None, Index]:
    """Each of a folder's indexes, by its text. One entry on disk serves them all."""
    global _known
    if len(_known) > _MOST_KNOWN:
        _known = {None: _GENERATED}
    known = _known  # another thread may replace it
    if not all(text in known for text in texts):
        readable = [text for text in texts if text is not None]
        findings = disk.fetch_or_make(
            ("indexes", readable), lambda: list(map(_skim, readable))
        )
        for text, finding in zip(readable, findings, strict=True):
            known[text] = Index(*finding)
    return known


def _skim(data: bytes) -> tuple[list[str], bool, bool]:
    """The arguments for an `Index`."""
    text = clean_text(data.decode("latin-1")).replace("\\\n", " ")
    names = [name.strip('{}"') for name in python_pattern(_DECLARED_NAME).findall(text)]
    only_declares = all(
        map(python_pattern(_DECLARATIVE_LINE).fullmatch, text.split("\n"))
    )
    return names, only_declares, "auto_path" in text


class Search:
    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.packages = interp.state(Packages)
        # The number of each index's postponed reading, or under "" a whole search's.
        self.waiting: dict[str, int] = {}
        self._system_names: set[str] | None = None
        # What that look at the system's folders found, to spare the first search.
        self._fresh: dict[str, list[tuple[str, Index]]] = {}

    def indexes(self, folder: str) -> list[tuple[str, Index]]:
        return indexes_at(folder)

    def real_index(self, home: str) -> str | None:
        """The file that is the index of a folder, unless it may not be read."""
        return join(home, _INDEX)

    def system_names(self) -> set[str]:
        """The packages in the system's folders, which need not be searched for others."""
        if self._system_names is None:
            indexes = [index for f in PACKAGE_FOLDERS for index in self._tree(f)]
            self._system_names = {name for index in indexes for name in index.names}
        return self._system_names

    def _tree(self, folder: str) -> Iterator[Index]:
        self._fresh[folder] = indexes_at(folder)
        for home, index in self._fresh[folder]:
            yield index
            # An index such as Tcllib's adds its own folder to the path.
            if home != folder and index.extends_path:
                self._fresh[home] = indexes_at(home)
                yield from (inner for _, inner in self._fresh[home])

    def find(self, name: str) -> None:
        names = self.system_names()
        is_computed = any("$" in known or "[" in known for known in names)
        if name in names or is_computed:
            self.scan(set())
        else:
            self.scan(set(PACKAGE_FOLDERS))
            folders = auto_path(self.interp)
            self.waiting[""] = self.packages.postpone(
                names, lambda: self.scan(set(), folders)
            )
        self._fresh.clear()

    def scan(self, seen: set[str], folders: list[str] | None = None) -> None:
        """Go through the path from its end, so that earlier folders have the last word."""
        self._cancel("")
        known = set(auto_path(self.interp))
        remaining = auto_path(self.interp) if folders is None else folders
        homes: set[str] = set()
        while remaining:
            folder = remaining.pop()
            if folder in seen:
                continue
            seen.add(folder)
            for home, index in self._fresh.pop(folder, None) or self.indexes(folder):
                if home not in homes:
                    homes.add(home)
                    self._visit(home, index)
            added = [entry for entry in auto_path(self.interp) if entry not in known]
            known.update(added)
            remaining += added

    def _visit(self, home: str, index: Index) -> None:
        self._cancel(home)
        if index.only_declares:
            self.waiting[home] = self.packages.postpone(
                index.names, lambda: self._read(home)
            )
        else:
            self._read(home)

    def _cancel(self, key: str) -> None:
        self.packages.postponed.pop(self.waiting.pop(key, 0), None)

    def _read(self, home: str) -> None:
        path = join(home, _INDEX)
        try:
            if real_path := self.real_index(home):
                run_index(self.interp, path, home, real_path)
        except TclError as error:
            self.interp.call(
                "::tclLog", f"error reading package index file {path}: {error}"
            )


@command("tclPkgUnknown", "name ?arg ...?")
def search_auto_path(interp: Interp, name: Value, *requirements: Value) -> str:
    interp.state(Search).find(to_str(name))
    return ""
