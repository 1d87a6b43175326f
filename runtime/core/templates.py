"""Makes functions that run one routine, with a fixed number of arguments.

`Callee.invoke` decides at each call what is the same at every call from one place. These
have those decisions made. Only this file's text is compiled here, never a program's.
"""

from __future__ import annotations

from tcl2py.runtime.values.errors import Return, TailCall

from .routines import RUNNERS, run_tail_call
from .scopes import NO_VALUES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.values.conversions import Value

    from .routines import Callee, Routine

    Caller = Callable[..., Value]

_OPENING = """
def make({given}):
    def call({parameters}):
        {opening}
        if (
            routine.epoch is not epoch{is_outdated}{is_unusual}
            or routine.may_take_long and not interp.has_room
        ):
            return command.invoke(interp, ({words}))
"""
# These two follow `Callee.invoke`.
_BARE = """
        try:
            result = function({arguments})
        except Exception as exception:
            raise self._failed(exception, ({words}))
        return "" if result is None else result
    return call
"""
_FRAMED = """
        caller = interp.frame
        frame = interp.frame = Frame()
        {entering}
        frame.namespace = namespace
        frame.caller = caller
        frame.level = level = caller.level + 1
        frame.words = words = {words}
        frame.is_proc = True
        frame.callee = self
        frame.preset = links
        frame.cells = links.cells
        frame.values = NO_VALUES
        frame.context = frame.owned = frame.view = None
        try:
            if level > interp.recursion_limit:
                raise RecursionError
            result = function({arguments})
            return "" if result is None else result
        except TailCall as signal:
            following, words = signal.command, signal.words
        except Return as signal:
            return signal.leave()
        except Exception as exception:
            raise self._failed(exception, words)
        finally:
            {leaving}
            if (frame.owned and interp.has_traced_variables) or namespace.dying:
                interp.pop_frame(frame)
            interp.frame = caller
        return run_tail_call(interp, following, words, namespace)
    return call
"""
_GLOBALS = {
    "NO_VALUES": NO_VALUES,
    "Return": Return,
    "TailCall": TailCall,
    "run_tail_call": run_tail_call,
}

_makers: dict[str, Callable[..., Caller]] = {}


class Template:
    """What differs between kinds of callee. Each piece is one line of Python.

    Between them, the pieces and the values that `fill` is given must define `interp` and
    `command`, and for a frame also `Frame`, `namespace` and `links`.
    """

    # What stands before the arguments, in the parameters, the words and the call.
    parameters = words = instance = ""
    opening = entering = leaving = ""
    # A test that leaves the call to `command.invoke`.
    is_unusual = ""
    is_framed = True

    def __init__(self, **pieces: str | bool) -> None:
        vars(self).update(pieces)

    def fill(self, callee: Callee, count: int, **given: Value) -> Caller | None:
        """None if the routine is not ready for so many arguments."""
        routine = callee.routine
        is_compiled = routine.epoch in (None, given["interp"].epoch)
        if not is_compiled or not routine.minimum <= count <= routine.maximum:
            return None
        given.update(self=callee, routine=routine, function=routine.function)
        given.update(epoch=routine.epoch)
        names = [f"a{position}" for position in range(count)]
        arguments = _converted(names, routine, given)
        text = (_OPENING + (_FRAMED if self.is_framed else _BARE)).format(
            given=", ".join(given),
            parameters=self.parameters + ", ".join(names),
            words=self.words + ", ".join(names),
            arguments=self.instance + ", ".join(arguments),
            is_outdated="" if routine.epoch is None else " or interp.epoch != epoch",
            is_unusual=self.is_unusual and f" or {self.is_unusual}",
            opening=self.opening,
            entering=self.entering,
            leaving=self.leaving,
        )
        if text not in _makers:
            scope: dict[str, Value] = {}
            exec(_compiled(text), _GLOBALS, scope)
            _makers[text] = scope["make"]
        caller = _makers[text](*given.values())
        RUNNERS.add(caller.__code__)
        return caller


def _compiled(text: str) -> Value:
    from .diskcache import disk

    return disk.fetch_or_make(
        ("caller", text), lambda: compile(text, "<caller>", "exec")
    )


def _converted(
    names: list[str], routine: Routine, given: dict[str, Value]
) -> list[str]:
    """The arguments as the function wants them. What that takes is added to `given`."""
    arguments = names.copy()
    for at, kind, convert in routine.conversions:
        if at < len(names):
            given[f"kind{at}"], given[f"convert{at}"] = kind, convert
            name = names[at]
            arguments[at] = (
                f"{name} if type({name}) is kind{at} else convert{at}({name})"
            )
    return arguments
