"""The files that go into an output folder as they are.

A list in the folder's root has the digest of each. A file is ours to replace or delete
only while it still has that digest.
"""

from __future__ import annotations

import os
import stat
from contextlib import suppress
from pathlib import Path

from tcl2py.cli import outputs
from tcl2py.cli.messages import NOT_GENERATED, FileError, about_file, unreadable
from tcl2py.cli.sources import Source
from tcl2py.runtime.core.units.lines import HEADER
from tcl2py.runtime.values.generated import COPY_LIST, digest, read_copy_list

from .ledger import Ledger

_LIST_HEADER = f"{HEADER}: the files that it copied here, and may replace or delete.\n"
_FOLDER = "folder"  # in place of a digest
_LARGEST_DIFF = 1 << 20


class Copies:
    def __init__(self, output: str, ledger: Ledger) -> None:
        self.output = output
        self.ledger = ledger
        listed = read_copy_list(output)
        self.digests = {name: listed[name] for name in listed if _stays_inside(name)}

    def _path(self, name: str) -> str:
        return os.path.join(self.output, *name.split("/"))

    def update(self, source: Source) -> None:
        path = self._path(source.name)
        if os.path.exists(path) and os.path.samefile(source.path, path):
            return
        new, old = _fingerprint(source.path), _fingerprint(path)
        if new is None:
            raise FileError(unreadable(source.path, FileNotFoundError("it is gone")))
        if old == new and (new == _FOLDER or _rights(path) == _rights(source.path)):
            self.ledger.count_current()
        elif old is not None and self.ledger.spares(path):
            return
        elif old not in (None, new, self.digests.get(source.name)):
            what = "has changed" if source.name in self.digests else "is not a copy"
            message = f"it {what}, so tcl2py will not overwrite it with {source.path}"
            raise FileError(about_file(path, message, NOT_GENERATED))
        elif self.ledger.checks:
            self._note("missing" if old is None else "stale", path, source.path)
        else:
            outputs.copy_atomically(source.path, path)
            self.ledger.counts["copied"] += 1
        self.digests[source.name] = new

    def drop(self, name: str) -> None:
        """Deal with a copy that is no longer wanted."""
        path = self._path(name)
        present = _fingerprint(path)
        if present is not None and self.ledger.spares(path):
            return
        if present not in (None, self.digests[name]):
            self.ledger.warn_of_orphan(path)
        elif present == _FOLDER:
            if not self.ledger.checks:
                with suppress(OSError):  # it is in use
                    os.rmdir(path)
        elif present is not None and self.ledger.checks:
            self._note("orphaned", path, None)
        elif present is not None:
            outputs.remove(path, self.output)
            self.ledger.counts["removed"] += 1
        del self.digests[name]

    def save(self) -> None:
        path = self._path(COPY_LIST)
        lines = [f"{self.digests[name]}  {name}\n" for name in sorted(self.digests)]
        new = os.fsencode(_LIST_HEADER + "".join(lines)) if lines else None
        old = outputs.read_generated(path)
        if outputs.with_plain_line_ends(old) == new:
            return
        if self.ledger.checks:
            if not self.ledger.outdated:  # or else that explains it
                self.ledger.note("missing" if old is None else "stale", path, old, new)
        elif new is None:
            outputs.remove(path, self.output)
        else:
            outputs.write_atomically(path, new)

    def _note(self, state: str, path: str, source: str | None) -> None:
        self.ledger.note(state, path, _for_diff(path), _for_diff(source))


def _stays_inside(name: str) -> bool:
    parts = name.replace(os.sep, "/").split("/")
    return not (os.path.splitdrive(name)[0] or "\0" in name or {"", ".."} & set(parts))


def _fingerprint(path: str) -> str | None:
    """None if nothing is there. Raises FileError."""
    if not os.path.lexists(path):
        return None
    if not os.path.isfile(path):
        return _FOLDER if os.path.isdir(path) else "special"
    try:
        return digest(path)
    except OSError as failure:
        raise FileError(unreadable(path, failure)) from None


def _rights(path: str) -> int:
    return stat.S_IMODE(os.stat(path).st_mode) & 0o777


def _for_diff(path: str | None) -> bytes | None:
    if path is None or not os.path.isfile(path):
        return None
    if os.path.getsize(path) <= _LARGEST_DIFF:
        data = Path(path).read_bytes()
        if b"\0" not in data:
            return data
    return f"(binary or large: SHA-256 {digest(path)})\n".encode()
