"""The `tcl` object of generated code. All of it is part of the released surface."""

from __future__ import annotations

from .backtrace import as_signal
from .commands import FAMILY_OF
from .compiling import Script
from .completion import caught
from .containers import BORROWS_REFERENCES
from .errors import Return, Signal, TclError
from .lambdas import KnownLambdas, Lambda, apply_words, callback, parse_lambda
from .rebinding import shadowed_builtins
from .registry import find_spec
from .routines import (
    Routine,
    by_name,
    define_proc,
    parameters_of,
    parse_parameters,
    procedure_title,
)
from .units import unit_of
from .values import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import TracebackType

    from .interp import Interp
    from .scopes import Variables
    from .values import Value
    from .variables import Var


class Handle:
    """Besides the methods here, `tcl.lsort`, `tcl.string_map` and so on are the
    built-in commands, loaded on first use. A Python keyword takes a trailing `_`."""

    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.call = interp.call
        self._commands: list[str] = []

    def __getattr__(self, attribute: str) -> Callable[..., Value]:
        name = attribute.removesuffix("_")
        if name not in FAMILY_OF:
            name = name.replace("_", " ")
        if name.startswith("math "):
            name = "tcl::mathfunc::" + name[5:]
        spec = find_spec(name)
        if spec is None:
            raise AttributeError(f"there is no Tcl command for tcl.{attribute}")
        interp = self.interp
        function: Callable[..., Value] = spec.function
        if interp.overridden and name.split(" ")[0] in shadowed_builtins(interp.root):
            function = by_name(interp.root, name, spec.returns, builtin=True)
        elif spec.takes_interp:
            function = spec.function.__get__(interp)
        self._commands.append(attribute)
        setattr(self, attribute, function)
        return function

    def forget_commands(self) -> None:
        while self._commands:
            delattr(self, self._commands.pop())

    # Definitions

    def proc(
        self,
        name: Value = None,
        *,
        frame: bool = False,
        params: Value = None,
        body: str | None = None,
    ) -> Value:
        """Make a function a Tcl proc. `params` is given where the signature cannot
        say it, and `body` where a script may ask for the text."""
        if callable(name):
            return self.proc()(name)

        def define(function: Value) -> Value:
            interp = self.interp
            tcl_name = function.__name__ if name is None else to_str(name)
            routine = self.routine(function, frame, params, body)
            proc = define_proc(interp, tcl_name, routine)
            unit = unit_of(function.__globals__)
            unit.namespaces.add(proc.namespace.full_name)
            called_as = proc.name
            direct = function
            if frame or BORROWS_REFERENCES:
                # The tuple also makes each argument count as a reference.
                def direct(*arguments: Value) -> Value:
                    words = (called_as, *arguments)
                    return routine.run(
                        interp, proc.namespace, words, 1, procedure_title
                    )

            if not frame:
                unit.bare[function.__code__] = proc.namespace, [called_as], routine
            proc.direct = function.__globals__, function.__name__, direct
            return direct

        return define

    def routine(
        self,
        function: Value,
        frame: bool = True,
        params: Value = None,
        body: str | None = None,
    ) -> Routine:
        parameters = (
            parameters_of(function) if params is None else parse_parameters(params)
        )
        routine = Routine(parameters, body)
        routine.bind(function, frame)
        return routine

    def lazy_proc(
        self, name: Value, params: Value, body: Value, file: str, line: int
    ) -> str:
        """`proc` in a file that is sourced at run time."""
        from .commands.procedures import define_lazily

        define_lazily(self.interp, name, params, body).origin = file, line
        return ""

    def lambda_(self, text: str, *, frame: bool = False) -> Callable[[Value], Lambda]:
        """Make a function the compiled form of a lambda."""

        def define(function: Value) -> Lambda:
            interp = self.interp
            value = parse_lambda(interp, text)
            value.routine.bind(function, frame)
            interp.state(KnownLambdas).translated[text] = value
            if not frame:
                entry = interp.root, ["apply", text], value.routine
                unit_of(function.__globals__).bare[function.__code__] = entry
            return value

        return define

    def script(self, text: str) -> Callable[[Value], Script]:
        """Make a function of `v` the compiled form of a script."""

        def define(function: Value) -> Script:
            value = Script(text)
            value.interp, value.function = self.interp, function
            self.interp.scripts["script", text, frozenset()] = function
            return value

        return define

    # Frames and variables

    @property
    def variables(self) -> Variables:
        """The variables of the frame that a file runs in."""
        return self.interp.variables()

    def frame(
        self, values: dict[str, Value] | None = None, /, **named: Value
    ) -> Variables:
        """Keep the running proc's variables in its frame, starting with these."""
        return self.interp.frame.open(self.interp, values or named)

    def in_namespace(self, name: Value) -> _InNamespace:
        """`namespace eval`, for a `with` statement."""
        return _InNamespace(self.interp, to_str(name))

    def file_scope(self) -> _FileScope:
        """Lets `return` end a file, for a `with` statement."""
        return _FileScope()

    def caller_var(self, name: Value) -> Var:
        """`upvar 1`, from a proc that has no frame of its own."""
        var = self.interp.frame.cells.get(name) if type(name) is str else None
        return var or self.interp.cell(name)

    def var_at(self, level: Value, name: Value) -> Var:
        """`upvar`, from a proc that has a frame."""
        from .commands.variables import upvar_frame

        return self.interp.cell(name, frame=upvar_frame(self.interp, level))

    def global_var(self, name: Value) -> Var:
        interp = self.interp
        var = interp.root.scope.cells.get(name) if type(name) is str else None
        return var or interp.cell(name, frame=interp.global_frame)

    def namespace_var(self, name: str, namespace: str | None = None) -> Var:
        """`variable`, in the given namespace or else the current one."""
        interp = self.interp
        if namespace is None:
            return interp.frame.namespace.variable(name)
        home = interp.namespaces.get(namespace)
        if home is None or home.dying:
            home = interp.namespaces[namespace] = interp.root.require(namespace)
        var = home.scope.cells.get(name)
        return var if var is not None and var.declared else home.variable(name)

    def __getitem__(self, name: Value) -> Value:
        """A variable by its qualified name, or `[array, key]`."""
        return self.interp.looked_up[name]

    def __setitem__(self, name: Value, value: Value) -> None:
        self.interp.looked_up[name] = value

    # Calls

    def apply(self, *words: Value) -> Value:
        return apply_words(self.interp, ("apply", *words))

    def callback(self, value: Value, count: int) -> Callable[..., Value]:
        """A lambda as a function of `count` arguments, in a proc with plain locals."""
        return callback(self.interp, value, count)

    def reparse(self, expression: str) -> Value:
        """Unbraced `expr` whose operands were not all numbers, in a proc with plain locals."""
        interp = self.interp
        return interp.unforeseen("an expression", lambda: interp.expr(expression))

    def caught(self, exception: Exception) -> Signal:
        """What `catch` and `try` make of an exception."""
        return caught(self.interp, exception)


class _InNamespace:
    def __init__(self, interp: Interp, name: str) -> None:
        self.interp = interp
        self.name = name

    def __enter__(self) -> Variables:
        interp = self.interp
        namespace = interp.frame.namespace.ensure(self.name)
        self.frame = interp.push_namespace(namespace, ("namespace", "eval", self.name))
        return interp.looked_up

    def __exit__(
        self,
        kind: object,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.interp.pop_frame(self.frame)
        if isinstance(exception, Exception):
            signal = as_signal(exception)
            if isinstance(signal, TclError):
                signal.note(
                    f'in namespace eval "{self.frame.namespace.full_name}" script', 1
                )
            if signal is not exception:
                raise signal from signal.__cause__


class _FileScope:
    def __enter__(self) -> None:
        pass

    def __exit__(
        self,
        kind: object,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        from .program import is_sourced

        if not isinstance(exception, Return) or traceback is None:
            return False
        if is_sourced(traceback.tb_frame.f_globals):
            return False
        exception.leave()
        return True
