"""The type of each operator's and command's result, given those of its operands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import reduce
from operator import or_

from tcl2py.ir import types
from tcl2py.ir.control import Each
from tcl2py.ir.literals import (
    canonical_elements,
    elements_type,
    literal_elements,
    operand_number,
)
from tcl2py.ir.nodes import (
    Arithmetic,
    Builtin,
    Expanded,
    Formula,
    Hole,
    Node,
    Primitive,
    Unbraced,
    Unpack,
    Update,
    text_of,
)
from tcl2py.ir.types import within
from tcl2py.reading.calls import switch_count
from tcl2py.reading.expressions import MATH_FUNCTIONS
from tcl2py.reading.words import leading_text
from tcl2py.runtime.values.numbertext import parse_number

from . import builtins

# A longer literal list is left as text, to be parsed once when it is first used.
LONGEST_SPELLED_LIST = 64
SMALL_EXPONENT = 64
# Tcl wraps an index of more digits around.
_INDEX_DIGITS = 9
_FROM_END = re.compile(r"end(?:-(0|[1-9][0-9]{0,8}))?")
# The options that change only how `lsort` orders, and what `lsearch` takes for a match.
_ORDERS = frozenset(
    "-ascii -decreasing -dictionary -increasing -integer -nocase -real -unique".split()
)
_SEARCHES = _ORDERS | {"-exact", "-glob", "-not", "-regexp", "-sorted"}
_PACKAGE_RESULTS: dict[str | None, int] = {
    "vcompare": types.INT,
    "vsatisfies": types.WHOLE,
}
# The results that do not depend on the operands, and that no annotation tells.
_RESULTS = {
    name: kind
    for kind, names in {
        types.BOOL: "in, ni, has text, dict exists, string equal, string match",
        types.NATURAL: "llength, dict size, array size, file size, string length,"
        " string bytelength, string wordstart, string wordend, tcl::mathfunc::isqrt,"
        " regexp -all, first code",
        types.INT: "string compare, string first, string last",
        types.STR: "join, format, regsub, string index, string range, string map,"
        " string repeat, string trim, string trimleft, string trimright",
        types.list_of(types.STR): "split, dict keys, regexp -all -inline, submatches",
        types.ANY_DICT: "dict replace, dict remove",
    }.items()
    for name in names.split(", ")
}


def joined(nodes: Sequence[Node]) -> int:
    return reduce(or_, (node.type for node in nodes), types.NOTHING)


def operand_type(node: Node) -> int:
    """A value's type once it is fit for an operator."""
    number = operand_number(text_of(node))
    if number is not None:
        return types.of_number(number)
    return node.type if within(node.type, types.NUMBER) else types.NUMBER


def integer_type(node: Node) -> int:
    kind = operand_type(node)
    return kind if within(kind, types.WHOLE) else types.INT


def spelled_elements(node: Node) -> list[str] | None:
    """The elements of a literal that is written as a Python list where one is wanted."""
    elements = literal_elements(text_of(node))
    return (
        elements
        if elements is not None and len(elements) <= LONGEST_SPELLED_LIST
        else None
    )


def element_type(node: Node, floats: bool) -> int:
    elements = spelled_elements(node)
    if elements is not None:
        return elements_type(elements, floats)
    return types.element_of(node.type)


def distance_from_end(index: str | None) -> int | None:
    """The 2 of `end-2`."""
    match = _FROM_END.fullmatch(index or "")
    return int(match[1] or 0) if match else None


def is_position(index: Node) -> bool:
    """Whether an index surely picks one element, rather than a path or the whole."""
    is_from_end = distance_from_end(text_of(index)) is not None
    return is_from_end or within(index.type, types.WHOLE)


def is_offset(index: Node) -> bool:
    """Whether an index is a number that means to Python what it means to Tcl."""
    is_short = len(text_of(index) or "") <= _INDEX_DIGITS
    return is_short and within(index.type, types.NATURAL)


def is_slice(first: Node, last: Node) -> bool:
    """Whether a Python slice can stand for two indices."""
    return _is_bound(first) and (_is_bound(last) or _is_before_offset(last))


def _is_bound(index: Node) -> bool:
    return is_offset(index) or distance_from_end(text_of(index)) is not None


def _is_before_offset(index: Node) -> bool:
    """Whether it is like `[expr {$count - 1}]`, which is never less than -1."""
    inner = index.operands[0] if type(index) is Formula else None
    if type(inner) is not Arithmetic or inner.operator != "-":
        return False
    left, *right = inner.operands
    return is_offset(left) and [*map(text_of, right)] == ["1"]


