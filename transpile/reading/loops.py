"""`while`, `for`, `foreach`, `lmap`, `dict for` and `dict map`."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.ir.control import Each, Lines, While
from tcl2py.ir.nodes import Node, Place, Read, literal

from .calls import builtin_call
from .expressions import condition
from .forms import form
from .reader import Reader
from .scripts import precompile

# A loop, and the `try` around a body that may be left by an exception.
_BLOCKS_OF_LOOP = 2
_READS_LINE = re.compile(
    r"\s*\[\s*(gets|chan +gets) +(\$?)([\w:]+) +(\w+)\s*\]\s*(?:>=\s*0|(?:>|!=)\s*-1)\s*",
    re.ASCII,
)


def _fallback(reader: Reader, name: str, words: Sequence[Word]) -> Node:
    """Leave the loop to the runtime, with its body compiled ahead if it is literal."""
    node = builtin_call(reader, name, words)
    if words and words[-1].braced:
        precompile(reader, node.operands[-1], f"{name}_body".replace(" ", "_"))
    return node


@form("while")
def read_while(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 2 or any(word.text is None for word in words):
        return _fallback(reader, "while", words)
    reads = _READS_LINE.fullmatch(str(words[0].text))
    if reads and not reader.options.dynamic:
        command, dollar, channel, variable = reads.groups()
        head = command.split()[0]
        # The runtime follows a redefinition of `gets`, but would stop at one of `chan`.
        is_safe = head == "gets" or reader.options.port or reader.options.exact
        if is_safe and reader.builtin(head) and ":" not in channel.replace("::", ""):
            if head == "chan":
                reader.inline(head)
            source = Read((), Place(channel)) if dollar else literal(channel)
            body = reader.block(words[1], python_blocks=_BLOCKS_OF_LOOP)
            return Lines([source], body, Place(variable))
    test = condition(reader, words[0])
    return While((), reader.block(words[1], python_blocks=_BLOCKS_OF_LOOP), test)


@form("for")
def read_for(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 4 or any(word.text is None for word in words):
        return _fallback(reader, "for", words)
    if any(jump in str(words[2].text) for jump in ("break", "continue")):
        return None
    start = reader.uncertain_script(reader.parse(words[0]), used=False)
    test = condition(reader, words[1])
    body = reader.block(words[3], python_blocks=_BLOCKS_OF_LOOP)
    step = reader.uncertain_script(reader.parse(words[2]), used=False)
    return While((), body, test, start, step)


def _declare_each(command: str) -> None:
    @form(command)
    def read(reader: Reader, words: Sequence[Word]) -> Node | None:
        groups = [reader.elements(word) or [] for word in words[:-1:2]]
        sizes = [len(group) for group in groups]
        is_shaped = len(words) % 2 and sizes and all(sizes)
        if not is_shaped or words[-1].text is None:
            return _fallback(reader, command, words)
        if command.startswith("dict") and sizes != [2]:
            return _fallback(reader, command, words)
        sources = reader.words(words[1::2])
        places = [reader.place(word) for group in groups for word in group]
        loop = Each(sources, literal(""), command, places, sizes)
        loop.body = reader.block(words[-1], loop.collects, _BLOCKS_OF_LOOP)
        return loop


for _command in ("foreach", "lmap", "dict for", "dict map"):
    _declare_each(_command)
