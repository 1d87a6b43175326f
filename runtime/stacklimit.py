"""Lets Python recurse deeper, as far as the C stack is sure to hold."""

from __future__ import annotations

import sys
import threading

# What a Python frame may take of the C stack, when C code made the call.
_FRAME_BYTES = 700
# Linux leaves a little more than this free below the main thread's stack.
_LARGEST_STACK = 120 << 20


def allow_depth(frames: int) -> None:
    if sys.platform != "linux" or threading.current_thread() != threading.main_thread():
        return  # only that stack can grow once it is in use
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    size = min(frames * _FRAME_BYTES, _LARGEST_STACK)
    if hard != resource.RLIM_INFINITY:
        size = min(size, hard)
    if soft != resource.RLIM_INFINITY and soft < size:
        resource.setrlimit(resource.RLIMIT_STACK, (size, hard))
    sys.setrecursionlimit(max(sys.getrecursionlimit(), size // _FRAME_BYTES))
