"""Tcl's completion codes, as Python exceptions.

A command that ends normally returns its result. Every other ending is a `Signal`:
an error, `return`, `break`, `continue` or a code of the script's own.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from types import TracebackType

    from .conversions import Value

OK, ERROR, RETURN, BREAK, CONTINUE = range(5)


class Step:
    """One entry of an error's trace."""

    __slots__ = ()


class Note(Step):
    """A line such as `("eval" body line 2)`. `first_line` is where the failed script
    began, or None for a note that names no line."""

    __slots__ = ("text", "first_line")

    def __init__(self, text: str, first_line: int | None) -> None:
        self.text = text
        self.first_line = first_line


class FailedCommand(Step):
    """A command that failed without having been compiled."""

    __slots__ = ("words",)

    def __init__(self, words: Value) -> None:
        self.words = words


class Seams:
    """What errors need of the layers above. `tcl2py.runtime` fills each seam."""

    # An error's steps, extended by the code that it has left since the last look.
    steps_of: Callable[[TclError], list[Step]]
    # An error's errorInfo.
    render: Callable[[TclError], str]
    # Sees each broken assumption before it is raised, and may end the process.
    assumption_broken: Callable[[BrokenAssumption], None]


class Signal(Exception):
    """A completion code other than ok, with its result and extra return options."""

    status = OK
    value: Value = ""
    extra: dict[str, Value] | None = None


class Break(Signal):
    status = BREAK


class Continue(Signal):
    status = CONTINUE


class Return(Signal):
    """Leave `level` procs, then complete with the code `final`."""

    __slots__ = ("value", "final", "level", "extra")
    status = RETURN

    def __init__(
        self,
        value: Value = "",
        final: int = OK,
        level: int = 1,
        extra: dict[str, Value] | None = None,
    ) -> None:
        self.value = value
        self.final = final
        self.level = level
        self.extra = extra

    def leave(self) -> Value:
        """Cross one proc boundary: give the result, or raise what remains."""
        if self.level > 1:
            raise Return(self.value, self.final, self.level - 1, self.extra) from None
        if self.final == OK:
            return self.value
        if self.final != ERROR:
            return complete(self.final, self.value, self.extra)
        error = error_with_options(self.value, self.extra or {})
        error.names_command = True
        raise error from None


class TailCall(Return):
    """Leave the proc, then run a command in its place."""

    def __init__(self, command: Value, words: Sequence[Value]) -> None:
        super().__init__()
        self.command = command
        self.words = words


class TclError(Signal):
    """A Tcl error. `str()` is its message, `code` and `info` are Tcl's
    `errorCode` and `errorInfo`."""

    # Slots, since a program may catch many: an exception's `__dict__` is slow.
    __slots__ = (
        "value",
        "raw_code",
        "given_info",
        "names_command",
        "returned",
        "resumed",
        "steps",
        "seen",
        "calls",
    )
    status = ERROR

    def __init__(self, message: Value = "", code: Value = "NONE") -> None:
        self.value = message
        self.raw_code = code
        # The start of errorInfo, when the script gave one.
        self.given_info: str | None = None
        # Whether the trace still names the command that raised it, after `given_info`.
        self.names_command = False
        # Raised by `return -code error`, so it belongs to the proc's caller.
        self.returned = False
        # It was caught once, and its trace already reaches that place.
        self.resumed = False
        # The trace so far, and the newest traceback entry that it covers.
        self.steps: list[Step] | None = None
        self.seen: TracebackType | None = None
        # The words of the last call that it left, paired with the same for those before.
        self.calls: tuple[Sequence[Value], Value] | None = None

    def __str__(self) -> str:
        from .conversions import to_str

        return to_str(self.value)

    def __reduce__(self) -> tuple[Value, ...]:
        # For `multiprocessing`: the trace holds code objects, so it travels as text.
        return TclError, (str(self), self.code), {"given_info": self.info}

    @property
    def code(self) -> list[str]:
        from .conversions import to_list, to_str

        return [to_str(word) for word in to_list(self.raw_code)]

    @property
    def info(self) -> str:
        return Seams.render(self)

    def note(self, context: str, first_line: int | None = None) -> None:
        """Add `(context)` to errorInfo. `first_line` is where the failed script began,
        and adds the failed line, counted from there."""
        Seams.steps_of(self).append(Note(context, first_line))

    def freeze(self, names_command: bool = True) -> None:
        """Make the trace so far the fixed start of errorInfo."""
        self.given_info, self.steps = self.info, None
        self.names_command, self.returned = names_command, False

    def remark(self, line: str) -> None:
        """Add a line of free text to errorInfo."""
        self.freeze()
        self.given_info = f"{self.given_info}\n    {line}"

    def note_command(self, command: Value) -> None:
        """Add a command to errorInfo that failed without having been compiled."""
        Seams.steps_of(self).append(FailedCommand(command))


