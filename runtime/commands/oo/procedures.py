"""Methods with a Tcl body, and how they are run.

A program may have many objects, so what can be shared is: a chain has one `Place` for
each such method. An object only keeps the links to its variables, in `Object.bound`.
"""

from __future__ import annotations

from tcl2py.runtime.core import compiling
from tcl2py.runtime.core.rebinding import shadowed_builtins
from tcl2py.runtime.core.routines import (
    RUNNERS,
    Callee,
    Routine,
    abbreviated,
    run_tail_call,
)
from tcl2py.runtime.core.scopes import NO_LINKS, NO_VALUES, CallFrame, Preset, shape_for
from tcl2py.runtime.core.units import unit_of
from tcl2py.runtime.core.units.reliances import ANY_OBJECT
from tcl2py.runtime.values.errors import (
    Return,
    TailCall,
    WrongParameters,
    broken_assumption,
)

from .chains import CONSTRUCTOR, DESTRUCTOR
from .methods import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Self

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.core.scopes import Frame
    from tcl2py.runtime.values.conversions import Value

    from .chains import Chain
    from .model import Definitions, Object


class MethodFrame(CallFrame):
    __slots__ = ("target",)
    target: Object


class Procedure(Method):
    kind = "method"
    # The type of its function's `self`, if it was translated to take one.
    instance_type: Value = None
    # Its function was made for other variables than are declared now.
    is_outdated = False

    def __init__(self, routine: Routine) -> None:
        routine.wants_variables = True
        self.routine = routine
        # The body again, for objects whose namespaces hide built-in commands.
        self.variants: dict[frozenset[str], Routine] = {}

    def declared(self, declarer: Definitions, name: str) -> Self:
        parameters = dict(self.routine.parameters)
        self.variables = tuple(n for n in declarer.variables if n not in parameters)
        # A string, since a tuple is hashed anew at each look-up.
        self.links_key = repr(self.variables)
        self.shape = shape_for(self.variables)
        return super().declared(declarer, name)

    def step(self, chain: Chain, index: int) -> Place:
        return Place(self, chain, index)

    def is_bare(self) -> bool:
        """Whether its function can do without a frame, while no variable is traced."""
        return False

    def links_of(self, target: Object) -> Preset:
        """The variables of an object that its frame starts with."""
        links, scope = NO_LINKS, target.namespace.scope
        if self.variables:
            links = Preset({n: scope.cell(n) for n in self.variables}, self.shape)
        target.bound[self.links_key] = links
        return links

    def routine_for(self, target: Object) -> Routine:
        namespace, routine = target.namespace, self.routine
        differing = target.hidden_builtins()
        if self.is_outdated and routine.epoch is None:
            if routine.body is None:
                owner = self.declarer.owner.name
                what = f'"{owner}" was translated with its declared variables fixed'
                raise broken_assumption(what)
            return self._variant(namespace)
        if differing and routine.body is None:
            unit = unit_of(routine.function.__globals__)
            differing &= unit.reliances.called(ANY_OBJECT)
        return self._variant(namespace) if differing else routine

    def _variant(self, namespace: Namespace) -> Routine:
        shadowed = shadowed_builtins(namespace)
        variant = self.variants.get(shadowed)
        if variant is None:
            variant = Routine(self.routine.parameters, self.routine.body_text())
            variant.wants_variables = True
            self.variants[shadowed] = variant
        return variant


