"""Recorders, `print`, results that differ in form, and the display commands."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

import tcl2py

from .engine import FILE_OPTIONS, Word, call, is_number, number_or_text, unknown_form

_OF_NODES = ("Node", "EnvelopeNode", "NodeRMS")
_OF_ELEMENTS = (
    "Element",
    "EnvelopeElement",
    "NormElement",
    "NormEnvelopeElement",
    "ElementRMS",
)
_RECORDER_SPELLINGS = {"-load": "-time", "-nodes": "-node", "-eles": "-ele"}
_RECORDER_OPTIONS = frozenset(
    "-closeOnWrite -dT -dof -ele -eleRange -node -nodeRange -precision -rTolDt -region"
    " -scientific -time -timeSeries".split()
)
_EVERYTHING = {"-node": "getNodeTags", "-ele": "getEleTags"}


def recorder(kind: str, *texts: str) -> Any:
    if kind in ("display", "plot"):
        return draw_nothing()
    # A file's name keeps its spelling, even if it looks like a number.
    words = [
        text if before in FILE_OPTIONS else number_or_text(text)
        for before, text in zip(("", *texts), texts, strict=False)
    ]
    if kind in _OF_NODES:
        words = _node_recorder(kind, words)
    elif kind in _OF_ELEMENTS:
        words = _element_recorder(kind, words)
    return call("recorder", kind, *words)


def _is_option(word: Word) -> bool:
    return type(word) is str and word.startswith("-")


def _node_recorder(kind: str, words: list[Word]) -> list[Word]:
    """OpenSeesPy takes whatever comes last for the response, even an option."""
    if len(words) > 2 and not any(map(_is_option, words[:2])):
        words = ["-file", *words]  # the older `Node file response -option ...`
    options = list(_take_options(kind, words))
    response = words[:1]
    del words[:1]
    options += _take_options(kind, words)
    if words or not response:
        raise unknown_form(f"recorder {kind}", "expected exactly one response")
    return [*options, *response]


def _element_recorder(kind: str, words: list[Word]) -> list[Word]:
    if words and (words[0] == "all" or is_number(words[0])):
        words = ["-ele", *words]  # the older `Element tag ... -option ...`
    options = list(_take_options(kind, words))
    if not words:
        raise unknown_form(f"recorder {kind}", "expected a response")
    return [*options, *words]


def _take_options(kind: str, words: list[Word]) -> Iterator[Word]:
    """Remove the leading options from `words`, and give them as OpenSeesPy has them."""
    while words and _is_option(words[0]):
        option = words.pop(0)
        option = _RECORDER_SPELLINGS.get(option, option)
        yield option
        if option in FILE_OPTIONS and words:
            yield words.pop(0)
        elif option not in _RECORDER_OPTIONS:
            raise unknown_form(f"recorder {kind}", f'unknown option "{option}"')
        elif option in _EVERYTHING and words[:1] == ["all"]:
            del words[0]
            yield from call(_EVERYTHING[option])
        while words and is_number(words[0]):
            yield words.pop(0)


def print_model(*texts: str) -> None:
    """`print ?-JSON? ??-file? name? ?node|ele ?-flag n? ?tag ...??`"""
    words: list[Word] = []
    remaining = iter(texts)
    for text in remaining:
        bare = text.removeprefix("-")
        if bare in ("node", "ele"):
            words += [f"-{bare}", *_flag_and_tags(list(remaining))]
        elif text == "-JSON":
            words.append(text)
        elif bare == "file" and (name := next(remaining, None)) is not None:
            words += "-file", name
        elif text != bare or bare in ("algorithm", "file", "integrator"):
            raise unknown_form("print", f'OpenSeesPy cannot print "{text}"')
        else:
            words += "-file", text
    call("printModel", *words)


def _flag_and_tags(texts: list[str]) -> list[Word]:
    """Without a flag, OpenSeesPy misreads the tags that follow a file's name."""
    if texts[:1] in (["flag"], ["-flag"]):
        return ["-flag", *map(tcl2py.to_int, texts[1:])]
    return ["-flag", 0, *map(tcl2py.to_int, texts)]


def get_time(form: str = "%f") -> Word:
    """Tcl's has six decimals, and the last step of many a loop depends on that."""
    return number_or_text(form % call("getTime"))


def local_force(tag: int, dof: int = 0) -> Any:
    forces = call("eleResponse", tag, "localForces")
    return forces[dof - 1] if dof > 0 else forces


def draw_nothing(*words: Word) -> None:
    """A display command. These change no result."""
    _say_there_is_no_display()


@cache
def _say_there_is_no_display() -> None:
    print("OpenSeesPy has no display, so nothing is drawn.", file=sys.stderr)
