"""The `tcl` object of generated code. All of it is part of the released surface."""

from __future__ import annotations

from tcl2py.runtime.core.compiling import Script, in_caller, run_pasted
from tcl2py.runtime.core.completion import caught
from tcl2py.runtime.core.rebinding import (
    enter_namespace,
    note_new_meaning,
    replacement,
)
from tcl2py.runtime.core.routines import (
    Proc,
    Routine,
    define_proc,
    parameters_of,
    parse_parameters,
)
from tcl2py.runtime.core.units import quicken, unit_of
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import counting_arguments, frame_above
from tcl2py.runtime.values.arithmetic import Number, number
from tcl2py.runtime.values.conversions import to_bool, to_dict, to_list, to_str
from tcl2py.runtime.values.errors import (
    ERROR,
    Break,
    Continue,
    Signal,
    broken_assumption,
)

from .attributes import CommandAttributes
from .blocks import Catching, FileScope, NamespaceRef
from .callers import calling_by_name, calling_directly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from contextlib import AbstractContextManager
    from types import ModuleType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.scopes import Preset, Variables
    from tcl2py.runtime.regex.patterns import Regex
    from tcl2py.runtime.values.conversions import Value

    from .far_variables import Elements, Globals
    from .snit import Definition

_MethodType: Callable[..., Callable[..., Value]] = type(
    to_str.__get__(0)
)  # `types` is not loaded at start-up

_CONVERSIONS: dict[type, Callable[[Value], Value]] = {
    bool: to_bool,
    str: to_str,
    list: to_list,
    dict: to_dict,
    Number: number,
}


def _offer(function: Value, proc: Proc) -> Value:
    """What a module's code is to call for a proc that it has just defined."""
    unit, name = unit_of(function.__globals__), function.__name__
    interp, routine, called_as = proc.namespace.interp, proc.routine, proc.name
    if proc.namespace.full_name not in unit.namespaces:
        enter_namespace(unit, proc.namespace)
    unit.procs[name] = proc
    unit.routines.append(routine)
    if unit.is_stale:
        routine.epoch = -1
        return replacement(unit, name, proc.namespace, called_as)
    if routine.framed:
        direct = calling_directly(interp, proc)
    else:
        direct = counting_arguments(function)
        unit.bare[function.__code__] = proc.namespace, [called_as], routine
    unit.module[name] = direct
    proc.direct = unit, name, direct
    if not routine.framed and interp.is_program and not interp.has_room:
        proc.enter_with_room()
    note_new_meaning(
        interp, called_as
    )  # a word for it may already mean another command
    return unit.module[name]