class Place(Callee):
    """A method at its place in a chain."""

    __slots__ = ("method", "chain", "index", "target")
    target: Object  # only in a copy for one object

    def __init__(self, method: Procedure, chain: Chain, index: int) -> None:
        Callee.__init__(self, method.routine, chain.skip)
        self.method = method
        self.chain = chain
        self.index = index
        if index == 0 and chain.kind == "method" and not chain.filter_owners:
            if method.is_bare():
                chain.least_bare = chain.skip + method.routine.minimum
                chain.most_bare = chain.skip + method.routine.maximum
                chain.function = method.routine.function
                chain.instance_type = method.instance_type

    def call(
        self,
        interp: Interp,
        target: Object,
        chain: Chain,
        index: int,
        words: Sequence[Value],
        skip: int,
    ) -> Value:
        """`Callee.invoke`, with the object as an argument."""
        method, routine, namespace = self.method, self.routine, target.namespace
        if not interp.has_room and routine.may_take_long:
            return self.with_room(interp, Place.call, target, chain, index, words, skip)
        if target.epoch != interp.epoch or method.is_outdated:
            routine = method.routine_for(target)
        count = len(words) - skip
        if count < routine.minimum or count > routine.maximum:
            raise WrongParameters(words, skip, routine.usage())
        kind = method.instance_type
        if routine.epoch is not None:
            kind = None
            if routine.epoch != interp.epoch:
                compiling.compile_routine(interp, routine, namespace)
        given, function, bound = words, routine.function, target.bound
        if routine.conversions:
            given = _converted(routine, words, skip)
        links = bound.get(method.links_key) or method.links_of(target)
        caller = interp.frame
        frame = interp.frame = MethodFrame()
        frame.target = target
        frame.namespace = namespace
        frame.caller = caller
        frame.level = level = caller.level + 1
        frame.words = words
        frame.is_proc = True
        frame.callee = self
        frame.preset = links
        frame.cells = links.cells
        frame.values = NO_VALUES
        frame.context = frame.owned = frame.view = None
        # `uplevel` and `next` take the frame off the stack, and the object may be
        # destroyed meanwhile. Its variables last until the method ends.
        namespace.hidden_frames += 1
        try:
            if level > interp.recursion_limit:
                raise RecursionError
            # A call with `*` takes three times as long, and some of the C stack.
            if kind is None:
                if count == 0:
                    result = function()
                elif count == 1:
                    result = function(given[skip])
                elif count == 2:
                    result = function(given[skip], given[skip + 1])
                else:
                    result = function(*given[skip:])
            else:
                instance = bound.get(kind) or kind.__view_of__(kind, target, links)
                if count == 0:
                    result = function(instance)
                elif count == 1:
                    result = function(instance, given[skip])
                elif count == 2:
                    result = function(instance, given[skip], given[skip + 1])
                else:
                    result = function(instance, *given[skip:])
            return "" if result is None else result
        except TailCall as signal:
            command, words = signal.command, signal.words
        except Return as signal:
            return signal.leave()
        except Exception as exception:
            raise self._failed(exception, words)  # noqa: B904
        finally:
            namespace.hidden_frames -= 1
            if (frame.owned and interp.has_traced_variables) or namespace.dying:
                interp.pop_frame(frame)
            interp.frame = caller
        return run_tail_call(interp, command, words, namespace)

    def callee_for(self, target: Object, skip: int) -> Callee:
        """A copy for one object, which `Callee.invoke` can run for a tail call."""
        method, kind = self.method, self.method.instance_type
        bound = Place(method, self.chain, self.index)
        bound.target, bound.namespace, bound.skip = target, target.namespace, skip
        bound.preset = target.bound.get(method.links_key) or method.links_of(target)
        bound.routine = routine = method.routine_for(target)
        if kind is not None and routine.epoch is None:
            instance = target.bound.get(kind) or kind.__view_of__(
                kind, target, bound.preset
            )
            bound.routine = own = Routine(routine.parameters, routine.body)
            own.function, own.epoch = routine.function.__get__(instance), None
            own.conversions = routine.conversions
        return bound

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


RUNNERS.add(Place.call.__code__)


def _converted(routine: Routine, words: Sequence[Value], skip: int) -> list[Value]:
    given = [*words]
    for position, kind, convert in routine.conversions:
        if skip + position < len(given) and type(given[skip + position]) is not kind:
            given[skip + position] = convert(given[skip + position])
    return given


def object_of(frame: Frame) -> Object:
    """The object that a method's frame runs on."""
    holder: Value = frame if type(frame) is MethodFrame else frame.callee
    target: Object = holder.target
    return target
