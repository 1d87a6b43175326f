"""The kinds of method: Tcl bodies, forwards, and those written in Python."""

from __future__ import annotations

from tcl2py.runtime.core.compiling import compile_routine
from tcl2py.runtime.core.rebinding import shadowed_builtins
from tcl2py.runtime.core.routines import Routine, abbreviated
from tcl2py.runtime.core.scopes import Frame, HeldCells, Variables
from tcl2py.runtime.core.units import ANY_OBJECT, unit_of
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.values.arithmetic import number
from tcl2py.runtime.values.errors import Return, TailCall, WrongArgs, WrongParameters

from .chains import CONSTRUCTOR, DESTRUCTOR
from .model import ObjectCommand, oo_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Self

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

    from .chains import Chain
    from .model import Definitions, Object


class Method:
    """As it is, only a record that a name is exported or not."""

    kind = ""  # what `info class methodtype` gives
    exported = False
    name: str
    declarer: Definitions

    def declared(self, declarer: Definitions, name: str) -> Self:
        """Take a place in some definitions, or note that their variables changed."""
        self.declarer, self.name = declarer, name
        return self

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def call(
        self,
        interp: Interp,
        target: Object,
        chain: Chain,
        index: int,
        words: Sequence[Value],
        skip: int,
    ) -> Value:
        """Run as step `index` of a chain, with the arguments `words[skip:]`."""
        raise NotImplementedError


class MethodFrame(Frame):
    """The frame of a method's body. It starts with the declared variables."""

    __slots__ = ("target", "method", "chain", "index")
    target: Object
    method: Procedure
    chain: Chain
    index: int

    def open(self, interp: Interp, values: dict[str, Value]) -> Variables:
        view = self.view = self.method.shape()
        view.__dict__ = self.values = values
        view.__cells__, view.__interp__ = self.cells, interp
        if self.cells:
            view.__held__ = HeldCells(self.cells)
        return view


class Procedure(Method):
    """A method with a Tcl body."""

    kind = "method"

    def __init__(self, routine: Routine) -> None:
        routine.wants_variables = True
        self.routine = routine
        # The body again, for objects whose namespaces hide built-in commands.
        self.variants: dict[frozenset[str], Routine] = {}

    def declared(self, declarer: Definitions, name: str) -> Self:
        parameters = dict(self.routine.parameters)
        self.variables = [name for name in declarer.variables if name not in parameters]
        self.links = frozenset(self.variables)
        interp, self.usual_path = declarer.system.interp, declarer.system.path
        model = Frame(interp.root, None, (), True)
        model.cells = {name: Var(name) for name in self.variables}
        self.shape = type(model.open(interp, {}))
        return super().declared(declarer, name)

    def call(
        self,
        interp: Interp,
        target: Object,
        chain: Chain,
        index: int,
        words: Sequence[Value],
        skip: int,
    ) -> Value:
        while True:
            routine, namespace = self.routine, target.namespace
            arguments = words[skip:]
            if not routine.minimum <= len(arguments) <= routine.maximum:
                raise WrongParameters(words, skip, routine.usage())
            if len(namespace.commands) > 1 or namespace.path is not self.usual_path:
                routine = self._routine_for(namespace)
            if routine.epoch is not None and routine.epoch != interp.epoch:
                compile_routine(interp, routine, namespace)
            if routine.numeric:
                arguments = [
                    number(argument) if position in routine.numeric else argument
                    for position, argument in enumerate(arguments)
                ]
            caller = interp.frame
            frame = interp.frame = MethodFrame(namespace, caller, words, True)
            frame.target, frame.method = target, self
            frame.chain, frame.index = chain, index
            frame.links = self.links
            cells, scope = frame.cells, namespace.scope
            for name in self.variables:
                cells[name] = scope.cells.get(name) or scope.cell(name)
            try:
                if frame.level > interp.recursion_limit:
                    raise RecursionError
                result = routine.function(*arguments)
                return "" if result is None else result
            except TailCall as signal:
                command, words = signal.command, signal.words
            except Return as signal:
                return signal.leave()
            except Exception as exception:
                raise routine.failed(exception, self._title, words)  # noqa: B904
            finally:
                if len(cells) > len(frame.links) or namespace.dying:
                    interp.pop_frame(frame)
                interp.frame = caller
            if command is None:
                return interp.invoke(words, namespace)
            if not isinstance(command, ObjectCommand) or "invoke" in vars(command):
                return command.invoke(interp, words)
            # A loop, so that a chain of tail calls takes no stack.
            target, chain = command.target, command.chain_for(words)
            step, index, skip = chain.steps[0], 0, chain.skip
            if type(step) is not Procedure:
                return step.call(interp, target, chain, index, words, skip)
            self = step

    def _routine_for(self, namespace: Namespace) -> Routine:
        shadowed = shadowed_builtins(namespace)
        differing = shadowed ^ shadowed_builtins(self.declarer.system.helpers)
        if differing and self.routine.body is None:
            fixed = unit_of(self.routine.function.__globals__).facts.get("fixed", {})
            differing &= {name[2:] for name in fixed.get(ANY_OBJECT, "").split()}
        if not differing:
            return self.routine
        variant = self.variants.get(shadowed)
        if variant is None:
            variant = Routine(self.routine.parameters, self.routine.body_text())
            variant.wants_variables = True
            self.variants[shadowed] = variant
        return variant

    def _title(self, words: Sequence[Value]) -> str:
        kind = "class" if self.declarer.is_class else "object"
        owner = f'{kind} "{abbreviated(self.declarer.owner.name)}"'
        if self.name in (CONSTRUCTOR, DESTRUCTOR):
            return f"{owner} {self.name.strip('<>')}"
        return f'{owner} method "{abbreviated(self.name)}"'


