"""`global`, `variable`, `upvar`: in a plain proc, a link is a local that holds a `Var`."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Sequence

from tcl2py.analysis.facts import FAR, Kind, tail_of
from tcl2py.analysis.reader import Reader, form, is_qualified
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build
from tcl2py.lowering.build import Code
from tcl2py.lowering.coercions import as_text
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Block, Effect, Literal, Node
from tcl2py.lowering.places import CellReference, NamedReference, Place

from .builtins import generic_call

# Gives the `Var` to link to, from the values of the link's operands.
Finder = Callable[..., ast.expr]


class Link(Effect):
    def __init__(
        self,
        command: str,
        local: str,
        operands: list[Node],
        find: Finder,
        initial: Node | None = None,
    ) -> None:
        """`operands` are the command's words, without the local name or initial value."""
        self.command = command
        self.local = local
        self.operands = operands
        self.find = find
        self.initial = initial

    def perform(self, out: Emitter) -> None:
        codes = out.values([*self.operands, *filter(None, [self.initial])])
        if not out.body.plain:
            last = (
                []
                if self.command in ("global", "variable")
                else [build.const(self.local)]
            )
            out.add(ast.Expr(build.tcl(self.command, *codes, *last)))
            out.called()
            return
        identifier = out.names.python[self.local]
        initial = out.simple(codes.pop(), "initial") if self.initial else None
        out.add(build.assign(identifier, self.find(out, *codes)))
        if initial is not None:
            out.add(
                build.assign(
                    build.as_target(build.attribute(identifier, "value")), initial.expr
                )
            )


def _local_name(word: Word, is_tail: bool) -> str | None:
    if word.text is not None:
        return tail_of(word.text) if is_tail else word.text
    last = word.parts[-1]
    # As in `variable ${object}::state`.
    if is_tail and isinstance(last, str) and "::" in last and not word.expand:
        return tail_of(last)
    return None


def _local_names(
    reader: Reader, words: Sequence[Word], tails: bool
) -> list[str] | None:
    """The names that links get, if each is known and one that a proc can hold."""
    names = [_local_name(word, tails) for word in words]
    if not reader.body.kind.has_locals or any(
        not n or "(" in n or "::" in n for n in names
    ):
        return None
    return [str(name) for name in names]


def _global_var(out: Emitter, *codes: Code) -> ast.expr:
    return build.tcl("global_var", codes[-1])


@form("global")
def read_global(reader: Reader, words: Sequence[Word]) -> Node | None:
    names = _local_names(reader, words, tails=True)
    if names is None:
        return None
    links: list[Node] = []
    for name, word in zip(names, words, strict=True):
        links.append(Link("global", name, [reader.word(word)], _global_var))
        reader.link(name)
    return Block(links)


@form("variable")
def read_variable(reader: Reader, words: Sequence[Word]) -> Node | None:
    names = _local_names(reader, words[::2], tails=True)
    if names is None:
        return _token(reader, words[0]) if len(words) == 1 else None
    body = reader.body
    namespace = body.namespace

    def find(out: Emitter, name: Code) -> ast.expr:
        name = as_text(name)
        if str(name.text).startswith("::"):
            return build.method(out.module.namespace("::"), "variable", name)
        if body.framed or namespace is None:
            return build.tcl("namespace_var", name)
        return build.method(out.module.namespace(namespace), "variable", name)

    body.bound = True
    body.framed |= namespace is None or body.kind is not Kind.PROC
    values: list[Node | None] = [*reader.words(words[1::2]), None]
    links: list[Node] = []
    for name, word, value in zip(names, words[::2], values, strict=False):
        links.append(Link("variable", name, [reader.word(word)], find, value))
        reader.link(name)
    return Block(links)


def _token(reader: Reader, word: Word) -> Node | None:
    """`variable $token; upvar 0 $token state`, where only `state` is meant for use."""
    spelled, command = _spelling(word), reader.command
    follows = re.compile(rf"[\s;]*upvar\s+0\s+{re.escape(spelled)}\s+\w+[ \t]*[\n;]")
    if not (
        reader.body.kind.has_locals
        and reader.options.assumes
        and re.fullmatch(r"\$\w+", spelled)
    ):
        return None
    if (
        not follows.match(command.source.text, command.end)
        or reader.builtin("upvar") is None
    ):
        return None
    reader.body.framed = True
    reader.declared_token = spelled
    return TokenDeclaration(reader.word(word))


class TokenDeclaration(Effect):
    def __init__(self, name: Node) -> None:
        self.name = name

    def perform(self, out: Emitter) -> None:
        if not out.body.plain:  # else the link that follows declares it
            out.add(ast.Expr(build.tcl("variable", out.value(self.name))))


