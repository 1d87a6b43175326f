"""TCL2PY_PACKAGES, which makes a run independent of any Tcl that is installed."""

from __future__ import annotations

import os

from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError

_VARIABLE = "TCL2PY_PACKAGES"


def policy() -> str:
    """`installed` prefers installed standard packages, and `own` prefers tcl2py's.
    `isolated` does too, and searches none of the system's folders."""
    value = os.environ.get(_VARIABLE) or "installed"
    if value not in ("installed", "own", "isolated"):
        message = f'bad {_VARIABLE} "{value}": must be installed, own, or isolated'
        raise TclError(message, "TCL2PY PACKAGES")
    return value


def drop_system_folders(interp: Interp) -> None:
    """Take them off both paths, leaving those that the user or the script gave."""
    untouched = Interp()
    system = set(map(to_str, to_list(untouched.get_var("::tcl_pkgPath"))))
    folders = to_list(interp.peek_var("::auto_path") or "")
    interp.set_var("::auto_path", [f for f in folders if to_str(f) not in system])
    given = {
        folder
        for name, value in os.environ.items()
        if name.endswith("_TM_PATH")
        for folder in value.split(os.pathsep)
    }
    defaults = map(to_str, to_list(untouched.call("::tcl::tm::list")))
    interp.call("::tcl::tm::remove", *(f for f in defaults if f not in given))
