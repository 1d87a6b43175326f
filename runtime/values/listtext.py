"""Lists as text: splitting and quoting.

`re` is imported only for text with quotes or backslashes in it, which keeps start-up light.
"""

from __future__ import annotations

from .errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

# The grammar's lists and backslashes, once a text has needed them.
_lists: Any = None
_unescape: Any = None

_SPECIAL = frozenset(' \t\n\r\v\f{}[]$;"\\')
# From this length, a search for each character beats a look at each of the text's.
_WORTH_SEARCHING = 40
# From so many elements, it pays to look at them all at once first.
_MANY = 6
_WANTS_BRACES = frozenset(" \t\n\r\v\f[$;\\")
_ESCAPED = {ord(c): "\\" + c for c in ' []$;"\\'} | {
    ord(control): "\\" + letter
    for control, letter in zip("\f\n\r\t\v", "fnrtv", strict=True)
}
_ESCAPED_WITH_BRACES = _ESCAPED | {ord("{"): "\\{", ord("}"): "\\}"}


def split_elements(text: str, kind: str = "list") -> list[str]:
    """The elements of a list. `kind` names it in errors."""
    # Python splits at more characters than Tcl does, none of them printable.
    if text.isprintable() or text.replace("\n", "").replace("\t", "").isprintable():
        if "{" not in text:
            if '"' not in text and "\\" not in text:
                return text.split()
        elif (elements := _split_at_braces(text)) is not None:
            return elements
    return _split_in_general(text, kind)


def _load_grammar() -> None:
    global _lists, _unescape
    from tcl2py.grammar import lists as _lists
    from tcl2py.grammar.backslashes import unescape as _unescape


def _split_in_general(text: str, kind: str) -> list[str]:
    if _lists is None:
        _load_grammar()
    try:
        return [
            text[start:end] if braced else _unescape(text[start:end])
            for start, end, braced in _lists.element_spans(text, kind)
        ]
    except _lists.ListFault as fault:
        raise TclError(fault.message, fault.code) from None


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


def join_elements(texts: Sequence[str]) -> str:
    """The canonical text of a list."""
    if not texts:
        return ""
    first = texts[0]
    if len(texts) < _MANY or not (all(texts) and _is_plain("".join(texts))):
        plain = _SPECIAL.isdisjoint
        texts = [
            text if text and " " not in text and plain(text) else quote(text)
            for text in texts
        ]
    if first[:1] == "#":
        texts = [quote(first, first=True), *texts[1:]]
    return " ".join(texts)


def is_bare_word(text: str) -> bool:
    """Whether the text is spelled as itself anywhere in a list."""
    return text != "" and text[0] != "#" and _is_plain(text)


def _is_plain(text: str) -> bool:
    if len(text) < _WORTH_SEARCHING:
        return _SPECIAL.isdisjoint(text)
    for character in _SPECIAL:
        if character in text:
            return False
    return True


def quote(text: str, first: bool = False) -> str:
    """Spell one element. The first of a list must not read as a comment."""
    if (" " in text or not text) and "\\" not in text:
        if ("{" not in text and "}" not in text) or _is_balanced(text):
            return f"{{{text}}}"
    comment = first and text[:1] == "#"
    if not _fits_in_braces(text):
        escaped = text.translate(_ESCAPED_WITH_BRACES)
        return "\\" + escaped if comment else escaped
    if comment or text[:1] in ("", "{", '"') or not _WANTS_BRACES.isdisjoint(text):
        return "{" + text + "}"
    return text.translate(_ESCAPED)


def _fits_in_braces(text: str) -> bool:
    if "\\" in text:
        text = text.replace("\\\\", "")
        if text.endswith("\\") or "\\\n" in text:
            return False
        text = text.replace("\\{", "").replace("\\}", "")
    return _is_balanced(text)


def _is_balanced(text: str) -> bool:
    *closed, rest = text.split("}")
    depth = 0
    for before_close in closed:
        depth += before_close.count("{") - 1
        if depth < 0:
            return False
    return not depth and "{" not in rest
