"""The Python function through which Python code calls a Tcl command.

It is a real function with the proc's parameters and the proc's place in its file, so
`help`, `inspect` and `pdb` need nothing special.
"""

from __future__ import annotations

from keyword import iskeyword

from tcl2py.runtime.core.routines import Proc
from tcl2py.runtime.values.conversions import number_or_text, to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType

    from tcl2py.runtime.core.namespaces import Command
    from tcl2py.runtime.core.routines import Routine
    from tcl2py.runtime.values.conversions import Value

# An entry of `co_linetable` for one instruction: on the same line, with no columns.
_SAME_LINE = b"\xe8\x00"


def python_name(name: str) -> str:
    """The rule for names that Python cannot spell. docs/importing.md states it."""
    spelled = "".join(c if f"_{c}".isidentifier() else "_" for c in name)
    if not spelled.isascii():
        from unicodedata import normalize

        spelled = normalize("NFKC", spelled)
    if not spelled.isidentifier():
        return f"_{spelled}"
    return f"{spelled}_" if iskeyword(spelled) or spelled == "__debug__" else spelled


def wrap(command: Command, call: Callable[..., Value], module_name: str) -> Value:
    """A function that stands for a command, and passes its arguments on to `call`."""
    origin = command.origin()
    routine = origin.routine if isinstance(origin, Proc) else None
    names = _parameter_names(routine) if routine else ["*args"]
    callee = _unused("call", [name.lstrip("*") for name in names])
    listed = ", ".join(names)
    # With the module's name, pytest and `warnings` treat the frame as the module's.
    scope: dict[str, Value] = {callee: call, "__name__": module_name}
    function = eval(f"lambda {listed}: {callee}({listed})", scope)
    name = python_name(command.name)
    path = [*map(python_name, command.full_name.split("::")[1:-1]), name]
    function.__name__, function.__qualname__ = name, ".".join(path)
    filename, line = _place(routine) or (f"<tcl command {command.full_name}>", 1)
    function.__code__ = _moved(function.__code__, name, filename, line)
    if routine is not None:
        named = routine.parameters[: len(names) - routine.variadic]
        defaults = [to_str(default) for _, default in named[routine.minimum :]]
        function.__defaults__ = tuple(map(number_or_text, defaults))
        function.__doc__ = _docstring(routine)
    return function


def _parameter_names(routine: Routine) -> list[str]:
    names: list[str] = []
    for name, _ in routine.parameters:
        names.append(_unused(python_name(name), names))
    if routine.variadic:
        names[-1] = f"*{names[-1]}"
    return names


def _unused(name: str, taken: list[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _place(routine: Routine | None) -> tuple[str, int] | None:
    if routine is None or routine.epoch is not None:
        return routine.origin if routine else None
    code = routine.function.__code__
    return code.co_filename, code.co_firstlineno


def _moved(code: CodeType, name: str, filename: str, line: int) -> CodeType:
    return code.replace(
        co_name=name,
        co_qualname=name,
        co_filename=filename,
        co_firstlineno=line,
        co_linetable=_SAME_LINE * (len(code.co_code) // 2),
    )


def _docstring(routine: Routine) -> str | None:
    if routine.epoch is None:
        return routine.function.__doc__
    return _comment_above(*routine.origin) if routine.origin else None


def _comment_above(filename: str, line: int) -> str | None:
    """For a proc of a sourced file, which keeps no comments."""
    try:
        with open(filename, encoding="utf-8", errors="replace") as file:
            lines = [
                text.strip() for _, text in zip(range(line - 1), file, strict=False)
            ]
    except (OSError, ValueError):
        return None
    comment: list[str] = []
    while lines and lines[-1].startswith("#") and not lines[-1].startswith("#!"):
        comment.append(lines.pop().lstrip("#").removeprefix(" "))
    return "\n".join(reversed(comment)).strip() or None
