"""Python names for Tcl's procs and variables.

A variable keeps its name where it can. One that Python or the generated code has
another use for takes a trailing underscore, which the runtime strips in messages.
"""

from __future__ import annotations

import ast
import keyword
import re
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from itertools import count

from tcl2py import runtime

_BUILTINS_IN_USE = (
    "abs all any bool dict float globals int len list map max min range reversed sorted"
    " chr ord print str zip math re set"
)
_HELPERS = frozenset(
    [*runtime.__all__, *_BUILTINS_IN_USE.split(), "v", "ns", "definition"]
)
RESERVED = _HELPERS | {*keyword.kwlist, "tcl"}
# The stems of temporaries' names.
TEMPORARIES = frozenset(
    "caught chosen collected earlier elements error holds initial key match outcome"
    " line loop partial pattern pieces result script status subject term undecided words".split()
)
LETTERS = "abcdefgh"
_SYMBOLS = dict(
    zip(
        "<>=+-*/%&|^~!?@",
        "less greater equal plus minus star slash percent and or caret tilde bang p at".split(),
        strict=True,
    )
)


def is_plain(name: str) -> bool:
    return name.isascii() and name.isidentifier()


def is_attribute(name: str) -> bool:
    """Whether `v.name` can spell a variable."""
    return is_plain(name) and not keyword.iskeyword(name) and not name.startswith("__")


def identifier(name: str, fallback: str) -> str:
    """The nearest that Python can spell."""
    if is_plain(name) and not name.startswith("__"):
        return name
    spelled = re.sub(r"[^A-Za-z0-9_]+", "_", name).strip("_")
    return f"{fallback}_{spelled}" if spelled[:1].isdigit() else spelled or fallback


def command_identifier(word: str) -> str:
    """Like `identifier`, with words for the symbols that tell commands apart."""
    spelled = re.sub(
        r"[<>=+*%&|^~!?@]|^[-/]$", lambda symbol: f"_{_SYMBOLS[symbol[0]]}_", word
    )
    is_same = spelled == word and is_plain(word)
    return identifier(word if is_same else re.sub(r"[\W_]+", " ", spelled), "command")


def numbered(base: str) -> Iterator[str]:
    yield base
    yield from (f"{base.rstrip('_')}_{number}" for number in count(2))


def first_free(base: str, *taken: Container[str]) -> str:
    return next(
        n for n in numbered(base) if not any(n in names for names in (RESERVED, *taken))
    )


class LocalNames:
    """The names in one function."""

    def __init__(self, variables: Iterable[str], functions: Collection[str]) -> None:
        """`functions` are the module's names that this function uses."""
        self.functions = functions
        self.python: dict[str, str] = {}
        # Variables whose Tcl name the runtime cannot read back from the Python one.
        self.irregular: set[str] = set()
        variables = list(variables)
        for name in variables:
            clashes = name in RESERVED or name in functions or name.endswith("_")
            spelled = f"{name}_" if clashes else name
            if is_plain(name) and spelled not in functions:
                self.python[name] = spelled
        self.taken = set(self.python.values())
        for name in variables:
            if name not in self.python:
                self.irregular.add(name)
                self.python[name] = self.fresh(identifier(name, "_"))

    def restore_unneeded_escapes(self, code: Sequence[ast.AST]) -> None:
        """Take the underscore off each name whose other meaning the code does not use."""
        escaped = {
            spelled: name
            for name, spelled in self.python.items()
            if spelled == name + "_" and name in _HELPERS and name not in self.functions
        }
        if not escaped:
            return
        nodes = [
            n
            for top in code
            for n in ast.walk(top)
            if isinstance(n, ast.Name | ast.arg)
        ]
        used = {node.id if isinstance(node, ast.Name) else node.arg for node in nodes}
        # Linters object to a loop variable that hides an import.
        loops = [n for top in code for n in ast.walk(top) if isinstance(n, ast.For)]
        bound = {
            n.id
            for loop in loops
            for n in ast.walk(loop.target)
            if isinstance(n, ast.Name)
        }
        imported = (*runtime.__all__, "math", "re")
        used.update(name for name in imported if f"{name}_" in bound)
        plain = {spelled: name for spelled, name in escaped.items() if name not in used}
        for node in nodes:
            if isinstance(node, ast.Name):
                node.id = plain.get(node.id, node.id)
            else:
                node.arg = plain.get(node.arg, node.arg)

    def fresh(self, base: str) -> str:
        name = first_free(base, self.taken, self.functions)
        self.taken.add(name)
        return name

    def temporary(self, role: str, in_use: list[str]) -> str:
        if len(in_use) > 30:  # no search through the many of a huge command
            role = f"{role}_{len(in_use)}"
        return first_free(role, self.taken, self.functions, in_use)
