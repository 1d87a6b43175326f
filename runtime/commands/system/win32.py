"""The questions that only a real Windows can answer. Tests put a fake in its place."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_LONGEST_NAME = 32768


def _call(function: str, *arguments: object) -> None:
    import ctypes

    windows: Any = ctypes  # its types leave out Windows on other systems
    kernel = windows.WinDLL("kernel32", use_last_error=True)
    if not getattr(kernel, function)(*arguments):
        raise windows.WinError(windows.get_last_error())


def _other_name(function: str, path: str) -> str:
    from ctypes import create_unicode_buffer

    name = create_unicode_buffer(_LONGEST_NAME)
    _call(function, path, name, _LONGEST_NAME)
    return name.value


class Win32:
    """Names may come back with backslashes."""

    def flags(self, path: str) -> int:
        """The FILE_ATTRIBUTE bits."""
        return getattr(os.stat(path), "st_file_attributes", 0)

    def set_flags(self, path: str, flags: int) -> None:
        _call("SetFileAttributesW", path, flags)

    def open_temporary(self, path: str) -> int:
        """Open a file that is deleted when it is closed."""
        system: Any = os
        return os.open(path, os.O_RDWR | system.O_BINARY | system.O_TEMPORARY)

    def long_name(self, path: str) -> str:
        return _other_name("GetLongPathNameW", path)

    def short_name(self, path: str) -> str:
        return _other_name("GetShortPathNameW", path)

    def real_name(self, path: str) -> str:
        """With links resolved, and in the case that the disk has."""
        return os.path.realpath(path)

    def working_folder(self, drive: str = "") -> str:
        """The process's, or the one that it has on a drive such as `d:`."""
        return os.path.abspath(drive)

    def has_drive(self, root: str) -> bool:
        return os.path.isdir(root)

    def version(self) -> str:
        system: Any = sys
        major, minor, *_ = system.getwindowsversion()
        return f"{major}.{minor}"
