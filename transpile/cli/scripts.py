"""Which files of a folder are Tcl, and what their modules are called."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from tcl2py.runtime.values.generated import (
    SCRIPT_INDEX_HEADER,
    TCL_SUFFIXES,
    module_stems,
)
from tcl2py.runtime.values.sourcetext import SourceError, decode_source

# Generated code could not import the runtime from beside a module of this name.
RESERVED = "tcl2py.py"

# Linkers write binary files with this suffix.
_DOUBTFUL_SUFFIX = ".exp"
_LONGEST_OPENING = 8192
_SHELL_NAME = re.compile(r"tclsh|tclkit", re.IGNORECASE)
# Tcl takes the line after a comment that ends in a backslash for more comment. sh runs it.
_HIDDEN_FROM_TCL = re.compile(r"^[ \t]*#.*\\\n((?:.*\\\n)*.*)", re.MULTILINE)
_LEADING_COMMENTS = re.compile(r"(?:[ \t]*(?:#(?:.*\\\n)*.*)?\n)*")


def has_plain_suffix(name: str) -> bool:
    """Whether the name alone shows that a file is Tcl."""
    name = name.lower()
    return name.endswith(TCL_SUFFIXES) and not name.endswith(_DOUBTFUL_SUFFIX)


def is_script(path: str) -> bool:
    if has_plain_suffix(path):
        return True
    opening = _opening(path)
    if opening is None or path.endswith(".py"):
        return False
    if path.lower().endswith(_DOUBTFUL_SUFFIX):
        return True
    first_line = opening.partition("\n")[0]
    if os.path.basename(path) == "tclIndex":
        return first_line == SCRIPT_INDEX_HEADER
    return first_line.startswith("#!") and (
        _SHELL_NAME.search(first_line) is not None or _restarts_as_tcl(opening)
    )


def _opening(path: str) -> str | None:
    """The first lines, if this is a text file."""
    try:
        if not os.path.isfile(path):
            return None
        with open(path, "rb") as stream:
            return decode_source(stream.read(_LONGEST_OPENING))[0]
    except (OSError, SourceError):
        return None


def _restarts_as_tcl(opening: str) -> bool:
    comments = _LEADING_COMMENTS.match(opening + "\n")
    for_sh = " ".join(_HIDDEN_FROM_TCL.findall(comments[0] if comments else ""))
    return "exec" in for_sh and _SHELL_NAME.search(for_sh) is not None


def module_names(scripts: Iterable[str], taken: Collection[str]) -> dict[str, str]:
    """The output for each name in a tree: a.py for a.sdc, or if that is in demand,
    a_sdc.py. `taken` has the names of the other files that the output will hold."""
    claims = defaultdict(list)
    for script in scripts:
        claims[f"{module_stems(script)[0]}.py"].append(script)
    names = {}
    for usual, rivals in claims.items():
        is_free = usual not in taken and usual.rpartition("/")[2] != RESERVED
        owner = _owner(rivals) if is_free else None
        for script in rivals:
            other = f"{module_stems(script)[1]}.py"
            names[script] = usual if script == owner else other
    return names


def _owner(rivals: list[str]) -> str | None:
    """The one that keeps the usual name, if one has the best claim to it."""
    for group in (
        [name for name in rivals if name.endswith(".tcl")],
        [name for name in rivals if has_plain_suffix(name)],
        rivals,
    ):
        if group:
            return group[0] if len(group) == 1 else None
    return None
