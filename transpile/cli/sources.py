"""Finding the inputs, and reading one."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from tcl2py import diagnostics
from tcl2py.analysis.survey import MOST_CHARACTERS, ParsedFile
from tcl2py.loading import parse_bytes

from .messages import UNREADABLE, FileError, about_file, unreadable
from .settings import STDIN, Settings

SUFFIXES = (".tcl", ".tm", ".sdc", ".xdc")

_STDIN_NAME = "<stdin>"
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

    @property
    def output_name(self) -> str:
        return os.path.splitext(self.name)[0] + ".py"

    def parse(self, encoding: str | None) -> ParsedFile:
        """Raises FileError or TranslationError."""
        # The name goes into the output, which must not depend on the locale.
        name = os.fsencode(self.name).decode("utf-8", "surrogateescape")
        return parse_bytes(self._contents(), name, encoding)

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
        found: dict[str, Source] = {}
        for path in settings.sources:
            for source in self._expand(path):
                found.setdefault(source.name, source)
        self.sources = [found[name] for name in sorted(found)]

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
            message = f"it has no Tcl files ({', '.join(SUFFIXES)}) to translate"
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
        for entry in entries:
            path = entry if folder == os.curdir else os.path.join(folder, entry)
            if entry.startswith(".") or self._is_excluded(path):
                continue
            if os.path.isdir(path):
                yield from self._walk(path, above | {real})
            elif entry.lower().endswith(SUFFIXES):
                yield Source(path, relative(path, self.root))

    def _is_excluded(self, path: str) -> bool:
        if not self.settings.exclude:
            return False
        names = [relative(path, base) for base in (self.root, self.settings.project)]
        names.append(os.path.basename(path))
        for pattern in self.settings.exclude:
            pattern = pattern.removeprefix("./").removeprefix("**/").rstrip("/")
            if any(fnmatchcase(name, pattern) for name in names):
                return True
            if "/" in pattern and fnmatchcase(names[0], f"*/{pattern}"):
                return True
        return False


def _common_folder(paths: Sequence[str]) -> str:
    folders = [
        os.path.abspath(path if os.path.isdir(path) else os.path.dirname(path))
        for path in paths
    ]
    return os.path.commonpath(folders)


def relative(path: str, folder: str) -> str:
    return os.path.relpath(path, folder).replace(os.sep, "/")
