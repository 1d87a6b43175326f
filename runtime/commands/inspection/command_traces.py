"""Traces on commands: on their renaming and deletion, and on their execution.

A command with an execution trace gets its own `invoke`. While a step trace is active
the interpreter gets its own `call` and `invoke` too, and nothing is compiled inline.
So code that is not traced pays nothing.
"""

from __future__ import annotations

from tcl2py.runtime.core.backtrace import as_signal
from tcl2py.runtime.core.compiling import command_prefix, with_arguments
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.core.rebinding import give_up_exact_code
from tcl2py.runtime.core.routines import Proc, abbreviated
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import (
    OK,
    BrokenAssumption,
    Signal,
    TclError,
    unsupported,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Iterable, Sequence

    from tcl2py.runtime.core.namespaces import Command, Namespace
    from tcl2py.runtime.values.conversions import Value


class _Trace:
    def __init__(self, operations: list[str], script: Value) -> None:
        self.operations = operations
        self.script = to_str(script)
        self.prefix = command_prefix(script)
        self.is_step = "enterstep" in operations or "leavestep" in operations
        self.running = False
        self.removed = False

    def fire(self, interp: Interp, operation: str, *details: Value) -> None:
        if operation not in self.operations or self.running or self.removed:
            return
        script = with_arguments(self.prefix, (*details, operation))
        self.running = True
        try:
            interp.eval(script)
        finally:
            self.running = False


class _Traced:
    """The traces of one command, newest first. It is one of the command's watchers."""

    def __init__(self, interp: Interp, command: Command) -> None:
        self.interp = interp
        self.command = command
        self.traces: list[_Trace] = []
        self.renaming = False
        # First, so that imported copies still exist when a delete trace runs.
        command.watchers = [self, *command.watchers]

    def __call__(self, old_name: str, new_name: str) -> None:
        if new_name and self.renaming:
            return
        was_renaming, self.renaming = self.renaming, True
        for trace in self.traces:
            operation = "rename" if new_name else "delete"
            if operation in trace.operations and not trace.removed:
                script = with_arguments(trace.prefix, (old_name, new_name, operation))
                try:
                    self.interp.eval(script)
                except BrokenAssumption:
                    raise
                except Signal:  # Tcl ignores errors in these traces
                    continue
        self.renaming = was_renaming
        if not new_name:
            self.keep([])

    def keep(self, traces: list[_Trace]) -> None:
        for trace in self.traces:
            trace.removed = trace not in traces
        self.traces = traces
        overrides = vars(self.command)
        if not any(trace.operations[0] not in ("rename", "delete") for trace in traces):
            overrides.pop("invoke", None)
        else:
            overrides["invoke"] = self.invoke

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        command, steps = self.command, interp.state(_Steps)
        name = command.full_name

        def run() -> Value:
            if command.deleted or command.full_name != name:
                return self._invoke_successor(words)
            started = steps.start([trace for trace in self.traces if trace.is_step])
            try:
                return type(command).invoke(command, interp, words)
            finally:
                steps.stop(started)

        return steps.surround(words, run, "", lambda: self.traces)

    def _invoke_successor(self, words: Sequence[Value]) -> Value:
        """An enter trace took the command away, so its name is resolved again."""
        found = self.interp.frame.namespace.find_command(to_str(words[0]))
        if found is None:
            return Interp.invoke(self.interp, words)
        return type(found).invoke(found, self.interp, words)


class _Steps:
    """The step traces that are active in an interpreter, oldest first."""

    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.active: list[_Trace] = []
        self.paused = False  # an execution trace's own script is running

    def start(self, traces: list[_Trace]) -> list[_Trace]:
        started = [t for t in traces if t not in self.active and not t.running]
        if started:
            self._become([*self.active, *started])
        return started

    def stop(self, started: list[_Trace]) -> None:
        if started:
            self._become([trace for trace in self.active if trace not in started])

    def _become(self, active: list[_Trace]) -> None:
        interp, changed = self.interp, bool(active) != bool(self.active)
        self.active = active
        if not changed:
            return
        if active:
            vars(interp).update(call=self.call, invoke=self.invoke)
        else:
            del vars(interp)["call"], vars(interp)["invoke"]
        interp.handle.call = interp.call
        interp.stepping = bool(active)
        give_up_exact_code(interp)
        interp.epoch += 1
        interp.forget_resolutions()

    def call(self, *words: Value) -> Value:
        return self.invoke(words)

    def invoke(
        self, words: Sequence[Value], namespace: Namespace | None = None
    ) -> Value:
        def run() -> Value:
            return Interp.invoke(self.interp, words, namespace)

        if self.paused or not words:
            return run()
        return self.surround(words, run, "step", lambda: self.active)

    def surround(
        self,
        words: Sequence[Value],
        run: Callable[[], Value],
        suffix: str,
        traces: Callable[[], list[_Trace]],
    ) -> Value:
        """Run a command between its enter and leave traces."""
        shown = list(words)
        self._fire(traces(), "enter", suffix, shown)
        try:
            result = run()
        except Exception as exception:
            signal = as_signal(exception)
            ending = signal.status, signal.value
            self._fire(reversed(traces()), "leave", suffix, shown, *ending)
            raise
        self._fire(reversed(traces()), "leave", suffix, shown, OK, result)
        return result

    def _fire(
        self, traces: Iterable[_Trace], moment: str, suffix: str, *details: Value
    ) -> None:
        was_paused, self.paused = self.paused, True
        try:
            for trace in traces:
                trace.fire(self.interp, moment + suffix, *details)
        except TclError as error:
            error.note(f'{moment} trace on "{abbreviated(to_str(details[0]), 55)}"')
            error.freeze(names_command=False)
            raise
        finally:
            self.paused = was_paused


def _find(interp: Interp, name: Value) -> _Traced:
    command = interp.frame.namespace.require_command(to_str(name))
    known = (watcher for watcher in command.watchers if isinstance(watcher, _Traced))
    return next(known, None) or _Traced(interp, command)


def add(interp: Interp, name: Value, operations: list[str], script: Value) -> str:
    traced, trace = _find(interp, name), _Trace(operations, script)
    if operations[0] not in ("rename", "delete"):
        origin = traced.command.origin()
        if trace.is_step and isinstance(origin, Proc):
            _make_steppable(origin)
        interp.intercept(traced.command)
    traced.keep([trace, *traced.traces])
    return ""


def _make_steppable(proc: Proc) -> None:
    """Have a proc compiled from its text, so that its commands can be seen."""
    if proc.routine.body is None:
        raise unsupported("step traces on a proc that was translated without its text")
    proc.routine.epoch = -1


def remove(interp: Interp, name: Value, operations: list[str], script: Value) -> str:
    traced = _find(interp, name)
    for trace in traced.traces:
        if trace.operations == operations and trace.script == to_str(script):
            traced.keep([other for other in traced.traces if other is not trace])
            break
    return ""


def describe(interp: Interp, name: Value, operations: Collection[str]) -> list[Value]:
    """`trace info`, for the traces that have some of these operations."""
    traces = _find(interp, name).traces
    return [[t.operations, t.script] for t in traces if t.operations[0] in operations]
