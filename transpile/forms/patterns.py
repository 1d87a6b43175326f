"""`regexp`."""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence

from tcl2py.ir import types
from tcl2py.ir.nodes import RegexpMatch
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import as_text
from tcl2py.lowering.dispatch import Sink, expression_form, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import assign_all
from tcl2py.runtime.core.names import tail_of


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
