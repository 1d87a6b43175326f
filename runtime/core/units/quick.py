"""Gives the functions of a generated file their quickened code: see transpile/quickening.

That is made once and kept in the cache. A file that was edited or ported runs as it is
written, and so does every file while the cache cannot be written.
"""

from __future__ import annotations

import marshal
import sys

from tcl2py.runtime.cpython import without_slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

    from . import Unit

    Functions = dict[str | tuple[str, int], CodeType]

# The seam: the module that has `quicken_file`.
QUICKENER = "tcl2py.quickening.modules"
# Among those functions, the statements that follow the call of `start`.
TOP_LEVEL = "<module>"
# No variable can hide a name that starts so, and `import *` passes it over.
NAME_PREFIX = "_."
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

    try:
        key = "quickened", marshal.dumps(without_slices(running), _CANONICAL)
    except ValueError:  # a constant that no generated file has
        return {}
    functions: Functions | None = disk.fetch(key)
    if functions is None and disk.is_writable():
        functions = _quickened(unit, running)
        disk.store(key, functions)
    return functions or {}


def _quickened(unit: Unit, running: CodeType) -> Functions:
    if not unit.line_map.fits:
        return {}
    from linecache import getlines

    from .lines import MAP_PREFIX

    text = "".join(getlines(unit.python_file, unit.module))
    is_extended = not text.rstrip().rpartition("\n")[2].startswith(MAP_PREFIX)
    if is_extended or len(text) > _MOST_CHARACTERS:
        return {}
    __import__(QUICKENER)
    inlined = unit.reliances.inlined(None)
    return sys.modules[QUICKENER].quicken_file(text, running, inlined)  # type: ignore[no-any-return]
