"""The replacements of `regsub`."""

from __future__ import annotations

from tcl2py.grammar.patterns import python_pattern
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .program import Program


class _Replacement:
    """`parts` are literal texts and group numbers. `template` says the same to
    `str.format`, which is given the match."""

    def __init__(self, text: str) -> None:
        self.parts: list[str | int] = []
        for index, piece in enumerate(python_pattern(r"(&|\\[0-9&\\])").split(text)):
            if index % 2:
                mark = "0" if piece == "&" else piece[1]
                self.parts.append(int(mark) if mark.isdigit() else mark)
            elif piece:
                self.parts.append(piece)
        self.groups = {part for part in self.parts if isinstance(part, int)}
        self.template = "".join(map(_for_format, self.parts))


def _for_format(part: str | int) -> str:
    if isinstance(part, int):
        return f"{{0[{part}]}}"
    return part.replace("{", "{{").replace("}", "}}")


_replacements = Memo(_Replacement)


def replace(
    program: Program, text: str, replacement: str, every: bool, start: int
) -> tuple[str, int]:
    """The text after `regsub`, and the number of replacements."""
    native = None if start else program.native(text) if every else program.compiled
    most = 0 if every else 1
    if native and "&" not in replacement and "\\" not in replacement:
        return native.subn(replacement, text, most)
    parsed = _replacements[replacement]
    if native and parsed.groups <= program.certain_groups:
        return native.subn(parsed.template.format, text, most)
    if start > len(text):
        return text, 0
    pieces = []
    copied = count = 0
    for match in program.matches(text, start, every, len(text)):
        pieces.append(text[copied : match.start()])
        for part in parsed.parts:
            if isinstance(part, str):
                pieces.append(part)
            elif part <= program.group_count:
                pieces.append(match[part] or "")
        copied = match.end()
        count += 1
    pieces.append(text[copied:])
    return "".join(pieces), count