# What `catch` sees: Tcl's errors and jumps, and the exceptions of Python's own that stand
# for Tcl's errors, such as a KeyError or a ZeroDivisionError.
Failure = Exception


class BrokenAssumption(TclError):
    """Translated code relied on something that has turned out false. No script can
    handle it: it ends a program, and reaches a Python caller as any error does."""

    def __init__(self, what: str) -> None:
        advice = "translate again with --frames, which makes no assumptions"
        super().__init__(f"{what}; {advice}", "TCL2PY ASSUMPTION")
        self.what = what

    def blame_port(self) -> None:
        self.value = (
            f"{self.what}; --port assumes that the code in sight is all there is,"
            " so translate again without it"
        )


class WrongArgs(TclError):
    """A call with the wrong number of words.

    Aliases and ensembles recognise their own call by `words`, and raise it again
    with the words that the script wrote.
    """

    # Whether `usage` has an item per parameter, so that supplied ones can be dropped.
    itemized = False

    def __init__(
        self,
        words: Sequence[Value],
        shown: int,
        usage: Sequence[str],
        spelling: Sequence[Value] | None = None,
    ) -> None:
        from .conversions import to_str

        self.words = words
        # The leading words that the message repeats, and what it expects after them.
        self.lead = list(words[:shown] if spelling is None else spelling)
        self.usage = usage
        synopsis = " ".join(filter(None, [to_str(self.lead), *usage]))
        super().__init__(f'wrong # args: should be "{synopsis}"', "TCL WRONGARGS")

    def rewritten(
        self, words: Sequence[Value], typed: int, inserted: int, last: str | None = None
    ) -> WrongArgs:
        """This error for a call whose first `typed` words became `inserted` words.
        `last` is the full spelling of the last typed word."""
        supplied = max(inserted - len(self.lead), 0)
        if supplied > (len(self.usage) if self.itemized else 0):
            return self
        lead = [*words[: typed - 1], last or words[typed - 1], *self.lead[inserted:]]
        return type(self)(words, len(lead), self.usage[supplied:], lead)


class WrongParameters(WrongArgs):
    """A call with the wrong number of words for a proc, lambda or method."""

    itemized = True


def complete(status: int, value: Value, extra: dict[str, Value] | None = None) -> Value:
    """End with a completion code: give the value for ok, else raise its signal."""
    if status == OK:
        return value
    if status == RETURN:
        raise Return(value, extra=extra) from None
    if status == ERROR:
        raise error_with_options(value, extra or {}) from None
    signal = (
        Break() if status == BREAK else Continue() if status == CONTINUE else Signal()
    )
    signal.status, signal.value, signal.extra = status, value, extra
    raise signal from None


def error_with_options(message: Value, options: dict[str, Value]) -> TclError:
    error = TclError(message, options.get("-errorcode", "NONE"))
    if "-errorinfo" in options:
        from .conversions import to_str

        error.given_info = to_str(options["-errorinfo"]) or None
    error.extra = options
    return error


def stray(signal: Signal) -> TclError:
    """The error for a completion code that nothing is left to handle."""
    if signal.status in (BREAK, CONTINUE):
        word = "break" if signal.status == BREAK else "continue"
        message = f'invoked "{word}" outside of a loop'
    else:
        message = f"command returned bad code: {signal.status}"
    return TclError(message, "TCL RESULT UNEXPECTED")


def wrong_args(synopsis: str) -> TclError:
    return TclError(f'wrong # args: should be "{synopsis}"', "TCL WRONGARGS")


def unsupported(feature: str) -> TclError:
    return TclError(
        f"tcl2py does not support {feature}", ["TCL2PY", "UNSUPPORTED", feature]
    )


def broken_assumption(what: str) -> TclError:
    """The error to raise. In a program, this call itself stops it, so that no handler
    or `finally` clause can carry on."""
    error = BrokenAssumption(what)
    Seams.assumption_broken(error)
    return error


def invalid_command(name: str) -> TclError:
    return TclError(
        f'invalid command name "{name}"', ["TCL", "LOOKUP", "COMMAND", name]
    )


def variable_error(action: str, name: str, key: str | None, reason: str) -> TclError:
    full_name = name if key is None else f"{name}({key})"
    if (
        reason in ("no such variable", "variable isn't array")
        or "namespace doesn" in reason
    ):
        code = ["TCL", "LOOKUP", "VARNAME", name]
    elif action == "unset":
        code = ["TCL", "LOOKUP", "ELEMENT", key or ""]
    else:
        code = ["TCL", "READ" if action == "read" else "WRITE", "VARNAME"]
    return TclError(f'can\'t {action} "{full_name}": {reason}', code)


def unset_local(name: str) -> TclError:
    return TclError(f'can\'t read "{name}": no such variable', "TCL READ VARNAME")
