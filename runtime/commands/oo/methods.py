"""The kinds of method: Tcl bodies, forwards, and those written in Python."""

from __future__ import annotations

from tcl2py.runtime.core.rebinding import shadowed_builtins
from tcl2py.runtime.core.routines import Callee, Routine, abbreviated
from tcl2py.runtime.core.scopes import NO_LINKS, Preset, shape_for
from tcl2py.runtime.core.units import unit_of
from tcl2py.runtime.core.units.reliances import ANY_OBJECT
from tcl2py.runtime.values.errors import WrongArgs

from .chains import CONSTRUCTOR, DESTRUCTOR
from .model import oo_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Self

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

    from .chains import Chain
    from .model import Definitions, Object

# Each redefinition leaves an object some bound methods that nothing uses again.
_MOST_BOUND = 2000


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

    def bind(
        self, target: Object, chain: Chain, index: int, skip: int
    ) -> BoundMethod | None:
        """What `call` would run, for a method with a Tcl body."""
        return None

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


class BoundMethod(Callee):
    """A step of a chain, resolved for one object: its body, and the object's variables
    that the body's frame starts with. It holds while `epoch` is the interpreter's."""

    __slots__ = ("method", "target", "chain", "index", "epoch")

    def __init__(
        self, method: Procedure, target: Object, chain: Chain, index: int, skip: int
    ) -> None:
        self.namespace = namespace = target.namespace
        Callee.__init__(self, method.routine_for(namespace), skip)
        self.preset = method.preset_for(namespace)
        self.method = method
        self.target = target
        self.chain = chain
        self.index = index
        self.epoch = namespace.interp.epoch

    def title(self, words: Sequence[Value]) -> str:
        declarer, name = self.method.declarer, self.method.name
        kind = "class" if declarer.is_class else "object"
        owner = f'{kind} "{abbreviated(declarer.owner.name)}"'
        if name in (CONSTRUCTOR, DESTRUCTOR):
            return f"{owner} {name.strip('<>')}"
        return f'{owner} method "{abbreviated(name)}"'

    def identity(self, words: Sequence[Value]) -> dict[str, Value]:
        declarer = self.method.declarer
        kind = "class" if declarer.is_class else "object"
        return {"method": self.method.name, kind: declarer.owner.name}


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
        self.variables = tuple(n for n in declarer.variables if n not in parameters)
        self.shape = shape_for(self.variables)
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
        return self.bind(target, chain, index, skip).invoke(interp, words)

    def bind(self, target: Object, chain: Chain, index: int, skip: int) -> BoundMethod:
        if chain.kind != "method":
            return BoundMethod(self, target, chain, index, skip)
        # An object's command finds the first step by the chain alone.
        is_first = chain.steps[index] is self and index == 0
        key = chain if is_first else (chain, index, skip)
        known = target.bound
        bound: BoundMethod | None = known.get(key)
        if bound is None or bound.epoch != target.namespace.interp.epoch:
            if len(known) > _MOST_BOUND:
                known.clear()
            bound = known[key] = BoundMethod(self, target, chain, index, skip)
        return bound

    def preset_for(self, namespace: Namespace) -> Preset:
        names, scope = self.variables, namespace.scope
        if not names:
            return NO_LINKS
        preset: Preset | None = scope.resolved.get(names)
        if preset is None:
            cells = {name: scope.cell(name) for name in names}
            preset = scope.resolved[names] = Preset(cells, self.shape)
        return preset

    def routine_for(self, namespace: Namespace) -> Routine:
        if len(namespace.commands) <= 1 and namespace.path is self.declarer.system.path:
            return self.routine
        shadowed = shadowed_builtins(namespace)
        differing = shadowed ^ shadowed_builtins(self.declarer.system.helpers)
        if differing and self.routine.body is None:
            unit = unit_of(self.routine.function.__globals__)
            differing &= unit.reliances.called(ANY_OBJECT)
        if not differing:
            return self.routine
        variant = self.variants.get(shadowed)
        if variant is None:
            variant = Routine(self.routine.parameters, self.routine.body_text())
            variant.wants_variables = True
            self.variants[shadowed] = variant
        return variant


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
