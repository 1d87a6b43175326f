"""How the files of a generated tree are named, and how a module is recognised.

People add licences to modules, reformat them, strip their comments and ship only their
bytecode. What survives all that is the statement `tcl = start(globals(), "NAME.tcl")`.
"""

from __future__ import annotations

import os

# In the root of a tree: a line `DIGEST  NAME` for each file that was copied there.
COPY_LIST = ".tcl2py-copies"
TCL_SUFFIXES = (".tcl", ".tm", ".sdc", ".xdc", ".exp")
# The first line of a tclIndex file that is a script.
SCRIPT_INDEX_HEADER = "# Tcl autoload index file, version 2.0"

_RUNTIME = b"tcl2py.runtime"
_START = (b"tcl", b"=", b"start", b"(", b"globals", b"(", b")", b",")
_LONGEST_HEAD = 1 << 17
_LONGEST_START = 1 << 13
_BYTECODE_HEADER_SIZE = 16


def module_stems(path: str) -> tuple[str, str]:
    """A Tcl file's module without `.py`: as a rule, and if another file has that name."""
    stem, suffix = os.path.splitext(path)
    return stem, f"{stem}_{suffix[1:]}"


def digest(path: str) -> str:
    from hashlib import file_digest

    with open(path, "rb") as file:
        return file_digest(file, "sha256").hexdigest()


def read_copy_list(root: str) -> dict[str, str]:
    """The digest that each file had when it was copied, by its name in the tree."""
    try:
        with open(os.path.join(root, COPY_LIST), "rb") as file:
            lines = [os.fsdecode(line) for line in file.read().splitlines()]
    except OSError:
        return {}
    entries = [line.partition("  ") for line in lines if not line.startswith("#")]
    return {name: checksum for checksum, _, name in entries if name}


def recorded_name(path: str) -> str | None:
    """The Tcl file that a `.py` or `.pyc` file was made from, or None if it is no
    translation. It is "" for the bytecode of another Python, which cannot be read."""
    try:
        if not os.path.isfile(path):
            return None
        with open(path, "rb") as file:
            data = file.read(None if path.endswith(".pyc") else _LONGEST_HEAD)
    except OSError:
        return None
    if _RUNTIME not in data:
        return None
    name = _name_in_bytecode(data) if path.endswith(".pyc") else _name_in_text(data)
    # It is recorded as UTF-8 under any locale.
    return name and os.fsdecode(name.encode("utf-8", "surrogateescape"))


def _name_in_text(data: bytes) -> str | None:
    position = data.find(_RUNTIME)
    while (position := data.find(b"\ntcl", position) + 1) > 0:
        rest = data[position : position + _LONGEST_START]
        for token in _START:
            if not rest.startswith(token):
                break
            rest = _past_blanks(rest.removeprefix(token))
        else:
            return _leading_string(rest.decode("utf-8", "surrogateescape"))
    return None


def _past_blanks(text: bytes) -> bytes:
    while (text := text.lstrip(b" \t\r\n\\")).startswith(b"#"):
        text = text.partition(b"\n")[2]
    return text


def _leading_string(text: str) -> str | None:
    if not text.startswith(("'", '"')):
        return None
    content, _, after = text[1:].partition(text[0])
    if "\\" not in content and after.lstrip().startswith((",", ")")):
        return content
    import ast
    import re

    # It has escapes, or a formatter has cut it in pieces.
    pieces = re.match(r"""(\s*("(\\.|[^"\\])*"|'(\\.|[^'\\])*'))+""", text)
    try:
        return pieces and str(ast.literal_eval(f"({pieces[0]})"))
    except (SyntaxError, ValueError):
        return None


def _name_in_bytecode(data: bytes) -> str | None:
    import marshal
    from importlib.util import MAGIC_NUMBER

    if not data.startswith(MAGIC_NUMBER):
        return "" if b"globals" in data else None
    try:
        code = marshal.loads(data[_BYTECODE_HEADER_SIZE:])
        if not {"tcl", "start", "globals"}.issubset(code.co_names):
            return None
    except (AttributeError, EOFError, TypeError, ValueError):
        return None
    # Constants are listed as they occur: what is imported, and then the first string.
    has_start = False
    for constant in code.co_consts:
        if has_start and isinstance(constant, str):
            return constant
        has_start = has_start or isinstance(constant, tuple) and "start" in constant
    return None
