"""`fconfigure`."""

from __future__ import annotations

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES
from tcl2py.runtime.core.registry import alternatives, command
from tcl2py.runtime.values.charsets import BINARY, find_encoding
from tcl2py.runtime.values.conversions import (
    texts_of,
    to_bool,
    to_int32,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import TclError, wrong_args

from .output import find_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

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
_TRANSLATIONS_OR_NONE = {"", *_TRANSLATIONS}
_LARGEST_BUFFER = 1 << 20


@command("chan configure", _USAGE, blind=True)
@command("fconfigure", _USAGE, blind=True)
def fconfigure(interp: Interp, name: Value, *settings: Value) -> Value:
    if len(settings) > 1 and len(settings) % 2:
        raise wrong_args(f"fconfigure {_USAGE}")
    channel = find_channel(interp, name)
    if not settings:
        pairs = [(option, _get(channel, option)) for option in _OPTIONS]
        return [*(word for pair in pairs for word in pair), *channel.device.options()]
    if len(settings) == 1:
        return _query(channel, to_str(settings[0]))
    try:
        words = iter(settings)
        for word in words:
            _change(channel, word if type(word) is str else to_str(word), next(words))
    finally:
        if channel.writable and not channel.blocking:
            from .event_loop import event_loop

            # The loop sends whatever output the channel does not take at once.
            event_loop(interp).watched[channel] = None
    return ""


def _common_option(word: str) -> str | None:
    for option, shortest in _OPTIONS.items():
        if len(word) >= shortest and option.startswith(word):
            return option
    return None


def _query(channel: Channel, word: str) -> Value:
    option = _common_option(word)
    if option is None:
        value = channel.device.get_option(word)
        if value is None:
            raise _bad_option(channel, word, setting=False)
        return value
    value = _get(channel, option)
    return [value] if option == "-eofchar" and type(value) is str else value


def _change(channel: Channel, word: str, value: Value) -> None:
    if channel.copying:
        message = "unable to set channel options: background copy in progress"
        raise TclError(message)
    option = word if word in _OPTIONS else _common_option(word)
    if option is not None:
        configure(channel, option, value)
        return
    try:
        is_known = channel.device.set_option(word, value)
    except BlockingIOError:
        is_known = channel.is_backed_up = True
    except FAILURES as failure:
        raise channel.device.error("problem flushing channel", failure) from None
    if not is_known:
        raise _bad_option(channel, word, setting=True)


def _bad_option(channel: Channel, word: str, setting: bool) -> TclError:
    choices = alternatives([*_OPTIONS, *channel.device.option_names(setting)])
    return TclError(f'bad option "{word}": should be one of {choices}')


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
        reading, writing = channel.input_eofchar, channel.output_eofchar
    else:
        reading, writing = channel.input_translation, channel.output_translation
    if not channel.writable:
        return reading
    return [reading, writing] if channel.readable else writing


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
        _set_translation(channel, texts_of(to_list(value)))
    if option in ("-encoding", "-eofchar", "-translation"):
        channel.reconsider_input()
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
    channel.input_eofchar, channel.output_eofchar = _by_side(channel, sides or [""])


def _by_side(channel: Channel, sides: Sequence[str]) -> tuple[str, str]:
    """The settings for input and output. That of a side that is not open is empty."""
    return sides[0] if channel.readable else "", sides[-1] if channel.writable else ""


def _set_translation(channel: Channel, sides: Sequence[str]) -> None:
    if len(sides) not in (1, 2):
        raise TclError("bad value for -translation: must be a one or two element list")
    reading, writing = _by_side(channel, sides)
    if not {reading, writing} <= _TRANSLATIONS_OR_NONE:
        choices = alternatives(_TRANSLATIONS)
        raise TclError(f"bad value for -translation: must be one of {choices}")
    aliases = {"binary": "lf", "platform": platforms.current.line_end}
    if reading:
        channel.set_input_translation(aliases.get(reading, reading))
    if writing == "auto":
        channel.output_translation = channel.device.line_end
    elif writing:
        channel.output_translation = aliases.get(writing, writing)
    if reading == "binary":
        channel.encoding, channel.input_eofchar = BINARY, ""
    if writing == "binary":
        channel.encoding, channel.output_eofchar = BINARY, ""
