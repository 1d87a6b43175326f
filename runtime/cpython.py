"""Every reliance on CPython's internals: reference counts, frames, opcodes and the
texts of its exceptions. It imports nothing of tcl2py."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Counter = Callable[[object], int]

# Reference counts

# No count is this low, so with these limits every value looks shared and is copied.
_NEVER = 0


def measure_counts(count: Counter) -> tuple[int, int, bool]:
    """SOLE, SOLE_ITEM and BORROWS_REFERENCES, as `count` shows them. The counts are
    trusted only if each further holder raises them by one."""

    def as_parameter(value: object) -> int:
        return count(value)

    local: list[object] = []
    direct, sole = count(local), as_parameter(local)
    other_local = local
    with_local = as_parameter(local)
    table = {"key": other_local}
    with_entry = as_parameter(local)

    table["key"] = []
    item = table["key"]
    sole_item = count(item)
    table["other"] = item
    shared_item = count(item)

    steps = with_local - sole, with_entry - with_local, shared_item - sole_item
    if steps != (1, 1, 1):
        return _NEVER, _NEVER, False
    return sole, sole_item, sole == direct


references: Counter = getattr(sys, "getrefcount", lambda value: 1)

# What `references` reports for a value with one holder: SOLE for a parameter that the
# caller's local holds, SOLE_ITEM for a local that was fetched from its container.
# With BORROWS_REFERENCES, as from 3.14, passing a local on does not count as a holder.
SOLE, SOLE_ITEM, BORROWS_REFERENCES = measure_counts(references)
