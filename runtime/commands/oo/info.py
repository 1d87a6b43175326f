"""`info object` and `info class`, as the ensembles ::oo::InfoObject and ::oo::InfoClass."""

from __future__ import annotations

from tcl2py.runtime.commands.data.hash_order import in_hash_order
from tcl2py.runtime.core.ensembles import Ensemble
from tcl2py.runtime.core.registry import Builtin, Spec, choose
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, wrong_args
from tcl2py.runtime.values.globbing import glob_match

from .chains import CONSTRUCTOR, DESTRUCTOR
from .methods import Forward
from .model import Definitions, find_object, oo_error, require_class, require_object
from .procedures import Procedure
from .slots import class_names

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .chains import Chains
    from .methods import Method
    from .model import Class, Object, ObjectSystem

    Function = Callable[..., Value]

_SUBCOMMANDS: dict[str, list[Spec]] = {"InfoObject": [], "InfoClass": []}
_CATEGORIES = ("class", "metaclass", "mixin", "object", "typeof")
_NO_DEFINITION = "definition not available for this kind of method"


def _subcommand(ensemble: str, name: str, usage: str) -> Callable[[Function], Function]:
    def declare(function: Function) -> Function:
        _SUBCOMMANDS[ensemble].append(Spec(name, usage, function, False, False))
        return function

    return declare


def _about_object(name: str, usage: str = "") -> Callable[[Function], Function]:
    return _subcommand("InfoObject", name, f"objName {usage}".strip())


def _about_class(name: str, usage: str = "") -> Callable[[Function], Function]:
    return _subcommand("InfoClass", name, f"className {usage}".strip())


def install_introspection(system: ObjectSystem) -> None:
    for name, specs in _SUBCOMMANDS.items():
        home = system.home.ensure(name)
        for spec in specs:
            system.interp.install(home, spec.name, Builtin(spec))
        ensemble = Ensemble(home)
        ensemble.mapping = {spec.name: [home.qualify(spec.name)] for spec in specs}
        system.interp.install(system.home, name, ensemble)


def _object(interp: Interp, name: Value) -> Object:
    return require_object(interp.frame.namespace, name)


def _own(interp: Interp, name: Value) -> Definitions:
    target = _object(interp, name)
    return target.own or Definitions(target.cls.system)


def _class(interp: Interp, name: Value) -> Class:
    return require_class(interp.frame.namespace, name)


def _matching(names: Iterable[Value], pattern: Value) -> list[Value]:
    return [name for name in names if pattern is None or glob_match(pattern, name)]


def _about_method(message: str, name: Value) -> TclError:
    return TclError(message, ["TCL", "LOOKUP", "METHOD", name])


def _method(definitions: Definitions, name: Value) -> Method:
    method = definitions.methods.get(to_str(name))
    if method is None:
        raise _about_method(f'unknown method "{to_str(name)}"', name)
    return method


def _source(method: Procedure) -> list[Value]:
    routine = method.routine
    parameters = [[n] if d is None else [n, d] for n, d in routine.parameters]
    return [parameters, routine.body_text()]


def _definition(definitions: Definitions, name: Value) -> Value:
    method = _method(definitions, name)
    if not isinstance(method, Procedure):
        raise _about_method(_NO_DEFINITION, name)
    return _source(method)


def _prefix(definitions: Definitions, name: Value) -> Value:
    method = _method(definitions, name)
    if not isinstance(method, Forward):
        message = "prefix argument list not available for this kind of method"
        raise _about_method(message, name)
    return list(method.prefix)


def _method_type(definitions: Definitions, name: Value) -> Value:
    kind = _method(definitions, name).kind
    if not kind:
        raise _about_method(f'unknown method "{to_str(name)}"', name)
    return kind


def _method_names(
    definitions: Definitions, chains: Chains, options: Sequence[Value]
) -> list[Value]:
    everywhere, scope = False, "-public"
    for word in options:
        option = choose(word, ("-all", "-localprivate", "-private"))
        if option == "-all":
            everywhere = True
        else:
            scope = option
    if everywhere:
        return list(chains.method_names(scope == "-public"))
    if scope == "-localprivate":
        return []  # only extensions written in C make such methods
    methods = definitions.methods
    return [
        name
        for name in in_hash_order(methods)
        if methods[name].kind and (methods[name].exported or scope == "-private")
    ]


def _described_chain(chains: Chains, name: Value) -> Value:
    chain = chains.find(to_str(name), True)
    if not chain.steps:
        raise TclError("cannot construct any call chain")
    return chain.describe()


def _mixes_in(target: Object, cls: Class) -> bool:
    return target.own is not None and any(m.inherits(cls) for m in target.own.mixins)


@_about_object("call", "methodName")
def object_call(interp: Interp, name: Value, method: Value) -> Value:
    return _described_chain(_object(interp, name).chains, method)


@_about_object("class", "?className?")
def object_class(interp: Interp, name: Value, class_name: Value = None) -> Value:
    target = _object(interp, name)
    if class_name is None:
        return target.cls.owner.name
    cls = _class(interp, class_name)
    return target.cls.inherits(cls) or _mixes_in(target, cls)


