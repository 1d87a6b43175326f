"""`break`, `continue`, `return`, `error`, `throw` and `tailcall`."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.analysis.facts import FAR, Kind, tail_of
from tcl2py.analysis.reader import Reader, form
from tcl2py.grammar.nodes import Command, Word
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Literal, Node, Sink


@form("break")
def read_break(reader: Reader, words: Sequence[Word]) -> Node | None:
    return None if words else Jump("break", reader.jump_is_native("break"))


@form("continue")
def read_continue(reader: Reader, words: Sequence[Word]) -> Node | None:
    return None if words else Jump("continue", reader.jump_is_native("continue"))


class Jump(Node):
    def __init__(self, word: str, native: bool) -> None:
        self.word = word
        self.native = native

    def emit(self, out: Emitter, sink: Sink) -> None:
        if not self.native:
            out.leave(build.throw(self.word.capitalize()))
            return
        loop = out.loops[-1]
        if self.word == "break":
            loop.breaks.append(out.state())
            out.leave(ast.Break())
            return
        if loop.step is not None:
            loop.step()
        loop.continues.append(out.state())
        out.leave(ast.Continue())


class Raise(Node):
    """Raises what a runtime function or class makes of the operands."""

    def __init__(
        self, maker: str, operands: list[Node], order: Sequence[int] | None = None
    ) -> None:
        """`order` gives the operands' positions as arguments, where it is not Tcl's."""
        self.maker = maker
        self.operands = operands
        self.order = range(len(operands)) if order is None else order

    def emit(self, out: Emitter, sink: Sink) -> None:
        effects = out.effects
        codes = out.values(self.operands)
        if out.effects != effects and list(self.order) != sorted(self.order):
            codes = [out.simple(code, "earlier") for code in codes]
        out.leave(
            build.throw(call(self.maker, *(codes[position] for position in self.order)))
        )


@form("error")
def read_error(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) == 1 or (len(words) == 3 and words[1].text == ""):
        return Raise("TclError", reader.words(words[::2]))
    return None


@form("throw")
def read_throw(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 2 or not reader.elements(words[0]):
        return None
    return Raise("TclError", reader.words(words), order=(1, 0))


@form("return")
def read_return(reader: Reader, words: Sequence[Word]) -> Node | None:
    keys = [word.text for word in words[:-1:2]]
    options = dict(zip(keys, words[1::2], strict=False))
    result = words[-1] if len(words) % 2 else None
    code = options["-code"].text if "-code" in options else "ok"
    if not keys or (keys == ["-code"] and code in ("ok", "0")):
        value = reader.word(result) if result else Literal("")
        if _ends_file(reader):
            return FileResult(value)
        if reader.jump_is_native("return"):
            return Return(value)
        return Raise("Return", [value] if result else [])
    if code in ("error", "1") and result and _can_raise_directly(reader, keys):
        operands = reader.words(
            [word for key, word in options.items() if key != "-code"] + [result]
        )
        given = [key for key in keys if key != "-code"]
        if "-errorinfo" in given and "-errorcode" not in given:
            operands.insert(0, Literal("NONE"))
            given.insert(0, "-errorcode")
        order = [
            given.index(key) for key in ("-errorcode", "-errorinfo") if key in given
        ]
        return Raise("failure", operands, [len(given), *order])
    level_word = options["-level"].text if "-level" in options else "1"
    is_known = (
        None not in keys and "-options" not in keys and (level_word or "").isdecimal()
    )
    level = int(level_word or 1) if is_known else None
    node = Returning(reader.words(words), leaves=bool(level))
    reader.jump_is_native("return")
    body = reader.body
    body.framed = body.raises = True
    if not level:
        reader.may_jump()
    if code not in ("error", "1") or level != 1:
        levels = (1 if level is None else level) + (code in ("return", "2"))
        body.jumps = max(body.jumps, min(levels, FAR))
    return node


def _ends_file(reader: Reader) -> bool:
    if (
        reader.body.kind is not Kind.FILE
        or not reader.certain
        or reader.options.dynamic
    ):
        return False
    command: Command = reader.command
    rest = command.source.text[command.end :].replace(";", "\n").splitlines()
    return all(line.strip()[:1] in ("", "#") for line in rest)


def _can_raise_directly(reader: Reader, keys: list[str | None]) -> bool:
    """Whether `return -code error` is the same as raising the error here."""
    if len(set(keys)) < len(keys) or not set(keys) <= {
        "-code",
        "-errorcode",
        "-errorinfo",
    }:
        return False
    enclosures = reader.context.enclosures
    return reader.body.kind.has_locals and not any(
        e.catches or "return" in e.obstructs for e in enclosures
    )


class FileResult(Node):
    """`return` as a file's last command."""

    is_result = True

    def __init__(self, result: Node) -> None:
        self.result = result

    def emit(self, out: Emitter, sink: Sink) -> None:
        out.run(self.result, sink)


class Return(Node):
    def __init__(self, result: Node) -> None:
        self.result = result

    def emit(self, out: Emitter, sink: Sink) -> None:
        assert out.returns is not None
        if out.reachable:
            out.run(self.result, out.returns)
        else:
            out.returns(out.value(self.result))


class Returning(Node):
    """`return` with options, which the runtime works out."""

    def __init__(self, words: list[Node], leaves: bool) -> None:
        self.words = words
        self.leaves = leaves

    def emit(self, out: Emitter, sink: Sink) -> None:
        expr = call("returning", *out.values(self.words))
        if self.leaves or sink is None:
            out.add(ast.Expr(expr))
            out.reachable = out.reachable and not self.leaves
        else:
            sink(Code(expr))


@form("tailcall")
def read_tailcall(reader: Reader, words: Sequence[Word]) -> Node | None:
    body = reader.body
    if not body.kind.has_locals:
        return None
    body.framed = body.raises = True
    # The command runs as if the proc's caller had called it.
    if not words or words[0].text not in (body.name, tail_of(body.name)):
        body.expose(1)
        body.jumps = max(body.jumps, 1)
    return TailCall(reader.words(words))


class TailCall(Node):
    def __init__(self, words: list[Node]) -> None:
        self.words = words

    def emit(self, out: Emitter, sink: Sink) -> None:
        out.leave(ast.Expr(build.tcl("tailcall", *out.values(self.words))))
