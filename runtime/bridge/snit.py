"""A definition script, for a library such as snit, whose bodies are functions.

The library makes a proc of each body, with lines before it that link variables. Where
those lines are all `namespace upvar`, the links are made once for each namespace, and a
call of the proc is a call of the function.
"""

from __future__ import annotations

from tcl2py.runtime.commands.oo.attributes import (
    is_quiet,
)
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.rebinding import is_hidden, shadowed_builtins
from tcl2py.runtime.core.routines import RUNNERS, Proc, run_tail_call
from tcl2py.runtime.core.scopes import CallFrame
from tcl2py.runtime.core.units import quicken, unit_of
from tcl2py.runtime.core.units.reliances import ANY_OBJECT, IN_DEFINITION
from tcl2py.runtime.values.conversions import to_int, to_str
from tcl2py.runtime.values.errors import Return, TailCall, broken_assumption

from .snit_methods import Links, OwnMethod, PartialBody, PortedMethod, instance_with

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace, Shortcut
    from tcl2py.runtime.values.conversions import Value

    # Each local name, with the name that it has in a namespace.
    Pairs = dict[str, str]

_SYNTAX = frozenset('$[]{}\\";()')


class TranslatedBodies(Command):
    """`::tcl::translated number` runs a function as the rest of the calling proc."""

    def __init__(self, interp: Interp) -> None:
        self.functions: list[Value] = []
        # The function for each number as it was spelled, and the hidden built-in
        # commands that it was checked against.
        self._checked: dict[tuple[Value, frozenset[str] | None], Value] = {}
        interp.define_command(interp.root.ensure("tcl"), "translated", self)

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        frame = interp.frame
        function = self._checked.get((words[1], frame.namespace.shadowed))
        if function is None:
            function = self.checked(frame.namespace, words[1])
        result = function(frame.view or interp.looked_up)
        return "" if result is None else result

    def checked(self, namespace: Namespace, number: Value) -> Value:
        """The function, if it can run in that namespace."""
        shadowed = shadowed_builtins(namespace)
        function = self.functions[to_int(number)]
        if (number, shadowed) not in self._checked:
            is_own = type(function) is OwnMethod
            is_wrapped = is_own or isinstance(function, PartialBody)
            unit = unit_of((function.function if is_wrapped else function).__globals__)
            reliances = unit.reliances
            hidden = {name for name in shadowed if is_hidden(namespace, name)}
            home = ANY_OBJECT if is_own else IN_DEFINITION
            broken = shadowed & reliances.inlined(home)
            for name in sorted(broken | hidden & reliances.called(home)):
                raise broken_assumption(
                    f'{unit.filename} was translated with "{name}" fixed'
                )
            self._checked[number, shadowed] = function
        return function


class Prologue:
    """What a proc's body says: the variables that it links in its own namespace, and
    in the one that a parameter names, and the number of the function that it runs."""

    def __init__(self, text: str, number: str) -> None:
        self.key = text
        self.number = number
        self.own: Pairs = {}
        self.given: Pairs = {}
        self.parameter: str | None = None

    def add(self, words: list[str], proc: Proc) -> bool:
        """Take in a command, if it is one that can be done once for all calls."""
        names, parameters = words[3:], dict(proc.routine.parameters)
        if words[:2] != ["namespace", "upvar"] or not names or len(names) % 2:
            return False
        if not all(_SYNTAX.isdisjoint(name) and "::" not in name for name in names):
            return False
        pairs = dict(zip(names[1::2], names[::2], strict=True))
        if not pairs.keys().isdisjoint([*parameters, *self.own, *self.given]):
            return False
        home, parameter = words[2], words[2].removeprefix("$")
        if home == proc.namespace.full_name and _SYNTAX.isdisjoint(home):
            self.own |= pairs
        elif home != parameter and parameter in parameters and self.parameter is None:
            self.parameter, self.given = parameter, pairs
            return (
                parameter.isascii() and parameter.isidentifier() and parameter != "args"
            )
        else:
            return False
        return True


def _prologue_of(proc: Proc, runner: str) -> Prologue | None:
    parameters = proc.routine.parameters
    text, _, last = to_str(proc.routine.body or "").rstrip().rpartition("\n")
    command, _, number = last.strip().partition(" ")
    if command != runner or not number.isdigit():
        return None
    if len(dict(parameters)) < len(parameters) or "\\" in text:
        return None
    prologue = Prologue(text, number)
    for words in map(str.split, text.split("\n")):
        if words and not words[0].startswith("#") and not prologue.add(words, proc):
            return None
    return prologue


