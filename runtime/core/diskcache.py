"""Compiled code, kept on disk between runs. docs/caching.md is the manual.

An entry is one file: the value's checksum, the whole key, and the value. The key has the
source text and this build of tcl2py, so a name that collides is only a miss. Whatever
goes wrong here is a miss too, or an entry that is not written.
"""

from __future__ import annotations

import marshal
import os
import sys
from stat import S_ISDIR, S_ISREG, S_IWGRP, S_IWOTH
from zlib import adler32, crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    # The kind of entry, and then anything that `marshal` takes, except sets.
    Key = tuple[Any, ...]

_SUFFIX = ".entry"
_TALLY = "written"
_CHECKSUM_SIZE = 8
_BLOCK = 4096
_DEFAULT_MEGABYTES = 128
# The last format of `marshal` in which equal values always give equal bytes.
_CANONICAL = 2
# One process writes only so many entries of a kind: its texts may never come again.
_MOST_WRITTEN = {"file": 5000, "body": 5000, "quickened": 5000}
_MOST_WRITTEN_OTHERWISE = 1000
_HAS_OWNERS = hasattr(os, "geteuid")
# Follow no link, and do not wait on a pipe that stands in an entry's place.
_CAREFULLY = sum(getattr(os, f, 0) for f in ("O_NOFOLLOW", "O_NONBLOCK", "O_BINARY"))


class DiskCache:
    """`beside` is a file in a `__pycache__`, for an entry that would rather be there
    than in the user's cache folder."""

    def __init__(self) -> None:
        self.is_on = os.environ.get("TCL2PY_NO_CACHE", "") in ("", "0")
        self.folder = _user_folder()
        megabytes = os.environ.get("TCL2PY_CACHE_SIZE", "")
        self.limit = (
            int(megabytes) if megabytes.isdecimal() else _DEFAULT_MEGABYTES
        ) << 20
        self._is_trusted = False
        self._build = b""
        self._written: dict[str, int] = {}

    def fetch(self, key: Key, beside: str | None = None) -> Any:
        """What was stored under a key, or None."""
        if not self.is_on:
            return None
        label = self._label(key)
        if beside is not None and _is_own_folder(os.path.dirname(beside)):
            value = _read(beside, label)
            if value is not None or _can_write(beside):
                return value
        if not self._is_trusted:
            self._is_trusted = _is_own_folder(self.folder)
        return _read(self._path(label), label) if self._is_trusted else None

    def store(self, key: Key, value: Any, beside: str | None = None) -> None:
        """Keep an entry if that is possible. Others see all of it or none."""
        count = self._written[key[0]] = self._written.get(key[0], 0) + 1
        if not self.is_on or count > _MOST_WRITTEN.get(key[0], _MOST_WRITTEN_OTHERWISE):
            return
        label = self._label(key)
        try:
            payload = marshal.dumps(value)
            data = _checksum(payload) + label + payload
            if beside is not None and _can_write(beside):
                _write(beside, data)
            elif len(data) <= self.limit // 4 and _make_own_folder(self.folder):
                self._make_room(len(data))
                _write(self._path(label), data)
        except (OSError, ValueError):
            pass

    def is_writable(self) -> bool:
        """Whether an entry could be kept in the user's cache folder."""
        try:
            is_own = self.is_on and _make_own_folder(self.folder)
        except (OSError, ValueError):
            return False
        return is_own and os.access(self.folder, os.W_OK)

    def fetch_or_make(
        self, key: Key, make: Callable[[], Any], beside: str | None = None
    ) -> Any:
        value = self.fetch(key, beside)
        if value is None:
            value = make()
            self.store(key, value, beside)
        return value

    def _label(self, key: Key) -> bytes:
        self._build = self._build or _build()
        return marshal.dumps((self._build, key), _CANONICAL)

    def _path(self, label: bytes) -> str:
        return f"{self.folder}{os.sep}{_checksum(label).hex()}{_SUFFIX}"

    def _make_room(self, size: int) -> None:
        """The tally has a byte for each block written since the folder was last cut
        to half of its limit. So the folder is listed rarely, whoever writes to it."""
        blocks, half = _blocks(size), self.limit // _BLOCK // 2
        flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT | _CAREFULLY
        tally = os.open(os.path.join(self.folder, _TALLY), flags, 0o600)
        try:
            if os.fstat(tally).st_size + blocks > half:
                os.ftruncate(tally, 0)
                _prune(self.folder, half)
            os.write(tally, bytes(blocks))
        finally:
            os.close(tally)


def place_beside(source: str, setting: Key) -> str | None:
    """The `beside` of a sourced file. Its `__pycache__` is used but never made, since
    the running program would see a new folder among its own files."""
    if sys.pycache_prefix is not None:
        return None
    folder, name = os.path.split(source)
    variant = f"{crc32(marshal.dumps(setting, _CANONICAL)):08x}"
    tag = sys.implementation.cache_tag
    return os.path.join(folder, "__pycache__", f"{name}.{variant}.{tag}.tcl2py.pyc")


def _user_folder() -> str:
    """The empty text if there is none."""
    if chosen := os.environ.get("TCL2PY_CACHE_DIR"):
        try:
            return os.path.abspath(chosen)
        except OSError:  # the working directory is gone
            return ""
    base = os.environ.get("XDG_CACHE_HOME" if _HAS_OWNERS else "LOCALAPPDATA", "")
    if not os.path.isabs(base):
        base = os.path.expanduser(os.path.join("~", ".cache"))
    return os.path.join(base, "tcl2py") if os.path.isabs(base) else ""


