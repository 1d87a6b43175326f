"""`self`, `next` and `nextto`: the commands that only a method's body can use."""

from __future__ import annotations

from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

from .methods import MethodFrame, Procedure, nothing_next
from .model import oo_error, require_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


def _outside_method(name: str) -> TclError:
    message = f"{name} may only be called from inside a method"
    return oo_error(message, "CONTEXT_REQUIRED")


class Next(Command):
    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        frame = interp.frame
        if type(frame) is not MethodFrame:
            raise _outside_method("next")
        return _continue_at(interp, frame, frame.index + 1, words, 1)


class NextTo(Command):
    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        frame = interp.frame
        if type(frame) is not MethodFrame:
            raise _outside_method(to_str(words[0]))
        if len(words) < 2:
            raise WrongArgs(words, 1, ["class ?arg...?"])
        name, chain = to_str(words[1]), frame.chain
        cls = require_object(frame.namespace, name).as_class
        if cls is None:
            raise oo_error(f'"{name}" is not a class', "CLASS_REQUIRED")
        candidates = range(len(chain.filter_owners), len(chain.methods))
        places = [i for i in candidates if chain.methods[i].declarer is cls]
        if not places:
            message = f'{chain.noun} has no non-filter implementation by "{name}"'
            raise oo_error(message, "CLASS_NOT_THERE")
        if places[0] <= frame.index:
            message = f'{chain.noun} implementation by "{name}" not reachable from here'
            raise oo_error(message, "CLASS_NOT_REACHABLE")
        return _continue_at(interp, frame, places[0], words, 2)


def _continue_at(
    interp: Interp, frame: MethodFrame, index: int, words: Sequence[Value], skip: int
) -> Value:
    """Run a later step of the chain, as if the method's caller had called it."""
    target, chain, namespace = frame.target, frame.chain, frame.namespace
    if target.destroyed:
        while index < len(chain.steps) and type(chain.methods[index]) is Procedure:
            index += 1
    if index >= len(chain.steps):
        raise nothing_next(chain)
    assert frame.caller is not None
    interp.frame = frame.caller
    namespace.hidden_frames += 1
    try:
        return chain.steps[index].call(interp, target, chain, index, words, skip)
    finally:
        namespace.hidden_frames -= 1
        interp.frame = frame


class Self(Command):
    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        frame = interp.frame
        if type(frame) is not MethodFrame:
            raise _outside_method("self")
        if len(words) == 1:
            return frame.target.name
        if len(words) > 2:
            raise WrongArgs(words, 1, ["subcommand"])
        return _QUESTIONS[choose(words[1], _QUESTIONS, "subcommand")](frame)


def _caller(frame: MethodFrame) -> Value:
    caller = frame.caller
    if type(caller) is not MethodFrame:
        raise oo_error("caller is not an object", "CONTEXT_REQUIRED")
    method = caller.method
    return [method.declarer.owner.name, caller.target.name, method.name]


def _class(frame: MethodFrame) -> Value:
    if not frame.method.declarer.is_class:
        raise oo_error("method not defined by a class", "UNMATCHED_CONTEXT")
    return frame.method.declarer.owner.name


def _require_filter(frame: MethodFrame) -> None:
    if frame.index >= len(frame.chain.filter_owners):
        raise oo_error("not inside a filtering context", "UNMATCHED_CONTEXT")


def _filter(frame: MethodFrame) -> Value:
    _require_filter(frame)
    source = frame.chain.filter_owners[frame.index]
    kind = "class" if source.is_class else "object"
    return [source.owner.name, kind, frame.method.name]


def _target(frame: MethodFrame) -> Value:
    _require_filter(frame)
    return _step(frame, len(frame.chain.filter_owners))


def _step(frame: MethodFrame, index: int) -> Value:
    if index >= len(frame.chain.methods):
        return ""
    method = frame.chain.methods[index]
    return [method.declarer.owner.name, method.name]


_QUESTIONS: dict[str, Callable[[MethodFrame], Value]] = {
    "call": lambda frame: [frame.chain.describe(), frame.index],
    "caller": _caller,
    "class": _class,
    "filter": _filter,
    "method": lambda frame: frame.method.name,
    "namespace": lambda frame: frame.namespace.full_name,
    "next": lambda frame: _step(frame, frame.index + 1),
    "object": lambda frame: frame.target.name,
    "target": _target,
}
