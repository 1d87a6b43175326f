"""What the core needs of the layers above it. `tcl2py.runtime` fills each seam.

Use one as `seams.name(...)`, since it is still empty while the core is imported.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from types import ModuleType

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp

# Makes the `tcl` object of an interpreter's generated code.
make_handle: Callable[[Interp], Value]
# Calls a Python function that a script uses as a command, with its arguments.
call_python: Callable[[Interp, Value, Sequence[Value]], Value]
# Imports the module of built-in commands that `catalog` names, such as "data.lists".
import_family: Callable[[str], ModuleType]
is_family_loaded: Callable[[str], bool]
# What code that is compiled at run time has in place of Python's built-in names.
generated_builtins: dict[str, Value]
