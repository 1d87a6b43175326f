"""`puts`, `flush` and the table of channels.

Until a script configures or closes stdout, `puts` writes ASCII straight to `sys.stdout`,
and the rest of the channel code is not even imported.
"""

from __future__ import annotations

import sys

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .channel import Channel

STANDARD_NAMES = ("stdin", "stdout", "stderr")
_PUTS_USAGE = "?-nonewline? ?channelId? string"

# False once any interpreter's stdout is more than a name for `sys.stdout`.
stdout_is_plain = True
on_stdout_change: list[Callable[[], None]] = []


def leave_plain_stdout() -> None:
    global stdout_is_plain
    stdout_is_plain = False
    while on_stdout_change:
        on_stdout_change.pop()()


class Channels(dict[str, "Channel"]):
    """An interpreter's channels. A child starts with its parent's standard ones,
    unless it is safe."""

    def __init__(self, interp: Interp) -> None:
        global stdout_is_plain
        from .standard import standard_channels

        self.interp = interp
        if interp.is_safe:
            stdout_is_plain = False
            return
        if interp.parent is None:
            inherited = standard_channels(interp.is_program)
        else:
            inherited = interp.parent.state(Channels)
        for name in STANDARD_NAMES:
            if name in inherited:
                self.attach(inherited[name])

    def __missing__(self, name: str) -> Channel:
        message = f'can not find channel named "{name}"'
        raise TclError(message, ["TCL", "LOOKUP", "CHANNEL", name])

    def adopt(self, channel: Channel) -> str:
        """Name a new channel. It takes the place of a closed standard channel."""
        if self.interp.parent is None:
            for name in STANDARD_NAMES:
                if name not in self:
                    channel.name = name
                    break
        self.attach(channel)
        return channel.name

    def attach(self, channel: Channel) -> None:
        if channel.name not in self:
            self[channel.name] = channel
            channel.holders += 1

    def detach(self, channel: Channel) -> None:
        """Let go of a channel, which closes if no other interpreter has it."""
        del self[channel.name]
        if channel.name == "stdout" and not self.interp.deleted:
            leave_plain_stdout()
        channel.settle()  # a loop over its lines must look the name up again
        for interp, event in [*channel.handlers][::-1]:
            if interp is self.interp:
                channel.set_handler(interp, event, None)
        channel.holders -= 1
        if not channel.holders:
            channel.close()


def share_channel(source: Interp, name: Value, target: Interp, keep: bool) -> None:
    """`interp share`, or `interp transfer` if the source does not `keep` it."""
    channel = find_channel(source, name)
    target.state(Channels).attach(channel)
    if not keep and source is not target:
        source.state(Channels).detach(channel)


def release_channels(interp: Interp) -> None:
    """Let go of the channels of an interpreter that is being deleted."""
    table = interp.state(Channels)
    for channel in list(table.values()):
        try:
            table.detach(channel)
        except TclError:
            continue


def find_channel(interp: Interp, name: Value) -> Channel:
    return interp.state(Channels)[name if type(name) is str else to_str(name)]


def flush_stdout() -> None:
    """Show what has been printed, before anything that could overtake or delay it.
    A failure is left for the next `puts` to report."""
    try:
        sys.stdout.flush()
    except (OSError, ValueError, AttributeError):
        pass


@command("chan puts", _PUTS_USAGE, blind=True)
@command("puts", _PUTS_USAGE, blind=True)
def puts(
    interp: Interp, first: Value, second: Value = None, third: Value = None
) -> str:
    name = "stdout"
    if second is None:
        text = (first if type(first) is str else to_str(first)) + "\n"
    elif third is None:
        text = second if type(second) is str else to_str(second)
        if first != "-nonewline":
            name, text = first, text + "\n"
    elif first == "-nonewline":
        name, text = second, third if type(third) is str else to_str(third)
    elif third == "nonewline":
        name, text = first, to_str(second)
    else:
        raise wrong_args(f"puts {_PUTS_USAGE}")
    if name == "stdout" and stdout_is_plain and text.isascii():
        try:
            sys.stdout.write(text)
            return ""
        except (OSError, ValueError, AttributeError) as failure:
            from tcl2py.runtime.commands.system.errors import posix_error

            raise posix_error('error writing "stdout"', failure) from None
    interp.state(Channels)[name if type(name) is str else to_str(name)].write(text)
    return ""


@command("chan flush", "channelId", blind=True)
@command("flush", "channelId", blind=True)
def flush(interp: Interp, name: Value) -> str:
    channel = find_channel(interp, name)
    channel.require_writable()
    channel.flush("error flushing")
    return ""
