"""Tcl's view of the Python stack: errorInfo, and Python exceptions as Tcl errors.

Nothing is recorded while code runs. An error's trace is read off its Python traceback
as it passes a proc or a `catch`, and becomes text only if something asks for it.
"""

from __future__ import annotations

from tcl2py.runtime import cpython
from tcl2py.runtime.values.arithmetic import bad_operand
from tcl2py.runtime.values.containers import unknown_key
from tcl2py.runtime.values.conversions import to_list, to_str, too_large
from tcl2py.runtime.values.errors import (
    FailedCommand,
    Note,
    Signal,
    Step,
    TclError,
    invalid_command,
    unset_local,
)
from tcl2py.runtime.values.numbertext import domain_error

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

_LONGEST_COMMAND = 150
_BIT_OPERATORS = ("&", "|", "^", "~", "<<", ">>")


class Site(Step):
    """The instruction of generated code that an error passed. It has no `__init__`,
    which would be a Python call for each frame of each error."""

    __slots__ = ("unit", "code", "offset")
    unit: Unit
    code: CodeType
    offset: int

    def line(self) -> int:
        return self.unit.site(self.code, self.offset)[0]

    def command(self) -> str | None:
        return self.unit.site(self.code, self.offset)[1]


class LeftRoutine(Step):
    """The error left a proc, lambda or method, which `title` names."""

    __slots__ = ("title", "routine")

    def __init__(self, title: str, routine: Routine) -> None:
        self.title = title
        self.routine = routine


class Place:
    """A line in a file, and the same line counted from the start of its body."""

    def __init__(self, filename: str, file_line: int, line: int) -> None:
        self.filename = filename
        self.file_line = file_line
        self.line = line


_NOWHERE = Place("", 1, 1)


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
    if isinstance(exception, AttributeError):
        # A `v` knows how its scope words this.
        unset = getattr(type(exception.obj), "__unset__", None)
        return unset(exception.name or "") if unset else None
    if type(exception) is TypeError:
        operator = cpython.operator_refusing_float(exception)
        if operator in _BIT_OPERATORS and _raising_unit(exception):
            return bad_operand(0.5, operator)
    if type(exception) is ValueError and _raising_unit(exception):
        if cpython.is_domain_error(exception):
            return domain_error()
    if type(exception) is KeyError and _raising_unit(exception):
        return unknown_key(exception.args[0])
    if isinstance(exception, NameError) and (unit := _raising_unit(exception)):
        name = cpython.missing_name(exception)
        if cpython.is_about_local(exception):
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
    newest = entry = error.__traceback__
    seen, steps = error.seen, error.steps
    while entry is not None and entry is not seen:
        frame = entry.tb_frame
        if (unit := frame.f_globals.get(UNIT)) is not None:
            site = Site()
            site.unit, site.code, site.offset = unit, frame.f_code, entry.tb_lasti
            found.append(site)
        entry = entry.tb_next
    error.seen = newest
    found.reverse()
    if error.resumed and found:  # raised again by the `try` that it had reached
        error.resumed = False
        if steps and _code_of(steps[-1]) == _code_of(found[0]):
            del found[0]
    if steps is None:
        steps = error.steps = found
    else:
        steps += found
    return steps


def _code_of(step: Step | None) -> CodeType | None:
    return step.code if isinstance(step, Site) else None


def leave_routine(error: TclError, title: str, routine: Routine) -> None:
    """Note that the error has left a proc, lambda or method."""
    steps = absorb(error)
    if error.returned and len(steps) <= 1:
        error.returned, error.names_command = False, True
        steps.clear()
    else:
        steps.append(LeftRoutine(title, routine))


def render(error: TclError, located: bool = False) -> str:
    """The error's errorInfo. `located` adds the file and line to each proc."""
    return _Rendering(error, located).text()


