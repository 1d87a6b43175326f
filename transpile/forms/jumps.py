"""`break`, `continue`, `return`, `error`, `throw` and `tailcall`."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.ir.control import Fault, FileResult, Jump, Returning, TailCall, Throw
from tcl2py.ir.nodes import Node, text_of
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.dispatch import Sink, statement_form
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.hints import FinalCall


@statement_form(Jump)
def _jump(out: Emitter, node: Jump, sink: Sink) -> None:
    if node.word == "return" and node.is_native:
        with out.capture() as statements:
            out.run(node.operands[0], out.returns)
        out.block += statements
    elif node.word == "return":
        results = [each for each in node.operands if text_of(each) != ""]
        out.add(build.throw(call("Return", *out.values(results))))
    elif not node.is_native:
        out.add(build.throw(node.word.capitalize()))
    elif node.word == "break":
        out.add(ast.Break())
    else:
        step = out.steps[-1]
        if step is not None:
            out.run(step)
        out.add(ast.Continue())


@statement_form(FileResult)
def _file_result(out: Emitter, node: FileResult, sink: Sink) -> None:
    out.run(node.operands[0], sink)


def _reordered(out: Emitter, words: Sequence[Node]) -> list[Code]:
    """The values of words that will be passed in another order."""
    codes = out.values(words)
    if any(word.changes for word in words) and sum(not c.is_simple for c in codes) > 1:
        return [out.simple(code, "earlier") for code in codes]
    return codes


@statement_form(Throw)
def _throw(out: Emitter, node: Throw, sink: Sink) -> None:
    codes = (
        _reordered(out, node.operands)[::-1]
        if node.code_first
        else out.values(node.operands)
    )
    out.add(build.throw(call("TclError", *codes)))


@statement_form(Fault)
def _fault(out: Emitter, node: Fault, sink: Sink) -> None:
    words = [node.message] if node.code == "NONE" else [node.message, node.code]
    out.add(build.throw(call("TclError", *map(build.const, words))))


@statement_form(Returning)
def _returning(out: Emitter, node: Returning, sink: Sink) -> None:
    if node.is_failure:
        *pairs, message = _reordered(out, node.operands)
        options = dict(zip(node.keys, pairs[1::2], strict=True))
        if "-errorinfo" in options:
            options.setdefault("-errorcode", build.literal("NONE"))
        details = [
            options[key] for key in ("-errorcode", "-errorinfo") if key in options
        ]
        out.add(build.throw(call("failure", message, *details)))
    elif node.level:
        out.add(FinalCall(call("returning", *out.values(node.operands))))
    else:
        out.finish(sink, Code(call("returning", *out.values(node.operands))))


@statement_form(TailCall)
def _tailcall(out: Emitter, node: TailCall, sink: Sink) -> None:
    out.add(FinalCall(build.tcl("tailcall", *out.values(node.operands))))
