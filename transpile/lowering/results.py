"""Converts a command's result where the command is bound, if all its callers would."""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from . import build
from .hints import Origins

_TYPES = {
    "to_bool": "bool",
    "to_str": "str",
    "to_list": "list",
    "to_dict": "dict",
    "number": "Number",
}


def convert_at_bindings(
    statements: Sequence[ast.stmt], bindings: Mapping[str, ast.Call], origins: Origins
) -> None:
    """`bindings` has the call of `tcl.command` for each name."""
    uses: Counter[str] = Counter()
    converted: dict[tuple[str, str], list[ast.Call]] = defaultdict(list)
    for statement in statements if bindings else ():
        for node in ast.walk(statement):
            match node:
                case ast.Name(name) if name in bindings:
                    uses[name] += 1
                case ast.Call(ast.Name(outer), [ast.Call(ast.Name(name))]):
                    if outer in _TYPES and name in bindings:
                        converted[name, outer].append(node)
    for (name, conversion), calls in converted.items():
        if len(calls) == uses[name]:
            kind = build.name(_TYPES[conversion])
            bindings[name].keywords.append(ast.keyword("gives", kind))
            for outer_call in calls:
                _unwrap(outer_call, origins)


def _unwrap(outer: ast.Call, origins: Origins) -> None:
    inner = outer.args[0]
    assert isinstance(inner, ast.Call)
    outer.func, outer.args = inner.func, inner.args
    origins.calls.add(outer)
    if inner in origins.commands:
        origins.commands[outer] = origins.commands[inner]
