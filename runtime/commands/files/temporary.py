"""New files with names of their own. `tempfile` would take longer to import than most
scripts spend on them."""

from __future__ import annotations

import os

_FLAGS = os.O_RDWR | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
_PRIVATE = 0o600


def create_temporary(folder: str, prefix: str, suffix: str) -> tuple[int, str]:
    """The descriptor and absolute path of a new file. Raises OSError."""
    folder = os.path.abspath(folder or _usual_folder())
    while True:
        path = os.path.join(folder, prefix + os.urandom(4).hex() + suffix)
        try:
            return os.open(path, _FLAGS, _PRIVATE), path
        except FileExistsError:
            continue


def _usual_folder() -> str:
    if os.name == "posix":
        for folder in (os.environ.get("TMPDIR", ""), "/tmp"):
            if os.path.isdir(folder) and os.access(folder, os.W_OK):
                return folder
    from tempfile import gettempdir

    return gettempdir()
