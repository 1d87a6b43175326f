"""`snit::type`: the bodies in its definition become functions.

Snit reads the definition itself and makes procs of the bodies' text. It is given the
same definition, with each body replaced by a command that runs the function. That
takes the `v` of snit's proc, or if it only works on its own variables, `self`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from tcl2py.grammar.nodes import Command, Word
from tcl2py.ir.bodies import Body, Kind
from tcl2py.ir.control import Each, If, Jump, Returning, Switch, Throw, While
from tcl2py.ir.definitions import TypeDefinition, TypeStatement
from tcl2py.ir.nodes import (
    Access,
    Arithmetic,
    Assign,
    Block,
    Builtin,
    Comparison,
    Conditional,
    Exists,
    Expanded,
    Formula,
    Interpolation,
    Literal,
    Logical,
    Node,
    Not,
    Primitive,
    Read,
    RegexpMatch,
    Remark,
    Unpack,
    Unset,
    Update,
    VariableName,
)
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.names import parent_of, qualified, tail_of

from .classes import give_self
from .definitions import parameters_in
from .docstrings import adopt_comments
from .reader import Reader
from .words import any_expanded

_DEFINERS = ("snit::type", "snit::widget", "snit::widgetadaptor")
# The statements that end in a body, and how many words each has.
_WORD_COUNTS = {
    "constructor": 3,
    "destructor": 2,
    "method": 4,
    "oncget": 3,
    "onconfigure": 4,
    "proc": 4,
    "typeconstructor": 2,
    "typemethod": 4,
}
_WITHOUT_PARAMETERS = ("destructor", "oncget", "typeconstructor")
_OF_INSTANCES = ("constructor", "destructor", "method", "oncget", "onconfigure")
_UNNAMED = ("constructor", "destructor", "typeconstructor")
# Snit replaces these in a body's text.
_PLACEHOLDER = re.compile(r"%[A-Z]+%")
_ASKS_FOR_BODIES = re.compile(r"\binfo\s+body\b")
# The statements that declare no variable, unless one of their words names it.
_STATEMENTS = {
    *_WORD_COUNTS,
    *"component delegate expose hulltype option pragma typecomponent".split(),
    *"typevariable variable widgetclass".split(),
}
_PORTED = {*_STATEMENTS, "if"}
_DECLARATION = re.compile(
    r"(?:^|[{;])\s*(?:type)?(?:variable|component)\s+(\S+)|\b(?:to|expose)\s+(\w+)",
    re.M,
)
# The variables that snit may give a method unasked.
_IMPLICIT = "hull options self selfns type win".split()
# These touch no variable but those that they name, and call no proc.
_SELF_CONTAINED = {
    *(Arithmetic, Assign, Block, Comparison, Conditional, Each, Exists, Formula, If),
    *(Interpolation, Jump, Literal, Logical, Not, Primitive, Read, Remark, Switch),
    *(Expanded, RegexpMatch, Throw, Unpack, Unset, Update, VariableName, While),
}


def type_definition(reader: Reader, name: str, words: Sequence[Word]) -> Node | None:
    """The node for a command that defines a snit type, if it can be translated."""
    if name.removeprefix("::") not in _DEFINERS or len(words) != 3:
        return None
    if not reader.options.assumes or any_expanded(words) or not words[2].braced:
        return None
    script = reader.parse(words[2])
    if script.fault is not None or reader.program.matches(_ASKS_FOR_BODIES):
        return None
    operands = reader.words(words[:2])
    reader.sight("define", words[1:2])
    node = TypeDefinition(operands, reader.call_site(name, operands[1:]), [])
    rows = [item.words for item in script.items if isinstance(item, Command)]
    own_procs = [row[1].text for row in rows if row[0].text == "proc" and row[1:]]
    foreign = frozenset(["variable", *filter(None, own_procs)])
    for item in script.items:
        if not isinstance(item, Command):
            node.statements.append(Remark((), item.text))
            continue
        statement = TypeStatement((), item.text.rstrip(), site=item)
        if _has_body(item.words):
            _read_body(reader, statement, item, words[1].text, foreign)
        adopt_comments(statement, node.statements)
        node.statements.append(statement)
    is_known = all(row[0].text in _STATEMENTS for row in rows)
    if is_known and foreign.isdisjoint(FAMILY_OF.keys() - {"variable"}):
        if not reader.mentions("trace") and not reader.mentions("snit::macro"):
            _give_selves(node, rows)
    if reader.options.port and all(row[0].text in _PORTED for row in rows):
        _offer_locals(node, rows)
    return node


def _declaring(rows: Sequence[Sequence[Word]]) -> list[Sequence[Word]] | None:
    """The statements that may declare variables, unless some word is computed."""
    declaring = [row for row in rows if row[0].text not in _WORD_COUNTS]
    is_open = any(word.text is None or word.expand for row in declaring for word in row)
    return None if is_open else declaring


def _offer_locals(node: TypeDefinition, rows: Sequence[Sequence[Word]]) -> None:
    """Let the other bodies keep in Python what snit does not give them."""
    declaring = _declaring(rows)
    if declaring is None:
        return
    supplied = {*_IMPLICIT, *(str(word.text) for row in declaring for word in row)}
    branches = (str(word.text) for row in rows if row[0].text == "if" for word in row)
    found = {a or b for text in branches for a, b in _DECLARATION.findall(text)}
    if not all(name.isidentifier() for name in found):
        return
    declared = _declared(declaring, "component", "typecomponent")
    of_types = [row for row in declaring if str(row[0].text).startswith("type")]
    of_instances = {*declared} - {*_declared(of_types, "typecomponent")}
    for statement in node.statements:
        if type(statement) is not TypeStatement or statement.body is None:
            continue
        assert statement.site is not None
        body, words = statement.body, statement.site.words
        has_parameters = words[0].text not in _WITHOUT_PARAMETERS
        parameters = parameters_in(words[-2]) if has_parameters else []
        if body.has_self or parameters is None:
            continue
        own = {parameter.name for parameter in parameters}
        if len(own) == len(parameters):
            has_instance = words[0].text in _OF_INSTANCES
            # Snit also links an object's variables in a proc that is given `selfns`.
            sees_instance = has_instance or "selfns" in own
            given = supplied if sees_instance else supplied - of_instances
            body.parameters, body.supplied = parameters, frozenset(given | found)
            if has_instance and "self" not in own:
                give_self(body, declared)


def _declared(declaring: Sequence[Sequence[Word]], *kinds: str) -> list[str]:
    """The variables that each method surely has, with those of more statements."""
    kinds += ("variable", "typevariable")
    names = [str(row[1].text) for row in declaring if row[0].text in kinds and row[1:]]
    names += ["options"] if any(row[0].text == "option" for row in declaring) else []
    return [name for name in dict.fromkeys(names) if name.isidentifier()]


def _give_selves(node: TypeDefinition, rows: Sequence[Sequence[Word]]) -> None:
    """Give `self` to each method of which it is sure what all its variables are."""
    declaring = _declaring(rows)
    if declaring is None:
        return
    declared = _declared(declaring)
    doubtful = {*_IMPLICIT, *(word.text for row in declaring for word in row)}
    doubtful.difference_update(declared)
    for statement in node.statements:
        if type(statement) is not TypeStatement or statement.body is None:
            continue
        assert statement.site is not None
        body, words = statement.body, statement.site.words
        parameters = parameters_in(words[2]) if words[0].text == "method" else None
        if parameters is None:
            continue
        own = [parameter.name for parameter in parameters]
        is_distinct = len({*own, *declared}) == len(own) + len(set(declared))
        if is_distinct and _is_self_contained(body, doubtful.difference(own)):
            body.parameters, body.foreign_commands = parameters, frozenset()
            give_self(body, declared)


def _is_self_contained(body: Body, doubtful: set[str | None]) -> bool:
    for node in _nodes_in(body.node):
        is_blind = type(node) is Builtin and node.is_blind and node.spec is not None
        if not (is_blind or type(node) in _SELF_CONTAINED or _only_fails(node)):
            return False
        places = node.places if isinstance(node, Each | RegexpMatch | Unpack) else []
        for place in [node.place] if isinstance(node, Access) else places:
            if place.simple_name is None or place.name in doubtful:
                return False
    return not (body.calls or body.children)


def _only_fails(node: Node) -> bool:
    """Whether it is a `return` that is the same as raising an error."""
    return type(node) is Returning and node.gives_error


def _nodes_in(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children():
        yield from _nodes_in(child)


def _has_body(words: Sequence[Word]) -> bool:
    if _WORD_COUNTS.get(words[0].text or "") != len(words) or any_expanded(words):
        return False
    text = words[-1].text or ""
    return words[-1].braced and bool(text.strip()) and not _PLACEHOLDER.search(text)


def _read_body(
    reader: Reader,
    statement: TypeStatement,
    command: Command,
    owner: str | None,
    foreign: frozenset[str],
) -> None:
    kind, second, word = command.words[0], command.words[1], command.words[-1]
    own_name = kind.text if kind.text in _UNNAMED else second.text
    label = f"{tail_of(owner or 'type')}_{own_name or 'method'}"
    statement.body = reader.read_body(
        Kind.METHOD,
        label,
        None,
        word,
        foreign_commands=foreign,
        neighbours=_neighbours(reader, owner),
    )
    statement.body.method = own_name or ""
    heading = command.source.text[command.start : word.start - 1]
    statement.text = heading.rstrip(" \t\n\\")


def _neighbours(reader: Reader, owner: str | None) -> tuple[str, ...] | None:
    """A type's bodies run in its namespace, which has its parent on its path."""
    if owner is None:
        return None
    body = reader.body
    may_float = reader.options.surroundings.sources_elsewhere or not body.is_loading
    home = qualified(None if may_float else body.namespace, owner)
    return None if home is None else (home, parent_of(home))
