"""The methods of the two root classes, `oo::object` and `oo::class`."""

from __future__ import annotations

from tcl2py.runtime.core.compiling import joined
from tcl2py.runtime.core.names import split_element
from tcl2py.runtime.core.routines import Proc, Routine
from tcl2py.runtime.core.scopes import Preset, shape_for
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, variable_error

from .chains import CONSTRUCTOR
from .definitions import define
from .methods import Native
from .model import oo_error, require_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.core.variables import Var
    from tcl2py.runtime.values.conversions import Value

    from .methods import Call
    from .model import Class, ObjectSystem

# Scripts can make up lists of names for `variable` without end.
_MOST_KNOWN = 200


def install_root_methods(system: ObjectSystem) -> None:
    def add(cls: Class, name: str, function: Callable[[Call], Value]) -> None:
        method = Native(function, f'core method: "{name}"')
        cls.add_method(name, method, name in ("create", "destroy", "new"))

    root, metaclass = system.root_class, system.metaclass
    add(root, "destroy", _destroy)
    add(root, "eval", _eval)
    add(root, "unknown", _unknown)
    add(root, "variable", _variable)
    add(root, "varname", _varname)
    root.add_method("<cloned>", Native(_cloned), False)
    add(metaclass, "create", _create)
    add(metaclass, "new", _new)
    add(metaclass, "createWithNamespace", _create_with_namespace)
    constructor = Native(_construct_class, 'core method: "oo::class constructor"')
    metaclass.special[CONSTRUCTOR] = constructor.declared(metaclass, CONSTRUCTOR)


def _destroy(call: Call) -> Value:
    call.arguments(most=0)
    try:
        return call.target.run_destructor()
    finally:
        call.interp.delete_command(call.target.command)


def _eval(call: Call) -> Value:
    interp, target = call.interp, call.target
    script = joined(call.arguments("arg ?arg ...?", 1))
    through = target.name if call.chain.public else "my"
    frame = interp.push_namespace(target.namespace, call.words)
    try:
        return interp.eval(script, f'in "{through} eval" script')
    finally:
        interp.pop_frame(frame)


def _unknown(call: Call) -> Value:
    name = to_str(call.arguments("method ?arg ...?", 1)[0])
    names = call.target.chains.method_names(call.chain.public)
    if names:
        choices = " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        message = f'unknown method "{name}": must be {choices}'
    else:
        visible = "visible " if call.chain.public else ""
        message = f'object "{call.target.name}" has no {visible}methods'
    raise TclError(message, ["TCL", "LOOKUP", "METHOD", name])


def _variable(call: Call) -> Value:
    interp, scope = call.interp, call.target.namespace.scope
    names = tuple(map(to_str, call.words[call.skip :]))
    known = scope.resolved.get(names)
    if known is not None and interp.frame.attach_all(known):
        for var in known.cells.values():
            var.declared = True
        return ""
    for name in names:
        if "::" in name:
            fault = "must not contain namespace separator"
            message = f'variable name "{name}" illegal: {fault}'
            raise TclError(message, "TCL UPVAR INVERTED")
        if name[-1:] == ")" and "(" in name:
            message = f'can\'t define "{name}": name refers to an element in an array'
            raise TclError(message, "TCL UPVAR LOCAL_ELEMENT")
        var = scope.cell(name)
        var.declared = True
        if interp.frame.cells.get(name) is not var:
            interp.link(name, var)
    if known is None and interp.frame.is_proc and len(scope.resolved) < _MOST_KNOWN:
        cells = {name: scope.cell(name) for name in names}
        scope.resolved[names] = Preset(cells, shape_for(cells))
    return ""


def _varname(call: Call) -> Value:
    given = to_str(call.arguments("varName", 1, 1)[0])
    namespace = call.target.namespace
    qualified = given if given.startswith("::") else namespace.qualify(given)
    name, key = split_element(qualified)
    home, tail = namespace.home_of(name)
    if home is None:
        error = variable_error("refer to", name, key, "parent namespace doesn't exist")
        error.raw_code = ["TCL", "LOOKUP", "VARIABLE", given]
        raise error
    full_name = home.qualify(tail)
    if home.scope.is_link(tail):
        full_name = _full_name(call.interp.root, home.scope.cells[tail]) or full_name
    if key is None:
        return full_name
    home.scope.cell(tail).make_array("refer to", key, name)
    return f"{full_name}({key})"


def _full_name(namespace: Namespace, var: Var) -> str | None:
    """Search for where a linked variable really lives."""
    whole, scope = var.array or var, namespace.scope
    if scope.cells.get(whole.name) is whole and not scope.is_link(whole.name):
        return namespace.qualify(whole.name) + (f"({var.name})" if var.array else "")
    names = (_full_name(child, var) for child in namespace.children.values())
    return next(filter(None, names), None)


def _cloned(call: Call) -> Value:
    interp, inside = call.interp, call.target.namespace
    origin = call.arguments("originObject", 1, 1)[0]
    source = require_object(inside, origin).namespace
    for name, command in list(source.commands.items()):
        if isinstance(proc := command.origin(), Proc):
            routine = proc.routine
            if routine.body is not None:
                routine = Routine(routine.parameters, routine.body)
            interp.define_command(inside, name, Proc(routine))
    for name in source.scope.names():
        var = source.scope.cell(name)
        if var.elements is not None:
            twin = inside.scope.cell(name)
            twin.make_array("set", None, name)
            for key, value in list(var.snapshot().items()):
                twin.write(value, key, name)
        elif (value := var.peek(None, name)) is not None:
            inside.scope.cell(name).write(value, None, name)
    return ""


def _class_of(call: Call) -> Class:
    if call.target.as_class is None:
        message = f'object "{call.target.name}" is not a class'
        raise oo_error(message, "INSTANTIATE_NONCLASS")
    return call.target.as_class


def nonempty(name: Value, kind: str = "object") -> str:
    text = to_str(name)
    if not text:
        raise oo_error(f"{kind} name must not be empty", "EMPTY_NAME")
    return text


def _new(call: Call) -> Value:
    return _class_of(call).instantiate(call.words, call.skip).name


def _create(call: Call) -> Value:
    cls = _class_of(call)
    name = nonempty(call.arguments("objectName ?arg ...?", 1)[0])
    return cls.instantiate(call.words, call.skip + 1, name).name


def _create_with_namespace(call: Call) -> Value:
    cls = _class_of(call)
    name, namespace = call.arguments("objectName namespaceName ?arg ...?", 2)[:2]
    names = nonempty(name), nonempty(namespace, "namespace")
    return cls.instantiate(call.words, call.skip + 2, *names).name


def _construct_class(call: Call) -> Value:
    script = call.arguments("?definitionScript?", 0, 1)
    if not script:
        return ""
    return define(call.interp, ("::oo::define", call.target.name, script[0]))
