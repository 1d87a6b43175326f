"""Collects the statements of one body, and keeps Tcl's order of evaluation."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from tcl2py.grammar.nodes import Command
from tcl2py.ir.bodies import Body
from tcl2py.ir.control import Catch
from tcl2py.ir.nodes import Block, Link, Literal, Node

from . import build
from .build import Code
from .coercions import as_test
from .dispatch import EXPRESSIONS, STATEMENTS, TESTS, Sink
from .naming import LETTERS, LocalNames

if TYPE_CHECKING:
    from .module import Module

# Python's parser and Black both dislike deep expressions.
_DEEPEST_EXPRESSION = 24

# Definitions that must stand before the statement or function that uses them.
Hoisted = dict[object, list[ast.stmt]]


class Emitter:
    def __init__(self, module: Module, body: Body, names: LocalNames) -> None:
        self.module = module
        self.options = module.options
        self.floats = module.program.holds_floats
        self.body = body
        self.names = names
        self.block: list[ast.stmt] = []
        self.site: Command | None = None
        # For each loop being lowered, what must run before its `continue`.
        self.steps: list[Block | None] = []
        # Takes the result of `return`, where that is Python's own.
        self.returns: Sink = None
        self.hoisted: Hoisted = {}
        self.at_module_level = False
        # The name of the frame's variables, and whether anything used it.
        self.view = "v"
        self.view_used = False
        # The links that the frame is opened with.
        self.opening_links: Sequence[Link] = ()
        # Inside `catch` or `try`, where an error's exact place can be seen.
        self.catching = 0
        # The values of the operands that holes stand for.
        self.holes: dict[Node, Code] = {}
        # The Python local that a node's result is about to be assigned to.
        self.destinations: dict[Node, str] = {}
        # The variables that hold the files of the `with` statements around this point.
        self.open_files: list[str] = []
        self._temporaries: list[str] = []
        self._depth = 0

    def nested(self, body: Body, view: str) -> Emitter:
        """An emitter for a body that stands inside this one's Python function."""
        inner = Emitter(self.module, body, self.names)
        inner.view, inner.site, inner._temporaries = view, self.site, self._temporaries
        inner.at_module_level, inner.holes = self.at_module_level, self.holes
        return inner

    @property
    def watches_for_nan(self) -> bool:
        """Whether a NaN must be refused where it arises, not where it is shown."""
        is_cold = not self.options.assumes and not self.body.plain
        return is_cold or self.catching > 0 or self.module.mentions_infinity

    # Nodes

    def run(self, node: Node, sink: Sink = None) -> None:
        site, self.site = self.site, node.site or self.site
        depth, self._depth = self._depth, 0
        held, start = len(self._temporaries), len(self.block)
        is_placing = self.at_module_level and sink is None and not self.steps
        outer_hoisted = self.hoisted
        if is_placing:
            self.hoisted = {}
        form = STATEMENTS.get(type(node))
        if form is None:
            self.finish(sink, self.value(node))
        else:
            form(self, node, sink)
        if sink is None:
            del self._temporaries[held:]
        if is_placing:
            self.block[start:start] = self.take_hoisted()
            self.hoisted = outer_hoisted
        self.site, self._depth = site, depth

    def value(self, node: Node) -> Code:
        form = EXPRESSIONS.get(type(node))
        if type(node) is Literal and form is not None:
            return Code(
                form(self, node), node.type, None if node.compiled else node.text
            )
        site, self.site = self.site, node.site or self.site
        self._depth += 1
        expr = self._value_of_statement(node) if form is None else form(self, node)
        return self._evaluated(node, Code(expr, node.type), site)

    def test(self, node: Node) -> Code:
        form = TESTS.get(type(node))
        if form is None:
            return as_test(self.value(node))
        site, self.site = self.site, node.site or self.site
        self._depth += 1
        return self._evaluated(node, form(self, node), site)

    def _evaluated(self, node: Node, code: Code, outer_site: Command | None) -> Code:
        if node.site is not None and not code.is_simple:
            self.module.origins.commands.setdefault(code.expr, node.site)
        if not self._depth % _DEEPEST_EXPRESSION and type(code.expr) is not ast.Starred:
            code = self.simple(code, "partial")
        self._depth -= 1
        self.site = outer_site
        return code

    def _value_of_statement(self, node: Node) -> ast.expr:
        temporary = self.temporary("status" if type(node) is Catch else "result")
        results: list[tuple[Code, ast.stmt]] = []

        def keep(code: Code) -> None:
            self.add(build.assign(temporary, code))
            results.append((code, self.block[-1]))

        STATEMENTS[type(node)](self, node, keep)
        if not results:
            return build.const("")
        code, statement = results[0]
        if len(results) == 1 and self.block[-1] is statement:
            self.block.pop()
            return code.expr
        return build.name(temporary)

    def values(self, nodes: Sequence[Node]) -> list[Code]:
        """Evaluate nodes in order. A later one may need statements, so the earlier ones
        are then stored first."""
        codes: list[Code] = []
        settled = 0
        for position, node in enumerate(nodes):
            start = len(self.block)
            code = self.value(node)
            if len(self.block) > start and codes:
                self._store_earlier(codes, settled, start)
                names = (
                    i for i, each in enumerate(codes) if type(each.expr) is ast.Name
                )
                settled = next(names, position)
            codes.append(code)
        return codes

    def _store_earlier(self, codes: list[Code], first: int, start: int) -> None:
        touched = build.stored_names(self.block[start:])
        # The stores go before statements that may have used and freed a temporary.
        self._temporaries += [n for n in touched if n.startswith(("earlier", "words"))]
        with self.capture() as stores:
            for position in range(first, len(codes)):
                code = codes[position]
                if isinstance(code.expr, ast.Starred):
                    words = self.stored(Code(code.expr.value), "words").expr
                    codes[position] = Code(ast.Starred(words, build.LOAD), code.type)
                elif not code.is_simple or getattr(code.expr, "id", None) in touched:
                    codes[position] = self.stored(code, "earlier")
        self.block[start:start] = stores

    # Statements

    @property
    def reachable(self) -> bool:
        return not build.always_jumps(self.block)

    def add(self, statement: ast.stmt) -> None:
        if self.site is not None:
            self.module.origins.commands.setdefault(statement, self.site)
        self.block.append(statement)

    def give(self, sink: Sink, code: Code) -> None:
        if sink is not None and (not code.is_simple or self.reachable):
            sink(code)

    def finish(self, sink: Sink, code: Code) -> None:
        """Give a result whose expression must be evaluated even if nothing wants it."""
        if sink is not None:
            self.give(sink, code)
        elif not (code.is_simple or getattr(code.expr, "elts", None) == []):
            self.add(ast.Expr(code.expr))

    @contextmanager
    def capture(self) -> Iterator[list[ast.stmt]]:
        """Collect the statements of a nested block."""
        outer, self.block = self.block, []
        yield self.block
        self.block = outer

    def captured(self, node: Node, sink: Sink = None) -> list[ast.stmt]:
        with self.capture() as statements:
            self.run(node, sink)
        return statements

    def take_hoisted(self) -> list[ast.stmt]:
        hoisted, self.hoisted = self.hoisted, {}
        return [statement for group in hoisted.values() for statement in group]

    # Names

    def temporary(self, role: str) -> str:
        """A name that is free until the current statement ends."""
        identifier = self.names.temporary(role, self._temporaries)
        self._temporaries.append(identifier)
        return identifier

    @contextmanager
    def statement_for(self, node: Node) -> Iterator[None]:
        """What `run` does around a form, for one that stands for several commands."""
        site, self.site = self.site, node.site or self.site
        held = len(self._temporaries)
        yield
        del self._temporaries[held:]
        self.site = site

    @contextmanager
    def letters(self, count: int) -> Iterator[list[str]]:
        """Short names for temporaries that live within one expression."""
        taken = (self.names.taken, self.module.names.taken, self._temporaries)
        free = (x for x in LETTERS if not any(x in names for names in taken))
        chosen = [self.temporary(next(free, "term")) for _ in range(count)]
        yield chosen[:]
        for name in chosen:
            self._temporaries.remove(name)

    def stored(self, code: Code, role: str) -> Code:
        identifier = self.temporary(role)
        self.add(build.assign(identifier, code))
        return Code(build.name(identifier), code.type)

    def simple(self, code: Code, role: str) -> Code:
        """The value in a form that can be used twice."""
        return code if code.is_simple else self.stored(code, role)

    def variables(self) -> ast.expr:
        self.view_used = True
        return build.name(self.view)

    def literal(self, text: str) -> Code:
        return build.literal(text, self.floats)
