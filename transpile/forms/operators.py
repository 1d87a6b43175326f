"""The operators and functions of `expr`, as Python's own wherever types allow."""

from __future__ import annotations

import ast

from tcl2py.analysis.type_rules import SMALL_EXPONENT, is_word
from tcl2py.ir import types
from tcl2py.ir.nodes import (
    Arithmetic,
    Comparison,
    Conditional,
    Formula,
    Literal,
    Logical,
    Not,
    Primitive,
    text_of,
)
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import (
    as_number,
    as_operand,
    as_test,
    as_whole_operand,
    spelled_number,
)
from tcl2py.lowering.dispatch import expression_form, test_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.hints import SpelledNumber
from tcl2py.reading.expressions import MATH_FUNCTIONS

from .containers import search_as_membership
from .porting.natives import with_native_case
from .positions import is_below
from .strings import compare_texts, without_position
from .words import primitive

_COMPARISONS: dict[str, type[ast.cmpop]] = {
    "==": ast.Eq,
    "!=": ast.NotEq,
    "eq": ast.Eq,
    "ne": ast.NotEq,
    "<": ast.Lt,
    "<=": ast.LtE,
    ">": ast.Gt,
    ">=": ast.GtE,
}
_MIXED: dict[str, type[ast.operator]] = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult}
_WHOLE_ONLY: dict[str, type[ast.operator]] = {
    "%": ast.Mod,
    "&": ast.BitAnd,
    "|": ast.BitOr,
    "^": ast.BitXor,
    "<<": ast.LShift,
    ">>": ast.RShift,
}
_LONGEST_NATIVE_SHIFT = 1 << 16
_WIDE = 1 << 63
_LENGTHS = ("llength", "string length", "dict size")
_MEANS_SOME: dict[tuple[str, str | None], bool] = {
    **dict.fromkeys([(">", "0"), ("!=", "0"), (">=", "1")], True),
    **dict.fromkeys([("==", "0"), ("<=", "0"), ("<", "1")], False),
}
_WRAPPING = ("tcl::mathfunc::int", "tcl::mathfunc::wide")


@expression_form(Arithmetic)
def _arithmetic(out: Emitter, node: Arithmetic) -> ast.expr:
    codes, operator = out.values(node.operands), node.operator
    if len(codes) == 1:
        return _unary(operator, codes[0])
    if operator in _WHOLE_ONLY:
        return _whole(
            operator, *(_unwrapped(node, codes) if operator == "&" else codes)
        )
    if operator == "/":
        return _divided(*codes)
    if operator == "**":
        return _raised(*codes)
    left, right = map(as_operand, codes)
    if not (_may_give_nan(operator, left, right) and out.watches_for_nan):
        return ast.BinOp(left.expr, _MIXED[operator](), right.expr)
    # A NaN passes through these operators, so one check does for all, unless something
    # that may fail or be seen comes in between.
    first = build.argument_of(left.expr, "checked") if right.is_simple else None
    second = build.argument_of(right.expr, "checked")
    expr = ast.BinOp(first or left.expr, _MIXED[operator](), second or right.expr)
    return call("checked", expr)


def _unary(operator: str, code: Code) -> ast.expr:
    if operator == "~":
        operand = as_whole_operand(code)  # Python frowns on `~True`
        inner = call("int", operand) if operand.type & types.BOOL else operand.expr
        return ast.UnaryOp(ast.Invert(), inner)
    operand = as_operand(code)
    if operand.number is not None and type(operand.expr) is not SpelledNumber:
        return build.const(-operand.number if operator == "-" else +operand.number)
    return ast.UnaryOp(ast.USub() if operator == "-" else ast.UAdd(), operand.expr)


def _unwrapped(node: Arithmetic, codes: list[Code]) -> list[Code]:
    """`wide($n) & 0xFF` need not cut `$n` to 64 bits first."""
    operands = []
    for word, code, other in zip(node.operands, codes, reversed(codes), strict=True):
        is_masked = is_below(spelled_number(other) or other, _WIDE)
        if is_masked and type(word) is Primitive and word.name in _WRAPPING:
            kind = word.operands[0].type
            match code.expr:
                case ast.Call(ast.Attribute(), [whole]) if types.within(
                    kind, types.INT
                ):
                    code = Code(whole, kind)
        operands.append(code)
    return operands


