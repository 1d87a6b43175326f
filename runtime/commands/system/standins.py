"""Generated modules as stand-ins for Tcl files.

Where x.tcl is missing and the module made from it lies in its place, scripts see x.tcl,
with the module's size, times and rights. All paths here are native, except for the
entries that `listing` gives.
"""

from __future__ import annotations

import os

from tcl2py.runtime.values.charsets import from_native
from tcl2py.runtime.values.generated import (
    COPY_LIST,
    TCL_SUFFIXES,
    digest,
    module_stems,
    read_copy_list,
    recorded_name,
)

_SUFFIXES = (".py", ".pyc")
_OUR_OWN = {COPY_LIST, "__pycache__", "__main__.py", "__main__.pyc", "__main__.tcl"}
_MOST_REMEMBERED = 4096
# For each Python file: its time and size when it was read, and its recorded name.
_remembered: dict[str, tuple[int, int, str | None]] = {}


def module_for(path: str) -> str | None:
    """The translation of a Tcl file, whether or not that is there too."""
    usual, other = module_stems(path)
    for module in (f"{usual}.py", f"{other}.py", f"{usual}.pyc", f"{other}.pyc"):
        try:
            is_there = os.access(module, os.F_OK)
        except ValueError:  # no file has a NUL or a lone surrogate in its name
            return None
        if is_there and _translates(module, os.path.basename(path)):
            return module
    return None


def stand_in(path: str) -> str | None:
    """The module that takes the place of a missing file."""
    return None if os.path.lexists(path) else module_for(path)


def module_to_run(path: str) -> str | None:
    """The module that stands in for a file, or that of a file which was kept in the
    tree as data and has not changed since."""
    module = module_for(path)
    if module is None or not os.path.lexists(path):
        return module
    copied = _digest_when_copied(module)
    try:
        return module if copied and copied == digest(path) else None
    except OSError:
        return None


def _digest_when_copied(module: str) -> str | None:
    """That of the module's Tcl file, if it was kept."""
    name = _recorded(module) or ""
    levels = [os.pardir] * name.count("/")
    root = os.path.normpath(os.path.join(os.path.dirname(module), *levels))
    return read_copy_list(root).get(name)


def listing(folder: str) -> list[str]:
    """A folder's entries as its Tcl source had them. Raises OSError."""
    entries = _native_listing(folder)
    return entries if "".join(entries).isascii() else list(map(from_native, entries))


def _native_listing(folder: str) -> list[str]:
    entries = os.listdir(folder)
    if ".py" not in "/".join(entries) and COPY_LIST not in entries:
        return entries
    modules = [entry for entry in entries if entry.endswith(_SUFFIXES)]
    names = dict.fromkeys(entries)
    present = set(entries)
    for entry in modules:
        module = os.path.join(folder, entry)
        name = _tcl_name(module)
        # Beside the very file that it was made from, a module is one more file.
        if name and (name not in present or _digest_when_copied(module)):
            del names[entry]
            names[name] = None
    if COPY_LIST in present or not present.issubset(names):
        return [name for name in names if name not in _OUR_OWN]
    return entries


def _recorded(module: str) -> str | None:
    try:
        status = os.stat(module)
    except OSError:
        return None
    key = os.path.abspath(module)
    known = _remembered.get(key)
    if known is None or known[:2] != (status.st_mtime_ns, status.st_size):
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        known = status.st_mtime_ns, status.st_size, recorded_name(module)
        _remembered[key] = known
    return known[2]


def _stem(module: str) -> str:
    return os.path.basename(module).rpartition(".")[0]


def _tcl_name(module: str) -> str | None:
    """The entry of its folder that a module stands for. If the module was renamed, so
    is that."""
    recorded = _recorded(module)
    if recorded is None:
        return None
    name, stem = os.path.basename(recorded), _stem(module)
    if stem in module_stems(name):
        return name
    return stem + (os.path.splitext(name)[1] or ".tcl")


def _translates(module: str, name: str) -> bool:
    own = _tcl_name(module)
    if own is None or os.path.normcase(own) == os.path.normcase(name):
        return own is not None
    # A module that has lost its name does not tell which kind of file it now is.
    is_renamed = own != os.path.basename(_recorded(module) or "")
    stem, suffix = os.path.splitext(name)
    return is_renamed and stem == _stem(module) and suffix in TCL_SUFFIXES
