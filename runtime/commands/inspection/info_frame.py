"""`info frame`, read off the Python stack.

There is one level for each running piece of generated code. Tcl also counts the bodies
that we turn into plain Python, so relative levels agree more often than absolute ones.
"""

from __future__ import annotations

import os
import sys

from tcl2py.runtime.core.routines import Routine, procedure_title
from tcl2py.runtime.core.units import UNIT
from tcl2py.runtime.values.conversions import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


def running_calls(interp: Interp) -> list[FrameType]:
    """The Python frames of generated code, oldest first."""
    calls = []
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        is_inner_part = frame.f_code.co_name in ("<listcomp>", "<genexpr>")
        if frame.f_globals.get("tcl") is interp.handle and not is_inner_part:
            calls.append(frame)
        frame = frame.f_back
    return calls[::-1]


def describe_call(interp: Interp, call: FrameType) -> dict[str, Value]:
    unit = call.f_globals[UNIT]
    line, text = unit.site(call.f_code, call.f_lasti)
    filename, owner = unit.filename, {}
    runner = call.f_back
    if unit.is_bare(call.f_code):
        namespace, words, _ = unit.bare[call.f_code]
        name = namespace.qualify(words[0])
        owner = {"lambda": words[1]} if len(words) > 1 else {"proc": name}
    elif runner is not None and runner.f_code is Routine.run.__code__:
        known = runner.f_locals
        owner = _owner(interp, known)
        if known["self"].epoch is not None and known["self"].origin:
            filename, start = known["self"].origin
            line += start - 1
    kind = "source" if filename else "proc" if owner else "eval"
    place = {"file": os.path.abspath(filename)} if filename else {}
    return {"type": kind, "line": line, **place, "cmd": text or "", **owner}


def _owner(interp: Interp, run: dict[str, Value]) -> dict[str, Value]:
    """The proc or lambda, and the level, that the locals of `Routine.run` describe."""
    words, owner = run["words"], {}
    if run["title"] is procedure_title:
        commands = run["namespace"].commands.values()
        procs = [c for c in commands if getattr(c, "routine", None) is run["self"]]
        owner["proc"] = procs[0].full_name if procs else to_str(words[0])
    elif run["skip"] == 2 and words[0] in ("apply", "::apply"):
        owner["lambda"] = words[1]
    if run["self"].framed:
        level = run["frame"].level
        if interp.frame_at(level) is run["frame"]:
            owner["level"] = interp.frame.level - level
    return owner
