"""Commands that tcl2py does not have. Each says so when it is called."""

from __future__ import annotations

from ..errors import unsupported
from ..registry import command

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..values import Value


@command("load", "?-global? ?-lazy? ?--? fileName ?packageName? ?interp?")
def load(*arguments: Value) -> Value:
    raise unsupported("binary extensions (load)")


@command("unload", "?-switch ...? fileName ?packageName? ?interp?")
def unload(*arguments: Value) -> Value:
    raise unsupported("binary extensions (unload)")


@command("socket", "?-option value ...? host port")
def socket(*arguments: Value) -> Value:
    raise unsupported("sockets")


@command("zlib", "command arg ?...?")
def zlib(*arguments: Value) -> Value:
    raise unsupported("zlib")
