"""The operators of `expr` that Python's own do not match.

`number(value)` never fails and keeps the value's text, so generated code coerces a
variable once and then uses Python's operators on it. What is not a number becomes a
`NonNumber`, whose operators compare as text or raise Tcl's error for that operator.
"""

from __future__ import annotations

from .conversions import Spelled, as_number, to_bool, to_int, to_list, to_str
from .errors import TclError
from .numbertext import domain_error, float_text, looks_like_bad_octal, parse_boolean

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence

    from .conversions import Value

INFINITY = float("inf")
_PLAIN_NUMBERS = {int, float}
_LARGEST_EXPONENT = (1 << 28) - 1


class Number:
    """In a signature: the argument has been through `number`."""


class SpelledInt(int, Spelled):
    """An integer with a text of its own, such as `007`."""


class SpelledFloat(float, Spelled):
    """A float with a text of its own, such as `1.50`."""


def _refuse(operator: str) -> Callable[..., Value]:
    def refuse(self: NonNumber, *_: Value) -> Value:
        raise bad_operand(self.original, operator)

    return refuse


def _compare_by(holds: Callable[[int], bool]) -> Callable[[NonNumber, Value], bool]:
    def compare(self: NonNumber, other: Value) -> bool:
        if self.is_nan() and as_number(other) is not None:
            return holds(1) and holds(-1)  # only `!=` holds for NaN
        left, right = to_str(self.original), to_str(other)
        return holds((left > right) - (left < right))

    return compare


class NonNumber(Spelled):
    """A value that the operator it is about to meet cannot compute with."""

    __slots__ = ("original",)

    def __init__(self, original: Value) -> None:
        self.original = original

    def is_nan(self) -> bool:
        return as_number(self.original) is not None

    def __bool__(self) -> bool:
        return to_bool(self.original)

    __add__ = __radd__ = __pos__ = _refuse("+")
    __sub__ = __rsub__ = __neg__ = _refuse("-")
    __mul__ = __rmul__ = _refuse("*")
    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = _refuse("/")
    __mod__ = __rmod__ = _refuse("%")
    __pow__ = __rpow__ = _refuse("**")
    __and__ = __rand__ = _refuse("&")
    __or__ = __ror__ = _refuse("|")
    __xor__ = __rxor__ = _refuse("^")
    __lshift__ = __rlshift__ = _refuse("<<")
    __rshift__ = __rrshift__ = _refuse(">>")
    __invert__ = _refuse("~")
    __eq__ = _compare_by(lambda order: order == 0)
    __ne__ = _compare_by(lambda order: order != 0)
    __lt__ = _compare_by(lambda order: order < 0)
    __le__ = _compare_by(lambda order: order <= 0)
    __gt__ = _compare_by(lambda order: order > 0)
    __ge__ = _compare_by(lambda order: order >= 0)


def bad_operand(value: Value, operator: str) -> TclError:
    parsed = as_number(value)
    text = to_str(value)
    if parsed is not None:
        kind = "floating-point value"
        kind = kind if parsed == parsed else f"non-numeric {kind}"
    elif not text:
        kind = "empty string"
    elif looks_like_bad_octal(text):
        kind = "invalid octal number"
    else:
        kind = "non-numeric string"
    message = f'can\'t use {kind} as operand of "{operator}"'
    return TclError(message, ["ARITH", "DOMAIN", kind])


def number(value: Value) -> Value:
    """The same Tcl value, ready for Python's `+`, `-`, `*` and comparisons."""
    if type(value) is int or type(value) is float:
        return value
    return _operand(value)


def _operand(value: Value) -> Value:
    if type(value) is bool:
        return int(value)
    if isinstance(value, Spelled):
        return value
    parsed = as_number(value)
    if parsed is None or parsed != parsed:
        return NonNumber(value)
    spelled: SpelledInt | SpelledFloat
    if isinstance(parsed, int):
        if f"{parsed}" == value:
            return parsed
        spelled = SpelledInt(parsed)
    else:
        if repr(parsed) == value == float_text(parsed):
            return parsed
        spelled = SpelledFloat(parsed)
    spelled.original = value
    return spelled


def integer(value: Value) -> Value:
    """The value as an operand of `%`, which must refuse a float."""
    if type(value) is int:
        return value
    parsed = as_number(value)
    return parsed if type(parsed) is int else NonNumber(value)


