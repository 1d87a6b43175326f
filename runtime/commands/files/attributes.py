"""`file attributes`: which ones there are depends on the platform."""

from __future__ import annotations

from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.commands.system.paths import native
from tcl2py.runtime.commands.system.standins import stand_in
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value


@command("file attributes", "name ?-option value ...?")
def attributes(name: Value, *settings: Value) -> Value:
    name, options = to_str(name), platforms.current.attribute_names
    if not settings:
        return [word for option in options for word in (option, _get(name, option))]
    if len(settings) == 1:
        return _get(name, choose(settings[0], options))
    for position in range(0, len(settings), 2):
        option = choose(settings[position], options)
        if position + 1 == len(settings):
            message = f'value for "{to_str(settings[position])}" missing'
            raise TclError(message, "TCL OPERATION FATTR NOVALUE")
        _set(name, option, settings[position + 1])
    return ""


def _get(name: str, option: str) -> Value:
    path = native(name)
    try:
        return platforms.current.attribute(stand_in(path) or path, option)
    except FAILURES as failure:
        raise posix_error(f'could not read "{name}"', failure) from None


def _set(name: str, option: str, value: Value) -> None:
    path = native(name)
    try:
        platforms.current.set_attribute(stand_in(path) or path, option, value, name)
    except FAILURES as failure:
        action = f'could not set {option[1:]} for file "{name}"'
        raise posix_error(action, failure) from None
