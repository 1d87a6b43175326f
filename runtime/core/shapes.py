"""The shape of an expression: its text with the literal operands taken out.

`expr $x * 2` meets a new text for each value of x, but always the same shape. That is
compiled once, with a variable for each operand. The variable holds the operand's text,
which in Tcl means what the literal does.
"""

from __future__ import annotations

from math import isfinite

from tcl2py.grammar.patterns import python_pattern
from tcl2py.runtime.values import numbertext
from tcl2py.runtime.values.conversions import to_str

from .registry import find_spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .scopes import Variables

    # The texts around the operands.
    Shape = tuple[str, ...]

_NUMERAL = (
    r"(?:\d++\.\d*+|\.\d++)(?:[eE][-+]?\d++)?|\d++[eE][-+]?\d++"
    r"|[1-9]\d*+|0[xX][\da-fA-F]++|0[0-7]*+"
)
_STRING = r'"[^"$\[\\]*+"|\{[^{}\\]*+\}'
# Gives the texts around the operands, and the operands, in turns.
_split = python_pattern(
    rf"""(?a)(?=[\d."{{])(?<![\w.$])(?<!::)((?>{_NUMERAL})(?![\w.])|{_STRING})"""
).split
_functions_in = python_pattern(r"([\w:]+)\s*\(").findall
_NAME = "tcl2py_operand"
# Where one of these is left, what was taken out may not have been an operand.
_DOUBTFUL = python_pattern(rf'["{{}}\[\\]|\$[\w:]*\(|{_NAME}')
_names: list[str] = []
_MOST_TEXTS = 500
_LONGEST_TEXT = 400
# A literal that keeps the place of a number, which then need not become text.
_PLACE = "{\0}"


def with_places(pieces: Sequence[Value]) -> tuple[str, list[Value]]:
    """The text of the pieces, with a place for each plain number, and those numbers."""
    texts, numbers = [], []
    for piece in pieces:
        kind = type(piece)
        if kind is str:
            texts.append(piece)
        elif (
            kind is int
            or kind is float
            and isfinite(piece)
            and not numbertext.precision
        ):
            texts.append(_PLACE)
            numbers.append(piece)
        else:
            texts.append(to_str(piece))
    return "".join(texts), numbers


class Parted:
    """A text as its shape and its operands, each under its name in the shape's code."""

    __slots__ = (
        "shape",
        "literals",
        "places",
        "nulls",
        "has_variables",
        "is_closed",
        "runs",
    )

    def __init__(self, text: str) -> None:
        parts = _split(text)
        self.shape: Shape = tuple(parts[::2])
        self.literals: dict[str, Value] = {}
        self.places: list[str] = []
        self.nulls = text.count("\0")
        self.has_variables = "$" in text
        # Nothing in it can see a frame, unless a built-in function has been redefined.
        self.is_closed = not self.has_variables and all(
            find_spec(f"tcl::mathfunc::{name}") for name in _functions_in(text)
        )
        self.runs = 0
        if len(_names) < len(parts):
            _names[:] = [f"{_NAME}{index}" for index in range(len(parts))]
        for name, literal in zip(_names, parts[1::2], strict=False):
            if literal == _PLACE:
                self.places.append(name)
            else:
                self.literals[name] = literal[1:-1] if literal[0] in '"{' else literal

    def fits(self, numbers: Sequence[Value]) -> bool:
        """Whether it has operands, and each number stands as one of its own."""
        return len(self.shape) > 1 and len(self.places) == len(numbers) == self.nulls

    def operands(self, numbers: Sequence[Value], interp: Interp) -> Value:
        """The `v` with which the shape gives the text's value."""
        view = (
            OperandsAndVariables(interp.variables())
            if self.has_variables
            else Operands()
        )
        values = view.__dict__
        values.update(self.literals)
        values.update(zip(self.places, numbers))  # noqa: B905  (`fits` counted them)
        return view


# The latest short texts.
_parted: dict[str, Parted] = {}


def parted(text: str) -> Parted:
    found = _parted.get(text)
    if found is None:
        found = Parted(text)
        if len(_parted) >= _MOST_TEXTS:
            _parted.clear()
        if len(text) <= _LONGEST_TEXT:
            _parted[text] = found
    return found


def template(shape: Shape) -> str | None:
    """The expression that serves all texts of a shape, if there is one."""
    from tcl2py.grammar.nodes import SyntaxFault
    from tcl2py.grammar.parsing import parse_expression, whole_text

    if any(map(_DOUBTFUL.search, shape)):
        return None
    holes = (f"${{{_NAME}{index}}}{after}" for index, after in enumerate(shape[1:]))
    text = shape[0] + "".join(holes)
    try:
        parse_expression(whole_text(text))
    except SyntaxFault:
        return None  # the message must quote the real text
    return text


class Operands:
    """The `v` of a compiled shape that reads nothing but its operands."""


class OperandsAndVariables(Operands):
    """The same, in front of a frame's variables."""

    def __init__(self, variables: Variables) -> None:
        self.__variables__ = variables

    def __getattr__(self, name: str) -> Value:
        return getattr(self.__variables__, name)

    def __getitem__(self, name: Value) -> Value:
        return self.__variables__[name]
