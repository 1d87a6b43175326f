"""`fconfigure`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import alternatives, command
from tcl2py.runtime.values.charsets import BINARY, find_encoding
from tcl2py.runtime.values.conversions import to_bool, to_int32, to_list, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

from .output import find_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .channel import Channel

_USAGE = "channelId ?-option value ...?"
# Each option, and how many characters its shortest spelling has.
_OPTIONS = {
    "-blocking": 3,
    "-buffering": 8,
    "-buffersize": 8,
    "-encoding": 3,
    "-eofchar": 3,
    "-translation": 2,
}
_TRANSLATIONS = ("auto", "binary", "cr", "lf", "crlf", "platform")
_LARGEST_BUFFER = 1 << 20


@command("chan configure", _USAGE, blind=True)
@command("fconfigure", _USAGE, blind=True)
def fconfigure(interp: Interp, name: Value, *settings: Value) -> Value:
    if len(settings) > 1 and len(settings) % 2:
        raise wrong_args(f"fconfigure {_USAGE}")
    channel = find_channel(interp, name)
    if not settings:
        return [word for option in _OPTIONS for word in (option, _get(channel, option))]
    if len(settings) == 1:
        option = _option(settings[0])
        value = _get(channel, option)
        return [value] if option == "-eofchar" and type(value) is str else value
    for position in range(0, len(settings), 2):
        configure(channel, _option(settings[position]), settings[position + 1])
    if channel.writable and not channel.blocking:
        from .event_loop import event_loop

        # The loop sends whatever output the channel does not take at once.
        event_loop(interp).watched[channel] = None
    return ""


def _option(value: Value) -> str:
    word = to_str(value)
    for option, shortest in _OPTIONS.items():
        if len(word) >= shortest and option.startswith(word):
            return option
    raise TclError(f'bad option "{word}": should be one of {alternatives(_OPTIONS)}')


def _get(channel: Channel, option: str) -> Value:
    if option == "-blocking":
        return int(channel.blocking)
    if option == "-buffering":
        return channel.buffering
    if option == "-buffersize":
        return channel.buffer_size
    if option == "-encoding":
        return channel.encoding.name
    if option == "-eofchar":
        sides = [channel.input_eofchar, channel.output_eofchar]
    else:
        sides = [channel.input_translation, channel.output_translation]
    return sides if channel.readable and channel.writable else sides[channel.writable]


def configure(channel: Channel, option: str, value: Value) -> None:
    channel.before_change()
    if option == "-blocking":
        channel.set_blocking(to_bool(value))
    elif option == "-buffering":
        channel.set_buffering(_buffering(to_str(value)))
    elif option == "-buffersize":
        channel.buffer_size = min(max(to_int32(value), 1), _LARGEST_BUFFER)
    elif option == "-encoding":
        name = to_str(value)
        channel.encoding = BINARY if name in ("", "binary") else find_encoding(name)
    elif option == "-eofchar":
        _set_eofchar(channel, [to_str(side)[:1] for side in to_list(value)])
    else:
        _set_translation(channel, [to_str(side) for side in to_list(value)])
    channel.after_change()


def _buffering(word: str) -> str:
    for choice in ("full", "line", "none"):
        if choice.startswith(word):
            return choice
    raise TclError("bad value for -buffering: must be one of full, line, or none")


def _set_eofchar(channel: Channel, sides: list[str]) -> None:
    if len(sides) > 2:
        raise TclError(
            "bad value for -eofchar: should be a list of zero, one, or two elements"
        )
    if "\0" in sides or not "".join(sides).isascii():
        raise TclError("bad value for -eofchar: must be non-NUL ASCII character")
    sides = sides or [""]
    channel.input_eofchar = sides[0] * channel.readable
    channel.output_eofchar = sides[-1] * channel.writable


def _set_translation(channel: Channel, sides: list[str]) -> None:
    if len(sides) not in (1, 2):
        raise TclError("bad value for -translation: must be a one or two element list")
    reading, writing = sides[0] * channel.readable, sides[-1] * channel.writable
    if any(mode and mode not in _TRANSLATIONS for mode in (reading, writing)):
        choices = alternatives(_TRANSLATIONS)
        raise TclError(f"bad value for -translation: must be one of {choices}")
    if reading:
        channel.set_input_translation(
            reading if reading in ("auto", "cr", "crlf") else "lf"
        )
    if writing:
        channel.output_translation = writing if writing in ("cr", "crlf") else "lf"
    if reading == "binary":
        channel.encoding, channel.input_eofchar = BINARY, ""
    if writing == "binary":
        channel.encoding, channel.output_eofchar = BINARY, ""
