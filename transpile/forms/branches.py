"""`if` and `switch`."""

from __future__ import annotations

import ast
from copy import copy

from tcl2py.ir import types
from tcl2py.ir.control import Catch, If, Switch
from tcl2py.ir.nodes import Block, Not, Primitive, RegexpMatch
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.chains import Branch, chain, folded
from tcl2py.lowering.coercions import as_text
from tcl2py.lowering.dispatch import Sink, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.runtime.values.globbing import is_literal

from .catching import branch_on_catch
from .patterns import regex, search
from .porting.natives import with_native_case
from .strings import glob_test
from .words import primitive


@statement_form(If)
def _if(out: Emitter, node: If, sink: Sink) -> None:
    test, body = node.clauses[0]
    if len(node.clauses) == 1 and type(test) is Catch:
        branch_on_catch(out, test, sink, failed=body, succeeded=node.otherwise)
        return
    if len(node.clauses) == 1 and type(test) is Not and type(test.operands[0]) is Catch:
        branch_on_catch(
            out, test.operands[0], sink, failed=node.otherwise, succeeded=body
        )
        return
    branches: list[Branch] = []
    for test, body in node.clauses:
        with out.capture() as before:
            if type(test) is RegexpMatch:
                expr, opening = search(out, test)
            else:
                expr, opening = out.test(test).expr, []
        if branches:
            before, expr = folded(before, expr)
        branches.append(Branch(before, expr, opening + out.captured(body, sink)))
    otherwise = out.captured(node.otherwise, sink)
    # After branches that return, the `else` can stand unindented.
    is_implicit = type(node.otherwise) is Block and not node.otherwise.operands
    if is_implicit and sink is not None and sink is out.returns:
        chain(out, branches, [])
        out.block += otherwise
    else:
        chain(out, branches, otherwise)


@statement_form(Switch)
def _switch(out: Emitter, node: Switch, sink: Sink) -> None:
    subject, *patterns = out.values(node.operands)
    are_words = all(
        pattern.text is not None and (node.mode == "-exact" or is_literal(pattern.text))
        for pattern in patterns
    )
    as_match = (
        are_words and node.mode != "-regexp" and not node.nocase and node.arms[1:]
    )
    if as_match:
        choices = [pattern.text for pattern in patterns[: node.arms[-1].patterns.stop]]
        subject = with_native_case(out, node.operands[0], subject, choices)
        subject, *patterns = _matched(subject, patterns[: node.arms[-1].patterns.stop])
    else:
        subject = out.simple(as_text(subject), "subject")
        patterns = [out.simple(pattern, "pattern") for pattern in patterns]
    groups = [[patterns[position] for position in arm.patterns] for arm in node.arms]
    found = [arm.submatches for arm in node.arms if arm.submatches is not None]
    match = out.temporary("match") if found else None
    if match is not None:
        out.holes.update(dict.fromkeys(found, Code(build.name(match))))
    bodies = [out.captured(arm.body, sink) for arm in node.arms]
    otherwise = out.captured(node.default, sink)
    if as_match:
        cases = [_case(group, body) for group, body in zip(groups, bodies, strict=True)]
        if otherwise:
            cases.append(
                ast.match_case(ast.MatchAs(None, None), None, build.filled(otherwise))
            )
        out.add(ast.Match(subject.expr, cases))
        return
    tests = [
        build.any_of([_test(out, node, subject, p, match) for p in group])
        for group in groups
    ]
    chain(
        out, [Branch([], *pair) for pair in zip(tests, bodies, strict=True)], otherwise
    )


def _matched(subject: Code, patterns: list[Code]) -> list[Code]:
    """An integer has one text, so it can be matched as the number that it is."""
    codes = [subject, *(build.literal(str(each.text)) for each in patterns)]
    if all(code.is_a(types.INT) for code in codes):
        return codes
    return [as_text(code) for code in (subject, *patterns)]


@primitive("submatches")
def _submatches(out: Emitter, node: Primitive) -> ast.expr:
    return copy(out.holes[node].expr)


def _test(
    out: Emitter, node: Switch, subject: Code, pattern: Code, match: str | None
) -> ast.expr:
    """`match` is the name that is to hold what a regular expression matched."""
    if node.mode == "-glob":
        return glob_test(pattern, subject, node.nocase)
    if node.mode == "-regexp":
        compiled = regex(out, str(pattern.text), ["-nocase"] if node.nocase else [])
        if match is None:
            return build.method(compiled, "matches", subject)
        found = build.method(compiled, "submatches", subject)
        return ast.NamedExpr(build.target(match), found)
    if node.nocase:
        return build.tcl("string equal", build.const("-nocase"), pattern, subject)
    return build.compare(subject, ast.Eq(), as_text(pattern))


def _case(patterns: list[Code], body: list[ast.stmt]) -> ast.match_case:
    values: list[ast.pattern] = [ast.MatchValue(each.expr) for each in patterns]
    pattern = ast.MatchOr(values) if values[1:] else values[0]
    return ast.match_case(pattern, None, build.filled(body))
