"""How the function of a snit body gets its `self`, or its `v`, and its arguments."""

from __future__ import annotations

from tcl2py.runtime.commands.oo.attributes import InstanceVariables, attributes_for
from tcl2py.runtime.core.registry import VARIADIC_FLAG
from tcl2py.runtime.core.routines import parameters_of
from tcl2py.runtime.core.scopes import Preset, shape_for
from tcl2py.runtime.values.conversions import to_list
from tcl2py.runtime.values.errors import broken_assumption

from .stand_ins import hidden_locals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.scopes import Frame, Variables
    from tcl2py.runtime.core.variables import Var
    from tcl2py.runtime.values.conversions import Value


class Links(Preset):
    """Those into a given namespace hold while the proc's own are `base`."""

    __slots__ = ("base", "instance", "caller")

    def __init__(self, cells: dict[str, Var], base: Links | None = None) -> None:
        super().__init__(cells, shape_for(cells))
        self.base = base
        # The `self` of an `OwnMethod`, and that of a `PortedMethod`.
        self.instance: Instance | None = None
        self.caller: Instance | None = None


_instance_types: dict[tuple[object, ...], Value] = {}


class Instance(InstanceVariables):
    """The `self` of a method. An attribute that is no variable calls a method."""

    __slots__ = ("__interp__",)
    __interp__: Interp

    def object_name(self) -> Value:
        return self.__interp__.get_var("self")


class _MethodCalls:
    """Apart from `Instance`, since Python reads every attribute of such a class slowly."""

    __slots__ = ()

    def __getattr__(self: Value, name: str) -> Callable[..., Value]:
        if name.startswith("__"):
            raise AttributeError(name)
        call = self.__interp__.call
        return lambda *arguments: call(self.object_name(), name, *arguments)


def instance_with(cells: dict[str, Var], *more: type) -> Instance:
    key = *more, *cells
    if key not in _instance_types:
        _instance_types[key] = type(
            "Instance", (Instance, *more), attributes_for(cells)
        )
    instance: Instance = _instance_types[key]()
    instance.__cells__ = cells
    return instance


class OwnMethod:
    """A function that takes its proc's links as `self`, and then its last arguments."""

    def __init__(self, function: Value) -> None:
        self.function = function
        self.count = len(parameters_of(function)) - 1

    def __call__(self, view: Variables) -> Value:
        frame = view.__interp__.frame
        assert frame.callee is not None
        routine, links = frame.callee.routine, frame.preset
        if type(links) is not Links or links.cells is not frame.cells:
            links = frame.preset = Links(frame.cells)
        if links.instance is None:
            links.instance = instance_with(links.cells)
        own = routine.parameters[len(routine.parameters) - self.count :]
        arguments = [frame.values[name] for name, _ in own]
        if routine.variadic:
            arguments += to_list(arguments.pop())
        return self.function(links.instance, *arguments)


class PartialBody:
    """A function that takes `v`, and then those of its proc's arguments that it keeps as
    Python locals. Other code finds stand-ins for all of its locals."""

    def __init__(self, interp: Interp, function: Value, params: Value) -> None:
        self.function = function
        spelled = [name for name, _ in parameters_of(function)[1:]]
        self.names = spelled if params is None else list(to_list(params))
        self.is_variadic = bool(function.__code__.co_flags & VARIADIC_FLAG)
        self.hidden = hidden_locals(interp, function, ())

    def take_arguments(self, frame: Frame) -> list[Value]:
        arguments = [*map(frame.values.pop, self.names)]
        if self.is_variadic:
            arguments += to_list(arguments.pop())
        return arguments

    def __call__(self, view: Variables) -> Value:
        frame = view.__interp__.frame
        arguments = self.take_arguments(frame)
        if not frame.attach_all(self.hidden):
            raise broken_assumption(
                f'"{self.function.__name__}" has a Python local that its type declares'
            )
        return self.function(view, *arguments)


class PortedMethod(PartialBody):
    """Like `PartialBody`, for a function that takes `self` in place of `v`."""

    def __init__(self, interp: Interp, function: Value, params: Value) -> None:
        super().__init__(interp, function, params)
        self.is_fitted = False

    def __call__(self, view: Variables) -> Value:
        interp = view.__interp__
        frame = interp.frame
        arguments, links = self.take_arguments(frame), frame.preset
        if type(links) is not Links or links.cells is not frame.cells:
            links = Links(frame.cells)
        if links.caller is None:
            links.caller = instance_with(links.cells, _MethodCalls)
            links.caller.__interp__ = interp
        if not self.is_fitted:  # it holds some of its object's variables in locals
            supplied = [*links.cells, *frame.values]
            self.hidden = hidden_locals(interp, self.function, supplied)
            self.is_fitted = True
        both = frame.preset = links.joined(self.hidden)
        view.__class__ = both.shape
        view.__cells__ = frame.cells = both.cells
        return self.function(links.caller, *arguments)
