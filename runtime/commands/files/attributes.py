"""`file attributes`: owner, group and permissions."""

from __future__ import annotations

import os

from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.commands.system.paths import native
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import as_number, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

_OPTIONS = ("-group", "-owner", "-permissions")
_CLASSES = {"u": 0o4700, "g": 0o2070, "o": 0o1007, "a": 0o7777}
_RIGHTS = {"r": 0o444, "w": 0o222, "x": 0o111, "s": 0o6000, "t": 0o1000}


def status_of(name: Value, follow: bool = True) -> os.stat_result:
    try:
        return os.stat(native(name), follow_symlinks=follow)
    except FAILURES as failure:
        raise posix_error(f'could not read "{to_str(name)}"', failure) from None


@command("file attributes", "name ?-option value ...?")
def attributes(name: Value, *settings: Value) -> Value:
    if not settings:
        return [word for option in _OPTIONS for word in (option, _get(name, option))]
    if len(settings) == 1:
        return _get(name, choose(settings[0], _OPTIONS))
    for position in range(0, len(settings), 2):
        option = choose(settings[position], _OPTIONS)
        if position + 1 == len(settings):
            message = f'value for "{to_str(settings[position])}" missing'
            raise TclError(message, "TCL OPERATION FATTR NOVALUE")
        action = f'could not set {option[1:]} for file "{to_str(name)}"'
        try:
            _set(name, option, settings[position + 1], action)
        except FAILURES as failure:
            raise posix_error(action, failure) from None
    return ""


def _get(name: Value, option: str) -> Value:
    import grp
    import pwd

    status = status_of(name)
    if option == "-permissions":
        return f"0{status.st_mode & 0o77777:04o}"
    try:
        if option == "-owner":
            return pwd.getpwuid(status.st_uid).pw_name
        return grp.getgrgid(status.st_gid).gr_name
    except KeyError:
        return status.st_uid if option == "-owner" else status.st_gid


def _set(name: Value, option: str, value: Value, action: str) -> None:
    import grp
    import pwd

    number, text = as_number(value), to_str(value)
    if option == "-permissions":
        if type(number) is not int:
            number = _parse_permissions(text, status_of(name).st_mode & 0o7777)
        os.chmod(native(name), number & 0o7777)
        return
    owner = option == "-owner"
    if type(number) is not int:
        try:
            number = pwd.getpwnam(text).pw_uid if owner else grp.getgrnam(text).gr_gid
        except KeyError:
            kind, code = ("user", "SETOWN") if owner else ("group", "SETGRP")
            raise TclError(
                f'{action}: {kind} "{text}" does not exist',
                f"TCL OPERATION {code} NO_{kind.upper()}",
            ) from None
    os.chown(native(name), *((number, -1) if owner else (-1, number)))


def _parse_permissions(text: str, mode: int) -> int:
    """The mode that `rwxr-xr-x` means, or that `u+x,go-w` makes of the present one."""
    import re

    if re.fullmatch(r"([r-][w-][xsS-]){2}[r-][w-][xtT-]", text):
        mode = sum(0o400 >> i for i, letter in enumerate(text) if letter.islower())
        special = [letter in "sStT" for letter in text[2::3]]
        return mode | special[0] << 11 | special[1] << 10 | special[2] << 9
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
