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
from tcl2py.lowering.dispatch import Sink, expression_form, statement_form, test_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import assign_all, is_never_read, reference
from tcl2py.runtime.commands.text.formatting import python_specifiers
from tcl2py.runtime.core.names import tail_of
from tcl2py.runtime.regex.literals import SPECIAL_CHARACTERS

from .porting.expressions import PythonPattern, python_pattern
from .positions import is_below
from .words import primitive

# What each letter of `format` takes with no wrapping around.
_LIMITS = dict.fromkeys("dioxX", 1 << 63) | {"c": 0x110000}


def regex(out: Emitter, pattern: str, switches: Sequence[str]) -> ast.expr:
    """A pattern that is made once, at the top level."""
    value = build.tcl("regex", *map(build.const, (pattern, *switches)))
    return _hoisted(out, value, pattern, *switches)


def _native(
    out: Emitter, pattern: Code, switches: Sequence[str]
) -> PythonPattern | None:
    return python_pattern(pattern.text, switches) if out.options.port else None


def _compiled(out: Emitter, pattern: PythonPattern) -> ast.expr:
    out.module.imports.add("re")
    flags = [build.attribute("re", "DOTALL")] if pattern.has_dot else []
    value = build.method("re", "compile", build.const(pattern.text), *flags)
    return _hoisted(out, value, pattern)


def _hoisted(out: Emitter, value: ast.expr, *words: object) -> ast.expr:
    owner = tail_of(out.body.name) if out.body.kind.has_locals else ""
    owner = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", owner)
    key = (out.body, out.site if out.at_module_level else None, *words)
    return out.module.hoist(out, key, f"{owner}_pattern".upper().lstrip("_"), value)


def search(out: Emitter, node: RegexpMatch) -> tuple[ast.expr, list[ast.stmt]]:
    """A test for `if`, and what must run first when it holds."""
    pattern, subject = out.values(node.operands)
    native = _native(out, pattern, node.switches)
    if native and len(node.places) in (0, 1, native.group_count + 1):
        found = build.method(_compiled(out, native), "search", as_text(subject))
        return _storing(out, node, native, found) if node.places else (found, [])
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


def _storing(
    out: Emitter, node: RegexpMatch, pattern: PythonPattern, found: ast.expr
) -> tuple[ast.expr, list[ast.stmt]]:
    match, (first, *others) = out.temporary("match"), node.places
    whole = build.item(build.name(match), build.const(0))
    unmatched = [] if pattern.is_complete else [build.const("")]
    groups = build.method(match, "groups", *unmatched)
    with out.capture() as assignments:
        if not others:
            reference(out, first).write(Code(whole, types.STR))
        elif not is_never_read(out, first):
            every = build.tuple_of([whole, ast.Starred(groups, build.LOAD)])
            assign_all(out, node.places, every)
        elif others[1:] or not pattern.is_complete:
            assign_all(out, others, groups)
        else:
            only = build.item(build.name(match), build.const(1))
            reference(out, others[0]).write(Code(only, types.STR))
    return ast.NamedExpr(build.target(match), found), assignments


@test_form(RegexpMatch)
def _matches_as_test(out: Emitter, node: RegexpMatch) -> Code:
    test, assignments = search(out, node)
    if isinstance(test, ast.NamedExpr):
        out.add(ast.If(test, assignments, []))
        return Code(build.is_not_none(build.name(test.target.id)), types.BOOL)
    match test:
        case ast.Call(ast.Attribute(_, "search")):
            return Code(test)
    return Code(test, types.BOOL)


@expression_form(RegexpMatch)
def _matches(out: Emitter, node: RegexpMatch) -> ast.expr:
    test = _matches_as_test(out, node)
    return test.expr if test.is_a(types.BOOL) else build.is_not_none(test)


@statement_form(RegexpMatch)
def _match(out: Emitter, node: RegexpMatch, sink: Sink) -> None:
    result = Code(_matches(out, node)) if sink else _matches_as_test(out, node)
    if sink is not None or not node.places:
        out.finish(sink, Code(result.expr, types.BOOL))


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
    native = _native(out, pattern, switches)
    if native and native.substitutes and is_plain:
        count = {} if "-all" in given else {"count": build.const(1)}
        texts = as_text(new), as_text(subject)
        return build.method(_compiled(out, native), "sub", *texts, **count)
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
