"""Procs, lambdas and methods: a Python function, and how Tcl calls it.

A *bare* function never looks at Tcl's stack and raises nothing but errors, so it is
simply called. Any other is *framed*: `Callee.invoke` pushes a frame for it, and turns
the completion codes that reach its end into its result.
"""

from __future__ import annotations

from time import perf_counter

from tcl2py.runtime.cpython import names_used, parameter_names
from tcl2py.runtime.values.arithmetic import Number, number
from tcl2py.runtime.values.conversions import Word, to_list, to_str, to_word
from tcl2py.runtime.values.errors import (
    BREAK,
    CONTINUE,
    Return,
    Signal,
    TailCall,
    TclError,
    WrongParameters,
    broken_assumption,
    stray,
)

from . import compiling
from .backtrace import as_signal, leave_routine
from .namespaces import Command
from .rebinding import give_up_assumptions, replacement
from .registry import UNLIMITED, VARIADIC_FLAG
from .scopes import NO_LINKS, NO_VALUES, CallFrame
from .units import unit_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace
    from .units import Unit

    Parameters = list[tuple[str, Value]]

_LONG_SECONDS = 0.001
_MOST_WASTED_ROOMS = 50
_TRIES_WITH_ROOM = 3
_CONVERSIONS: dict[type, tuple[type, Callable[[Value], Value]]] = {
    Number: (int, number),
    str: (str, to_str),
    Word: (str, to_word),
}


def parse_parameters(specification: Value) -> Parameters:
    """Names and defaults, with None where there is no default."""
    parameters = []
    for item in to_list(specification):
        fields = to_list(item)
        name = to_str(fields[0]) if fields else ""
        fault = None
        if len(fields) > 2:
            fault = f'too many fields in argument specifier "{to_str(item)}"'
        elif not name:
            fault = "argument with no name"
        elif "(" in name.partition("::")[0] and name.endswith(")"):
            fault = f'formal parameter "{name}" is an array element'
        elif "::" in name:
            fault = f'formal parameter "{name}" is not a simple name'
        if fault:
            raise TclError(fault, "TCL OPERATION PROC FORMALARGUMENTFORMAT")
        parameters.append((name, fields[1] if len(fields) == 2 else None))
    return parameters


def parameters_of(function: Value) -> Parameters:
    """Read the parameters off a generated function's signature."""
    code = function.__code__
    parameters: Parameters = [
        (n.removesuffix("_"), None) for n in parameter_names(code)
    ]
    if defaults := function.__defaults__:
        for position, default in enumerate(defaults, -len(defaults)):
            parameters[position] = parameters[position][0], default
    if code.co_flags & VARIADIC_FLAG:
        parameters.append(("args", None))
    return parameters


class Routine:
    """Parameters and a body. The body is compiled on first use, unless it comes
    with its function."""

    function: Callable[..., Value]
    # The file and line at which the body starts, when known.
    origin: tuple[str, int] | None = None
    # Give the frame its variables even if the body does not need that. Methods do.
    wants_variables = False
    took_long = False

    def __init__(self, parameters: Parameters, body: Value) -> None:
        self.parameters = parameters
        # None in a module that was translated without the text.
        self.body: Value = body
        self.framed = True
        # It has not been seen to end quickly, so it is worth `with_room`.
        self.may_take_long = True
        # For each parameter that the function wants converted: its position, the type
        # that needs no conversion, and the conversion.
        self.conversions: Sequence[tuple[int, type, Callable[[Value], Value]]] = ()
        # The interpreter's epoch when the body was compiled. None is never out of date.
        self.epoch: int | None = -1
        self.variadic = bool(parameters) and parameters[-1][0] == "args"
        named = parameters[:-1] if self.variadic else parameters
        required = [i + 1 for i, (_, default) in enumerate(named) if default is None]
        self.minimum = max(required, default=0)
        self.maximum = UNLIMITED if self.variadic else len(named)

    def bind(self, function: Value, framed: bool, epoch: int | None = None) -> None:
        self.function, self.framed, self.epoch = function, framed, epoch
        hints, self.conversions = function.__annotations__, ()
        if hints:
            self.conversions = [
                (position, *_CONVERSIONS[hints[name]])
                for position, name in enumerate(parameter_names(function.__code__))
                if hints.get(name) in _CONVERSIONS
            ]

    def supply_defaults(self) -> None:
        """Give the defaults to a function that was compiled without them."""
        named = self.parameters[:-1] if self.variadic else self.parameters
        if self.minimum == len(named):
            return
        defaults = [default for _, default in named]
        for position, _, convert in self.conversions:
            if position >= self.minimum:
                defaults[position] = convert(defaults[position])
        shared: Value = self.function
        self.function = own = type(shared)(shared.__code__, shared.__globals__)
        own.__defaults__ = tuple(defaults[self.minimum :])
        own.__annotations__ = shared.__annotations__

    def usage(self) -> list[str]:
        words = [
            to_str([name if d is None else f"?{name}?"]) for name, d in self.parameters
        ]
        if self.variadic and self.parameters[-1][1] is None:
            words[-1] = "?arg ...?"
        return words

    def body_text(self) -> Value:
        if self.body is None:
            raise broken_assumption("the Tcl text of this body was left out")
        return self.body


