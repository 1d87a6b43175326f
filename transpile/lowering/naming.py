"""Python names for Tcl's procs and variables.

A variable keeps its name where it can. One that Python or the generated code has
another use for takes a trailing underscore, which the runtime strips in messages.
"""

from __future__ import annotations

import keyword
import re
from collections.abc import Collection, Container, Iterable, Iterator
from itertools import count

from .. import runtime

_BUILTINS_IN_USE = (
    "abs all any bool dict float globals int len list map max min range reversed sorted"
    " str zip Exception"
)
RESERVED = frozenset(
    [*keyword.kwlist, *runtime.__all__, *_BUILTINS_IN_USE.split(), "tcl", "v", "ns"]
)
# The stems of temporaries' names.
TEMPORARIES = frozenset(
    "caught chosen collected earlier elements error holds initial key match operand"
    " partial pattern pieces result script status subject undecided words".split()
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
            spelled = name + "_" * clashes
            if is_plain(name) and spelled not in functions:
                self.python[name] = spelled
        self.taken = set(self.python.values())
        for name in variables:
            if name not in self.python:
                self.irregular.add(name)
                self.python[name] = self.fresh(identifier(name, "_"))

    def fresh(self, base: str) -> str:
        name = first_free(base, self.taken, self.functions)
        self.taken.add(name)
        return name

    def temporary(self, role: str, in_use: list[str]) -> str:
        if len(in_use) > 8:  # no search through the many of a huge command
            role = f"{role}_{len(in_use)}"
        return first_free(role, self.taken, self.functions, in_use)
