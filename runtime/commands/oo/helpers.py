"""`self`, `next` and `nextto`: the commands that only a method's body can use."""

from __future__ import annotations

from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

from .methods import nothing_next
from .model import oo_error, require_object
from .procedures import Place, Procedure, object_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.scopes import Frame
    from tcl2py.runtime.values.conversions import Value


def _outside_method(name: str) -> TclError:
    message = f"{name} may only be called from inside a method"
    return oo_error(message, "CONTEXT_REQUIRED")


class Next(Command):
    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        running = interp.frame.callee
        if type(running) is not Place:
            raise _outside_method("next")
        return _continue_at(interp, running, running.index + 1, words, 1)


class NextTo(Command):
    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        running = interp.frame.callee
        if type(running) is not Place:
            raise _outside_method(to_str(words[0]))
        if len(words) < 2:
            raise WrongArgs(words, 1, ["class ?arg...?"])
        name, chain = to_str(words[1]), running.chain
        cls = require_object(interp.frame.namespace, name).as_class
        if cls is None:
            raise oo_error(f'"{name}" is not a class', "CLASS_REQUIRED")
        candidates = range(len(chain.filter_owners), len(chain.methods))
        places = [i for i in candidates if chain.methods[i].declarer is cls]
        if not places:
            message = f'{chain.noun} has no non-filter implementation by "{name}"'
            raise oo_error(message, "CLASS_NOT_THERE")
        if places[0] <= running.index:
            message = f'{chain.noun} implementation by "{name}" not reachable from here'
            raise oo_error(message, "CLASS_NOT_REACHABLE")
        return _continue_at(interp, running, places[0], words, 2)


def _continue_at(
    interp: Interp, running: Place, index: int, words: Sequence[Value], skip: int
) -> Value:
    """Run a later step of the chain, as if the method's caller had called it."""
    frame = interp.frame
    target, chain, namespace = object_of(frame), running.chain, frame.namespace
    if target.destroyed:
        while index < len(chain.steps) and isinstance(chain.methods[index], Procedure):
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
        running = interp.frame.callee
        if type(running) is not Place:
            raise _outside_method("self")
        if len(words) == 1:
            return object_of(interp.frame).own_name()
        if len(words) > 2:
            raise WrongArgs(words, 1, ["subcommand"])
        question = choose(words[1], _SUBCOMMANDS, "subcommand")
        if question in _ABOUT_FRAME:
            return _ABOUT_FRAME[question](interp.frame)
        return _ABOUT_PLACE[question](running)


def _caller(own: Frame) -> Value:
    frame = own.caller
    caller = frame.callee if frame else None
    if frame is None or type(caller) is not Place:
        raise oo_error("caller is not an object", "CONTEXT_REQUIRED")
    method = caller.method
    return [method.declarer.owner.name, object_of(frame).name, method.name]


def _class(running: Place) -> Value:
    if not running.method.declarer.is_class:
        raise oo_error("method not defined by a class", "UNMATCHED_CONTEXT")
    return running.method.declarer.owner.name


def _require_filter(running: Place) -> None:
    if running.index >= len(running.chain.filter_owners):
        raise oo_error("not inside a filtering context", "UNMATCHED_CONTEXT")


def _filter(running: Place) -> Value:
    _require_filter(running)
    source = running.chain.filter_owners[running.index]
    kind = "class" if source.is_class else "object"
    return [source.owner.name, kind, running.method.name]


def _target(running: Place) -> Value:
    _require_filter(running)
    return _step(running, len(running.chain.filter_owners))


def _step(running: Place, index: int) -> Value:
    if index >= len(running.chain.methods):
        return ""
    method = running.chain.methods[index]
    return [method.declarer.owner.name, method.name]


_ABOUT_FRAME: dict[str, Callable[[Frame], Value]] = {
    "caller": _caller,
    "namespace": lambda frame: object_of(frame).namespace.full_name,
    "object": lambda frame: object_of(frame).own_name(),
}
_ABOUT_PLACE: dict[str, Callable[[Place], Value]] = {
    "call": lambda running: [running.chain.describe(), running.index],
    "class": _class,
    "filter": _filter,
    "method": lambda running: running.method.name,
    "next": lambda running: _step(running, running.index + 1),
    "target": _target,
}
_SUBCOMMANDS = sorted([*_ABOUT_FRAME, *_ABOUT_PLACE])
