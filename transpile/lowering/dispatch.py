"""The tables that say how each kind of node becomes Python. `forms` fills them.

A node has an expression form if it is at heart an expression, or a statement form. The
emitter derives each from the other, so any command can stand in any position.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from tcl2py.ir.nodes import Node

from .build import Code

if TYPE_CHECKING:
    from .emitter import Emitter

# Takes a command's result. None discards it.
Sink = Callable[[Code], object] | None
Form = TypeVar("Form", bound=Callable[..., object])

# Each emits any statements that the node needs, and gives its result.
EXPRESSIONS: dict[type[Node], Callable[[Emitter, Any], ast.expr]] = {}
# Each emits the node, and gives its result to the sink on every path that ends.
STATEMENTS: dict[type[Node], Callable[[Emitter, Any, Sink], None]] = {}
# Each gives the node as a condition, where that is shorter than testing its value.
TESTS: dict[type[Node], Callable[[Emitter, Any], Code]] = {}


def _declaring(
    table: dict[type[Node], Any], kind: type[Node]
) -> Callable[[Form], Form]:
    def declare(form: Form) -> Form:
        table[kind] = form
        return form

    return declare


def expression_form(kind: type[Node]) -> Callable[[Form], Form]:
    return _declaring(EXPRESSIONS, kind)


def statement_form(kind: type[Node]) -> Callable[[Form], Form]:
    return _declaring(STATEMENTS, kind)


def test_form(kind: type[Node]) -> Callable[[Form], Form]:
    return _declaring(TESTS, kind)
