"""The generated files on disk. Only one with our header among its first comments is ours."""

from __future__ import annotations

import os
import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tcl2py.runtime.core.units.lines import HEADER
from tcl2py.runtime.values.generated import recorded_name

from .messages import (
    NOT_GENERATED,
    UNWRITABLE,
    FileError,
    about_file,
    reason,
    unreadable,
)


def read_generated(path: str) -> bytes | None:
    """What is there now, if anything. Raises FileError unless it may be replaced."""
    if not os.path.lexists(path):
        return None
    try:
        data = Path(path).read_bytes() if os.path.isfile(path) else b""
    except OSError as failure:
        raise FileError(unreadable(path, failure)) from None
    if not _has_header(data):
        message = "tcl2py did not generate it, and will not overwrite it"
        raise FileError(about_file(path, message, NOT_GENERATED))
    return data


def _has_header(data: bytes) -> bool:
    for line in data.removeprefix(BOM_UTF8).splitlines():
        if line.startswith(HEADER.encode()):
            return True
        if line.strip() and not line.lstrip().startswith(b"#"):
            break
    return False


def with_plain_line_ends(data: bytes | None) -> bytes | None:
    """As it was before Git checked it out on Windows."""
    return data and data.replace(b"\r\n", b"\n")


def write_atomically(path: str, data: bytes) -> None:
    target = Path(os.path.realpath(path))
    with _replacing(target, path) as draft:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)


def copy_atomically(source: str, path: str) -> None:
    """Copy a file with its mode and times, or make an empty folder."""
    import shutil

    with _replacing(Path(path), path) as draft:
        if os.path.isdir(source):
            draft.mkdir()
        else:
            shutil.copy2(source, draft)


@contextmanager
def _replacing(target: Path, shown: str) -> Iterator[Path]:
    draft = target.with_name(f".tcl2py-{os.getpid()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(target)
    except OSError as failure:
        message = f"cannot write it: {reason(failure)}"
        raise FileError(about_file(shown, message, UNWRITABLE)) from None
    finally:
        with suppress(OSError):
            (draft.rmdir if draft.is_dir() else draft.unlink)()
    if shown.endswith(".py"):
        _drop_bytecode(Path(shown))


def remove(path: str, root: str) -> None:
    """Delete a generated file, and the folders below `root` that this leaves empty."""
    try:
        os.remove(path)
    except OSError as failure:
        message = f"cannot remove it: {reason(failure)}"
        raise FileError(about_file(path, message, UNWRITABLE)) from None
    if path.endswith(".py"):
        _drop_bytecode(Path(path))
    with suppress(OSError):
        for folder in Path(path).relative_to(root).parents[:-1]:
            (root / folder).rmdir()


def _drop_bytecode(module: Path) -> None:
    """Python would trust it after a change of the same size within the same second."""
    cache = module.with_name("__pycache__")
    with suppress(OSError):
        for compiled in cache.iterdir():
            if re.fullmatch(
                rf"{re.escape(module.stem)}\.[a-z]+-?\d+(\.opt-\d)?\.pyc", compiled.name
            ):
                compiled.unlink()
        cache.rmdir()


def generated_files(root: str) -> Iterator[tuple[str, str]]:
    """The path of each module with our header in a tree, and its Tcl file's name."""
    for folder, below, names in os.walk(root):
        below[:] = sorted(name for name in below if not name.startswith("."))
        for name in sorted(names):
            path = os.path.join(folder, name)
            if name.endswith(".py") and (origin := recorded_name(path)):
                with suppress(FileError):
                    read_generated(path)
                    yield path, origin


def difference(path: str, old: bytes | None, new: bytes | None) -> str:
    """A unified diff, in which None is a file that is not there."""
    from difflib import diff_bytes, unified_diff

    lines = diff_bytes(
        unified_diff,
        (old or b"").splitlines(keepends=True),
        (new or b"").splitlines(keepends=True),
        b"/dev/null" if old is None else os.fsencode(path),
        b"/dev/null" if new is None else os.fsencode(path),
    )
    unended = b"\n\\ No newline at end of file\n"
    patch = b"".join(line if line[-1:] == b"\n" else line + unended for line in lines)
    return patch.decode("utf-8", "surrogateescape")
