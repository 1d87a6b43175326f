"""The format strings of `scan`, parsed into steps."""

from __future__ import annotations

from tcl2py.grammar.patterns import escaped, python_pattern
from tcl2py.runtime.values.characters import SPACES
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from re import Match

    from tcl2py.runtime.values.conversions import Value

    Matcher = Callable[[str, int, int], Match[str] | None]

BLANKS = f"[{SPACES}]*+"
# A class with characters past U+00FF takes `re` long to compile.
_ASCII_SPACES = "".join(filter(str.isascii, SPACES))
_TOKEN = python_pattern(
    r"(?P<plain>(?:[^%]|%%)+)"
    r"|%(?:(?P<skip>\*)|(?P<position>[0-9]+)\$)?(?P<width>[0-9]*)(?P<size>ll|[lLh]|)"
    r"(?P<style>\[(?P<negated>\^?+)(?P<members>.[^\]]*)\]|.?)"
)
_DECIMAL = "[+-]?[0-9]+"
_HEXADECIMAL = "[+-]?(?:0[xX])?[0-9a-fA-F]+"
# The pattern of each integer conversion, and its base. Zero goes by the prefix.
_INTEGERS = {
    "d": (_DECIMAL, 10),
    "u": (_DECIMAL, 10),
    "o": ("[+-]?[0-7]+", 8),
    "x": (_HEXADECIMAL, 16),
    "X": (_HEXADECIMAL, 16),
    "b": ("[+-]?(?:0[bB])?[01]+", 2),
    "i": ("[+-]?(?:0[xX][0-9a-fA-F]+|0[0-7]*|[0-9]+)", 0),
}
_FLOAT = (
    r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|(?ai:inf(?:inity)?))"
)
_WIDE = 1 << 63
_SAFE_DIGITS = 18
_SAFE_HEX_DIGITS = 15
_MOST_RESULTS = 1 << 24


class Step:
    """Plain text to match, or one conversion."""

    __slots__ = (
        "style",
        "pattern",
        "width",
        "skips_blanks",
        "convert",
        "slot",
        "_match",
    )

    def __init__(self, style: str, pattern: str, width: int = 0) -> None:
        # The conversion's letter. Plain text has none.
        self.style = style
        self.pattern = pattern
        self.width = width
        self.skips_blanks = style not in ("", "c", "[", "n")
        self.convert: Callable[[str], Value] = str
        # Which result it gives, if any.
        self.slot: int | None = None
        self._match: Matcher | None = None

    def matcher(self) -> Matcher:
        """Compiled on need, since the whole format's pattern takes most input."""
        if self._match is None:
            self._match = python_pattern(self.pattern).match
        return self._match

    def as_part(self) -> str:
        """The step as part of one pattern for a whole format and an ASCII text, or nothing
        if it cannot be. It refuses unusual input, and so all that `part_converter`
        would read otherwise than `convert`."""
        pattern, style = self.pattern, self.style
        repeat = f"{{1,{self.width}}}"
        if style == "n" or self.width > _SAFE_DIGITS:
            return ""
        if not self.width:
            if style == "d":
                pattern = f"[+-]?[0-9]{{1,{_SAFE_DIGITS}}}+(?![0-9])"
            elif pattern is _FLOAT:
                pattern = f"(?!-0+(?![0-9.])){pattern}"
        elif style in ("s", "["):
            pattern = pattern[:-1] + repeat
        elif style in ("d", "u"):
            pattern = f"[0-9]{repeat}"
        elif style in ("x", "X"):
            pattern = f"(?!0[xX])[0-9a-fA-F]{repeat}"
        else:
            return ""
        pattern = f"(?>{pattern})" if self.slot is None else f"((?>{pattern}))"
        pattern = BLANKS + pattern if self.skips_blanks else pattern
        return pattern.replace(SPACES, _ASCII_SPACES)

    def part_converter(self) -> Callable[[str], Value]:
        if self.style == "d":
            return int
        if self.style in ("x", "X") and 0 < self.width <= _SAFE_HEX_DIGITS:
            return lambda digits: int(digits, 16)
        return float if self.pattern is _FLOAT else self.convert


def _fault(message: str, code: str) -> TclError:
    return TclError(message, f"TCL FORMAT {code}")


