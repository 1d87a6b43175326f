"""An interpreter, which runs commands and scripts. Its bases have a job each:

commands   the table of commands: defining, renaming and deleting them
stack      Tcl's stack of frames
variables  reaching variables by name, from the current frame
"""

from __future__ import annotations

import sys

from tcl2py.runtime.core import compiling, seams
from tcl2py.runtime.core.backtrace import raise_from_script
from tcl2py.runtime.core.namespaces import Namespace
from tcl2py.runtime.core.rebinding import give_up_exact_code
from tcl2py.runtime.core.registry import install_builtins
from tcl2py.runtime.core.scopes import GlobalScope
from tcl2py.runtime.core.startup import define_globals
from tcl2py.runtime.values.conversions import Spelled, to_list, to_str
from tcl2py.runtime.values.errors import (
    Return,
    Signal,
    TclError,
    invalid_command,
    stray,
)

from .commands import CommandTable
from .variables import VariableAccess

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeVar

    from tcl2py.runtime.core.rebinding import Watched
    from tcl2py.runtime.core.scopes import Frame
    from tcl2py.runtime.core.units import Unit
    from tcl2py.runtime.values.conversions import Value

    State = TypeVar("State")

# Tcl allows 1,000 nested calls, and one may take several Python frames.
_PYTHON_DEPTH = 12_000


