"""Reading, setting and unsetting variables."""

from __future__ import annotations

import ast

from tcl2py.analysis.type_rules import swapped_values
from tcl2py.ir import types
from tcl2py.ir.bodies import Kind, Storage
from tcl2py.ir.control import Each, Jump
from tcl2py.ir.nodes import (
    Assign,
    Block,
    Exists,
    Holding,
    Read,
    Unpack,
    Unset,
    VariableName,
)
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_list, as_spelled_list
from tcl2py.lowering.dispatch import EXPRESSIONS, Sink, expression_form, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import (
    AttributeReference,
    CellReference,
    NamedReference,
    assign_all,
    convert_assigned,
    is_local,
    refer,
    reference,
)

from .objects import object_name


@expression_form(Read)
def _read(out: Emitter, node: Read) -> ast.expr:
    return object_name(out, node.place) or reference(out, node.place).read()


@statement_form(Read)
def _read_alone(out: Emitter, node: Read, sink: Sink) -> None:
    code = out.value(node)
    if sink is not None:
        sink(code)
    elif node.place.before & types.UNSET or not code.is_simple:
        out.add(ast.Expr(code.expr))


@expression_form(VariableName)
def _variable_name(out: Emitter, node: VariableName) -> ast.expr:
    """Its `Var` where Python holds that, else its name."""
    place = node.place
    if place.part is not None:
        return out.value(place.part).expr
    if out.body.storage(place.name) is Storage.CELL:
        return build.name(out.names.python[str(place.name)])
    return build.const(place.name)


@expression_form(Assign)
def _assign_and_read(out: Emitter, node: Assign) -> ast.expr:
    # A variable whose type is known has no trace that could change it.
    is_field = out.body.storage(node.place.scalar_name) is Storage.ATTRIBUTE
    is_untraced = is_field and out.options.port and not out.module.program.seen["trace"]
    if is_local(out, node.place) or node.type != types.ANY or is_untraced:
        _assign(out, node, None)
        return reference(out, node.place).spelled()
    variable, (code,) = refer(out, node.place, node.operands)
    assert isinstance(variable, AttributeReference | CellReference | NamedReference)
    return variable.invoke("set", code)


def _dies_at_return(out: Emitter, node: Assign) -> bool:
    """Whether a `set` that gives its proc's result need not set anything."""
    body, place = out.body, node.place
    # A partial frame must keep each local, to notice a reach for it.
    is_closed = body.kind is Kind.PROC and not (body.is_partial or out.catching)
    return is_closed and is_local(out, place) and place.holding is Holding.AS_IS


@statement_form(Assign)
def _assign(out: Emitter, node: Assign, sink: Sink) -> None:
    place, source = node.place, node.operands[0]
    if sink is not None and sink is out.returns and _dies_at_return(out, node):
        out.run(source, sink)
    elif sink is not None:
        out.give(sink, out.value(node))
    elif place.part is None and type(source) not in EXPRESSIONS:
        site = out.site

        def store(code: Code) -> None:
            inner, out.site = out.site, site
            reference(out, place).write(code)
            out.site = inner

        if is_local(out, place):
            out.destinations[source] = str(place.name)
        out.run(source, store)
    else:
        variable, (code,) = refer(out, place, node.operands)
        if type(source) is Read and source.place.name == place.name and code.is_simple:
            out.run(source)  # `set x $x` fails if x is unset
        variable.write(code)


@statement_form(Unset)
def _unset(out: Emitter, node: Unset, sink: Sink) -> None:
    reference(out, node.place).unset(node.complain)
    out.give(sink, build.empty())


@expression_form(Exists)
def _exists(out: Emitter, node: Exists) -> ast.expr:
    return reference(out, node.place).exists()


@statement_form(Unpack)
def _unpack(out: Emitter, node: Unpack, sink: Sink) -> None:
    if values := swapped_values(node):
        assign_all(out, node.places, build.tuple_of(out.values(values)))
        return
    source = as_spelled_list(out.value(node.operands[0]), out.floats)
    if sink is not None:
        source = out.stored(source, "elements")
    count = build.const(len(node.places))
    assign_all(out, node.places, call("padded", source, count))
    out.give(sink, Code(call("lrange", source, count, build.const("end")), node.type))


def only_unpacks(out: Emitter, node: Each) -> bool:
    """Whether to write `foreach {a b} $pair break`, the older `lassign`, with no loop.
    Unless the list is spelled out, the loop is quicker."""
    match node:
        case Each(
            command="foreach",
            operands=[_],
            places=[_, _, *_],
            body=Block(operands=[Jump(word="break")]),
        ):
            is_spelled = bool(swapped_values(node)) and out.body.kind.has_locals
            return is_spelled or out.options.port
    return False


def unpack_first_group(out: Emitter, node: Each) -> None:
    def assign(values: ast.expr) -> None:
        references = [reference(out, place) for place in node.places]
        targets: list[ast.expr] = [each.target() for each in references]
        values = call("numbers", values) if node.is_numeric else values
        out.add(build.assign(ast.Tuple(targets, build.STORE), values))
        convert_assigned(references)

    if values := swapped_values(node):
        assign(build.tuple_of(out.values(values)))
        return
    # An empty list leaves the variables as they are.
    elements = as_list(out.value(node.operands[0]), out.floats)
    test = elements.expr
    if not elements.is_simple:
        elements = Code(build.name(name := out.temporary("elements")))
        test = ast.NamedExpr(build.target(name), test)
    with out.capture() as statements:
        assign(call("padded", elements, build.const(len(node.places))))
    out.add(ast.If(test, statements, []))
