"""Functions that call one command by one word, with a fixed number of arguments.

A proc that is called often gets one from `core.templates`. Quickened code looks for it in
`Namespace.callers`, which forgets it when the word's meaning may have changed.
"""

from __future__ import annotations

from tcl2py.runtime.core.namespaces import NO_CALLERS, Imported
from tcl2py.runtime.core.routines import Callee, Proc
from tcl2py.runtime.core.scopes import NO_LINKS, CallFrame
from tcl2py.runtime.core.templates import Template
from tcl2py.runtime.core.units.quick import MOST_ARGUMENTS, caller_key

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Command
    from tcl2py.runtime.core.templates import Caller
    from tcl2py.runtime.values.conversions import Value

_MethodType: Callable[..., Caller] = type(caller_key.__get__(0))

# Making a caller takes about as long as this many calls gain.
_CALLS_BEFORE_FIRST = 300
# After those, one in so many calls by name leaves a caller. So the frequent ones do soon.
_CALLS_BETWEEN = 50

_BARE = Template(words="word, ", is_framed=False)
_FRAMED = Template(words="word, ")


def _proc_caller(interp: Interp, proc: Proc, word: str, count: int) -> Caller | None:
    template = _FRAMED if proc.routine.framed else _BARE
    frame = {"Frame": CallFrame, "namespace": proc.namespace, "links": NO_LINKS}
    return template.fill(proc, count, interp=interp, command=proc, word=word, **frame)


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
        if command is None:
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