def _whole(operator: str, first: Code, second: Code) -> ast.expr:
    # Python's bit operators refuse a float, as Tcl's do. Its `%` does not.
    left, right = map(
        as_whole_operand if operator == "%" else as_operand, (first, second)
    )
    if operator == "<<" and not is_below(right, _LONGEST_NATIVE_SHIFT):
        return call("shift_left", first, second)
    if operator == ">>" and not right.is_a(types.NOT_NEGATIVE):
        return call("shift_right", first, second)
    return ast.BinOp(left.expr, _WHOLE_ONLY[operator](), right.expr)


def _is_ordinary(code: Code) -> bool:
    """Whether it is a constant that is neither zero nor infinite."""
    return bool(code.number) and abs(code.number or 0) != float("inf")


def _may_give_nan(operator: str, left: Code, right: Code) -> bool:
    """It takes two infinities, or for `*` an infinity and a zero."""
    kind = left.type | right.type if operator == "*" else left.type & right.type
    has_float = bool(kind & types.FLOAT)
    return has_float and not (_is_ordinary(left) or _is_ordinary(right))


def _divided(first: Code, second: Code) -> ast.expr:
    left, right = as_operand(first), as_operand(second)
    if left.is_a(types.WHOLE) and right.is_a(types.WHOLE):
        return ast.BinOp(left.expr, ast.FloorDiv(), right.expr)
    if (left.is_a(types.FLOAT) or right.is_a(types.FLOAT)) and _is_ordinary(right):
        return ast.BinOp(left.expr, ast.Div(), right.expr)
    return call("divide", *(spelled_number(code) or code for code in (first, second)))


def _raised(first: Code, second: Code) -> ast.expr:
    base, exponent = as_operand(first), as_operand(second).number
    if exponent in (None, 1) and not first.is_a(types.PLAIN_NUMBER):
        return call("power", first, second)  # `0x10 ** 1` keeps its text
    if (
        base.is_a(types.WHOLE)
        and type(exponent) is int
        and 0 <= exponent <= SMALL_EXPONENT
    ):
        return ast.BinOp(base.expr, ast.Pow(), as_operand(second).expr)
    return call("power", *(spelled_number(code) or code for code in (first, second)))


@expression_form(Comparison)
def _comparison(out: Emitter, node: Comparison) -> ast.expr:
    operator = _COMPARISONS[node.operator]()
    match node.operands:
        case [Primitive(name="string compare") as order, Literal(text="0")]:
            first, second = out.values(order.operands)
            return compare_texts(first, operator, second)
    if test := search_as_membership(out, node):
        return test
    left, right = out.values(node.operands)
    if not node.is_textual and (test := without_position(left, node.operator, right)):
        return test
    if node.is_textual:
        if isinstance(operator, ast.Eq | ast.NotEq):
            left = with_native_case(out, node.operands[0], left, [right.text])
        return compare_texts(left, operator, right)
    # A non-number is ordered against the other's text, so that must be kept.
    is_equality = node.operator in ("==", "!=")
    if is_equality and not any(
        code.text or code.is_a(types.NUMBER) for code in (left, right)
    ):
        same = call("equal", left, right)
        return same if node.operator == "==" else build.negation(same)
    left = (
        as_operand(left)
        if is_equality or right.is_a(types.PLAIN_NUMBER)
        else as_number(left)
    )
    right = (
        as_operand(right)
        if is_equality or left.is_a(types.PLAIN_NUMBER)
        else as_number(right)
    )
    return build.compare(left, operator, right)


@test_form(Comparison)
def _comparison_as_test(out: Emitter, node: Comparison) -> Code:
    """A length that is compared with zero is the value's own truth."""
    measure, limit = node.operands
    has_some = _MEANS_SOME.get((node.operator, text_of(limit)))
    is_length = type(measure) is Primitive and measure.name in _LENGTHS
    if has_some is None or not is_length:
        return Code(_comparison(out, node), types.BOOL)
    test = out.test(measure)
    return (
        test if has_some else Code(build.negation(test.expr, as_value=True), types.BOOL)
    )


@expression_form(Not)
def _not(out: Emitter, node: Not) -> ast.expr:
    operand = node.operands[0]
    if type(operand) is Primitive and types.within(operand.type, types.PLAIN_NUMBER):
        return _not_as_test(out, node).expr
    code = out.value(operand)
    if not code.is_a(types.PLAIN_NUMBER):
        return call("logical_not", code)
    return build.negation(as_test(code).expr, as_value=True)