def _is_own(status: os.stat_result) -> bool:
    """Whether no other user can have written it."""
    if not _HAS_OWNERS:
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & (S_IWGRP | S_IWOTH)


def _is_own_folder(folder: str) -> bool:
    if not _HAS_OWNERS and folder != disk.folder:
        return False  # only the user's own cache folder is known to be private
    try:
        status = os.stat(folder)
    except (OSError, ValueError):
        return False
    return S_ISDIR(status.st_mode) and _is_own(status)


def _make_own_folder(folder: str) -> bool:
    if folder and not os.path.lexists(folder):
        above = folder
        while not os.path.lexists(above) and above != os.path.dirname(above):
            above = os.path.dirname(above)
        # Under `sudo`, the home folder may be another user's.
        if _HAS_OWNERS and os.stat(above).st_uid not in (0, os.geteuid()):
            return False
        os.makedirs(folder, 0o700, exist_ok=True)
    return _is_own_folder(folder)


def _can_write(beside: str) -> bool:
    folder = os.path.dirname(beside)
    if sys.dont_write_bytecode or not _is_own_folder(folder):
        return False
    return os.access(folder, os.W_OK)


def _checksum(payload: bytes | memoryview) -> bytes:
    """The stronger sum is slow, and short data is what needs it."""
    both = crc32(payload[:_BLOCK]) << 32 | adler32(payload)
    return both.to_bytes(_CHECKSUM_SIZE, "little")


def _read(path: str, label: bytes) -> Any:
    try:
        descriptor = os.open(path, os.O_RDONLY | _CAREFULLY)
        try:
            status = os.fstat(descriptor)
            if not (S_ISREG(status.st_mode) and _is_own(status)):
                return None
            data = os.read(descriptor, status.st_size)
        finally:
            os.close(descriptor)
        payload = memoryview(data)[_CHECKSUM_SIZE + len(label) :]
        if data.startswith(label, _CHECKSUM_SIZE) and data.startswith(
            _checksum(payload)
        ):
            return marshal.loads(payload)
    except (OSError, EOFError, TypeError, ValueError):
        pass
    return None


def _write(path: str, data: bytes) -> None:
    draft = f"{path}.{os.urandom(8).hex()}{_SUFFIX}"
    file = open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600))
    try:
        with file:
            file.write(data)
        os.replace(draft, path)
    except BaseException:
        os.unlink(draft)
        raise


def _blocks(size: int) -> int:
    return size // _BLOCK + 1


def _prune(folder: str, most_blocks: int) -> None:
    """Remove the entries that were used least recently."""
    entries = []
    for name in os.listdir(folder):
        path = os.path.join(folder, name)
        try:
            status = os.lstat(path)
        except OSError:  # another process is at it too
            continue
        if name.endswith(_SUFFIX):
            used = max(status.st_atime_ns, status.st_mtime_ns)
            entries.append((used, _blocks(status.st_size), path))
    kept = 0
    for _, blocks, path in sorted(entries, reverse=True):
        kept += blocks
        if kept > most_blocks:
            try:
                os.unlink(path)
            except OSError:
                pass


def _build() -> bytes:
    """Differs between any two states of tcl2py's code, and between Pythons."""
    package = sys.modules["tcl2py"]
    roots = list(package.__path__)
    # In a checkout, the runtime and the grammar stand beside the package's folder.
    runtime = sys.modules["tcl2py.runtime"].__path__[0]
    if os.path.dirname(runtime) not in roots:
        roots += [runtime, os.path.join(os.path.dirname(runtime), "grammar")]
    files = _record_of(roots[0], package.__version__) or sorted(
        file for root in roots for file in _code_files(root)
    )
    facts = package.__version__, sys.version, sys.flags.optimize, files
    listing = marshal.dumps(facts, _CANONICAL)
    return b"%08x%08x" % (crc32(listing), adler32(listing))


def _record_of(folder: str, version: str) -> list[tuple[str, int, int]]:
    """An installer lists the digests of its files, and that list stands for them all."""
    path = f"{folder}-{version}.dist-info{os.sep}RECORD"
    listing = contents(path)
    return [(path, crc32(listing), adler32(listing))] if listing else []


def _code_files(folder: str) -> Iterator[tuple[str, int, int]]:
    try:
        for entry in os.scandir(folder):
            if entry.name.endswith((".py", ".pyc")):
                status = entry.stat()
                yield entry.path, status.st_size, status.st_mtime_ns
            elif entry.name != "__pycache__" and entry.is_dir():
                yield from _code_files(entry.path)
    except OSError:  # it may be within a zip archive, which then stands for it
        while not os.path.exists(folder) and folder != os.path.dirname(folder):
            folder = os.path.dirname(folder)
        if os.path.isfile(folder):
            yield folder, os.path.getsize(folder), os.stat(folder).st_mtime_ns


disk = DiskCache()


def contents(path: str) -> bytes | None:
    """The bytes of a regular file, or None if there are none to be had."""
    try:
        if not os.path.isfile(path):
            return None
        with open(path, "rb") as stream:
            return stream.read()
    except (OSError, ValueError):
        return None