def _mixed(left: int, right: int) -> int:
    if not left or not right:
        return types.NOTHING
    if within(left | right, types.WHOLE):
        return types.INT
    is_float = within(left, types.FLOAT) or within(right, types.FLOAT)
    return types.FLOAT if is_float else types.INT | types.FLOAT


def arithmetic_type(node: Arithmetic) -> int:
    operator = node.operator
    left, right = operand_type(node.operands[0]), operand_type(node.operands[-1])
    is_natural = [within(kind, types.NOT_NEGATIVE) for kind in (left, right)]
    if len(node.operands) == 1:
        return types.INT if operator == "~" else _mixed(left, left)
    if operator in ("+", "*", "/") and all(is_natural) and left and right:
        return types.NATURAL
    if operator == "**":
        return _power_type(node, left, right)
    if operator in ("+", "-", "*", "/"):
        return _mixed(left, right)
    natural = {
        "%": is_natural[1],
        "&": any(is_natural),
        "<<": is_natural[0],
        ">>": is_natural[0],
    }.get(operator, all(is_natural))
    kind = types.NATURAL if natural else types.INT
    # Python's bit operators give a bool for two of them.
    return kind | (left & right & types.BOOL if operator in "&|^" else 0)


def _power_type(node: Arithmetic, left: int, right: int) -> int:
    base, exponent = node.operands[0], operand_number(text_of(node.operands[1]))
    if exponent in (None, 1) and not within(base.type, types.PLAIN_NUMBER):
        return types.NUMBER  # `0x10 ** 1` keeps its text
    if within(left, types.WHOLE) and type(exponent) is int and exponent >= 0:
        if within(left, types.NOT_NEGATIVE) or exponent % 2 == 0:
            return types.NATURAL
    return _mixed(left, right) | (left & types.BOOL)


def primitive_type(node: Primitive | Builtin, floats: bool) -> int:
    name, operands = node.name, node.operands
    if name in _RESULTS:
        return _RESULTS[name]
    if name.startswith("tcl::mathfunc::"):
        return _function_type(name.removeprefix("tcl::mathfunc::"), joined(operands))
    if name == "list":
        return types.list_of(joined(operands))
    if any(type(operand) is Expanded for operand in operands):
        return types.ANY
    match name:
        case "lrepeat":
            return types.list_of(joined(operands[1:]))
        case "lrange":
            return types.list_of(types.element_of(operands[0].type))
        case "linsert" | "linsert in place":
            return types.list_of(
                types.element_of(operands[0].type) | joined(operands[2:])
            )
        case "lreplace" | "lreplace in place":
            return types.list_of(
                types.element_of(operands[0].type) | joined(operands[3:])
            )
        case "lreverse" if within(operands[0].type, types.LIST):
            return operands[0].type
        case "lsort":
            return types.list_of(_sorted_element(operands))
        case "lsearch":
            return _found_type(operands)
        case "lindex" if len(operands) == 2 and is_position(operands[1]):
            return element_type(operands[0], floats) | types.EMPTY
        case "dict create":
            return types.dict_of(joined(operands[1::2]))
        case "dict get" if len(operands) == 2:
            return types.value_of(operands[0].type)
        case "dict values":
            return types.list_of(types.value_of(operands[0].type))
        case "index +" | "index -" if within(joined(operands), types.INT):
            return types.INT  # never a slice's bound, which would take a huge one
        case "scan %c":
            return types.NATURAL | types.EMPTY
        case "taken":
            return operands[0].type if is_emptied(operands[1]) else types.STR
    return types.ANY


def is_emptied(node: Node) -> bool:
    """Whether `[set name {}]` or `[unset name]` surely gives no text. Its type is only
    unknown where a trace may change the variable."""
    return node.type != types.ANY


def _sorted_element(words: Sequence[Node]) -> int:
    options = {text_of(word) for word in words[:-1]}
    if not options:
        return types.STR
    return types.element_of(words[-1].type) if options <= _ORDERS else types.ANY


def _found_type(words: Sequence[Node]) -> int:
    options = {text_of(word) for word in words[:-2]} - _SEARCHES
    if options == {"-all"}:
        return types.list_of(types.NATURAL)
    return types.ANY if options else types.INT


def _function_type(name: str, arguments: int) -> int:
    if name == "double" or name in MATH_FUNCTIONS:
        return types.FLOAT
    if name == "abs":
        if not within(arguments, types.INT | types.FLOAT):
            return types.NATURAL | types.FLOAT
        return arguments & types.FLOAT | (types.NATURAL if arguments & types.INT else 0)
    if name in ("min", "max", "entier") and within(arguments, types.INT):
        return arguments
    if name in ("min", "max") and within(arguments, types.NUMBER):
        return arguments
    return types.INT if name in ("entier", "int", "wide") else types.ANY