def parse_format(text: str, variables: int) -> tuple[list[Step], int]:
    """The steps, and the number of results. `variables` may be zero."""
    steps: list[Step] = []
    slots: list[int] = []
    numbered = None
    for token in _TOKEN.finditer(text):
        if token["plain"]:
            steps += _plain_steps(token["plain"].replace("%%", "%"))
            continue
        slot = None
        if not token["skip"]:
            if numbered == (token["position"] is None):
                message = 'cannot mix "%" and "%n$" conversion specifiers'
                raise _fault(message, "MIXEDSPECTYPES")
            numbered = token["position"] is not None
            slot = int(token["position"]) - 1 if numbered else len(slots)
            _check_slot(slot, variables, numbered)
            slots.append(slot)
        steps.append(_conversion(token))
        steps[-1].slot = slot
    count = variables or max(slots, default=-1) + 1
    _check_assignments(slots, variables)
    return steps, count


def _check_slot(slot: int, variables: int, numbered: bool) -> None:
    if 0 <= slot < (variables or _MOST_RESULTS):
        return
    if numbered:
        raise _fault('"%n$" argument index out of range', "INDEXRANGE")
    message = "different numbers of variable names and field specifiers"
    raise _fault(message, "FIELDVARMISMATCH")


def _check_assignments(slots: list[int], variables: int) -> None:
    for slot in sorted({*slots, *range(variables)}):
        if slots.count(slot) > 1:
            message = 'variable is assigned by multiple "%n$" conversion specifiers'
            raise _fault(message, "POLYASSIGNED")
        if slot not in slots:
            message = "variable is not assigned by any conversion specifiers"
            raise _fault(message, "UNASSIGNED")


def _plain_steps(text: str) -> list[Step]:
    return [Step("", BLANKS if c in SPACES else escaped(c)) for c in text]


def _conversion(token: Match[str]) -> Step:
    style, size, width = token["style"][:1], token["size"], int(token["width"] or 0)
    if style == "c" and token["width"]:
        raise _fault("field width may not be specified in %c conversion", "BADWIDTH")
    if style in ("c", "n", "s", "[") and size not in ("", "h"):
        message = f"field size modifier may not be specified in %{style} conversion"
        raise _fault(message, "BADSIZE")
    step = Step(style, "", width)
    if style in _INTEGERS:
        if style == "u" and size == "ll":
            raise _fault("unsigned bignum scans are invalid", "BADUNSIGNED")
        step.pattern, base = _INTEGERS[style]
        step.convert = _integer_reader(base, size == "ll", style == "u")
    elif style in ("e", "E", "f", "g", "G"):
        step.pattern, step.convert = _FLOAT, _read_float
    elif style == "s":
        step.pattern = f"[^{SPACES}]+"
    elif style == "c":
        step.pattern, step.convert = "(?s:.)", ord
    elif style == "[":
        if token["members"] is None:
            raise _fault("unmatched [ in format string", "BRACKET")
        step.pattern = f"[{token['negated']}{_character_set(token['members'])}]+"
    elif style != "n":
        raise _fault(f'bad scan conversion character "{style or chr(0)}"', "BADTYPE")
    return step


def _character_set(members: str) -> str:
    """The inside of a regular expression's class. A range may run either way."""
    ranges = python_pattern("(.)(?:-(?=(.)))?").findall(members)
    ends = [sorted((low, high or low)) for low, high in ranges]
    return "".join(f"{escaped(low)}-{escaped(high)}" for low, high in ends)


def _integer_reader(base: int, unbounded: bool, unsigned: bool) -> Callable[[str], int]:
    lowest = 0 if unsigned else -_WIDE

    def read(digits: str) -> int:
        number = int(digits, base or _base_of(digits))
        if lowest <= number < _WIDE or unbounded:
            return number
        if abs(number) >= 2 * _WIDE:
            number = _WIDE - 1 if number > 0 else -_WIDE
        return (number - lowest) % (2 * _WIDE) + lowest

    return read


def _base_of(digits: str) -> int:
    digits = digits.lstrip("+-")
    return 10 if digits[0] != "0" else 16 if digits[1:2] in ("x", "X") else 8


def _read_float(digits: str) -> float:
    # Tcl reads `-0` as an integer first, which loses the sign.
    return float(digits) or (float(digits) if digits.strip("-0") else 0.0)
