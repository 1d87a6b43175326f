"""A file's attributes on Unix: owner, group and permissions."""

from __future__ import annotations

import grp
import os
import pwd
import stat

from tcl2py.runtime.values.conversions import as_number, to_str
from tcl2py.runtime.values.errors import TclError

from .errors import FAILURES, posix_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

_CLASSES = {"u": 0o4700, "g": 0o2070, "o": 0o1007, "a": 0o7777}
_RIGHTS = {"r": 0o444, "w": 0o222, "x": 0o111, "s": 0o6000, "t": 0o1000}
_SPECIAL_BITS = (stat.S_ISUID, stat.S_ISGID, stat.S_ISVTX)
_UNCHANGED = -1


def read_attribute(path: str, option: str) -> Value:
    status = os.stat(path)
    if option == "-permissions":
        return f"0{status.st_mode & 0o77777:04o}"
    try:
        if option == "-owner":
            return pwd.getpwuid(status.st_uid).pw_name
        return grp.getgrgid(status.st_gid).gr_name
    except KeyError:
        return status.st_uid if option == "-owner" else status.st_gid


def write_attribute(path: str, option: str, value: Value, shown: str) -> None:
    number, text = as_number(value), to_str(value)
    if option == "-permissions":
        if type(number) is not int:
            number = _parse_permissions(text, _present_mode(path, shown))
        os.chmod(path, stat.S_IMODE(number & 0o7777))
        return
    if type(number) is not int:
        number = _account_number(option, text, shown)
    if option == "-owner":
        os.chown(path, number, _UNCHANGED)
    else:
        os.chown(path, _UNCHANGED, number)


def _present_mode(path: str, shown: str) -> int:
    try:
        return stat.S_IMODE(os.stat(path).st_mode)
    except FAILURES as failure:
        raise posix_error(f'could not read "{shown}"', failure) from None


def _account_number(option: str, name: str, shown: str) -> int:
    is_user = option == "-owner"
    try:
        return pwd.getpwnam(name).pw_uid if is_user else grp.getgrnam(name).gr_gid
    except KeyError:
        kind, code = ("user", "SETOWN") if is_user else ("group", "SETGRP")
        raise TclError(
            f'could not set {option[1:]} for file "{shown}":'
            f' {kind} "{name}" does not exist',
            f"TCL OPERATION {code} NO_{kind.upper()}",
        ) from None


def _parse_permissions(text: str, mode: int) -> int:
    """The mode that `rwxr-xr-x` means, or that `u+x,go-w` makes of the present one."""
    import re

    if re.fullmatch(r"([r-][w-][xsS-]){2}[r-][w-][xtT-]", text):
        rights = sum(0o400 >> i for i, letter in enumerate(text) if letter.islower())
        special = zip(_SPECIAL_BITS, text[2::3], strict=True)
        return rights | sum(bit for bit, letter in special if letter in "sStT")
    for clause in text.split(","):
        match = re.fullmatch(r"([ugoa]*)([-+=])([rwxst]*)", clause)
        if match is None:
            message = f'unknown permission string format "{text}"'
            raise TclError(message, "TCL VALUE PERMISSION")
        affected = rights = 0
        for letter in match[1] or "a":
            affected |= _CLASSES[letter]
        for letter in match[3]:
            rights |= _RIGHTS[letter] & affected
        if match[2] == "=":
            mode &= ~affected
        mode = mode & ~rights if match[2] == "-" else mode | rights
    return mode
