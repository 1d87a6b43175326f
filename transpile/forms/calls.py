"""Calls: of built-in commands, procs, lambdas, hosts, and what nothing is known about."""

from __future__ import annotations

import ast
import re

from tcl2py.analysis import builtins
from tcl2py.analysis.conversions import is_block, is_callback
from tcl2py.ir import types
from tcl2py.ir.bodies import CallSite, Definition, HostCommand, Storage
from tcl2py.ir.definitions import Outlined
from tcl2py.ir.nodes import (
    Apply,
    Builtin,
    Call,
    Expanded,
    HostBlock,
    Uplevel,
    variable_of,
)
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import held
from tcl2py.lowering.dispatch import Sink, expression_form, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.hints import FinalCall
from tcl2py.lowering.naming import is_attribute

from .containers import as_table
from .objects import own_call, snit_call
from .porting.files import printed
from .porting.natives import as_native
from .porting.tools import host_arguments, with_bus_indices

# A word with anything else in it is more likely a slip than a name.
_SPELLABLE = re.compile(r"[!#%&'*+\-./:<=>?@^|~\w]{1,80}", re.ASCII)


@expression_form(Builtin)
def _builtin(out: Emitter, node: Builtin) -> ast.expr:
    arguments = out.values(node.operands)
    if out.options.port and (native := as_native(out, node, arguments)):
        return native
    if node.spec is None:
        is_absolute = node.site and (node.site.words[0].text or "").startswith("::")
        name = f"::{node.name}" if is_absolute else node.name
        return build.tcl("call", *map(build.const, name.split(" ")), *arguments)
    if node.name == "array set" and not any(type(n) is Expanded for n in node.operands):
        arguments[1:2] = [as_table(out, entries) for entries in arguments[1:2]]
    return build.tcl(node.name, *arguments)


@statement_form(Builtin)
def _builtin_alone(out: Emitter, node: Builtin, sink: Sink) -> None:
    is_printable = out.options.port and node.name == "puts" and node.spec is not None
    if is_printable and (statement := printed(out, node)):
        out.add(ast.Expr(statement))
        out.give(sink, build.empty())
        return
    code = out.value(node)
    if node.spec is not None and node.name in builtins.NEVER_RETURN:
        out.add(FinalCall(code.expr))
    elif node.spec is not None and node.name in builtins.WITHOUT_RESULT:
        out.add(ast.Expr(code.expr))
        out.give(sink, build.empty())
    else:
        out.finish(sink, code)


@expression_form(Uplevel)
def _uplevel(out: Emitter, node: Uplevel) -> ast.expr:
    name = variable_of(node.operands[-1])
    if name is not None and is_block(out.body, name):
        return build.call(out.names.python[name])
    return build.tcl("uplevel", *out.values(node.operands))


@expression_form(Outlined)
def _outlined(out: Emitter, node: Outlined) -> ast.expr:
    name = out.module.compiled_literal(out, node.body, has_text=False)
    return build.call(name, out.variables())


@expression_form(Apply)
def _apply(out: Emitter, node: Apply) -> ast.expr:
    name = variable_of(node.operands[0])
    function, *arguments = out.values(node.operands)
    if name is not None and is_callback(out.body, name):
        return build.call(function.expr, *arguments)
    if name is not None and node.call.known and not node.call.is_tools:
        callback = build.tcl("callback", function, build.const(len(arguments)))
        return build.call(callback, *arguments)
    return build.tcl("apply", function, *arguments)


def _gives_none(site: CallSite) -> bool:
    return site.direct is not None and site.direct.body.result == types.EMPTY


@expression_form(Call)
def _call_for_value(out: Emitter, node: Call) -> ast.expr:
    call = _call(out, node)
    return (
        ast.BoolOp(ast.Or(), [call, build.const("")])
        if _gives_none(node.call)
        else call
    )


