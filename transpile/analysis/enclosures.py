"""Which jumps can be Python's own, given the loops and handlers around them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from tcl2py.ir.control import Loop, While

LOOP_JUMPS = ("break", "continue")
ALL_JUMPS = (*LOOP_JUMPS, "return")


class Enclosure(NamedTuple):
    """A loop, or anything else that `break`, `continue` or `return` may have to cross."""

    loop: Loop | None = None
    # The jumps that end here, and those that can only cross as exceptions.
    catches: Sequence[str] = ()
    obstructs: Sequence[str] = ()
    # It runs code on the way out, which must come before the step of a `for`.
    cleans_up: bool = False


class Enclosures:
    def __init__(self) -> None:
        self._stack: list[Enclosure] = []

    @contextmanager
    def within(self, enclosure: Enclosure) -> Iterator[None]:
        self._stack.append(enclosure)
        yield
        self._stack.pop()

    def reached_loop(self) -> Loop | None:
        """The loop that an exception for `break` or `continue` would arrive at."""
        for enclosure in reversed(self._stack):
            if enclosure.loop is not None:
                return enclosure.loop
            if all(jump in enclosure.catches for jump in LOOP_JUMPS):
                break
        return None

    def catches(self, jump: str) -> bool:
        return any(jump in enclosure.catches for enclosure in self._stack)

    def lets_errors_out(self) -> bool:
        """Whether an error raised here leaves the body as `return` would."""
        return not any(e.catches or "return" in e.obstructs for e in self._stack)

    def follow(self, jump: str) -> bool | None:
        """Mark the loops that a jump ends. Says whether it can be Python's own
        statement, or gives None if it must leave the body as an exception."""
        is_native, cleans_up = True, False
        for enclosure in reversed(self._stack):
            if jump in enclosure.catches:
                return False
            is_native = is_native and jump not in enclosure.obstructs
            cleans_up = cleans_up or enclosure.cleans_up or bool(enclosure.catches)
            loop = enclosure.loop
            if loop is None:
                continue
            loop.leaves_early |= jump != "continue"
            if jump != "return":
                loop.is_broken |= jump == "break"
                has_step = type(loop) is While and loop.step is not None
                if jump == "continue" and cleans_up and has_step:
                    is_native = False
                loop.raised |= not is_native
                return is_native
        return True if jump == "return" and is_native else None
