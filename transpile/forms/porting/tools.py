"""The words of a tool's command: options as keywords, and `data[3]` as text."""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence

from tcl2py.ir import types
from tcl2py.ir.bodies import CallSite, HostCommand
from tcl2py.ir.nodes import Call, Interpolation, Literal, Node, text_of
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_quiet
from tcl2py.runtime.values.numbertext import parse_number

_BUS_INDEX = re.compile(r"-?[0-9]+(?::-?[0-9]+)?|\*")


def with_bus_indices(word: Node) -> Node:
    """A word in which `[3]` and `[7:0]` are text, as tools take them."""
    if type(word) is not Interpolation or not any(map(_bus_index, word.operands)):
        return word
    pieces = [_bus_index(piece) or piece for piece in word.operands]
    return Interpolation(pieces, site=word.site, changes=word.changes, type=word.type)


def _bus_index(piece: Node) -> Node | None:
    site = piece.call if type(piece) is Call else None
    if site is None or site.arguments or site.targets or site.external:
        return None
    is_index = _BUS_INDEX.fullmatch(site.name or "")
    return Literal((), f"[{site.name}]", type=types.STR) if is_index else None


def host_arguments(
    out: Emitter, site: CallSite, host: HostCommand, codes: Sequence[Code]
) -> tuple[list[Code], dict[str, ast.expr]]:
    """A host's positional and keyword arguments."""
    signature, texts = host.signature, [text_of(word) for word in site.arguments]
    arguments = list(codes)
    if site.expands:
        return arguments, {}
    for position in signature.number_positions(texts):
        number = parse_number(texts[position] or "")
        if number is not None and abs(number) < float("inf"):
            arguments[position] = Code(build.const(number))
    named: dict[str, ast.expr] = {}
    moved: set[int] = set()
    for position, keyword in signature.keywords(texts).items():
        is_flag = signature.is_flag(keyword)
        named[keyword] = build.const(True) if is_flag else arguments[position + 1].expr
        moved.update((position,) if is_flag else (position, position + 1))
    kept = [position for position in range(len(codes)) if position not in moved]
    # Python evaluates the keywords last.
    pairs = ((early, late) for early in moved for late in kept if early < late)
    if any(_order_matters(site.arguments[a], site.arguments[b], out) for a, b in pairs):
        return arguments, {}
    return [arguments[position] for position in kept], named


def _order_matters(first: Node, second: Node, out: Emitter) -> bool:
    is_free = is_quiet(out, first) or is_quiet(out, second)
    return (first.changes or second.changes) and not is_free
