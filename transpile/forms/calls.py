"""Calls of procs, host commands and commands that nothing is known about."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.analysis.facts import CallSite, Definition
from tcl2py.analysis.reader import Reader
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import as_number
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.functions import result_type, takes_number
from tcl2py.lowering.naming import is_attribute
from tcl2py.lowering.nodes import Node, Sink


def user_call(reader: Reader, words: Sequence[Word]) -> Node:
    head, *arguments = reader.words(words)
    name = None if words[0].expand else words[0].text
    return Call(head, reader.call_site(name, arguments))


class Call(Node):
    def __init__(self, head: Node, site: CallSite) -> None:
        self.head = head
        self.call_site = site

    def value(self, out: Emitter) -> Code:
        code = self._call(out)
        if code.type == types.EMPTY:  # the function returns None
            return Code(ast.BoolOp(ast.Or(), [code.expr, build.const("")]), types.STR)
        return code

    def emit(self, out: Emitter, sink: Sink) -> None:
        code = self._call(out)
        if sink is None or code.type == types.EMPTY:
            out.add(ast.Expr(code.expr))
            code = build.literal("")
        out.give(sink, code)

    def _call(self, out: Emitter) -> Code:
        site = self.call_site
        if site.direct is not None:
            code = self._direct(out, site.direct)
        elif site.host is not None:
            code = self._host(out, site.host)
        elif site.name is not None:
            code = Code(build.tcl("call", out.value(self.head), *self._arguments(out)))
        else:
            code = Code(build.tcl("call", *out.values([self.head, *site.arguments])))
        out.called()
        build.mark(code.expr, "calls_proc", True)
        return code

    def _arguments(self, out: Emitter) -> list[Code]:
        arguments = out.values(self.call_site.arguments)
        for position in self.call_site.by_name if out.body.plain else ():
            variable = out.names.python[str(arguments[position].text)]
            arguments[position] = Code(build.name(variable))
        return arguments

    def _direct(self, out: Emitter, definition: Definition) -> Code:
        body = definition.body
        arguments = self._arguments(out)[self.call_site.skipped :]
        for position, (name, default) in enumerate(body.named[: len(arguments)]):
            if not body.framed and takes_number(body, name, default):
                arguments[position] = as_number(arguments[position])
        kind = result_type(out.module, body, out.body)
        return Code(build.call(definition.function_name, *arguments), kind)

    def _host(self, out: Emitter, host: str) -> Code:
        module, name = out.module.hosts[host], str(self.call_site.name).removeprefix(
            "::"
        )
        if is_attribute(name):
            function = build.attribute(module, name)
        else:
            function = build.item(build.name(module), build.const(name))
        return Code(build.call(function, *out.values(self.call_site.arguments)))
