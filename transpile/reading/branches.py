"""`if` and `switch`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from operator import ge, gt, le, lt

from tcl2py.grammar.nodes import Word
from tcl2py.ir.control import Arm, Catch, Clause, If, Switch
from tcl2py.ir.nodes import (
    Assign,
    Block,
    Comparison,
    Hole,
    Node,
    Not,
    Place,
    Primitive,
    RegexpMatch,
    Unbraced,
    text_of,
)
from tcl2py.runtime.commands.packages import versions

from .expressions import condition
from .forms import form
from .reader import Reader
from .words import is_harmless

_MODES = ("-exact", "-glob", "-regexp")
_SWITCH_OPTIONS = (*_MODES, "-matchvar", "-nocase", "--")
# `if {[catch ...]}` puts its branches inside a `try` statement.
_BLOCKS_OF_CATCH = 3
_TCL_VERSION = "8.6.13"
_VERSION_TEST = re.compile(
    r"(!)? ?\[package (vsatisfies|vcompare) \[package (?:provide|present|require) Tcl\]"
    r" ([0-9]{1,3}(?:\.[0-9]{1,3}){0,2})\](?: ?([<>]=?) ?0)?"
)
_ORDERS = {"<": lt, "<=": le, ">": gt, ">=": ge}


@form("if")
def read_if(reader: Reader, words: Sequence[Word]) -> Node | None:
    pairs: list[tuple[Word, Word]] = []
    rest = list(reversed(words))
    while True:
        test = rest.pop() if rest else None
        if rest and rest[-1].text == "then":
            rest.pop()
        if test is None or not rest:
            return None
        pairs.append((test, rest.pop()))
        if not rest or rest[-1].text != "elseif":
            break
        rest.pop()
    if len(rest) == 2 and rest[-1].text == "else":
        rest.pop()
    bodies = [body for _, body in pairs] + rest
    if len(rest) > 1 or (rest and rest[0].text == "else"):
        return None
    if any(word.text is None for word in bodies):
        return None
    # Tcl substitutes in every condition before it tests the first.
    if any(test.text is None for test, _ in pairs[1:]):
        if not all(is_harmless(test) for test, _ in pairs):
            return None
    used, clauses, blocks = reader.used, [], 0
    # Whether the tests so far all fail.
    falls_through: bool | None = True
    for test, body in pairs:
        holds = _version_verdict(reader, test)
        node = _simplified(condition(reader, test))
        if len(pairs) == 1 and type(_without_not(node)) is Catch:
            blocks = _BLOCKS_OF_CATCH
        runs = _both(falls_through, holds)
        clauses.append(Clause(node, reader.block(body, used, blocks, runs)))
        falls_through = _both(falls_through, None if holds is None else not holds)
    otherwise = (
        reader.block(rest[0], used, blocks, falls_through) if rest else Block(())
    )
    return If((), clauses, otherwise)


def _version_verdict(reader: Reader, test: Word) -> bool | None:
    """Whether a test of Tcl's own version holds, as in the guard of a stand-in."""
    found = _VERSION_TEST.fullmatch(" ".join((test.text or "").split()))
    if not (found and reader.options.resolves_calls and reader.builtin("package")):
        return None
    negation, question, version, order = found.groups()
    if question == "vsatisfies":
        holds = versions.satisfies(_TCL_VERSION, [version])
        return None if order else holds != bool(negation)
    answer = versions.compare(_TCL_VERSION, version)
    return _ORDERS[order](answer, 0) if order and not negation else None


def _both(first: bool | None, second: bool | None) -> bool | None:
    """`and`, where None is not known."""
    return False if False in (first, second) else first and second


def _without_not(test: Node) -> Node:
    return test.operands[0] if type(test) is Not else test


def _simplified(test: Node) -> Node:
    """`[catch ...]` where it is only compared with zero, or is not in braces."""
    if type(test) is Unbraced and len(test.operands) == 1:
        command, native = test.operands[0], test.native.operands[0]
        is_number = isinstance(command, Catch | RegexpMatch)
        if is_number and type(_without_not(native)) is Hole:
            return Not([command]) if type(native) is Not else command
    if type(test) is Comparison and type(test.operands[0]) is Catch:
        catch, other = test.operands
        if text_of(other) == "0" and test.operator in ("==", "!="):
            return catch if test.operator == "!=" else Not([catch])
    return test


@form("switch")
def read_switch(reader: Reader, words: Sequence[Word]) -> Node | None:
    options: list[str] = []
    variable = None
    while len(words) > 2 and "--" not in options:
        text = words[0].text or ""
        if not text.startswith("-"):
            break
        matches = [option for option in _SWITCH_OPTIONS if option.startswith(text)]
        if len(matches) != 1:
            return None
        if matches == ["-matchvar"]:
            if variable or len(words) < 4 or not (words[1].text or "").isidentifier():
                return None
            variable, words = words[1].text, words[1:]
        options.append(matches[0])
        words = words[1:]
    modes = [option for option in options if option in _MODES]
    pairs = reader.elements(words[1]) if len(words) == 2 else words[1:]
    if not pairs or len(pairs) % 2 or len(modes) > 1 or pairs[-1].text == "-":
        return None
    patterns, bodies = pairs[::2], pairs[1::2]
    mode = modes[0] if modes else "-exact"
    must_be_literal = patterns if mode == "-regexp" else patterns[-1:]
    if any(word.text is None for word in (*must_be_literal, *bodies)):
        return None
    falls_to_default = patterns[-1].text == "default" and "-" in (
        body.text for body in bodies[-2:]
    )
    # tclsh does not compile it, so errorInfo names the arm. Only --port may differ there.
    if variable and (mode != "-regexp" or falls_to_default or not reader.options.port):
        return None
    used = reader.used
    operands = reader.words([words[0], *patterns])
    arms, first = [], 0
    for end, body in enumerate(bodies, 1):
        if body.text != "-":
            arms.append(Arm(range(first, end), reader.block(body, used)))
            first = end
    has_default = patterns[-1].text == "default"
    if variable:
        last = arms[-1] if has_default else None
        arms = [_storing_match(arm, variable, arm is last) for arm in arms]
    default = arms.pop().body if has_default else Block(())
    return Switch(operands, mode, "-nocase" in options, arms, default)


def _storing_match(arm: Arm, variable: str, is_default: bool) -> Arm:
    found = Primitive((), "list" if is_default else "submatches")
    store = Assign([found], Place(variable), used=False)
    return Arm(arm.patterns, Block([store, arm.body], used=arm.body.used), found)
