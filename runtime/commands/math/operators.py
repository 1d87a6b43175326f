"""The operators of `expr` as the commands in ::tcl::mathop."""

from __future__ import annotations

import _operator as operator  # `operator` itself is slow to import

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.arithmetic import (
    as_float,
    checked,
    divide,
    integer,
    logical_not,
    member,
    number,
    power,
    shift_left,
    shift_right,
)
from tcl2py.runtime.values.conversions import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

    Operator = Callable[[Value, Value], Value]

_NUMBERS = (int, float)


def install(interp: Interp, namespace: Namespace) -> None:
    namespace.exports.append("*")


def _fold(apply: Operator, first: Value, others: Sequence[Value]) -> Value:
    if len(others) == 1 and type(first) is int is type(others[0]):
        return apply(first, others[0])
    result = first if type(first) in _NUMBERS else number(first)
    for value in others:
        operand = value if type(value) in _NUMBERS else number(value)
        try:
            result = apply(result, operand)
        except OverflowError:  # an integer too large to be a float met one
            result = apply(as_float(result), as_float(operand))
    return checked(result)


@command("tcl::mathop::+")
def add(first: Value = 0, *others: Value) -> Value:
    return _fold(operator.add, first, others or [0])


@command("tcl::mathop::*")
def multiply(first: Value = 1, *others: Value) -> Value:
    return _fold(operator.mul, first, others or [1])


@command("tcl::mathop::-", "value ?value ...?")
def subtract(first: Value, *others: Value) -> Value:
    return _fold(operator.sub, first, others) if others else -number(first)


@command("tcl::mathop::/", "value ?value ...?")
def divide_(first: Value, *others: Value) -> Value:
    return _fold(divide, first, others) if others else divide(1.0, first)


@command("tcl::mathop::**")
def power_(*values: Value) -> Value:
    *bases, result = values if len(values) > 1 else (*values, 1)
    for base in reversed(bases):
        result = power(base, result)
    return result


@command("tcl::mathop::%", "integer integer")
def remainder(left: Value, right: Value) -> Value:
    return integer(left) % integer(right)


@command("tcl::mathop::~", "integer")
def invert(value: Value) -> Value:
    return ~integer(value)


def _declare_bitwise(symbol: str, apply: Operator, identity: int) -> None:
    @command(f"tcl::mathop::{symbol}")
    def combine(*values: Value) -> Value:
        result = identity
        for value in values:
            result = apply(result, integer(value))
        return result


def _declare_chain(
    symbol: str, holds: Operator, view: Callable[[Value], Value] = number
) -> None:
    @command(f"tcl::mathop::{symbol}")
    def compare(*values: Value) -> bool:
        operands = [view(value) for value in values]
        return all(map(holds, operands, operands[1:]))


_declare_bitwise("&", operator.and_, -1)
_declare_bitwise("|", operator.or_, 0)
_declare_bitwise("^", operator.xor, 0)
_declare_chain("==", operator.eq)
_declare_chain("<", operator.lt)
_declare_chain("<=", operator.le)
_declare_chain(">", operator.gt)
_declare_chain(">=", operator.ge)
_declare_chain("eq", operator.eq, to_str)
command("tcl::mathop::<<", "integer shift")(shift_left)
command("tcl::mathop::>>", "integer shift")(shift_right)
command("tcl::mathop::!", "boolean")(logical_not)
command("tcl::mathop::in", "value list")(member)


@command("tcl::mathop::!=", "value value")
def unequal(left: Value, right: Value) -> bool:
    return bool(number(left) != number(right))


@command("tcl::mathop::ne", "value value")
def different(left: Value, right: Value) -> bool:
    return to_str(left) != to_str(right)


@command("tcl::mathop::ni", "value list")
def not_member(value: Value, container: Value) -> bool:
    return not member(value, container)