@form("namespace upvar")
def read_namespace_upvar(reader: Reader, words: Sequence[Word]) -> Node | None:
    names = _local_names(reader, words[2::2], tails=False)
    if (
        not names
        or len(words) % 2 == 0
        or (len(names) > 1 and not reader.is_stable(words[0]))
    ):
        return None
    reader.body.framed = True

    def find(out: Emitter, namespace: Code, other: Code) -> ast.expr:
        return build.tcl("var_in", namespace, other)

    links: list[Node] = []
    for name, word in zip(names, words[1::2], strict=True):
        links.append(
            Link("namespace upvar", name, reader.words([words[0], word]), find)
        )
        reader.link(name)
    return Block(links)


def level_reach(word: Word | None) -> int:
    """How far up a level can be. No word is the default, one."""
    if word is None:
        return 1
    if word.text == "#0":
        return 0
    return (
        int(word.text)
        if word.text and word.text.isascii() and word.text.isdigit()
        else FAR
    )


@form("upvar")
def read_upvar(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) < 2:
        return None
    level, pairs = (words[0], words[1:]) if len(words) % 2 else (None, words)
    body, reach = reader.body, level_reach(level)
    names = _local_names(reader, pairs[1::2], tails=False)
    if reach == FAR:
        reader.need_variables("links at a level that may be its own")
        body.aliases = True
    if level and level.text == "0" and names and len(names) == 1:
        alias = _own_alias(reader, pairs[0], names[0])
        if alias is not None:
            return alias
    words_are_stable = all(
        reader.is_stable(word, names or ()) for word in words[:1] if word is level
    )
    if names is None or not (words_are_stable or len(names) == 1):
        before = body.reach
        call = generic_call(reader, "upvar", words)
        body.reach = max(before, reach)
        return call
    # Tcl reads every word before it makes the first link.
    others = reader.words(pairs[::2])
    if len(names) > 1 and any(
        not reader.is_stable(word, names) for word in pairs[2::2]
    ):
        reader.need_variables("links variables whose names depend on each other")
    links: list[Node] = []
    for name, word, other in zip(names, pairs[::2], others, strict=True):
        start = word.text if word.text is not None else word.parts[0]
        if (level and level.text == "#0") or (
            isinstance(start, str) and start.startswith("::") and reach < 2
        ):
            find: Finder = _global_var
        else:
            find = _var_at
            if "::" in (word.text or "").partition("(")[0] or is_qualified(word):
                body.expose(0 if reach < 2 else reach)
            elif reach == 0:
                reader.need_variables("gives one of its variables a second name")
                body.aliases = True
            elif reach > 1:
                body.expose(reach)
            else:
                body.reach = max(body.reach, 1)
                if other.variable is None:
                    body.reaches_unnamed = True
                else:
                    body.usage(other.variable).links_caller += 1
        reader.link(name)
        operands = [reader.word(level), other] if level else [other]
        links.append(Link("upvar", name, operands, find))
    return Block(links)


def _own_alias(reader: Reader, word: Word, local: str) -> Node | None:
    """`upvar 0` of an array's element, or of what `variable $token` just declared."""
    first = word.text if word.text is not None else word.parts[0]
    if reader.declared_token is not None and _spelling(word) == reader.declared_token:
        operands = [Literal("0"), reader.word(word)]
        reader.declared_token = None
        reader.link(local)
        return Link(
            "upvar",
            local,
            operands,
            lambda out, _, name: build.tcl("namespace_var", as_text(name)),
        )
    array = first.partition("(")[0] if isinstance(first, str) and "(" in first else ""
    if (
        not array
        or array == local
        or "::" in array
        or not _spelling(word).endswith(")")
    ):
        return None
    place = reader.place(word, reads=True)
    reader.link(local)
    return ElementLink(place, local)


def _spelling(word: Word) -> str:
    return word.source.text[word.start : word.end]


class ElementLink(Effect):
    def __init__(self, element: Place, local: str) -> None:
        self.element = element
        self.local = local

    def perform(self, out: Emitter) -> None:
        element = self.element.reference(out)
        if isinstance(element, NamedReference):
            name, local = element.full_name(), build.const(self.local)
            out.add(ast.Expr(build.tcl("upvar", build.const(0), name, local)))
            return
        assert isinstance(element, CellReference) and element.key is not None
        found = build.method(element.identifier, "element", as_text(element.key))
        out.add(build.assign(out.names.python[self.local], found))


def _var_at(out: Emitter, *codes: Code) -> ast.expr:
    if not out.body.framed:
        return build.tcl("caller_var", codes[-1])
    return build.tcl(
        "var_at", codes[0] if len(codes) == 2 else build.const(1), codes[-1]
    )


@form("info level")
def read_info_level(reader: Reader, words: Sequence[Word]) -> Node | None:
    body = reader.body
    exposed = body.exposed
    call = generic_call(reader, "info level", words)
    before = reader.command.source.text[
        max(reader.command.start - 9, 0) : reader.command.start
    ]
    reader.file.reads_call_words |= bool(words) and before != "llength ["
    if [word.text for word in words] == ["0"]:
        body.exposed = exposed  # only its own words
    return call