class _Rendering:
    def __init__(self, error: TclError, located: bool) -> None:
        self.error = error
        self.located = located
        self.lines = [error.given_info or to_str(error.value)]
        self.pending = absorb(error)[::-1]
        # Something stands after the message, so a command is "invoked from within".
        self.started = error.given_info is not None
        # The given errorInfo stands in for the next command.
        self.silent = self.started and not error.names_command
        self.place = _NOWHERE

    def text(self) -> str:
        first = self._following()
        if self.error.returned and isinstance(first, Site):
            if first.unit.is_bare(first.code):  # the error belongs to its caller
                self.pending.pop()
                self.silent = False
        while self.pending:
            step = self.pending.pop()
            if isinstance(step, Site):
                self._add_site(step)
            elif isinstance(step, FailedCommand):
                self._add_command(to_str(step.words))
            else:
                self._add_context(step)
        return "\n".join(self.lines)

    def _following(self) -> Step | None:
        return self.pending[-1] if self.pending else None

    def _add_context(self, step: Step) -> None:
        if isinstance(step, LeftRoutine):
            self._add_routine(step.title, step.routine)
        elif isinstance(step, Note):
            self._add_note(step)
        self.started, self.silent, self.place = True, False, _NOWHERE

    def _add_site(self, site: Site) -> None:
        error, unit, code = self.error, site.unit, site.code
        line, command = site.line(), site.command()
        # To Tcl, a comprehension is a part of the function around it.
        while cpython.is_comprehension(code) and (host := _code_of(self._following())):
            code = host
            self.pending.pop()
        given = _given_line(error) if self.silent else None
        self.place = Place(
            unit.shown_file, line, given or _line_within(unit, code, line)
        )
        if not self.started and command and (note := _loop_note(error, code, command)):
            self.lines.append(note)
            self.started = True
        self._add_command(command)
        # Code that was called directly leaves no note. The catcher needs none.
        following = self._following()
        is_catcher = following is None and error.resumed
        if is_catcher or isinstance(following, (Note, LeftRoutine)):
            return
        if unit.is_bare(code):
            _, words, routine = unit.bare[code]
            kind = "lambda term" if len(words) > 1 else "procedure"
            self._add_routine(f'{kind} "{to_str(words[-1])[:60]}"', routine)
        elif self.located and unit.filename:
            self.lines.append(f'    (file "{unit.shown_file}" line {line})')

    def _add_command(self, text: str | None) -> None:
        if text is not None and not self.silent:
            if len(text) > _LONGEST_COMMAND:
                text = text[:_LONGEST_COMMAND] + "..."
            verb = "invoked from within" if self.started else "while executing"
            self.lines.append(f'    {verb}\n"{text}"')
            self.started = True
        self.silent = False

    def _add_note(self, note: Note) -> None:
        place = self.place
        if note.first_line is None:
            self.lines.append(f"    ({note.text})")
            return
        if note.first_line > 1:
            line = place.file_line + 1 - note.first_line
            place = Place(place.filename, place.file_line, line)
        self._add_title(note.text, place)

    def _add_routine(self, title: str, routine: Routine) -> None:
        place = self.place
        if routine.epoch is not None and routine.origin:
            filename, start = routine.origin
            place = Place(filename, start + place.file_line - 1, place.line)
        self._add_title(_as_called(title, self._following()), place)

    def _add_title(self, title: str, place: Place) -> None:
        text = f"    ({title} line {place.line})"
        if self.located and place.filename and not title.startswith("file "):
            text += f" at {place.filename}:{place.file_line}"
        self.lines.append(text)


def _line_within(unit: Unit, code: CodeType, line: int) -> int:
    """A line of a file, counted from the start of the body that it is in."""
    return line if code.co_name == "<module>" else line + 1 - unit.first_line(code)


def _given_line(error: TclError) -> int | None:
    """The line that came with a trace which the script passed on."""
    line = (error.extra or {}).get("-errorline")
    return line if type(line) is int else None


def _as_called(title: str, caller: Step | None) -> str:
    """A direct call knows a proc by its simple name, but Tcl shows the caller's word."""
    if isinstance(caller, Site) and title.startswith('procedure "'):
        word = (caller.command() or "").partition(" ")[0]
        if word.endswith("::" + title.removeprefix('procedure "')[:-1]):
            return title if "$" in word or "[" in word else f'procedure "{word}"'
    return title


