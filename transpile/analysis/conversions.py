"""Decides where a value is converted once, so that its uses need not convert it."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from tcl2py.ir import types
from tcl2py.ir.bodies import Body, Kind, Parameter, Storage, Usage
from tcl2py.ir.literals import canonical_number
from tcl2py.ir.nodes import Holding, Interpolation, Literal, Node, text_of, variable_of
from tcl2py.ir.program import Program

from .type_rules import literal_list


def holding_for(usage: Usage, kind: int, source: Node | None = None) -> Holding:
    """How a Python local is best held, when it gets a value of this type."""
    if type(source) is Literal and source.compiled is not None:
        return Holding.AS_IS
    if is_object(usage):
        return Holding.OBJECT
    text = text_of(source)
    if usage.keyed and text == "":
        return Holding.DICT
    if usage.listed and source is not None and literal_list(source) is not None:
        return Holding.LIST
    if usage.listed or usage.keyed or usage.links_caller:
        return Holding.AS_IS
    if types.within(kind, types.LIST | types.DICT):
        return Holding.AS_IS
    if usage.arithmetic > 1 and not usage.appended and text != "":
        return Holding.AS_IS if types.within(kind, types.NUMBER) else Holding.NUMBER
    if types.within(kind, types.INT) or types.within(kind, types.STR):
        return Holding.AS_IS
    if usage.textual > 1 and usage.text_reads == usage.reads:
        return Holding.TEXT
    is_shown_often = usage.is_word and usage.shown_conversions > usage.writes
    return Holding.WORD if is_shown_often and not usage.arithmetic else Holding.AS_IS


def is_object(usage: Usage) -> bool:
    """Whether a local is there to have its methods called, and goes nowhere else."""
    is_kept = usage.reads == usage.method_calls + usage.text_reads
    return bool(usage.method_calls) and is_kept and not usage.is_handed_on


def is_callback(body: Body, name: str) -> bool:
    """Whether a parameter is only ever applied, so it can be a Python function."""
    usage = body.usage(name)
    if body.storage(name) is not Storage.LOCAL or len(set(usage.applied)) != 1:
        return False
    if body.position_of(name) is None or usage.writes > 1:
        return False
    sites = [site for site in body.calls if variable_of(site.function) == name]
    return usage.reads == len(sites) and all(site.known for site in sites)


def is_block(body: Body, name: str) -> bool:
    """Whether a parameter is only ever run in the caller, from a loop."""
    usage = body.usage(name)
    if body.storage(name) is not Storage.LOCAL or usage.writes != 1:
        return False
    is_named = body.position_of(name) is not None
    return is_named and 0 < usage.repeated_in_caller == usage.reads


class _Argument(NamedTuple):
    """A word of a direct call."""

    word: Node
    caller: Body
    parameter: Parameter


def choose_parameter_types(program: Program) -> None:
    """Mark the parameters that every caller passes as a number, or as text."""
    maybe_text: dict[Parameter, Usage] = {}
    for definition in program.definitions:
        body = definition.body
        for parameter in body.named if body.plain and body.kind is Kind.PROC else ():
            usage = body.usage(parameter.name)
            is_local = body.storage(parameter.name) is Storage.LOCAL
            if not is_local or usage.listed or usage.keyed or usage.links_caller:
                continue
            if usage.arithmetic and not usage.appended:
                default = parameter.default
                if (
                    default is None
                    or canonical_number(default, program.holds_floats) is not None
                ):
                    parameter.takes = Holding.NUMBER
            elif not usage.arithmetic:
                maybe_text[parameter] = usage
    _TextParameters(program, maybe_text).choose()


class _TextParameters:
    """Holds parameters as text where that saves more conversions than it moves to
    their callers."""

    def __init__(self, program: Program, usages: dict[Parameter, Usage]) -> None:
        self.usages = usages
        self.given: dict[Parameter, list[_Argument]] = defaultdict(list)
        self.passed_on: dict[Parameter | None, list[Parameter]] = defaultdict(list)
        for body in program.bodies:
            for site in body.calls:
                named = site.direct.body.named if site.direct else ()
                words = site.arguments[site.skipped :]
                for word, parameter in zip(words, named, strict=False):
                    argument = _Argument(word, body, parameter)
                    self.passed_on[_own_parameter(argument)].append(parameter)
                    if site.direct is not None and not site.direct.body.framed:
                        self.given[parameter].append(argument)

    def choose(self) -> None:
        texts = {p for p, usage in self.usages.items() if usage.writes == 1}
        while dropped := {p for p in texts if not self._is_only_text(p, texts)}:
            texts -= dropped
        words = self._words() - texts
        while dropped := {p for p in words if not self._pays(p, texts, words)}:
            words -= dropped
        for holding, chosen in (Holding.TEXT, texts), (Holding.WORD, words):
            for parameter in chosen:
                parameter.takes = holding

    def _is_only_text(self, parameter: Parameter, texts: set[Parameter]) -> bool:
        usage, onward = self.usages[parameter], self.passed_on[parameter]
        is_all = usage.reads == usage.text_reads + len(onward)
        return is_all and texts.issuperset(onward) and self._pays(parameter, texts)

    def _pays(self, parameter: Parameter, *chosen: set[Parameter]) -> bool:
        def is_chosen(other: Parameter | None) -> bool:
            return any(other in each for each in chosen)

        moved = sum(
            not isinstance(argument.word, Literal | Interpolation)
            and not is_chosen(_own_parameter(argument))
            for argument in self.given[parameter]
        )
        saved = sum(map(is_chosen, self.passed_on[parameter]))
        return max(moved, 1) <= self.usages[parameter].shown_conversions + saved

    def _words(self) -> set[Parameter]:
        """A parameter that is passed on as a word is one too."""
        words = {p for p, usage in self.usages.items() if usage.is_word}
        while found := {
            p
            for p in self.usages.keys() - words
            if words.intersection(self.passed_on[p])
        }:
            words |= found
        return words


def _own_parameter(argument: _Argument) -> Parameter | None:
    position = argument.caller.position_of(variable_of(argument.word))
    return None if position is None else argument.caller.named[position]
