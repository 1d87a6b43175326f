"""`cd`, `pwd`, and the `file` subcommands that ask about a file."""

from __future__ import annotations

import os
import stat

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.commands.system.executable import is_runnable
from tcl2py.runtime.commands.system.paths import native, tcl_name, working_folder
from tcl2py.runtime.commands.system.standins import module_for, stand_in
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.charsets import to_native
from tcl2py.runtime.values.conversions import to_int64, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

from . import attributes, changes  # noqa: F401  (they declare commands)
from .temporary import create_temporary

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.commands.system.rules import Rules
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_TYPES = {
    stat.S_IFREG: "file",
    stat.S_IFDIR: "directory",
    stat.S_IFCHR: "characterSpecial",
    stat.S_IFBLK: "blockSpecial",
    stat.S_IFIFO: "fifo",
    stat.S_IFLNK: "link",
    stat.S_IFSOCK: "socket",
}
_status_attributes: Memo[Rules, list[tuple[str, str]]] = Memo(
    lambda rules: [(field, f"st_{field}") for field in rules.status_fields]
)


@command("pwd")
def pwd() -> str:
    return working_folder()


@command("cd", "?dirName?")
def cd(name: Value = "~") -> str:
    path = native(name)
    try:
        os.chdir(stand_in(path) or path)
    except FAILURES as failure:
        action = f'couldn\'t change working directory to "{to_str(name)}"'
        raise posix_error(action, failure) from None
    return ""


def _permits(name: Value, mode: int) -> bool:
    try:
        path = native(name)
        if os.access(path, mode):
            return True
        module = module_for(path)
    except (TclError, *FAILURES):
        return False
    return bool(module and not os.path.lexists(path) and os.access(module, mode))


def _status(path: str, follow: bool = True) -> os.stat_result:
    try:
        return os.stat(path) if follow else os.lstat(path)
    except FileNotFoundError:
        if module := stand_in(path):
            return os.stat(module) if follow else os.lstat(module)
        raise


def _required_status(name: Value, follow: bool = True) -> os.stat_result:
    try:
        return _status(native(name), follow)
    except FAILURES as failure:
        raise posix_error(f'could not read "{to_str(name)}"', failure) from None


def _quiet_status(name: Value) -> os.stat_result | None:
    try:
        return _status(native(name))
    except (TclError, *FAILURES):
        return None


def _type(status: os.stat_result) -> str:
    return _TYPES.get(stat.S_IFMT(status.st_mode), "unknown")


@command("file exists", "name")
def exists(name: Value) -> bool:
    return _permits(name, os.F_OK)


@command("file readable", "name")
def readable(name: Value) -> bool:
    return _permits(name, os.R_OK)


@command("file writable", "name")
def writable(name: Value) -> bool:
    return _permits(name, os.W_OK)


@command("file executable", "name")
def executable(name: Value) -> bool:
    try:
        return is_runnable(native(name))
    except TclError:
        return False


@command("file isdirectory", "name")
def isdirectory(name: Value) -> bool:
    try:
        return os.path.isdir(native(name))
    except TclError:
        return False


@command("file isfile", "name")
def isfile(name: Value) -> bool:
    status = _quiet_status(name)
    return status is not None and stat.S_ISREG(status.st_mode)


@command("file owned", "name")
def owned(name: Value) -> bool:
    status = _quiet_status(name)
    return status is not None and platforms.current.owns(status)


@command("file type", "name")
def type_(name: Value) -> str:
    return _type(_required_status(name, follow=False))


@command("file size", "name")
def size(name: Value) -> int:
    return _required_status(name).st_size


def _time(name: Value, field: int, seconds: Value) -> int:
    if seconds is not None:
        seconds = to_int64(seconds)
        status = _required_status(name)
        times = {which: status[which] for which in (stat.ST_ATIME, stat.ST_MTIME)}
        times[field] = seconds
        path = native(name)
        try:
            os.utime(
                stand_in(path) or path, (times[stat.ST_ATIME], times[stat.ST_MTIME])
            )
        except FAILURES as failure:
            kind = "access" if field == stat.ST_ATIME else "modification"
            action = f'could not set {kind} time for file "{to_str(name)}"'
            raise posix_error(action, failure) from None
    return int(_required_status(name)[field])


@command("file atime", "name ?time?")
def atime(name: Value, seconds: Value = None) -> int:
    return _time(name, stat.ST_ATIME, seconds)


@command("file mtime", "name ?time?")
def mtime(name: Value, seconds: Value = None) -> int:
    return _time(name, stat.ST_MTIME, seconds)


def _store_status(interp: Interp, status: os.stat_result, array: Value) -> str:
    entries: dict[str, Value] = {
        field: int(getattr(status, attribute, 0))
        for field, attribute in _status_attributes[platforms.current]
    }
    entries["type"] = _type(status)
    var = interp.find_array(array)
    if var is not None and var.simple is not None:
        var.simple.update(entries)
    else:
        for field, value in entries.items():
            interp.set_var(array, value, field)
    return ""


@command("file stat", "name varName")
def stat_(interp: Interp, name: Value, array: Value) -> str:
    return _store_status(interp, _required_status(name), array)


@command("file lstat", "name varName")
def lstat(interp: Interp, name: Value, array: Value) -> str:
    return _store_status(interp, _required_status(name, follow=False), array)


@command("file channels", "?pattern?", blind=True)
def channels(interp: Interp, pattern: Value = "*") -> list[Value]:
    from tcl2py.runtime.commands.io.commands import names

    return names(interp, pattern)


@command("file tempfile", "?nameVar? ?template?")
def tempfile_(interp: Interp, variable: Value = None, template: Value = "") -> str:
    from tcl2py.runtime.commands.io.channel import Channel
    from tcl2py.runtime.commands.io.output import Channels

    folder, last = os.path.split(platforms.current.with_slashes(to_str(template)))
    stem, suffix = os.path.splitext(last)
    try:
        descriptor, path = create_temporary(
            native(folder), to_native(f"{stem or 'tcl'}_"), to_native(suffix)
        )
        if variable is None:
            descriptor = platforms.current.forget_name(descriptor, path)
    except FAILURES as failure:
        raise posix_error("can't create temporary file", failure) from None
    name = interp.state(Channels).adopt(Channel(descriptor, descriptor))
    if variable is not None:
        interp.set_var(variable, tcl_name(path))
    return name
