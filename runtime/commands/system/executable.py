"""What can be run: scripts that are now modules, and the program that stands in for
tclsh, as `info nameofexecutable` names it."""

from __future__ import annotations

import os
import sys
from zlib import crc32

from tcl2py.runtime.core.diskcache import disk
from tcl2py.runtime.values.charsets import from_native
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.generated import TCL_SUFFIXES

from . import platforms
from .archives import scratch_folder
from .errors import posix_error
from .paths import join, native, tcl_name
from .standins import stand_in

SHELL_NAME = "tcl2py-tclsh"
_START = (
    "import sys; sys.path.append(sys.argv.pop(1));"
    " from tcl2py.runtime.shell import main; main()"
)
_CACHE_PROBE = ("shell",)

_found: list[str] = []


def is_runnable(path: str) -> bool:
    if "\0" in path:
        return False
    return platforms.current.is_executable(path) or _is_translated_program(path)


def _is_translated_program(path: str) -> bool:
    """A module has no `#!` line and so no right to be run, but the script for which it
    stands in had both, unless it was named as a library."""
    module = stand_in(path)
    if module is None:
        return False
    is_library = path.endswith((*TCL_SUFFIXES, "tclIndex"))
    return not is_library or platforms.current.is_executable(module)


def words_to_run(program: str) -> list[str]:
    """The start of a command line, which for a translated script is Python's. It takes
    a native name, and gives words as a script would."""
    module = stand_in(program) if "/" in program else None
    words = [sys.executable, module] if module else [program]
    return [from_native(word) for word in words]


def find_program(name: str) -> str | None:
    """Where `auto_execok` finds a program."""
    for candidate in platforms.current.program_names(name):
        try:
            path = native(candidate)
        except TclError:
            continue
        if platforms.current.is_program(path) or _is_translated_program(path):
            return candidate if candidate == name else join(candidate)
    return None


def shell_path() -> str:
    """The installed console script, or else a launcher written for this Python."""
    if not _found or not os.path.exists(_found[0]):
        _found[:] = [_installed() or _launcher()]
    return tcl_name(_found[0])


def _installed() -> str | None:
    import sysconfig

    name = SHELL_NAME + (".exe" if os.name == "nt" else "")
    path = os.path.join(sysconfig.get_path("scripts"), name)
    return path if os.access(path, os.X_OK) else None


def _launcher() -> str:
    """In the user's cache, as scripts write the name into makefiles that outlive them."""
    name, text = _launcher_file()
    # An entry comes back only from a cache that is on, and that is this user's alone.
    disk.store(_CACHE_PROBE, True)
    if disk.fetch(_CACHE_PROBE):
        folder = os.path.join(disk.folder, f"shell-{crc32(text):08x}")
        try:
            return _install(folder, name, text)
        except OSError:
            pass
    try:
        return _install(scratch_folder(), name, text)
    except OSError as failure:
        raise posix_error(f"couldn't write {SHELL_NAME}", failure) from None


def _launcher_file() -> tuple[str, bytes]:
    # The package may be on no default path, as in a zipapp.
    home = os.path.dirname(os.path.abspath(sys.modules["tcl2py"].__path__[0]))
    words = [sys.executable, "-P", "-c", _START, home]
    if os.name == "nt":
        line = " ".join(f'"{word.replace("%", "%%")}"' for word in words)
        return f"{SHELL_NAME}.cmd", os.fsencode(f"@{line} %*\r\n")
    import shlex

    return SHELL_NAME, os.fsencode(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')


def _install(folder: str, name: str, text: bytes) -> str:
    path = os.path.join(folder, name)
    if os.access(path, os.X_OK):
        with open(path, "rb") as file:
            if file.read() == text:
                return path
    os.makedirs(folder, 0o700, exist_ok=True)
    draft = f"{path}.{os.getpid()}"
    with open(draft, "wb") as file:
        file.write(text)
    os.chmod(draft, 0o755)
    os.replace(draft, path)
    return path
