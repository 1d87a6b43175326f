"""The operators of `expr` that Python's own do not match.

`number(value)` never fails and keeps the value's text, so generated code coerces a
variable once and then uses Python's operators on it. What is not a number becomes a
`NonNumber`, whose operators compare as text or raise Tcl's error for that operator.
"""

from __future__ import annotations

from . import numbertext
from .conversions import (
    MOST_SHORT_TEXTS,
    SHORT_TEXT,
    Spelled,
    Word,
    as_number,
    texts_of,
    to_bool,
    to_int,
    to_list,
    to_str,
)
from .errors import TclError, broken_assumption
from .memo import Memo
from .numbertext import (
    domain_error,
    float_text,
    looks_like_bad_octal,
    parse_boolean,
    parse_number,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence

    from .conversions import Value

INFINITY = float("inf")
_PLAIN_NUMBERS = {int, float}
# In a shorter list, searching twice costs less than a search that raises.
_WORTH_AN_EXCEPTION = 40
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


def _compare_by(
    holds: Callable[[str, str], bool],
) -> Callable[[NonNumber, Value], bool]:
    is_equality = holds in (str.__eq__, str.__ne__)

    def compare(self: NonNumber, other: Value) -> bool:
        if self.is_word:
            if type(other) is NonNumber and other.is_word:
                return holds(self.original, other.original)
            is_plain = type(other) is int or type(other) is float and other == other
            if is_plain and (is_equality or not self.original):
                return holds(self.original, "0")  # any number's text would do
        if self.is_nan and as_number(other) is not None:
            return holds is str.__ne__  # nothing else holds for NaN
        left, right = self.original, other
        if type(right) is NonNumber:
            right = right.original
        if type(left) is not str or type(right) is not str:
            if type(left) is list and left and type(right) is str and not right:
                left = "any text"  # `$queue != {}` need not spell the queue
            left, right = to_str(left), to_str(right)
        return holds(left, right)

    return compare


class NonNumber(Spelled):
    """A value that the operator it is about to meet cannot compute with."""

    __slots__ = ("original", "is_nan", "is_word")

    def __init__(self, original: Value, is_nan: bool = False) -> None:
        self.original = original
        self.is_nan = is_nan
        self.is_word = type(original) is str and not is_nan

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
    __eq__ = _compare_by(str.__eq__)
    __ne__ = _compare_by(str.__ne__)
    __lt__ = _compare_by(str.__lt__)
    __le__ = _compare_by(str.__le__)
    __gt__ = _compare_by(str.__gt__)
    __ge__ = _compare_by(str.__ge__)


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
    if type(value) is str and len(value) <= SHORT_TEXT:
        return operands[value]
    if type(value) is bool:
        return int(value)
    if type(value) is Word:
        value = value.original
    return value if isinstance(value, Spelled) else _operand(value, as_number(value))


def _operand(value: Value, parsed: int | float | None) -> Value:
    if parsed is None or parsed != parsed:
        return NonNumber(value, parsed is not None)
    spelled: SpelledInt | SpelledFloat
    if isinstance(parsed, int):
        if f"{parsed}" == value:
            return parsed
        spelled = SpelledInt(parsed)
    else:
        if float_text(parsed) == value:
            return parsed
        spelled = SpelledFloat(parsed)
    spelled.original = value
    return spelled


def _short_operand(text: str) -> Value:
    parsed = parse_number(text)
    # Most numbers are spelled as both Python and Tcl would print them.
    if (
        parsed is not None
        and repr(parsed) == text
        and "e" not in text
        and "n" not in text
        and not numbertext.precision
    ):
        return parsed
    return _operand(text, parsed)


# No number starts so. `Inf` and `NaN` are numbers.
_START_WORDS = frozenset("abcdefghjklmopqrstuvwxyzABCDEFGHJKLMOPQRSTUVWXYZ_/:<{")


class _Operands(Memo[str, "Value"]):
    __slots__ = ()

    def __missing__(self, text: str) -> Value:
        return number(text) if len(text) > SHORT_TEXT else Memo.__missing__(self, text)


# What `number` gives for a text.
operands = _Operands(_short_operand, MOST_SHORT_TEXTS)


def set_precision(digits: int) -> None:
    """`tcl_precision`, which decides whether a float's text is its own."""
    if digits != numbertext.precision:
        numbertext.precision = digits
        operands.clear()


def equal(left: Value, right: Value) -> bool:
    """`==`, for two values that may be numbers or words."""
    kind = type(left)
    if kind is type(right) and (kind is int or kind is float):
        return left == right  # type: ignore[no-any-return]
    # A word is equal to nothing but the same text.
    if kind is str and (not left or left[0] in _START_WORDS):
        if type(right) is str or type(right) is int:
            return left == right  # type: ignore[no-any-return]
    elif kind is int and type(right) is str and (not right or right[0] in _START_WORDS):
        return False
    return number(left) == number(right)  # type: ignore[no-any-return]


def integer(value: Value) -> Value:
    """The value as an operand of `%`, which must refuse a float."""
    if type(value) is int:
        return value
    parsed = +value if type(value) is SpelledInt else as_number(value)
    return parsed if type(parsed) is int else NonNumber(value)


def numbers(value: Value) -> Sequence[Value]:
    """A list's elements, each through `number`."""
    elements = value if type(value) is list else to_list(value)
    if elements and type(elements[0]) is not str and _are_numbers(elements):
        return elements
    return [*map(number, elements)]


def is_number(*values: Value) -> bool:
    """Whether `expr` would read each value, pasted into its text, as one number."""
    for value in values:
        if type(value) is not int and type(value) is not float:
            parsed = as_number(value)
            if parsed is None or parsed != parsed:
                return False
    return True


def operand(value: Value) -> Value:
    """With --port: what is pasted into an unbraced expression, which must be one value."""
    if type(value) is int or type(value) is float:
        return value
    if is_number(value) or parse_boolean(to_str(value)) is not None:
        return number(value)
    # `set b -$a` gives two signs if `a` is negative, and Tcl applies each.
    sign, rest = (text := to_str(value).lstrip())[:1], text[1:]
    if sign in ("-", "+") and is_number(rest.lstrip("+-")):
        return -operand(rest) if sign == "-" else +operand(rest)
    raise broken_assumption(
        f'"{to_str(value)}" is pasted into an unbraced expression, but is not a number'
    )


def normalized(value: Value) -> Value:
    """The result of an expression that is just this operand: `0x10` gives 16."""
    if type(value) is int:
        return value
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
    if type(left) is int and type(right) is int:
        return left // right
    if type(left) not in _PLAIN_NUMBERS or type(right) not in _PLAIN_NUMBERS:
        left, right = _operands(left, right, "/")
        return divide(left, right)
    try:
        quotient = left / right
        return quotient if quotient == quotient else checked(quotient)
    except OverflowError:
        return divide(as_float(left), as_float(right))
    except ZeroDivisionError:
        return checked(
            as_float(left) * (-INFINITY if str(right)[0] == "-" else INFINITY)
        )


def power(base: Value, exponent: Value) -> Value:
    if type(exponent) is int and 0 <= exponent <= _LARGEST_EXPONENT:
        if type(base) is int:
            return base**exponent
        if type(base) is float:
            return float_power(base, exponent)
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
    if type(value) is int and type(distance) is int and 0 <= distance < 1 << 30:
        return value << distance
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
    if type(value) is int and type(distance) is int and distance >= 0:
        return value >> distance
    value, distance = integer(value), integer(distance)
    if type(value) is type(distance) is int and distance < 0:
        raise TclError("negative shift argument")
    return value >> distance


def logical_not(value: Value) -> bool:
    if type(value) is int or type(value) is bool:
        return not value
    operand = number(value)
    if type(operand) is NonNumber and parse_boolean(to_str(operand)) is None:
        raise bad_operand(operand.original, "!")
    return not operand


def member(value: Value, container: Value) -> bool:
    """Tcl's `in`, which compares texts."""
    text = value if type(value) is str else to_str(value)
    elements = container if type(container) is list else to_list(container)
    if elements and type(elements[0]) is str:
        if text in elements:
            return True
        if _are_texts(elements):
            return False
    return find_text(elements, text) >= 0


def find_text(elements: Sequence[Value], text: str) -> int:
    """The position of the first element with that text, or -1."""
    if not elements:
        return -1
    wanted = text if type(elements[0]) is not int else number(text)
    if type(wanted) is int or wanted is text:
        # Python's own search is right if those that it passed over are of one kind.
        found = _position(elements, wanted)
        passed = elements if found < 0 else elements[:found]
        if wanted is text:
            if _are_texts(passed):
                return found
        elif _are_numbers(passed) and (found < 0 or type(elements[found]) is int):
            return found
    texts = texts_of(elements)
    return texts.index(text) if text in texts else -1


def _position(elements: Sequence[Value], wanted: Value) -> int:
    if len(elements) < _WORTH_AN_EXCEPTION and wanted not in elements:
        return -1
    try:
        return elements.index(wanted)
    except ValueError:
        return -1


def _are_texts(elements: Sequence[Value]) -> bool:
    try:
        "".join(elements)  # much quicker than a look at each type
    except TypeError:
        return False
    return True


def _are_numbers(elements: Sequence[Value]) -> bool:
    try:
        return type(sum(elements)) in _PLAIN_NUMBERS
    except (TypeError, OverflowError, TclError):
        return False


def count_below(start: Value, limit: Value, step: Value = 1) -> Iterable[Value]:
    """The values of `i` in `for {set i $start} {$i < $limit} {incr i $step}`."""
    if type(limit) is not int:
        limit = number(limit)
    if type(start) is type(limit) is type(step) is int and step > 0:
        return range(start, limit, step)
    return _count(start, lambda counter: counter < limit, step)


def count_through(start: Value, limit: Value, step: Value = 1) -> Iterable[Value]:
    """The values of `i` in `for {set i $start} {$i <= $limit} {incr i $step}`."""
    if type(limit) is not int:
        limit = number(limit)
    if type(start) is type(limit) is type(step) is int and step > 0:
        return range(start, limit + 1, step)
    return _count(start, lambda counter: counter <= limit, step)


def _count(
    start: Value, goes_on: Callable[[Value], bool], step: Value
) -> Iterator[Value]:
    if goes_on(number(start)):
        yield start
        counter = to_int(start) + to_int(step)
        while goes_on(counter):
            yield counter
            counter += to_int(step)
