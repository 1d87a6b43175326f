"""A loop whose body calls a command that may end it, as `return -code break` does."""

from __future__ import annotations

from .errors import Break, Continue

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from .conversions import Value


class guarded:
    """Iterates over the rounds. Each round's body runs in a `with` on this object. A
    `while` loop has no rounds to give, and asks whether it is still `running`."""

    __slots__ = ("_rounds", "running")

    def __init__(self, rounds: Iterable[Value] = ()) -> None:
        self._rounds = iter(rounds)
        self.running = True

    def __iter__(self) -> Iterator[Value]:
        return self._rounds

    __enter__ = tuple  # takes no time, as a function of our own would

    def __exit__(self, kind: object, signal: object, traceback: object) -> bool:
        if kind is None:
            return False
        if isinstance(signal, Break):
            self._skip_the_rest()
        return isinstance(signal, Break | Continue)

    def _skip_the_rest(self) -> None:
        self.running = False
        rounds: Value = self._rounds
        if hasattr(rounds, "close"):  # a generator, which may count for ever
            rounds.close()
        if hasattr(rounds, "__length_hint__") and hasattr(rounds, "__setstate__"):
            rounds.__setstate__(1 << 62)
        for _ in rounds:
            pass