def _loop_note(error: TclError, code: CodeType, command: str) -> str | None:
    """A loop that itself failed to write a variable was setting its loop variable.
    Tcl says so only outside the bodies of procs."""
    is_script = cpython.parameter_names(code) == ("v",)
    if not is_script and code.co_name != "<module>":
        return None
    loop = command.partition(" ")[0]
    if loop not in ("foreach", "lmap") or error.code != ["TCL", "WRITE", "VARNAME"]:
        return None
    name = str(error).removeprefix("can't set ").partition(": ")[0]
    return f"    (setting {loop} loop variable {name})"


def leave_block(error: TclError, context: str, frame: FrameType) -> None:
    """Note that the error has left the `with` statement that `frame` is ending."""
    site = Site()
    site.unit, site.code = frame.f_globals[UNIT], frame.f_code
    site.offset = cpython.offset_in(frame)
    absorb(error).extend([Note(context, site.line()), site])


def error_line(error: TclError) -> int:
    """The line, in the body that caught it, at which the error came."""
    steps = absorb(error)
    if len(steps) <= 1 and error.given_info and not error.names_command:
        if given := _given_line(error):
            return given
    last = steps[-1] if steps else None
    if isinstance(last, Site):
        return _line_within(last.unit, last.code, last.line())
    return 1


def error_stack(error: TclError) -> list[Value]:
    """`info errorstack`: the failed command's text, and the calls that were left."""
    stack: list[Value] = []
    calls = error.calls
    while calls is not None:
        words, calls = calls
        stack += [list(words), "CALL"]
    given = (error.extra or {}).get("-errorstack")
    if given is not None:
        return [*to_list(given), *reversed(stack)]
    first = next(iter(absorb(error)), None)
    inner: Value = ""
    if isinstance(first, Site):
        inner = first.command() or ""
    elif isinstance(first, FailedCommand):
        inner = first.words
    return ["INNER", inner, *reversed(stack)]


def interp_of(frame: FrameType) -> Interp:
    """The interpreter that a frame of generated code runs in."""
    return frame.f_globals["tcl"]._interp  # type: ignore[no-any-return]


def local_name(var: Var) -> str:
    """The name under which the running generated code holds a variable."""
    for frame in cpython.running_frames():
        if UNIT in frame.f_globals:
            return _name_in(frame, var)
    return var.name


def name_passed(var: Var) -> str:
    """The name for which a caller passed a variable. Under a link, it has another."""
    for frame in cpython.running_frames():
        if UNIT not in frame.f_globals or frame.f_code.co_name == "<module>":
            continue
        held = [n for n, value in cpython.locals_of(frame).items() if value is var]
        if not set(held).isdisjoint(cpython.parameter_names(frame.f_code)):
            continue  # the callee, or an owner whose parameter has the right name
        names = [name.removesuffix("_") for name in held]
        if names:
            return var.name if var.name in names else names[0]
    return var.name


def _name_in(frame: FrameType, var: Var) -> str:
    # Parameters come first, and one may hold the `Var` that a link was then made to.
    held = [name for name, value in cpython.locals_of(frame).items() if value is var]
    if held:
        links = set(held).difference(cpython.parameter_names(frame.f_code))
        used = cpython.receiver_in(frame, links) if len(links) > 1 else None
        return (used or held[-1]).removesuffix("_")
    cells = interp_of(frame).frame.cells
    names = [name for name, cell in cells.items() if cell is var]
    if len(names) > 1 and (operand := cpython.operand_in(frame)) in names:
        return str(operand)
    return names[0] if names else var.name


def bare_activations(gate: CodeType) -> list[tuple[Namespace, Value]]:
    """The running procs that are newer than the current frame, oldest first. The caller
    runs the code `gate`, and an older run of it has dealt with those before."""
    found = []
    for frame in cpython.frames_from(cpython.frame_above(2)):
        unit, code = frame.f_globals.get(UNIT), frame.f_code
        if code is gate:
            break
        if unit is None or cpython.is_comprehension(code):
            continue
        if not unit.is_bare(code):
            break
        namespace, words, _ = unit.bare[code]
        arguments = map(cpython.locals_of(frame).get, cpython.parameter_names(code))
        found.append(
            (namespace, [*words, *("" if a is None else a for a in arguments)])
        )
    return found[::-1]
