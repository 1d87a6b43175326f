"""What quickened code uses besides its module's own names: see transpile/quickening."""

from _operator import setitem

from tcl2py.runtime.core.units.quick import NAME_PREFIX
from tcl2py.runtime.core.variables import SlowVar, Var
from tcl2py.runtime.cpython import SOLE_ITEM, SOLE_LOCAL, references
from tcl2py.runtime.values.arithmetic import operands
from tcl2py.runtime.values.errors import Break, Continue, Signal

_PYTHON = (type, int, float, bool, str, list, tuple, dict, len, setitem, Exception)
_NAMED: dict[str, object] = {
    **{each.__name__: each for each in _PYTHON},
    **{each.__name__: each for each in (Var, SlowVar, Signal, Break, Continue)},
    "SOLE_ITEM": SOLE_ITEM,
    "SOLE_LOCAL": SOLE_LOCAL,
    # As keys, these are quicker than new texts: they know their hashes.
    "numerals": {number: f"{number}" for number in range(1024)},
    "operands": operands,
    "references": references,
}
QUICK_NAMES = {NAME_PREFIX + name: value for name, value in _NAMED.items()}
