"""The global variables that every interpreter starts with."""

from __future__ import annotations

import os
import sys

from tcl2py.runtime.values import numbertext
from tcl2py.runtime.values.arithmetic import set_precision
from tcl2py.runtime.values.charsets import from_native, to_native
from tcl2py.runtime.values.conversions import as_number, to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

from . import seams
from .traces import VariableTrace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, MutableMapping
    from typing import Any

    from .interp import Interp

# Where Tcl packages are usually installed. Tcl's own library folder is not one.
PACKAGE_FOLDERS = (
    "/usr/share/tcltk/tcl8.6/opt0.4",
    "/usr/share/tcltk",
    "/usr/local/lib/tcltk",
    "/usr/local/share/tcltk",
    "/usr/lib/tcltk",
)
# The elements of `tcl_platform` that a safe interpreter lacks.
_PRIVATE_FACTS = ("machine", "os", "osVersion", "user")


def define_globals(interp: Interp) -> None:
    scope = interp.root.scope
    scope.values.update(tcl_version="8.6", tcl_patchLevel="8.6.13", tcl_interactive=0)
    platform = _platform()
    if interp.is_safe:
        platform = {key: platform[key] for key in platform if key not in _PRIVATE_FACTS}
    else:
        _define_surroundings(interp)
    scope.cell("tcl_platform").make_array("set", None, None).update(platform)
    _watch(interp, "tcl_precision", ("read", "write"), _sync_precision)
    for name in ("errorInfo", "errorCode"):
        _watch(interp, name, ("read", "write"), _sync_error)


def _define_surroundings(interp: Interp) -> None:
    """The variables that tell of the machine's folders and environment."""
    scope = interp.root.scope
    try:
        extra_folders = to_list(from_native(os.environ.get("TCLLIBPATH", "")))
    except TclError:
        extra_folders = ()
    scope.values.update(
        tcl_library=from_native(os.path.dirname(__file__)),
        tcl_pkgPath=list(PACKAGE_FOLDERS),
        auto_path=[*extra_folders, *PACKAGE_FOLDERS],
    )
    scope.cell("env").make_array("set", None, None).update(_decoded(interp))
    _watch(interp, "env", ("read", "write", "unset", "array"), _sync_environment)


def _watch(
    interp: Interp,
    name: str,
    operations: tuple[str, ...],
    sync: Callable[[Interp, str, str, str], None],
) -> None:
    def callback(_: str, key: str, operation: str) -> None:
        if operation == "unset" and not key and name != "env":
            interp.last_error = None
            _watch(interp, name, operations, sync)
        else:
            sync(interp, name, key, operation)

    trace = VariableTrace(interp, (*operations, "unset"), callback)
    interp.root.scope.cell(name).set_traces([trace])


# An import is slow even when there is nothing to load.
_families: Memo[str, Any] = Memo(lambda family: seams.import_family(family))


def _rules() -> Any:
    return _families["system.platforms"].current


def _is_plain_unix() -> bool:
    """The platforms' rules are slow to load, and only they can stand for another system."""
    return os.name == "posix" and not seams.is_family_loaded("system.platforms")


def _platform() -> dict[str, object]:
    order = f"{sys.byteorder}Endian"
    facts = {"byteOrder": order, "engine": "Tcl", "pointerSize": 8}
    system = describe_unix() if _is_plain_unix() else _rules().describe()
    return dict(sorted((facts | system).items()))


def describe_unix() -> dict[str, object]:
    """The elements of `tcl_platform` that depend on the system."""
    import pwd

    system = os.uname()
    try:
        user = pwd.getpwuid(os.getuid()).pw_name
    except KeyError:
        user = ""
    return {
        "machine": system.machine,
        "os": system.sysname,
        "osVersion": system.release,
        "pathSeparator": ":",
        "platform": "unix",
        "user": user,
        "wordSize": 8,
    }


class _Environment:
    def __init__(self, interp: Interp) -> None:
        # None while it is the process's. Children have their parent's.
        self.own: dict[str, str] | None = None
        if interp.parent is not None:
            self.own = own_environment(interp.parent)


def own_environment(interp: Interp) -> dict[str, str] | None:
    """What `::env` stands for, unless that is the process's environment."""
    return interp.state(_Environment).own


def detach_environment(interp: Interp, variables: dict[str, str]) -> None:
    """Give a new interpreter these variables in place of the process's."""
    interp.state(_Environment).own = variables
    _sync_environment(interp, "env", "", "array")


def _environment(interp: Interp) -> MutableMapping[str, str]:
    own = own_environment(interp)
    return os.environ if own is None else own


def _decoded(interp: Interp) -> dict[str, str]:
    return {from_native(k): from_native(v) for k, v in _environment(interp).items()}


def _sync_environment(interp: Interp, name: str, key: str, operation: str) -> None:
    env = interp.root.scope.cell(name)
    if env.elements is None:
        return
    environment = _environment(interp)
    variable = to_native(key)
    if not _is_plain_unix():
        variable = _rules().environment_key(variable, environment)
    if operation == "array":
        present = _decoded(interp)
        for known in [*env.elements, *present]:
            env.element(known).store(present.get(known))
    elif operation == "read":
        if key:
            value = environment.get(variable)
            env.element(key).store(value and from_native(value))
    elif operation == "unset":
        environment.pop(variable, None)
    elif key and "=" not in key:
        text = to_str(env.element(key).scalar()).partition("\0")[0]
        environment[variable] = to_native(text)


def _sync_precision(interp: Interp, name: str, key: str, operation: str) -> None:
    var = interp.root.scope.cell(name)
    if operation == "write" and interp.is_safe:
        raise TclError("can't modify precision from a safe interpreter")
    digits = as_number(var.scalar()) if operation == "write" else numbertext.precision
    if type(digits) is not int or not 0 <= digits <= 17:
        raise TclError("improper value for precision")
    set_precision(digits)
    var.store(digits)


def _sync_error(interp: Interp, name: str, key: str, operation: str) -> None:
    """Store the last error's details, which are only worked out when looked at."""
    error, interp.last_error = interp.last_error, None
    if error is not None:
        for other, value in (("errorInfo", error.info), ("errorCode", error.raw_code)):
            if operation == "read" or other != name:
                interp.root.scope.cell(other).store(value)
