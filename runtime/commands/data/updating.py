"""Updates of a variable that must be set already, as `lset` and `dict with` make."""

from __future__ import annotations

from tcl2py.runtime.core.names import split_element
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.values.conversions import to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


def is_traced(interp: Interp, name: Value) -> bool:
    """Whether a script could tell one read of the variable from two."""
    var: Var | None
    if isinstance(name, Var):
        var, key = name, None
    else:
        array, key = split_element(to_str(name))
        var = interp.find_array(array)
    if var is None:
        return False
    if var.traces or (var.array and var.array.traces):
        return True
    element = var.elements.get(key) if var.elements and key is not None else None
    return isinstance(element, Var) and bool(element.traces)
