"""The bytecode of imported Tcl files, kept in `__pycache__` where that can be.

An entry holds the bytes of every file that it was made from, and is used only if they
are all the same. Times and sizes would miss an edit within the same second.
"""

from __future__ import annotations

import os
import sys

from tcl2py.runtime.core.diskcache import contents, disk

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

    Compiled = tuple[CodeType, dict[str, Any]]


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


def fetch(path: str, key: object) -> Compiled | None:
    """What was stored for a Tcl file with this key, if it still holds."""
    entry = disk.fetch(("file", _ordered(key)), _place(path))
    if entry is None:
        return None
    consulted, code, facts = entry
    if any(contents(other) != old for other, old in consulted.items()):
        return None
    return code, facts


def store(
    path: str, key: object, consulted: dict[str, bytes | None], compiled: Compiled
) -> None:
    """`consulted` has the bytes of the other files that the code was made from."""
    disk.store(("file", _ordered(key)), (consulted, *compiled), _place(path))


def _place(path: str) -> str | None:
    """The entry's path, with its folder made if that is allowed and possible."""
    target = cache_path(path)
    if target is not None and disk.is_on and not sys.dont_write_bytecode:
        try:
            os.makedirs(os.path.dirname(target), 0o755, exist_ok=True)
        except (OSError, ValueError):
            return None
    return target


def _ordered(key: object) -> object:
    """A key with lists for its sets, whose order differs from run to run."""
    if isinstance(key, (set, frozenset)):
        return sorted(key)
    if isinstance(key, (list, tuple)):
        return [_ordered(part) for part in key]
    return key
