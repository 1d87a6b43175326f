"""The functions of `expr`, which are the commands in ::tcl::mathfunc.

Generated code calls these directly. The commands add Tcl's own messages about arity.
"""

from __future__ import annotations

import math
import os

from tcl2py.runtime.core.registry import Builtin, command
from tcl2py.runtime.values.arithmetic import INFINITY, as_float, float_power
from tcl2py.runtime.values.conversions import (
    as_number,
    to_bool,
    to_float,
    to_int,
    to_number,
    to_str,
    too_large,
)
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.numbertext import domain_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

_NUMBERS = (int, float)
_HALF_WORD = 1 << 63
# Python compares an integer below this most quickly, and `math` takes it as a float.
_SMALL = (1 << 30) - 1
# The "minimal standard" generator of Park and Miller, as the expr manual names it.
_MULTIPLIER = 16807
_MODULUS = (1 << 31) - 1
_SCALE = 1.0 / _MODULUS
_SEED_SCRAMBLE = 123459876


class MathFunction(Builtin):
    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        spec, arguments = self.spec, words[1:]
        name = spec.name.rpartition("::")[2]
        if not spec.minimum <= len(arguments) <= spec.maximum:
            if name in ("max", "min"):
                raise TclError(f'not enough arguments to math function "{name}"')
            fault = "not enough" if len(arguments) < spec.minimum else "too many"
            called = to_str(words[0]).rpartition("::")[2]
            message = f'{fault} arguments for math function "{called}"'
            raise TclError(message, "TCL WRONGARGS")
        if name == "sqrt" and to_float(arguments[0]) < 0:
            return "-NaN"  # only `expr` makes that an error
        result = super().invoke(interp, words)
        if name in ("abs", "entier", "round") and _is_same_number(arguments[0], result):
            return arguments[0]
        return result


def _is_same_number(value: Value, result: Value) -> bool:
    """Whether a function had nothing to change, so that the spelling stays."""
    number = as_number(value)
    is_negative_zero = number == 0 and "-" in to_str(value)
    return type(number) is type(result) and number == result and not is_negative_zero


def install(interp: Interp, namespace: Namespace) -> None:
    for name, plain in list(namespace.commands.items()):
        if isinstance(plain, Builtin):
            interp.install(namespace, name, MathFunction(plain.spec))
            namespace.exports.append(name)


def _declare_real(name: str, at_zero: float | None = None) -> None:
    """A function of one float. `at_zero` is its value at a pole there."""
    compute: Callable[[float], float] = getattr(math, name)

    @command(f"tcl::mathfunc::{name}")
    def function(value: Value) -> float:
        if type(value) is not float:
            if type(value) is not int or not -_SMALL < value < _SMALL:
                value = to_float(value)
        try:
            return compute(value)
        except OverflowError:
            return -INFINITY if name == "sinh" and value < 0 else INFINITY
        except ValueError:
            if value == 0 and at_zero is not None:
                return at_zero
            raise domain_error() from None


for _name in "acos asin atan cos cosh exp sin sinh tan tanh".split():
    _declare_real(_name)
for _name in ("log", "log10"):
    _declare_real(_name, -INFINITY)


@command("tcl::mathfunc::sqrt")
def sqrt(value: Value) -> float:
    if (type(value) is float and value >= 0.0) or (
        type(value) is int and 0 <= value < _SMALL
    ):
        return math.sqrt(value)
    real = to_float(value)
    if real < 0:
        raise domain_error()
    if real == INFINITY and type(exact := as_number(value)) is int:
        return as_float(math.isqrt(exact))
    return math.sqrt(real)


@command("tcl::mathfunc::isqrt")
def isqrt(value: Value) -> int:
    if to_number(value) < 0:
        code = domain_error().raw_code
        raise TclError("square root of negative argument", code)
    return math.isqrt(entier(value))


@command("tcl::mathfunc::atan2")
def atan2(y: Value, x: Value) -> float:
    return math.atan2(to_float(y), to_float(x))


@command("tcl::mathfunc::hypot")
def hypot(x: Value, y: Value) -> float:
    # The size of a complex number is the C library's hypot, which Tcl uses.
    # `math.hypot` may differ in the last digit.
    try:
        return abs(complex(to_float(x), to_float(y)))
    except OverflowError:
        return INFINITY


