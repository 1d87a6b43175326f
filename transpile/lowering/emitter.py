"""Collects the statements of one body, and tracks its variables' types as it goes.

A loop is lowered with the types that its previous lowering ended with. When those
widen, the emitter is marked unstable and the whole body is lowered again.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from tcl2py.analysis.facts import Body

from . import build, types
from .build import Code
from .naming import LocalNames
from .nodes import Node, Sink

if TYPE_CHECKING:
    from tcl2py.grammar.nodes import Command

    from .module import Module

# The types at one point of the code. None when that point cannot be reached.
State = dict[str, int] | None

# Python's parser and Black both dislike deep expressions.
_DEEPEST_EXPRESSION = 24


@dataclass
class Loop:
    """A loop being lowered, and the states that its jumps leave with."""

    # Emits what must run before each `continue`.
    step: Callable[[], object] | None = None
    breaks: list[State] = field(default_factory=list)
    continues: list[State] = field(default_factory=list)


class Emitter:
    def __init__(
        self,
        module: Module,
        body: Body,
        names: LocalNames,
        heads: dict[Node, dict[str, int]],
    ) -> None:
        self.module = module
        self.options = module.options
        self.body = body
        self.names = names
        self.block: list[ast.stmt] = []
        self.site: Command | None = None
        self.loops: list[Loop] = []
        # Takes the result of `return`, where that is Python's own.
        self.returns: Sink = None
        # Definitions that must stand before the statement or function being lowered.
        self.hoisted: dict[object, list[ast.stmt]] = {}
        self.at_module_level = False
        # The name of the frame's variables, and whether anything used it.
        self.view = "v"
        self.view_used = False
        # How many calls that may change things have been made.
        self.effects = 0
        # Inside `catch` or `try`, where an error's exact place can be seen.
        self.catching = 0
        # The variable read that is being evaluated for a user who will not keep it.
        self.lent: Node | None = None
        self.types: dict[str, int] = {}
        # The plain locals that the code so far assigns to.
        self.assigned: set[str] = set()
        self.reachable = True
        self.unstable = False
        self.tracks_types = body.plain or module.trusts_frame_types(body)
        self._heads = heads
        self._watchers: list[dict[str, int]] = []
        self._temporaries: list[str] = []
        self._depth = 0

    def nested(self, body: Body, view: str) -> Emitter:
        """An emitter for a body that stands inside this one's Python function."""
        inner = Emitter(self.module, body, self.names, self._heads)
        inner.view, inner.site, inner._temporaries = view, self.site, self._temporaries
        inner.at_module_level = self.at_module_level
        return inner

    @property
    def watches_for_nan(self) -> bool:
        """Whether a NaN must be refused where it arises, not where it is shown."""
        cold = not self.options.assumes and not self.body.plain
        return cold or self.catching > 0 or self.module.mentions_infinity

    # Nodes

    def run(self, node: Node, sink: Sink = None) -> None:
        site, self.site = self.site, node.site or self.site
        depth, self._depth = self._depth, 0
        held = len(self._temporaries)
        start = len(self.block)
        placing = self.at_module_level and sink is None and not self.loops
        outer_hoisted = self.hoisted
        if placing:
            self.hoisted = {}
        node.emit(self, sink)
        if sink is None:
            del self._temporaries[held:]
        if placing:
            self.block[start:start] = self.take_hoisted()
            self.hoisted = outer_hoisted
        self.site, self._depth = site, depth

    def value(self, node: Node) -> Code:
        return self._evaluate(node, node.value)

    def test(self, node: Node) -> Code:
        return self._evaluate(node, node.test)

    def _evaluate(self, node: Node, evaluate: Callable[[Emitter], Code]) -> Code:
        site = self.site
        self.site = node.site or site
        self._depth += 1
        code = evaluate(self)
        if node.site is not None and not code.is_simple:
            vars(code.expr).setdefault("site", node.site)
        if not self._depth % _DEEPEST_EXPRESSION and type(code.expr) is not ast.Starred:
            code = self.simple(code, "partial")
        self._depth -= 1
        self.site = site
        return code

    def values(self, nodes: Sequence[Node], borrowed: int = 0) -> list[Code]:
        """Evaluate nodes in order. A later one may need statements, so the earlier ones
        are then stored first. The first `borrowed` values are not kept by their user.
        """
        codes: list[Code] = []
        settled = 0
        if borrowed and not all(node.is_pure for node in nodes[1:]):
            borrowed = 0
        for position, node in enumerate(nodes):
            start = len(self.block)
            self.lent = node if position < borrowed else None
            code = self.value(node)
            if len(self.block) > start and codes:
                self._store_earlier(codes, settled, start)
                settled = next(
                    (i for i, c in enumerate(codes) if type(c.expr) is ast.Name),
                    position,
                )
            codes.append(code)
        return codes

    def _store_earlier(self, codes: list[Code], first: int, start: int) -> None:
        touched = {
            node.id
            for statement in self.block[start:]
            for node in ast.walk(statement)
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        }
        with self.capture() as stores:
            for position in range(first, len(codes)):
                code = codes[position]
                if isinstance(code.expr, ast.Starred):
                    held = self.stored(Code(code.expr.value), "words").expr
                    codes[position] = Code(ast.Starred(held, build.LOAD), code.type)
                elif not code.is_simple or getattr(code.expr, "id", None) in touched:
                    codes[position] = self.stored(code, "earlier")
        self.block[start:start] = stores

    # Statements

    def add(self, statement: ast.stmt) -> None:
        vars(statement).setdefault("site", self.site)
        self.block.append(statement)

    def leave(self, statement: ast.stmt) -> None:
        """Add a statement that nothing follows."""
        self.add(statement)
        self.reachable = False

    def give(self, sink: Sink, code: Code) -> None:
        if sink is not None and (self.reachable or not code.is_simple):
            sink(code)

    @contextmanager
    def capture(self) -> Iterator[list[ast.stmt]]:
        """Collect the statements of a nested block."""
        outer, self.block = self.block, []
        yield self.block
        self.block = outer

    def take_hoisted(self) -> list[ast.stmt]:
        hoisted, self.hoisted = self.hoisted, {}
        return [statement for group in hoisted.values() for statement in group]

    def temporary(self, role: str) -> str:
        """A name that is free until the current statement ends."""
        identifier = self.names.temporary(role, self._temporaries)
        self._temporaries.append(identifier)
        return identifier

    def stored(self, code: Code, role: str) -> Code:
        identifier = self.temporary(role)
        self.add(build.assign(identifier, code.expr))
        return Code(build.name(identifier), code.type)

    def simple(self, code: Code, role: str) -> Code:
        """The value in a form that can be used twice."""
        return code if code.is_simple else self.stored(code, role)

    def variables(self) -> ast.expr:
        self.view_used = True
        return build.name(self.view)

    # Types

    @property
    def _default(self) -> int:
        return types.UNSET if self.body.plain else types.ANY | types.UNSET

    def type_of(self, name: str) -> int:
        return self.types.get(name, self._default)

    def set_type(self, name: str, kind: int) -> None:
        if self.tracks_types:
            self.types[name] = kind
            for watcher in self._watchers:
                watcher[name] = watcher.get(name, 0) | kind

    def called(self) -> None:
        """A call was made that may change any variable that is not a plain local."""
        self.effects += 1
        if not self.body.plain:
            for name in list(self.types):
                self.set_type(name, self._default)
            self.types = {}

    def state(self) -> State:
        return dict(self.types) if self.reachable else None

    def resume(self, *states: State) -> None:
        """Go on from the join of these states."""
        live = [state for state in states if state is not None]
        self.reachable = bool(live)
        if live:
            self.types = dict(live[0])
            for state in live[1:]:
                self.types = self._joined(self.types, state)

    def _joined(self, left: dict[str, int], right: dict[str, int]) -> dict[str, int]:
        if left == right:
            return left
        default = self._default
        return {
            name: left.get(name, default) | right.get(name, default)
            for name in left | right
        }

    @contextmanager
    def watching(self) -> Iterator[Callable[[], State]]:
        """Gives a function for the state at an exception anywhere in the block."""
        before = dict(self.types)
        reachable = self.reachable
        seen: dict[str, int] = {}
        self._watchers.append(seen)

        def state_at_exception() -> State:
            widened = {
                name: before.get(name, self._default) | kind
                for name, kind in seen.items()
            }
            return before | widened if reachable else None

        yield state_at_exception
        self._watchers.pop()

    def enter_loop(self, loop: Node, assigned: Sequence[str]) -> State:
        """Widen the types to hold at the top of every round."""
        for name in assigned:
            # Most variables that start unset are assigned before each use.
            usage = self.body.variables.get(name)
            if self.type_of(name) == types.UNSET and usage and not usage.nullable:
                self.set_type(name, types.UNSET | types.ANY)
        for name, kind in self._heads.get(loop, {}).items():
            self.set_type(name, self.type_of(name) | kind)
        return self.state()

    def close_loop(self, loop: Node, head: State, *ends: State) -> None:
        """Check that the rounds end with types that the loop was lowered for."""
        for end in ends:
            if head is None or end is None or end == head:
                continue
            for name, kind in self._joined(head, end).items():
                if kind != head.get(name, self._default):
                    widened = self._heads.setdefault(loop, {})
                    widened[name] = widened.get(name, 0) | kind
                    self.unstable = True
