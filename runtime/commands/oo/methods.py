"""What all methods share, and two kinds: forwards, and those written in Python."""

from __future__ import annotations

from tcl2py.runtime.values.errors import WrongArgs

from .model import oo_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Self

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.routines import Callee
    from tcl2py.runtime.values.conversions import Value

    from .chains import Chain, Step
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

    def step(self, chain: Chain, index: int) -> Step:
        """What runs it at that place in a chain."""
        return self

    def callee_for(self, target: Object, skip: int) -> Callee | None:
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
