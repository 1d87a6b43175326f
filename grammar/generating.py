"""Has Lark make table.py from the grammar: `python -m tcl2py.grammar.generating`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from lark import Lark
from lark.lexer import Lexer
from lark.parsers.lalr_analysis import Shift

FOLDER = Path(__file__).parent
_STARTS = ["script", "parts", "expression"]
_HEADER = '''\
"""Lark's analysis of script.lark and expr.lark. `generating` writes this file.

A rule is its name, its symbols, and the method of `Builder` that makes its node.
A state lists actions: `s:N:SYMBOLS` shifts to state N, `r:N:SYMBOLS` reduces rule N.
"""

# fmt: off
'''


class _NoLexer(Lexer):
    """Lark wants a lexer, though only its analysis is used."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *_: object) -> Any:
        return iter(())


def table_text() -> str:
    names = ("script.lark", "expr.lark")
    grammar = "\n".join((FOLDER / name).read_text("utf-8") for name in names)
    lark = Lark(grammar, parser="lalr", lexer=_NoLexer, start=_STARTS)
    table = lark.parse_interactive(start="script").parser_state.parse_conf.parse_table
    order = _in_fixed_order(table)
    terminals = {t.name: t.pattern.to_regexp() for t in lark.terminals}
    starts = {start: order.index(table.start_states[start]) for start in _STARTS}
    ends = {start: order.index(table.end_states[start]) for start in _STARTS}
    lines = [
        "TERMINALS = {",
        *(f"    {name!r}: {terminals[name]!r}," for name in sorted(terminals)),
        "}",
        "RULES = (",
        *(f"    {_described(rule)!r}," for rule in lark.rules),
        ")",
        f"STARTS = {starts}",
        f"ENDS = {ends}",
        "STATES = (",
        *(f"    {_row(table.states[state], order, lark.rules)!r}," for state in order),
        ")",
    ]
    return _HEADER + "\n".join(lines) + "\n"


def _in_fixed_order(table: Any) -> list[int]:
    """Lark's numbers for the states, which differ from run to run."""
    order = [table.start_states[start] for start in _STARTS]
    for state in order:
        for _, (action, target) in sorted(table.states[state].items()):
            if action is Shift and target not in order:
                order.append(target)
    return order


def _described(rule: Any) -> tuple[str, str, str]:
    name = str(rule.origin.name)
    passes_child = rule.options.expand1 and len(rule.expansion) == 1
    method = rule.alias or ("" if passes_child else name)
    return name, " ".join(symbol.name for symbol in rule.expansion), str(method)


def _row(actions: dict[str, Any], order: list[int], rules: list[Any]) -> str:
    symbols: dict[str, list[str]] = {}
    for symbol, (action, target) in sorted(actions.items()):
        verb = (
            f"s:{order.index(target)}"
            if action is Shift
            else f"r:{rules.index(target)}"
        )
        symbols.setdefault(verb, []).append(str(symbol))
    return " ".join(f"{verb}:{','.join(names)}" for verb, names in symbols.items())


if __name__ == "__main__":
    (FOLDER / "table.py").write_text(table_text(), "utf-8")
