"""Tcl's view of the Python stack: errorInfo, and Python exceptions as Tcl errors.

Nothing is recorded while code runs. An error's trace is read off its Python traceback
as it passes a proc or a `catch`, and becomes text only if something asks for it.
"""

from __future__ import annotations

import sys

from tcl2py.runtime.values.arithmetic import bad_operand
from tcl2py.runtime.values.containers import unknown_key
from tcl2py.runtime.values.errors import Signal, TclError

from .units import UNIT, Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType
    from typing import NoReturn

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace
    from .routines import Routine
    from .variables import Var

    # Where generated code was, or a note: its text, and the line it counts from.
    # A note with no text is a command that failed without being compiled.
    Step = (
        tuple[Unit, CodeType, int] | tuple[str, "int | Routine | None"] | tuple[Value]
    )
    # A file, a line in it, and the same line counted from the start of its body.
    Place = tuple[str, int, int]

_LONGEST_COMMAND = 150
_BIT_OPERATORS = ("&", "|", "^", "~", "<<", ">>")
_COMPREHENSIONS = ("<listcomp>", "<genexpr>")
_NOWHERE: Place = ("", 1, 1)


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


def raise_from_script(exception: Exception, context: str | None) -> NoReturn:
    """Pass on what ended a script. `context` names the script in errorInfo."""
    signal = as_signal(exception)
    if context and isinstance(signal, TclError):
        signal.note(context, 1)
    raise signal from signal.__cause__


def _translated(exception: Exception) -> TclError | None:
    from tcl2py.runtime.values.conversions import too_large

    from .interp import invalid_command
    from .scopes import Variables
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
    if type(exception) is TypeError and "'float'" in str(exception).replace(
        "SpelledF", "f"
    ):
        operator = str(exception).partition(":")[0].split()[-1].removesuffix("=")
        if operator in _BIT_OPERATORS and _raising_unit(exception):
            return bad_operand(0.5, operator)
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
    from tcl2py.runtime.values.conversions import to_str

    steps = absorb(error)
    lines = [error.given_info or to_str(error.value)]
    started = error.given_info is not None
    silent = started and not error.names_command
    place = _NOWHERE
    index = 0
    while index < len(steps):
        step, index = steps[index], index + 1
        if len(step) == 2:
            title = _as_called(step[0], steps[index : index + 1])
            lines.append(_note_line(title, step[1], place, located))
            started, silent, place = True, False, _NOWHERE
            continue
        if len(step) == 1:
            text: str | None = to_str(step[0])
        elif index == 1 and error.returned and step[0].is_bare(step[1]):
            silent = False
            continue
        else:
            unit, code, offset = step
            line, text = unit.site(code, offset)
            # To Tcl, a comprehension is a part of the function around it.
            while code.co_name in _COMPREHENSIONS and (host := _code_at(steps, index)):
                code, index = host, index + 1
            own_line = _given_line(error) if silent else None
            place = unit.filename, line, own_line or _line_within(unit, code, line)
            if not started and text and (note := _loop_note(error, code, text)):
                lines.append(note)
                started = True
        if text is not None and not silent:
            if len(text) > _LONGEST_COMMAND:
                text = text[:_LONGEST_COMMAND] + "..."
            verb = "invoked from within" if started else "while executing"
            lines.append(f'    {verb}\n"{text}"')
            started = True
        silent = False
        following = steps[index : index + 1]
        # Code that was called directly leaves no note. The catcher needs none.
        if len(step) == 3 and (
            len(following[0]) != 2 if following else not error.resumed
        ):
            if unit.is_bare(code):
                _, words, routine = unit.bare[code]
                kind = "lambda term" if len(words) > 1 else "procedure"
                title = _as_called(f'{kind} "{to_str(words[-1])[:60]}"', following)
                lines.append(_note_line(title, routine, place, located))
            elif located and unit.filename:
                lines.append(f'    (file "{unit.filename}" line {line})')
    return "\n".join(lines)


def _code_at(steps: list[Step], index: int) -> CodeType | None:
    step = steps[index] if index < len(steps) else None
    return step[1] if step is not None and len(step) == 3 else None


