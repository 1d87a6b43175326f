"""The operators and functions of `expr`, as Python's own wherever types allow."""

from __future__ import annotations

import ast
from collections.abc import Callable

from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import (
    as_number,
    as_operand,
    as_test,
    as_text,
    as_whole_operand,
    literal_elements,
    spelled_number,
)
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Computed, Node
from tcl2py.runtime.core.registry import Spec
from tcl2py.runtime.values.numbertext import parse_number

from .builtins import BuiltinCall

COMPARISONS: dict[str, type[ast.cmpop]] = {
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
_NOT_NEGATIVE = types.NATURAL | types.BOOL
_SMALL_EXPONENT = 64


def is_numeric(text: str) -> bool:
    return parse_number(text) is not None


def _constant(code: Code) -> int | float | None:
    value = code.expr.value if isinstance(code.expr, ast.Constant) else None
    return value if isinstance(value, int | float) else None


class Arithmetic(Node):
    is_normalized = True

    def __init__(self, operator: str, operands: list[Node]) -> None:
        self.operator = operator
        self.operands = self.inputs = operands
        self.is_pure = all(operand.is_pure for operand in operands)

    def value(self, out: Emitter) -> Code:
        codes = out.values(self.operands)
        if len(codes) == 1:
            return self._unary(codes[0])
        if self.operator in _WHOLE_ONLY:
            return self._whole(*codes)
        left, right = map(as_operand, codes)
        kind = _result_type(left, right)
        if self.operator == "/":
            return _divided(codes, left, right, kind)
        if self.operator == "**":
            return _raised(codes, left, right, kind)
        if (
            self.operator != "-"
            and left.is_a(_NOT_NEGATIVE)
            and right.is_a(_NOT_NEGATIVE)
        ):
            kind = types.NATURAL
        expr: ast.expr = ast.BinOp(left.expr, _MIXED[self.operator](), right.expr)
        if _may_give_nan(left, right) and out.watches_for_nan:
            expr = call("checked", expr)
        return Code(expr, kind)

    def _unary(self, code: Code) -> Code:
        if self.operator == "~":
            operand = as_whole_operand(code)  # Python frowns on `~True`
            inner = call("int", operand) if operand.type & types.BOOL else operand.expr
            return Code(ast.UnaryOp(ast.Invert(), inner), types.INT)
        operand = as_operand(code)
        value = _constant(operand)
        if value is not None and not hasattr(operand.expr, "spelling"):
            return build.number_code(-value if self.operator == "-" else +value)
        sign = ast.USub() if self.operator == "-" else ast.UAdd()
        return Code(ast.UnaryOp(sign, operand.expr), _result_type(operand, operand))

    def _whole(self, first: Code, second: Code) -> Code:
        operator = self.operator
        # Python's bit operators refuse a float, as Tcl's do. Its `%` does not.
        left, right = map(
            as_whole_operand if operator == "%" else as_operand, (first, second)
        )
        naturals = [left.is_a(_NOT_NEGATIVE), right.is_a(_NOT_NEGATIVE)]
        natural = {
            "%": naturals[1],
            "&": any(naturals),
            "<<": naturals[0],
            ">>": naturals[0],
        }
        kind = types.NATURAL if natural.get(operator, all(naturals)) else types.INT
        if operator in "&|^" and left.type & right.type & types.BOOL:
            kind |= types.BOOL
        distance = _constant(right)
        small = distance is not None and 0 <= distance < 1 << 16
        if (operator == "<<" and not small) or (operator == ">>" and not naturals[1]):
            return Code(
                call(
                    "shift_left" if operator == "<<" else "shift_right", first, second
                ),
                kind,
            )
        return Code(ast.BinOp(left.expr, _WHOLE_ONLY[operator](), right.expr), kind)


def _result_type(left: Code, right: Code) -> int:
    if not left.type or not right.type:
        return 0  # an operand is a recursive call whose type is not known yet
    if left.is_a(types.WHOLE) and right.is_a(types.WHOLE):
        return types.INT
    return (
        types.FLOAT
        if left.is_a(types.FLOAT) or right.is_a(types.FLOAT)
        else types.INT | types.FLOAT
    )


def _may_give_nan(left: Code, right: Code) -> bool:
    constants = [value for value in map(_constant, (left, right)) if value is not None]
    if any(value and abs(value) != float("inf") for value in constants):
        return False
    return bool((left.type | right.type) & types.FLOAT)


def _divided(codes: list[Code], left: Code, right: Code, kind: int) -> Code:
    if left.is_a(types.WHOLE) and right.is_a(types.WHOLE):
        natural = left.is_a(_NOT_NEGATIVE) and right.is_a(_NOT_NEGATIVE)
        return Code(
            ast.BinOp(left.expr, ast.FloorDiv(), right.expr),
            types.NATURAL if natural else kind,
        )
    divisor = _constant(right)
    if kind == types.FLOAT and divisor and abs(divisor) != float("inf"):
        return Code(ast.BinOp(left.expr, ast.Div(), right.expr), kind)
    return Code(call("divide", *(spelled_number(code) or code for code in codes)), kind)


def _raised(codes: list[Code], left: Code, right: Code, kind: int) -> Code:
    exponent = _constant(right)
    if exponent in (None, 1) and not codes[0].is_a(types.PLAIN_NUMBER):
        return Code(call("power", *codes), types.NUMBER)  # `0x10 ** 1` keeps its text
    if (
        left.is_a(types.WHOLE)
        and type(exponent) is int
        and 0 <= exponent <= _SMALL_EXPONENT
    ):
        natural = left.is_a(_NOT_NEGATIVE) or exponent % 2 == 0
        return Code(
            ast.BinOp(left.expr, ast.Pow(), right.expr),
            types.NATURAL if natural else kind,
        )
    return Code(call("power", *(spelled_number(code) or code for code in codes)), kind)


class Comparison(Node):
    is_normalized = True

    def __init__(
        self, operator: str, left: Node, right: Node, is_textual: bool
    ) -> None:
        self.operator = operator
        self.left = left
        self.right = right
        self.is_textual = is_textual
        self.is_pure = left.is_pure and right.is_pure

    def value(self, out: Emitter) -> Code:
        left, right = out.values([self.left, self.right], borrowed=2 * self.is_textual)
        operator = COMPARISONS[self.operator]()
        if self.is_textual:
            return compare_texts(left, operator, right)
        # A non-number is ordered against the other's text, so that must be kept.
        equality = self.operator in ("==", "!=")
        left = (
            as_operand(left)
            if equality or right.is_a(types.PLAIN_NUMBER)
            else as_number(left)
        )
        right = (
            as_operand(right)
            if equality or left.is_a(types.PLAIN_NUMBER)
            else as_number(right)
        )
        return Code(build.compare(left.expr, operator, right.expr), types.BOOL)


def compare_texts(left: Code, operator: ast.cmpop, right: Code) -> Code:
    equality = isinstance(operator, ast.Eq | ast.NotEq)
    if equality and right.text == "" and left.type & types.LIST:
        empty = call("is_empty", left)
        return Code(
            empty if isinstance(operator, ast.Eq) else build.negation(empty), types.BOOL
        )
    if not (equality and left.is_a(types.WHOLE) and right.is_a(types.WHOLE)):
        left, right = as_text(left), as_text(right)
    return Code(build.compare(left.expr, operator, right.expr), types.BOOL)


def membership(operator: str, needle: Node, haystack: Node) -> Node:
    def combine(value: Code, container: Code) -> Code:
        elements = literal_elements(container)
        if elements is not None:
            choices = build.tuple_of([build.const(element) for element in elements])
            test = build.compare(as_text(value).expr, ast.In(), choices)
        elif container.is_a(types.LIST) and types.within(
            types.element_of(container.type), types.STR
        ):
            test = build.compare(as_text(value).expr, ast.In(), container.expr)
        else:
            test = call("member", value, container)
        return Code(test if operator == "in" else build.negation(test), types.BOOL)

    node = Computed([needle, haystack], combine, borrowed=2)
    node.is_normalized = True
    return node


class Not(Node):
    is_normalized = True

    def __init__(self, operand: Node) -> None:
        self.operand = operand
        self.is_pure = operand.is_pure

    def value(self, out: Emitter) -> Code:
        code = out.value(self.operand)
        if not code.is_a(types.PLAIN_NUMBER):
            return Code(call("logical_not", code), types.BOOL)
        return Code(build.negation(as_test(code).expr, as_value=True), types.BOOL)

    def test(self, out: Emitter) -> Code:
        return Code(
            build.negation(out.test(self.operand).expr, as_value=True), types.BOOL
        )


def _as_bool(code: Code) -> Code:
    return code if code.is_a(types.BOOL) else Code(call("bool", code), types.BOOL)


class Logical(Node):
    is_normalized = True

    def __init__(self, operator: str, left: Node, right: Node) -> None:
        self.operator = operator
        same = isinstance(left, Logical) and left.operator == operator
        self.operands: list[Node] = (
            left.operands if same and isinstance(left, Logical) else [left]
        )
        self.operands.append(right)
        self.is_pure = left.is_pure and right.is_pure

    def value(self, out: Emitter) -> Code:
        return _as_bool(self.test(out))

    def test(self, out: Emitter) -> Code:
        tests, exits, flag = [out.test(self.operands[0])], [], None
        for operand in self.operands[1:]:
            exits.append(out.state())
            with out.capture() as statements:
                code = out.test(operand)
            if not statements:
                tests.append(code)
                continue
            flag = flag or out.temporary("holds")
            if getattr(tests[0].expr, "id", None) != flag or tests[1:]:
                out.add(build.assign(flag, _as_bool(self._joined(tests)).expr))
            so_far = build.name(flag)
            body = [*statements, build.assign(flag, _as_bool(code).expr)]
            out.add(
                ast.If(
                    so_far if self.operator == "&&" else build.negation(so_far),
                    body,
                    [],
                )
            )
            tests = [Code(so_far, types.BOOL)]
        out.resume(out.state(), *exits)
        return self._joined(tests)

    def _joined(self, tests: list[Code]) -> Code:
        if len(tests) == 1:
            return tests[0]
        operator = ast.And() if self.operator == "&&" else ast.Or()
        kind = types.BOOL if all(test.is_a(types.BOOL) for test in tests) else types.ANY
        return Code(ast.BoolOp(operator, [test.expr for test in tests]), kind)


class Conditional(Node):
    def __init__(self, condition: Node, chosen: Node, otherwise: Node) -> None:
        self.condition = condition
        self.arms = [chosen, otherwise]
        self.is_pure = all(node.is_pure for node in (condition, *self.arms))

    def value(self, out: Emitter) -> Code:
        return self.lower(out, out.value)

    def lower(self, out: Emitter, evaluate: Callable[[Node], Code]) -> Code:
        test = out.test(self.condition).expr
        start, known = out.state(), out.types
        blocks, codes, ends = [], [], []
        for arm in self.arms:
            out.types, out.reachable = dict(known), start is not None
            with out.capture() as statements:
                codes.append(evaluate(arm))
            blocks.append(statements)
            ends.append(out.state())
        out.resume(*ends)
        kind = 0
        for code, end in zip(codes, ends, strict=True):
            kind |= code.type if end is not None or start is None else 0
        if not any(blocks):
            return Code(ast.IfExp(test, codes[0].expr, codes[1].expr), kind)
        chosen = out.temporary("chosen")
        for block, code, end in zip(blocks, codes, ends, strict=True):
            if end is not None or not any(ends):
                block.append(build.assign(chosen, code.expr))
        out.add(ast.If(test, build.filled(blocks[0]), blocks[1]))
        return Code(build.name(chosen), kind)


def _is_converted(node: Node, otherwise: bool = True) -> bool:
    """Whether tclsh makes a number of the result. After a test that is an operator it
    skips that for the first arm, so `$x > 0 ? $x : -$x` keeps the text of `007`."""
    if isinstance(node, Conditional):
        chosen, last = node.arms
        return _is_converted(
            chosen, _is_converted(node.condition, otherwise)
        ) or _is_converted(last)
    return not node.is_normalized and (otherwise or node.is_function)


class Result(Node):
    """A whole expression. One that is just an operand still gives it as a number."""

    is_result = True

    def __init__(self, inner: Node) -> None:
        self.inner = inner
        self.is_pure = inner.is_pure
        self.inputs = [inner]

    def value(self, out: Emitter) -> Code:
        if isinstance(self.inner, Conditional):
            if not _is_converted(self.inner):
                return out.value(self.inner)
            return self.inner.lower(out, lambda arm: out.value(Result(arm)))
        code = out.value(self.inner)
        if code.is_a(types.PLAIN_NUMBER) or self.inner.is_normalized:
            return code
        if code.text is not None and not is_numeric(code.text):
            return code
        return spelled_number(code) or Code(call("normalized", code))

    def test(self, out: Emitter) -> Code:
        return out.test(self.inner)


def math_function(name: str, spec: Spec, arguments: list[Node]) -> Node:
    if name not in ("abs", "double", "min", "max", "entier"):
        node = BuiltinCall(spec.name, spec, arguments)
        node.sees_frame, node.is_function = False, True
        node.is_pure = all(argument.is_pure for argument in arguments)
        return node

    def combine(*codes: Code) -> Code:
        kind = build.joined_type(codes)
        if name == "double" and types.within(kind, types.PLAIN_NUMBER):
            return (
                codes[0]
                if kind == types.FLOAT
                else Code(call("float", *codes), types.FLOAT)
            )
        if name == "entier" and types.within(kind, types.INT):
            return codes[0]
        if name == "abs" and types.within(kind, types.INT | types.FLOAT):
            return Code(
                call("abs", *codes),
                kind & ~types.NEGATIVE | (types.NATURAL if kind & types.INT else 0),
            )
        if name in ("min", "max") and codes[1:] and types.within(kind, types.INT):
            return Code(call(name, *codes), kind)
        return Code(
            build.tcl(spec.name, *codes),
            types.BY_ANNOTATION.get(spec.returns, types.ANY),
        )

    computed = Computed(arguments, combine)
    computed.is_function = True
    return computed
