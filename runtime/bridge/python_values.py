"""Values on their way between Python and Tcl.

Containers are copied in both directions, since Tcl updates them in place. An object
that has no Tcl form crosses as it is.
"""

from __future__ import annotations

import os

from tcl2py.runtime.values.conversions import Spelled, to_str
from tcl2py.runtime.values.numbertext import parse_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .host_calls import PythonFunction

_READY = frozenset((str, int))
_SCALARS = frozenset((str, int, float))


class Record(tuple["Value", ...]):
    """A named tuple: a list to Tcl, and itself again if it comes back unchanged."""

    original: Value


class Callback:
    """A Python callable as a Tcl value. Its text is the name of a command that calls
    it, so that it also works in a script that was put together as a string."""

    __slots__ = ("interp", "original", "prepared")

    def __init__(self, interp: Interp, original: Callable[..., Value]) -> None:
        self.interp = interp
        self.original = original
        self.prepared: PythonFunction | None = None

    def __call__(self, *arguments: Value) -> Value:
        return self.original(*arguments)

    def __str__(self) -> str:
        from .host_modules import callback_name

        return callback_name(self)


def to_tcl(value: Value, interp: Interp | None = None) -> Value:
    """A Python value as Tcl holds it. It shares no list or dict with the original."""
    kind = type(value)
    if kind in _READY:
        return value
    if isinstance(value, float):
        return float(value) if value == value else "NaN"
    if value is None:
        return ""
    if isinstance(value, (list, tuple)):
        elements = [v if type(v) in _READY else to_tcl(v, interp) for v in value]
        if not hasattr(value, "_fields"):
            return elements
        record = Record(elements)
        record.original = value
        return record
    if isinstance(value, dict):
        return {to_str(to_tcl(k, interp)): to_tcl(v, interp) for k, v in value.items()}
    if isinstance(value, int):
        return int(value)
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, (bytes, bytearray)):
        return value.decode("latin-1")
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if interp is None or not callable(value):
        return value
    has_own_text = any("__str__" in vars(base) for base in kind.__mro__[:-1])
    return value if has_own_text else Callback(interp, value)


def to_python(value: Value) -> Value:
    """A Tcl value as a `str`, `int`, `float`, `list` or `dict`, according to how it is
    held, or as the Python object that it came from."""
    kind = type(value)
    if kind in _SCALARS:
        return value
    if kind is list or kind is tuple:
        return [v if type(v) in _SCALARS else to_python(v) for v in value]
    if kind is dict:
        return {k: v if type(v) in _SCALARS else to_python(v) for k, v in value.items()}
    if kind is bool:
        return int(value)
    if isinstance(value, Spelled):
        return to_python(value.original)
    if kind is Callback or kind is Record:
        return value.original
    return str(value) if isinstance(value, str) else value


def number_or_text(text: str) -> Value:
    """The number whose canonical text this is, or else the text."""
    number = parse_number(text)
    is_canonical = number is not None and number == number and to_str(number) == text
    return number if is_canonical else text


def to_bytes(value: Value) -> bytes:
    """The low byte of each character, as Tcl's binary commands read a value."""
    text = to_str(value)
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError:
        return bytes(ord(character) & 0xFF for character in text)
