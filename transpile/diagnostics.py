"""Errors and warnings about the input. docs/diagnostics.md explains each code."""

from __future__ import annotations

from typing import NamedTuple

SYNTAX = "syntax"
BODY_SYNTAX = "body-syntax"
LIMIT = "limit"
ENCODING = "encoding"
RUN_TIME_COMPILE = "run-time-compile"
UNDEFINED_COMMAND = "undefined-command"
UNSUPPORTED = "unsupported"
MISSING_PACKAGE = "missing-package"
SCRIPT_FOR_HOST = "script-for-host"
TODO = "todo"

_WIDEST_EXCERPT = 160


class Diagnostic(NamedTuple):
    code: str
    message: str
    line: int
    column: int

    def format(self, filename: str, severity: str, text: str | None = None) -> str:
        """`file:line:col: error: ...`, and with the file's text, the line and a caret."""
        message = self.message.replace("\n", " ")
        heading = (
            f"{filename}:{self.line}:{self.column}: {severity}: {message} [{self.code}]"
        )
        if text is None:
            return heading
        line = self.source_line(text)
        skipped = (
            max(self.column - _WIDEST_EXCERPT // 2, 0) if line[_WIDEST_EXCERPT:] else 0
        )
        shown = "".join(
            c if c.isprintable() or c == "\t" else "?"
            for c in line[skipped : skipped + _WIDEST_EXCERPT]
        )
        indent = "".join(
            c if c == "\t" else " " for c in shown[: self.column - 1 - skipped]
        )
        return f"{heading}\n{shown}\n{indent}^"

    def source_line(self, text: str) -> str:
        return "".join(text.split("\n", self.line)[self.line - 1 : self.line])


class TranslationError(SyntaxError):
    """The input cannot be translated."""

    def __init__(
        self, diagnostic: Diagnostic, filename: str, source: str | None
    ) -> None:
        place = (
            filename,
            diagnostic.line,
            diagnostic.column,
            diagnostic.source_line(source or ""),
        )
        super().__init__(diagnostic.message, place)
        self.diagnostic = diagnostic
        self.report = diagnostic.format(filename, "error", source)


class LimitExceeded(Exception):
    """Raised where a limit is met. It ends the translation."""

    def __init__(self, message: str, line: int, column: int) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(LIMIT, message, line, column)