class Callee:
    """A routine as something calls it: a proc, an applied lambda, a method of an object."""

    __slots__ = ("routine", "namespace", "skip", "preset")
    namespace: Namespace

    def __init__(self, routine: Routine, skip: int) -> None:
        self.routine = routine
        # How many words stand before the arguments.
        self.skip = skip
        self.preset = NO_LINKS

    def title(self, words: Sequence[Value]) -> str:
        """What errorInfo calls it."""
        raise NotImplementedError

    def identity(self, words: Sequence[Value]) -> dict[str, Value]:
        """What `info frame` says of it."""
        raise NotImplementedError

    def wrong_count(self, words: Sequence[Value]) -> TclError:
        return WrongParameters(words, self.skip, self.routine.usage())

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        if self.routine.may_take_long and not interp.has_room:
            return self.with_room(interp, Callee.invoke, words)
        # A loop, so that a chain of tail calls takes no stack.
        while True:
            routine, skip = self.routine, self.skip
            count = len(words) - skip
            if (
                count != routine.minimum
                and not routine.minimum < count <= routine.maximum
            ):
                raise self.wrong_count(words)
            if routine.epoch is not None and routine.epoch != interp.epoch:
                compiling.compile_routine(interp, routine, self.namespace)
            given = words
            if routine.conversions:
                for position, kind, convert in routine.conversions:
                    if position < count and type(given[skip + position]) is not kind:
                        given = [*given]
                        given[skip + position] = convert(given[skip + position])
            function = routine.function
            if not routine.framed:
                try:
                    if count == 1:
                        result = function(given[skip])
                    elif count == 0:
                        result = function()
                    elif count == 2:
                        result = function(given[skip], given[skip + 1])
                    elif count == 3:
                        result = function(given[skip], given[skip + 1], given[-1])
                    else:
                        result = function(*given[skip:])
                    return "" if result is None else result
                except Exception as exception:
                    raise self._failed(exception, words)  # noqa: B904
            caller = interp.frame
            frame = interp.frame = CallFrame()
            frame.namespace = namespace = self.namespace
            frame.caller = caller
            frame.level = level = caller.level + 1
            frame.words = words
            frame.is_proc = True
            frame.callee = self
            frame.preset = preset = self.preset
            frame.cells = preset.cells
            frame.values = NO_VALUES
            frame.context = frame.owned = frame.view = None
            try:
                if level > interp.recursion_limit:
                    raise RecursionError
                # A call with `*` takes three times as long, and some of the C stack.
                if count == 1:
                    result = function(given[skip])
                elif count == 0:
                    result = function()
                elif count == 2:
                    result = function(given[skip], given[skip + 1])
                elif count == 3:
                    result = function(given[skip], given[skip + 1], given[skip + 2])
                elif count == 4:
                    result = function(given[-4], given[-3], given[-2], given[-1])
                elif count == 5:
                    result = function(
                        given[-5], given[-4], given[-3], given[-2], given[-1]
                    )
                else:
                    result = function(*given[skip:])
                return "" if result is None else result
            except TailCall as signal:
                command, words = signal.command, signal.words
            except Return as signal:
                return signal.leave()
            except Exception as exception:
                raise self._failed(exception, words)  # noqa: B904
            finally:
                if (frame.owned and interp.has_traced_variables) or namespace.dying:
                    interp.pop_frame(frame)
                interp.frame = caller
            if command is None:
                return interp.invoke(words, namespace)
            following = None if "invoke" in vars(command) else command.callee_for(words)
            if following is None:
                return command.invoke(interp, words)
            self = following

    def with_room(
        self, interp: Interp, run: Callable[..., Value], *arguments: Value
    ) -> Value:
        """`run(self, interp, ...)`, for a routine that `may_take_long`."""
        routine, start = self.routine, perf_counter()
        # A program may make routines without end, and call each once.
        is_promising = routine.took_long or interp.wasted_rooms < _MOST_WASTED_ROOMS
        routine.may_take_long = False
        try:
            if is_promising:
                return interp.with_room(run, self, interp, *arguments)
            return run(self, interp, *arguments)
        finally:
            if perf_counter() - start > _LONG_SECONDS:
                routine.may_take_long = routine.took_long = True
            else:
                interp.wasted_rooms += 1

    def _failed(self, exception: Exception, words: Sequence[Value]) -> Signal:
        signal = as_signal(exception)
        if self.routine.framed and signal.status in (BREAK, CONTINUE):
            signal = stray(signal)
        if isinstance(signal, TclError):
            leave_routine(signal, self.title(words), self.routine)
            signal.calls = (words, signal.calls)
        return signal


