"""Numbers and booleans as Tcl spells them."""

from __future__ import annotations

from tcl2py.grammar.spellings import WHITESPACE as WHITESPACE
from tcl2py.grammar.spellings import parse_boolean as parse_boolean
from tcl2py.grammar.spellings import parse_number as parse_number

from .errors import TclError

# Tcl's `tcl_precision`, which is shared by all interpreters. Zero is "shortest".
precision = 0
# No power of two with so short a text is printed otherwise by tclsh.
_LONGEST_PLAIN = 16


def looks_like_bad_octal(text: str) -> bool:
    digits = text.strip(WHITESPACE).lstrip("+-")
    if digits[:2] in ("0o", "0O"):
        digits = "0" + digits[2:]
    return digits[:1] == "0" and digits.isascii() and digits.isdigit()


def float_text(number: float) -> str:
    text = "%.*g" % (precision, number) if precision else f"{number!r}"  # noqa: UP031
    if "n" in text:
        if number != number:
            # A NaN that a script spells stays text, so this one came from arithmetic.
            raise domain_error()
        return "Inf" if number > 0 else "-Inf"
    if "e" not in text:
        return text if "." in text else text + ".0"
    if len(text) > _LONGEST_PLAIN and not precision and _is_power_of_two(number):
        text = _power_of_two_text(number)
    if not 1e-9 <= abs(number) <= 1e17 and "e-0" not in text:
        return text
    mantissa, _, power = text.partition("e")
    exponent = int(power)
    if 0 < exponent < 17:
        sign = "-" if number < 0 else ""
        digits = mantissa.lstrip("-").replace(".", "").ljust(exponent + 1, "0")
        return f"{sign}{digits}.0"
    return text if precision else f"{mantissa}e{exponent:+d}"


def _is_power_of_two(number: float) -> bool:
    return number.hex().lstrip("-").startswith("0x1.0000000000000p")


def _power_of_two_text(number: float) -> str:
    """Below a power of two, floats are twice as dense as above it. tclsh takes it to be
    the other way round, so it stops at a digit more or less than `repr` does."""
    from fractions import Fraction

    size = abs(Fraction(number))
    gap = size / 2**52
    for decimals in range(17):
        text = f"{number:.{decimals}e}"
        step = Fraction(10) ** (int(text.partition("e")[2]) - decimals)
        if size % step < gap / 2 or step - size % step <= gap / 4:
            break
    mantissa, _, power = text.partition("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{power}"


def domain_error() -> TclError:
    message = "domain error: argument not in valid range"
    return TclError(message, ["ARITH", "DOMAIN", message])
