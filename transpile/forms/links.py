"""`global`, `variable`, `upvar`: in a plain proc, a link is a local that holds a `Var`."""

from __future__ import annotations

import ast

from tcl2py.ir.bodies import Storage
from tcl2py.ir.nodes import ElementLink, Link, Target, TokenDeclaration
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import as_text
from tcl2py.lowering.dispatch import Sink, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.module_names import spelled_namespace
from tcl2py.lowering.references import CellReference, NamedReference, reference

# Where the words for one link start, in the commands that can make several.
_PAIRS = {"global": 0, "namespace upvar": -2, "upvar": -2}


@statement_form(Link)
def _link(out: Emitter, node: Link, sink: Sink) -> None:
    codes, usage = out.values(node.operands), out.body.usage(node.local)
    is_framed = out.body.storage(node.local) is Storage.FRAME
    is_idle = is_framed or not (usage.reads or usage.writes or usage.needs_var)
    is_made = usage.is_attribute or node in out.opening_links
    if is_made or (node.target is Target.INSTANCE and is_idle):
        pass
    elif is_framed:
        names_local = node.command not in ("global", "variable")
        last = [build.const(node.local)] if names_local else []
        _add_link(out, node, build.tcl(node.command, *codes, *last))
    else:
        identifier = out.names.python[node.local]
        has_initial = node.target is Target.NAMESPACE and len(codes) > 1
        initial = out.simple(codes.pop(), "initial") if has_initial else None
        out.add(build.assign(identifier, _linked_var(out, node, codes)))
        if initial is not None:
            value = build.as_target(build.attribute(identifier, "value"))
            out.add(build.assign(value, initial))
    out.give(sink, build.empty())


def _add_link(out: Emitter, node: Link, link: ast.Call) -> None:
    """The links that one Tcl command makes in a frame are made by one call."""
    previous = out.block[-1] if out.block else None
    is_same = previous and out.module.origins.commands.get(previous) is out.site
    if (
        is_same
        and isinstance(previous, ast.Expr)
        and isinstance(previous.value, ast.Call)
    ):
        earlier = previous.value
        if node.command in _PAIRS and ast.dump(earlier.func) == ast.dump(link.func):
            earlier.args += link.args[_PAIRS[node.command] :]
            return
    out.add(ast.Expr(link))


def _linked_var(out: Emitter, node: Link, codes: list[Code]) -> ast.expr:
    body, name = out.body, codes[-1]
    if node.target is Target.GLOBAL:
        return build.tcl("global_var", name)
    if node.target is Target.INSTANCE:
        return build.method("self", "variable", as_text(name))
    if node.target is Target.IN_NAMESPACE:
        return build.tcl("var_in", *codes)
    if node.target is Target.LEVEL and not body.framed:
        return build.tcl("caller_var", name)
    if node.target is Target.LEVEL:
        return build.tcl("var_at", codes[0] if codes[1:] else build.const(1), name)
    if node.target is Target.NAMESPACE and str(name.text).startswith("::"):
        return build.method(out.module.names.namespace("::"), "variable", name)
    if body.framed:
        return build.tcl("namespace_var", as_text(name))
    namespace = out.module.names.namespace(spelled_namespace(body))
    return build.method(namespace, "variable", as_text(name))


@statement_form(TokenDeclaration)
def _token_declaration(out: Emitter, node: TokenDeclaration, sink: Sink) -> None:
    if not out.body.plain:  # else the link that follows declares it
        out.add(ast.Expr(build.tcl("variable", *out.values(node.operands))))


@statement_form(ElementLink)
def _element_link(out: Emitter, node: ElementLink, sink: Sink) -> None:
    element = reference(out, node.place)
    if isinstance(element, NamedReference):
        words = build.const(0), element.full_name(), build.const(node.local)
        out.add(ast.Expr(build.tcl("upvar", *words)))
    else:
        assert isinstance(element, CellReference) and element.part is not None
        found = build.method(element.identifier, "element", as_text(element.part))
        out.add(build.assign(out.names.python[node.local], found))
    out.give(sink, build.empty())
