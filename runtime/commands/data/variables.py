"""Commands that read, write and link variables."""

from __future__ import annotations

from tcl2py.runtime.core.names import split_element, tail_of
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import SOLE_ITEM, references
from tcl2py.runtime.values.containers import append, incr, lappend, lextend
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_UPVAR_USAGE = "?level? otherVar localVar ?otherVar localVar ...?"


@command("set", "varName ?newValue?")
def set_(interp: Interp, name: Value, value: Value = None) -> Value:
    return interp.get_var(name) if value is None else interp.set_var(name, value)


@command("unset", "?-nocomplain? ?--? ?name ...?")
def unset(interp: Interp, *names: Value) -> str:
    if len(names) == 1 and type(names[0]) is str and names[0][:1] != "-":
        if interp.frame.values.pop(names[0], None) is None:
            interp.unset_var(names[0])
        return ""
    complain = not names or names[0] != "-nocomplain"
    if not complain:
        names = names[1:]
    for name in names[1:] if names and names[0] == "--" else names:
        interp.unset_var(name, complain)
    return ""


@command("incr", "varName ?increment?")
def incr_(interp: Interp, name: Value, amount: Value = 1) -> Value:
    if type(name) is str:
        values = interp.frame.values
        value = values.get(name)
        if type(value) is int is type(amount):
            values[name] = value = value + amount
            return value
        var = interp.frame.cells.get(name)
        if type(var) is Var and type(var.value) is int is type(amount):
            var.value = value = var.value + amount
            return value
        if name in interp.homes:
            home, tail = interp.homes[name]
            value = home.scope.values.get(tail)
            if type(value) is int is type(amount) and not home.dying:
                home.scope.values[tail] = value = value + amount
                return value
        array, _, key = name.partition("(")
        var = interp.frame.cells.get(array)
        if var is not None and var.simple is not None and key[-1:] == ")":
            return var.incr(amount, key[:-1])
    return interp.update_var(name, incr, amount)


@command("append", "varName ?value ...?")
def append_(interp: Interp, name: Value, *values: Value) -> Value:
    if not values:
        return interp.get_var(name)
    scalars = interp.frame.values
    if type(name) is str and type(scalars.get(name)) is str:
        whole, scalars[name] = scalars[name], ""  # see `update_entry`
        try:
            for value in values:
                whole += value if type(value) is str else to_str(value)
        finally:
            scalars[name] = whole
        return whole
    for value in values:
        text = value if type(value) is str else to_str(value)
        result = None  # a result that is still held would force a copy
        result = interp.update_var(name, append, text)
    return result


@command("lappend", "varName ?value ...?")
def lappend_(interp: Interp, name: Value, *values: Value) -> Value:
    if type(name) is str:
        var = interp.frame.cells.get(name)
        elements = var.value if type(var) is Var else interp.frame.values.get(name)
        if type(elements) is list and references(elements) <= SOLE_ITEM:
            elements += values
            return elements
        del elements
    if len(values) == 1:
        return interp.update_var(name, lappend, values[0])
    return interp.update_var(name, lextend, values)


@command("global", "?varName ...?")
def global_(interp: Interp, *names: Value) -> str:
    if interp.frame.is_proc:
        cells = interp.global_frame.cells
        for name in names:
            if type(name) is str and name in cells:
                interp.link(name, cells[name])
            else:
                var = interp.cell(name := to_str(name), frame=interp.global_frame)
                interp.link(tail_of(name), var)
    return ""


@command("variable", "?name value...? name ?value?")
def variable(interp: Interp, *arguments: Value) -> str:
    frame = interp.frame
    if len(arguments) == 1 and frame.is_proc and type(name := arguments[0]) is str:
        home = frame.namespace
        if name in interp.homes:
            home, name = interp.homes[name]
        var = home.scope.cells.get(name)
        if var is not None and not home.dying:
            var.declared = True
            interp.link(name, var)
            return ""
    for position in range(0, len(arguments), 2):
        name = to_str(arguments[position])
        if split_element(name)[1] is not None:
            message = f'can\'t define "{name}": name refers to an element in an array'
            raise TclError(message, "TCL UPVAR LOCAL_ELEMENT")
        var = frame.namespace.variable(name)
        if position + 1 < len(arguments):
            var.write(arguments[position + 1], None, name)
        if frame.is_proc:
            interp.link(tail_of(name), var)
    return ""


@command("upvar", _UPVAR_USAGE)
def upvar(interp: Interp, *arguments: Value) -> str:
    count = len(arguments)
    if count < 2:
        raise wrong_args(f"upvar {_UPVAR_USAGE}")
    position = count % 2
    level = arguments[0] if position else 1
    frame = interp.frame.caller if level == 1 and type(level) is int else None
    frame = frame or interp.require_level(level)
    while position < count:
        target = interp.cell(arguments[position], "access", frame)
        local = arguments[position + 1]
        interp.link(local if type(local) is str else to_str(local), target)
        position += 2
    return ""
