"""Converts a command's words to what a Python function's annotations ask for."""

from __future__ import annotations

import enum
import os
from collections import abc
from functools import partial
from types import NoneType, UnionType

from tcl2py.runtime.bridge.entry import enter
from tcl2py.runtime.bridge.python_values import (
    any_number,
    to_python,
    to_tcl,
    word_or_container,
)
from tcl2py.runtime.core.compiling import with_arguments
from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import (
    holds_object,
    to_bool,
    to_bytes,
    to_dict,
    to_float,
    to_int,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import TclError

from .hints import is_typing, parts
from .interpreter import Block, Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.bridge.python_values import Converter
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .hints import Hints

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


class Converters:
    """Makes the converters for one function's parameters."""

    def __init__(self, interp: Interp, hints: Hints, plain: Converter) -> None:
        self.interp = interp
        self.resolved = hints.resolved
        self.plain = plain

    def _held(self, value: Value) -> Value:
        """A word with no annotation, where a list or dict can stay one."""
        held = word_or_container(value)
        return (
            any_number(held) if self.plain is any_number and type(held) is str else held
        )

    def converter(self, hint: Value, otherwise: Converter | None = None) -> Converter:
        return self._known(hint) or otherwise or self.plain

    def _element(self, hints: abc.Sequence[Value], position: int) -> Converter:
        hint = hints[position] if position < len(hints) else object
        return self.converter(hint, self._held)

    def _known(self, hint: Value) -> Converter | None:
        origin, hints = parts(self.resolved(hint))
        if is_typing(origin, "Literal"):
            return _choice({to_str(to_tcl(choice)): choice for choice in hints})
        if origin is abc.Callable:
            return self._function
        if not isinstance(origin, type):
            return None
        if origin in _SCALARS:
            return _SCALARS[origin]
        if origin is Block or origin is Variable:
            return partial(origin, self.interp)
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
            held = self._held(value)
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
