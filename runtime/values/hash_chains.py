"""How tclsh's hash tables grow, which decides the order of keys within a bucket.

A table starts with 4 buckets and gets four times as many when it holds three keys per
bucket. It never shrinks. A new key goes to the front of its bucket, and growing reverses
each bucket. So a dict's own order tells the whole story while keys are only added.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .conversions import Value

FIRST_SIZE = 4
KEYS_PER_BUCKET = 3


def chained(keys: list[str], size: int = FIRST_SIZE) -> tuple[list[str], int]:
    """The keys in the order they would have in one bucket, and the table's size, after
    they are added to a table of `size` buckets."""
    chain: list[str] = []
    while len(keys) >= KEYS_PER_BUCKET * size:
        chain = chain[::-1] + keys[len(chain) : KEYS_PER_BUCKET * size]
        size *= 4
    return keys[len(chain) :][::-1] + chain, size


def settle(table: dict[str, Value], size: int, passing: str | None = None) -> int:
    """Catch up with the table's growth before a key is removed, and give its new size.
    `passing` is an absent key that tclsh adds and at once removes."""
    count = len(table) if passing is None else len(table) + 1
    if count < KEYS_PER_BUCKET * size:
        return size
    keys = [*table] if passing is None else [*table, passing]
    chain, size = chained(keys, size)
    reordered = {key: table[key] for key in reversed(chain) if key != passing}
    table.clear()
    table.update(reordered)
    return size
