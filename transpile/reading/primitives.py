"""Commands on lists, dicts and text that only compute, and `regexp` and `subst`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.grammar.parsing import parse_template
from tcl2py.ir.bodies import FAR
from tcl2py.ir.control import Clause, If
from tcl2py.ir.nodes import (
    Assign,
    Block,
    Hole,
    Interpolation,
    Literal,
    Node,
    Primitive,
    Read,
    RegexpMatch,
    Unset,
    literal,
)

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
    "dict keys": (1, 1),
    "dict values": (1, 1),
    "string compare": (2, 2),
    "string length": (1, 1),
    "string index": (2, 2),
    "string range": (3, 3),
    "string equal": (2, 2),
    "string match": (2, 2),
}
# Those that can be methods of a text if one word is literal, and which word that is.
_LITERAL_WORD = {
    **dict.fromkeys(("string first", "string last", "string map"), 0),
    **dict.fromkeys(("string trim", "string trimleft", "string trimright"), 1),
}
# Which words are indices.
_INDICES = {
    **dict.fromkeys(
        ("lindex", "lrange", "string index", "string range"), slice(1, FAR)
    ),
    "string first": slice(2, 3),
    "linsert": slice(1, 2),
    "lreplace": slice(1, 3),
}
_SUM = re.compile(r"([+-])(0|[1-9][0-9]{0,8})")
_PATTERN_SWITCHES = {"-nocase", "-line", "-lineanchor", "-linestop", "-expanded"}
_SUBSTITUTIONS = {"-nobackslashes": "b", "-nocommands": "c", "-novariables": "v"}


def as_index(word: Node) -> Node:
    """`$i+1` and `$i-$j` are sums, which need no text if their terms are integers."""
    if type(word) is not Interpolation:
        return word
    match word.operands:
        case [Literal(), *_]:
            return word
        case [left, Literal(text=text)] if found := _SUM.fullmatch(text):
            return Primitive([left, literal(found[2])], f"index {found[1]}")
        case [left, Literal(text="+" | "-" as sign), right]:
            return Primitive([left, right], f"index {sign}")
    return word


def _primitive(operands: list[Node], name: str) -> Primitive:
    if name in _INDICES:
        operands[_INDICES[name]] = map(as_index, operands[_INDICES[name]])
    return Primitive(operands, name)


def _declare(name: str, fewest: int, most: int) -> None:
    @form(name)
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        fits = fewest <= len(words) <= most
        return _primitive(reader.words(words), name) if fits else None


for _name, _arity in _ARITIES.items():
    _declare(_name, *_arity)


def _declare_method(name: str, position: int) -> None:
    most = 3 if name == "string first" else 2

    @form(name)
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        fits = 2 <= len(words) <= most and words[position].text
        return _primitive(reader.words(words), name) if fits else None


for _name, _position in _LITERAL_WORD.items():
    _declare_method(_name, _position)


def _inlines_freely(reader: Reader) -> bool:
    """Whether any command may become Python's own code. By default, few do: to redefine
    one out of sight would stop the program."""
    options = reader.options
    return options.port or (options.in_memory and not options.frames)


@form("string repeat")
def read_repeat(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 2 or None in (words[0].text, words[1].text):
        return None
    return Primitive(reader.words(words), "string repeat")


@form("format")
def read_format(reader: Reader, words: Sequence[Word]) -> Node | None:
    fits = words and words[0].text and _inlines_freely(reader)
    return Primitive(reader.words(words), "format") if fits else None


@form("scan")
def read_scan(reader: Reader, words: Sequence[Word]) -> Node | None:
    """The code of a character. An empty text leaves the variable as it was."""
    if len(words) not in (2, 3) or words[1].text != "%c" or not _inlines_freely(reader):
        return None
    if len(words) == 2:
        return Primitive([reader.word(words[0])], "scan %c")
    if reader.used or words[2].text is None:
        return None
    text = reader.word(words[0])
    code = Assign([Primitive([Hole((), text)], "first code")], reader.place(words[2]))
    code.used = False
    return If((), [Clause(Primitive([text], "has text"), Block([code]))], Block(()))


def _declare_splice(name: str, fewest: int) -> None:
    @form(name)
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        if len(words) < fewest:
            return None
        node = builtin_call(reader, name, words)
        operands = [_taken(node.operands[0]), *node.operands[1:]]
        node.operands = operands
        # Computed words put in front make a command, which analysis follows as a call.
        is_prefix = words[1].text == "0" and not all(map(is_stable, words[2:]))
        is_inlined = _inlines_freely(reader) and not is_prefix
        return _primitive(operands, name) if is_inlined else node


_declare_splice("linsert", 2)
_declare_splice("lreplace", 3)


def _taken(word: Node) -> Node:
    """`$list[set list {}]` hands a list over, and must not make its text."""
    if type(word) is Interpolation:
        match word.operands:
            case [
                Read(),
                Assign(operands=[Literal(text="")]) | Block(operands=[Unset()]),
            ]:
                return Primitive(word.operands, "taken")
    return word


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
    if "-all" in switches and len(words) == count + 2:
        name = "regexp -all -inline" if "-inline" in switches else "regexp -all"
        others = [switch for switch in switches if switch not in ("-all", "-inline")]
        return _with_pattern(reader, name, others, words[count:])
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


def _with_pattern(
    reader: Reader, name: str, switches: list[str], words: Sequence[Word]
) -> Node | None:
    """A literal pattern's node, whose first operand is the list of its switches."""
    if words[0].text is None or not _PATTERN_SWITCHES.issuperset(
        {*switches} - {"-all"}
    ):
        return None
    return Primitive([literal(" ".join(switches)), *reader.words(words)], name)


def _substitution(reader: Reader, words: Sequence[Word]) -> Node:
    """`regsub` with no variable."""
    switches = [str(word.text) for word in words[:-3] if word.text != "--"]
    node = _with_pattern(reader, "regsub", switches, words[-3:])
    return node or builtin_call(reader, "regsub", words)


@form("regsub")
def read_regsub(reader: Reader, words: Sequence[Word]) -> Node | None:
    """With its count unused, `regsub ... name` is `set name [regsub ...]`."""
    if len(words) == switch_count(words) + 3:
        return _substitution(reader, words)
    if reader.used or len(words) != switch_count(words) + 4:
        return None
    if words[-1].text is None and not all(map(is_stable, words)):
        return None
    return Assign([_substitution(reader, words[:-1])], reader.place(words[-1]))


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