def builtin_type(node: Builtin) -> int:
    if node.spec is None:
        return types.ANY
    if node.name in builtins.WITHOUT_RESULT:
        return types.EMPTY
    if node.name == "regexp":
        return _regexp_type(node)
    if node.name == "regsub":
        return _regsub_type(node)
    if node.name == "package" and node.operands:
        return _PACKAGE_RESULTS.get(text_of(node.operands[0]), types.ANY)
    if node.name == "info level" and not node.operands:
        return types.NATURAL
    if node.name in ("gets", "chan gets") and node.is_blind:
        return types.INT if node.operands[1:] else types.STR
    if node.name == "scan" and node.is_blind and node.operands[2:]:
        return types.INT
    kind = primitive_type(node, floats=True) if node.name != "lindex" else types.ANY
    return _annotated_type(node.spec.returns) if kind == types.ANY else kind


def _annotated_type(returns: str) -> int:
    if returns.startswith("list["):
        return types.list_of(types.BY_ANNOTATION.get(returns[5:-1], types.ANY))
    if returns.startswith("dict["):
        return types.ANY_DICT
    return types.BY_ANNOTATION.get(returns, types.ANY)


def _has_known_switches(node: Builtin, fewest: int) -> bool:
    """Whether no computed word of `regexp` or `regsub` can turn out to be a switch."""
    count = switch_count(node.words)
    rest = node.words[count:]
    if not node.is_blind or len(rest) < fewest:
        return False
    is_ended = count > 0 and node.words[count - 1].text == "--"
    start = leading_text(rest[0]) or "-"
    return len(rest) == fewest or is_ended or not start.startswith("-")


def _regsub_type(node: Builtin) -> int:
    if not _has_known_switches(node, 3):
        return types.ANY
    has_variable = len(node.words) - switch_count(node.words) > 3
    return types.NATURAL if has_variable else types.STR


def _regexp_type(node: Builtin) -> int:
    """A count, unless a switch that is given, or may be computed, asks for a list."""
    switches = [word.text or "" for word in node.words[: switch_count(node.words)]]
    gives_list = any(switch.startswith(("-inl", "-ab")) for switch in switches)
    is_count = _has_known_switches(node, 2) and not gives_list
    return types.NOT_NEGATIVE if is_count else types.ANY


def updated_type(node: Update, before: int) -> int:
    """The type of a Python local after an update."""
    operands, old = node.operands, before & ~types.UNSET
    match node.command:
        case "incr":
            amount = integer_type(operands[0]) if operands else types.NATURAL
            return (
                types.NATURAL if within(old | amount, types.NOT_NEGATIVE) else types.INT
            )
        case "append":
            return types.STR
        case "lappend":
            kind = types.list_of(_kept_elements(old) | joined(operands))
            return kind | old if may_add_nothing(node) else kind
        case "lset" if len(operands) == 2 and is_position(operands[0]):
            return types.list_of(types.element_of(old) | operands[1].type)
        case "lset":
            return types.ANY
    values = types.value_of(old & ~types.EMPTY)
    if node.command == "dict set" and len(operands) == 2:
        return types.dict_of(values | operands[1].type)
    if node.command == "dict incr":
        amount = operands[1].type if operands[1:] else types.NATURAL
        stays_natural = within(values | amount, types.NATURAL)
        return types.dict_of(values | (types.NATURAL if stays_natural else types.INT))
    return types.ANY_DICT


def _kept_elements(kind: int) -> int:
    return types.element_of(kind & ~types.EMPTY)


def may_add_nothing(node: Update) -> bool:
    """Whether `lappend` may leave its variable's value as it is held."""
    return all(type(operand) is Expanded for operand in node.operands)


def literal_list(node: Node) -> list[str] | None:
    """The elements of a literal that a variable can hold as a Python list."""
    elements = canonical_elements(text_of(node))
    if elements is None or len(elements) == 1 or len(elements) > LONGEST_SPELLED_LIST:
        return None
    return elements


def is_word(node: Node) -> bool:
    """Whether a node is a literal that no operator could take for a number."""
    text = text_of(node)
    return text is not None and parse_number(text) is None


def is_one_operand(node: Unbraced) -> bool:
    """Whether the whole expression is pasted in, as in `expr [f]`."""
    return type(node.native.operands[0]) is Hole


def swapped_values(node: Unpack | Each) -> Sequence[Node]:
    """The values of `lassign [list $b $a] a b`, if there is one for each variable."""
    source = node.operands[0]
    gives_rest = type(node) is Unpack and node.used
    if gives_rest or type(source) is not Primitive or source.name != "list":
        return ()
    is_exact = len(source.operands) == len(node.places)
    expands = any(type(value) is Expanded for value in source.operands)
    return source.operands if is_exact and not expands else ()
