"""An interpreter's state: its namespaces, its current frame, and access to both."""

from __future__ import annotations

import sys

from tcl2py.runtime.values.containers import update_entry
from tcl2py.runtime.values.conversions import as_number, to_list, to_str
from tcl2py.runtime.values.errors import (
    Return,
    Signal,
    TclError,
    broken_assumption,
    stray,
)

from . import compiling
from .backtrace import bare_activations, raise_from_script
from .namespaces import Command, Namespace, split_name
from .rebinding import note_rebinding
from .registry import install_builtins
from .scopes import Frame, GlobalScope, LookedUpVariables, Scope, Variables
from .variables import Var, variable_error
from .variables import split_element as split_element

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeVar

    from tcl2py.runtime.values.conversions import Value

    from .units import Unit

    State = TypeVar("State")

# Tcl allows 1,000 nested calls, and one may take several Python frames.
_PYTHON_DEPTH = 12_000
_MOST_REMEMBERED_NAMES = 5000


class Interp:
    def __init__(self, parent: Interp | None = None) -> None:
        from tcl2py.runtime.bridge.handle import Handle

        from .startup import define_globals

        sys.setrecursionlimit(max(sys.getrecursionlimit(), _PYTHON_DEPTH))
        sys.set_int_max_str_digits(0)
        self.parent = parent
        self.recursion_limit = 1000
        self.is_program = False  # it owns the process, rather than serving Python
        self.deleted = False
        self.open_frames = False  # a variable trace may run scripts in any frame
        self.stepping = False  # an execution trace wants to see every command
        self.background_handler: Value = "::tcl::Bgerror"  # see `interp bgerror`
        self.latest_error: TclError | None = None  # for `info errorstack`
        self.script_file = ""  # what `info script` gives
        self.last_error: TclError | None = None  # not yet stored in ::errorInfo
        # Namespaces that remember what names resolved to.
        self.caching: set[Namespace] = set()
        # Built-in names that may resolve to something else somewhere.
        self.overridden: set[str] = set()
        # Changes whenever code compiled at run time may be out of date.
        self.epoch = 0
        self.units: list[Unit] = []  # modules translated with assumptions
        self.scripts: dict[object, Value] = {}  # see `compiling`
        self._states: dict[object, Value] = {}
        self.root = Namespace(self, "", None)
        self.root.scope = GlobalScope(self)
        self.frame = self.global_frame = Frame(self.root, None, (), False)
        # The global frame shows the root's tables, so one fast path serves it and procs.
        scope = self.root.scope
        self.frame.view, self.frame.values, self.frame.cells = (
            scope.view,
            scope.values,
            scope.cells,
        )
        # Where absolute names of variables led, while those namespaces last.
        self._homes: dict[str, tuple[Namespace, str]] = {}
        self.looked_up = LookedUpVariables()
        self.looked_up.__cells__, self.looked_up.__interp__ = {}, self
        self.handle = Handle(self)
        install_builtins(self)
        define_globals(self)

    def state(self, kind: Callable[[Interp], State]) -> State:
        """A command family's own state, made as `kind(interp)` on first use."""
        if kind not in self._states:
            self._states[kind] = kind(self)
        return self._states[kind]  # type: ignore[no-any-return]

    def set_recursion_limit(self, limit: int) -> None:
        self.recursion_limit = limit
        if limit > 1000:
            from tcl2py.runtime.stacklimit import allow_depth

            allow_depth(limit * _PYTHON_DEPTH // 1000)

    # Commands

    def call(self, *words: Value) -> Value:
        """Run the command that the first word names, seen from the current frame."""
        name = words[0] if words else None
        command = self.frame.namespace.resolved.get(name) if type(name) is str else None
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
            if callable(name):
                from tcl2py.runtime.bridge.host_modules import call_python

                return call_python(self, name, words[1:])
            name = to_str(name)
        command = namespace.find_command(name)
        if command is not None:
            return command.invoke(self, words)
        if self.deleted:
            message = "attempt to call eval in deleted interpreter"
            raise TclError(message, ["TCL", "IDELETE", message])
        handler = to_list(
            namespace.unknown_handler or self.root.unknown_handler or "::unknown"
        )
        command = namespace.find_command(to_str(handler[0]))
        if command is None:
            raise invalid_command(to_str(name))
        # The handler sees the namespace in which the name was sought.
        frame = self.frame
        current, frame.namespace = frame.namespace, namespace
        try:
            return command.invoke(self, [*handler, *words])
        finally:
            frame.namespace = current

    def install(self, home: Namespace, name: str, command: Command) -> None:
        """Put a built-in command in its place, which changes no resolution."""
        command.name, command.namespace = name, home
        home.commands[name] = command

    def define_command(self, home: Namespace, name: str, command: Command) -> None:
        """Add a command, in place of any other of that name."""
        note_rebinding(self, home, name)
        while name in home.commands:
            previous = home.commands[name]
            previous.replaced_by(command)
            was_dying = home.dying
            self.delete_command(previous)
            if home.dying and not was_dying:  # a delete trace took the namespace
                home = self.root.ensure(home.full_name)
        self.install(home, name, command)
        self.forget_resolutions()

    def delete_command(self, command: Command) -> None:
        if command.deleted:
            self._remove(command)
            return
        note_rebinding(self, command.namespace, command.name)
        command.deleted = True
        command.unlink()
        for watcher in command.watchers:
            watcher(command.full_name, "")
        self._remove(command)

    def _remove(self, command: Command) -> None:
        if command.namespace.commands.get(command.name) is command:
            del command.namespace.commands[command.name]
            self.forget_resolutions()

    def rename_command(self, command: Command, home: Namespace, name: str) -> None:
        old_home, old_name, old_full_name = (
            command.namespace,
            command.name,
            command.full_name,
        )
        command.check_place(home, name)
        note_rebinding(self, old_home, old_name)
        note_rebinding(self, home, name)
        command.moving_to(home)
        command.unlink()
        command.builtin = False
        self.install(home, name, command)
        self.forget_resolutions()
        # Both names exist while the watchers run.
        for watcher in command.watchers:
            watcher(old_full_name, command.full_name)
        if old_home.commands.get(old_name) is command:
            del old_home.commands[old_name]
        self.forget_resolutions()

    def intercept(self, command: Command) -> None:
        """Make every call go through `command.invoke`, as execution traces and
        reconfigured ensembles need."""
        note_rebinding(self, command.namespace, command.name)
        command.unlink()
        command.builtin = False
        self.forget_resolutions()

    def forget_resolutions(self) -> None:
        for namespace in self.caching:
            namespace.resolved.clear()
            namespace.shadowed = None
        self.caching.clear()

    # Scripts and frames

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
            return self.eval(script, context)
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
        if frame.cells:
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
        if type(word) is int and word == 1 and self.frame.caller is not None:
            return self.frame.caller
        if type(word) is list and len(word) > 1:
            return None
        text = to_str(word)
        absolute = text[:1] == "#"
        number = as_number(text[absolute:])
        if type(number) is int and abs(number) < 1 << 32:
            number = (number + (1 << 31)) % (1 << 32) - (1 << 31)
        frame = None
        if type(number) is int and 0 <= number < 1 << 31:
            frame = self.frame_at(number if absolute else self.frame.level - number)
        elif not absolute and not text[:1].isdigit():
            return None
        if frame is None:
            raise TclError(f'bad level "{text}"', ["TCL", "LOOKUP", "LEVEL", text])
        return frame

    def require_level(self, word: Value) -> Frame:
        frame = self.parse_level(word)
        if frame is None:
            text = to_str(word)
            raise TclError(f'bad level "{text}"', ["TCL", "LOOKUP", "LEVEL", text])
        return frame

    def with_frames(self, action: Callable[[], Value]) -> Value:
        """Run code that nobody expected from procs that have no frame: each of them
        gets a closed one first, so that levels count as they do in Tcl."""
        current = self.frame
        try:
            for namespace, words in bare_activations(self):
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

    def record_error(self, error: TclError) -> None:
        """Make an error the one that ::errorInfo and ::errorCode describe."""
        self.last_error = self.latest_error = error
        for name in ("errorCode", "errorInfo"):
            var = self.root.scope.cells.get(name)
            if var is not None and len(var.traces or ()) > 1:  # a script watches it
                var.write(
                    error.info if name == "errorInfo" else error.raw_code,
                    None,
                    f"::{name}",
                )

    # Variables. A `name` is a Tcl value such as `a`, `a(b)` or `::ns::a`, or a `Var`
    # that generated code holds. With `key`, the name is that of an array.

    def locate(self, name: str, frame: Frame | None = None) -> tuple[Scope | None, str]:
        """The scope that has or would get a variable, and its name there."""
        known = self._homes.get(name)
        if known is not None and not known[0].dying:
            return known[0].scope, known[1]
        frame = frame or self.frame
        if "::" not in name:
            if frame.is_proc:
                if frame.view is None and name not in frame.cells:
                    raise frame.closed(name)
                return frame, name
            if frame.caller is None:
                return self.root.scope, name
        home, tail = frame.namespace.locate_variable(name)
        if home is not None and name.startswith("::"):
            if len(self._homes) > _MOST_REMEMBERED_NAMES:
                self._homes.clear()
            self._homes[name] = home, tail
        return home.scope if home else None, tail

    def _address(
        self, name: Value, key: str | None
    ) -> tuple[str, str | None, Scope | None, str]:
        if type(name) is not str:
            name = to_str(name)
        if key is None and name[-1:] == ")":
            name, key = split_element(name)
        scope, tail = self.locate(name)
        return name, key, scope, tail

    def get_var(self, name: Value, key: str | None = None) -> Value:
        if isinstance(name, Var):
            return name.read(key)
        name, key, scope, tail = self._address(name, key)
        if scope is not None:
            if tail in scope.values:
                if key is None:
                    return scope.values[tail]
                raise variable_error("read", name, key, "variable isn't array")
            if tail in scope.cells:
                return scope.cells[tail].read(key, name)
        raise variable_error("read", name, key, "no such variable")

    def peek_var(self, name: Value, key: str | None = None) -> Value:
        """Like `get_var`, with None for what cannot be read."""
        try:
            return self.get_var(name, key)
        except TclError as error:
            if error.raw_code == "TCL2PY ASSUMPTION":
                raise
            return None

    def set_var(self, name: Value, value: Value, key: str | None = None) -> Value:
        """Set a variable, and give its value after traces."""
        if isinstance(name, Var):
            return name.write(value, key)
        name, key, scope, tail = self._address(name, key)
        if scope is None:
            raise variable_error("set", name, key, "parent namespace doesn't exist")
        if key is None and tail not in scope.cells:
            scope.values[tail] = value
            return value
        return scope.cell(tail).write(value, key, name)

    def update_var(
        self,
        name: Value,
        change: Callable[..., Value],
        first: Value,
        second: Value = None,
    ) -> Value:
        """Apply one of the updates in `containers` to a variable."""
        if type(name) is str:
            frame = self.frame
            if name in frame.values:
                return update_entry(frame.values, name, change, first, second)
            if name in frame.cells:
                return frame.cells[name].update(change, first, second, None, name)
            head, _, rest = name.partition("(")
            array = frame.cells.get(head)
            if array is not None and array.simple is not None and rest[-1:] == ")":
                return update_entry(array.simple, rest[:-1], change, first, second)
        elif isinstance(name, Var):
            return name.update(change, first, second)
        name, key, scope, tail = self._address(name, None)
        if scope is None:
            raise variable_error("set", name, key, "parent namespace doesn't exist")
        if key is None and tail not in scope.cells:
            return update_entry(scope.values, tail, change, first, second)
        return scope.cell(tail).update(change, first, second, key, name)

    def var_exists(self, name: Value) -> bool:
        if isinstance(name, Var):
            return name.exists()
        name, key, scope, tail = self._address(name, None)
        if scope is not None and tail in scope.cells:
            return scope.cells[tail].exists(key, name)
        return scope is not None and key is None and tail in scope.values

    def unset_var(self, name: Value, complain: bool = True) -> None:
        if isinstance(name, Var):
            name.unset(None, None, complain)
            return
        name, key, scope, tail = self._address(name, None)
        if scope is not None and key is None and tail in scope.values:
            del scope.values[tail]
        elif scope is not None and (tail in scope.cells or tail in scope.values):
            scope.cell(tail).unset(key, name, complain)
            scope.has(tail)  # drops the entry, unless something still holds it
        elif complain:
            raise variable_error("unset", name, key, "no such variable")

    def find_array(self, name: Value) -> Var | None:
        """The variable of that name if it is a `Var` already, as every array is."""
        if isinstance(name, Var):
            return name
        _, key, scope, tail = self._address(name, None)
        return scope.cells.get(tail) if scope is not None and key is None else None

    def cell(
        self, name: Value, action: str = "access", frame: Frame | None = None
    ) -> Var:
        """A variable or element to link or trace, made unset if there is none."""
        if type(name) is str:
            known = (frame or self.frame).cells.get(name)
            if known is not None:
                return known
        elif isinstance(name, Var):
            return name
        name, key = split_element(to_str(name))
        scope, tail = self.locate(name, frame)
        if scope is None:
            raise variable_error(action, name, key, "parent namespace doesn't exist")
        var = scope.cell(tail)
        return var if key is None else var.element(key, action, name)

    def link(self, name: str, target: Var) -> None:
        """Give `target` another name in the current frame."""
        frame = self.frame
        is_new = name not in frame.cells and name not in frame.values
        if is_new and frame.is_proc and frame.view is not None and name.isidentifier():
            frame.links |= {name}
            frame.attach(name, target)
            return
        fault = None
        if frame.is_proc and "::" not in name:
            scope, tail = self.locate(name)
        else:
            home, tail = frame.namespace.home_of(name)
            scope = home.scope if home else None
            if not target.in_namespace:
                fault = (
                    "namespace variable that refers to procedure variable",
                    "INVERTED",
                )
        if split_element(name)[1] is not None:
            fault = fault or (
                "a scalar variable that looks like an array element",
                "LOCAL_ELEMENT",
            )
        if fault:
            message = f'bad variable name "{name}": can\'t create {fault[0]}'
            raise TclError(message, ["TCL", "UPVAR", fault[1]])
        if scope is None:
            raise variable_error("create", name, None, "parent namespace doesn't exist")
        scope.link(tail, target)


def invalid_command(name: str) -> TclError:
    return TclError(
        f'invalid command name "{name}"', ["TCL", "LOOKUP", "COMMAND", name]
    )


def tail_of(name: str) -> str:
    return split_name(name)[-1]
