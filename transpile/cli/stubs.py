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
from .hosts import UNSEEN_OPTIONS
from .messages import counted
from .report import tally

_DOCSTRING = '''"""Tcl commands to write in Python. Name this module with `tcl2py --host`.

Annotate parameters to have arguments converted. A keyword-only parameter takes an
option: `period: float` for `-period 10`, and `add: bool = False` for a bare `-add`.
Which options take a value is a guess from the calls. For a script that runs in the
caller's scope use `tcl2py.Block`, and for the name of a variable `tcl2py.Variable`.
"""'''
_BUS_NAMES = """import tcl2py

# Keeps bus names such as data[3] as they are written.
unknown = tcl2py.bus_index"""


def host_stubs(files: Sequence[Findings], line_length: int) -> str:
    import black

    usages = _usages(files)
    names = [name for name in usages if not is_bus_index(name)]
    has_buses = len(names) < len(usages)
    parts = [_DOCSTRING, _BUS_NAMES] if has_buses else [_DOCSTRING]
    options: dict[str, set[str]] = defaultdict(set)
    for file in files:
        for name, uses in file.options.items():
            options[name] |= uses
    taken = set(names)
    for name in names:
        function = _function_name(name)
        if function is None:
            # A private name, or it would be a second command.
            function = first_free("_" + re.sub(r"\W+", "_", name, flags=re.A), taken)
            taken.add(function)
        parts.append(
            f"# {comment_text(usages[name])}\n"
            f"def {function}({_parameters(options[name])}):\n"
            f"    raise NotImplementedError({name!a})"
        )
        if _function_name(name) is None:
            parts.append(f"globals()[{name!a}] = {function}")
    if any(name.startswith("_") for name in names):
        public = [_function_name(name) or name for name in names]
        if has_buses:
            public.append("unknown")
        parts.append(f"__all__ = {public!a}")
    mode = black.Mode(line_length=line_length)
    return black.format_str("\n\n".join(parts), mode=mode)


def _usages(files: Sequence[Findings]) -> dict[str, str]:
    """A line about each undefined command, the commonest first."""
    first_calls: dict[str, str] = {}
    for file in files:
        for note in file.with_code(UNDEFINED_COMMAND):
            first_calls.setdefault(note.message, f"{file.path}:{note.line}")
    return {
        name: f"{counted(count, 'call')}, first at {first_calls[name]}"
        for name, count in tally(files, UNDEFINED_COMMAND).items()
    }


def _parameters(uses: set[str]) -> str:
    """A keyword-only parameter for each option. See `hosts.option_uses`."""
    is_flag: dict[str, bool] = defaultdict(bool)
    takes_others = UNSEEN_OPTIONS in uses
    for use in uses - {UNSEEN_OPTIONS}:
        name = use.strip("?")[1:].replace("-", "_")
        if name.isascii() and name == name.strip("_"):
            is_taken = keyword.iskeyword(name) or name in ("args", "options")
            is_flag[f"{name}_" if is_taken else name] |= use.startswith("?")
        else:
            takes_others = True
    declared = [
        f"{name}: bool = False" if is_flag[name] else f"{name}=None"
        for name in sorted(is_flag)
    ]
    if takes_others and declared:  # with none declared, `args` gets every word
        declared.append("**options")
    return ", ".join(["*args", *declared])


def _function_name(command: str) -> str | None:
    if not (command.isidentifier() and command.isascii()):
        return None
    return f"{command}_" if keyword.iskeyword(command) else command
