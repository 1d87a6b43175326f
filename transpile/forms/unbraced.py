"""An expression whose operands are pasted into its text, as in `expr $a + $b`."""

from __future__ import annotations

import ast
from collections.abc import Iterator

from tcl2py.analysis.type_rules import is_one_operand
from tcl2py.ir import types
from tcl2py.ir.control import If
from tcl2py.ir.nodes import (
    Arithmetic,
    Comparison,
    Conditional,
    Formula,
    Hole,
    Literal,
    Logical,
    Node,
    Unbraced,
)
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_test
from tcl2py.lowering.dispatch import expression_form, test_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_quiet

# These may skip an operand.
_CHOICES = (Conditional, If, Logical)


@expression_form(Unbraced)
def _unbraced(out: Emitter, node: Unbraced) -> ast.expr:
    return _pasted(out, node, is_test=False).expr


@test_form(Unbraced)
def _unbraced_as_test(out: Emitter, node: Unbraced) -> Code:
    return _pasted(out, node, is_test=True)


def _pasted(out: Emitter, node: Unbraced, is_test: bool) -> Code:
    def native() -> Code:
        return out.test(node.native) if is_test else out.value(node.native)

    are_plain = all(
        types.within(each.type, types.PLAIN_NUMBER) for each in node.operands
    )
    if is_one_operand(node):
        code = out.value(node.operands[0])
        if not are_plain:
            return Code(build.tcl("reparse", code), types.NUMBER)
        return as_test(code) if is_test else code
    if out.options.port or are_plain:
        _fill_holes(out, node, out.values(node.operands))
        return native()
    unnamed = sum(not is_quiet(out, operand) for operand in node.operands)
    with out.letters(unnamed) as letters:
        are_numbers = call("is_number", *_name_operands(out, node, letters))
        with out.capture() as statements:
            fast = native()
        slow = build.tcl("reparse", *_pieces(out, node))
    if statements:
        out.add(ast.Expr(are_numbers))  # which evaluates the operands
        return out.stored(Code(slow, types.NUMBER), "result")
    return Code(ast.IfExp(are_numbers, fast.expr, slow), fast.type | types.NUMBER)


def _fill_holes(out: Emitter, node: Unbraced, codes: list[Code]) -> None:
    """Use each operand where it stands, if that is as good as evaluating all first."""
    is_in_order = all(map(_never_fails, _nodes_of(node.native)))
    has_effects = any(operand.changes for operand in node.operands[1:])
    is_total = not any(type(n) in _CHOICES for n in _nodes_of(node.native))
    for operand, code in zip(node.operands, codes, strict=True):
        if not code.is_a(types.PLAIN_NUMBER):
            checked = build.argument_of(code.expr, "number") or code
            code = Code(call("operand", checked), types.NUMBER)
        if not (is_in_order or (is_total and not has_effects)):
            code = out.simple(code, "term")
        out.holes[operand] = code


def _nodes_of(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children():
        yield from _nodes_of(child)


def _never_fails(node: Node) -> bool:
    if type(node) is Arithmetic:
        return node.operator in ("+", "-", "*")
    return isinstance(node, Comparison | Formula | Hole | Literal)


def _name_operands(out: Emitter, node: Unbraced, letters: list[str]) -> list[ast.expr]:
    """The arguments for `is_number`, which give names to those that have none."""
    checks: dict[str, ast.expr] = {}
    for operand, code in zip(node.operands, out.values(node.operands), strict=True):
        if not code.is_simple:
            name = letters.pop(0) if letters else out.temporary("term")
            checks[name] = ast.NamedExpr(build.target(name), code.expr)
            code = Code(build.name(name), code.type)
        elif not code.is_a(types.PLAIN_NUMBER):
            checks[ast.dump(code.expr)] = code.expr
        out.holes[operand] = code
    return list(checks.values())


def _pieces(out: Emitter, node: Unbraced) -> list[ast.expr]:
    """The expression's text, with each run of literals as one."""
    pieces: list[ast.expr] = []
    text = ""
    for piece in node.pieces:
        if type(piece) is Literal:
            text += piece.text
        else:
            pieces += [build.const(text)] if text else []
            pieces.append(out.value(piece).expr)
            text = ""
    return [*pieces, build.const(text)] if text else pieces
