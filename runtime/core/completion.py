"""`return` and `catch`: between return options and signals."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import (
    as_number,
    texts_of,
    to_dict,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import (
    BREAK,
    CONTINUE,
    ERROR,
    OK,
    RETURN,
    BrokenAssumption,
    Return,
    Signal,
    TclError,
    complete,
)

from .backtrace import absorb, as_signal, error_line, error_stack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .scopes import Variables

CODE_NAMES = ("ok", "error", "return", "break", "continue")


def parse_code(value: Value) -> int:
    if type(value) is int and 0 <= value < 1 << 31:
        return value
    text = value if type(value) is str else to_str(value)
    number = CODE_NAMES.index(text) if text in CODE_NAMES else as_number(text)
    if type(number) is not int or abs(number) >= 1 << 32:
        raise TclError(
            f'bad completion code "{text}": must be ok, error, return, break, continue,'
            " or an integer",
            "TCL RESULT ILLEGAL_CODE",
        )
    return number


def _merge(options: dict[str, Value], key: str, value: Value) -> None:
    if key != "-options":
        options[key] = value
        return
    try:
        nested = to_dict(value)
    except TclError:
        message = f'bad -options value: expected dictionary but got "{to_str(value)}"'
        raise TclError(message, "TCL RESULT ILLEGAL_OPTIONS") from None
    for inner_key, inner_value in nested.items():
        _merge(options, inner_key, inner_value)


def _check_list(options: dict[str, Value], key: str, code: str) -> None:
    if key not in options:
        return
    try:
        to_list(options[key])
    except TclError:
        message = f'bad {key} value: expected a list but got "{to_str(options[key])}"'
        raise TclError(message, f"TCL RESULT {code}") from None


def returning(*arguments: Value) -> Value:
    """The `return` command: raise its signal, or give the value for `-level 0`."""
    value = arguments[-1] if len(arguments) % 2 else ""
    if len(arguments) < 2:
        raise Return(value, OK, 1, {})
    if len(arguments) < 4 and arguments[0] == "-code":
        status = parse_code(arguments[1])
        if status != RETURN:
            raise Return(value, status, 1, {})
    options: dict[str, Value] = {}
    for position in range(0, len(arguments) - 1, 2):
        _merge(options, to_str(arguments[position]), arguments[position + 1])
    status = parse_code(options.pop("-code", OK))
    given_level = options.pop("-level", 1)
    level = as_number(given_level)
    if type(level) is not int or level < 0:
        raise TclError(
            f'bad -level value: expected non-negative integer but got "{to_str(given_level)}"',
            "TCL RESULT ILLEGAL_LEVEL",
        )
    _check_list(options, "-errorcode", "ILLEGAL_ERRORCODE")
    _check_list(options, "-errorstack", "NONLIST_ERRORSTACK")
    if status == RETURN:
        status, level = OK, level + 1
    if level:
        raise Return(value, status, level, options)
    return complete(status, value, options)


def failure(message: Value, code: Value = "NONE", info: Value = "") -> TclError:
    """The error of `return -code error`, for the proc itself to raise."""
    error = TclError(message, code)
    error.returned = True
    if info != "":
        error.given_info = to_str(info)
    return error


def substituted(exception: Exception) -> Value:
    """What `subst` puts in place of a substitution that did not end normally."""
    if not isinstance(exception, Signal) or exception.status in (ERROR, BREAK):
        raise exception
    return "" if exception.status == CONTINUE else exception.value


def assigning(
    variables: Variables, command: str, names: Sequence[str], rounds: Iterable[Value]
) -> Iterator[None]:
    """Set a loop's variables for each round."""
    for values in rounds:
        for name, value in zip(names, values if names[1:] else (values,), strict=True):
            try:
                variables[name] = value
            except TclError as error:
                error.note(f'setting {command} loop variable "{name}"')
                raise
        yield


def caught(interp: Interp, exception: Exception) -> Signal:
    """Handle an exception as `catch` does, which sets ::errorInfo and ::errorCode."""
    signal = exception if type(exception) is TclError else as_signal(exception)
    if type(signal) is TclError or isinstance(signal, TclError):
        if type(signal) is BrokenAssumption:
            raise signal
        # Let go of the Python frames, whose locals would look shared.
        absorb(signal)
        signal.resumed = True
        signal.__traceback__ = signal.seen = signal.__context__ = None
        interp.last_error = interp.latest_error = signal
        if interp.has_traced_variables:
            interp.record_error(signal)
    return signal


def return_options(signal: Signal | None) -> dict[str, Value]:
    """The options dictionary for a signal. None is a normal ending."""
    if signal is None:
        return {"-code": OK, "-level": 0}
    options = dict(signal.extra or {})
    if isinstance(signal, Return):
        options.update({"-code": signal.final, "-level": signal.level})
        if signal.final == ERROR:
            options.setdefault("-errorcode", "NONE")
        return options
    if isinstance(signal, TclError) and signal.returned and signal.raw_code != "NONE":
        options["-errorcode"] = signal.raw_code
    options.update({"-code": signal.status, "-level": 0})
    if isinstance(signal, TclError):
        options["-errorstack"] = error_stack(signal)
        options["-errorcode"] = signal.raw_code
        options["-errorinfo"] = signal.info
        options["-errorline"] = error_line(signal)
    return options


def traps(signal: Signal, pattern: Value) -> bool:
    """Whether a `try` clause `trap pattern` handles the signal."""
    if not isinstance(signal, TclError):
        return False
    prefix, words = to_list(pattern), to_list(signal.raw_code)
    if len(prefix) == 1 and words and type(words[0]) is type(prefix[0]) is str:
        return words[0] == prefix[0]
    words = words[: len(prefix)]
    return words == prefix or [*texts_of(words)] == [*texts_of(prefix)]
