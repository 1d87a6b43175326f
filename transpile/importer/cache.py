"""The bytecode of imported Tcl files, kept in `__pycache__`.

An entry holds the bytes of every file that it was made from, and is used only if they
are all the same. Times and sizes would miss an edit within the same second.
"""

from __future__ import annotations

import marshal
import os
import sys
from zlib import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

    Compiled = tuple[CodeType, dict[str, Any]]

_CHECKSUM_SIZE = 4


def cache_path(path: str) -> str | None:
    """No Python file's cache has anything but `opt-N` after the tag."""
    tag = sys.implementation.cache_tag
    if tag is None:
        return None
    folder, name = os.path.split(path)
    if sys.pycache_prefix is None:
        folder = os.path.join(folder, "__pycache__")
    else:
        below = os.path.splitdrive(folder)[1].lstrip(os.sep)
        folder = os.path.join(sys.pycache_prefix, below)
    return os.path.join(folder, f"{name.removesuffix('.tcl')}.{tag}.tcl2py.pyc")


def _checksum(payload: bytes) -> bytes:
    # Python's version is part of it, so that `marshal` never reads another's data.
    checksum = crc32(payload, crc32(sys.version.encode()))
    return checksum.to_bytes(_CHECKSUM_SIZE, "little")


def _contents(path: str | None) -> bytes | None:
    try:
        if path is None or not os.path.isfile(path):
            return None
        with open(path, "rb") as stream:
            return stream.read()
    except (OSError, ValueError):
        return None


def fetch(path: str, key: object) -> Compiled | None:
    """What was stored for a Tcl file with this key, if it still holds."""
    data = _contents(cache_path(path)) or b""
    payload = data[_CHECKSUM_SIZE:]
    if data[:_CHECKSUM_SIZE] != _checksum(payload):
        return None
    try:
        stored_key, consulted, code, facts = marshal.loads(payload)
    except (EOFError, TypeError, ValueError):
        return None
    if stored_key != key or any(_contents(p) != old for p, old in consulted.items()):
        return None
    return code, facts


def store(
    path: str, key: object, consulted: dict[str, bytes | None], compiled: Compiled
) -> None:
    """Keep an entry if that is possible. Others see all of it or none."""
    target = cache_path(path)
    if target is None or sys.dont_write_bytecode:
        return
    draft = f"{target}.{os.urandom(8).hex()}"
    try:
        entry: Any = key, consulted, *compiled
        payload = marshal.dumps(entry)
        # The entry holds the source, so it is no more readable than that.
        mode = os.stat(path).st_mode & 0o666 | 0o200
        os.makedirs(os.path.dirname(target), exist_ok=True)
        with open(draft, "xb", opener=lambda p, flags: os.open(p, flags, mode)) as file:
            file.write(_checksum(payload) + payload)
        os.replace(draft, target)
    except (OSError, ValueError):
        try:
            os.unlink(draft)
        except OSError:
            pass
