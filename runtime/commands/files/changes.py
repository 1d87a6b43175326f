"""The `file` subcommands that make, link, copy, move and delete."""

from __future__ import annotations

import errno
import os
import stat

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES, posix_error, refuse_stand_in
from tcl2py.runtime.commands.system.paths import (
    dirname,
    join,
    native,
    split,
    tail,
    tcl_name,
)
from tcl2py.runtime.commands.system.standins import stand_in
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.values.conversions import Value

_ALL_RIGHTS = os.R_OK | os.W_OK | os.X_OK
_TRANSFER_USAGE = "?-option value ...? source ?source ...? target"


@command("file mkdir", "?dir ...?")
def mkdir(*names: Value) -> str:
    for name in names:
        if os.path.isdir(native(name)):
            continue
        parts = split(name) or [""]
        for count in range(1, len(parts) + 1):
            folder = join(*parts[:count])
            try:
                os.mkdir(native(folder))
            except FAILURES as failure:
                if not os.path.isdir(native(folder)):
                    action = f'can\'t create directory "{folder}"'
                    raise posix_error(action, failure) from None
    return ""


def _forced(arguments: Sequence[Value]) -> tuple[bool, list[str]]:
    """Whether `-force` was given, and the names after the options."""
    names, force = [to_str(argument) for argument in arguments], False
    while names and names[0].startswith("-"):
        if choose(names.pop(0), ("-force", "--"), exact=True) == "--":
            break
        force = True
    return force, names


def _is_folder(path: str) -> bool:
    return stat.S_ISDIR(os.lstat(path).st_mode)


def _kind(path: str) -> str:
    return "directory" if _is_folder(path) else "file"


def _remove(path: str, force: bool) -> None:
    if not _is_folder(path):
        platforms.current.remove_file(path)
        return
    if force:
        for entry in os.listdir(path):
            _remove(os.path.join(path, entry), force)
    os.rmdir(path)


@command("file delete", "?-force? ?--? ?name ...?")
def delete(*arguments: Value) -> str:
    force, names = _forced(arguments)
    for name in names:
        path = native(name)
        try:
            if force and _is_folder(path) and not os.access(path, _ALL_RIGHTS):
                os.chmod(path, stat.S_IRWXU)
            _remove(path, force)
        except (FileNotFoundError, ValueError):
            refuse_stand_in(f'error deleting "{name}"', path)
        except OSError as failure:
            culprit = name if failure.filename == path else tcl_name(failure.filename)
            action = f'error deleting "{culprit}"'
            if failure.errno in (errno.ENOTEMPTY, errno.EEXIST):
                raise posix_error(action, errno.EEXIST, "directory not empty") from None
            raise posix_error(action, failure) from None
    return ""


@command("file copy", _TRANSFER_USAGE)
def copy(*arguments: Value) -> str:
    return _transfer_all("copy", "copying", arguments)


@command("file rename", _TRANSFER_USAGE)
def rename(*arguments: Value) -> str:
    return _transfer_all("rename", "renaming", arguments)


def _transfer_all(subcommand: str, verb: str, arguments: Sequence[Value]) -> str:
    force, names = _forced(arguments)
    if len(names) < 2:
        raise wrong_args(f"file {subcommand} {_TRANSFER_USAGE}")
    *sources, target = names
    if os.path.isdir(native(target)):
        for source in sources:
            _transfer(verb, source, join(target, tail(source)), force)
    elif len(sources) > 1:
        error = posix_error("", errno.ENOTDIR)
        error.value = f'error {verb}: target "{target}" is not a directory'
        raise error
    else:
        _transfer(verb, sources[0], target, force)
    return ""


def _transfer(verb: str, source: str, target: str, force: bool) -> None:
    old, new = native(source), native(target)
    try:
        status = os.lstat(old)
    except FAILURES as failure:
        raise posix_error(f'error {verb} "{source}"', failure) from None
    action = f'error {verb} "{source}" to "{target}"'
    is_folder = stat.S_ISDIR(status.st_mode)
    try:
        if os.path.lexists(new):
            if not force:
                raise posix_error(action, errno.EEXIST)
            if os.path.samestat(status, os.lstat(new)):
                return
            if is_folder != _is_folder(new):
                raise TclError(
                    f'can\'t overwrite {_kind(new)} "{target}"'
                    f' with {_kind(old)} "{source}"'
                )
        if is_folder and _is_inside(new, old):
            fault = "trying to rename a volume or move a directory into itself"
            raise TclError(f"{action}: {fault}")
        (_copy if verb == "copying" else _move)(old, new)
    except FAILURES as failure:
        culprit = getattr(failure, "filename", None)
        if is_folder and culprit == old and verb == "copying":
            action = f'error {verb} "{source}"'
        elif is_folder and culprit not in (old, new, None):
            action += f': "{tcl_name(str(culprit))}"'
        occupied = getattr(failure, "errno", None) == errno.ENOTEMPTY
        raise posix_error(action, errno.EEXIST if occupied else failure) from None


def _is_inside(path: str, folder: str) -> bool:
    return os.path.realpath(path).startswith(os.path.join(os.path.realpath(folder), ""))


def _move(old: str, new: str) -> None:
    try:
        os.replace(old, new)
    except OSError as failure:
        if failure.errno != errno.EXDEV:
            raise
        _copy(old, new)
        _remove(old, force=True)


def _copy(old: str, new: str) -> None:
    import shutil

    status = os.lstat(old)
    if stat.S_ISDIR(status.st_mode):
        entries = os.listdir(old)
        os.mkdir(new)
        for entry in entries:
            _copy(os.path.join(old, entry), os.path.join(new, entry))
    else:
        if os.path.lexists(new):
            platforms.current.remove_file(new)
        if stat.S_ISLNK(status.st_mode):
            os.symlink(os.readlink(old), new)
            return
        if stat.S_ISREG(status.st_mode):
            shutil.copyfile(old, new)
        elif hasattr(os, "mknod"):
            os.mknod(new, status.st_mode, status.st_rdev)
        else:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
    os.chmod(new, stat.S_IMODE(status.st_mode))
    os.utime(new, ns=(status.st_atime_ns, status.st_mtime_ns))


@command("file readlink", "name")
def readlink(name: Value) -> str:
    path = native(name)
    try:
        return tcl_name(os.readlink(stand_in(path) or path))
    except FAILURES as failure:
        raise posix_error(f'could not read link "{to_str(name)}"', failure) from None


@command("file link", "?-linktype? linkname ?target?")
def link(first: Value, second: Value = None, third: Value = None) -> str:
    if second is None:
        return readlink(first)
    hard = third is not None and choose(first, ("-symbolic", "-hard")) == "-hard"
    name, target = map(to_str, (first, second) if third is None else (second, third))
    action = f'could not create new link "{name}"'
    path, destination = native(name), native(target)
    folder = native(dirname(name))
    if os.path.exists(path):
        raise posix_error(action, errno.EEXIST, "that path already exists")
    if not os.path.exists(folder):
        raise posix_error(action, errno.ENOENT)
    if not os.path.exists(destination if hard else os.path.join(folder, destination)):
        raise posix_error(action, errno.ENOENT, f'target "{target}" doesn\'t exist')
    try:
        (os.link if hard else os.symlink)(destination, path)
    except FileExistsError:
        raise posix_error(action, errno.EEXIST, "that path already exists") from None
    except FAILURES as failure:
        raise posix_error(f'{action} pointing to "{target}"', failure) from None
    return target