@command("tcl::mathfunc::fmod")
def fmod(x: Value, y: Value) -> float:
    try:
        return math.fmod(to_float(x), to_float(y))
    except ValueError:
        raise domain_error() from None


@command("tcl::mathfunc::pow")
def pow_(base: Value, exponent: Value) -> float:
    return float_power(to_float(base), to_float(exponent))


@command("tcl::mathfunc::floor")
def floor(value: Value) -> float:
    real = value if type(value) is float else to_float(value)
    if -(2.0**52) < real < 2.0**52:
        return real // 1.0
    exact = to_number(value)
    return math.nextafter(real, -INFINITY) if real > exact else real


@command("tcl::mathfunc::ceil")
def ceil(value: Value) -> float:
    real = value if type(value) is float else to_float(value)
    if -(2.0**52) < real < 2.0**52:
        return -(-real // 1.0)
    exact = to_number(value)
    return math.nextafter(real, INFINITY) if real < exact else real


@command("tcl::mathfunc::abs")
def abs_(value: Value) -> Value:
    if type(value) is int or type(value) is float:
        return abs(value)
    return abs(to_number(value))


@command("tcl::mathfunc::bool")
def bool_(value: Value) -> bool:
    return to_bool(value)


@command("tcl::mathfunc::double")
def double(value: Value) -> float:
    if type(value) is int and -_HALF_WORD <= value < _HALF_WORD:
        return float(value)
    return value if type(value) is float and value == value else to_float(value)


@command("tcl::mathfunc::entier")
def entier(value: Value) -> int:
    try:
        return int(value if type(value) is int else to_number(value))
    except OverflowError:
        raise too_large() from None


@command("tcl::mathfunc::int")
@command("tcl::mathfunc::wide")
def wide(value: Value) -> int:
    if type(value) is float and -9e18 < value < 9e18:
        return math.trunc(value)
    if type(value) is int and -_HALF_WORD <= value < _HALF_WORD:
        return value
    return (entier(value) + _HALF_WORD) % (2 * _HALF_WORD) - _HALF_WORD


@command("tcl::mathfunc::round")
def round_(value: Value) -> int:
    if type(value) is not float:
        value = to_number(value)
    try:
        whole: int = math.trunc(value)
    except OverflowError:
        raise too_large() from None
    fraction = value - whole
    return whole + 1 if fraction >= 0.5 else whole - 1 if fraction <= -0.5 else whole


def _comparable(value: Value) -> int | float:
    number = as_number(value)
    if number is not None and number == number:
        return number
    try:
        return to_float(value)
    except TclError as error:
        raise TclError(error.value) from None


def _extreme(choose: Callable[..., Value], values: Sequence[Value]) -> Value:
    for value in values:
        if type(value) is not int and (type(value) is not float or value != value):
            return choose(values, key=_comparable)
    return choose(values)


@command("tcl::mathfunc::max")
def max_(best: Value, *others: Value) -> Value:
    if len(others) == 1 and type(best) in _NUMBERS and type(others[0]) in _NUMBERS:
        return others[0] if others[0] > best else best
    return _extreme(max, (best, *others))


@command("tcl::mathfunc::min")
def min_(best: Value, *others: Value) -> Value:
    if len(others) == 1 and type(best) in _NUMBERS and type(others[0]) in _NUMBERS:
        return others[0] if others[0] < best else best
    return _extreme(min, (best, *others))


class RandomNumbers:
    def __init__(self, interp: Interp) -> None:
        self.restart(int.from_bytes(os.urandom(4)))

    def restart(self, seed: int) -> None:
        self.seed = seed & _MODULUS
        if self.seed in (0, _MODULUS):  # these two would never change
            self.seed ^= _SEED_SCRAMBLE


@command("tcl::mathfunc::rand", blind=True)
def rand(interp: Interp) -> float:
    numbers = interp.state(RandomNumbers)
    seed = numbers.seed = numbers.seed * _MULTIPLIER % _MODULUS
    return seed * _SCALE


@command("tcl::mathfunc::srand", blind=True)
def srand(interp: Interp, seed: Value) -> float:
    interp.state(RandomNumbers).restart(to_int(seed))
    return rand(interp)
