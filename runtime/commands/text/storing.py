"""Giving the results of `regexp` and `binary scan` to their variables."""

from __future__ import annotations

from tcl2py.runtime.core.variables import Var

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


def store(interp: Interp, names: Sequence[Value], results: Sequence[Value]) -> None:
    """Set each variable in turn. There must be a result for each."""
    position = 0
    for name in names:
        if type(name) is Var:
            name.value = results[position]
        else:
            interp.set_var(name, results[position])
        position += 1