def _cells(namespace: Namespace, pairs: Pairs) -> dict[str, Value]:
    return {local: namespace.scope.cell(name) for local, name in pairs.items()}


_namers: dict[tuple[str, ...], Value] = {}


def _naming(names: tuple[str, ...]) -> Value:
    """A function from a call's words to its arguments by name. A dict display takes a
    third of the time of `dict(zip(...))`."""
    if names not in _namers:
        entries = (f"{name!r}: words[{at}]" for at, name in enumerate(names, 1))
        _namers[names] = eval(f"lambda words: {{{', '.join(entries)}}}", {})
    return _namers[names]


class LinkedProc(Proc):
    """A proc whose body is a `Prologue`. Whatever is unusual, it leaves to that body."""

    prologue: Prologue
    # These hold while `epoch` is the interpreter's.
    epoch: int
    function: Value
    # The function of an `OwnMethod` that needs no frame, and the words that it skips.
    bare: Value
    bare_skip: int
    values_of: Callable[[Sequence[Value]], dict[str, Value]]

    def adopt(self, prologue: Prologue) -> None:
        self.prologue, self.epoch = prologue, -1
        self.home = self.namespace
        self.names = [name for name, _ in self.routine.parameters]
        # The number of words that gives each parameter one.
        self.full_count = -1 if self.routine.variadic else len(self.names) + 1
        # What its own links are kept under, which is not the key of those it is given.
        self.own_key = f"own {prologue.key}"
        # Which word names the given namespace, or 0.
        self.given_position = [None, *self.names].index(prologue.parameter)
        self.needs_own = bool(prologue.own) or not self.given_position

    def moving_to(self, namespace: Namespace) -> None:
        super().moving_to(namespace)
        self.epoch = -1

    def _is_ready(self, interp: Interp) -> bool:
        home = self.namespace
        if home is not self.home or "namespace" in shadowed_builtins(home):
            return False
        self.function = interp.state(TranslatedBodies).checked(
            home, self.prologue.number
        )
        self.bare = None
        if type(self.function) is OwnMethod:
            own = self.function.function
            if is_quiet(own, [*self.prologue.own, *self.prologue.given]):
                self.bare, self.bare_skip = own, self.full_count - self.function.count
        self.values_of = _naming(tuple(self.names))
        self.epoch = interp.epoch
        return True

    def _arguments(self, words: Sequence[Value]) -> dict[str, Value]:
        routine = self.routine
        if not routine.minimum < len(words) <= routine.maximum + 1:
            raise self.wrong_count(words)
        values = dict(routine.parameters)
        values.update(zip(self.names, words[1:], strict=False))
        if routine.variadic:
            values["args"] = list(words[len(values) :])
        return values

    def _own_links(self) -> Links:
        links = Links(_cells(self.home, self.prologue.own))
        self.home.scope.resolved[self.own_key] = links
        return links

    def _given_links(self, given: Namespace, base: Links | None) -> Links:
        cells = (base.cells if base else {}) | _cells(given, self.prologue.given)
        links = given.scope.resolved[self.prologue.key] = Links(cells, base)
        return links

    def shortcut(self, prefix: Sequence[Value]) -> Shortcut | None:
        """An object's ensemble always gives a method the same namespace."""
        interp, position = self.home.interp, self.given_position
        if self.epoch != interp.epoch or self.bare is None or "invoke" in vars(self):
            return None
        if interp.has_traced_variables:
            return None
        if len(prefix) != self.bare_skip or not position or self.routine.variadic:
            return None
        given = interp.named.get(to_str(prefix[position]))
        if given is None:
            return None
        known, key = given.scope.resolved, self.prologue.key
        links, bare, epoch = known.get(key), self.bare, self.epoch
        if links is None or links.instance is None:
            return None
        own, own_key, base = self.home.scope.resolved, self.own_key, links.base
        instance, count = links.instance, self.full_count - len(prefix) + 2

        def call(words: Sequence[Value]) -> Value:
            if (
                len(words) != count
                or interp.epoch != epoch
                or interp.has_traced_variables
                or given.dying
                or known.get(key) is not links
                or (base is not None and own.get(own_key) is not base)
            ):
                return None
            try:
                result = bare(instance) if count == 2 else bare(instance, *words[2:])
            except Exception as exception:
                raise self._failed(exception, [*prefix, *words[2:]])  # noqa: B904
            return "" if result is None else result

        return call

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        """`Callee.invoke`, for a frame that starts with the links and is open."""
        count, position, namespace = len(words), self.given_position, self.home
        is_ready = self.epoch == interp.epoch or self._is_ready(interp)
        if not is_ready or count <= position:
            return Proc.invoke(self, interp, words)
        links: Value = None
        if self.needs_own:
            links = namespace.scope.resolved.get(self.own_key) or self._own_links()
        if position:
            name = words[position]
            given = interp.named.get(name) if type(name) is str else None
            if given is None or given.dying:
                given = namespace.find(to_str(name))
                if given is None:
                    return Proc.invoke(self, interp, words)
            base, links = links, given.scope.resolved.get(self.prologue.key)
            if links is None or links.base is not base:
                links = self._given_links(given, base)
        if count != self.full_count:
            values = self._arguments(words)
        elif self.bare is None or interp.has_traced_variables:
            values = self.values_of(words)
        else:
            instance, bare, skip = links.instance, self.bare, self.bare_skip
            if instance is None:
                instance = links.instance = instance_with(links.cells)
            try:
                if count == skip:
                    result = bare(instance)
                else:
                    result = bare(instance, *words[skip:])
            except Exception as exception:
                raise self._failed(exception, words)  # noqa: B904
            return "" if result is None else result
        routine = self.routine  # noqa: F841 (see `RUNNERS`)
        caller = interp.frame
        frame = interp.frame = CallFrame()
        frame.namespace = namespace
        frame.caller = caller
        frame.level = level = caller.level + 1
        frame.words = words
        frame.is_proc = True
        frame.callee = self
        frame.preset = links
        frame.context = frame.owned = None
        view = frame.view = links.shape()
        view.__dict__ = frame.values = values
        view.__cells__ = frame.cells = links.cells
        view.__interp__ = interp
        try:
            if level > interp.recursion_limit:
                raise RecursionError
            function = self.function
            result = function(view)
            return "" if result is None else result
        except TailCall as signal:
            command, words = signal.command, signal.words
        except Return as signal:
            return signal.leave()
        except Exception as exception:
            raise self._failed(exception, words)  # noqa: B904
        finally:
            if (frame.owned and interp.has_traced_variables) or namespace.dying:
                interp.pop_frame(frame)
            interp.frame = caller
        return run_tail_call(interp, command, words, namespace)


