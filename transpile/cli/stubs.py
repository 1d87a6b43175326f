"""`--host-stubs`: a host module to fill in, with the commands defined nowhere."""

from __future__ import annotations

import keyword
import re
from collections import defaultdict
from collections.abc import Sequence

from tcl2py.diagnostics import UNDEFINED_COMMAND
from tcl2py.lowering.naming import first_free
from tcl2py.output.printing import comment_text

from .findings import Findings, is_bus_index
from .messages import counted
from .report import tally

_DOCSTRING = '''"""Tcl commands to write in Python. Name this module with `tcl2py --host`.

Annotate parameters to have arguments converted. A keyword-only parameter takes an
option: `period: float` for `-period 10`, and `add: bool = False` for a bare `-add`.
"""'''
_BUS_NAMES = """from tcl2py.runtime import hosting

# Keeps bus names such as data[3] as they are written.
unknown = hosting.bus_index"""


def host_stubs(files: Sequence[Findings], line_length: int) -> str:
    import black

    usages = _usages(files)
    names = [name for name in usages if not is_bus_index(name)]
    has_buses = len(names) < len(usages)
    parts = [_DOCSTRING, *[_BUS_NAMES] * has_buses]
    taken = set(names)
    for name in names:
        function = _function_name(name)
        if function is None:
            # A private name, or it would be a second command.
            function = first_free("_" + re.sub(r"\W+", "_", name, flags=re.A), taken)
            taken.add(function)
        parts.append(
            f"# {comment_text(usages[name])}\n"
            f"def {function}(*args):\n    raise NotImplementedError({name!a})"
        )
        if _function_name(name) is None:
            parts.append(f"globals()[{name!a}] = {function}")
    if any(name.startswith("_") for name in names):
        public = [_function_name(name) or name for name in names]
        parts.append(f"__all__ = {public + ['unknown'] * has_buses!a}")
    mode = black.Mode(line_length=line_length)
    return black.format_str("\n\n".join(parts), mode=mode)


def _usages(files: Sequence[Findings]) -> dict[str, str]:
    """A line about each undefined command, the commonest first."""
    first_calls: dict[str, str] = {}
    options: dict[str, set[str]] = defaultdict(set)
    for file in files:
        for note in file.with_code(UNDEFINED_COMMAND):
            first_calls.setdefault(note.message, f"{file.path}:{note.line}")
        for name, words in file.options.items():
            options[name] |= words
    return {
        name: f"{counted(count, 'call')}, first at {first_calls[name]}"
        + f", with {' '.join(sorted(options[name]))}" * bool(options[name])
        for name, count in tally(files, UNDEFINED_COMMAND).items()
    }


def _function_name(command: str) -> str | None:
    if not (command.isidentifier() and command.isascii()):
        return None
    return f"{command}_" if keyword.iskeyword(command) else command
