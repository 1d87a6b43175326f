"""`::tcl::unsupported`, which looks into Tcl's own implementation."""

from __future__ import annotations

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import unsupported

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

_KINDS = {
    list: "list",
    tuple: "list",
    dict: "dict",
    int: "int",
    bool: "int",
    float: "double",
}


@command("tcl::unsupported::representation", "value")
def representation(value: Value) -> str:
    """How the value is held. Unlike Tcl, we never keep a text beside another form."""
    if type(value) in _KINDS:
        return f"value is a {_KINDS[type(value)]} with no string representation"
    text = to_str(value)
    shown = text if len(text) <= 16 else text[:13] + "..."
    return f'value is a pure string with string representation "{shown}"'


def _declare_lacking(name: str) -> None:
    @command(name, "?arg ...?")
    def refuse(*arguments: Value) -> Value:
        raise unsupported(name)


for _name in "assemble corotype disassemble getbytecode inject timerate".split():
    _declare_lacking(f"tcl::unsupported::{_name}")
