"""The imports and the bindings at the top of a module."""

from __future__ import annotations

import ast
import re
from collections.abc import Mapping

from tcl2py import runtime
from tcl2py.lowering.hints import Note
from tcl2py.lowering.module import Module

from .shapes import Block, names_in

_SPLIT = "# isort: split"


def import_lines(module: Module, used: set[str]) -> list[str]:
    names = sorted(used.intersection(runtime.__all__), key=_runtime_order)
    # The runtime comes first, since it puts `sys.path` in order.
    groups = [
        [f"from tcl2py.runtime import {', '.join(names)}"],
        [f"import {name}" for name in sorted(module.imports)],
        [
            f"import {host}" if alias == host else f"import {host} as {alias}"
            for host, alias in module.names.hosts.items()
        ],
        [
            line
            for library in sorted(module.names.imported, key=_natural)
            for line in _from_library(library, module.names.imported[library])
        ],
    ]
    lines, *others = filter(None, groups)
    for group in others:
        # Whoever sorts the imports of a ported file must keep that order.
        lines += ["", _SPLIT, *group] if module.options.port else group
    return lines


def _runtime_order(name: str) -> tuple[bool, str]:
    return not name.isupper(), name


def _from_library(library: str, procs: Mapping[str, str]) -> list[str]:
    """As import sorters have it: one line, and one more for each renamed proc."""
    ordered = sorted(procs, key=_member_order)
    plain = [proc for proc in ordered if procs[proc] == proc]
    rows = {proc: f"{proc} as {procs[proc]}" for proc in ordered if proc not in plain}
    if plain:
        rows[plain[0]] = ", ".join(plain)
    return [f"from {library} import {rows[proc]}" for proc in ordered if proc in rows]


def _natural(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.lower())


def _member_order(name: str) -> tuple[bool, bool, str]:
    """Constants come first, then classes, then functions."""
    is_constant = len(name) > 1 and name.isupper()
    return not is_constant, not name[0].isupper(), _natural(name)


def group_commands(statements: Block, module: Module) -> None:
    """Put the commands that are called by name in a paragraph of their own, in order."""
    calls = set(module.names.commands.values())
    end = next((i for i, each in enumerate(statements) if type(each) is Note), 0)
    bindings = {
        each.targets[0].id: each
        for each in statements[:end]
        if isinstance(each, ast.Assign)
        and isinstance(each.targets[0], ast.Name)
        and each.value in calls
    }
    others = [each for each in statements[:end] if each not in bindings.values()]
    classes = _classes(statements) if module.options.port and bindings else set()
    ordered = [bindings[n] for n in sorted(bindings, key=_natural) if n not in classes]
    statements[:end] = [*others, *([Note()] if ordered[1:] else []), *ordered]


def _classes(statements: Block) -> set[str]:
    """The names that a `class` statement binds before the top level has used them."""
    classes: set[str] = set()
    used: set[str] = set()
    defined = [each for each in statements if type(each) is ast.ClassDef]
    for statement in statements[: statements.index(defined[-1]) + 1] if defined else ():
        if type(statement) is ast.ClassDef and statement.name not in used:
            classes.add(statement.name)
        elif not isinstance(statement, ast.FunctionDef | ast.ClassDef):
            used.update(n.id for n in names_in(statement) if type(n.ctx) is ast.Load)
    return classes
