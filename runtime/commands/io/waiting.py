"""Asking the system which descriptors and sockets are ready."""

from __future__ import annotations

import selectors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .devices import Wait, Waitable

# The selectors that keep state in the kernel refuse regular files.
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


def _mask(wait: Wait) -> int:
    return selectors.EVENT_WRITE if wait.writing else selectors.EVENT_READ


def _number(target: Waitable) -> int:
    return target if isinstance(target, int) else target.fileno()


def ready_among(waits: Sequence[Wait], timeout: float | None) -> list[Wait]:
    """Those that are ready, as soon as one is or the time is up."""
    masks: dict[int, int] = {}
    for wait in waits:
        if wait.target is None:
            timeout = 0
        else:
            number = _number(wait.target)
            masks[number] = masks.get(number, 0) | _mask(wait)
    happened: dict[int, int] = {}
    if masks:
        with _Selector() as selector:
            for number, mask in masks.items():
                selector.register(number, mask)
            happened = {key.fd: mask for key, mask in selector.select(timeout)}
    return [
        wait
        for wait in waits
        if wait.target is None or happened.get(_number(wait.target), 0) & _mask(wait)
    ]
