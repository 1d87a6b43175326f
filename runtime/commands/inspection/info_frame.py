"""`info frame`, read off the Python stack.

There is one level for each running piece of generated code. Tcl also counts the bodies
that we turn into plain Python, so relative levels agree more often than absolute ones.
"""

from __future__ import annotations

import os

from tcl2py.runtime import cpython
from tcl2py.runtime.core.routines import RUNNERS
from tcl2py.runtime.core.units import UNIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


def running_calls(interp: Interp) -> list[FrameType]:
    """The Python frames of generated code, oldest first."""
    calls = [
        frame
        for frame in cpython.running_frames()
        if frame.f_globals.get("tcl") is interp.handle
        and not cpython.is_comprehension(frame.f_code)
    ]
    return calls[::-1]


def describe_call(interp: Interp, call: FrameType) -> dict[str, Value]:
    unit = call.f_globals[UNIT]
    line, text = unit.site(call.f_code, cpython.offset_in(call))
    filename, owner = unit.shown_file, {}
    runner = cpython.caller_of(call)
    if unit.is_bare(call.f_code):
        namespace, words, _ = unit.bare[call.f_code]
        name = namespace.qualify(words[0])
        owner = {"lambda": words[1]} if len(words) > 1 else {"proc": name}
    elif runner is not None and runner.f_code in RUNNERS:
        known = cpython.locals_of(runner)
        owner, routine = _owner(interp, known), known["routine"]
        if routine.epoch is not None and routine.origin:
            filename, start = routine.origin
            line += start - 1
    kind = "source" if filename else "proc" if owner else "eval"
    place = {"file": os.path.abspath(filename)} if filename else {}
    return {"type": kind, "line": line, **place, "cmd": text or "", **owner}


def _owner(interp: Interp, run: dict[str, Value]) -> dict[str, Value]:
    """The callee and the level that the locals of one of `RUNNERS` describe."""
    owner: dict[str, Value] = run["self"].identity(run["words"])
    if run["routine"].framed:
        level = run["frame"].level
        if interp.frame_at(level) is run["frame"]:
            owner["level"] = interp.frame.level - level
    return owner
