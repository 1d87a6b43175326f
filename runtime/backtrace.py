"""Tcl's view of the Python stack: errorInfo, and Python exceptions as Tcl errors.

Nothing is recorded while code runs. An error's trace is read off its Python traceback
as it passes a proc or a `catch`, and becomes text only if something asks for it.
"""

from __future__ import annotations

import sys

from .containers import unknown_key
from .errors import Signal, TclError
from .units import UNIT, Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType

    from .interp import Interp
    from .namespaces import Namespace
    from .routines import Routine
    from .values import Value
    from .variables import Var

    # Where generated code was, or a note: its text, and the line it counts from.
    # A note with no text is a command that failed without being compiled.
    Step = (
        tuple[Unit, CodeType, int] | tuple[str, "int | Routine | None"] | tuple[Value]
    )

_LONGEST_COMMAND = 150


def as_signal(exception: Exception) -> Signal:
    """The exception as Tcl would have raised it."""
    if isinstance(exception, Signal):
        return exception
    error = _translated(exception)
    if error is None:
        kind = type(exception).__name__
        error = TclError(str(exception) or kind, ["PYTHON", kind, str(exception)])
        error.__cause__ = exception
    error.__suppress_context__ = True
    return error.with_traceback(exception.__traceback__)


def _translated(exception: Exception) -> TclError | None:
    from .interp import invalid_command
    from .scopes import Variables
    from .values import too_large
    from .variables import unset_local, variable_error

    if isinstance(exception, ZeroDivisionError):
        return TclError("divide by zero", ["ARITH", "DIVZERO", "divide by zero"])
    if isinstance(exception, RecursionError):
        return TclError(
            "too many nested evaluations (infinite loop?)", "TCL LIMIT STACK"
        )
    if isinstance(exception, OverflowError):
        return too_large()
    if isinstance(exception, MemoryError):
        return TclError("not enough memory", "TCL MEMORY")
    if isinstance(exception, AttributeError) and isinstance(exception.obj, Variables):
        name = exception.name or ""
        if type(exception.obj).__name__ != "GlobalVariables":
            return unset_local(name)
        return variable_error("read", name, None, "no such variable")
    if type(exception) is KeyError and _raising_unit(exception):
        return unknown_key(exception.args[0])
    if isinstance(exception, NameError) and (unit := _raising_unit(exception)):
        name = str(exception).split("'")[1]
        if isinstance(exception, UnboundLocalError) or "free variable" in str(
            exception
        ):
            return unset_local(name.removesuffix("_"))
        return invalid_command(unit.tcl_name(name))
    return None


def _raising_unit(exception: Exception) -> Unit | None:
    entry = exception.__traceback__
    while entry and entry.tb_next:
        entry = entry.tb_next
    return entry.tb_frame.f_globals.get(UNIT) if entry else None


def absorb(error: TclError) -> list[Step]:
    """Extend the error's steps by the generated code that it has left since."""
    found: list[Step] = []
    entry = error.__traceback__
    while entry is not None and entry is not error.seen:
        frame = entry.tb_frame
        unit = frame.f_globals.get(UNIT)
        if unit is not None:
            found.append((unit, frame.f_code, entry.tb_lasti))
        entry = entry.tb_next
    error.seen = error.__traceback__
    found.reverse()
    if error.resumed and found:  # raised again by the `try` that it had reached
        error.resumed = False
        last = error.steps[-1] if error.steps else ()
        if len(last) == 3 and last[1:2] == found[0][1:2]:
            del found[0]
    if error.steps is None:
        error.steps = found
    else:
        error.steps += found
    return error.steps


def release(error: TclError) -> None:
    """Let go of a handled error's Python frames, whose locals would look shared."""
    absorb(error)
    error.resumed = True
    error.__traceback__ = error.seen = error.__context__ = None


def add_note(error: TclError, context: str, first_line: int | None) -> None:
    absorb(error).append((context, first_line))


def leave_routine(error: TclError, title: str, routine: Routine) -> None:
    """Note that the error has left a proc, lambda or method."""
    steps = absorb(error)
    if error.returned and len(steps) <= 1:
        error.returned, error.names_command = False, True
        steps.clear()
    else:
        steps.append((title, routine))


