"""Builds syntax nodes as Lark reduces the rules of the grammar."""

from __future__ import annotations

from .backslashes import join_lines, unescape
from .lexer import Token
from .nodes import (
    Command,
    Comment,
    Expression,
    FunctionCall,
    Operation,
    Script,
    Source,
    Variable,
    Word,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # A rule's children, as Lark gives them.
    Children = list[Any]


def braced_word(source: Source, start: int, end: int) -> Word:
    return Word(join_lines(source.text[start:end]), source, start, end, braced=True)


def variable_named(text: str) -> tuple[str, str | None]:
    """The name in a VARIABLE terminal, and the key if it is like `${array(key)}`."""
    if text[1] != "{":
        return text[1:], None
    array, parenthesis, key = text[2:-1].partition("(")
    if parenthesis and key.endswith(")"):
        return array, key[:-1]
    return text[2:-1], None


class Builder:
    """One method for each rule or alias. `source` is the text being parsed."""

    source: Source

    def empty(self, children: Children) -> Children:
        return []

    def first(self, children: Children) -> Children:
        return children

    def next(self, children: Children) -> Any:
        children[0].append(children[1])
        return children[0]

    def next_argument(self, children: Children) -> Any:
        return self.next([children[0], children[2]])

    def with_comment(self, children: Children) -> Any:
        items, token = children
        items.append(Comment(token.text, token.start))
        return items

    def with_command(self, children: Children) -> Any:
        items, words, terminator = children
        items.append(Command(words, self.source, terminator.start, terminator.end))
        return items

    def first_plain(self, children: Children) -> Children:
        return self.next_plain([[], children[0]])

    def next_plain(self, children: Children) -> Children:
        words: Children = children[0]
        text, start = children[1].text, children[1].start
        words.append(Word(text, self.source, start, start + len(text)))
        return words

    def expanded(self, children: Children) -> Any:
        children[1].expand = True
        return children[1]

    def braced(self, children: Children) -> Word:
        return braced_word(self.source, children[0].start + 1, children[0].end)

    def quoted(self, children: Children) -> Word:
        return self._word(children[1], children[0].start + 1, children[2].start)

    def bare(self, children: Children) -> Word:
        return self._word(children[1], children[0].start, children[2].start)

    def _word(self, parts: Children, start: int, end: int) -> Word:
        if len(parts) > 1 or (parts and type(parts[0]) is not str):
            return Word(None, self.source, start, end, False, parts=parts)
        text = parts[0] if parts else ""
        return Word(text, self.source, start, end, text == self.source.text[start:end])

    def with_text(self, children: Children) -> Children:
        return self._with_characters(children[0], children[1].text)

    def with_backslash(self, children: Children) -> Children:
        return self._with_characters(children[0], unescape(children[1].text))

    def _with_characters(self, parts: Children, text: str) -> Children:
        if parts and type(parts[-1]) is str:
            text = parts.pop() + text
        parts.append(text)
        return parts

    def variable(self, children: list[Token]) -> Variable:
        name, key = variable_named(children[0].text)
        return Variable(name, None if key is None else [key])

    def element(self, children: Children) -> Variable:
        return Variable(children[0].text[1:-1], children[1])

    def command_substitution(self, children: Children) -> Script:
        return Script(children[1], self.source)

    def constant(self, children: list[Token]) -> Any:
        return children[0].text

    def unary(self, children: Children) -> Expression:
        return Operation(children[0].text, children[1])

    def binary(self, children: Children) -> Expression:
        return Operation(children[1].text, children[0], children[2])

    def conditional(self, children: Children) -> Expression:
        return Operation("?", *children[::2])

    def group(self, children: Children) -> Any:
        return children[1]

    def call(self, children: Children) -> Expression:
        name = children[0].text.rstrip("( \t\n\r\v\f\\")
        return FunctionCall(name, children[1])

    def empty_call(self, children: Children) -> Expression:
        return self.call([children[0], []])