@statement_form(Call)
def _call_alone(out: Emitter, node: Call, sink: Sink) -> None:
    # The callee may be redefined to give a result, which its caller must then pass on.
    passes_on = sink is out.returns and out.body.result == types.EMPTY
    if sink is None or (_gives_none(node.call) and out.options.port):
        out.add(ast.Expr(_call(out, node)))
        out.give(sink, build.empty())
    else:
        sink(
            Code(
                _call(out, node) if passes_on else _call_for_value(out, node), node.type
            )
        )


def _call(out: Emitter, node: Call) -> ast.expr:
    call = snit_call(out, node) or _command_call(out, node)
    out.module.origins.calls.add(call)
    if out.site is not None:
        out.module.origins.commands[call] = out.site
    return call


def _command_call(out: Emitter, node: Call) -> ast.expr:
    site = node.call
    is_tools = out.options.port and (site.host is not None or site.is_tools)
    words = [*map(with_bus_indices, node.operands)] if is_tools else node.operands
    head, *arguments = out.values(words)
    for position in site.by_name:
        name = str(arguments[position].text)
        if out.body.storage(name) is Storage.CELL:
            arguments[position] = Code(build.name(out.names.python[name]))
    if site.direct is not None:
        return _direct(out, site.direct, arguments[site.skipped :])
    if site.host is not None:
        return _host(out, site, site.host, arguments)
    return _by_name(out, site, head, arguments)


def _direct(out: Emitter, definition: Definition, arguments: list[Code]) -> ast.expr:
    body = definition.body
    # A function with a frame is called through the runtime, which converts for it.
    for position, parameter in enumerate(
        () if body.framed else body.named[: len(arguments)]
    ):
        arguments[position] = held(arguments[position], parameter.takes, out.floats)
    return build.call(out.module.names.functions[body], *arguments)


def _by_name(
    out: Emitter, site: CallSite, head: Code, arguments: list[Code]
) -> ast.expr:
    word, is_member = site.name, out.body.has_self and not out.body.is_given_frame
    if is_member and (on_self := own_call(out, site, arguments)):
        return on_self
    library = out.options.surroundings.importable.get(word or "")
    if library and is_attribute(str(word)) and out.body.namespace == "::":
        return build.call(out.module.names.library_proc(str(word), library), *arguments)
    if word is not None and not out.options.in_memory and _SPELLABLE.fullmatch(word):
        is_checked = word in out.module.checked_words and not site.jumps
        return build.call(out.module.names.command(word, is_checked), *arguments)
    # With --port, one spelling serves wherever a jump could only be an error.
    is_checked = not site.jumps and (
        site.in_loop or out.options.port and not out.catching
    )
    stays = is_checked or (site.targets and not site.jumps)
    if stays and site.method and head.type == types.OTHER:
        return build.method(head.expr, site.method, *arguments[1:])
    if is_checked and not out.options.in_memory:
        return build.call(out.module.names.checked_call(), head, *arguments)
    return build.tcl("call_in_loop" if is_checked else "call", head, *arguments)


def _host(
    out: Emitter, site: CallSite, host: HostCommand, arguments: list[Code]
) -> ast.expr:
    module, name = out.module.names.hosts[host.module], str(site.name).removeprefix(
        "::"
    )
    if is_attribute(name):
        function = build.attribute(module, name)
    else:
        function = build.item(build.name(module), build.const(name))
    if not out.options.port:
        return build.call(function, *arguments)
    arguments, named = host_arguments(out, site, host, arguments)
    return build.call(function, *arguments, **named)


@expression_form(HostBlock)
def _host_block(out: Emitter, node: HostBlock) -> ast.expr:
    """A function of no arguments, defined just before the call that is given it."""
    name = out.temporary(node.role)

    def give_back(code: Code) -> None:
        if code.text != "":
            out.add(ast.Return(code.expr))

    steps, out.steps = out.steps, [None]  # nothing is hoisted into the function
    statements = out.captured(node.body, give_back)
    out.steps = steps
    shared = sorted(build.stored_names(statements) & set(out.names.python.values()))
    if shared and out.body.plain:
        statements.insert(
            0, (ast.Global if out.at_module_level else ast.Nonlocal)(shared)
        )
    out.add(build.function(name, None, statements))
    return build.name(name)