class Handle(CommandAttributes):
    """The methods here, and the built-in commands: see `attributes`."""

    def __init__(self, interp: Interp) -> None:
        self._interp = interp
        self.call = interp.call
        self._call_word = calling_by_name(interp)
        self._presets: dict[object, Preset] = {}

    def _settle(self, name: str, function: Callable[..., Value]) -> None:
        """Put a function in place of the method that has just loaded it."""
        setattr(self, name, function)

    # Definitions

    def proc(
        self,
        name: Value = None,
        *,
        frame: bool = False,
        params: Value = None,
        body: str | None = None,
    ) -> Value:
        """Make a function a Tcl proc. `params` is given where the signature cannot
        say it, and `body` where a script may ask for the text."""
        if callable(name):
            return self.proc()(name)

        def define(function: Value) -> Value:
            interp = self._interp
            tcl_name = function.__name__ if name is None else to_str(name)
            routine = self.routine(function, frame, params, body)
            return _offer(function, define_proc(interp, tcl_name, routine))

        return define

    def routine(
        self,
        function: Value,
        frame: bool = True,
        params: Value = None,
        body: str | None = None,
    ) -> Routine:
        quicken(function)
        parameters = (
            parameters_of(function) if params is None else parse_parameters(params)
        )
        routine = Routine(parameters, body)
        routine.bind(function, frame)
        return routine

    def lazy_proc(
        self, name: Value, params: Value, body: Value, file: str, line: int
    ) -> str:
        """`proc` in a file that is sourced at run time."""
        from tcl2py.runtime.commands.control.procedures import define_lazily

        define_lazily(self._interp, name, params, body).origin = file, line
        return ""

    def lambda_(
        self,
        text: str,
        *,
        frame: bool = False,
        params: Value = None,
        namespace: str = "::",
    ) -> Callable[[Value], str]:
        """Make a function the compiled form of a lambda."""
        from tcl2py.runtime.commands.control.lambdas import KnownLambdas, Lambda

        def define(function: Value) -> str:
            interp = self._interp
            unit, known = unit_of(function.__globals__), interp.state(KnownLambdas)
            if unit.is_stale:
                return text
            value = known.translated[text] = Lambda(text)
            unit.on_stale.append(lambda: known.forget(value))
            value.interp, value.namespace = interp, namespace
            value.routine = self.routine(function, frame, params)
            if not frame:
                value.direct = counting_arguments(function)
                entry = interp.root, ["apply", text], value.routine
                unit.bare[function.__code__] = entry
            return value

        return define

    def regex(self, pattern: str, *switches: str) -> Regex:
        """A regular expression, which is compiled when first used."""
        from tcl2py.runtime.regex.patterns import find_regex

        self._settle("regex", find_regex)
        return find_regex(pattern, *switches)

    def host(self, module: ModuleType) -> Value:
        """Make a Python module's functions commands. Gives the module as Tcl calls it."""
        from .hosts.modules import adopt_module

        return adopt_module(self._interp, module)

    def script(self, text: str) -> Callable[[Value], Script]:
        """Make a function of `v` the compiled form of a script."""

        def define(function: Value) -> Script:
            quicken(function)
            value = Script(text)
            value.interp, value.function = self._interp, function
            self._interp.scripts["script", text, frozenset()] = function
            return value

        return define

    # TclOO

    def definition(self, *words: Value) -> Definition:
        """`snit::type name {...}`, for a `with` statement."""
        from .snit import Definition

        return Definition(self._interp, words)

    @property
    def Object(self) -> type:  # noqa: N802
        """The base of a `class` statement that makes a TclOO class."""
        from tcl2py.runtime.commands.oo.classes import root_class

        return self._interp.state(root_class)

    def member(
        self, name: str | None = None, *, params: Value = None, body: str | None = None
    ) -> Callable[[Value], Value]:
        """Say more of a function in such a class than its `def` can. See `proc`."""
        from tcl2py.runtime.commands.oo.classes import Member

        return Member(name, params, body)

    def create_class(self, name: Value) -> AbstractContextManager[Variables]:
        """`oo::class create`, for a `with` statement that is its definition script."""
        from tcl2py.runtime.commands.oo.blocks import Creating

        return Creating(self._interp, name)

    def define_class(self, name: Value) -> AbstractContextManager[Variables]:
        """`oo::define`, for a `with` statement."""
        from tcl2py.runtime.commands.oo.blocks import class_block

        return class_block(self._interp, name)

    def define_object(self, name: Value = None) -> AbstractContextManager[Variables]:
        """`oo::objdefine`, or with no name the `self` of `oo::define`."""
        from tcl2py.runtime.commands.oo.blocks import object_block

        return object_block(self._interp, name)

    def method(
        self, name: Value, *, params: Value = None, body: str | None = None
    ) -> Callable[[Value], Value]:
        """Make a function a method of what is being defined. See `proc`."""
        return self._clause("method", name, params, body)

    def constructor(
        self, *, params: Value = None, body: str | None = None
    ) -> Callable[[Value], Value]:
        return self._clause("constructor", None, params, body)

    def destructor(self, *, body: str | None = None) -> Callable[[Value], Value]:
        return self._clause("destructor", None, None, body)

    def _clause(
        self, clause: str, name: Value, params: Value, body: str | None
    ) -> Callable[[Value], Value]:
        from tcl2py.runtime.commands.oo.blocks import define_routine

        def define(function: Value) -> Value:
            quicken(function)
            known, code = unit_of(function.__globals__).methods, function.__code__
            if code not in known:
                known[code] = self.routine(function, True, params, body)
            define_routine(self._interp, clause, name, known[code])
            return function

        return define

    # Frames and variables

    @property
    def variables(self) -> Variables:
        """The variables of the frame that a file runs in."""
        return self._interp.variables()

    def frame(
        self, values: dict[str, Value] | None = None, /, **named: Value
    ) -> Variables:
        """Keep the running proc's variables in its frame, starting with these."""
        interp = self._interp
        # This is `Frame.open`, written out to spare each call of a proc a call.
        frame = interp.frame
        preset = frame.preset
        view = frame.view = preset.shape()
        view.__dict__ = frame.values = values or named
        view.__cells__ = frame.cells = preset.cells
        view.__interp__ = interp
        return view

    def linked_frame(self, names: str, /, **named: Value) -> Variables:
        """Like `frame`, with links to these variables of the proc's namespace. A name
        that starts with `::` is a global."""
        interp = self._interp
        frame = interp.frame
        known = frame.namespace.scope.presets
        if known is not None and names in known:
            preset = known[names]
        else:
            preset = frame.namespace.links_to(names)
        for var in preset.declared:
            var.declared = True
        frame.preset = preset
        view = frame.view = preset.shape()
        view.__dict__ = frame.values = named
        view.__cells__ = frame.cells = preset.cells
        view.__interp__ = interp
        return view

    def partial_frame(
        self, values: dict[str, Value] | None = None, /, **named: Value
    ) -> Variables:
        """Like `frame`, for a proc whose other variables stay Python locals."""
        interp, given = self._interp, values or named
        frame = interp.frame
        assert frame.callee is not None
        function = frame.callee.routine.function
        if function not in self._presets:
            from .stand_ins import hidden_locals

            self._presets[function] = hidden_locals(interp, function, given)
        frame.preset = self._presets[function]
        return frame.open(interp, given)

    def method_frame(
        self, values: dict[str, Value] | None = None, /, **named: Value
    ) -> Variables:
        """Like `partial_frame`, for a method, which starts with its object's variables."""
        interp, given = self._interp, values or named
        frame = interp.frame
        assert frame.callee is not None
        function, links = frame.callee.routine.function, frame.preset
        key = function.__code__, links.shape
        if key not in self._presets:
            from .stand_ins import hidden_in_method

            self._presets[key] = hidden_in_method(interp, function, given, links)
        frame.preset = links.joined(self._presets[key])
        return frame.open(interp, given)

    def namespace(self, name: Value = None) -> NamespaceRef:
        """A namespace as seen from here, or with no name the current one. In a `with`
        statement, `namespace eval`."""
        interp = self._interp
        text = interp.frame.namespace.full_name if name is None else to_str(name)
        return NamespaceRef(interp, text)

    def create_namespace(self, name: Value) -> None:
        """`namespace eval` of an empty script."""
        self._interp.frame.namespace.ensure(to_str(name))

    @property
    def globals(self) -> Globals:
        """The global variables, as a proc's `global` sees them."""
        from .far_variables import Globals

        return Globals(self._interp)

    def elements(self, name: str) -> Elements:
        """An array by a name that is looked up at each use. It need not exist until it is used."""
        from .far_variables import Elements, Environment

        kind = Environment if name in ("env", "::env") else Elements
        return kind(self._interp, name)

    def own_globals(self, names: str) -> None:
        """With --port: these variables of the file are its module's Python variables."""
        from .stand_ins import stand_in_for

        stand_in_for(self._interp, frame_above(1).f_globals, names.split())

    def unpacked(self, name: Value, *keys: Value) -> AbstractContextManager[None]:
        """`dict with`, for a `with` statement."""
        from tcl2py.runtime.commands.data.dict_scopes import DictWith

        self._settle("unpacked", _MethodType(DictWith, self._interp))
        return self.unpacked(name, *keys)

    def updating(self, name: Value, *pairs: Value) -> AbstractContextManager[None]:
        """`dict update`, for a `with` statement."""
        from tcl2py.runtime.commands.data.dict_scopes import DictUpdate

        self._settle("updating", _MethodType(DictUpdate, self._interp))
        return self.updating(name, *pairs)

    def file_scope(self) -> FileScope:
        """Lets `return` end a file, for a `with` statement."""
        return FileScope()

    def caller_var(self, name: Value) -> Var:
        """`upvar 1`, from a proc that has no frame of its own."""
        if type(name) is str:
            return self._interp.frame.cells.get(name) or self._interp.cell(name)
        return name if isinstance(name, Var) else self._interp.cell(name)

    def var_at(self, level: Value, name: Value) -> Var:
        """`upvar`, from a proc that has a frame."""
        if type(name) is Var:
            return name
        interp = self._interp
        frame = interp.frame.caller if level == 1 and type(level) is int else None
        return interp.cell(name, "access", frame or interp.require_level(level))

    def global_var(self, name: Value) -> Var:
        interp = self._interp
        var = interp.root.scope.cells.get(name) if type(name) is str else None
        return var or interp.cell(name, frame=interp.global_frame)

    def namespace_var(self, name: str) -> Var:
        """`variable`, from a proc that has a frame."""
        return self._interp.frame.namespace.variable(name)

    def var_in(self, namespace: Value, name: Value) -> Var:
        """`namespace upvar`."""
        home = self._interp.named.get(namespace) if type(namespace) is str else None
        if home is None or home.dying:
            home = self._interp.frame.namespace.require(to_str(namespace))
        var = home.scope.cells.get(name) if type(name) is str else None
        return var or home.own_variable(to_str(name))

    def __getitem__(self, name: Value) -> Value:
        """A variable by its qualified name, or `[array, key]`."""
        if type(name) is str and name in (homes := self._interp.homes):
            home, tail = homes[name]
            if tail in home.scope.values and not home.dying:
                return home.scope.values[tail]
        if type(name) is not tuple or len(name) != 2:
            return self._interp.get_var(name)
        array, key = name
        return self._interp.get_var(array, key if type(key) is str else to_str(key))

    def __setitem__(self, name: Value, value: Value) -> None:
        if type(name) is not tuple or len(name) != 2:
            self._interp.set_var(name, value)
        else:
            self._interp.set_var(name[0], value, to_str(name[1]))

    def __contains__(self, name: Value) -> bool:
        if type(name) is not tuple or len(name) != 2:
            return self._interp.var_exists(name)
        array = self._interp.find_array(name[0])
        return array is not None and array.exists(name[1], name[0])

    # Calls

    def command(
        self, name: str, jumps: bool = True, gives: type | None = None
    ) -> Callable[..., Value]:
        """A function that calls whatever a name means at the time. Without `jumps`,
        its callers' loops were translated for a command that does not end them.
        `gives` is the type that they all convert its result to."""
        if gives is None:
            return _MethodType(self._call_word if jumps else self.call_in_loop, name)
        convert = _CONVERSIONS[gives]
        call = self._interp.invoke if jumps else self._invoke_in_loop
        return _MethodType(lambda *words: convert(call(words)), name)

    def call_in_loop(self, *words: Value) -> Value:
        """Like `call`, from a loop that does not expect `break` or `continue`."""
        return self._invoke_in_loop(words)

    def _invoke_in_loop(self, words: Sequence[Value]) -> Value:
        try:
            return self._interp.invoke(words)
        except (Break, Continue):
            what = f'"{to_str(words[0])}" tried to end its caller\'s loop'
            raise broken_assumption(what) from None

    def instance(self, value: Value) -> Value:
        """With --port: a value on which `.name(...)` is `$value name ...`."""
        from .porting.instances import instance_maker

        self._settle("instance", instance_maker(self._interp))
        return self.instance(value)

    def opened(self, *words: Value) -> AbstractContextManager[str]:
        """`open`, for a `with` statement that closes it. `print` can write to it."""
        from .porting.files import opened

        return opened(self._interp, words)

    def lines(self, channel: Value) -> Iterator[str]:
        """The lines that `while {[gets $channel line] >= 0}` sees."""
        from tcl2py.runtime.commands.io.commands import lines

        if "gets" in self._interp.overridden:
            return iter(lambda: self.read_line(channel), None)
        return lines(self._interp, channel)

    def read_line(self, channel: Value) -> str | None:
        """What `gets` would store, or None at the end of the file."""
        from tcl2py.runtime.commands.io.commands import read_line

        interp, line = self._interp, Var("line")
        if "gets" in interp.overridden:
            count = self.gets(channel, line)  # type: ignore[attr-defined]
            return to_str(line.value) if number(count) >= 0 else None
        self._settle("read_line", _MethodType(read_line, interp))
        interp.on_override.setdefault("gets", []).append(
            lambda: delattr(self, "read_line")
        )
        return read_line(interp, channel)

    def apply(self, *words: Value) -> Value:
        from tcl2py.runtime.commands.control.lambdas import apply_directly

        self._settle("apply", _MethodType(apply_directly, self._interp))
        return self.apply(*words)

    def callback(self, value: Value, count: int) -> Callable[..., Value]:
        """A lambda as a function of `count` arguments, in a proc with plain locals."""
        from tcl2py.runtime.commands.control.lambdas import callback

        self._settle("callback", _MethodType(callback, self._interp))
        return self.callback(value, count)

    def in_caller(self, script: Value) -> Callable[[], Value]:
        """A function for `uplevel 1 $script`, in a proc that does so many times."""
        return in_caller(self._interp, script)

    def reparse(self, *pieces: Value) -> Value:
        """Unbraced `expr` with operands that are not all numbers."""
        return number(run_pasted(self._interp, pieces))

    def caught(self, exception: Exception) -> Signal:
        """What `catch` and `try` make of an exception."""
        self._settle("caught", _MethodType(caught, self._interp))
        return self.caught(exception)

    def catching(self) -> Catching:
        """A `catch` with no variables, for a `with` statement. It keeps the `status`."""
        return Catching(self._interp)

    def caught_error(self, exception: Exception) -> Signal:
        """Like `caught`, but any code other than an error goes on its way."""
        if isinstance(exception, Signal) and exception.status != ERROR:
            raise exception
        return caught(self._interp, exception)
