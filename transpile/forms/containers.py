"""Commands that make or read lists and dicts."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from tcl2py.analysis.reader import Reader, form
from tcl2py.grammar.nodes import Word
from tcl2py.lowering import build, types
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_dict, as_list, as_text, item_or_empty
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.nodes import Computed, Node


def _operands(reader: Reader, words: Sequence[Word], demand: str) -> list[Node]:
    return [reader.word(words[0], demand), *reader.words(words[1:])]


class ListDisplay(Computed):
    """`list`, whose operands are the elements."""


@form("list")
def read_list(reader: Reader, words: Sequence[Word]) -> Node:
    def combine(*codes: Code) -> Code:
        return Code(build.list_of(codes), types.list_of(build.joined_type(codes)))

    node = ListDisplay(reader.words(words), combine)
    reader.prefixes.append((reader.body, node.operands))
    return node


@form("llength")
def read_llength(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 1:
        return None
    return Computed(
        _operands(reader, words, "list"),
        lambda c: Code(call("len", as_list(c)), types.NATURAL),
        1,
    )


@form("lindex")
def read_lindex(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) < 2:
        return None

    def combine(source: Code, *indices: Code) -> Code:
        if len(indices) > 1:
            return Code(call("lindex_path", source, build.list_of(indices)))
        index = indices[0]
        if not (index.is_a(types.INT) or index.text == "end"):
            return Code(call("lindex", source, index))
        element = types.STR if source.is_a(types.STR) else types.element_of(source.type)
        return Code(call("lindex", source, index), element | types.EMPTY)

    return ListIndex(_operands(reader, words, "list"), combine, 1)


class ListIndex(Computed):
    def value(self, out: Emitter) -> Code:
        source, *indices = out.values(self.operands, self.borrowed)
        name = self.operands[0].variable
        # With an empty list of indices, the result is the list itself.
        if (
            name
            and len(indices) == 1
            and not (indices[0].is_a(types.NUMBER & ~types.ODD) or indices[0].text)
        ):
            out.set_type(name, types.shared(out.type_of(name)))
        result = self.combine(source, *indices)
        plain = source.is_a(types.LIST) and source.is_simple and len(indices) == 1
        if (
            plain
            and out.loops
            and indices[0].is_a(types.INT)
            and type(indices[0].expr) is ast.Name
        ):
            return item_or_empty(source, indices[0], result.type)
        return result


@form("lrange")
def read_lrange(reader: Reader, words: Sequence[Word]) -> Node | None:
    def combine(source: Code, first: Code, last: Code) -> Code:
        kind = types.list_of(types.element_of(source.type))
        if (
            first.is_a(types.NATURAL)
            and last.text == "end"
            and source.is_a(types.OWNED_LIST)
        ):
            return Code(
                build.item(source.expr, ast.Slice(first.expr, None, None)), kind
            )
        return Code(call("lrange", source, first, last), kind)

    return (
        Computed(_operands(reader, words, "list"), combine, 1)
        if len(words) == 3
        else None
    )


@form("lrepeat")
def read_lrepeat(reader: Reader, words: Sequence[Word]) -> Node | None:
    def combine(count: Code, *elements: Code) -> Code:
        return Code(
            build.tcl("lrepeat", count, *elements),
            types.list_of(build.joined_type(elements)),
        )

    return Computed(reader.words(words), combine) if words else None


@form("join")
def read_join(reader: Reader, words: Sequence[Word]) -> Node | None:
    def combine(source: Code, separator: Code | None = None) -> Code:
        glue = " " if separator is None else separator.text
        texts = source.is_a(types.LIST) and types.within(
            types.element_of(source.type), types.STR
        )
        if texts and glue is not None:
            return Code(build.method(build.const(glue), "join", source), types.STR)
        return Code(call("join", source, *filter(None, [separator])), types.STR)

    return (
        Computed(_operands(reader, words, "list"), combine, 1)
        if len(words) in (1, 2)
        else None
    )


@form("split")
def read_split(reader: Reader, words: Sequence[Word]) -> Node | None:
    def combine(*codes: Code) -> Code:
        return Code(call("split", *codes), types.list_of(types.STR))

    return (
        Computed(_operands(reader, words, "text"), combine, 1)
        if len(words) in (1, 2)
        else None
    )


@form("dict create")
def read_dict_create(reader: Reader, words: Sequence[Word]) -> Node | None:
    def combine(*codes: Code) -> Code:
        keys: list[ast.expr | None] = [as_text(code).expr for code in codes[::2]]
        return Code(
            ast.Dict(keys, [code.expr for code in codes[1::2]]),
            types.dict_of(build.joined_type(codes[1::2])),
        )

    literal_keys = [word.text for word in words[::2] if word.text is not None]
    if len(words) % 2 or len(set(literal_keys)) < len(literal_keys):
        return None
    return Computed(reader.words(words), combine)


@form("dict get")
def read_dict_get(reader: Reader, words: Sequence[Word]) -> Node | None:
    def combine(source: Code, *keys: Code) -> Code:
        for key in keys:
            if source.is_a(types.DICT):  # a KeyError becomes Tcl's error
                source = Code(
                    build.item(source.expr, as_text(key).expr),
                    types.value_of(source.type),
                )
            else:
                source = Code(call("dict_get", source, key))
        return source

    return (
        Computed(_operands(reader, words, "dict"), combine, 1)
        if 1 < len(words) < 20
        else None
    )


@form("dict exists")
def read_dict_exists(reader: Reader, words: Sequence[Word]) -> Node | None:
    def combine(source: Code, *keys: Code) -> Code:
        if len(keys) == 1 and source.is_a(types.DICT) and source.is_simple:
            return Code(
                build.compare(as_text(keys[0]).expr, ast.In(), source.expr), types.BOOL
            )
        return Code(call("dict_exists", source, *keys), types.BOOL)

    return (
        Computed(_operands(reader, words, "dict"), combine, 1)
        if len(words) > 1
        else None
    )


@form("dict size")
def read_dict_size(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 1:
        return None
    return Computed(
        _operands(reader, words, "dict"),
        lambda c: Code(call("len", as_dict(c)), types.NATURAL),
        1,
    )