def run_tail_call(
    interp: Interp, command: Command | None, words: Sequence[Value], home: Namespace
) -> Value:
    """Run the command of a `tailcall`, once the frame that asked for it is gone."""
    if command is None:
        return interp.invoke(words, home)
    following = None if "invoke" in vars(command) else command.callee_for(words)
    if following is None:
        return command.invoke(interp, words)
    return Callee.invoke(following, interp, words)


# The code of the functions that run a routine in a frame. `info frame` reads their
# locals `self`, `words`, `routine` and `frame`.
RUNNERS = {Callee.invoke.__code__}


def abbreviated(text: str, limit: int = 60) -> str:
    return text if len(text) <= limit else text[:limit] + "..."


class Proc(Callee, Command):
    # The global of a unit's module through which its code calls it, and that value.
    direct: tuple[Unit, str, Value] | None = None

    def __init__(self, routine: Routine) -> None:
        super().__init__(routine, 1)

    def title(self, words: Sequence[Value]) -> str:
        return f'procedure "{abbreviated(to_str(words[0]))}"'

    def identity(self, words: Sequence[Value]) -> dict[str, Value]:
        return {"proc": to_str(words[0]) if self.deleted else self.full_name}

    def callee_for(self, words: Sequence[Value]) -> Callee:
        return self

    def moving_to(self, namespace: Namespace) -> None:
        routine = self.routine
        if namespace is self.namespace:
            return
        if routine.body is not None:
            routine.epoch = -1
        elif self._is_bound():
            what = f'"{self.name}" was translated for the namespace {self.namespace.full_name}'
            raise broken_assumption(what)

    def _is_bound(self) -> bool:
        """Whether its code names its namespace, or other procs as seen from there."""
        function = self.routine.function
        unit = unit_of(function.__globals__)
        if unit.reliances.bound is not None:
            return function.__name__ in unit.reliances.bound
        used = set(names_used(function.__code__))
        calls_directly = self.namespace.parent and not used.isdisjoint(unit.procs)
        has_namespace = any(hasattr(type(unit.module.get(n)), "evaluate") for n in used)
        return bool(calls_directly or has_namespace)

    def enter_with_room(self) -> None:
        """Have the outermost direct calls of a bare proc that calls others made through
        `with_room`, until a few of them have ended quickly."""
        assert self.direct is not None
        unit, name, function = self.direct
        if unit.procs.keys().isdisjoint(self.routine.function.__code__.co_names):
            return
        interp, tries = self.namespace.interp, _TRIES_WITH_ROOM

        def entering(*arguments: Value, **named: Value) -> Value:
            nonlocal tries
            self.offer(entering, function)
            if interp.has_room or tries <= 0:
                return function(*arguments, **named)
            start = perf_counter()
            try:
                return interp.with_room(lambda: function(*arguments, **named))
            finally:
                if perf_counter() - start <= _LONG_SECONDS:
                    tries -= 1
                self.offer(function, entering)

        entering.__name__, entering.__doc__ = name, function.__doc__
        vars(entering)["__wrapped__"] = function
        self.offer(function, entering)

    def offer(self, old: Value, new: Value) -> None:
        """Have its module call it by another function, if it still calls `old`."""
        if self.direct is not None:
            unit, name, _ = self.direct
            if unit.module.get(name) is old:
                unit.module[name], self.direct = new, (unit, name, new)

    def unlink(self) -> None:
        if self.direct is None:
            return
        (unit, name, function), self.direct = self.direct, None
        if unit.module.get(name) is function:
            unit.module[name] = replacement(unit, name, self.namespace, self.name)
        if name in unit.direct_functions:
            give_up_assumptions(self.namespace.interp, unit, self.name)


def define_proc(interp: Interp, name: str, routine: Routine) -> Proc:
    home, tail = interp.frame.namespace.home_of(name)
    if home is None:
        message = f'can\'t create procedure "{name}": unknown namespace'
        raise TclError(message, "TCL VALUE COMMAND")
    proc = Proc(routine)
    interp.define_command(home, tail, proc)
    return proc
