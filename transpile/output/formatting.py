"""Formats a module with Black.

Black's time and memory grow with the text, and it would leave most of the printer's
lines as they are. So each run of such statements is given to it as one placeholder.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

DEFAULT_LINE_LENGTH = 88

_STRING = re.compile(r'"[^"\\]*"')
# Outside strings, whatever Black may respell, or put blank lines around.
_MAY_CHANGE = re.compile(
    r"^(?:@|(?:def|class|import|from) |\"\")|['\\#]|\*\*|\[[^\]]*:|\]\s*:[^\]]*\]"
    r"|\b0[xXbBoO]|\d[eE]|(?:=|\b(?:return|if|elif|while|in|raise|match)) \("
)
_PLAIN_COMMENT = re.compile(r"#(?: (?!.*fmt:|.*yapf:|type:).*)?")
_CLAUSE = re.compile(r"(?:else|elif|except|finally)\b")


def format_module(lines: Sequence[str], line_length: int) -> str:
    """Each of `lines` is one of Python's logical lines, a comment, or empty."""
    import black
    from black.mode import TargetVersion

    marker, whole = "_run", "\n".join(lines)
    while marker in whole:
        marker += "_"
    runs = _Runs(lines, line_length, marker)
    runs.collapse(0, len(lines))
    mode = black.Mode({TargetVersion.PY311}, line_length)
    formatted = black.format_str("\n".join(runs.outline) + "\n", mode=mode)
    placeholder = re.compile(rf"^ *{marker}(\d+)$", re.MULTILINE)
    return placeholder.sub(lambda found: runs.texts[int(found[1])], formatted)


def _is_settled(line: str, line_length: int) -> bool:
    code = line.lstrip(" ")
    if not (line.isascii() and line.isprintable()):
        return False
    if code.startswith("#"):
        return bool(_PLAIN_COMMENT.fullmatch(code))
    return len(line) <= line_length and not _MAY_CHANGE.search(_STRING.sub('""', code))


def _depth(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


class _Runs:
    def __init__(self, lines: Sequence[str], line_length: int, marker: str) -> None:
        self.lines = lines
        self.marker = marker
        self.outline: list[str] = []
        self.texts: list[str] = []
        # How many lines before each one need Black.
        self._unsettled = [0]
        for line in lines:
            is_settled = _is_settled(line, line_length)
            self._unsettled.append(self._unsettled[-1] + (0 if is_settled else 1))

    def collapse(self, start: int, end: int) -> None:
        """Outline the statements of one block."""
        # The latest run of settled statements, which is empty if `first` is `last`.
        first = last = position = start
        while position < end:
            if not self._is_code(position):
                position += 1
                continue
            following = self._end_of_statement(position, end)
            is_settled = self._unsettled[following] == self._unsettled[position]
            if not is_settled or self._unsettled[position] > self._unsettled[last]:
                self._add_run(first, last)
                first = last
            if first == last:
                self.outline += self.lines[last:position]
                first = last = position
            if is_settled and not self.lines[position].lstrip().startswith("case "):
                last = following
            else:
                self._add_run(first, last)
                self.outline += self.lines[last:position]
                self._open(position, following)
                first = last = following
            position = following
        self._add_run(first, last)
        self.outline += self.lines[last:end]

    def _is_code(self, position: int) -> bool:
        return self.lines[position].lstrip(" ")[:1] not in ("", "#")

    def _end_of_statement(self, start: int, end: int) -> int:
        depth, following = _depth(self.lines[start]), start + 1
        for position in range(start + 1, end):
            line = self.lines[position]
            is_clause = _depth(line) == depth and _CLAUSE.match(line, depth)
            if _depth(line) > depth or is_clause:
                following = position + 1
            elif self._is_code(position):
                break
        return following

    def _open(self, start: int, end: int) -> None:
        """Outline a statement's own lines as they are, and collapse its blocks."""
        depth = _depth(self.lines[start])
        heads = [
            position
            for position in range(start, end)
            if self._is_code(position) and _depth(self.lines[position]) == depth
        ]
        for head, following in zip(heads, [*heads[1:], end], strict=True):
            self.outline.append(self.lines[head])
            self.collapse(head + 1, following)

    def _add_run(self, start: int, end: int) -> None:
        if start < end:
            indent = " " * _depth(self.lines[start])
            self.outline.append(f"{indent}{self.marker}{len(self.texts)}")
            self.texts.append("\n".join(self.lines[start:end]))
