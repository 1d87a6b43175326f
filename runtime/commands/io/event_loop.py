"""The event loop: timers, channel events, idle scripts and background errors.

An interpreter shares one loop with all its descendants.
"""

from __future__ import annotations

import heapq
import time
from collections import deque
from functools import partial

from tcl2py.runtime.core.completion import caught, return_options
from tcl2py.runtime.values.conversions import to_list
from tcl2py.runtime.values.errors import Break, BrokenAssumption, Signal, TclError

from .devices import Wait
from .output import Channels, flush_stdout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .channel import Channel
    from .readiness import BackgroundCopy

_LONGEST_WAIT = 86_400.0


class Scheduled:
    """A script given to `after`. An idle one has no due time."""

    def __init__(self, interp: Interp, script: Value, due: float | None) -> None:
        self.interp, self.script, self.due = interp, script, due


class EventLoop:
    def __init__(self, interp: Interp) -> None:
        self.scheduled: dict[int, Scheduled] = {}
        self.watched: dict[Channel, None] = {}
        self.copies: list[BackgroundCopy] = []
        self._count = 0
        # These two keep cancelled numbers until they come up.
        self._timers: list[tuple[float, int]] = []
        self._idle: deque[int] = deque()
        self._ready: deque[Callable[[], None]] = deque()
        self._failures: deque[tuple[Interp, Signal]] = deque()

    def schedule(self, interp: Interp, script: Value, delay: float | None) -> int:
        number, self._count = self._count, self._count + 1
        due = None if delay is None else time.monotonic() + delay
        self.scheduled[number] = Scheduled(interp, script, due)
        if due is None:
            self._idle.append(number)
        else:
            heapq.heappush(self._timers, (due, number))
        return number

    def run_one(self, wait: bool) -> bool:
        """Handle one event, or else the idle scripts. False if there was nothing to
        do or, when waiting, nothing that could ever happen."""
        while not self._ready:
            has_idle_work = bool(self._idle or self._failures)
            can_happen = self._poll(wait and not has_idle_work)
            if self._ready:
                break
            if has_idle_work:
                return self.run_idle()
            if not (wait and can_happen):
                return False
        self._ready.popleft()()
        return True

    def run_idle(self) -> bool:
        """Run the idle scripts that are waiting now, but not those that they add."""
        had_work, newest = bool(self._idle or self._failures), self._count
        self._report_failures()
        while self._idle and self._idle[0] < newest:
            self._run_scheduled(self._idle.popleft())
        return had_work

    def _run_timers(self) -> None:
        now, newest, timers = time.monotonic(), self._count, self._timers
        while timers and timers[0][0] <= now and timers[0][1] < newest:
            self._run_scheduled(heapq.heappop(timers)[1])

    def _run_scheduled(self, number: int) -> None:
        entry = self.scheduled.pop(number, None)
        if entry is not None:
            self.run_handler(entry.interp, entry.script, '"after" script')

    def run_handler(self, interp: Interp, script: Value, context: str = "") -> bool:
        """Run a script globally. A failure becomes a background error."""
        if interp.deleted:
            return True
        try:
            interp.eval_in(interp.global_frame, script)
        except Signal as signal:
            if context and isinstance(signal, TclError):
                signal.note(context)
            self.add_failure(interp, signal)
            return False
        return True

    def add_failure(self, interp: Interp, signal: Signal) -> None:
        self._failures.append((interp, caught(interp, signal)))

    def _report_failures(self) -> None:
        while self._failures:
            interp, signal = self._failures.popleft()
            if interp.deleted:
                continue
            handler = to_list(interp.background_handler)
            call = [*handler, signal.value, return_options(signal)]
            try:
                interp.eval_in(interp.global_frame, call)
            except Break:
                self._failures = deque(f for f in self._failures if f[0] is not interp)
            except BrokenAssumption:
                raise
            except TclError as error:
                complain(interp, f"error in background error handler:\n{error.info}")
            except Signal:
                continue

    def _next_due(self) -> float | None:
        while self._timers:
            due, number = self._timers[0]
            entry = self.scheduled.get(number)
            if entry is not None and not entry.interp.deleted:
                return due
            heapq.heappop(self._timers)
        return None

    def _poll(self, wait: bool) -> bool:
        """Queue the events that are ready. False if there is no source of any."""
        due, waits = self._next_due(), self._waits()
        timeout = 0.0
        if wait and (waits or due is not None):
            flush_stdout()
            remaining = _LONGEST_WAIT if due is None else due - time.monotonic()
            timeout = min(max(remaining, 0.0), _LONGEST_WAIT)
        if waits:
            from .waiting import ready_among

            self._ready += (each.action for each in ready_among(waits, timeout))
        elif timeout:
            time.sleep(timeout)
        if due is not None and due <= time.monotonic():
            self._ready.append(self._run_timers)
        return bool(waits) or due is not None

    def _waits(self) -> list[Wait]:
        found: list[Wait] = []
        for copy in list(self.copies):
            advance = partial(self._advance, copy)
            if copy.is_abandoned():
                copy.stop()
            elif copy.target.is_backed_up:
                continue
            elif copy.source.blocked and not copy.is_done:
                found += _wait_for(copy.source, False, advance)
            else:
                found.append(Wait(None, False, advance))
        for channel in list(self.watched):
            if channel.is_backed_up:
                found += _wait_for(channel, True, partial(_drain, channel))
            elif channel.closed:
                del self.watched[channel]
                continue
            found += channel.device.chores()
            for interp, event in reversed(channel.handlers):
                writing = event == "writable"
                if getattr(channel, event) and not (writing and channel.is_backed_up):
                    notify = partial(self._notify, channel, interp, event)
                    found += _wait_for(channel, writing, notify)
        return found

    def post(self, channel: Channel, writing: bool) -> None:
        """Act at once on a device's own word that it is ready."""
        if not writing:
            channel.blocked = False
        elif channel.is_backed_up:
            channel.flush_in_background()
            return
        for interp, event in list(reversed(channel.handlers)):
            if (event == "writable") == writing:
                self._notify(channel, interp, event)

    def _advance(self, copy: BackgroundCopy) -> None:
        if copy in self.copies and not copy.is_abandoned():
            copy.advance()

    def _notify(self, channel: Channel, interp: Interp, event: str) -> None:
        script = channel.handlers.get((interp, event))
        if script is not None and not self.run_handler(interp, script):
            channel.set_handler(interp, event, None)


def _drain(channel: Channel) -> None:
    if channel.is_backed_up:
        channel.flush_in_background()


def _wait_for(
    channel: Channel, writing: bool, action: Callable[[], None]
) -> list[Wait]:
    """Nothing, if only the device itself can say when it is ready."""
    if (not writing and channel.has_input()) or channel.device.is_ready(writing):
        return [Wait(None, writing, action)]
    target = channel.device.waitable(writing)
    return [] if target is None else [Wait(target, writing, action)]


def event_loop(interp: Interp) -> EventLoop:
    while interp.parent is not None:
        interp = interp.parent
    return interp.state(EventLoop)


def complain(interp: Interp, text: str) -> None:
    """Write a line to stderr, if that is possible."""
    try:
        interp.state(Channels)["stderr"].write(text + "\n")
    except TclError:
        pass