@test_form(Not)
def _not_as_test(out: Emitter, node: Not) -> Code:
    return Code(
        build.negation(out.test(node.operands[0]).expr, as_value=True), types.BOOL
    )


def _as_bool(code: Code) -> ast.expr:
    return code.expr if code.is_a(types.BOOL) else call("bool", code)


@expression_form(Logical)
def _logical(out: Emitter, node: Logical) -> ast.expr:
    return _as_bool(_logical_as_test(out, node))


@test_form(Logical)
def _logical_as_test(out: Emitter, node: Logical) -> Code:
    tests, flag = [out.test(node.operands[0])], None
    for operand in node.operands[1:]:
        with out.capture() as statements:
            code = out.test(operand)
        if not statements:
            tests.append(code)
            continue
        flag = flag or out.temporary("holds")
        if not build.is_name(tests[0].expr, flag) or tests[1:]:
            out.add(build.assign(flag, _as_bool(_joined(node, tests))))
        goes_on = (
            build.name(flag)
            if node.operator == "&&"
            else build.negation(build.name(flag))
        )
        out.add(ast.If(goes_on, [*statements, build.assign(flag, _as_bool(code))], []))
        tests = [Code(build.name(flag), types.BOOL)]
    return _joined(node, tests)


def _joined(node: Logical, tests: list[Code]) -> Code:
    if len(tests) == 1:
        return tests[0]
    operator = ast.And() if node.operator == "&&" else ast.Or()
    kind = types.BOOL if all(test.is_a(types.BOOL) for test in tests) else types.ANY
    return Code(ast.BoolOp(operator, [test.expr for test in tests]), kind)


@expression_form(Conditional)
def _conditional(out: Emitter, node: Conditional) -> ast.expr:
    test = out.test(node.operands[0]).expr
    blocks, codes = [], []
    for arm in node.operands[1:]:
        with out.capture() as statements:
            codes.append(out.value(arm))
        blocks.append(statements)
    if not any(blocks):
        return ast.IfExp(test, codes[0].expr, codes[1].expr)
    chosen = out.temporary("chosen")
    both_jump = all(map(build.always_jumps, blocks))
    for block, code in zip(blocks, codes, strict=True):
        if both_jump or not build.always_jumps(block):
            block.append(build.assign(chosen, code))
    out.add(ast.If(test, blocks[0], blocks[1]))
    return build.name(chosen)


@expression_form(Formula)
def _formula(out: Emitter, node: Formula) -> ast.expr:
    code = out.value(node.operands[0])
    if not node.converts or code.is_a(types.PLAIN_NUMBER) or is_word(node.operands[0]):
        return code.expr
    number = spelled_number(code)
    return call("normalized", code) if number is None else number.expr


@test_form(Formula)
def _formula_as_test(out: Emitter, node: Formula) -> Code:
    return out.test(node.operands[0])


@primitive(
    *(f"tcl::mathfunc::{name}" for name in ("abs", "double", "min", "max", "entier")),
    *_WRAPPING,
)
def _function(out: Emitter, node: Primitive, *codes: Code) -> ast.expr:
    def are(kind: int) -> bool:
        return all(code.is_a(kind) for code in codes)

    match node.name.removeprefix("tcl::mathfunc::"):
        case "double" if are(types.PLAIN_NUMBER):
            return codes[0].expr if are(types.FLOAT) else call("float", *codes)
        case "abs" if are(types.INT | types.FLOAT):
            return call("abs", *codes)
        case "entier" if are(types.INT):
            return codes[0].expr
        case "int" | "wide" if is_below(spelled_number(codes[0]) or codes[0], _WIDE):
            return (spelled_number(codes[0]) or codes[0]).expr
        case "min" | "max" as name if codes[1:] and are(types.INT):
            return call(name, *codes)
    return build.tcl(node.name, *codes)


@primitive(*(f"tcl::mathfunc::{name}" for name in MATH_FUNCTIONS))
def _real_function(out: Emitter, node: Primitive, *codes: Code) -> ast.expr:
    numbers = [spelled_number(code) or code for code in codes]
    # Python refuses an integer that is too large for a float, and Tcl does not.
    are_real = all(n.is_a(types.FLOAT) or is_below(n, _WIDE) for n in numbers)
    if not (out.options.port and are_real):
        return build.tcl(node.name, *codes)
    out.module.imports.add("math")
    return build.method("math", node.name.removeprefix("tcl::mathfunc::"), *numbers)
