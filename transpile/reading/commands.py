"""Sends each command to the code that reads it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from tcl2py.grammar.nodes import Word
from tcl2py.ir.literals import operand_number
from tcl2py.ir.nodes import Builtin, Node, Uplevel, literal
from tcl2py.ir.program import Program, Resolution
from tcl2py.runtime.core.catalog import ENSEMBLES
from tcl2py.runtime.core.registry import SPECS, find_spec

from . import (  # noqa: F401  (they declare the forms)
    branches,
    catching,
    definitions,
    expressions,
    jumps,
    links,
    loops,
    primitives,
    scripts,
    updates,
)
from .calls import builtin_call, user_call
from .forms import FORMS, TAKING_EXPANSION
from .objects import object_command
from .reader import Reader, SyntaxCache
from .snit import type_definition
from .words import any_expanded

_LOAD_OPTIONS = ("-global", "-lazy", "--")


def new_reader(
    program: Program, is_shadowed: Callable[[Resolution], bool], parsed: SyntaxCache
) -> Reader:
    return Reader(program, _read_command, is_shadowed, parsed)


def inlined_commands() -> set[str]:
    """The commands that may be compiled to something other than a call."""
    return {name.partition(" ")[0] for name in FORMS}


def _read_command(reader: Reader, words: Sequence[Word]) -> Node:
    if any_expanded(words):
        words = _expand_literals(reader, words)
        if not words:
            return literal("")
    head = None if words[0].expand else words[0].text
    name = None if head == "load" and _is_for_tool(words[1:]) else reader.builtin(head)
    if head is None:
        return user_call(reader, words)
    if name is None:
        return (
            type_definition(reader, head, words)
            or object_command(reader, head, words)
            or user_call(reader, words)
        )
    reader.program.seen[name] += 1
    name, arguments = _subcommand(name, words[1:])
    node = None
    if name in FORMS and (name in TAKING_EXPANSION or not any_expanded(arguments)):
        node = FORMS[name](reader, arguments)
    if node is None:
        return builtin_call(reader, name, arguments)
    is_call = type(node) is Builtin and node.name == name or type(node) is Uplevel
    if not is_call:
        reader.inline(head)
    return node


def _is_for_tool(words: Sequence[Word]) -> bool:
    """Whether the words of `load` cannot be those that load an extension."""
    plain = [word for word in words if word.text not in _LOAD_OPTIONS]
    texts = [word.text or "" for word in plain]
    return len(plain) > 3 or any(
        text.startswith("-") or operand_number(text) is not None for text in texts
    )


def _expand_literals(reader: Reader, words: Sequence[Word]) -> list[Word]:
    expanded = []
    for word in words:
        elements = reader.elements(word) if word.expand else None
        expanded += [word] if elements is None else elements
    return expanded


@cache
def _subcommands(name: str) -> frozenset[str]:
    find_spec(f"{name} ")
    prefix = f"{name} "
    declared = (key for key in list(SPECS) if key.startswith(prefix))
    return frozenset(key.removeprefix(prefix).split(" ")[0] for key in declared)


def _subcommand(name: str, arguments: Sequence[Word]) -> tuple[str, Sequence[Word]]:
    """`string` and `len $s` give `string length` and `$s`."""
    if name not in ENSEMBLES:
        return name, arguments
    while arguments and arguments[0].text and not arguments[0].expand:
        word, known = arguments[0].text, _subcommands(name)
        if word not in known:
            matches = [other for other in known if other.startswith(word)]
            if " " in name or len(matches) != 1:
                break
            word = matches[0]
        name, arguments = f"{name} {word}", arguments[1:]
    return name, arguments
