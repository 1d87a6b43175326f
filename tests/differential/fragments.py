"""A generated program as a tree of text, which the shrinker can cut without parsing."""

import re
from typing import NamedTuple


class Fragment(NamedTuple):
    """Text and further fragments. Any fragment may stand in for one of the same kind.

    With a separator it is a sequence, and any of its parts may be left out.
    """

    kind: str
    parts: tuple
    separator: str | None = None


def fragment(kind, *parts):
    return Fragment(kind, parts)


def sequence(parts, separator, kind="statement"):
    return Fragment(kind, tuple(parts), separator)


def render(part):
    if isinstance(part, str):
        return part
    return (part.separator or "").join(filter(None, map(render, part.parts)))


def files_of(text):
    """The files of a program: main.tcl, then one after each `---- NAME` line."""
    parts = ["main.tcl", *re.split(r"(?m)^---- (\S+)\n", text)]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def write_files(text, folder):
    folder.mkdir()
    for name, content in files_of(text).items():
        (folder / name).write_text(content, encoding="utf-8")