@_about_object("definition", "methodName")
def object_definition(interp: Interp, name: Value, method: Value) -> Value:
    return _definition(_own(interp, name), method)


@_about_object("filters")
def object_filters(interp: Interp, name: Value) -> Value:
    return list(_own(interp, name).filters)


@_about_object("forward", "methodName")
def object_forward(interp: Interp, name: Value, method: Value) -> Value:
    return _prefix(_own(interp, name), method)


@_subcommand("InfoObject", "isa", "category objName ?arg ...?")
def object_isa(interp: Interp, category: Value, name: Value, *rest: Value) -> Value:
    category = choose(category, _CATEGORIES, "category")
    takes_class = category in ("mixin", "typeof")
    if len(rest) != takes_class:
        usage = "objName className" if takes_class else "objName"
        raise wrong_args(f"info object isa {category} {usage}")
    target = find_object(interp.frame.namespace, name)
    if target is None or category == "object":
        return target is not None
    if not takes_class:
        cls = target.as_class
        return cls is not None and (
            category == "class" or cls.inherits(cls.system.metaclass)
        )
    other = find_object(interp.frame.namespace, rest[0])
    if other is None or other.as_class is None:
        return False
    if category == "mixin":
        return _mixes_in(target, other.as_class)
    return target.cls.inherits(other.as_class)


@_about_object("methods", "?-option value ...?")
def object_methods(interp: Interp, name: Value, *options: Value) -> Value:
    return _method_names(_own(interp, name), _object(interp, name).chains, options)


@_about_object("methodtype", "methodName")
def object_methodtype(interp: Interp, name: Value, method: Value) -> Value:
    return _method_type(_own(interp, name), method)


@_about_object("mixins")
def object_mixins(interp: Interp, name: Value) -> Value:
    return class_names(_own(interp, name).mixins)


@_about_object("namespace")
def object_namespace(interp: Interp, name: Value) -> Value:
    return _object(interp, name).namespace.full_name


@_about_object("variables")
def object_variables(interp: Interp, name: Value) -> Value:
    return list(_own(interp, name).variables)


@_about_object("vars", "?pattern?")
def object_vars(interp: Interp, name: Value, pattern: Value = None) -> Value:
    scope = _object(interp, name).namespace.scope
    held = [n for n, var in scope.cells.items() if var.is_defined() or scope.is_link(n)]
    return _matching(in_hash_order([*scope.values, *held]), pattern)


@_about_class("call", "methodName")
def class_call(interp: Interp, name: Value, method: Value) -> Value:
    return _described_chain(_class(interp, name).chains, method)


def _special_source(cls: Class, name: str) -> list[Value]:
    method = cls.special.get(name)
    if method is None:
        return []
    if not isinstance(method, Procedure):
        raise oo_error(_NO_DEFINITION, "METHOD_TYPE")
    return _source(method)


@_about_class("constructor")
def class_constructor(interp: Interp, name: Value) -> Value:
    return _special_source(_class(interp, name), CONSTRUCTOR)


@_about_class("definition", "methodName")
def class_definition(interp: Interp, name: Value, method: Value) -> Value:
    return _definition(_class(interp, name), method)


@_about_class("destructor")
def class_destructor(interp: Interp, name: Value) -> Value:
    source = _special_source(_class(interp, name), DESTRUCTOR)
    return source[1] if source else ""


@_about_class("filters")
def class_filters(interp: Interp, name: Value) -> Value:
    return list(_class(interp, name).filters)


@_about_class("forward", "methodName")
def class_forward(interp: Interp, name: Value, method: Value) -> Value:
    return _prefix(_class(interp, name), method)


@_about_class("instances", "?pattern?")
def class_instances(interp: Interp, name: Value, pattern: Value = None) -> Value:
    return _matching((each.name for each in _class(interp, name).instances), pattern)


@_about_class("methods", "?-option value ...?")
def class_methods(interp: Interp, name: Value, *options: Value) -> Value:
    cls = _class(interp, name)
    return _method_names(cls, cls.chains, options)


@_about_class("methodtype", "methodName")
def class_methodtype(interp: Interp, name: Value, method: Value) -> Value:
    return _method_type(_class(interp, name), method)


@_about_class("mixins")
def class_mixins(interp: Interp, name: Value) -> Value:
    return class_names(_class(interp, name).mixins)


@_about_class("subclasses", "?pattern?")
def class_subclasses(interp: Interp, name: Value, pattern: Value = None) -> Value:
    cls = _class(interp, name)
    return _matching(class_names([*cls.subclasses, *cls.mixed_into]), pattern)


@_about_class("superclasses")
def class_superclasses(interp: Interp, name: Value) -> Value:
    return class_names(_class(interp, name).superclasses)


@_about_class("variables")
def class_variables(interp: Interp, name: Value) -> Value:
    return list(_class(interp, name).variables)
