"""Which scripts can fail only with `TclError`.

Most can also raise `Break`, or one of Python's own exceptions that stands for a Tcl
error, such as a ZeroDivisionError or the NameError of an unset local.
"""

from __future__ import annotations

from tcl2py.ir.control import Throw
from tcl2py.ir.nodes import (
    Assign,
    Block,
    Builtin,
    Interpolation,
    Node,
    Place,
    Read,
    Remark,
)
from tcl2py.lowering.emitter import Emitter
from tcl2py.lowering.references import is_local, is_quiet

# These report each fault of the system themselves, and run no script in the frame.
_REPORTING = frozenset(
    "cd close exec flush gets glob open puts socket".split()
    + [f"file {word}" for word in "copy delete mkdir mtime rename size".split()]
)


def exception_for(out: Emitter, script: Node, result: Place | None) -> str:
    """What a handler must name, given the variable that gets the script's result."""
    is_narrow = out.options.port and (result is None or is_local(out, result))
    return "TclError" if is_narrow and _only_reports(out, script) else "Failure"


def _only_reports(out: Emitter, node: Node) -> bool:
    if type(node) is Builtin:
        is_known = node.name in _REPORTING and node.spec is not None
    elif type(node) is Assign:
        is_known = is_local(out, node.place)
    elif type(node) is Read and node.place.name == "::env":
        is_known = node.place.part is not None
    elif isinstance(node, Block | Interpolation | Remark | Throw):
        is_known = True
    else:
        return is_quiet(out, node)
    return is_known and all(_only_reports(out, child) for child in node.children())
