"""Procs, lambdas and methods: a Python function, and how Tcl calls it.

A *bare* function never looks at Tcl's stack and raises nothing but errors, so it is
simply called. Any other is *framed*: `Routine.run` pushes a frame for it, and turns
the completion codes that reach its end into its result.
"""

from __future__ import annotations

from tcl2py.runtime.values.arithmetic import Number, number
from tcl2py.runtime.values.conversions import to_list, to_str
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
from .registry import UNLIMITED, VARIADIC_FLAG
from .scopes import Frame
from .units import unit_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace

    Parameters = list[tuple[str, Value]]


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
    names = [name.removesuffix("_") for name in code.co_varnames[: code.co_argcount]]
    defaults = function.__defaults__ or ()
    padding = [None] * (len(names) - len(defaults))
    parameters = list(zip(names, [*padding, *defaults], strict=True))
    return (
        [*parameters, ("args", None)] if code.co_flags & VARIADIC_FLAG else parameters
    )


class Routine:
    """Parameters and a body. The body is compiled on first use, unless it comes
    with its function."""

    function: Callable[..., Value]
    framed = True
    # Positions of the parameters that the function wants as numbers.
    numeric: Sequence[int] = ()
    # The interpreter's epoch when the body was compiled. None is never out of date.
    epoch: int | None = -1
    # The file and line at which the body starts, when known.
    origin: tuple[str, int] | None = None
    # Give the frame its variables even if the body does not need that. Methods do.
    wants_variables = False

    def __init__(self, parameters: Parameters, body: Value) -> None:
        self.parameters = parameters
        # None in a module that was translated without the text.
        self.body: Value = body
        self.variadic = bool(parameters) and parameters[-1][0] == "args"
        named = parameters[: len(parameters) - self.variadic]
        required = [i + 1 for i, (_, default) in enumerate(named) if default is None]
        self.minimum = max(required, default=0)
        self.maximum = UNLIMITED if self.variadic else len(named)

    def bind(self, function: Value, framed: bool, epoch: int | None = None) -> None:
        self.function, self.framed, self.epoch = function, framed, epoch
        code, hints = function.__code__, function.__annotations__
        names = code.co_varnames[: code.co_argcount]
        self.numeric = [i for i, name in enumerate(names) if hints.get(name) is Number]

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

    def run(
        self,
        interp: Interp,
        namespace: Namespace,
        words: Sequence[Value],
        skip: int,
        title: Callable[[Sequence[Value]], str],
        prepare: Callable[[Frame], None] | None = None,
    ) -> Value:
        """Call with `words[skip:]`. `title(words)` names the call in errorInfo, and
        `prepare` sees the new frame first."""
        while True:
            if not self.minimum <= len(words) - skip <= self.maximum:
                raise WrongParameters(words, skip, self.usage())
            if self.epoch is not None and self.epoch != interp.epoch:
                compiling.compile_routine(interp, self, namespace)
            arguments = words[skip:]
            if self.numeric:
                arguments = list(arguments)
                for position in self.numeric:
                    if position < len(arguments):
                        arguments[position] = number(arguments[position])
            if not self.framed:
                try:
                    result = self.function(*arguments)
                    return "" if result is None else result
                except Exception as exception:
                    raise self.failed(exception, title, words)  # noqa: B904
            caller = interp.frame
            frame = interp.frame = Frame(namespace, caller, words, True)
            try:
                if frame.level > interp.recursion_limit:
                    raise RecursionError
                if prepare is not None:
                    prepare(frame)
                result = self.function(*arguments)
                return "" if result is None else result
            except TailCall as signal:
                command, words = signal.command, signal.words
            except Return as signal:
                return signal.leave()
            except Exception as exception:
                raise self.failed(exception, title, words)  # noqa: B904
            finally:
                if frame.cells or namespace.dying:
                    interp.pop_frame(frame)
                interp.frame = caller
            if type(command) is not Proc or "invoke" in vars(command):
                return (
                    command.invoke(interp, words)
                    if command
                    else interp.invoke(words, namespace)
                )
            # A loop, so that a chain of tail calls takes no stack.
            self, namespace = command.routine, command.namespace
            skip, title, prepare = 1, procedure_title, None

    def failed(
        self,
        exception: Exception,
        title: Callable[[Sequence[Value]], str],
        words: Sequence[Value],
    ) -> Signal:
        signal = as_signal(exception)
        if self.framed and signal.status in (BREAK, CONTINUE):
            signal = stray(signal)
        if isinstance(signal, TclError):
            leave_routine(signal, title(words), self)
            signal.calls = (words, signal.calls)
        return signal


def abbreviated(text: str, limit: int = 60) -> str:
    return text if len(text) <= limit else text[:limit] + "..."


def procedure_title(words: Sequence[Value]) -> str:
    return f'procedure "{abbreviated(to_str(words[0]))}"'


class Proc(Command):
    # The module global through which generated code calls it directly.
    direct: tuple[dict[str, Value], str, Value] | None = None

    def __init__(self, routine: Routine) -> None:
        self.routine = routine

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        return self.routine.run(interp, self.namespace, words, 1, procedure_title)

    def moving_to(self, namespace: Namespace) -> None:
        routine = self.routine
        if namespace is self.namespace:
            return
        if routine.body is not None:
            routine.epoch = -1
        elif unit_of(routine.function.__globals__).is_bound(routine.function):
            what = f'"{self.name}" was translated for the namespace {self.namespace.full_name}'
            raise broken_assumption(what)

    def unlink(self) -> None:
        if self.direct is None:
            return
        (module, variable, function), self.direct = self.direct, None
        if module.get(variable) is function:
            returns = self.routine.function.__annotations__.get("return", "Value")
            module[variable] = by_name(self.namespace, self.name, returns)


def by_name(
    namespace: Namespace, name: str, returns: object, builtin: bool = False
) -> Callable[..., Value]:
    """A function for generated code to call once `name` has been rebound. Callers
    were translated for results of the type `returns`."""
    interp = namespace.interp

    def call(*arguments: Value) -> Value:
        words = (*name.split(" "), *arguments) if builtin else (name, *arguments)
        result = interp.unforeseen(f'"{name}"', lambda: interp.invoke(words, namespace))
        if returns in (str, "str", None):
            return to_str(result)
        if returns is Number:
            return number(result)
        kind = next((k for k in (int, float, bool) if returns in (k, k.__name__)), None)
        if kind is None or type(result) is kind:
            return result
        result = number(result)
        if kind is bool and type(result) is int and result in (0, 1):
            return bool(result)
        if type(result) is not kind:
            raise broken_assumption(f'"{name}" now gives another type of result')
        return result

    return call


def define_proc(interp: Interp, name: str, routine: Routine) -> Proc:
    home, tail = interp.frame.namespace.home_of(name)
    if home is None:
        message = f'can\'t create procedure "{name}": unknown namespace'
        raise TclError(message, "TCL VALUE COMMAND")
    proc = Proc(routine)
    interp.define_command(home, tail, proc)
    return proc
