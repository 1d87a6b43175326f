"""Commands on lists, dicts and text that only compute, and `regexp` and `subst`."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.grammar.parsing import parse_template
from tcl2py.ir.bodies import FAR
from tcl2py.ir.nodes import Assign, Interpolation, Node, Primitive, RegexpMatch

from .calls import builtin_call, switch_count
from .forms import form
from .reader import Reader
from .words import is_stable, leading_text

# The fewest and the most words of each.
_ARITIES = {
    "llength": (1, 1),
    "lindex": (2, FAR),
    "lrange": (3, 3),
    "lrepeat": (1, FAR),
    "join": (1, 2),
    "split": (1, 2),
    "dict get": (2, 19),
    "dict exists": (2, FAR),
    "dict size": (1, 1),
    "string length": (1, 1),
    "string index": (2, 2),
    "string range": (3, 3),
    "string equal": (2, 2),
    "string match": (2, 2),
}
_PATTERN_SWITCHES = {"-nocase", "-line", "-lineanchor", "-linestop", "-expanded"}
_SUBSTITUTIONS = {"-nobackslashes": "b", "-nocommands": "c", "-novariables": "v"}


def _declare(name: str, fewest: int, most: int) -> None:
    @form(name)
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        fits = fewest <= len(words) <= most
        return Primitive(reader.words(words), name) if fits else None


for _name, _arity in _ARITIES.items():
    _declare(_name, *_arity)


@form("list", expands=True)
def read_list(reader: Reader, words: Sequence[Word]) -> Node:
    node = Primitive(reader.words(words), "list")
    reader.program.prefixes.append((reader.body, node.operands))
    return node


@form("dict create")
def read_dict_create(reader: Reader, words: Sequence[Word]) -> Node | None:
    literal_keys = [word.text for word in words[::2] if word.text is not None]
    if len(words) % 2 or len(set(literal_keys)) < len(literal_keys):
        return None
    return Primitive(reader.words(words), "dict create")


@form("string cat")
def read_cat(reader: Reader, words: Sequence[Word]) -> Node:
    return Interpolation(reader.words(words))


@form("regexp")
def read_regexp(reader: Reader, words: Sequence[Word]) -> Node | None:
    count = switch_count(words)
    switches = [str(word.text) for word in words[:count] if word.text != "--"]
    if len(words) < count + 2 or not _PATTERN_SWITCHES.issuperset(switches):
        return None
    pattern, subject, *names = words[count:]
    # Where tclsh compiles the command, the last word but one is never a switch.
    is_compiled = reader.is_compiled and not names and set(switches) <= {"-nocase"}
    is_no_switch = len(switches) < count or leading_text(pattern) is not None
    assigned = [name.text for name in names]
    if not (is_no_switch or is_compiled):
        return None
    if not all(is_stable(name, assigned) for name in names):
        return None
    operands = reader.words([pattern, subject])
    return RegexpMatch(operands, switches, [reader.place(name) for name in names])


@form("regsub")
def read_regsub(reader: Reader, words: Sequence[Word]) -> Node | None:
    """With its count unused, `regsub ... name` is `set name [regsub ...]`."""
    if reader.used or len(words) != switch_count(words) + 4:
        return None
    if words[-1].text is None and not all(map(is_stable, words)):
        return None
    return Assign([builtin_call(reader, "regsub", words[:-1])], reader.place(words[-1]))


@form("subst")
def read_subst(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words or any(word.text not in _SUBSTITUTIONS for word in words[:-1]):
        return None
    omitted = {_SUBSTITUTIONS[str(word.text)] for word in words[:-1]}
    if omitted >= {"c", "v"}:
        node = builtin_call(reader, "subst", words)
        node.is_blind = True
        return node
    text = words[-1].text
    if text is None or reader.options.dynamic:
        return None
    if "[" in text and any(jump in text for jump in ("break", "continue", "return")):
        return None
    kinds = "".join(kind for kind in "bcv" if kind not in omitted)
    parts, fault = reader.parse_once(
        words[-1], "subst", lambda word: parse_template(word, kinds)
    )
    return None if fault else reader.parts(parts)
