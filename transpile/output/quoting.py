"""Makes any text safe as a string literal or a comment."""

from __future__ import annotations

import re

_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
# Fixed ranges rather than `isprintable`, which follows Python's version of Unicode.
_INVISIBLE = (
    "\x00-\x08\x0b-\x1f\x7f-\xa0\xad\u061c\u1680\u180e\u2000-\u200f\u2028-\u202f"
    "\u205f-\u206f\u3000\ud800-\uf8ff\ufeff\ufff0-\uffff\U000e0000-\U0010ffff"
)
_NEEDS_ESCAPE = re.compile(f"[\\\\\n\t{_INVISIBLE}]")
_NEEDS_ESCAPE_IN_BLOCK = re.compile(f'[\\\\{_INVISIBLE}]|"(?="")|"\\Z|[ \t](?=\n)')
_UNSEEN = re.compile(f"[{_INVISIBLE}]")
# Comments that Python's tools would take as instructions.
_DIRECTIVE = re.compile(
    r"(?i)\b(fmt|yapf|type|ruff|isort|pylint|flake8|tcl2py-map)(?=\s*:)|\bnoqa\b"
)
_SHORTEST_BLOCK_STRING = 60


def _escape(match: re.Match[str]) -> str:
    character = match[0]
    if character == '"':
        return '\\"'
    code = ord(character)
    fallback = (
        f"\\x{code:02x}"
        if code < 0x100
        else f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"
    )
    return _ESCAPES.get(character, fallback)


def block_text(text: str) -> str:
    """Text made safe to stand between triple quotes."""
    return _NEEDS_ESCAPE_IN_BLOCK.sub(_escape, text)


def string_literal(text: str, quote: str = "") -> str:
    """`quote` asks for that quote, on one line."""
    if not quote:
        if text.count("\n") > 1 and len(text) > _SHORTEST_BLOCK_STRING:
            return f'"""{block_text(text)}"""'
        quote = "'" if text.count('"') > text.count("'") else '"'
        is_plain = (
            not _NEEDS_ESCAPE.search(text.replace("\\", "")) and quote not in text
        )
        if "\\" in text and is_plain and not text.endswith("\\"):
            return f"r{quote}{text}{quote}"
    return quote + _NEEDS_ESCAPE.sub(_escape, text).replace(quote, "\\" + quote) + quote


def comment_text(text: str) -> str:
    """One line of text, made safe to follow a `#`."""
    text = _UNSEEN.sub("?", text.replace("\n", " ")).expandtabs()
    return _DIRECTIVE.sub(lambda match: f"{match[0][0]}'{match[0][1:]}", text).rstrip()