def render(error: TclError, located: bool = False) -> str:
    """The error's errorInfo. `located` adds the file and line to each proc."""
    from .values import to_str

    steps = absorb(error)
    lines = [error.given_info or to_str(error.value)]
    started = error.given_info is not None
    silent = started and not error.names_command
    unit: Unit | None = None
    line = 1
    for index, step in enumerate(steps):
        text = None
        if len(step) == 2:
            lines.append(_note_line(step[0], step[1], unit, line, located))
            started, silent, unit, line = True, False, None, 1
            continue
        if len(step) == 1:
            text = to_str(step[0])
        elif index == 0 and error.returned and step[1] in step[0].bare:
            silent = False
            continue
        elif index and _is_inner_part(steps[index - 1]):
            continue
        else:
            unit, code, offset = step
            line, text = unit.site(code, offset)
            if not started and text and (note := _loop_note(error, text)):
                lines.append(note)
                started = True
        if text is not None and not silent:
            text = (
                text
                if len(text) <= _LONGEST_COMMAND
                else text[:_LONGEST_COMMAND] + "..."
            )
            verb = "invoked from within" if started else "while executing"
            lines.append(f'    {verb}\n"{text}"')
            started = True
        silent = False
        if len(step) == 3 and unit is not None:
            following = steps[index + 1] if index + 1 < len(steps) else ()
            if step[1].co_name in _COMPREHENSIONS and len(following) == 3:
                step, following = following, (
                    steps[index + 2] if steps[index + 2 :] else ()
                )
            if len(following) == 2:
                continue
            if step[1] in unit.bare:
                _, words, routine = unit.bare[step[1]]
                title = "lambda term" if len(words) > 1 else "procedure"
                title = f'{title} "{to_str(words[-1])[:60]}"'
                lines.append(_note_line(title, routine, unit, line, located))
            elif located and unit.filename:
                lines.append(f'    (file "{unit.filename}" line {line})')
    return "\n".join(lines)


_COMPREHENSIONS = ("<listcomp>", "<genexpr>")


def _loop_note(error: TclError, command: str) -> str | None:
    """A loop that itself failed to write a variable was setting its loop variable."""
    loop = command.partition(" ")[0]
    if loop not in ("foreach", "lmap") or error.code != ["TCL", "WRITE", "VARNAME"]:
        return None
    name = str(error).removeprefix("can't set ").partition(": ")[0]
    return f"    (setting {loop} loop variable {name})"


def _is_inner_part(step: Step) -> bool:
    return len(step) == 3 and step[1].co_name in _COMPREHENSIONS


def _note_line(
    title: str, start: int | Routine | None, unit: Unit | None, line: int, located: bool
) -> str:
    if start is None:
        return f"    ({title})"
    place = (unit.filename, line) if unit and unit.filename else None
    if not isinstance(start, int):
        if unit and start.epoch is None:
            line += 1 - unit.first_line(start.function.__code__)
        elif start.origin:
            place = start.origin[0], start.origin[1] + line - 1
    if located and place and not title.startswith("file "):
        return f"    ({title} line {line}) at {place[0]}:{place[1]}"
    return f"    ({title} line {line})"


def error_line(error: TclError) -> int:
    """The line, in the script that caught it, at which the error came."""
    last = absorb(error)[-1:]
    return last[0][0].site(*last[0][1:])[0] if last and len(last[0]) == 3 else 1


def error_stack(error: TclError) -> list[Value]:
    """`info errorstack`: the failed command's text, and the calls that were left."""
    from .values import to_list

    stack: list[Value] = []
    calls = error.calls
    while calls is not None:
        words, calls = calls
        stack += [list(words), "CALL"]
    given = (error.extra or {}).get("-errorstack")
    if given is not None:
        return [*to_list(given), *reversed(stack)]
    inner: Value = ""
    for step in absorb(error)[:1]:
        if len(step) != 2:
            inner = step[0] if len(step) == 1 else step[0].site(*step[1:])[1] or ""
    return ["INNER", inner, *reversed(stack)]


def _generated_frame() -> FrameType | None:
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and UNIT not in frame.f_globals:
        frame = frame.f_back
    return frame


def local_name(var: Var) -> str:
    """The name under which the running generated code holds a variable."""
    frame = _generated_frame()
    for name, value in frame.f_locals.items() if frame else ():
        if value is var:
            return str(name).removesuffix("_")
    return var.name


def bare_activations(interp: Interp) -> list[tuple[Namespace, Value]]:
    """The running procs that are newer than the current frame, oldest first."""
    found = []
    gate = interp.with_frames.__code__
    frame = sys._getframe(2)
    while frame.f_back is not None and frame.f_code is not gate:
        unit = frame.f_globals.get(UNIT)
        if unit is not None and frame.f_code.co_name not in _COMPREHENSIONS:
            if frame.f_code not in unit.bare:
                break
            namespace, words, _ = unit.bare[frame.f_code]
            code = frame.f_code
            arguments = [
                frame.f_locals.get(n) for n in code.co_varnames[: code.co_argcount]
            ]
            found.append(
                (namespace, [*words, *("" if a is None else a for a in arguments)])
            )
        frame = frame.f_back
    return found[::-1]
