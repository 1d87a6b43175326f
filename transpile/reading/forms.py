"""The table of forms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from tcl2py.grammar.nodes import Word
from tcl2py.ir.nodes import Node

from .reader import Reader

Form = Callable[[Reader, Sequence[Word]], Node | None]
AnyForm = TypeVar("AnyForm", bound=Form)

FORMS: dict[str, Form] = {}
# The forms that can be given `{*}` words.
TAKING_EXPANSION: set[str] = set()


def form(name: str, expands: bool = False) -> Callable[[AnyForm], AnyForm]:
    """Declare the form of a command or subcommand. It gets the words after the name."""

    def declare(function: AnyForm) -> AnyForm:
        FORMS[name] = function
        if expands:
            TAKING_EXPANSION.add(name)
        return function

    return declare
