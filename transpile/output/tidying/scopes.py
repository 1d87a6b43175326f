"""The names of one function, or of the module's top level.

Few rewrites ask, so each answer is found when it is wanted.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from functools import cached_property

from tcl2py.ir.program import Program
from tcl2py.lowering.hints import Origins
from tcl2py.lowering.naming import numbered

from .shapes import Block, blocks_of, heading_of, mentions, names_in


class Scope:
    def __init__(
        self,
        node: ast.Module | ast.FunctionDef,
        program: Program,
        origins: Origins,
        outer: Scope | None = None,
    ) -> None:
        self.node = node
        self.program = program
        self.origins = origins
        self.outer = outer
        self.is_ported = program.options.port

    def inner(self, function: ast.FunctionDef) -> Scope:
        return Scope(function, self.program, self.origins, self)

    def inherit(self, new: ast.AST, old: ast.AST) -> None:
        """Give a node the place in the Tcl of the one that it stands for."""
        if old in self.origins.commands:
            self.origins.commands[new] = self.origins.commands[old]

    @cached_property
    def bound(self) -> set[str]:
        return bound_names(self.node)

    @cached_property
    def shows_its_names(self) -> bool:
        """Whether the runtime learns from the function's locals which variables other
        code must not reach for, so that none of them may go."""
        return any(
            type(node) is ast.Attribute
            and node.attr in ("partial_frame", "method_frame")
            for node in ast.walk(self.node)
        )

    def _hides(self, name: str) -> bool:
        return name in self.bound or bool(self.outer and self.outer._hides(name))

    def claim(self, builtin: str) -> bool:
        """Whether a function of Python's can be called here. A local of that name
        takes an underscore, which the runtime strips in messages."""
        if self.outer is None or self.outer._hides(builtin):
            return not self._hides(builtin)
        if builtin not in self.bound:
            return True
        if mentions(f"{builtin}_", self.node) or f"{builtin}_" in self.bound:
            return False
        for node in ast.walk(self.node):
            if type(node) is ast.Name and node.id == builtin:
                node.id += "_"
            elif type(node) is ast.arg and node.arg == builtin:
                node.arg += "_"
        self.bound.remove(builtin)
        self.bound.add(f"{builtin}_")
        return True

    def unused_name(self, base: str) -> str:
        """A name that neither the Tcl nor the lowered code has."""
        text = self.program.text
        return next(n for n in numbered(base) if n not in text and not self._hides(n))

    def outlives(self, name: str, loop: ast.stmt) -> bool:
        """Whether code outside a loop may read what the loop leaves in a variable."""
        return _reads_stale(self.node.body, name, loop, is_fresh=True)


def own_statements(block: Block) -> Iterator[ast.stmt]:
    """The statements at any depth, in order, without those of inner functions."""
    for statement in block:
        yield statement
        if type(statement) is not ast.FunctionDef:
            for inner in blocks_of(statement):
                yield from own_statements(inner)


def parameters_of(node: ast.Module | ast.FunctionDef) -> set[str]:
    if isinstance(node, ast.Module):
        return set()
    return {each.arg for each in (*node.args.args, node.args.vararg) if each}


def bound_by(statement: ast.stmt) -> set[str]:
    """The names that a statement binds outside its blocks."""
    return bound_among(statement, names_in(*heading_of(statement)))


def bound_among(statement: ast.stmt, heading: Sequence[ast.AST]) -> set[str]:
    """The same, given the nodes of its heading."""
    bound = {n.id for n in heading if type(n) is ast.Name and type(n.ctx) is ast.Store}
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        bound.add(statement.name)
    elif isinstance(statement, ast.Try):
        bound.update(each.name for each in statement.handlers if each.name)
    elif isinstance(statement, ast.Import | ast.ImportFrom):
        bound.update(each.asname or each.name.split(".")[0] for each in statement.names)
    return bound


def bound_names(node: ast.Module | ast.FunctionDef) -> set[str]:
    return parameters_of(node).union(*map(bound_by, own_statements(node.body)))


def _reads_stale(block: Block, name: str, loop: ast.stmt, is_fresh: bool) -> bool:
    """`is_fresh`: the variable surely does not hold what the loop left in it."""
    for statement in block:
        if statement is loop:
            is_fresh = False
            continue
        if loop in own_statements([statement]):
            is_fresh = False
        names = [n for n in names_in(*heading_of(statement)) if n.id == name]
        is_read = any(type(each.ctx) is not ast.Store for each in names)
        if not is_fresh and (is_read or names and type(statement) is ast.AugAssign):
            return True
        if type(statement) is ast.Assign and mentions(name, *statement.targets):
            is_fresh = True
        if type(statement) is ast.FunctionDef:
            if name not in bound_names(statement) and mentions(name, statement):
                return True
        elif type(statement) is ast.For and mentions(name, statement.target):
            if _reads_stale(statement.body, name, loop, is_fresh=True):
                return True
            if _reads_stale(statement.orelse, name, loop, is_fresh):
                return True
        elif any(_reads_stale(b, name, loop, is_fresh) for b in blocks_of(statement)):
            return True
    return False
