"""The order in which tclsh lists the keys of a hash table. See `hash_chains`."""

from __future__ import annotations

from tcl2py.runtime.values.characters import internal_bytes
from tcl2py.runtime.values.hash_chains import FIRST_SIZE, chained

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection

_MOST_HASHES = 50_000
_MOST_ORDERS = 16
_LONGEST_COUNTED = 10


class _Buckets(dict[str, int]):
    """Each key's bucket in a table of one size, worked out on first use."""

    def __init__(self, size: int) -> None:
        self.mask = size - 1

    def __missing__(self, key: str) -> int:
        mask = self.mask
        bucket = 0
        plain = key.isascii() and "\0" not in key
        for byte in key.encode() if plain else internal_bytes(key):
            bucket = (bucket * 9 + byte) & mask
        self[key] = bucket
        return bucket


_buckets_by_size: dict[int, _Buckets] = {}
# By the id and size of a table: the keys that it had, and their order.
_recent: dict[tuple[int, int], tuple[list[str], list[str]]] = {}
_NOTHING: tuple[list[str], list[str]] = [], []


def _buckets(size: int) -> _Buckets:
    known = _buckets_by_size.get(size)
    if known is None or len(known) > _MOST_HASHES + 3 * size:
        known = _buckets_by_size[size] = _Buckets(size)
    return known


def in_hash_order(
    keys: Collection[str],
    select: Callable[[list[str]], list[str]] | None = None,
    settled_size: int = FIRST_SIZE,
) -> list[str]:
    """Reorder keys that come oldest first, keeping only those that `select` gives."""
    oldest_first = list(keys)
    known, ordered = _recent.get((id(keys), settled_size), _NOTHING)
    if known == oldest_first:
        return ordered.copy() if select is None else select(ordered)
    chain, size = chained(oldest_first, settled_size)
    ordered = chain if select is None else select(chain)
    ordered.sort(key=_buckets(size).__getitem__)
    if select is None:
        if len(_recent) >= _MOST_ORDERS:
            _recent.clear()
        _recent[id(keys), settled_size] = oldest_first, ordered.copy()
    return ordered


def statistics(keys: Collection[str], settled_size: int = FIRST_SIZE) -> str:
    """The report of `array statistics` and `dict info`."""
    _, size = chained(list(keys), settled_size)
    lengths = [0] * size
    for bucket in map(_buckets(size).__getitem__, keys):
        lengths[bucket] += 1
    lines = [f"{len(keys)} entries in table, {size} buckets"]
    for length in range(_LONGEST_COUNTED):
        lines.append(
            f"number of buckets with {length} entries: {lengths.count(length)}"
        )
    longer = sum(length >= _LONGEST_COUNTED for length in lengths)
    lines.append(f"number of buckets with {_LONGEST_COUNTED} or more entries: {longer}")
    distance = sum((n + 1) * (n / len(keys)) / 2 for n in lengths if n)
    lines.append(f"average search distance for entry: {distance:.1f}")
    return "\n".join(lines)
