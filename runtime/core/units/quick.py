"""Gives the functions of a generated file their quickened code: see transpile/quickening.

That is made once and kept in the cache. A file that was edited or ported runs as it is
written, and so does every file while the cache cannot be written.
"""

from __future__ import annotations

import marshal
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

    from tcl2py.runtime.values.conversions import Value

    from . import Unit

    Functions = dict[tuple[str, int], CodeType]

# The seam: the module that has `quicken_file`.
QUICKENER = "tcl2py.quickening.files"
# No variable can hide a name that starts so, and `import *` passes it over.
NAME_PREFIX = "_."
# What quickened code uses besides its module's own names. `tcl2py.runtime` fills it.
QUICK_NAMES: dict[str, Value] = {}
# A call with more has no function in `Namespace.callers`.
MOST_ARGUMENTS = 8
# A larger file is mostly tables, and would hold up its first run for too long.
_MOST_CHARACTERS = 1_500_000
# The last format of `marshal` in which equal values always give equal bytes.
_CANONICAL = 2


def caller_key(word: str, count: int) -> str:
    """Where `Namespace.callers` has the function for a call with so many arguments."""
    return f"{count} {word}"


def quick_functions(unit: Unit, running: CodeType) -> Functions:
    from tcl2py.runtime.core.diskcache import disk

    key = "quickened", marshal.dumps(running, _CANONICAL)
    functions: Functions | None = disk.fetch(key)
    if functions is None and disk.is_writable():
        functions = _quickened(unit, running)
        disk.store(key, functions)
    if functions:
        unit.module.update(QUICK_NAMES)
    return functions or {}


def _quickened(unit: Unit, running: CodeType) -> Functions:
    if not unit.line_map.fits:
        return {}
    from linecache import getlines

    text = "".join(getlines(unit.python_file, unit.module))
    if len(text) > _MOST_CHARACTERS:
        return {}
    __import__(QUICKENER)
    inlined = unit.reliances.inlined(None)
    return sys.modules[QUICKENER].quicken_file(text, running, inlined)  # type: ignore[no-any-return]
