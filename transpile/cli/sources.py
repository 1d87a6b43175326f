"""Finding the inputs, and reading one."""

from __future__ import annotations

import codecs
import os
import sys
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from tcl2py import diagnostics
from tcl2py.analysis.survey import MOST_CHARACTERS, ParsedFile
from tcl2py.loading import parse_bytes
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.generated import COPY_LIST, TCL_SUFFIXES, recorded_name

from .messages import UNREADABLE, FileError, UsageError, about_file, unreadable
from .scripts import is_script
from .settings import STDIN, Settings

_STDIN_NAME = "<stdin>"
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
# No encoding needs more than four bytes for a character.
_MOST_BYTES = 4 * MOST_CHARACTERS


class Source(NamedTuple):
    # As the user would write it, and within the tree, with forward slashes.
    path: str
    name: str

    @classmethod
    def alone(cls, path: str) -> Source:
        return cls(path, _STDIN_NAME if path == STDIN else os.path.basename(path))

    @property
    def shown(self) -> str:
        return _STDIN_NAME if self.path == STDIN else self.path

    def parse(self, encoding: str | None, runs_here: bool = False) -> ParsedFile:
        """A file that `runs_here` is in the system encoding, as for tclsh, unless it
        says otherwise. Raises FileError or TranslationError."""
        data = self._contents()
        if runs_here and not (encoding or data.startswith(_BYTE_ORDER_MARKS)):
            encoding = (
                None if charsets.system is charsets.UTF8 else charsets.system.name
            )
        # The name goes into the output, which must not depend on the locale.
        name = os.fsencode(self.name).decode("utf-8", "surrogateescape")
        return parse_bytes(data, name, encoding)

    def _contents(self) -> bytes:
        try:
            if self.path == STDIN:
                data = sys.stdin.buffer.read(_MOST_BYTES + 1)
            else:
                with open(self.path, "rb") as stream:
                    data = stream.read(_MOST_BYTES + 1)
        except OSError as failure:
            raise FileError(unreadable(self.shown, failure)) from None
        if len(data) > _MOST_BYTES:
            message = f"the limit of {_MOST_BYTES:,} bytes in a file is exceeded"
            raise FileError(about_file(self.shown, message, diagnostics.LIMIT))
        return data


class Inputs:
    """The files that the sources stand for, in order of name. The tree's root is the
    deepest folder that holds all the sources, so paths between them stay as they are.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.errors: list[str] = []
        self.has_folder = any(map(os.path.isdir, settings.sources))
        self.root = _common_folder(settings.sources)
        self._output = settings.output and os.path.realpath(settings.output)
        self._others: dict[str, Source] = {}
        found: dict[str, Source] = {}
        for path in settings.sources:
            for source in self._expand(path):
                found.setdefault(source.name, source)
        self.sources = [found[name] for name in sorted(found)]
        # The rest of what the folders hold, as far as it is to be copied.
        self.others = [self._others[n] for n in sorted(self._others.keys() - found)]

    def _expand(self, path: str) -> list[Source]:
        if path == STDIN:
            return [Source.alone(path)]
        try:
            os.stat(path)
        except OSError as failure:
            self.errors.append(unreadable(path, failure))
            return []
        if not os.path.isdir(path):
            return [Source(path, relative(path, self.root))]
        errors = len(self.errors)
        found = list(self._walk(path, frozenset()))
        if not found and len(self.errors) == errors:
            message = f"it has no Tcl files ({', '.join(TCL_SUFFIXES)}) to translate"
            self.errors.append(about_file(path, message, UNREADABLE))
        return found

    def _walk(self, folder: str, above: frozenset[str]) -> Iterator[Source]:
        real = os.path.realpath(folder)
        if real in above:  # a link that leads back up
            return
        try:
            entries = sorted(os.listdir(folder))
        except OSError as failure:
            self.errors.append(unreadable(folder, failure))
            return
        if not entries and above:
            self._consider_copying(folder)
        for entry in entries:
            path = entry if folder == os.curdir else os.path.join(folder, entry)
            if self._matches(path, self.settings.exclude):
                continue
            is_hidden = entry.startswith(".")
            if os.path.isdir(path):
                is_output = os.path.realpath(path) == self._output
                if not (is_hidden or is_output or entry == "__pycache__"):
                    yield from self._walk(path, above | {real})
            elif not is_hidden and is_script(path):
                yield Source(path, relative(path, self.root))
            elif not entry.startswith((".git", COPY_LIST)):
                self._consider_copying(path)

    def _consider_copying(self, path: str) -> None:
        if not (self.settings.copy or self.is_kept(path)):
            return
        # Leave out sockets, links to nothing, and the outputs of earlier runs.
        is_output = path.endswith(".py") and recorded_name(path) is not None
        if os.path.isdir(path) or os.path.isfile(path) and not is_output:
            name = relative(path, self.root)
            self._others[name] = Source(path, name)

    def is_kept(self, path: str) -> bool:
        return self._matches(path, self.settings.keep)

    def _matches(self, path: str, patterns: Sequence[str]) -> bool:
        if not patterns:
            return False
        names = [relative(path, base) for base in (self.root, self.settings.project)]
        names.append(os.path.basename(path))
        for pattern in patterns:
            pattern = pattern.removeprefix("./").removeprefix("**/").rstrip("/")
            if any(name == pattern or fnmatchcase(name, pattern) for name in names):
                return True
            if "/" in pattern and fnmatchcase(names[0], f"*/{pattern}"):
                return True
        return False


def _common_folder(paths: Sequence[str]) -> str:
    folders = [
        os.path.abspath(path if os.path.isdir(path) else os.path.dirname(path))
        for path in paths
    ]
    try:
        return os.path.commonpath(folders)
    except ValueError:
        raise UsageError("the sources must all be on one drive") from None


def relative(path: str, folder: str) -> str:
    try:
        return os.path.relpath(path, folder).replace(os.sep, "/")
    except ValueError:  # it is on another drive
        return path.replace(os.sep, "/")
