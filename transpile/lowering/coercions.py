"""A value as Python's operators need it, with no call where its type already fits."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.analysis.type_rules import LONGEST_SPELLED_LIST
from tcl2py.ir import types
from tcl2py.ir.literals import elements_type, literal_elements, operand_number
from tcl2py.ir.nodes import Holding
from tcl2py.runtime.values.numbertext import parse_boolean

from . import build
from .build import Code, call
from .hints import SpelledNumber, TextField


def spelled_number(code: Code) -> Code | None:
    """A literal as the number it spells, keeping a hexadecimal or binary spelling."""
    number, text = operand_number(code.text), code.text or ""
    if number is None:
        return None
    is_spelled = text[:2].lower() in ("0x", "0b") and text.isalnum()
    expr = SpelledNumber(number, text) if is_spelled else build.const(number)
    return Code(expr, types.of_number(number))


def as_number(code: Code) -> Code:
    """The same Tcl value, fit for `+`, `-`, `*` and comparisons."""
    return code if code.is_a(types.NUMBER) else Code(call("number", code), types.NUMBER)


def as_operand(code: Code) -> Code:
    """Like `as_number`, where the text no longer matters."""
    return spelled_number(code) or as_number(code)


def as_whole_operand(code: Code) -> Code:
    code = spelled_number(code) or code
    if code.is_a(types.WHOLE):
        return code
    inner = build.argument_of(code.expr, "number") or code
    return Code(call("integer", inner), types.INT | types.ODD)


def as_int(code: Code) -> Code:
    number = spelled_number(code) or code
    return number if number.is_a(types.WHOLE) else Code(call("to_int", code), types.INT)


def as_text(code: Code) -> Code:
    if code.text is not None:
        return Code(build.const(code.text), types.STR, code.text)
    if code.is_a(types.STR):
        return code
    return Code(call("str" if code.is_a(types.INT) else "to_str", code), types.STR)


def list_display(elements: Sequence[str], floats: bool) -> Code:
    codes = [build.literal(element, floats) for element in elements]
    return Code(build.list_of(codes), types.list_of(elements_type([*elements], floats)))


def as_spelled_list(code: Code, floats: bool) -> Code:
    """A literal as a Python list, for a user that only wants its elements."""
    elements = literal_elements(code.text)
    if elements is None or len(elements) > LONGEST_SPELLED_LIST:
        return code
    return list_display(elements, floats)


def as_list(code: Code, floats: bool) -> Code:
    code = as_spelled_list(code, floats)
    if code.is_a(types.LIST):
        return code
    return Code(call("to_list", code), types.list_of(types.element_of(code.type)))


def as_dict(code: Code) -> Code:
    return (
        code if code.is_a(types.DICT) else Code(call("to_dict", code), types.ANY_DICT)
    )


def held(code: Code, holding: Holding, floats: bool) -> Code:
    """The same Tcl value, in the form that its variable keeps it in."""
    match holding:
        case Holding.NUMBER:
            return as_number(code)
        case Holding.TEXT:
            return as_text(code)
        case Holding.WORD:
            if code.text is not None or code.is_a(types.STR | types.PLAIN_NUMBER):
                return as_text(code)
            return Code(call("to_word", code), types.STR)
        case Holding.OBJECT:
            return Code(build.tcl("instance", code), types.OTHER)
        case Holding.LIST:
            return as_spelled_list(code, floats)
        case Holding.DICT:
            return Code(ast.Dict([], []), types.DICT)
    return code


def as_test(code: Code) -> Code:
    """An expression that Python takes as true exactly when Tcl does. Its type is
    BOOL only if its value is a bool."""
    if code.text is not None:
        number = operand_number(code.text)
        truth = parse_boolean(code.text) if number is None else bool(number)
        if truth is not None:
            return Code(build.const(truth), types.BOOL)
    sized = build.argument_of(code.expr, "len")
    if sized is not None:
        return Code(sized)
    return code if code.is_a(types.NUMBER) else Code(call("to_bool", code), types.BOOL)


def in_bounds(index: Code, sequence: Code) -> ast.expr:
    """Whether an integer is a position in a list or a text."""
    size = call("len", sequence)
    if index.is_a(types.NATURAL):
        return build.compare(index, ast.Lt(), size)
    return ast.Compare(build.const(0), [ast.LtE(), ast.Lt()], [index.expr, size])


def item_or_empty(sequence: Code, index: Code) -> ast.expr:
    """`lindex` or `string index` with no call, for simple operands."""
    found = build.item(sequence, index)
    return ast.IfExp(in_bounds(index, sequence), found, build.const(""))


def interpolate(codes: Sequence[Code]) -> Code:
    """The values' texts, joined."""
    if all(code.text is not None for code in codes):
        return as_text(build.literal("".join(code.text or "" for code in codes)))
    if len(codes) == 1:
        return as_text(codes[0])
    pieces: list[ast.expr] = []
    for code in codes:
        previous = pieces[-1] if pieces else None
        if code.text is not None and isinstance(previous, ast.Constant):
            pieces[-1] = build.const(f"{previous.value!s}{code.text}")
        elif code.text is not None:
            pieces += [build.const(code.text)] if code.text else []
        elif isinstance(code.expr, ast.JoinedStr):
            pieces += code.expr.values
        elif code.is_a(types.INT | types.STR) and not code.is_a(types.STR):
            pieces.append(ast.FormattedValue(code.expr, -1, None))
        else:
            pieces.append(TextField(as_text(code).expr, -1, None))
    return Code(ast.JoinedStr(pieces), types.STR)
