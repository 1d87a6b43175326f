"""A ported module that imports another, in place of `source`, shares its interpreter."""

from __future__ import annotations

import sys
from types import ModuleType

from tcl2py.runtime import cpython
from tcl2py.runtime.core.units import UNIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value


class Library(ModuleType):
    """Its procs are called as Tcl calls them, since its functions want their arguments
    converted and their frames made."""

    def __getattribute__(self, name: str) -> Value:
        names = ModuleType.__getattribute__(self, "__dict__")
        procs = names[UNIT].procs.values()
        if any(proc.name == name for proc in procs):
            return names["tcl"].command(name, jumps=False)
        return ModuleType.__getattribute__(self, name)


def importing_module(
    module: dict[str, Value], start: object
) -> dict[str, Value] | None:
    """The globals of the generated module whose `import` is running this one."""
    for frame in cpython.all_frames():
        names = frame.f_globals
        is_machinery = str(names.get("__name__")).startswith(
            ("importlib", "tcl2py.", "zipimport", "_frozen")
        )
        if names is not module and not is_machinery:
            return names if names.get("start") is start and UNIT not in names else None
    return None


def offer_as_library(module: dict[str, Value]) -> None:
    sys.modules[module["__name__"]].__class__ = Library