def _line_within(unit: Unit, code: CodeType, line: int) -> int:
    """A line of a file, counted from the start of the body that it is in."""
    return line if code.co_name == "<module>" else line + 1 - unit.first_line(code)


def _given_line(error: TclError) -> int | None:
    """The line that came with a trace which the script passed on."""
    line = (error.extra or {}).get("-errorline")
    return line if type(line) is int else None


def _as_called(title: str, following: list[Step]) -> str:
    """A direct call knows a proc by its simple name, but Tcl shows the caller's word."""
    for step in following:
        if len(step) == 3 and title.startswith('procedure "'):
            word = (step[0].site(step[1], step[2])[1] or "").partition(" ")[0]
            if word.endswith("::" + title.removeprefix('procedure "')[:-1]):
                return title if "$" in word or "[" in word else f'procedure "{word}"'
    return title


def _loop_note(error: TclError, code: CodeType, command: str) -> str | None:
    """A loop that itself failed to write a variable was setting its loop variable.
    Tcl says so only outside the bodies of procs."""
    is_script = code.co_varnames[: code.co_argcount] == ("v",)
    if not is_script and code.co_name != "<module>":
        return None
    loop = command.partition(" ")[0]
    if loop not in ("foreach", "lmap") or error.code != ["TCL", "WRITE", "VARNAME"]:
        return None
    name = str(error).removeprefix("can't set ").partition(": ")[0]
    return f"    (setting {loop} loop variable {name})"


def _note_line(
    title: str, start: int | Routine | None, place: Place, located: bool
) -> str:
    if start is None:
        return f"    ({title})"
    filename, file_line, line = place
    if isinstance(start, int):
        line = file_line + 1 - start if start > 1 else line
    elif start.epoch is not None and start.origin:
        filename, file_line = start.origin[0], start.origin[1] + file_line - 1
    if located and filename and not title.startswith("file "):
        return f"    ({title} line {line}) at {filename}:{file_line}"
    return f"    ({title} line {line})"


def leave_block(error: TclError, context: str, frame: FrameType) -> None:
    """Note that the error has left the `with` statement that `frame` is ending."""
    unit: Unit = frame.f_globals[UNIT]
    line, _ = unit.site(frame.f_code, frame.f_lasti)
    absorb(error).extend([(context, line), (unit, frame.f_code, frame.f_lasti)])


def error_line(error: TclError) -> int:
    """The line, in the body that caught it, at which the error came."""
    steps = absorb(error)
    if len(steps) <= 1 and error.given_info and not error.names_command:
        if given := _given_line(error):
            return given
    for step in steps[-1:]:
        if len(step) == 3:
            unit, code, offset = step
            return _line_within(unit, code, unit.site(code, offset)[0])
    return 1


def error_stack(error: TclError) -> list[Value]:
    """`info errorstack`: the failed command's text, and the calls that were left."""
    from tcl2py.runtime.values.conversions import to_list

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
    if frame is None:
        return var.name
    cells = frame.f_globals["tcl"]._interp.frame.cells
    names = [name for name, cell in cells.items() if cell is var]
    held = [name for name, value in frame.f_locals.items() if value is var]
    if held:
        # Parameters come first, and one may hold the `Var` that a link was then made to.
        return str(held[-1]).removesuffix("_")
    if len(names) > 1:
        import dis

        instructions = dis.get_instructions(frame.f_code)
        wanted = [i.argval for i in instructions if i.offset == frame.f_lasti]
        names = [name for name in names if name in wanted] or names
    return names[0] if names else var.name


def bare_activations(interp: Interp) -> list[tuple[Namespace, Value]]:
    """The running procs that are newer than the current frame, oldest first."""
    found = []
    gate = interp.with_frames.__code__
    frame = sys._getframe(2)
    while frame.f_back is not None and frame.f_code is not gate:
        unit = frame.f_globals.get(UNIT)
        if unit is not None and frame.f_code.co_name not in _COMPREHENSIONS:
            if not unit.is_bare(frame.f_code):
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
