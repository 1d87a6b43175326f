"""The way into OpenSeesPy, which is imported by the first command that needs it."""

from __future__ import annotations

import atexit
import re
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from itertools import count
from typing import Any

import tcl2py

Word = Any

# The options whose value is a file's name, and the commands that take one bare.
FILE_OPTIONS = frozenset("-binary -csv -file -fileAdd -filePath -fileTime -xml".split())
_TAKE_FREE_TEXT = frozenset(
    "Bcast convertBinaryToText convertTextToBinary database logFile printGID recorder"
    " send stripXML".split()
)
# OpenSeesPy would skip a list, or a number that is misspelled, and use a default.
_SKIPPED = re.compile(r"\s*$|.*\S\s+\S|[-+]*[\d.][-+\d.,eE]*$", re.DOTALL)

_private_tags = count(2_000_000_000)


def private_tag() -> int:
    """A tag for something that Tcl writes in place and OpenSeesPy wants numbered."""
    return next(_private_tags)


def unknown_form(command: str, problem: str) -> tcl2py.TclError:
    return tcl2py.TclError(f"{command}: {problem}", ["OPENSEES", "FORM", command])


@cache
def _opensees() -> Any:
    try:
        module = import_module("openseespy.opensees")
    except (ImportError, RuntimeError) as failure:
        message = f"OpenSeesPy cannot be imported ({failure}); install tcl2py[opensees]"
        raise tcl2py.TclError(message, "OPENSEES MISSING") from None
    # Tcl's `exit` runs no destructors, so the recorders would lose their last lines.
    atexit.register(module.wipe)
    return module


def call(command: str, *words: Word) -> Any:
    """Run a command whose words are in OpenSeesPy's dialect."""
    module = _opensees()
    function = getattr(module, command, None)
    if function is None:
        raise unknown_form(command, "this version of OpenSeesPy does not have it")
    try:
        return function(*_checked(command, words))
    except module.OpenSeesError:
        shown = tcl2py.to_str([command, *words[:2]])
        message = f'OpenSees refused "{shown}"; its reason is on standard error'
        raise tcl2py.TclError(message, ["OPENSEES", "REFUSED", command]) from None


def _checked(command: str, words: Iterable[Word]) -> list[Word]:
    checked: list[Word] = []
    is_file = False
    for word in words:
        if is_file:
            word = tcl2py.to_str(word)
        elif type(word) is str and command not in _TAKE_FREE_TEXT:
            if _SKIPPED.match(word):
                raise unknown_form(command, f'"{word}" is not a number or a name')
        is_file = type(word) is str and not is_file and word in FILE_OPTIONS
        checked.append(word)
    return checked


def same_in_both(command: str) -> Callable[..., Any]:
    """A command that OpenSeesPy spells as Tcl does."""

    def function(*words: Word) -> Any:
        return call(command, *words)

    function.__name__ = function.__qualname__ = command
    return function


def number_or_text(word: Word) -> Word:
    if type(word) is not str:
        return word
    for convert in (
        [tcl2py.to_float] if "." in word else [tcl2py.to_int, tcl2py.to_float]
    ):
        try:
            return convert(word)
        except tcl2py.TclError:
            pass
    return word


def elements_of(word: Word) -> list[Word]:
    """The words in a list such as `"Lobatto 1 5"`, with its numbers as numbers."""
    return list(map(number_or_text, tcl2py.to_list(word)))


def is_number(word: Word) -> bool:
    return type(word) in (int, float)
