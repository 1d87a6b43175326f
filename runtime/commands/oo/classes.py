"""Classes that were translated to `class` statements, and the `self` of their methods.

The statement's body is only data and functions. Its metaclass makes the TclOO class of
them, and the Python class that results is just the type of those functions' `self`:
its variables are the object's, and each of its methods calls `my`.
"""

from __future__ import annotations

from tcl2py.runtime.core.routines import Routine, parameters_of, parse_parameters
from tcl2py.runtime.core.units import quicken, unit_of
from tcl2py.runtime.cpython import names_used
from tcl2py.runtime.values.errors import TclError

from .attributes import InstanceVariables, attributes_for, is_quiet
from .blocks import Creating, define_procedure
from .model import ObjectSystem
from .procedures import Procedure
from .spelling import (
    CLAUSE_OF,
    OWN_ATTRIBUTES,
    QUIET_NAMES,
    SPECIAL_CLAUSE_OF,
    method_name,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Iterator, Sequence
    from types import CodeType
    from typing import Self

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Command
    from tcl2py.runtime.core.scopes import Preset
    from tcl2py.runtime.values.conversions import Value

    from .model import Definitions, Object

_Function: Value = type(method_name)


class Instance(InstanceVariables):
    """An object, as the methods of one class see it."""

    __slots__ = ("__object__", "__commands__", "__interp__")
    __object__: Object
    __commands__: dict[str, Command]
    __interp__: Interp

    @staticmethod
    def __view_of__(kind: type[Instance], target: Object, links: Preset) -> Instance:
        """`links` are those of a method, which most often has the same variables."""
        instance = target.bound[kind] = object.__new__(kind)
        namespace = target.namespace
        instance.__object__ = target
        instance.__commands__, instance.__interp__ = (
            namespace.commands,
            namespace.interp,
        )
        names, cells = kind.__variables__, links.cells
        if tuple(cells) != names:
            cells = {name: namespace.scope.cell(name) for name in names}
        instance.__cells__ = cells
        return instance

    def next(self, *arguments: Value) -> Value:
        return _call_helper(self.__object__, ("next", *arguments))

    def object_name(self) -> Value:
        return _call_helper(self.__object__, ("self",))


def _call_helper(target: Object, words: Sequence[Value]) -> Value:
    namespace, system = target.namespace, target.cls.system
    # Looking where it would be found spares each object a table of names.
    if words[0] not in namespace.commands and namespace.path is system.path:
        if (command := system.helpers.commands.get(words[0])) is not None:
            return command.invoke(system.interp, words)
    return system.interp.invoke(words)


def _caller_of(name: str) -> Callable[..., Value]:
    heading = "my", name

    def call(instance: Instance, *arguments: Value) -> Value:
        command = instance.__commands__.get("my")
        if command is None:
            return instance.__interp__.invoke(heading + arguments)
        return command.invoke(instance.__interp__, heading + arguments)

    return call


class Member:
    """A function of a class, with what its `def` cannot say. See `tcl.proc`."""

    function: Value

    def __init__(
        self, name: str | None = None, params: Value = None, body: str | None = None
    ) -> None:
        self.name = name
        self.params = params
        self.body = body

    def __call__(self, function: Value) -> Member:
        quicken(function)
        self.function = function
        return self

    def routine(self, interp: Interp) -> Routine:
        """It is made once, however often the `class` statement runs."""
        function = self.function
        unit, code = unit_of(function.__globals__), function.__code__
        if code not in unit.methods:
            parameters = parameters_of(function)[1:]
            if self.params is not None:
                parameters = parse_parameters(self.params)
            routine = unit.methods[code] = Routine(parameters, self.body)
            routine.bind(function, True, -1 if unit.is_stale else None)
            routine.conversions = [
                (at - 1, kind, to) for at, kind, to in routine.conversions
            ]
            unit.on_stale.append(interp.state(ObjectSystem).forget_chains)
        return unit.methods[code]


class ClassProcedure(Procedure):
    """A method whose function takes `self`, for as long as it is not compiled again."""

    def __init__(
        self, routine: Routine, kind: type[Instance], siblings: Collection[str]
    ) -> None:
        super().__init__(routine)
        self.instance_type = kind
        self._function = routine.function
        self._siblings = siblings

    def declared(self, declarer: Definitions, name: str) -> Self:
        super().declared(declarer, name)
        self.is_outdated = not self._fits(set(declarer.variables))
        return self

    def _fits(self, variables: set[str]) -> bool:
        """Whether its function is right for a class that declares these."""
        expected = set(self.instance_type.__variables__)
        if not expected < variables:
            return expected == variables
        used = set(names_used(self._function.__code__))
        if {"tcl", "frame"} <= used - expected:  # it finds its variables by name
            return True
        own = set(_local_names(self._function.__code__))
        return all(
            name.isascii()
            and name.isidentifier()
            and own.isdisjoint((name, f"{name}_"))
            for name in self.variables
            if name not in expected
        )

    def is_bare(self) -> bool:
        routine = self.routine
        if self.is_outdated or routine.epoch is not None or routine.conversions:
            return False
        return is_quiet(
            self._function, self.instance_type.__variables__, self._siblings
        )


def _local_names(code: CodeType) -> Iterator[str]:
    yield from (*code.co_varnames, *code.co_cellvars)
    for constant in code.co_consts:
        if type(constant) is type(code):
            yield from _local_names(constant)


class ClassStatement(type):
    """The metaclass of `tcl.Object`. Calling a class calls its Tcl command by name."""

    __home__: Interp
    __word__: str

    def __new__(
        meta,
        identifier: str,
        bases: tuple[ClassStatement, ...],
        body: dict[str, Value],
        name: str | None = None,
    ) -> ClassStatement:
        interp = bases[0].__home__
        members = {
            key: value if type(value) is Member else Member()(value)
            for key, value in body.items()
            if type(value) in (Member, _Function)
        }
        for key in CLAUSE_OF.keys() & body.keys():
            if isinstance(body[key], str):
                raise TypeError(f"{identifier}.{key} must be a tuple, not a string")
        attributes = _attributes(body, members)
        attributes.update(__home__=interp, __word__=name or identifier)
        kind: Value = super().__new__(meta, identifier, (Instance,), attributes)
        superclasses = [base.__word__ for base in bases if base.__word__]
        with Creating(interp, kind.__word__):
            if superclasses:
                _run_clause(interp, "superclass", *superclasses)
            _define(interp, kind, body, members)
        return kind  # type: ignore[no-any-return]

    def __init__(cls, *parts: Value, name: str | None = None) -> None:
        super().__init__(*parts)

    def __call__(cls, *words: Value) -> Value:
        return cls.__home__.call(cls.__word__, *words)


def root_class(interp: Interp) -> ClassStatement:
    """`tcl.Object`."""
    attributes = {"__home__": interp, "__word__": ""}
    return type.__new__(ClassStatement, "Object", (), attributes)


def _attributes(body: dict[str, Value], members: dict[str, Member]) -> dict[str, Value]:
    """What the `self` of a class statement's functions has."""
    used = {n for each in members.values() for n in names_used(each.function.__code__)}
    attributes: dict[str, Value] = {
        identifier: _caller_of(method_name(identifier))
        for identifier in used - QUIET_NAMES - OWN_ATTRIBUTES
        if not identifier.startswith("__")
    }
    for key, value in body.items():
        if key in members and key not in SPECIAL_CLAUSE_OF:
            attributes[key] = _caller_of(members[key].name or method_name(key))
        elif key not in members and key not in CLAUSE_OF:
            attributes[key] = value
    return attributes | attributes_for(body.get("variables", ()))


def _define(
    interp: Interp,
    kind: type[Instance],
    body: dict[str, Value],
    members: dict[str, Member],
) -> None:
    for key, value in body.items():
        if key in members:
            member = members[key]
            method = ClassProcedure(member.routine(interp), kind, members)
            clause = SPECIAL_CLAUSE_OF.get(key, "method")
            name = method_name(key) if member.name is None else member.name
            define_procedure(interp, clause, name, method)
        elif key == "forwards":
            for words in value:
                _run_clause(interp, "forward", *words)
        elif key in CLAUSE_OF:
            _run_clause(interp, CLAUSE_OF[key], *value)


def _run_clause(interp: Interp, *words: Value) -> None:
    try:
        interp.invoke(words)
    except TclError as error:
        error.note_command(words)
        raise