def numbers(value: Value) -> Sequence[Value]:
    """A list's elements, each through `number`."""
    elements = to_list(value)
    if _PLAIN_NUMBERS.issuperset(map(type, elements)):
        return elements
    return [number(element) for element in elements]


def is_number(*values: Value) -> bool:
    """Whether `expr` would read each value, pasted into its text, as one number."""
    for value in values:
        if type(value) is not int and type(value) is not float:
            parsed = as_number(value)
            if parsed is None or parsed != parsed:
                return False
    return True


def normalized(value: Value) -> Value:
    """The result of an expression that is just this operand: `0x10` gives 16."""
    parsed = as_number(value)
    return value if parsed is None else checked(parsed)


def checked(result: Value) -> Value:
    """Refuse a NaN, as each of Tcl's operators does."""
    if result != result:
        raise domain_error()
    return result


def as_float(operand: int | float) -> float:
    try:
        return float(operand)
    except OverflowError:
        return INFINITY if operand > 0 else -INFINITY


def _operands(left: Value, right: Value, operator: str) -> tuple[Value, Value]:
    left, right = number(left), number(right)
    for operand in (left, right):
        if type(operand) is NonNumber:
            raise bad_operand(operand.original, operator)
    return +left, +right


def divide(left: Value, right: Value) -> Value:
    if type(left) not in _PLAIN_NUMBERS or type(right) not in _PLAIN_NUMBERS:
        left, right = _operands(left, right, "/")
    if type(left) is int and type(right) is int:
        return left // right
    try:
        return checked(left / right)
    except OverflowError:
        return divide(as_float(left), as_float(right))
    except ZeroDivisionError:
        return checked(
            as_float(left) * (-INFINITY if str(right)[0] == "-" else INFINITY)
        )


def power(base: Value, exponent: Value) -> Value:
    given = base
    base, exponent = _operands(base, exponent, "**")
    if exponent == 1 and type(base) is type(exponent) is int:
        return number(given)
    if base == 0 and exponent < 0:
        message = "exponentiation of zero by negative power"
        raise TclError(message, ["ARITH", "DOMAIN", message])
    if type(base) is float or type(exponent) is float:
        return float_power(as_float(base), as_float(exponent))
    if abs(base) == 1:
        return base if exponent % 2 else 1
    if exponent < 0 or (base == 0 and exponent):
        return 0
    if exponent > _LARGEST_EXPONENT:
        raise TclError("exponent too large")
    return base**exponent


def float_power(base: float, exponent: float) -> float:
    try:
        result = base**exponent
    except (OverflowError, ZeroDivisionError):
        if base < 0 and exponent % 1:
            raise domain_error() from None
        return -INFINITY if str(base)[0] == "-" and exponent % 2 == 1 else INFINITY
    if type(result) is not float:
        raise domain_error()
    return result


def shift_left(value: Value, distance: Value) -> Value:
    value, distance = integer(value), integer(distance)
    if type(value) is type(distance) is int:
        if distance < 0:
            raise TclError("negative shift argument")
        if distance > 0x7FFFFFFF:
            if value:
                raise TclError("integer value too large to represent")
            return 0
    return value << distance


def shift_right(value: Value, distance: Value) -> Value:
    value, distance = integer(value), integer(distance)
    if type(value) is type(distance) is int and distance < 0:
        raise TclError("negative shift argument")
    return value >> distance


def logical_not(value: Value) -> bool:
    operand = number(value)
    if type(operand) is NonNumber and parse_boolean(to_str(operand)) is None:
        raise bad_operand(operand.original, "!")
    return not operand


def member(value: Value, container: Value) -> bool:
    """Tcl's `in`, which compares texts."""
    return to_str(value) in map(to_str, to_list(container))


def count_below(start: int, limit: Value, step: Value = 1) -> Iterable[int]:
    """The values of `i` in `for {set i $start} {$i < $limit} {incr i $step}`."""
    if type(limit) is int and type(step) is int and step > 0:
        return range(start, limit, step)
    limit = number(limit)
    return _count(start, lambda counter: counter < limit, step)


def count_through(start: int, limit: Value, step: Value = 1) -> Iterable[int]:
    """The values of `i` in `for {set i $start} {$i <= $limit} {incr i $step}`."""
    if type(limit) is int and type(step) is int and step > 0:
        return range(start, limit + 1, step)
    limit = number(limit)
    return _count(start, lambda counter: counter <= limit, step)


def _count(counter: int, goes_on: Callable[[int], bool], step: Value) -> Iterator[int]:
    while goes_on(counter):
        yield counter
        counter += to_int(step)
