"""Commands that open, read, position and close channels."""

from __future__ import annotations

import errno
import os

from tcl2py.runtime.commands.system.errors import FAILURES, posix_error, refuse_stand_in
from tcl2py.runtime.commands.system.paths import native
from tcl2py.runtime.core.registry import alternatives, choose, command
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.values.conversions import (
    as_number,
    to_int32,
    to_int64,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.globbing import glob_match
from tcl2py.runtime.values.memo import Memo

from . import readiness, reflected, transforms  # noqa: F401  (they declare commands)
from .channel import Channel
from .options import configure
from .output import Channels, find_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_ACCESS = os.O_RDONLY | os.O_WRONLY | os.O_RDWR
_UNTRANSLATED = getattr(os, "O_BINARY", 0)
_MODES = {
    "r": os.O_RDONLY,
    "w": os.O_WRONLY | os.O_CREAT | os.O_TRUNC,
    "a": os.O_WRONLY | os.O_CREAT | os.O_APPEND,
}
_FLAGS = "RDONLY WRONLY RDWR APPEND BINARY CREAT EXCL NOCTTY NONBLOCK TRUNC".split()
_ORIGINS = {"start": os.SEEK_SET, "current": os.SEEK_CUR, "end": os.SEEK_END}


@command("open", "fileName ?access? ?permissions?", blind=True)
def open_(
    interp: Interp, name: Value, access: Value = "r", permissions: Value = 0o666
) -> str:
    if type(name) is not str or type(access) is not str:
        name, access = to_str(name), to_str(access)
    permissions = to_int32(permissions)
    flags, binary = _accesses[access]
    reads, writes = flags & _ACCESS != os.O_WRONLY, flags & _ACCESS != os.O_RDONLY
    if name[:1] == "|":
        from .pipelines import open_pipeline

        channel = open_pipeline(interp, to_list(name[1:]), reads, writes)
    else:
        descriptor = _open_file(name, flags, permissions, access[0] == "a")
        channel = Channel(descriptor if reads else None, descriptor if writes else None)
        if os.isatty(descriptor):
            channel.buffering = "line"
    if binary:
        configure(channel, "-translation", "binary")
    return interp.state(Channels).adopt(channel)


def _open_file(name: str, flags: int, permissions: int, at_end: bool) -> int:
    if "\0" in name:
        raise TclError(f'couldn\'t open "{name}": filename is invalid on this platform')
    path = native(name)
    if flags & os.O_CREAT and not flags & os.O_TRUNC:  # it would start empty
        refuse_stand_in(f'couldn\'t open "{name}"', path)
    try:
        descriptor = os.open(path, flags | _UNTRANSLATED, permissions)
    except FAILURES as failure:
        raise posix_error(f'couldn\'t open "{name}"', failure) from None
    if flags & os.O_APPEND or at_end:
        try:
            os.lseek(descriptor, 0, os.SEEK_END)
        except OSError:  # a terminal or a pipe has no end to start at
            pass
    return descriptor


def _parse_access(access: str) -> tuple[int, bool]:
    """The flags for `os.open`, and whether the channel is binary."""
    if "a" <= access[:1] <= "z":
        if access[0] not in _MODES or access[1:] not in ("", "+", "b", "+b", "b+"):
            raise TclError(f'illegal access mode "{access}"')
        flags = _MODES[access[0]]
        if "+" in access:  # `a+` starts at the end, but may then write anywhere
            flags = flags & ~(_ACCESS | os.O_APPEND) | os.O_RDWR
        return flags, "b" in access
    try:
        words = [to_str(word) for word in to_list(access)]
    except TclError as error:
        error.given_info = f'{error}\n    while processing open access modes "{access}"'
        error.names_command = True
        raise
    flags = 0
    for word in words:
        if word not in _FLAGS:
            raise TclError(
                f'invalid access mode "{word}": must be {alternatives(_FLAGS)}'
            )
        if word in _FLAGS[:3]:
            flags &= ~_ACCESS
        flags |= getattr(os, f"O_{word}", 0)
    if set(words).isdisjoint(_FLAGS[:3]):
        raise TclError("access mode must include either RDONLY, WRONLY, or RDWR")
    return flags, "BINARY" in words


_accesses = Memo(_parse_access)


@command("chan close", "channelId ?direction?", blind=True)
@command("close", "channelId ?direction?", blind=True)
def close(interp: Interp, name: Value, direction: Value = None) -> str:
    table = interp.state(Channels)
    channel = table[name if type(name) is str else to_str(name)]
    if direction is not None:
        side = choose(direction, ("read", "write"), "direction")
        if not (channel.readable if side == "read" else channel.writable):
            raise TclError(
                f"Half-close of {side}-side not possible,"
                " side not opened or already closed"
            )
        if channel.readable and channel.writable:
            channel.half_close(writing=side == "write")
            return ""
    table.detach(channel)
    return ""


@command("chan gets", "channelId ?varName?")
@command("gets", "channelId ?varName?")
def gets(interp: Interp, name: Value, variable: Value = None) -> Value:
    channel = interp.state(Channels)[name if type(name) is str else to_str(name)]
    line = channel.ahead.pop() if channel.ahead else channel.read_line()
    if variable is None:
        return line or ""
    view = interp.frame.view
    if type(variable) is Var:
        variable.value = line or ""
    elif view is not None and type(variable) is str and variable in view.__dict__:
        view.__dict__[variable] = line or ""
    else:
        interp.set_var(variable, line or "")
    return -1 if line is None else len(line)


def read_line(interp: Interp, name: Value) -> str | None:
    """What `gets` would store, or None where it would give -1."""
    channel = interp.state(Channels)[name if type(name) is str else to_str(name)]
    return channel.ahead.pop() if channel.ahead else channel.read_line()


def lines(interp: Interp, name: Value) -> Iterator[str]:
    """The lines that `while {[gets $name line] >= 0}` sees, whatever its body does to
    the channel. Each is read when it is asked for."""
    table, name = interp.state(Channels), to_str(name)
    while (line := (channel := table[name]).read_line()) is not None:
        yield line
        ahead = channel.ahead
        while ahead:
            yield ahead.pop()


def _read(interp: Interp, spelling: str, arguments: Sequence[Value]) -> str:
    trim = bool(arguments) and arguments[0] == "-nonewline"
    operands = arguments[1:] if trim else arguments
    if not operands or len(arguments) > 2:
        raise TclError(
            f'wrong # args: should be "{spelling} channelId ?numChars?"'
            f' or "{spelling} ?-nonewline? channelId"',
            "TCL WRONGARGS",
        )
    channel = find_channel(interp, operands[0])
    if len(operands) == 2:
        count = as_number(arguments[1])
        if type(count) is int and 0 <= count < 1 << 31:
            return channel.read(count)
        channel.require_readable()
        if arguments[1] != "nonewline":
            message = f'expected non-negative integer but got "{to_str(arguments[1])}"'
            raise TclError(message, "TCL VALUE NUMBER")
        trim = True
    text = channel.read()
    return text.removesuffix("\n") if trim else text


@command("read", "channelId ?numChars?", blind=True)
def read(interp: Interp, *arguments: Value) -> str:
    if arguments and type(name := arguments[0]) is str and name != "-nonewline":
        if len(arguments) == 1:
            return interp.state(Channels)[name].read()
        count = arguments[1]
        if len(arguments) == 2 and type(count) is int and 0 <= count < 1 << 31:
            return interp.state(Channels)[name].read(count)
    return _read(interp, "read", arguments)


@command("chan read", "channelId ?numChars?", blind=True)
def chan_read(interp: Interp, *arguments: Value) -> str:
    return _read(interp, "chan read", arguments)


@command("chan eof", "channelId", blind=True)
@command("eof", "channelId", blind=True)
def eof(interp: Interp, name: Value) -> bool:
    return interp.state(Channels)[name if type(name) is str else to_str(name)].eof


@command("chan blocked", "channelId", blind=True)
@command("fblocked", "channelId", blind=True)
def fblocked(interp: Interp, name: Value) -> bool:
    channel = find_channel(interp, name)
    channel.require_readable()
    return channel.blocked


@command("chan seek", "channelId offset ?origin?", blind=True)
@command("seek", "channelId offset ?origin?", blind=True)
def seek(interp: Interp, name: Value, offset: Value, origin: Value = "start") -> str:
    channel = find_channel(interp, name)
    channel.seek(to_int64(offset), _ORIGINS[choose(origin, _ORIGINS, "origin")])
    return ""


@command("chan tell", "channelId", blind=True)
@command("tell", "channelId", blind=True)
def tell(interp: Interp, name: Value) -> int:
    return interp.state(Channels)[name if type(name) is str else to_str(name)].tell()


@command("chan truncate", "channelId ?length?", blind=True)
def truncate(interp: Interp, name: Value, length: Value = None) -> str:
    channel = find_channel(interp, name)
    size = channel.tell() if length is None else to_int64(length)
    if size < 0 and length is None:
        action = f'could not determine current location in "{channel.name}"'
        raise posix_error(action, errno.EINVAL)
    if size < 0:
        raise TclError("cannot truncate to negative length of file")
    action = f'error during truncate on "{channel.name}"'
    descriptor = channel.descriptor(writing=True)
    if descriptor is None or not channel.writable or not channel.device.is_seekable():
        raise posix_error(action, errno.EINVAL)
    channel.seek(0, os.SEEK_CUR)
    try:
        os.ftruncate(descriptor, size)
    except FAILURES as failure:
        raise posix_error(action, failure) from None
    return ""


@command("chan names", "?pattern?", blind=True)
def names(interp: Interp, pattern: Value = "*") -> list[Value]:
    return [name for name in interp.state(Channels) if glob_match(pattern, name)]


@command("chan pending", "mode channelId", blind=True)
def pending(interp: Interp, mode: Value, name: Value) -> int:
    side = choose(mode, ("input", "output"), "mode")
    channel = find_channel(interp, name)
    if side == "input":
        return channel.pending_input() if channel.readable else -1
    return channel.pending_output() if channel.writable else -1


@command("chan pipe", blind=True)
def pipe(interp: Interp) -> list[Value]:
    try:
        source, sink = os.pipe()
    except OSError as failure:
        raise posix_error("pipe creation failed", failure) from None
    table = interp.state(Channels)
    return [table.adopt(Channel(source, None)), table.adopt(Channel(None, sink))]
