"""The nodes that every script is made of, and where their results go.

A node defines `value` if it is at heart an expression, or `emit` if it is a statement.
Each is derived from the other, so any command can stand in any position.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from . import build, types
from .build import Code
from .coercions import as_list, as_test, interpolate

if TYPE_CHECKING:
    from tcl2py.analysis.facts import Body
    from tcl2py.grammar.nodes import Command, Word

    from .emitter import Emitter

# Takes a command's result. None discards it.
Sink = Callable[[Code], object] | None


class Node:
    site: Command | None = None
    # The name, when the node only reads a scalar variable.
    variable: str | None = None
    # Evaluating it surely assigns to no variable.
    is_pure = False
    # The nodes that its value depends on, when it depends on nothing else.
    inputs: Sequence[Node] | None = None
    # It is an operator, so as a whole expression its value needs no conversion.
    is_normalized = False
    is_function = False  # of `expr`
    # It is written for its result, not for what it does.
    is_result = False
    # The plain local that its result is about to be assigned to.
    assigned_to: str | None = None
    # What to call a temporary that holds its result.
    result_name = "result"

    def value(self, out: Emitter) -> Code:
        """Emit any statements that it needs, and give its result."""
        results: list[tuple[Code, list[ast.stmt], ast.stmt]] = []
        temporary = out.temporary(self.result_name)

        def keep(code: Code) -> None:
            out.add(build.assign(temporary, code.expr))
            results.append((code, out.block, out.block[-1]))

        self.emit(out, keep)
        if not results:
            return build.literal("")
        code, block, statement = results[0]
        if len(results) == 1 and block is out.block and block[-1] is statement:
            block.pop()
            return code
        kind = build.joined_type(code for code, _, _ in results)
        return Code(build.name(temporary), kind)

    def emit(self, out: Emitter, sink: Sink) -> None:
        """Emit its statements, and give its result to `sink` on each path that ends."""
        code = self.value(out)
        if sink is not None:
            out.give(sink, code)
        elif not code.is_simple:
            out.add(ast.Expr(code.expr))

    def test(self, out: Emitter) -> Code:
        """Its value as a condition."""
        return as_test(self.value(out))

    def adopt_comments(self, before: list[Node]) -> None:
        """A chance to take the comments that stand above the command."""


class Literal(Node):
    is_pure = True
    # The lambda or script that the text was compiled to, ahead of time.
    compiled: Body | None = None
    # A lambda inside the text, as in a command prefix `apply {...}`.
    contains: Body | None = None
    examined = False

    def __init__(self, text: str, word: Word | None = None) -> None:
        self.text = text
        self.word = word

    def value(self, out: Emitter) -> Code:
        if self.contains is not None:
            out.module.compiled_literal(out, self.contains)
        if self.compiled is not None:
            return Code(build.name(out.module.compiled_literal(out, self.compiled)))
        return build.literal(self.text)


class Interpolation(Node):
    def __init__(self, parts: list[Node]) -> None:
        self.parts = parts
        self.is_pure = all(part.is_pure for part in parts)

    def value(self, out: Emitter) -> Code:
        return interpolate(out.values(self.parts, borrowed=len(self.parts)))


class Expanded(Node):
    """A `{*}` word. Its type is that of the elements."""

    def __init__(self, inner: Node) -> None:
        self.inner = inner

    def value(self, out: Emitter) -> Code:
        elements = as_list(out.value(self.inner))
        return Code(
            ast.Starred(elements.expr, build.LOAD), types.element_of(elements.type)
        )


class Given(Node):
    """A word whose value, `code`, is worked out ahead of the node that uses it."""

    code: Code
    is_pure = True

    def __init__(self, word: Node) -> None:
        self.word = word

    def value(self, out: Emitter) -> Code:
        return self.code


class Remark(Node):
    """A comment, or with no text, a blank line."""

    def __init__(self, text: str | None, trailing: bool = False) -> None:
        self.text = text
        self.trailing = trailing

    def emit(self, out: Emitter, sink: Sink) -> None:
        if not out.options.in_memory:
            note = build.Note()
            note.text, note.trailing = self.text, self.trailing
            out.block.append(note)


class Fault(Node):
    """An error that is certain once this point is reached."""

    def __init__(self, message: str, code: str = "NONE") -> None:
        self.arguments = [message] if code == "NONE" else [message, code]

    def emit(self, out: Emitter, sink: Sink) -> None:
        out.leave(
            build.throw(build.call("TclError", *map(build.const, self.arguments)))
        )


class Block(Node):
    """A script. Its result is that of its last command."""

    def __init__(self, items: list[Node]) -> None:
        self.items = items
        self.commands = [item for item in items if type(item) is not Remark]

    def emit(self, out: Emitter, sink: Sink) -> None:
        last = self.commands[-1] if self.commands else None
        for item in self.items:
            out.run(item, sink if item is last else None)
        if last is None:
            out.give(sink, build.literal(""))


class Effect(Node):
    """A command whose result is always empty."""

    def perform(self, out: Emitter) -> None:
        raise NotImplementedError

    def emit(self, out: Emitter, sink: Sink) -> None:
        self.perform(out)
        out.give(sink, build.literal(""))


class Computed(Node):
    """A function of its operands' values, which changes nothing.

    The first `borrowed` operands are only looked at: the result does not hold them.
    """

    is_result = True

    def __init__(
        self, operands: list[Node], combine: Callable[..., Code], borrowed: int = 0
    ) -> None:
        self.operands = self.inputs = operands
        self.combine = combine
        self.borrowed = borrowed
        self.is_pure = all(operand.is_pure for operand in operands)

    def value(self, out: Emitter) -> Code:
        return self.combine(*out.values(self.operands, self.borrowed))
