"""Commands on text: `string`, `regexp`, `regsub` and `subst`."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Sequence

from tcl2py.analysis.reader import Reader, form
from tcl2py.grammar.nodes import Word
from tcl2py.grammar.parsing import parse_template
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_text, interpolate, item_or_empty
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Computed, Node, Sink
from tcl2py.lowering.places import Place
from tcl2py.runtime.core.registry import find_spec
from tcl2py.runtime.values.globbing import is_literal

from .builtins import BuiltinCall, generic_call, switch_count
from .operators import compare_texts
from .updates import Assignment, unpack

_PATTERN_SWITCHES = ("-nocase", "-line", "-lineanchor", "-linestop", "-expanded")


def _on_text(command: str, count: int) -> Callable[[Callable[..., Code]], None]:
    """Declare a command of `count` words, the first of which is read as text."""

    def declare(combine: Callable[..., Code]) -> None:
        @form(command)
        def read(reader: Reader, words: Sequence[Word]) -> Node | None:
            if len(words) != count:
                return None
            return Computed(
                [reader.word(words[0], "text"), *reader.words(words[1:])], combine, 1
            )

    return declare


@_on_text("string length", 1)
def _length(text: Code) -> Code:
    return Code(call("len", as_text(text)), types.NATURAL)


def _plus_one(code: Code) -> ast.expr:
    if code.text is not None:
        return build.const(int(code.text) + 1)
    return ast.BinOp(code.expr, ast.Add(), build.const(1))


def _slice(text: Code, start: ast.expr | None, stop: ast.expr | None) -> Code:
    start = None if isinstance(start, ast.Constant) and start.value == 0 else start
    return Code(build.item(as_text(text).expr, ast.Slice(start, stop, None)), types.STR)


@_on_text("string index", 2)
def _index(text: Code, index: Code) -> Code:
    if (
        index.is_a(types.INT)
        and type(index.expr) is ast.Name
        and text.is_a(types.STR)
        and text.is_simple
    ):
        return item_or_empty(text, index, types.STR)
    if index.is_a(types.NATURAL) and index.is_simple:
        return _slice(text, index.expr, _plus_one(index))
    if index.text == "end":
        return _slice(text, build.const(-1), None)
    return Code(call("string_index", text, index), types.STR)


@_on_text("string range", 3)
def _range(text: Code, first: Code, last: Code) -> Code:
    if first.is_a(types.NATURAL):
        if last.is_a(types.NATURAL):
            return _slice(text, first.expr, _plus_one(last))
        back = (last.text or "").removeprefix("end-")
        if last.text == "end":
            return _slice(text, first.expr, None)
        if back != last.text and back.isascii() and back.isdigit() and back[0] != "0":
            return _slice(text, first.expr, build.const(-int(back)))
    return Code(call("string_range", text, first, last), types.STR)


@_on_text("string equal", 2)
def _equal(left: Code, right: Code) -> Code:
    return compare_texts(left, ast.Eq(), right)


@form("string cat")
def read_cat(reader: Reader, words: Sequence[Word]) -> Node:
    return Computed(
        [reader.word(word, "text") for word in words],
        lambda *codes: interpolate([*codes]),
    )


def glob_test(pattern: Code, text: Code, nocase: bool = False) -> ast.expr:
    core = (pattern.text or "").strip("*")
    if nocase or not core or not is_literal(core):
        named = {"nocase": build.const(True)} if nocase else {}
        return call("glob_match", pattern, text, **named)
    opens, closes = str(pattern.text).startswith("*"), str(pattern.text).endswith("*")
    subject = as_text(text).expr
    if opens == closes:
        if opens:
            return build.compare(build.const(core), ast.In(), subject)
        return build.compare(subject, ast.Eq(), build.const(core))
    return build.method(
        subject, "endswith" if opens else "startswith", build.const(core)
    )


@form("string match")
def read_match(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 2:
        return None
    operands = [reader.word(word, "text") for word in words]
    return Computed(
        operands, lambda pattern, text: Code(glob_test(pattern, text), types.BOOL), 2
    )


def regex(out: Emitter, pattern: str, switches: Sequence[str]) -> ast.expr:
    """A pattern that is made once, at the top level."""
    value = build.tcl("regex", *map(build.const, (pattern, *switches)))
    owner = out.body.name.rpartition("::")[2] if out.body.kind.has_locals else ""
    owner = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", owner)
    key = (out.body, out.site if out.at_module_level else None, pattern, *switches)
    return out.module.hoist(out, key, f"{owner}_pattern".upper().lstrip("_"), value)


@form("regexp")
def read_regexp(reader: Reader, words: Sequence[Word]) -> Node | None:
    count = switch_count(words)
    switches = [str(word.text) for word in words[:count] if word.text != "--"]
    if len(words) < count + 2 or not set(switches) <= set(_PATTERN_SWITCHES):
        return None
    pattern, subject, *names = words[count:]
    start = pattern.parts[0] if pattern.parts else ""
    is_no_switch = (count and words[count - 1].text == "--") or (
        isinstance(start, str) and start[:1] != "-"
    )
    if not is_no_switch or not all(map(reader.is_stable, names)):
        return None
    source, text = reader.word(pattern, "text"), reader.word(subject, "text")
    return RegexpMatch(
        source, switches, text, [reader.place(w, writes=True) for w in names]
    )


class RegexpMatch(Node):
    def __init__(
        self, pattern: Node, switches: list[str], subject: Node, places: list[Place]
    ) -> None:
        self.pattern = pattern
        self.switches = switches
        self.subject = subject
        self.places = places
        self.is_pure = pattern.is_pure and subject.is_pure and not places

    def _search(self, out: Emitter) -> ast.expr:
        pattern, subject = out.values([self.pattern, self.subject])
        if pattern.text is not None:
            compiled = regex(out, pattern.text, self.switches)
        else:
            compiled = build.tcl(
                "regex", as_text(pattern), *map(build.const, self.switches)
            )
        if not self.places:
            return build.method(compiled, "matches", subject)
        return build.method(compiled, "groups", subject, build.const(len(self.places)))

    def as_branch(self, out: Emitter) -> tuple[ast.expr, Callable[[], object] | None]:
        """A test for `if`, and what must run first when it holds."""
        search = self._search(out)
        if not self.places:
            return search, None
        match = out.temporary("match")
        test = ast.NamedExpr(ast.Name(match, build.STORE), search)
        return test, lambda: unpack(out, self.places, build.name(match), types.STR)

    def value(self, out: Emitter) -> Code:
        test, opening = self.as_branch(out)
        if opening is None:
            return Code(test, types.BOOL)
        assert isinstance(test, ast.NamedExpr)
        missed = out.state()
        with out.capture() as statements:
            opening()
        out.add(ast.If(test, statements, []))
        out.resume(missed, out.state())
        return Code(
            build.compare(build.name(test.target.id), ast.IsNot(), build.const(None)),
            types.BOOL,
        )

    def emit(self, out: Emitter, sink: Sink) -> None:
        code = self.value(out)
        if sink is not None:
            sink(code)
        elif not self.places:
            out.add(ast.Expr(code.expr))


@form("regsub")
def read_regsub(reader: Reader, words: Sequence[Word]) -> Node | None:
    """With its count unused, `regsub ... name` is `set name [regsub ...]`."""
    if (
        reader.used
        or len(words) != switch_count(words) + 4
        or not reader.is_stable(words[-1])
    ):
        return None
    replaced = generic_call(reader, "regsub", words[:-1])
    return Assignment(reader.place(words[-1], writes=True), replaced)


@form("subst")
def read_subst(reader: Reader, words: Sequence[Word]) -> Node | None:
    letters = {"-nobackslashes": "b", "-nocommands": "c", "-novariables": "v"}
    if not words or any(word.text not in letters for word in words[:-1]):
        return None
    if {"-nocommands", "-novariables"} <= {word.text for word in words[:-1]}:
        return BuiltinCall("subst", find_spec("subst"), reader.words(words))
    if reader.options.dynamic:
        return None
    text = words[-1].text
    if text is None or (
        "[" in text and any(w in text for w in ("break", "continue", "return"))
    ):
        return None
    kinds = "".join(set("bcv") - {letters[str(word.text)] for word in words[:-1]})
    parts, fault = reader.parse_once(
        words[-1], "subst", lambda word: parse_template(word, "".join(sorted(kinds)))
    )
    return None if fault else reader.parts(parts)
