"""`break`, `continue`, `return`, `error`, `throw` and `tailcall`."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.ir.bodies import Kind
from tcl2py.ir.control import FileResult, Jump, Returning, TailCall, Throw
from tcl2py.ir.nodes import Node, literal

from .forms import form
from .reader import Reader


@form("break")
def read_break(reader: Reader, words: Sequence[Word]) -> Node | None:
    return None if words else Jump((), "break")


@form("continue")
def read_continue(reader: Reader, words: Sequence[Word]) -> Node | None:
    return None if words else Jump((), "continue")


@form("error")
def read_error(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) == 1 or (len(words) == 3 and words[1].text == ""):
        return Throw(reader.words(words[::2]))
    return None


@form("throw")
def read_throw(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 2 or not reader.elements(words[0]):
        return None
    return Throw(reader.words(words), code_first=True)


@form("return")
def read_return(reader: Reader, words: Sequence[Word]) -> Node | None:
    keys = [word.text for word in words[:-1:2]]
    options = dict(zip(keys, words[1::2], strict=False))
    code = options["-code"].text if "-code" in options else "ok"
    if not keys or (keys == ["-code"] and code in ("ok", "0")):
        result = reader.word(words[-1]) if len(words) % 2 else literal("")
        return FileResult([result]) if _ends_file(reader) else Jump([result], "return")
    level = options["-level"].text if "-level" in options else "1"
    if None in keys or "-options" in keys:
        code = level = None
    known_level = int(level) if level and level.isascii() and level.isdigit() else None
    return Returning(reader.words(words), keys, code, known_level)


def _ends_file(reader: Reader) -> bool:
    if (
        reader.body.kind is not Kind.FILE
        or not reader.certain
        or reader.context.indents
    ):
        return False
    command = reader.command
    rest = command.source.text[command.end :].replace(";", "\n").splitlines()
    return all(line.strip()[:1] in ("", "#") for line in rest)


@form("tailcall", expands=True)
def read_tailcall(reader: Reader, words: Sequence[Word]) -> Node | None:
    return TailCall(reader.words(words)) if reader.body.kind.has_locals else None
