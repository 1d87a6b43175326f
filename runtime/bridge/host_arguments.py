"""Converts a command's words to what a Python function's annotations ask for."""

from __future__ import annotations

import builtins
import enum
import inspect
import os
import sys
from collections import abc
from functools import partial
from types import NoneType, UnionType

from tcl2py.runtime.core.compiling import with_arguments
from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import (
    holds_object,
    to_bool,
    to_dict,
    to_float,
    to_int,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import TclError

from .entry import enter
from .python_values import number_or_text, to_bytes, to_python, to_tcl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    Converter = abc.Callable[[Value], Value]

# In `Annotated[list[T], "repeated"]`: each use of the option gives one element.
REPEATED = "repeated"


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


_SCALARS: dict[object, Converter] = {
    int: to_int,
    float: to_float,
    bool: to_bool,
    str: to_str,
    bytes: to_bytes,
}
_COLLECTIONS: dict[object, Converter] = {
    list: list,
    set: set,
    frozenset: frozenset,
    abc.Collection: list,
    abc.Iterable: list,
    abc.MutableSequence: list,
    abc.Sequence: list,
    abc.Set: set,
}
_MAPPINGS = (dict, abc.Mapping, abc.MutableMapping)


def _parts(hint: Value) -> tuple[Value, tuple[Value, ...]]:
    """`list[int]` gives `list` and `(int,)`. This does without importing `typing`."""
    if hasattr(hint, "__metadata__"):
        return _parts(hint.__origin__)
    if type(hint).__name__ == "TypeAliasType":
        return _parts(hint.__value__)
    if hasattr(hint, "__supertype__"):
        return _parts(hint.__supertype__)
    origin = getattr(hint, "__origin__", hint)
    if isinstance(hint, UnionType) or _is_typing(origin, "Union"):
        origin = UnionType
    return origin, getattr(hint, "__args__", ()) if origin is not hint else ()


def _is_typing(origin: Value, name: str) -> bool:
    return "typing" in sys.modules and origin is getattr(sys.modules["typing"], name)


def is_flag(hint: Value) -> bool:
    origin, members = _parts(hint)
    return origin is bool or origin is UnionType and set(members) == {bool, NoneType}


def repeated_element(hint: Value) -> Value:
    """The type of one value of an option that may be repeated, or None."""
    if REPEATED not in getattr(hint, "__metadata__", ()):
        return None
    origin, members = _parts(hint)
    if origin is UnionType:
        origin, members = _parts(members[0])
    return members[0] if members else object


class Converters:
    """Makes the converters for one function's parameters."""

    def __init__(self, interp: Interp, function: Value, keeps_containers: bool) -> None:
        self.interp = interp
        self.plain: Converter = word_or_container if keeps_containers else plain_word
        while isinstance(function, partial):
            function = function.func
        module = sys.modules.get(getattr(function, "__module__", None) or "")
        self._globals = getattr(inspect.unwrap(function), "__globals__", None) or (
            vars(module) if module else {}
        )

    def resolved(self, hint: Value) -> Value:
        """An annotation, evaluated if it is text. One that cannot be, such as a name
        imported only for type checkers, says nothing."""
        hint = getattr(hint, "__forward_arg__", hint)
        if not isinstance(hint, str):
            return hint
        try:
            return self.resolved(eval(hint, {}, _Names(self._globals)))
        except Exception:
            return object

    def converter(self, hint: Value, otherwise: Converter | None = None) -> Converter:
        return self._known(hint) or otherwise or self.plain

    def _element(self, hints: abc.Sequence[Value], position: int) -> Converter:
        hint = hints[position] if position < len(hints) else object
        return self.converter(hint, word_or_container)

    def _known(self, hint: Value) -> Converter | None:
        origin, hints = _parts(self.resolved(hint))
        if _is_typing(origin, "Literal"):
            return _choice({to_str(to_tcl(choice)): choice for choice in hints})
        if origin is abc.Callable:
            return self._function
        if not isinstance(origin, type):
            return None
        if origin in _SCALARS:
            return _SCALARS[origin]
        if origin is UnionType:
            return self._union(hints)
        if origin is tuple and hints and hints[-1] is not ...:
            return _fixed_tuple([self._element(hints, i) for i in range(len(hints))])
        if origin is tuple or origin in _COLLECTIONS:
            collect, element = _COLLECTIONS.get(origin, tuple), self._element(hints, 0)
            return lambda value: collect(map(element, to_list(value)))
        if origin in _MAPPINGS:
            key = self.converter(hints[0]) if hints else to_str
            item = self._element(hints, 1)
            return lambda value: {key(k): item(v) for k, v in to_dict(value).items()}
        if issubclass(origin, enum.Enum):
            members = {to_str(to_tcl(member.value)): member for member in origin}
            named = {member.name: member for member in origin}
            return _choice(named, members)
        if origin is not os.PathLike and issubclass(origin, os.PathLike):
            path: Converter = origin
            return lambda value: path(to_str(value))
        return None

    def _union(self, hints: abc.Sequence[Value]) -> Converter:
        """The word as it is, if the union has its type. Otherwise the first member
        that takes it, with `str` last, and None for an empty word that none takes."""
        hints = sorted(map(self.resolved, hints), key=lambda hint: hint is str)
        members = [self._known(hint) for hint in hints if hint is not NoneType]
        known = [member for member in members if member is not None]
        has_classes = len(known) < len(members)

        def convert(value: Value) -> Value:
            held = word_or_container(value)
            if type(held) in _SCALARS and type(held) in hints:
                return held
            if has_classes and type(held) not in (list, dict) and holds_object(value):
                return held
            faults = []
            for member in known:
                try:
                    return member(value)
                except TclError as fault:
                    faults.append(fault)
            if NoneType in hints and to_str(value) == "":
                return None
            if has_classes:
                return self.plain(value)
            raise faults[0]

        return convert

    def _function(self, value: Value) -> Value:
        """A command prefix as a Python function."""
        held, interp = to_python(value), self.interp
        if callable(held):
            return held

        def call(*arguments: Value) -> Value:
            script = with_arguments(value, to_tcl(arguments, interp))
            return enter(interp, interp.eval, script)

        return call


class _Names(dict[str, "Value"]):
    """Lets `list[Port]` be a list even where `Port` is not defined at run time."""

    def __missing__(self, name: str) -> Value:
        return vars(builtins).get(name) or vars(abc).get(name, object)


def _choice(choices: dict[str, Value], others: Value = ()) -> Converter:
    def convert(value: Value) -> Value:
        if any(value is choice for choice in choices.values()):
            return value
        text = to_str(value)
        if text not in choices and text in others:
            return others[text]
        return choices[choose(text, choices, "value", exact=True)]

    return convert


def _fixed_tuple(converters: list[Converter]) -> Converter:
    def convert(value: Value) -> tuple[Value, ...]:
        elements = to_list(value)
        if len(elements) != len(converters):
            message = f'expected {len(converters)} elements but got "{to_str(value)}"'
            raise TclError(message, "TCL VALUE LIST")
        return tuple(c(e) for c, e in zip(converters, elements, strict=True))

    return convert
