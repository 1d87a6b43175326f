"""Coroutines. Each runs on a greenlet, with Tcl frames of its own above the global one."""

from __future__ import annotations

from functools import lru_cache

from tcl2py.runtime.core.backtrace import as_signal
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.units import UNIT
from tcl2py.runtime.cpython import frames_from, has_finally
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import FrameType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.core.scopes import Frame
    from tcl2py.runtime.values.conversions import Value


class Coroutines:
    def __init__(self, interp: Interp) -> None:
        self.running: Coroutine | None = None
        # The namespaces that end their coroutines when they are deleted.
        self.homes: set[Namespace] = set()
        # Greenlets that must never run again, as they would when collected.
        self.frozen: list[object] = []

    @property
    def current(self) -> Command | None:
        """The running coroutine, while it still has its command."""
        return None if self.running is None or self.running.deleted else self.running

    def watch(self, home: Namespace) -> None:
        """A suspended coroutine keeps its namespace alive, so it must go first."""

        def end_coroutines() -> None:
            self.homes.discard(home)
            for found in list(home.commands.values()):
                if isinstance(found, Coroutine):
                    home.interp.delete_command(found)

        if home not in self.homes:
            self.homes.add(home)
            home.on_delete.append(end_coroutines)


class _Transfer:
    """What `yieldto` yields: a command to run in place of the coroutine's call."""

    def __init__(self, words: Sequence[Value], namespace: Namespace) -> None:
        self.words = words
        self.namespace = namespace


def _hide_frames(frame: Frame, change: int) -> None:
    """Count a stack's frames as in use while another stack runs, or stop doing so."""
    while frame.caller is not None:
        frame.namespace.hidden_frames += change
        frame = frame.caller


class Coroutine(Command):
    def __init__(self, interp: Interp, words: Sequence[Value]) -> None:
        from greenlet import getcurrent, greenlet

        self.interp = interp
        self.shared = interp.state(Coroutines)
        self.current_greenlet = getcurrent
        self.greenlet = greenlet(self._run)
        self.first_command = _Transfer(words, interp.frame.namespace)
        self.frame = interp.global_frame
        self.state = "yield"  # the command that it waits in, or "active"
        self.watchers = (self._command_changed,)

    def _run(self, _: Value) -> Value:
        words = self.first_command.words
        try:
            return self.interp.invoke(words, self.first_command.namespace)
        except Exception as exception:
            signal = as_signal(exception)
            if isinstance(signal, TclError):
                signal.note_command(words)
            raise signal from signal.__cause__

    def moving_to(self, namespace: Namespace) -> None:
        self.shared.watch(namespace)

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        # A loop, so that coroutines can hand over to each other without end.
        while True:
            if self.state == "yieldto":
                value: Value = list(words[1:])
            elif self.state == "active":
                message = f'coroutine "{to_str(words[0])}" is already running'
                raise TclError(message, "TCL COROUTINE BUSY")
            elif len(words) > 2:
                raise WrongArgs(words, 1, ["?arg?"])
            else:
                value = words[1] if len(words) == 2 else ""
            result = self._switch(self.greenlet.switch, value)
            if self.greenlet.dead:
                interp.delete_command(self)
            elif self.deleted:
                self._end()
            if type(result) is not _Transfer:
                return result
            words = result.words
            following = result.namespace.find_command(to_str(words[0]))
            if type(following) is not Coroutine or "invoke" in vars(following):
                return interp.invoke(words, result.namespace)
            self = following

    def _switch(self, resume: Value, value: Value) -> Value:
        interp, shared = self.interp, self.shared
        frame, outer = interp.frame, shared.running
        self.greenlet.parent = self.current_greenlet()
        _hide_frames(frame, 1)
        _hide_frames(self.frame, -1)
        interp.frame, shared.running, self.state = self.frame, self, "active"
        try:
            return resume(value)
        except Exception:
            interp.frame, shared.running = frame, outer
            interp.delete_command(self)
            raise
        finally:
            interp.frame, shared.running = frame, outer
            _hide_frames(frame, -1)

    def suspend(self, state: str, value: Value) -> Value:
        self.frame, self.state = self.interp.frame, state
        _hide_frames(self.frame, 1)
        return self.greenlet.parent.switch(value)  # type: ignore[union-attr]

    def _command_changed(self, old_name: str, new_name: str) -> None:
        if not new_name and self.state != "active":
            self._end()

    def _end(self) -> None:
        """Discard a suspended coroutine. Only its unset traces may still run."""
        if _may_run_finally(self.greenlet.gr_frame):
            self.shared.frozen.append(self.greenlet)
            self._switch(self._close_frames, None)
        else:
            from greenlet import GreenletExit

            self._switch(self.greenlet.throw, GreenletExit)

    def _close_frames(self, _: Value) -> None:
        interp = self.interp
        self.shared.running = None
        while interp.frame.caller is not None:
            interp.pop_frame(interp.frame)


def _may_run_finally(frame: FrameType | None) -> bool:
    """Whether unwinding might run a `finally` clause of a script, as Tcl never does."""
    return any(
        UNIT in waiting.f_globals and _has_finally(waiting.f_code)
        for waiting in frames_from(frame)
    )


_has_finally = lru_cache(maxsize=256)(has_finally)


@command("coroutine", "name cmd ?arg ...?")
def coroutine(interp: Interp, name: Value, first: Value, *rest: Value) -> Value:
    name = to_str(name)
    home, tail = interp.frame.namespace.home_of(name)
    if home is None:
        message = f'can\'t create procedure "{name}": unknown namespace'
        raise TclError(message, "TCL LOOKUP NAMESPACE")
    made = Coroutine(interp, (first, *rest))
    interp.define_command(home, tail, made)
    made.shared.watch(home)
    return made.invoke(interp, (name,))


def _running(interp: Interp, name: str) -> Coroutine:
    running = interp.state(Coroutines).running
    if running is None:
        message = f"{name} can only be called in a coroutine"
        raise TclError(message, "TCL COROUTINE ILLEGAL_YIELD")
    return running


@command("yield", "?returnValue?")
def yield_(interp: Interp, value: Value = "") -> Value:
    return _running(interp, "yield").suspend("yield", value)


@command("yieldto", "command ?arg ...?")
def yieldto(interp: Interp, first: Value, *rest: Value) -> Value:
    running, namespace = _running(interp, "yieldto"), interp.frame.namespace
    if namespace.dying:
        message = "yieldto called in deleted namespace"
        raise TclError(message, "TCL COROUTINE YIELDTO_IN_DELETED")
    return running.suspend("yieldto", _Transfer((first, *rest), namespace))
