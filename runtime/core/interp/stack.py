"""Tcl's stack of frames, and the levels that name them."""

from __future__ import annotations

from tcl2py.runtime.core.backtrace import bare_activations
from tcl2py.runtime.core.scopes import Frame, LookedUpVariables, Variables
from tcl2py.runtime.cpython import call_with_room
from tcl2py.runtime.values.conversions import as_number, to_str
from tcl2py.runtime.values.errors import Signal, TclError, broken_assumption

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value


def _bad_level(text: str) -> TclError:
    return TclError(f'bad level "{text}"', ["TCL", "LOOKUP", "LEVEL", text])


class CallStack:
    def __init__(self, root: Namespace) -> None:
        self.root = root
        self.has_room = False  # see `with_room`
        self.wasted_rooms = 0
        self.has_traced_variables = False  # a script has set a trace on one
        self.frame = self.global_frame = frame = Frame(root, None, (), False)
        # The global frame shows the root's tables, so one fast path serves it and procs.
        scope = root.scope
        frame.view, frame.values, frame.cells = scope.view, scope.values, scope.cells
        self.looked_up = LookedUpVariables()
        self.looked_up.__cells__, self.looked_up.__interp__ = {}, root.interp

    def variables(self) -> Variables:
        """The `v` for code that is about to run in the current frame."""
        view = self.frame.view
        return self.looked_up if view is None else view

    def push_namespace(self, namespace: Namespace, words: Sequence[Value]) -> Frame:
        """Enter a namespace. Pass the result to `pop_frame`."""
        self.frame = Frame(namespace, self.frame, words, False)
        return self.frame

    def pop_frame(self, frame: Frame) -> None:
        assert frame.caller is not None
        self.frame = frame.caller
        if frame.owned and self.has_traced_variables:
            frame.close()
        if frame.namespace.dying and not self.is_active(frame.namespace):
            frame.namespace.empty()

    def is_active(self, namespace: Namespace) -> bool:
        frame = self.frame
        while frame.caller is not None:
            if frame.namespace is namespace:
                return True
            frame = frame.caller
        return namespace.hidden_frames > 0

    def frame_at(self, level: int) -> Frame | None:
        frame: Frame | None = self.frame
        while frame is not None and frame.level > level:
            frame = frame.caller
        return frame if frame is not None and frame.level == level else None

    def parse_level(self, word: Value) -> Frame | None:
        """The frame that `1` or `#0` names. None when the word is not a level."""
        if (word == 1 and type(word) is int or word == "1") and self.frame.caller:
            return self.frame.caller
        if word == "#0":
            return self.global_frame
        if type(word) is int and 0 <= word <= self.frame.level:
            return self.frame_at(self.frame.level - word)
        if type(word) is list and len(word) > 1:
            return None
        text = to_str(word)
        if text[:1].isalpha() or text[:1] == ":":
            return None
        absolute = text[:1] == "#"
        number = as_number(text.removeprefix("#"))
        if type(number) is int and abs(number) < 1 << 32:
            number = (number + (1 << 31)) % (1 << 32) - (1 << 31)
        frame = None
        if type(number) is int and 0 <= number < 1 << 31:
            frame = self.frame_at(number if absolute else self.frame.level - number)
        elif not absolute and not text[:1].isdigit():
            return None
        if frame is None:
            raise _bad_level(text)
        return frame

    def require_level(self, word: Value) -> Frame:
        frame = self.global_frame if word == "#0" else self.parse_level(word)
        if frame is None:
            raise _bad_level(to_str(word))
        return frame

    def with_room(self, function: Callable[..., Value], *arguments: Value) -> Value:
        """Make a call that may run for long and go deep. It costs some microseconds."""
        if self.has_room:
            return function(*arguments)
        self.has_room = True
        try:
            return call_with_room(function, *arguments)
        finally:
            self.has_room = False

    def with_frames(self, action: Callable[[], Value]) -> Value:
        """Run code that nobody expected from procs that have no frame: each of them
        gets a closed one first, so that levels count as they do in Tcl."""
        current = self.frame
        try:
            for namespace, words in bare_activations(CallStack.with_frames.__code__):
                # A frame in another interpreter's namespace would have its commands.
                if namespace.interp is self.root.interp:
                    self.frame = Frame(namespace, self.frame, words, True)
            return action()
        finally:
            self.frame = current

    def unforeseen(self, what: str, action: Callable[[], Value]) -> Value:
        """Like `with_frames`, for a caller that is ready for errors but no other code."""
        try:
            return self.with_frames(action)
        except TclError:
            raise
        except Signal:
            raise broken_assumption(
                f"{what} tried to end its caller's loop or proc"
            ) from None