RUNNERS.add(LinkedProc.invoke.__code__)


def _link_procs(namespace: Namespace) -> None:
    runner = namespace.interp.state(TranslatedBodies).full_name
    for proc in namespace.commands.values():
        if type(proc) is Proc and (prologue := _prologue_of(proc, runner)):
            linked: Value = proc
            linked.__class__ = LinkedProc
            linked.adopt(prologue)


class Definition:
    """Collects the statements of a script, then calls `words` with it."""

    result: Value = ""

    def __init__(self, interp: Interp, words: Sequence[Value]) -> None:
        self._interp = interp
        self._words = words
        self._statements: list[str] = []

    def add(self, statement: str) -> None:
        self._statements.append(statement)

    def body(self, heading: str) -> Callable[[Value], Value]:
        """Add a statement whose last word is a body that runs the function."""

        def define(function: Value) -> Value:
            quicken(getattr(function, "function", function))
            bodies = self._interp.state(TranslatedBodies)
            self.add(f"{heading} {{{bodies.full_name} {len(bodies.functions)}}}")
            bodies.functions.append(function)
            return function

        return define

    def method(self, heading: str) -> Callable[[Value], Value]:
        """Like `body`, for a function of `self` and the method's parameters."""
        return lambda function: self.body(heading)(OwnMethod(function)).function

    def partial(self, heading: str, params: Value = None) -> Callable[[Value], Value]:
        """Like `body`, for a function with variables of its own. See `PartialBody`."""

        def define(function: Value) -> Value:
            self.body(heading)(PartialBody(self._interp, function, params))
            return function

        return define

    def member(self, heading: str, params: Value = None) -> Callable[[Value], Value]:
        """Like `partial`, for a function of `self`. See `PortedMethod`."""

        def define(function: Value) -> Value:
            self.body(heading)(PortedMethod(self._interp, function, params))
            return function

        return define

    def __enter__(self) -> Definition:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self.result = self._interp.call(*self._words, "\n".join(self._statements))
            namespace = self._interp.root.find(to_str(self.result))
            if namespace is not None:
                _link_procs(namespace)
