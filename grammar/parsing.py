"""Parsing a text, or the content of a word, as a script, an expression or a list."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, TypeVar

from .backslashes import unescape
from .builder import braced_word
from .expressions import ExpressionLexer
from .lexer import Lexer
from .lists import ListFault, element_spans
from .machine import Machine
from .nodes import Expression, Part, Script, Source, SyntaxFault, Word

AnyLexer = TypeVar("AnyLexer", bound=Lexer)

_BACKSLASH_PAIR = re.compile(r"\\.", re.DOTALL)


def whole_text(text: str, first_line: int = 1) -> Word:
    """A text as a word, ready to be parsed."""
    return Word(text, Source(text, first_line), 0, len(text))


def _in_place(word: Word) -> Word:
    if word.verbatim:
        return word
    assert word.text is not None
    return whole_text(word.text, word.source.position(word.start)[0])


def _parse(
    rule: str,
    kind: type[AnyLexer],
    word: Word,
    end: int,
    read: Callable[[AnyLexer], object],
) -> Any:
    with Machine(rule, word.source) as machine:
        lexer = kind(word.source, end, machine.feed)
        try:
            read(lexer)
        except SyntaxFault as fault:
            fault.command_start = lexer.command_start
            raise
        return machine.finish()


def parse_script(word: Word) -> Script:
    """The commands in a word's text, up to its first syntax error."""
    word = _in_place(word)

    def read(lexer: Lexer) -> None:
        lexer.commands(word.start)

    try:
        return Script(_parse("script", Lexer, word, word.end, read), word.source)
    except SyntaxFault as fault:
        items = _parse("script", Lexer, word, fault.command_start, read)
        return Script(items, word.source, fault)


def parse_expression(word: Word) -> Expression:
    """Raises SyntaxFault."""
    word = _in_place(word)
    expression: Expression = _parse(
        "expression",
        ExpressionLexer,
        word,
        word.end,
        lambda lexer: lexer.expression(word.start),
    )
    return expression


def parse_template(word: Word, kinds: str) -> tuple[list[Part], SyntaxFault | None]:
    """The parts of a text for `subst`, up to its first syntax error. `kinds` has b, c
    and v for backslashes, commands and variables."""
    assert word.text is not None
    word = whole_text(word.text, word.source.position(word.start)[0])

    def read(lexer: Lexer) -> None:
        lexer.template(0, kinds)

    try:
        return _parse("parts", Lexer, word, word.end, read), None
    except SyntaxFault as fault:
        return _parse("parts", Lexer, word, fault.command_start, read), fault


def parse_list(word: Word) -> list[Word]:
    """The elements of a word's text, as words that keep their places.
    Raises SyntaxFault."""
    word = _in_place(word)
    source = word.source
    text = source.text[word.start : word.end]
    if word.braced and "\\\n" in text:
        text = _BACKSLASH_PAIR.sub(lambda pair: pair[0].replace("\\\n", "  "), text)
    try:
        spans = list(element_spans(text))
    except ListFault as fault:
        offset = word.start + fault.offset
        raise SyntaxFault(fault.message, source, offset, code=fault.code) from None
    elements = []
    for start, end, braced in spans:
        start, end = word.start + start, word.start + end
        raw = source.text[start:end]
        if braced and word.braced:
            elements.append(braced_word(source, start, end))
        else:
            value = raw if braced else unescape(raw)
            elements.append(Word(value, source, start, end, value == raw))
    return elements
