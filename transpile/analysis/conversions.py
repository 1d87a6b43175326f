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
    is_only_text = usage.textual > 1 and usage.text_reads == usage.reads
    is_shown_often = usage.is_word and usage.shown_conversions > usage.writes
    if (
        (is_only_text or (is_shown_often and not usage.arithmetic))
        and not types.within(kind, types.INT)
        and not types.within(kind, types.STR)
    ):
        return Holding.TEXT
    return Holding.AS_IS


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
            elif not usage.arithmetic and (usage.writes == 1 or usage.is_word):
                maybe_text[parameter] = usage
    for parameter in _text_parameters(program, maybe_text):
        parameter.takes = Holding.TEXT


def _text_parameters(
    program: Program, usages: dict[Parameter, Usage]
) -> set[Parameter]:
    """Those that are words, or only read or passed on as text, where that saves more
    conversions than it moves to callers."""
    given: dict[Parameter, list[_Argument]] = defaultdict(list)
    passed_on: dict[Parameter | None, list[Parameter]] = defaultdict(list)
    for body in program.bodies:
        for site in body.calls:
            named = site.direct.body.named if site.direct else ()
            for word, parameter in zip(
                site.arguments[site.skipped :], named, strict=False
            ):
                argument = _Argument(word, body, parameter)
                passed_on[_own_parameter(argument)].append(parameter)
                if site.direct is not None and not site.direct.body.framed:
                    given[parameter].append(argument)
    _spread_words(usages, passed_on)
    chosen = set(usages)

    def pays(parameter: Parameter) -> bool:
        usage, onward = usages[parameter], passed_on[parameter]
        is_only_text = usage.reads == usage.text_reads + len(onward)
        if usage.is_word:
            onward = [each for each in onward if each in chosen]
        elif not (is_only_text and chosen.issuperset(onward)):
            return False
        moved = sum(
            not isinstance(argument.word, Literal | Interpolation)
            and _own_parameter(argument) not in chosen
            for argument in given[parameter]
        )
        return max(moved, 1) <= usage.shown_conversions + len(onward)

    while dropped := {parameter for parameter in chosen if not pays(parameter)}:
        chosen -= dropped
    return chosen


def _spread_words(
    usages: dict[Parameter, Usage], passed_on: dict[Parameter | None, list[Parameter]]
) -> None:
    """A parameter that is passed on as a word is one."""
    while found := [
        usage
        for parameter, usage in usages.items()
        if not usage.is_word
        and any(
            each in usages and usages[each].is_word for each in passed_on[parameter]
        )
    ]:
        for usage in found:
            usage.is_word = True


def _own_parameter(argument: _Argument) -> Parameter | None:
    position = argument.caller.position_of(variable_of(argument.word))
    return None if position is None else argument.caller.named[position]
