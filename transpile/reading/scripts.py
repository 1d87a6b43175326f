"""Commands that run scripts and lambdas, and the literals that are compiled for them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from copy import copy

from tcl2py.grammar.nodes import Word
from tcl2py.ir.bodies import FAR, Body, Kind
from tcl2py.ir.control import DictScope
from tcl2py.ir.nodes import Apply, Builtin, Literal, Node, Primitive, Uplevel, literal
from tcl2py.runtime.core.names import qualified, tail_of
from tcl2py.runtime.core.registry import find_spec

from .calls import builtin_call
from .definitions import parameters_in
from .forms import form
from .links import level_reach
from .reader import Reader
from .words import any_expanded, is_stable, leading_text, sole_command

_LOOKS_FURTHER_UP = re.compile(r"\bup(?:var|level)\b")
_ONLY_ASKS_NAMESPACE = re.compile(
    r"(?:\[(?:::)?list\s+)?(?:::)?namespace\s+(?:current|which|origin)\b"
)


def _own_name(body: Body, role: str) -> str:
    return f"{tail_of(body.name)}_{role}" if body.kind.has_locals else role


def precompile(reader: Reader, node: Node, name: str) -> None:
    """Compile a literal script ahead of time."""
    if type(node) is not Literal or node.word is None or reader.options.dynamic:
        return
    if node.compiled or not node.text.strip() or reader.parse(node.word).fault:
        return
    node.compiled = reader.read_body(
        Kind.SCRIPT, name, reader.body.namespace, node.word
    )


def read_lambda(reader: Reader, word: Word | None, name: str = "") -> Body | None:
    parts = None if word is None or reader.options.dynamic else reader.elements(word)
    if word is None or parts is None or len(parts) not in (2, 3):
        return None
    parameters = parameters_in(parts[0])
    if parameters is None:
        return None
    namespace = qualified("::", str(parts[2].text)) if len(parts) == 3 else "::"
    if not name:
        owner = tail_of(reader.body.name) if reader.body.kind is Kind.PROC else "a"
        name = f"{owner}_lambda"
    body = reader.read_body(Kind.LAMBDA, name, namespace, parts[1], parameters)
    body.text = str(word.text)
    return body


def precompile_lambda(reader: Reader, node: Node, name: str = "") -> None:
    if type(node) is Literal:
        node.compiled = node.compiled or read_lambda(reader, node.word, name)


def _list_words(reader: Reader, word: Word) -> Sequence[Word] | None:
    """The words of a word that is `[list ...]`."""
    command = None if word.expand else sole_command(word)
    if command is None or len(command.words) < 2:
        return None
    return (
        command.words[1:] if reader.builtin(command.words[0].text) == "list" else None
    )


@form("eval", expands=True)
def read_eval(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 1 or words[0].expand or reader.options.dynamic:
        return None
    if words[0].text is not None:
        return reader.script(reader.parse(words[0]), reader.used)
    listed = _list_words(reader, words[0])
    if listed and not any(word.braced for word in listed):
        reader.inline("list")
        return reader.read_command(listed)
    prefixed = _prefixed_words(reader, words[0])
    return reader.read_command(prefixed) if prefixed else None


def _prefixed_words(reader: Reader, word: Word) -> list[Word] | None:
    """`[linsert $rest 0 command ...]` as the words `command ... {*}$rest`."""
    command = sole_command(word)
    words = command.words if command else ()
    if len(words) < 4 or words[2].text != "0" or any_expanded(words):
        return None
    if any(each.braced for each in words) or not all(map(is_stable, words)):
        return None
    if reader.builtin(words[0].text) != "linsert":
        return None
    reader.inline("linsert")
    rest = copy(words[1])
    rest.expand = True
    return [*words[3:], rest]


@form("uplevel", expands=True)
def read_uplevel(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words:
        return None
    first = leading_text(words[0])
    is_script = first is not None and not re.match(r"[#\d\s+-]", first or "0")
    has_level = len(words) > 1 and not is_script and not _list_words(reader, words[0])
    level, script = (words[0], words[1:]) if has_level else (None, words)
    reach = FAR if words[0].expand else level_reach(level)
    text = reader.command.source.text[script[0].start : script[-1].end]
    only_asks = bool(_ONLY_ASKS_NAMESPACE.match(text))
    is_listed = all(_list_words(reader, word) for word in script)
    node = Uplevel(reader.words(words), has_level, words, reach, only_asks, is_listed)
    node.looks_further = bool(_LOOKS_FURTHER_UP.search(text))
    if len(script) == 1 and script[0].braced and not only_asks:
        precompile(reader, node.operands[-1], _own_name(reader.body, "script"))
    return node


@form("lsort")
def read_lsort(reader: Reader, words: Sequence[Word]) -> Node | None:
    """With a literal `-command`, the comparison is analysed as a call."""
    options = [word.text for word in words[:-1]]
    if None in options or options.count("-command") != 1 or options[-1] == "-command":
        return None
    position = options.index("-command") + 1
    prefix = reader.elements(words[position])
    if not prefix or reader.options.dynamic:
        return None
    head = reader.builtin(prefix[0].text)
    applies = len(prefix) == 2 and head == "apply"
    if not applies and (head is not None or len(prefix) > 1):
        return None
    operands = reader.words([*words[:position], *words[position + 1 :]])
    site = reader.call_site(None if applies else prefix[0].text, [])
    site.expands = True
    command: Node = literal(str(words[position].text))
    if applies:
        site.function = Literal((), str(prefix[1].text), prefix[1])
        precompile_lambda(reader, site.function, _own_name(reader.body, "comparison"))
        command = Primitive([literal("apply"), site.function], "list")
    operands.insert(position, command)
    return Builtin(operands, "lsort", words, find_spec("lsort"), True, site)


@form("time")
def read_time(reader: Reader, words: Sequence[Word]) -> Node:
    node = builtin_call(reader, "time", words)
    if words:
        precompile(reader, node.operands[0], "timed_script")
    return node


@form("after")
def read_after(reader: Reader, words: Sequence[Word]) -> Node:
    node = builtin_call(reader, "after", words)
    if len(words) == 2 and words[1].braced and words[0].text not in ("cancel", "info"):
        precompile(reader, node.operands[1], "after_script")
    return node


@form("apply", expands=True)
def read_apply(reader: Reader, words: Sequence[Word]) -> Node | None:
    if not words or words[0].expand:
        return None
    operands = reader.words(words)
    precompile_lambda(reader, operands[0])
    site = reader.call_site(None, operands[1:])
    site.function = operands[0]
    return Apply(operands, site)


@form("dict with")
def read_dict_with(reader: Reader, words: Sequence[Word]) -> Node | None:
    return _dict_scope(reader, "dict with", words) if len(words) >= 2 else None


@form("dict update")
def read_dict_update(reader: Reader, words: Sequence[Word]) -> Node | None:
    fits = len(words) >= 4 and len(words) % 2 == 0
    return _dict_scope(reader, "dict update", words) if fits else None


def _dict_scope(reader: Reader, command: str, words: Sequence[Word]) -> Node | None:
    if words[-1].text is None:
        return None
    used, operands = reader.used, reader.words(words[:-1])
    return DictScope(operands, command, reader.block(words[-1], used, python_blocks=1))
