"""The definition scripts of TclOO and snit, and the calls that a method makes on itself."""

from __future__ import annotations

import ast

from tcl2py.ir.bodies import CallSite
from tcl2py.lowering.build import Code
from tcl2py.lowering.emitter import Emitter


def own_call(out: Emitter, site: CallSite, arguments: list[Code]) -> ast.expr | None:
    """A method's call as one on `self`, if it is such."""
    return None
