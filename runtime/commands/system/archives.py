"""Programs that run from a zip file, as a zipapp does.

Their scripts name files as `app.pyz/lib/util.tcl`. The first such name unpacks the
archive into a read-only temporary folder, where every file command then works as usual.
"""

from __future__ import annotations

import os
import sys

from .errors import posix_error

_SCRATCH_RIGHTS = 0o700

# The real name of each zip file in use, by the names that scripts may have for it.
ARCHIVES: dict[str, str] = {}
_unpacked: dict[str, str] = {}


def _adopt(archive: str) -> None:
    real = os.path.realpath(archive)
    ARCHIVES.update({os.path.abspath(archive): real, real: real})


def _adopt_imported() -> None:
    for entry in sys.path:
        if archive := getattr(sys.path_importer_cache.get(entry), "archive", None):
            _adopt(archive)


def adopt_archive_of(script: str) -> None:
    """A program in a zip file may start one of its scripts in a new process."""
    holder = os.path.abspath(script)
    while not os.path.lexists(holder) and holder != os.path.dirname(holder):
        holder = os.path.dirname(holder)
    if holder != os.path.abspath(script) and os.path.isfile(holder):
        from zipfile import is_zipfile

        if is_zipfile(holder):
            _adopt(holder)


def on_disk(path: str) -> str:
    """Where a file is, be it in an archive or not."""
    whole = os.path.abspath(path) if path else ""
    for name, archive in ARCHIVES.items():
        if whole == name or whole.startswith(name + os.sep):
            if archive not in _unpacked:
                _unpacked[archive] = _unpack(archive)
            return _unpacked[archive] + whole[len(name) :]
    return path


def scratch_folder() -> str:
    """A private folder that lasts as long as the process."""
    import atexit
    import tempfile

    folder = tempfile.mkdtemp(prefix="tcl2py-")
    atexit.register(_discard, folder)
    return folder


def _unpack(archive: str) -> str:
    import time
    import zipfile

    try:
        root = scratch_folder()
        with zipfile.ZipFile(archive) as contents:
            for member in contents.infolist():
                if member.filename.startswith("tcl2py/"):  # the runtime, if bundled
                    continue
                path = contents.extract(member, root)
                if not member.is_dir():
                    modified = time.mktime((*member.date_time, 0, 0, -1))
                    os.utime(path, (modified, modified))
                    os.chmod(path, 0o444 | member.external_attr >> 16 & 0o111)
        for folder, _, _ in os.walk(root):
            os.chmod(folder, 0o500)
    except (OSError, zipfile.BadZipFile) as failure:
        raise posix_error(f'couldn\'t unpack "{archive}"', failure) from None
    return root


def _discard(root: str) -> None:
    import shutil

    for folder, _, names in os.walk(root):
        for path in (folder, *(os.path.join(folder, name) for name in names)):
            if not os.path.islink(path):
                os.chmod(path, _SCRATCH_RIGHTS)
    shutil.rmtree(root, ignore_errors=True)


_adopt_imported()
