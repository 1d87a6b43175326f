"""The generated files on disk. Only a file that opens with our header is ours."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tcl2py.output.translation import HEADER

from .messages import (
    NOT_GENERATED,
    UNWRITABLE,
    FileError,
    about_file,
    reason,
    unreadable,
)

_SOURCE_NAME = re.compile(rf"{re.escape(HEADER)} from (.*)\. Edits are lost")
_LONGEST_HEADER = 8192


def read_generated(path: str) -> bytes | None:
    """What is there now, if anything. Raises FileError unless it may be replaced."""
    if not os.path.lexists(path):
        return None
    try:
        data = Path(path).read_bytes() if os.path.isfile(path) else b""
    except OSError as failure:
        raise FileError(unreadable(path, failure)) from None
    if not data.startswith(HEADER.encode()):
        message = "tcl2py did not generate it, and will not overwrite it"
        raise FileError(about_file(path, message, NOT_GENERATED))
    return data


def write_atomically(path: str, data: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".tcl2py-{os.getpid()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as failure:
        message = f"cannot write it: {reason(failure)}"
        raise FileError(about_file(path, message, UNWRITABLE)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    _drop_bytecode(Path(path))


def remove(path: str, root: str) -> None:
    """Delete a generated file, and the folders below `root` that this leaves empty."""
    try:
        os.remove(path)
    except OSError as failure:
        message = f"cannot remove it: {reason(failure)}"
        raise FileError(about_file(path, message, UNWRITABLE)) from None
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
    """The path of each generated file in a tree, and the source its header names."""
    for folder, below, names in os.walk(root):
        below[:] = sorted(name for name in below if not name.startswith("."))
        for name in sorted(names):
            path = os.path.join(folder, name)
            if name.endswith(".py") and (match := _SOURCE_NAME.match(_header(path))):
                yield path, os.fsdecode(match[1].encode("utf-8", "surrogateescape"))


def _header(path: str) -> str:
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                line = stream.readline(_LONGEST_HEADER)
            return line.decode("utf-8", "surrogateescape")
    return ""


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
