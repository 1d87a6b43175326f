"""`regexp`, `regsub`, `format` and `scan`, with literal patterns."""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence

from tcl2py.ir import types
from tcl2py.ir.nodes import Primitive, RegexpMatch
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import as_text, interpolate
from tcl2py.lowering.dispatch import Sink, expression_form, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import assign_all
from tcl2py.runtime.commands.text.formatting import python_specifiers
from tcl2py.runtime.core.names import tail_of
from tcl2py.runtime.regex.literals import SPECIAL_CHARACTERS

from .positions import is_below
from .words import primitive

# What each letter of `format` takes with no wrapping around.
_LIMITS = dict.fromkeys("dioxX", 1 << 63) | {"c": 0x110000}


def regex(out: Emitter, pattern: str, switches: Sequence[str]) -> ast.expr:
    """A pattern that is made once, at the top level."""
    value = build.tcl("regex", *map(build.const, (pattern, *switches)))
    owner = tail_of(out.body.name) if out.body.kind.has_locals else ""
    owner = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", owner)
    key = (out.body, out.site if out.at_module_level else None, pattern, *switches)
    return out.module.hoist(out, key, f"{owner}_pattern".upper().lstrip("_"), value)


def search(out: Emitter, node: RegexpMatch) -> tuple[ast.expr, list[ast.stmt]]:
    """A test for `if`, and what must run first when it holds."""
    pattern, subject = out.values(node.operands)
    if pattern.text is not None:
        compiled = regex(out, pattern.text, node.switches)
    else:
        compiled = build.tcl(
            "regex", as_text(pattern), *map(build.const, node.switches)
        )
    if not node.places:
        return build.method(compiled, "matches", subject), []
    groups = build.method(compiled, "groups", subject, build.const(len(node.places)))
    match = out.temporary("match")
    with out.capture() as assignments:
        assign_all(out, node.places, build.name(match))
    return ast.NamedExpr(build.target(match), groups), assignments


@expression_form(RegexpMatch)
def _matches(out: Emitter, node: RegexpMatch) -> ast.expr:
    test, assignments = search(out, node)
    if not isinstance(test, ast.NamedExpr):
        return test
    out.add(ast.If(test, assignments, []))
    return build.is_not_none(build.name(test.target.id))


@statement_form(RegexpMatch)
def _match(out: Emitter, node: RegexpMatch, sink: Sink) -> None:
    result = Code(_matches(out, node), types.BOOL)
    if sink is not None or not node.places:
        out.finish(sink, result)


@primitive("regexp -all", "regexp -all -inline")
def _every_match(
    out: Emitter, node: Primitive, switches: Code, pattern: Code, subject: Code
) -> ast.expr:
    compiled = regex(out, str(pattern.text), str(switches.text).split())
    return build.method(
        compiled, "count" if node.name == "regexp -all" else "find_all", subject
    )


@primitive("regsub")
def _substitute(
    out: Emitter,
    node: Primitive,
    options: Code,
    pattern: Code,
    subject: Code,
    new: Code,
) -> ast.expr:
    given, old = str(options.text).split(), pattern.text or ""
    switches = [switch for switch in given if switch != "-all"]
    is_bare = old and not switches and SPECIAL_CHARACTERS.isdisjoint(old)
    is_plain = new.text is not None and "&" not in new.text and "\\" not in new.text
    if is_bare and is_plain and subject.is_a(types.STR):
        once = [] if given else [build.const(1)]
        return build.method(
            subject.expr, "replace", as_text(pattern), as_text(new), *once
        )
    named = {"every": build.const(True)} if "-all" in given else {}
    return build.method(regex(out, old, switches), "sub", subject, new, **named)


@primitive("format")
def _format(out: Emitter, node: Primitive, template: Code, *values: Code) -> ast.expr:
    pieces = python_specifiers(str(template.text))
    fields = (pieces or [])[1::2]
    if not pieces or len(fields) != len(values) or not all(map(_fits, fields, values)):
        return build.tcl("format", template, *values)
    if {"%s", "%d"}.issuperset(fields):
        codes = [as_text(build.literal(piece)) for piece in pieces]
        codes[1::2] = values
        return interpolate([code for code in codes if code.text != ""]).expr
    if pieces == ["", "%c", ""]:
        return build.call("chr", values[0])
    pieces[::2] = [piece.replace("%", "%%") for piece in pieces[::2]]
    arguments = build.tuple_of(values) if values[1:] else values[0].expr
    return ast.BinOp(build.const("".join(pieces)), ast.Mod(), arguments)


def _fits(field: str, value: Code) -> bool:
    if field.endswith("s"):
        return value.is_a(types.STR | types.INT)
    return is_below(value, _LIMITS[field[-1]])


@primitive("scan %c")
def _scan_character(out: Emitter, node: Primitive, text: Code) -> ast.expr:
    if not (out.options.in_memory and text.is_a(types.STR) and text.is_simple):
        return build.tcl("scan", text, build.const("%c"))
    return ast.IfExp(text.expr, _first_code(out, node, text), build.const(""))


@primitive("has text")
def _has_text(out: Emitter, node: Primitive, word: Code) -> ast.expr:
    """It keeps the text, for a hole that stands for its word."""
    text = out.holes[node.operands[0]] = out.simple(as_text(word), "subject")
    return build.compare(text, ast.NotEq(), build.const(""))


@primitive("first code")
def _first_code(out: Emitter, node: Primitive, text: Code) -> ast.expr:
    return build.call("ord", build.item(text, build.const(0)))
