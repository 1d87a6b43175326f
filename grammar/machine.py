"""Lark's LALR parser, running the table that Lark made from the grammar beforehand.

Making the table takes many times longer than parsing a usual file.
"""

from __future__ import annotations

import sys
import threading
from importlib.util import find_spec
from operator import itemgetter
from typing import Any

from .builder import Builder
from .lexer import Token
from .nodes import Source
from .table import ENDS, RULES, STARTS, STATES


def _import_lark() -> None:
    """Lark tries to import optional packages. A lone file with such a name is another
    thing, perhaps the translation of a regex.tcl, and must not be run."""
    hidden = []
    for name in ("atomicwrites", "interegular", "regex"):
        spec = None if name in sys.modules else find_spec(name)
        if spec is not None and not (spec.origin and spec.submodule_search_locations):
            sys.modules[name] = None  # type: ignore[assignment]
            hidden.append(name)
    try:
        __import__("lark")
    finally:
        for name in hidden:
            del sys.modules[name]


_import_lark()

from lark.exceptions import UnexpectedToken as UnexpectedToken  # noqa: E402
from lark.grammar import NonTerminal  # noqa: E402
from lark.parsers.lalr_analysis import IntParseTable, Reduce, Shift  # noqa: E402
from lark.parsers.lalr_parser_state import ParseConf, ParserState  # noqa: E402


class _Rule:
    """What Lark's parser reads of a rule. Its own class is slow to hash."""

    def __init__(self, origin: str, expansion: str) -> None:
        self.origin = NonTerminal(origin)
        self.expansion = expansion.split()


def _configurations(builder: Builder) -> dict[str, ParseConf[int]]:
    callbacks: dict[Any, Any] = {}
    for origin, expansion, method in RULES:
        build = getattr(builder, method) if method else itemgetter(0)
        callbacks[_Rule(origin, expansion)] = build
    rules = list(callbacks)
    states = {}
    for number, row in enumerate(STATES):
        actions: dict[str, Any] = {}
        for entry in row.split():
            verb, target, symbols = entry.split(":")
            action = (
                (Shift, int(target)) if verb == "s" else (Reduce, rules[int(target)])
            )
            actions.update(dict.fromkeys(symbols.split(","), action))
        states[number] = actions
    table = IntParseTable(states, STARTS, ENDS)  # type: ignore[no-untyped-call]
    return {start: ParseConf(table, callbacks, start) for start in STARTS}


_builder = Builder()
_by_start = _configurations(_builder)
# The one builder knows the text being parsed.
_in_use = threading.Lock()
_NO_LEXER: Any = None
_END: Any = Token("$END", "", 0)


class Machine:
    """One parse of a text as a rule of the grammar, for a `with` statement."""

    def __init__(self, rule: str, source: Source) -> None:
        self._source = source
        self._state = ParserState(_by_start[rule], _NO_LEXER)
        self.feed: Any = self._state.feed_token

    def __enter__(self) -> Machine:
        _in_use.acquire()
        _builder.source = self._source
        return self

    def __exit__(self, *exception: object) -> None:
        _in_use.release()

    def finish(self) -> Any:
        """What the builder made of all the terminals."""
        return self._state.feed_token(_END, True)
