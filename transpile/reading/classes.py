"""Which TclOO classes become `class` statements: those that only declare things."""

from __future__ import annotations

import re
from collections.abc import Iterable

from tcl2py.ir.bodies import Body
from tcl2py.ir.definitions import MethodDefinition, ObjectDefinition
from tcl2py.ir.nodes import Builtin, Link, Node, Remark, Target, literal, text_of
from tcl2py.runtime.core.names import tail_of

from .reader import Reader

# The clauses that are data, and how many words each needs.
_LEAST_WORDS = {
    "export": 1,
    "filter": 1,
    "forward": 2,
    "mixin": 1,
    "superclass": 1,
    "unexport": 1,
    "variable": 1,
}
_SLOTS = ("filter", "mixin", "superclass", "variable")
# Python renames these inside a class.
_PRIVATE_NAME = re.compile(r"\b__")
# Only `next` can see a constructor's result, and Python's `__init__` has none.
_CONSTRUCTOR_USES_NEXT = re.compile(
    r"\bconstructor\s(?:(?!\n\s*(?:method|destructor)\s).)*?\[\s*next(?:to)?\b", re.S
)
# A later definition that is not plainly about something else than variables.
# Stands for a class whose name is computed.
ANY_CLASS = "*"
_REDEFINITION = re.compile(r"oo::define\s+(\[.*?\]|\S+)\s+(?:variable\b|[{\"$[])")


def prefer_class_statement(reader: Reader, node: ObjectDefinition, name: str) -> None:
    """Mark a class that can be a `class` statement, and give its methods `self`."""
    items = [item for item in node.body.node.operands if type(item) is not Remark]
    if reader.options.frames or _PRIVATE_NAME.search(node.body.text):
        return
    if not _is_declarative(items) or _may_gain_variables(reader, name):
        return
    node.class_name = name
    variables = list(dict.fromkeys(_words_of(items, "variable")))
    members = [item for item in items if type(item) is MethodDefinition]
    siblings = [each.body.method for each in members if each.clause == "method"]
    for member in members:
        member.variables, member.siblings = variables, siblings
        member.body.supplied = None
        give_self(member.body, variables)
        if member.clause == "constructor" and reader.options.port:
            if not reader.program.matches(_CONSTRUCTOR_USES_NEXT):
                block = member.body.node
                block.operands = [*block.operands, literal("")]
        allow_for_links(member.body, reader.options.port)


def allow_for_links(method: Body, is_ported: bool) -> None:
    """What `my variable` links is in the frame. With --port, that may be all there is."""
    for site in method.calls:
        words = [*map(text_of, site.arguments)]
        if words[:1] != ["variable"]:
            continue
        if is_ported and None not in words:
            method.supplied = frozenset(
                [*(method.supplied or ()), *map(str, words[1:])]
            )
        else:
            method.need_variables("links its object's variables", site.line)


def give_self(body: Body, variables: Iterable[str]) -> None:
    """Have a method's function take `self`, which has these variables."""
    # The runtime sees for itself which functions can do without a frame.
    body.has_self = body.framed = True
    parameters = {parameter.name for parameter in body.parameters}
    links = [
        Link([literal(name)], "variable", Target.INSTANCE, name, used=False)
        for name in variables
        if name not in parameters
    ]
    if any(type(item) is not Remark for item in body.node.operands):
        body.node.operands = [*links, *body.node.operands]


def _texts(item: Node) -> list[str]:
    return [str(text_of(word)) for word in item.operands]


def _words_of(items: list[Node], clause: str) -> list[str]:
    clauses = (item for item in items if type(item) is Builtin and item.name == clause)
    return [word for item in clauses for word in _texts(item)]


def _is_declarative(items: list[Node]) -> bool:
    """Whether the clauses are literal, none undoes another, and those of a kind can be
    run together, where the first of them stands."""
    seen: set[tuple[str, ...]] = set()
    # The names that the merged `export` or `unexport` would come too early for.
    defined_late: list[str] = []
    for item in items:
        if any(text_of(word) is None for word in item.operands):
            return False
        if type(item) is MethodDefinition:
            clause = item.clause
        elif type(item) is Builtin and _is_data(item):
            clause = item.name
        else:
            return False
        words = _texts(item)
        keys: list[tuple[str, ...]]
        if clause in ("method", "forward"):
            keys = [("method", words[0])]
            defined_late += words[:1] if ("exporting",) in seen else []
        elif clause in ("export", "unexport"):
            keys = [("export", word) for word in words]
            seen.add(("exporting",))
        else:
            keys = [] if clause in ("variable", "filter") else [(clause,)]
        if not seen.isdisjoint(keys):
            return False
        seen.update(keys)
    return not any(("export", name) in seen for name in defined_late)


def _is_data(item: Builtin) -> bool:
    words = _texts(item)
    if item.name not in _LEAST_WORDS or len(words) < _LEAST_WORDS[item.name]:
        return False
    if item.name == "variable" and any("::" in word or "(" in word for word in words):
        return False
    return item.name not in _SLOTS or not words[0].startswith("-")


def _may_gain_variables(reader: Reader, name: str) -> bool:
    if reader.options.exact:
        return False
    own = (
        gaining_classes(reader.program.text) if reader.mentions("oo::define") else set()
    )
    gaining = own | reader.options.surroundings.gaining_classes
    return ANY_CLASS in own or tail_of(name) in gaining


def gaining_classes(text: str) -> set[str]:
    """The tails of the classes that `oo::define` may give variables."""
    return {
        ANY_CLASS if found[1][0] in '["' or "$" in found[1] else tail_of(found[1])
        for found in _REDEFINITION.finditer(text)
        if text.find("variable", found.start()) >= 0
    }
