"""`proc` and `namespace eval`."""

from __future__ import annotations

import ast

from tcl2py.ir.bodies import Body
from tcl2py.ir.definitions import LazyProc, NamespaceEval, ProcDefinition
from tcl2py.ir.nodes import Block
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.dispatch import Sink, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import Function, lower_function
from tcl2py.lowering.module_names import spelled_namespace


def define(out: Emitter, function: Function, name: str, decorator: ast.expr) -> None:
    out.hoisted.update(function.hoisted)
    out.add(function.definition(name, decorator))


@statement_form(ProcDefinition)
def _proc(out: Emitter, node: ProcDefinition, sink: Sink) -> None:
    body = node.definition.body
    function, identifier = (
        lower_function(out.module, body),
        out.module.names.functions[body],
    )
    name = out.value(node.operands[0])
    arguments = [] if name.text == identifier else [name]
    named = dict(function.settings)
    if out.module.keeps_body(node.definition):
        named["body"] = build.const(body.text)
    decorator = build.attribute("tcl", "proc")
    if arguments or named:
        decorator = build.call(decorator, *arguments, **named)
    define(out, function, identifier, decorator)
    out.give(sink, build.empty())


@statement_form(LazyProc)
def _lazy_proc(out: Emitter, node: LazyProc, sink: Sink) -> None:
    out.add(ast.Expr(build.tcl("lazy_proc", *out.values(node.operands))))
    out.give(sink, build.empty())


def emit_with(out: Emitter, scope: ast.expr, body: Body, wants_result: bool) -> Code:
    """Emit a body that runs in a namespace of its own, and give its result."""
    inner, result = out.nested(body, view="ns"), build.empty()
    if not wants_result:
        inner.run(body.node)
    else:
        result = inner.value(body.node)
        if not isinstance(result.expr, ast.Constant):
            result = inner.stored(result, "result")
    out.hoisted.update(inner.hoisted)
    out.add(build.with_block(scope, "ns" if inner.view_used else None, inner.block))
    return result


@statement_form(NamespaceEval)
def _namespace_eval(out: Emitter, node: NamespaceEval, sink: Sink) -> None:
    script = node.body.node
    if type(script) is Block and not script.commands and not out.options.in_memory:
        out.run(script)  # its comments
        out.add(ast.Expr(build.tcl("create_namespace", *out.values(node.operands))))
        out.give(sink, build.empty())
        return
    if node.body.namespace is not None and out.at_module_level:
        scope = out.module.names.namespace(spelled_namespace(node.body))
    else:
        scope = build.tcl("namespace", *out.values(node.operands))
    if not out.options.exact or node.body not in out.module.uses_builtins:
        out.give(sink, emit_with(out, scope, node.body, sink is not None))
        return
    # Where a built-in command means something else by now, the text is compiled again.
    scope = out.simple(Code(scope), "subject").expr
    with out.capture() as translated:
        out.give(sink, emit_with(out, scope, node.body, sink is not None))
    with out.capture() as from_text:
        out.finish(
            sink, Code(build.method(scope, "evaluate", build.const(node.body.text)))
        )
    out.add(ast.If(build.method(scope, "is_as_compiled"), translated, from_text))
