"""A value as Python's operators need it, with no call where its type already fits."""

from __future__ import annotations

import ast

from tcl2py.runtime.values.conversions import to_list
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.numbertext import parse_boolean, parse_number

from . import build, types
from .build import Code, call

_LONGEST_SPELLED_LIST = 64


def spelled_number(code: Code) -> Code | None:
    """A literal as the number it spells, keeping a hexadecimal or binary spelling."""
    if code.text is None or len(code.text) > 1000:
        return None
    number = parse_number(code.text)
    if number is None or number != number:
        return None
    result = build.number_code(number)
    if code.text[:2].lower() in ("0x", "0b") and code.text.isalnum():
        build.mark(result.expr, "spelling", code.text)
    return result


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
    inner = (
        build.first_argument(code.expr)
        if build.is_call_of(code.expr, "number")
        else code
    )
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


def literal_elements(code: Code) -> list[str] | None:
    if code.text is None:
        return None
    try:
        return list(to_list(code.text))
    except TclError:
        return None


def list_display(elements: list[str]) -> Code:
    codes = [build.literal(element) for element in elements]
    kind = build.joined_type(codes)
    return Code(build.list_of(codes), types.list_of(kind))


def as_list(code: Code) -> Code:
    if code.is_a(types.LIST):
        return code
    elements = literal_elements(code)
    if elements is not None and len(elements) <= _LONGEST_SPELLED_LIST:
        return list_display(elements)
    element = types.STR if code.is_a(types.STR) else types.ANY
    return Code(call("to_list", code), types.list_of(element, types.SHARED_LIST))


def as_dict(code: Code) -> Code:
    return (
        code if code.is_a(types.DICT) else Code(call("to_dict", code), types.ANY_DICT)
    )


def as_test(code: Code) -> Code:
    """An expression that Python takes as true exactly when Tcl does. Its type is
    BOOL only if its value is a bool."""
    if code.text is not None:
        number = spelled_number(code)
        truth = (
            parse_boolean(code.text)
            if number is None
            else bool(parse_number(code.text))
        )
        if truth is not None:
            return Code(build.const(truth), types.BOOL)
    if build.is_call_of(code.expr, "len"):
        return Code(build.first_argument(code.expr))
    return code if code.is_a(types.NUMBER) else Code(call("to_bool", code), types.BOOL)


def in_bounds(index: Code, sequence: Code) -> ast.expr:
    """Whether an integer is a position in a list or a text."""
    size = call("len", sequence)
    if index.is_a(types.NATURAL):
        return build.compare(index.expr, ast.Lt(), size)
    return ast.Compare(build.const(0), [ast.LtE(), ast.Lt()], [index.expr, size])


def item_or_empty(sequence: Code, index: Code, kind: int) -> Code:
    """`lindex` or `string index` with no call, for simple operands."""
    found = build.item(sequence.expr, index.expr)
    return Code(ast.IfExp(in_bounds(index, sequence), found, build.const("")), kind)


def interpolate(codes: list[Code]) -> Code:
    """The values' texts, joined."""
    pieces: list[ast.expr] = []
    for code in codes:
        if code.text is not None:
            previous = pieces[-1] if pieces else None
            if isinstance(previous, ast.Constant):
                pieces[-1] = build.const(f"{previous.value!s}{code.text}")
            elif code.text:
                pieces.append(build.const(code.text))
        elif isinstance(code.expr, ast.JoinedStr):
            pieces += code.expr.values
        else:
            inner = code if code.is_a(types.INT | types.STR) else as_text(code)
            piece = ast.FormattedValue(inner.expr, -1, None)
            build.mark(piece, "is_text", inner.is_a(types.STR))
            pieces.append(piece)
    if all(code.text is not None for code in codes):
        return as_text(build.literal("".join(code.text or "" for code in codes)))
    if len(codes) == 1:
        return as_text(codes[0])
    return Code(ast.JoinedStr(pieces), types.STR)
