"""Commands that change a variable's value, and give the new one."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.ir import types
from tcl2py.ir.nodes import Update
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, Operand, call
from tcl2py.lowering.coercions import as_int, as_text, in_bounds, interpolate
from tcl2py.lowering.dispatch import Sink, expression_form, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import (
    AttributeReference,
    CellReference,
    LocalReference,
    NamedReference,
    Reference,
    is_quiet,
    refer,
)

from .positions import is_in_bounds, wants_inline_test

# Python 3.14 counts a variable as one more reference if one of these is evaluated after
# it, so that its list or dict would look shared and be copied at every update.
_BRANCHING = (ast.IfExp, ast.BoolOp, ast.ListComp)


@expression_form(Update)
def _update_and_read(out: Emitter, node: Update) -> ast.expr:
    variable, codes = refer(out, node.place, node.operands)
    return _change(out, node, variable, codes) or variable.spelled()


@statement_form(Update)
def _update(out: Emitter, node: Update, sink: Sink) -> None:
    if sink is not None:
        out.give(sink, out.value(node))
    elif change := _change(out, node, *refer(out, node.place, node.operands)):
        out.add(ast.Expr(change))


def _change(
    out: Emitter, node: Update, variable: Reference, codes: list[Code]
) -> ast.expr | None:
    """Emit statements and give None, or give a call that does the work."""
    if node.command == "incr" and _add_in_place(out, node, variable, codes):
        return None
    if isinstance(variable, NamedReference):
        return variable.update(node.command, codes)
    if isinstance(variable, CellReference | AttributeReference):
        return _on_cell(node, variable, codes)
    assert isinstance(variable, LocalReference)
    if node.command == "incr":
        _increment(variable, codes)
    elif node.command == "append":
        _append(out, variable, codes)
    elif node.command == "lappend":
        _append_elements(out, variable, codes)
    elif node.command == "lset":
        _set_element(out, node, variable, codes)
    elif not _set_entry(out, node, variable, codes):
        _rebind(out, variable, variable.current(), *_helper(node.command, codes))
    return None


def _is_single(codes: Sequence[Code]) -> bool:
    return len(codes) == 1 and not isinstance(codes[0].expr, ast.Starred)


def _elements(codes: Sequence[Code]) -> ast.expr:
    if len(codes) == 1 and isinstance(codes[0].expr, ast.Starred):
        return codes[0].expr.value
    return build.list_of(codes)


def _helper(command: str, codes: Sequence[Code]) -> tuple[str, Sequence[Operand]]:
    """The function in `runtime.values.containers` for a change, and its arguments."""
    name = command.replace(" ", "_")
    match command:
        case "lappend":
            return (
                (name, codes) if _is_single(codes) else ("lextend", [_elements(codes)])
            )
        case "lset" | "dict set" if len(codes) > 2:
            return f"{name}_path", [build.list_of(codes[:-1]), codes[-1]]
        case "dict unset":
            return name, [build.list_of(codes)]
        case "dict lappend":
            return name, [codes[0], build.list_of(codes[1:])]
        case "dict append":
            return name, [codes[0], interpolate(codes[1:])]
    return name, codes


def _on_cell(
    node: Update, cell: CellReference | AttributeReference, codes: list[Code]
) -> ast.expr:
    if node.command == "append":
        return cell.invoke("append", interpolate(codes))
    helper, arguments = _helper(node.command, codes)
    if helper in ("incr", "lappend"):
        return cell.invoke(helper, *arguments)
    return cell.invoke("update", build.name(helper), *arguments)


def _branches(operand: Operand) -> bool:
    return any(
        isinstance(node, _BRANCHING) or (isinstance(node, ast.Compare) and node.ops[1:])
        for node in ast.walk(build.expr_of(operand))
    )


def _rebind(
    out: Emitter,
    local: LocalReference,
    old: ast.expr,
    helper: str,
    arguments: Sequence[Operand],
) -> None:
    """`x = helper(x, ...)`, which changes x in place if nothing else holds it."""
    last = max((i for i, each in enumerate(arguments, 1) if _branches(each)), default=0)
    settled = [
        out.simple(Code(build.expr_of(each)), "element") for each in arguments[:last]
    ]
    local.assign(call(helper, old, *settled, *arguments[last:]))


def _signed(amount: Code) -> tuple[ast.operator, ast.expr]:
    if amount.number is not None and amount.number < 0:
        return ast.Sub(), build.const(-amount.number)
    return ast.Add(), amount.expr


def _amount(codes: Sequence[Code]) -> Code:
    return as_int(codes[0] if codes else build.literal("1"))


def _add_in_place(
    out: Emitter, node: Update, variable: Reference, codes: list[Code]
) -> bool:
    """`x += amount`, where x surely holds an integer. Python reads x first."""
    may_interfere = node.operands and node.operands[0].changes
    if may_interfere and not isinstance(variable, LocalReference):
        return False
    if not types.within(variable.place.before, types.WHOLE):
        return False
    out.add(ast.AugAssign(variable.target(), *_signed(_amount(codes))))
    return True


def _increment(local: LocalReference, codes: list[Code]) -> None:
    before, amount = local.place.before, _amount(codes)
    if before == types.UNSET and amount.is_a(types.INT):
        local.assign(amount)
    elif before & types.UNSET or not all(code.is_simple for code in codes):
        local.assign(call("incr", local.current(), *codes))
    else:
        old = as_int(Code(local.spelled(), before))
        local.assign(ast.BinOp(old.expr, *_signed(amount)))


def _append(out: Emitter, local: LocalReference, codes: list[Code]) -> None:
    text, before = interpolate(codes), local.place.before
    if before == types.UNSET:
        local.assign(text)
        return
    if not types.within(before, types.STR):
        is_used = any(
            build.is_name(each, local.identifier) for each in ast.walk(text.expr)
        )
        if is_used or out.catching:
            text = out.simple(text, "result")
        # In two steps, since only `+=` on a local extends a string in place.
        if before & types.UNSET:
            local.assign(call("append", local.current(), build.const("")))
        else:
            local.assign(as_text(Code(local.spelled(), before)))
    out.add(ast.AugAssign(local.target(), ast.Add(), text.expr))


def _owns(local: LocalReference, kind: int) -> bool:
    return local.place.owned and types.within(local.place.before, kind)


def _append_elements(out: Emitter, local: LocalReference, codes: list[Code]) -> None:
    if local.place.before in (types.UNSET, types.EMPTY):
        local.assign(build.list_of(codes))
    elif not _owns(local, types.LIST):
        _rebind(out, local, local.current(), *_helper("lappend", codes))
    elif _is_single(codes):
        out.add(ast.Expr(build.method(local.identifier, "append", codes[0])))
    else:
        out.add(ast.Expr(build.method(local.identifier, "extend", _elements(codes))))


def _set_element(
    out: Emitter, node: Update, local: LocalReference, codes: list[Code]
) -> None:
    elements, index, element = Code(local.spelled()), codes[0], codes[-1]
    is_owned = len(codes) == 2 and _owns(local, types.LIST)
    in_place = build.assign(build.as_target(build.item(elements, index)), element)
    is_quick = (
        out.steps and element.is_simple and wants_inline_test(out, elements, index)
    )
    if is_owned and is_in_bounds(out, node):
        out.add(in_place)
    elif is_owned and is_quick:
        general = build.assign(local.identifier, call("lset", elements, *codes))
        out.add(ast.If(in_bounds(index, elements), [in_place], [general]))
    else:
        if local.place.before & types.UNSET:  # Tcl looks for it after the words
            codes = [out.simple(code, "element") for code in codes]
        _rebind(out, local, local.read(), *_helper("lset", codes))


def _set_entry(
    out: Emitter, node: Update, local: LocalReference, codes: list[Code]
) -> bool:
    """Assign to an entry of an owned dict, where that is exact."""
    if not _owns(local, types.DICT):
        return False
    key = as_text(codes[0])
    if node.command == "dict set" and len(codes) == 2:
        # Python evaluates the entry before its key.
        is_free = any(is_quiet(out, operand) for operand in node.operands)
        if not is_free and any(operand.changes for operand in node.operands):
            key = out.simple(key, "key")
        entry = codes[1].expr
    elif node.command == "dict incr" and codes[0].is_simple:
        if not types.within(types.value_of(local.place.before), types.INT):
            return False
        old = build.method(local.identifier, "get", key, build.const(0))
        entry = ast.BinOp(old, *_signed(_amount(codes[1:])))
    else:
        return False
    out.add(build.assign(build.as_target(build.item(local.spelled(), key)), entry))
    return True
