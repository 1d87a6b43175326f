"""Commands that tcl2py does not have. Each says so when it is called."""

from __future__ import annotations

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.errors import unsupported

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value


@command("load", "?-global? ?-lazy? ?--? fileName ?packageName? ?interp?")
def load(*arguments: Value) -> Value:
    raise unsupported("binary extensions (load)")


@command("unload", "?-switch ...? fileName ?packageName? ?interp?")
def unload(*arguments: Value) -> Value:
    raise unsupported("binary extensions (unload)")
