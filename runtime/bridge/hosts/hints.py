"""Reads a Python function's parameters and what their annotations say."""

from __future__ import annotations

import builtins
import inspect
import sys
from collections import abc
from functools import partial
from types import NoneType, UnionType

from .interpreter import Block, Interp, Variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

# In `Annotated[list[T], "repeated"]`: each use of the option gives one element.
REPEATED = "repeated"
# In `Annotated[Block, "last"]`: the block is the command's last word.
LAST = "last"

# What a parameter takes.
WORD, FLAG, BLOCK, VARIABLE, INTERP = "word", "flag", "block", "variable", "interp"
_ROLES = {Block: BLOCK, Variable: VARIABLE, Interp: INTERP}


def parts(hint: Value) -> tuple[Value, tuple[Value, ...]]:
    """`list[int]` gives `list` and `(int,)`. This does without importing `typing`."""
    if hasattr(hint, "__metadata__"):
        return parts(hint.__origin__)
    if type(hint).__name__ == "TypeAliasType":
        return parts(hint.__value__)
    if hasattr(hint, "__supertype__"):
        return parts(hint.__supertype__)
    origin = getattr(hint, "__origin__", hint)
    if isinstance(hint, UnionType) or is_typing(origin, "Union"):
        origin = UnionType
    return origin, getattr(hint, "__args__", ()) if origin is not hint else ()


def is_typing(origin: Value, name: str) -> bool:
    return "typing" in sys.modules and origin is getattr(sys.modules["typing"], name)


class Hints:
    """Evaluates the annotations of one function."""

    def __init__(self, function: Value) -> None:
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

    def required(self, hint: Value) -> Value:
        """`T | None` gives `T`."""
        origin, members = parts(hint)
        others = [member for member in members if member is not NoneType]
        if origin is UnionType and len(others) == 1:
            return self.resolved(others[0])
        return hint

    def role(self, hint: Value) -> str:
        origin, _ = parts(self.required(hint))
        return _ROLES.get(origin, WORD) if isinstance(origin, type) else WORD

    def mentions_caller(self, hint: Value) -> bool:
        """Whether a Block, Variable or Interp is anywhere in it: `list[Variable]`."""
        origin, members = parts(hint)
        if origin is abc.Callable or is_typing(origin, "Literal"):
            return False
        inner = [member for member in members if not isinstance(member, str)]
        return self.role(hint) != WORD or any(map(self.mentions_caller, inner))


class _Names(dict[str, "Value"]):
    """Lets `list[Port]` be a list even where `Port` is not defined at run time."""

    def __missing__(self, name: str) -> Value:
        if name == "tcl2py":
            return sys.modules[name]
        return vars(builtins).get(name) or vars(abc).get(name, object)


class Parameter:
    """One parameter of a host's function."""

    def __init__(self, declared: inspect.Parameter, hints: Hints) -> None:
        self.name = declared.name
        self.kind = declared.kind
        self.is_required = declared.default is declared.empty
        hint = hints.resolved(declared.annotation)
        marks = getattr(hint, "__metadata__", ())
        self.sees_caller = hints.mentions_caller(hint)
        self.repeats = self.kind is declared.KEYWORD_ONLY and REPEATED in marks
        if self.repeats:
            elements = parts(hints.required(hint))[1]
            hint = hints.resolved(elements[0]) if elements else object
        self.role = hints.role(hint)
        self.hint = hint if self.role == WORD else hints.required(hint)
        self.is_last = self.role == BLOCK and LAST in marks
        # For the calls that have a last block, by first word: how many words at least
        # come before it. Empty where all calls have one.
        self.forms: dict[str, int] = {}
        for mark in marks if self.is_last else ():
            if isinstance(mark, abc.Mapping):
                self.forms.update(mark)
            elif isinstance(mark, abc.Set):
                self.forms.update(dict.fromkeys(mark, 0))
        if self.kind is declared.KEYWORD_ONLY and not self.repeats:
            stated = type(declared.default) if hint is declared.empty else hint
            if parts(hints.required(stated))[0] is bool:
                self.role = FLAG


class Parameters:
    """A function's parameters, grouped by how a command's words reach them."""

    def __init__(self, function: Value) -> None:
        self.hints = Hints(function)
        self.positional: list[Parameter] = []
        self.rest: Parameter | None = None
        self.options: dict[str, Parameter] = {}  # by spelling, such as `-max_skew`
        self.other_options: Parameter | None = None
        self.last_block: Parameter | None = None
        # Those that take the interpreter: the position if it has one, and the name.
        self.interps: list[tuple[int | None, str]] = []
        self.sees_caller = False
        try:
            declared = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):  # as for many functions written in C
            declared = [inspect.Parameter("args", inspect.Parameter.VAR_POSITIONAL)]
        for position, parameter in enumerate(declared):
            self._add(Parameter(parameter, self.hints), position)
        self.minimum = sum(parameter.is_required for parameter in self.positional)

    def _add(self, parameter: Parameter, position: int) -> None:
        self.sees_caller |= parameter.sees_caller
        if parameter.kind is inspect.Parameter.VAR_KEYWORD:
            self.other_options = parameter
        elif parameter.kind is inspect.Parameter.VAR_POSITIONAL:
            self.rest = parameter
        elif parameter.kind is not inspect.Parameter.KEYWORD_ONLY:
            if parameter.role == INTERP:
                self.interps.append((position, parameter.name))
            else:
                self.positional.append(parameter)
        elif parameter.role == INTERP:
            self.interps.append((None, parameter.name))
        elif parameter.is_last:
            self.last_block = parameter
        else:
            self.options["-" + parameter.name.strip("_")] = parameter