class Interp(CommandTable, VariableAccess):
    # CPython speeds up the method calls only of an instance that has few other
    # attributes than slots.
    __slots__ = (
        "frame",
        "global_frame",
        "root",
        "named",
        "homes",
        "looked_up",
        "epoch",
        "recursion_limit",
        "scripts",
        "handle",
        "stepping",
        "has_room",
        "last_error",
        "latest_error",
        "has_traced_variables",
        "is_safe",
        "_states",
    )

    def __init__(self, parent: Interp | None = None, is_safe: bool = False) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _PYTHON_DEPTH))
        sys.set_int_max_str_digits(0)
        self.parent = parent
        self.is_safe = is_safe  # see `commands.interps.safety`
        self.children: dict[str, Interp] = {}
        self.recursion_limit = 1000
        self.is_program = False  # it owns the process, rather than serving Python
        self.is_exiting = False
        self.ported = False  # it runs code that was translated with --port
        self.deleted = False
        self.open_frames = False  # a variable trace may run scripts in any frame
        self.stepping = False  # an execution trace wants to see every command
        self.background_handler: Value = "::tcl::Bgerror"  # see `interp bgerror`
        self.latest_error: TclError | None = None  # for `info errorstack`
        self.script_file = ""  # what `info script` gives
        self.last_error: TclError | None = None  # not yet stored in ::errorInfo
        # Built-in names that may resolve to something else somewhere.
        self.overridden: set[str] = set()
        self.on_override: dict[str, list[Callable[[], None]]] = {}
        # Changes whenever code compiled at run time may be out of date.
        self.epoch = 0
        # The modules whose assumptions are watched: see `rebinding`.
        self.units: list[Unit] = []
        self.loaded_units: dict[tuple[str, str], Unit] = {}
        self.namespaces_with_units: set[str] = set()
        self.direct_calls: dict[str, list[Watched]] = {}
        self.scripts: dict[object, Value] = {}  # see `compiling`
        self._states: dict[object, Value] = {}
        root = Namespace(self, "", None)
        root.scope = GlobalScope(self)
        CommandTable.__init__(self)
        VariableAccess.__init__(self, root)
        self.has_room = parent is not None  # it runs within its parent's calls
        self.handle = seams.make_handle(self)
        install_builtins(self)
        define_globals(self)

    def state(self, kind: Callable[[Interp], State]) -> State:
        """A command family's own state, made as `kind(interp)` on first use."""
        if kind not in self._states:
            self._states[kind] = kind(self)
        return self._states[kind]  # type: ignore[no-any-return]

    def descendant(self, path: Value) -> Interp:
        """The interpreter that a list of children's names leads to."""
        reached = self
        for name in map(to_str, to_list(path)):
            if name not in reached.children:
                text = to_str(path)
                message = f'could not find interpreter "{text}"'
                raise TclError(message, ["TCL", "LOOKUP", "INTERP", text])
            reached = reached.children[name]
        return reached

    def set_recursion_limit(self, limit: int) -> None:
        self.recursion_limit = limit
        if limit < 1000:  # calls without a frame are not counted
            give_up_exact_code(self)
        if limit > 1000:
            from tcl2py.runtime.stacklimit import allow_depth

            allow_depth(limit * _PYTHON_DEPTH // 1000)

    # Commands

    def call(self, *words: Value) -> Value:
        """Run the command that the first word names, seen from the current frame."""
        try:
            command = self.frame.namespace.resolved[words[0]]
        except (LookupError, TypeError):
            command = None
        if command is None:
            return self.invoke(words)
        return command.invoke(self, words)

    def invoke(
        self, words: Sequence[Value], namespace: Namespace | None = None
    ) -> Value:
        """Like `call`, with the words as a list and the name seen from `namespace`."""
        if not words:
            return ""
        namespace = namespace or self.frame.namespace
        name = words[0]
        if type(name) is not str:
            name = name.original if isinstance(name, Spelled) else name
            if callable(name) and not self.is_safe:
                return seams.call_python(self, name, words[1:])
            name = to_str(name)
        command = namespace.resolved.get(name) or namespace.find_command(name)
        if command is None:
            return self._invoke_unknown(words, namespace)
        return command.invoke(self, words)

    def _invoke_unknown(self, words: Sequence[Value], namespace: Namespace) -> Value:
        if self.deleted:
            message = "attempt to call eval in deleted interpreter"
            raise TclError(message, ["TCL", "IDELETE", message])
        handler = to_list(
            namespace.unknown_handler or self.root.unknown_handler or "::unknown"
        )
        command = namespace.find_command(to_str(handler[0]))
        if command is None:
            raise invalid_command(to_str(words[0]))
        # The handler sees the namespace in which the name was sought.
        frame = self.frame
        current, frame.namespace = frame.namespace, namespace
        try:
            return command.invoke(self, [*handler, *words])
        finally:
            frame.namespace = current

    # Scripts

    def eval(self, script: Value, context: str | None = None) -> Value:
        """Run a script in the current frame. `context`, such as `"eval" body`, names
        it in errorInfo."""
        try:
            return compiling.run_script(self, script)
        except Exception as exception:
            raise_from_script(exception, context)

    def eval_in(self, frame: Frame, script: Value, context: str | None = None) -> Value:
        current, self.frame = self.frame, frame
        try:
            if type(script) is not list:
                return compiling.run_script(self, script)
            try:  # as `run_script` would, since dispatchers do this for each method
                if script and type(script[0]) is str:
                    command = frame.namespace.resolved.get(script[0])
                    if command is not None:
                        return command.invoke(self, script)
                return self.invoke(script)
            except TclError as error:
                error.note_command(script)
                raise
        except Exception as exception:
            raise_from_script(exception, context)
        finally:
            self.frame = current

    def eval_global(self, script: Value) -> Value:
        """Run a script as an event or a host would: globally, with only errors escaping."""
        try:
            try:
                return self.eval_in(self.global_frame, script)
            except Return as signal:
                return signal.leave()
        except TclError:
            raise
        except Signal as signal:
            raise stray(signal) from None

    def expr(self, expression: Value) -> Value:
        """Evaluate an expression in the current frame."""
        return compiling.run_expression(self, expression)

    def record_error(self, error: TclError) -> None:
        """Make an error the one that ::errorInfo and ::errorCode describe."""
        self.last_error = self.latest_error = error
        if not self.has_traced_variables:
            return
        for name in ("errorCode", "errorInfo"):
            var = self.root.scope.cells.get(name)
            if var is not None and len(var.traces or ()) > 1:  # a script watches it
                value = error.info if name == "errorInfo" else error.raw_code
                var.write(value, None, f"::{name}")
