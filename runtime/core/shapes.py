"""The shape of an expression: its text with the literal operands taken out.

`expr $x * 2` meets a new text for each value of x, but always the same shape. That is
compiled once, with a variable for each operand. The variable holds the operand's text,
which in Tcl means what the literal does.
"""

from __future__ import annotations

import re
from math import isfinite

from tcl2py.runtime.values import numbertext
from tcl2py.runtime.values.conversions import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.values.conversions import Value

    from .scopes import Variables

    # The texts around the operands.
    Shape = tuple[str, ...]

_NUMERAL = (
    r"(?:\d++\.\d*+|\.\d++)(?:[eE][-+]?\d++)?|\d++[eE][-+]?\d++"
    r"|[1-9]\d*+|0[xX][\da-fA-F]++|0[0-7]*+"
)
_STRING = r'"[^"$\[\\]*+"|\{[^{}\\]*+\}'
# Gives the texts around the operands, and the operands, in turns.
split = re.compile(
    rf"""(?=[\d."{{])(?<![\w.$])(?<!::)((?>{_NUMERAL})(?![\w.])|{_STRING})""", re.ASCII
).split
_NAME = "tcl2py_operand"
# Where one of these is left, what was taken out may not have been an operand.
_DOUBTFUL = re.compile(rf'["{{}}\[\\]|\$[\w:]*\(|{_NAME}')
_names: list[str] = []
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


def fit(text: str, literals: list[str], numbers: Sequence[Value]) -> bool:
    """Whether each number stands as an operand of its own."""
    return literals.count(_PLACE) == len(numbers) == text.count("\0")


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


def operands(
    text: str, literals: list[str], numbers: Sequence[Value], variables: Variables
) -> Value:
    """The `v` with which the shape of a text gives that text's value."""
    if len(_names) < len(literals):
        _names[:] = [f"{_NAME}{index}" for index in range(2 * len(literals))]
    view = OperandsAndVariables(variables) if "$" in text else Operands()
    values, used = view.__dict__, 0
    for index, literal in enumerate(literals):
        if literal[0] not in '"{':
            values[_names[index]] = literal
        elif numbers and literal == _PLACE:
            values[_names[index]] = numbers[used]
            used += 1
        else:
            values[_names[index]] = literal[1:-1]
    return view
