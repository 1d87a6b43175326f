"""Lists as text: splitting, quoting, and backslash sequences.

`re` is imported only for text with quotes or backslashes in it, which keeps start-up light.
"""

from __future__ import annotations

from .errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    import re
    from collections.abc import Iterator, Sequence

_SPECIAL = frozenset(' \t\n\r\v\f{}[]$;"\\')
# From this length, a search for each character beats a look at each of the text's.
_WORTH_SEARCHING = 40
_WANTS_BRACES = frozenset(" \t\n\r\v\f[$;\\")
_CONTROLS = {
    "a": "\a",
    "b": "\b",
    "f": "\f",
    "n": "\n",
    "r": "\r",
    "t": "\t",
    "v": "\v",
}
_ESCAPED = {ord(c): "\\" + c for c in ' []$;"\\'} | {
    ord(_CONTROLS[letter]): "\\" + letter for letter in "fnrtv"
}
_ESCAPED_WITH_BRACES = _ESCAPED | {ord("{"): "\\{", ord("}"): "\\}"}

BACKSLASH = (
    r"\\(?:x[0-9a-fA-F]{1,2}|u[0-9a-fA-F]{1,4}|U0{0,2}(?:10|0?[0-9a-fA-F])[0-9a-fA-F]{4}"
    r"|U[0-9a-fA-F]{1,5}|[0-3][0-7]{2}|[0-7]{1,2}|\n[ \t]*|.|\Z)"
)
_ELEMENT = (
    r'[ \t\n\r\v\f]*+(?:\{([^{}\\]*+)\}|(\{)|"((?:[^"\\]|\\.)*)"|(")'
    r"|((?:[^ \t\n\r\v\f\\]++|\\\n[ \t]*|\\.?)+))"
)
_patterns: dict[str, re.Pattern[str]] = {}


def _pattern(source: str) -> re.Pattern[str]:
    if source not in _patterns:
        import re

        _patterns[source] = re.compile(source, re.DOTALL)
    return _patterns[source]


def unescape(text: str) -> str:
    """Replace each backslash sequence by its character."""
    if "\\" not in text:
        return text
    return _pattern(BACKSLASH).sub(lambda match: _decode(match[0]), text)


def _decode(sequence: str) -> str:
    mark = sequence[1:2]
    if mark in ("x", "u", "U") and len(sequence) > 2:
        return chr(int(sequence[2:], 16))
    if mark and mark in "01234567":
        return chr(int(sequence[1:], 8))
    return " " if mark == "\n" else _CONTROLS.get(mark, mark or "\\")


def split_elements(text: str, kind: str = "list") -> list[str]:
    """The elements of a list. `kind` names it in errors."""
    # Python splits at more characters than Tcl does, none of them printable.
    if text.isprintable() or text.replace("\n", "").replace("\t", "").isprintable():
        if "{" not in text:
            if '"' not in text and "\\" not in text:
                return text.split()
        elif (elements := _split_at_braces(text)) is not None:
            return elements
    return [
        text[start:end] if braced else unescape(text[start:end])
        for start, end, braced in element_spans(text, kind)
    ]


def _split_at_braces(text: str) -> list[str] | None:
    """The elements of a sound list that quotes only with braces, or else None."""
    if "\\" in text and ("\\{" in text or "\\}" in text):
        return None
    elements: list[str] = []
    find, count = text.find, text.count
    position = 0
    while True:
        start = find("{", position)
        between = text[position:start] if start >= 0 else text[position:] + " "
        if between != " " and start:
            if '"' in between or "\\" in between or not between[-1:].isspace():
                return None
            if position and not between[0].isspace():
                return None
            elements += between.split()
        if start < 0:
            return elements
        end = find("}", start)
        element = text[start + 1 : end]
        if "{" in element:
            depth = element.count("{")
            while depth and end >= 0:
                previous, end = end, find("}", end + 1)
                depth += count("{", previous, end) - 1
            element = text[start + 1 : end]
        if end < 0:
            return None
        elements.append(element)
        position = end + 1


def element_spans(text: str, kind: str = "list") -> Iterator[tuple[int, int, bool]]:
    """Where each element's content starts and ends, and whether it was in braces."""
    next_element = _pattern(_ELEMENT).match
    code = "TCL VALUE " + ("DICTIONARY" if kind == "dict" else "LIST")
    position = 0
    while match := next_element(text, position):
        group = match.lastindex or 0
        start, end = match.span(group)
        position = match.end()
        if group == 2:
            start, end = position, _closing_brace(text, position)
            if end < 0:
                raise TclError(f"unmatched open brace in {kind}", f"{code} BRACE")
            position = end + 1
        elif group == 4:
            raise TclError(f"unmatched open quote in {kind}", f"{code} QUOTE")
        if text[position : position + 1] not in " \t\n\r\v\f":
            junk = _pattern(r"[^ \t\n\r\v\f]{,20}").findall(
                text, position, position + 20
            )
            marks = "quotes" if group == 3 else "braces"
            message = (
                f'{kind} element in {marks} followed by "{junk[0]}" instead of space'
            )
            raise TclError(message, f"{code} JUNK")
        yield start, end, group < 3


def _closing_brace(text: str, position: int) -> int:
    depth = 1
    for match in _pattern(r"[{}]|\\.").finditer(text, position):
        mark = match[0]
        depth += (mark == "{") - (mark == "}")
        if not depth:
            return match.start()
    return -1


def join_elements(texts: Sequence[str]) -> str:
    """The canonical text of a list."""
    if not texts:
        return ""
    first = texts[0]
    if not (all(texts) and _is_plain("".join(texts))):
        plain = _SPECIAL.isdisjoint
        texts = [text if text and plain(text) else quote(text) for text in texts]
    if first[:1] == "#":
        texts = [quote(first, first=True), *texts[1:]]
    return " ".join(texts)


def _is_plain(text: str) -> bool:
    if len(text) < _WORTH_SEARCHING:
        return _SPECIAL.isdisjoint(text)
    for character in _SPECIAL:
        if character in text:
            return False
    return True


def quote(text: str, first: bool = False) -> str:
    """Spell one element. The first of a list must not read as a comment."""
    if " " in text and "{" not in text and "}" not in text and "\\" not in text:
        return f"{{{text}}}"
    comment = first and text[:1] == "#"
    if not _fits_in_braces(text):
        return "\\" * comment + text.translate(_ESCAPED_WITH_BRACES)
    if comment or text[:1] in ("", "{", '"') or not _WANTS_BRACES.isdisjoint(text):
        return "{" + text + "}"
    return text.translate(_ESCAPED)


def _fits_in_braces(text: str) -> bool:
    if "\\" in text:
        text = text.replace("\\\\", "")
        if text.endswith("\\") or "\\\n" in text:
            return False
        text = text.replace("\\{", "").replace("\\}", "")
    if text.count("{") != text.count("}"):
        return False
    depth = 0
    for before_close in text.split("}")[:-1]:
        depth += before_close.count("{") - 1
        if depth < 0:
            return False
    return True