class Forward(Method):
    kind = "forward"

    def __init__(self, prefix: Sequence[Value]) -> None:
        self.prefix = prefix

    def call(
        self,
        interp: Interp,
        target: Object,
        chain: Chain,
        index: int,
        words: Sequence[Value],
        skip: int,
    ) -> Value:
        call = [*self.prefix, *words[skip:]]
        try:
            return interp.invoke(call, target.namespace)
        except WrongArgs as error:
            if error.words is not call:
                raise
            raise error.rewritten(words, skip, len(self.prefix)) from None


class Call:
    """What a method that is written in Python knows about its call."""

    __slots__ = ("interp", "target", "chain", "index", "words", "skip")

    def __init__(
        self,
        interp: Interp,
        target: Object,
        chain: Chain,
        index: int,
        words: Sequence[Value],
        skip: int,
    ) -> None:
        self.interp = interp
        self.target = target
        self.chain = chain
        self.index = index
        self.words = words
        self.skip = skip

    def arguments(
        self, usage: str = "", least: int = 0, most: int | None = None
    ) -> Sequence[Value]:
        arguments = self.words[self.skip :]
        if len(arguments) < least or (most is not None and len(arguments) > most):
            raise WrongArgs(self.words, self.skip, [usage])
        return arguments

    def next(self) -> Value:
        """Hand the same arguments to the next implementation."""
        chain, index = self.chain, self.index + 1
        if index == len(chain.steps):
            raise nothing_next(chain)
        step = chain.steps[index]
        return step.call(self.interp, self.target, chain, index, self.words, self.skip)


class Native(Method):
    def __init__(self, function: Callable[[Call], Value], kind: str = "method") -> None:
        self.function = function
        self.kind = kind

    def call(
        self,
        interp: Interp,
        target: Object,
        chain: Chain,
        index: int,
        words: Sequence[Value],
        skip: int,
    ) -> Value:
        return self.function(Call(interp, target, chain, index, words, skip))


def nothing_next(chain: Chain) -> Exception:
    return oo_error(f"no next {chain.noun} implementation", "NOTHING_NEXT")
