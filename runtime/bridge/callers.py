"""Functions that call one command by one word, with a fixed number of arguments.

`Callee.invoke` decides at each call what is the same at every call from one place. A proc
that is called often gets a function with those decisions made. Quickened code looks for
one in `Namespace.callers`, which forgets it when the word's meaning may have changed.
"""

from __future__ import annotations

from tcl2py.runtime.core.namespaces import NO_CALLERS, Imported
from tcl2py.runtime.core.routines import RUNNERS, Callee, Proc, run_tail_call
from tcl2py.runtime.core.scopes import NO_LINKS, NO_VALUES, CallFrame
from tcl2py.runtime.core.units.quick import MOST_ARGUMENTS, caller_key
from tcl2py.runtime.values.errors import Return, TailCall

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Command
    from tcl2py.runtime.values.conversions import Value

    Caller = Callable[..., Value]

_MethodType: Callable[..., Caller] = type(caller_key.__get__(0))

# Compiling a template takes as long as this many calls gain.
_CALLS_BEFORE_FIRST = 500
# After those, one in so many calls by name leaves a caller. So the frequent ones do soon.
_CALLS_BETWEEN = 50

_OPENING = """
def make(self, interp, word, routine, function, epoch, namespace, {conversions}):
    def call({parameters}):
        if routine.epoch is not epoch{is_outdated} or (
            routine.may_take_long and not interp.has_room
        ):
            return invoke(self, interp, (word, {parameters}))
"""
# These two follow `Callee.invoke`.
_BARE = """
        try:
            result = function({arguments})
        except Exception as exception:
            raise self._failed(exception, (word, {parameters}))
        return "" if result is None else result
    return call
"""
_FRAMED = """
        caller = interp.frame
        frame = interp.frame = CallFrame()
        frame.namespace = namespace
        frame.caller = caller
        frame.level = level = caller.level + 1
        frame.words = words = word, {parameters}
        frame.is_proc = True
        frame.callee = self
        frame.preset = NO_LINKS
        frame.cells = NO_CELLS
        frame.values = NO_VALUES
        frame.context = frame.owned = frame.view = None
        try:
            if level > interp.recursion_limit:
                raise RecursionError
            result = function({arguments})
            return "" if result is None else result
        except TailCall as signal:
            command, words = signal.command, signal.words
        except Return as signal:
            return signal.leave()
        except Exception as exception:
            raise self._failed(exception, words)
        finally:
            if (frame.owned and interp.has_traced_variables) or namespace.dying:
                interp.pop_frame(frame)
            interp.frame = caller
        return run_tail_call(interp, command, words, namespace)
    return call
"""
_GLOBALS = {
    "CallFrame": CallFrame,
    "NO_CELLS": NO_LINKS.cells,
    "NO_LINKS": NO_LINKS,
    "NO_VALUES": NO_VALUES,
    "Return": Return,
    "TailCall": TailCall,
    "invoke": Callee.invoke,
    "run_tail_call": run_tail_call,
}

_makers: dict[tuple[object, ...], Callable[..., Caller]] = {}


def _maker(
    count: int, converted: tuple[int, ...], is_framed: bool, may_expire: bool
) -> Callable[..., Caller]:
    """`converted` are the positions of the arguments that the function wants so."""
    names = [f"a{position}" for position in range(count)]
    arguments = [
        (
            f"{name} if type({name}) is kind{at} else convert{at}({name})"
            if at in converted
            else name
        )
        for at, name in enumerate(names)
    ]
    text = (_OPENING + (_FRAMED if is_framed else _BARE)).format(
        parameters=", ".join(names),
        arguments=", ".join(arguments),
        conversions=", ".join(f"kind{at}, convert{at}" for at in converted),
        is_outdated=" or interp.epoch != epoch" if may_expire else "",
    )
    scope: dict[str, Value] = {}
    exec(compile(text, "<caller>", "exec"), _GLOBALS, scope)
    return scope["make"]  # type: ignore[no-any-return]


def _proc_caller(interp: Interp, proc: Proc, word: str, count: int) -> Caller | None:
    routine = proc.routine
    is_compiled = routine.epoch is None or routine.epoch == interp.epoch
    if not is_compiled or not routine.minimum <= count <= routine.maximum:
        return None
    conversions = [each for each in routine.conversions if each[0] < count]
    converted = tuple(position for position, _, _ in conversions)
    shape = count, converted, routine.framed, routine.epoch is not None
    if shape not in _makers:
        _makers[shape] = _maker(*shape)
    given = routine, routine.function, routine.epoch, proc.namespace
    helpers = [helper for _, *pair in conversions for helper in pair]
    caller: Value = _makers[shape](proc, interp, word, *given, *helpers)
    RUNNERS.add(caller.__code__)
    return caller  # type: ignore[no-any-return]


def _any_caller(interp: Interp, command: Command, word: str) -> Caller:
    def call(*words: Value) -> Value:
        return command.invoke(interp, words)

    return _MethodType(call, word)


def _leave_caller(interp: Interp, command: Command, word: str, count: int) -> None:
    namespace, steps = interp.frame.namespace, [command]
    while type(steps[-1]) is Imported and "invoke" not in vars(steps[-1]):
        steps.append(steps[-1].target)
    origin, key = steps[-1], caller_key(word, count)
    if key in namespace.callers or count > MOST_ARGUMENTS:
        return
    if type(origin) is not Proc or "invoke" in vars(origin):
        caller: Caller | None = _any_caller(interp, command, word)
    else:
        caller = _proc_caller(interp, origin, word, count)
    if caller is not None:
        if namespace.callers is NO_CALLERS:
            namespace.callers = {}
        namespace.callers[key] = caller
        for step in steps:
            interp.note_resolution(step, namespace.callers, key)


def calling_by_name(interp: Interp) -> Caller:
    """`Interp.call`, for a word that is a literal and has no caller yet."""
    calls_left = _CALLS_BEFORE_FIRST

    def call(*words: Value) -> Value:
        nonlocal calls_left
        command = interp.frame.namespace.resolved.get(words[0])
        if command is None or interp.stepping:
            return interp.invoke(words)
        calls_left -= 1
        if not calls_left:
            calls_left = _CALLS_BETWEEN
            _leave_caller(interp, command, words[0], len(words) - 1)
        return command.invoke(interp, words)

    return call


def calling_directly(interp: Interp, proc: Proc) -> Caller:
    """What a module calls for its own proc that has a frame."""
    routine, word = proc.routine, proc.name
    calls_left = _CALLS_BEFORE_FIRST // 2 if routine.minimum == routine.maximum else -1
    invoke: Callable[[Proc, Interp, Sequence[Value]], Value] = Callee.invoke

    def call(*words: Value) -> Value:
        nonlocal calls_left
        calls_left -= 1
        if not calls_left and routine.minimum <= MOST_ARGUMENTS:
            proc.offer(
                direct, _proc_caller(interp, proc, word, routine.minimum) or direct
            )
        return invoke(proc, interp, words)

    direct = _MethodType(call, word)
    return direct
