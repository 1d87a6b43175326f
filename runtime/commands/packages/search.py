"""Finding packages through the index files on `auto_path`."""

from __future__ import annotations

import os
import re
from functools import lru_cache, partial

from tcl2py.runtime.commands.system.errors import FAILURES
from tcl2py.runtime.commands.system.paths import join, native
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.scopes import Frame
from tcl2py.runtime.core.startup import PACKAGE_FOLDERS
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError

from .sourcing import generated_module, source_file
from .table import Packages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_INDEX = "pkgIndex.tcl"
_DECLARED_NAME = re.compile(r"package\s+ifneeded\s+(\S+)")
# The lines of an index that does nothing but declare packages by their plain names.
_DECLARATIVE_LINE = re.compile(
    r"""\s*(?: \#.* | \} | return
    | if \s+ \{\s* !? \s* \[package\ vsatisfies\ \[package\ (?:provide|require)\ Tcl\]
        [-\d.\ ]+ \] \s*\} \s+ (?: \{ | return | \{\s*return\s*\} )
    | package \s+ ifneeded \s+ [\w:.+-]+ \s+ [\d.ab]+ \s+
        (?: \[\s*list \s+ source \s+ \[file\ join\ \$dir [\w\s./-]+ \] \s*\]
          | \{[^{}]*\} )
    )?\s*""",
    re.VERBOSE,
)


def auto_path(interp: Interp) -> list[str]:
    return [to_str(folder) for folder in to_list(interp.peek_var("::auto_path") or "")]


def run_index(interp: Interp, path: str, folder: str) -> None:
    """Source an index file in a frame of its own, where `dir` is its folder."""
    caller = interp.frame
    frame = interp.frame = Frame(interp.root, caller, ("source", path), True)
    try:
        frame.open(interp, {"dir": folder})
        for name in ("auto_path", "auto_index", "env"):
            interp.link(name, interp.cell(name, frame=interp.global_frame))
        source_file(interp, path, repeated=True)
    finally:
        interp.pop_frame(frame)


def _indexes(folder: str) -> Iterator[tuple[str, str | None]]:
    """The folders with an index, below this one and then itself, each with the
    index's text. A generated index has none."""
    try:
        below = [name for name in os.listdir(native(folder)) if name[0] != "."]
    except (TclError, *FAILURES):
        return
    for home in [
        *(join(folder, f"./{n}" if n[0] == "~" else n) for n in below),
        folder,
    ]:
        path = os.path.join(native(home), _INDEX)
        try:
            with open(path, encoding="latin-1") as file:
                text = file.read()
        except OSError:
            if generated_module(path):
                yield home, None
        else:
            yield home, text


@lru_cache(maxsize=1024)
def _only_declares(text: str) -> frozenset[str] | None:
    """The packages that an index declares, if it surely does nothing else."""
    text = text.replace("\\\n", " ")
    if all(map(_DECLARATIVE_LINE.fullmatch, text.split("\n"))):
        return frozenset(_DECLARED_NAME.findall(text))
    return None


class _Search:
    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.packages = interp.state(Packages)
        # The number of each index's postponed reading, or under "" a whole search's.
        self.waiting: dict[str, int] = {}
        self._system_names: set[str] | None = None

    def system_names(self) -> set[str]:
        """The packages in the system's folders, which need not be searched for others."""
        if self._system_names is None:
            texts = [text for f in PACKAGE_FOLDERS for _, text in self._tree(f)]
            self._system_names = {
                name.strip('{}"')
                for text in texts
                for name in (["$"] if text is None else _DECLARED_NAME.findall(text))
            }
        return self._system_names

    def _tree(self, folder: str) -> Iterator[tuple[str, str | None]]:
        # An index such as Tcllib's adds its own folder to the path.
        for home, text in _indexes(folder):
            yield home, text
            if home != folder and text and "auto_path" in text:
                yield from _indexes(home)

    def find(self, name: str) -> None:
        names = self.system_names()
        is_computed = any("$" in known or "[" in known for known in names)
        if name in names or is_computed:
            self.scan(set())
        else:
            self.scan(set(PACKAGE_FOLDERS))
            rest = partial(self._scan_as_before, auto_path(self.interp))
            self.waiting[""] = self.packages.postpone(names, rest)

    def _scan_as_before(self, folders: list[str]) -> None:
        self.scan(set(), folders)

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
            for home, text in _indexes(folder):
                if home not in homes:
                    homes.add(home)
                    self._visit(home, None if text is None else _only_declares(text))
            added = [entry for entry in auto_path(self.interp) if entry not in known]
            known.update(added)
            remaining += added

    def _visit(self, home: str, names: frozenset[str] | None) -> None:
        self._cancel(home)
        if names is None:
            self._read(home)
        else:
            self.waiting[home] = self.packages.postpone(
                names, partial(self._read, home)
            )

    def _cancel(self, key: str) -> None:
        self.packages.postponed.pop(self.waiting.pop(key, 0), None)

    def _read(self, home: str) -> None:
        path = join(home, _INDEX)
        try:
            run_index(self.interp, path, home)
        except TclError as error:
            self.interp.call(
                "::tclLog", f"error reading package index file {path}: {error}"
            )


@command("tclPkgUnknown", "name ?arg ...?")
def search_auto_path(interp: Interp, name: Value, *requirements: Value) -> str:
    interp.state(_Search).find(to_str(name))
    return ""
