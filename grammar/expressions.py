"""The terminals of `expr`, and its syntax errors."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

from .lexer import Lexer, Matcher, Token, choice
from .machine import UnexpectedToken
from .nodes import Source, SyntaxFault
from .spellings import parse_boolean, parse_number
from .table import TERMINALS

_OPERATORS = (
    "POWER MULTIPLY SIGN SHIFT ORDERING EQUALITY AND OR BIT_AND BIT_XOR BIT_OR QUESTION COLON COMMA"
).split()
_SUBSTITUTIONS = ("ARRAY", "VARIABLE", "OPEN_BRACKET")
_OPERAND_OPENINGS = (*_SUBSTITUTIONS, "UNCLOSED_NAME", "BRACED", "QUOTE")
_OPERAND_ENDS = (*_OPERAND_OPENINGS, "NUMBER", "BAREWORD", "CLOSE_PAREN")
_CLOSERS = ("END", "CLOSE_PAREN", "COMMA", "COLON")
_CONTEXT = 25


@cache
def _next_token() -> Matcher:
    number = TERMINALS["NUMBER"]
    # `1eq 1` is a comparison, `1x` one bare word, and `1.0x` two operands.
    whole_number = rf"(?>{number})(?:(?![A-Za-z0-9_])|(?={TERMINALS['EQUALITY']}))"
    # These look like calls, but are numbers.
    special = r"(?i:nan\([0-9a-f ]+\)|(?:nan|inf|infinity)(?=\())"
    tokens = "|".join(
        [
            choice(*_OPERATORS, *_SUBSTITUTIONS, "NOT", "OPEN_PAREN", "CLOSE_PAREN"),
            choice(
                "BRACED",
                "QUOTE",
                NUMBER=rf"{special}|{whole_number}|(?=[0-9]*\.)(?:{number})",
            ),
            choice(
                "FUNCTION",
                "BAREWORD",
                UNCLOSED_NAME=r"\$\{",
                END=r"\Z",
                INVALID=r"[\s\S]",
            ),
        ]
    )
    return re.compile(rf"(?:{TERMINALS['BLANK']}|\n)*(?:{tokens})").match


class ExpressionLexer(Lexer):
    def __init__(
        self, source: Source, end: int, feed: Callable[[Token], object]
    ) -> None:
        super().__init__(source, end, feed)
        self.start = 0
        self.previous = ""
        self.open_parentheses: list[str] = []
        # How many parentheses were open at each "?" or ":" that lacks the other.
        self.open_questions: list[int] = []
        self.stray_colons: set[int] = set()

    def expression(self, position: int) -> int:
        self.start = position
        while True:
            match = _next_token()(self.text, position, self.end)
            assert match is not None and match.lastgroup is not None
            kind = match.lastgroup
            try:
                position = self._token(kind, match)
            except UnexpectedToken as unexpected:
                raise self._unexpected(
                    kind, match.start(kind), unexpected.expected
                ) from None
            except SyntaxFault as fault:
                if fault.code != "NONE":
                    raise
                raise self._error(
                    fault.message, fault.offset, 1, "UNBALANCED"
                ) from None
            if kind == "END":
                return position
            self.previous = kind

    def _token(self, kind: str, match: re.Match[str]) -> int:
        start, text = match.start(kind), match[kind]
        if self.previous in _OPERAND_ENDS:
            if kind in _OPERAND_OPENINGS or text == "$":
                raise self._marked("missing operator", start, "MISSING")
            depth = len(self.open_parentheses)
            is_open = self.open_questions[-1:] == [depth]
            if kind in _CLOSERS and depth in self.stray_colons and not is_open:
                raise self._stray_colon(kind, start)
        if kind in _SUBSTITUTIONS or kind == "UNCLOSED_NAME":
            return self.part(match)
        if kind == "BRACED":
            return self.braced(start)
        if kind == "QUOTE":
            return self.quoted(start)
        if kind == "INVALID":
            if text == "=":
                raise self._error('incomplete operator "="', start, 1, "PARTOP")
            raise self._error(f'invalid character "{text}"', start, 1, "BADCHAR")
        if kind in ("NUMBER", "BAREWORD"):
            if parse_number(text) is None and parse_boolean(text) is None:
                raise self._bareword(text, start)
        if kind == "END":
            if self.previous not in _OPERAND_ENDS:
                raise self._missing_operand(kind, start)
            return self._end(start)
        self.feed(Token(self._fed_as(kind), text, start))
        if kind in ("OPEN_PAREN", "FUNCTION"):
            self.open_parentheses.append(kind)
        elif kind == "CLOSE_PAREN":
            self.open_parentheses.pop()
        return match.end()

    def _end(self, position: int) -> int:
        if self.open_questions[-1:] == [len(self.open_parentheses)]:
            raise self._marked('missing operator ":"', position, "MISSING")
        if self.open_parentheses:
            raise self._error("unbalanced open paren", position, 0, "UNBALANCED")
        return position

    def _fed_as(self, kind: str) -> str:
        depth = len(self.open_parentheses)
        if kind == "QUESTION":
            self.open_questions.append(depth)
        elif kind == "COLON" and self.open_questions[-1:] == [depth]:
            self.open_questions.pop()
        elif kind == "COLON":
            # Tcl reads on, and complains when the operand after it has ended.
            self.stray_colons.add(depth)
            return "OR"
        return kind

    def _bareword(self, text: str, start: int) -> SyntaxFault:
        word = _shortened(text)
        advice = f';\nshould be "${word}" or "{{{word}}}" or "{word}(...)" or ...'
        code = "BAREWORD"
        if re.match(r"0(?:[oO]?[0-7]*[89]|[oO](?![0-7]))", text):
            advice, code = advice + " (invalid octal number?)", "BADNUMBER OCTAL"
        elif re.match(r"0[bB](?:[01]*[2-9]|(?![01]))", text):
            advice, code = advice + " (invalid binary number?)", "BADNUMBER BINARY"
        return self._error(f'invalid bareword "{word}"', start, len(text), code, advice)

    def _missing_operand(self, kind: str, start: int) -> SyntaxFault:
        previous = self.previous
        if kind == "END" and not previous:
            return self._error("empty expression", start, 0, "EMPTY")
        if kind == "END" and previous in ("OPEN_PAREN", "FUNCTION"):
            return self._error("unbalanced open paren", start, 0, "UNBALANCED")
        if kind == "CLOSE_PAREN" and not previous:
            return self._error("unbalanced close paren", start, 1, "UNBALANCED")
        if kind == "CLOSE_PAREN" and previous == "OPEN_PAREN":
            return self._marked("empty subexpression", start, "EMPTY")
        if previous == "FUNCTION" and kind == "COMMA":
            return self._marked("missing function argument", start, "UNBALANCED")
        if previous == "COMMA" and kind in ("CLOSE_PAREN", "END"):
            return self._marked("missing function argument", start, "MISSING")
        return self._marked("missing operand", start, "MISSING")

    def _unexpected(self, kind: str, start: int, expected: set[str]) -> SyntaxFault:
        if "NUMBER" in expected:
            return self._missing_operand(kind, start)
        if kind not in _CLOSERS:
            return self._marked("missing operator", start, "MISSING")
        if (
            "COLON" in expected
            and "$END" not in expected
            and "CLOSE_PAREN" not in expected
        ):
            return self._marked('missing operator ":"', start, "MISSING")
        if kind == "COMMA":
            message = 'unexpected "," outside function argument list'
            return self._error(message, start, 1, "SURPRISE")
        side = "open" if kind == "END" and self.open_parentheses else "close"
        return self._error(
            f"unbalanced {side} paren", start, _length(kind), "UNBALANCED"
        )

    def _stray_colon(self, kind: str, start: int) -> SyntaxFault:
        innermost = "".join(self.open_parentheses[-1:])
        if (
            (kind == "END" and innermost)
            or (kind == "CLOSE_PAREN" and not innermost)
            or (kind == "COMMA" and innermost != "FUNCTION")
        ):
            return self._unexpected(kind, start, set())
        message = 'unexpected operator ":" without preceding "?"'
        return self._error(message, start, _length(kind), "SURPRISE")

    def _marked(self, message: str, start: int, code: str) -> SyntaxFault:
        return self._error(f"{message} at _@_", start, 0, code, mark="_@_")

    def _error(
        self,
        message: str,
        start: int,
        length: int,
        code: str,
        advice: str = "",
        mark: str = "",
    ) -> SyntaxFault:
        before = self.text[self.start : start]
        before = before if len(before) < _CONTEXT else "..." + before[3 - _CONTEXT :]
        culprit = _shortened(self.text[start : start + length])
        after = _shortened(self.text[start + length : self.end])
        message = f'{message}\nin expression "{before}{culprit}{mark}{after}"{advice}'
        return SyntaxFault(message, self.source, start, code=f"TCL PARSE EXPR {code}")


def _length(closer: str) -> int:
    return 0 if closer == "END" else 1


def _shortened(text: str) -> str:
    return text if len(text) < _CONTEXT else text[: _CONTEXT - 3] + "..."
