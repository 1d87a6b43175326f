"""Values on their way between Python and Tcl.

Containers are copied in both directions, since Tcl updates them in place. An object
that has no Tcl form crosses in a wrapper, and comes back as itself.
"""

from __future__ import annotations

import os
from _collections_abc import Iterator, MappingView, Set  # `collections` is slow to load

from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.values.conversions import (
    Spelled,
    holds_object,
    number_or_text,
    to_str,
)
from tcl2py.runtime.values.numbertext import parse_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    Converter = Callable[[Value], Value]

CALLBACK_NAMESPACE = "tcl2py"

_READY = frozenset((str, int))
_SCALARS = frozenset((str, int, float))
_ENDLESS = ("count", "cycle", "repeat")  # of itertools


class Record(tuple["Value", ...]):
    """A named tuple, range, set or view: a list to Tcl, and itself again if it comes
    back unchanged."""

    original: Value


class Callback:
    """A Python callable as a Tcl value. Its text is the name of a command that calls
    it, so that it also works in a script that was put together as a string."""

    __slots__ = ("interp", "original", "prepared")

    def __init__(self, interp: Interp, original: Callable[..., Value]) -> None:
        self.interp = interp
        self.original = original
        self.prepared: Value = None  # its PythonFunction, once it has been called

    def __call__(self, *arguments: Value) -> Value:
        return self.original(*arguments)

    def __str__(self) -> str:
        """The command's name. Nothing tells when the last copy of a text is gone, so
        the command lasts as long as the interpreter."""
        interp, function = self.interp, self.original
        names = interp.state(_callback_names)
        # Each access to a method makes a new object.
        owner = getattr(function, "__self__", None)
        key = id(owner), id(getattr(function, "__func__", function))
        if key not in names:
            home = interp.root.ensure(CALLBACK_NAMESPACE)
            tail = f"callback{len(names) + 1}"
            interp.install(home, tail, _CallbackCommand(self))
            names[key] = home.qualify(tail)
        return names[key]


def _callback_names(interp: Interp) -> dict[tuple[int, int], str]:
    return {}


class _CallbackCommand(Command):
    def __init__(self, callback: Callback) -> None:
        self.callback = callback

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        return interp.invoke((self.callback, *words[1:]))


class HostObject:
    """A Python object as a Tcl value. Being callable makes it a command to the
    interpreter, which then asks the bridge to run `$object method`."""

    __slots__ = ("interp", "original", "plain")

    def __init__(self, interp: Interp, original: Value, plain: Converter) -> None:
        self.interp = interp
        self.original = original
        self.plain = plain  # its methods take words as the host that made it does

    def __call__(self, *words: Value) -> Value:
        return self.interp.invoke((self, *words))

    def __str__(self) -> str:
        return str(self.original)


def to_tcl(
    value: Value, interp: Interp | None = None, plain: Converter | None = None
) -> Value:
    """A Python value as Tcl holds it. It shares no list or dict with the original.

    `plain` is given for a host's result, and is how that host takes words. Only then
    does a range, set, view or generator become a list."""
    kind = type(value)
    if kind in _READY:
        return value
    if isinstance(value, float):
        return float(value) if value == value else "NaN"
    if value is None:
        return ""
    if isinstance(value, (list, tuple)):
        elements = [v if type(v) in _READY else to_tcl(v, interp, plain) for v in value]
        return _record(elements, value) if hasattr(value, "_fields") else elements
    if isinstance(value, dict):
        return {
            to_str(to_tcl(key, interp)): to_tcl(item, interp, plain)
            for key, item in value.items()
        }
    if isinstance(value, int):
        return int(value)
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, (bytes, bytearray)):
        return value.decode("latin-1")
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if plain is not None and isinstance(value, (range, Set, MappingView)):
        return _record(to_tcl(_in_order(value), interp, plain), value)
    if plain is not None and _is_generated(value):
        return to_tcl(list(value), interp, plain)
    if interp is None or value is NotImplemented:  # a host's `unknown` may decline
        return value
    if not callable(value):
        return HostObject(interp, value, plain or plain_word)
    has_own_text = any("__str__" in vars(base) for base in kind.__mro__[:-1])
    return value if has_own_text else Callback(interp, value)


def _record(elements: list[Value], original: Value) -> Record:
    record = Record(elements)
    record.original = original
    return record


def _in_order(collection: Value) -> list[Value]:
    """A set's own order changes from run to run, so it is sorted where it can be."""
    if isinstance(collection, (set, frozenset)):
        try:
            return sorted(collection)
        except TypeError:
            pass
    return list(collection)


def _is_generated(value: Value) -> bool:
    """A generator, or an iterator such as `map` and `zip` give. A file is neither."""
    kind = type(value)
    is_standard = kind.__module__ in ("builtins", "itertools")
    return is_standard and isinstance(value, Iterator) and kind.__name__ not in _ENDLESS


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
    if kind is HostObject or kind is Callback or kind is Record:
        return value.original
    return str(value) if isinstance(value, str) else value


def plain_word(value: Value) -> Value:
    """A number if the word is that number's canonical text, and otherwise the text.
    Python objects, and the lists that hold them, stay what they are."""
    kind = type(value)
    if kind is int or kind is float:
        return value
    if kind is not str and holds_object(value):
        return to_python(value)
    return number_or_text(to_str(value))


def word_or_container(value: Value) -> Value:
    """Like `plain_word`, but what Tcl holds as a list or dict stays one."""
    held = to_python(value)
    return plain_word(held) if type(held) is str else held


def any_number(value: Value) -> Value:
    """Like `plain_word`, but every spelling of a number is one: `0.`, `1.e3`, `.5`."""
    word = value if type(value) is str else plain_word(value)
    number = parse_number(word) if type(word) is str else None
    return word if number is None or number != number else number
