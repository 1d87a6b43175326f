"""A bounded table of results, for work that is small each time but often repeated."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    Function = TypeVar("Function", bound=Callable[..., object])
    Key = TypeVar("Key")
    Result = TypeVar("Result")


def remembering(compute: Function) -> Function:
    """`functools.lru_cache`, which is slow to import, for positional arguments."""
    results: Memo[tuple[object, ...], object] = Memo(lambda given: compute(*given), 256)
    return lambda *arguments: results[arguments]  # type: ignore[return-value]


class Memo(dict["Key", "Result"]):
    """`memo[key]` is `compute(key)`. It starts afresh once it holds `most` results."""

    __slots__ = ("compute", "most")

    def __init__(self, compute: Callable[[Key], Result], most: int = 1000) -> None:
        self.compute = compute
        self.most = most

    def __missing__(self, key: Key) -> Result:
        result = self.compute(key)
        if len(self) >= self.most:
            self.clear()
        self[key] = result
        return result
