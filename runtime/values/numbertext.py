"""Numbers and booleans as Tcl spells them."""

from __future__ import annotations

from .errors import TclError

WHITESPACE = " \t\n\r\v\f"
_BASES = {"x": 16, "o": 8, "b": 2}
_BOOLEANS = {
    word[:length]: truth
    for truth, words in ((True, "true yes on"), (False, "false no off"))
    for word in words.split()
    for length in range(2 if word[0] == "o" else 1, len(word) + 1)
}

# Tcl's `tcl_precision`, which is shared by all interpreters. Zero is "shortest".
precision = 0


def parse_number(text: str) -> int | float | None:
    """The number that the text spells, or None."""
    if not text.isascii():
        return None
    if text.isdigit() and (text[0] != "0" or len(text) == 1):
        return int(text)
    if "." in text:
        try:
            return None if "_" in text else float(text)
        except ValueError:
            return None
    text = text.strip(WHITESPACE)
    digits = text[1:] if text[:1] in ("+", "-") else text
    if not digits or digits[0] not in "0123456789.iInN" or "_" in text:
        return None
    try:
        if digits.isdigit():
            return int(text, 8 if digits[0] == "0" else 10)
        if digits[0] == "0" and digits[1].lower() in _BASES:
            return int(text, _BASES[digits[1].lower()]) if digits.isalnum() else None
        if digits[-1] == ")" and digits[:4].lower() == "nan(":
            payload = digits[4:-1].replace(" ", "")
            int(payload, 16)
            return float("nan") if len(payload) <= 13 else None
        return float(text) if digits[-1] > " " else None
    except ValueError:
        return None


def parse_boolean(text: str) -> bool | None:
    """The truth that a word such as `yes` or `of` spells, or None."""
    return _BOOLEANS.get(text.lower())


def looks_like_bad_octal(text: str) -> bool:
    digits = text.strip(WHITESPACE).lstrip("+-")
    if digits[:2] in ("0o", "0O"):
        digits = "0" + digits[2:]
    return digits[:1] == "0" and digits.isascii() and digits.isdigit()


def float_text(number: float) -> str:
    text = f"{number:.{precision}g}" if precision else repr(number)
    if "n" in text:
        if number != number:
            # A NaN that a script spells stays text, so this one came from arithmetic.
            raise domain_error()
        return "Inf" if number > 0 else "-Inf"
    if "e" not in text:
        return text if "." in text else text + ".0"
    mantissa, _, power = text.partition("e")
    exponent = int(power)
    if 0 < exponent < 17:
        sign = "-" if number < 0 else ""
        digits = mantissa.lstrip("-").replace(".", "").ljust(exponent + 1, "0")
        return f"{sign}{digits}.0"
    return text if precision else f"{mantissa}e{exponent:+d}"


def domain_error() -> TclError:
    message = "domain error: argument not in valid range"
    return TclError(message, ["ARITH", "DOMAIN", message])
