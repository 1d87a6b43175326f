"""`configure`, its shortcuts, and options from the environment and the command line."""

from __future__ import annotations

from tcl2py.runtime.core.registry import alternatives
from tcl2py.runtime.values.conversions import to_bool, to_int, to_list, to_str
from tcl2py.runtime.values.errors import TclError

from .constraints import apply_selection
from .state import HOME, Harness, declare, warn

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    # Checks a value, and gives the form in which it is kept.
    Reader = Callable[[Harness, Value], Value]

_STANDARD = ("stdout", "stderr")
_LETTERS = {"b": "body", "p": "pass", "s": "skip", "t": "start", "e": "error"}
_LETTERS |= {"m": "msec", "u": "usec"}
_LEVELS = (*_LETTERS.values(), "line")


def _checked_by(convert: Callable[[Value], object]) -> Reader:
    def read(harness: Harness, value: Value) -> Value:
        convert(value)
        return value

    return read


def _levels(harness: Harness, value: Value) -> Value:
    words = [to_str(word) for word in to_list(value)]
    if len(words) == 1 and words[0] not in _LEVELS:
        words = [_LETTERS.get(letter, "") for letter in words[0]]
    return [word for word in words if word in _LEVELS]


def _script(harness: Harness, value: Value) -> Value:
    if not to_bool(harness.interp.call("::info", "complete", value)):
        raise TclError(f"invalid Tcl script: {to_str(value)}")
    return value


def _absolute(harness: Harness, path: Value) -> str:
    return harness.file("join", harness.interp.call("::pwd"), path)


def _require(harness: Harness, path: str, quality: str, fault: str) -> str:
    if not harness.file_is(quality, path):
        raise TclError(f'"{path}" {fault}')
    return path


def _folder(harness: Harness, value: Value) -> str:
    path = _require(harness, _absolute(harness, value), "exists", "does not exist")
    _require(harness, path, "isdirectory", "is not a directory")
    return _require(harness, path, "readable", "is not readable")


def _scratch_folder(harness: Harness, value: Value) -> str:
    path = _absolute(harness, value)
    if not harness.file_is("exists", path):
        harness.file("mkdir", path)
    _folder(harness, path)
    if path == to_str(harness["workingDirectory"]):
        return path  # a suite that makes no files may run in a read-only folder
    return _require(harness, path, "writable", "is not writeable")


def _load_file(harness: Harness, value: Value) -> Value:
    if not to_str(value):
        return ""
    path = harness.file("join", harness["temporaryDirectory"], value)
    return _require(harness, path, "readable", "is not readable")


def _log_file(harness: Harness, value: Value) -> Value:
    if to_str(value) in _STANDARD:
        return value
    return harness.file("join", harness["temporaryDirectory"], value)


class Option:
    """`variable` holds its value, and is also the name of its shortcut command.
    A `default` of None is the working directory."""

    def __init__(self, variable: str, default: Value, read: Reader, about: str) -> None:
        self.variable = variable
        self.default = default
        self.read = read
        self.about = about


_list, _number, _flag = map(_checked_by, (to_list, to_int, to_bool))

OPTIONS = {
    "-asidefromdir": Option("skipDirectories", "", _list, "folders to leave out"),
    "-constraints": Option(
        "selectedConstraints", "", _list, "constraints to make true"
    ),
    "-debug": Option("debug", 0, _number, "1 warns of slips in test files"),
    "-errfile": Option("errorFile", "stderr", _log_file, "where errors go"),
    "-file": Option("matchFiles", "*.test", _list, "files to run"),
    "-limitconstraints": Option(
        "limitConstraints", 0, _flag, "run only the tests with those of -constraints"
    ),
    "-load": Option("loadScript", "", _script, "the script for loadTestedCommands"),
    "-loadfile": Option("loadFile", "", _load_file, "a file that holds that script"),
    "-match": Option("match", "*", _list, "tests to run"),
    "-notfile": Option("skipFiles", "l.*.test", _list, "files to leave out"),
    "-outfile": Option("outputFile", "stdout", _log_file, "where the report goes"),
    "-preservecore": Option("preserveCore", 0, _number, "accepted, with no effect"),
    "-relateddir": Option("matchDirectories", "*", _list, "folders to search"),
    "-singleproc": Option("singleProcess", 0, _flag, "run all files in one process"),
    "-skip": Option("skip", "", _list, "tests to leave out"),
    "-testdir": Option("testsDirectory", None, _folder, "where the test files are"),
    "-tmpdir": Option("temporaryDirectory", None, _scratch_folder, "for makeFile"),
    "-verbose": Option("verbose", "body error", _levels, f"of {', '.join(_LEVELS)}"),
}
_CHANNEL_OF = {"-outfile": "outputChannel", "-errfile": "errorChannel"}


def _full_name(word: Value) -> str:
    name = to_str(word)
    if name in OPTIONS:
        return name
    found = [option for option in OPTIONS if option.startswith(name)]
    if not found:
        raise TclError(
            f"unknown option {name}: should be one of {alternatives(OPTIONS)}"
        )
    if len(found) > 1:
        raise TclError(f"ambiguous option {name}: could match {alternatives(found)}")
    return found[0]


@declare("configure", "?arg ...?")
def configure(interp: Interp, *words: Value) -> Value:
    harness = interp.state(Harness)
    if not words:
        return list(OPTIONS)
    if len(words) == 1:
        return harness[OPTIONS[_full_name(words[0])].variable]
    harness.reads_argv = False
    _set_all(harness, words)
    return ""


def _set_all(harness: Harness, words: Sequence[Value]) -> None:
    for position in range(0, len(words), 2):
        name = _full_name(words[position])
        if position + 1 == len(words):
            raise TclError(f"missing value for option {name}")
        _set(harness, name, words[position + 1])


def _set(harness: Harness, name: str, value: Value) -> None:
    option = OPTIONS[name]
    try:
        value = option.read(harness, value)
    except TclError as error:
        raise TclError(f'invalid {name} value "{to_str(value)}": {error}') from None
    harness[option.variable] = value
    if name in _CHANNEL_OF:
        _redirect(harness, _CHANNEL_OF[name], value)
    elif name == "-loadfile" and to_str(value):
        channel = harness.interp.call("::open", value)
        try:
            harness["loadScript"] = harness.interp.call("::read", channel)
        finally:
            harness.interp.call("::close", channel)
    elif name in ("-constraints", "-limitconstraints"):
        apply_selection(harness)


def _declare_shortcut(name: str) -> None:
    @declare(OPTIONS[name].variable, "?value?")
    def shortcut(interp: Interp, value: Value = None) -> Value:
        if value is not None:
            configure(interp, name, value)
        return configure(interp, name)


for _name in OPTIONS:
    if _name != "-constraints":
        _declare_shortcut(_name)


def _redirect(harness: Harness, variable: str, target: Value) -> None:
    """Send a kind of output to a standard channel, or to the end of a file."""
    interp, previous = harness.interp, to_str(harness[variable])
    if to_str(target) in _STANDARD:
        harness[variable] = target
    else:
        harness[variable] = interp.call("::open", target, "a")
        path = harness.file("normalize", target)
        harness.include("filesExisted", harness.file("tail", path))
    still_open = [to_str(c) for c in to_list(interp.call("::chan", "names"))]
    if previous in harness.opened_channels and previous in still_open:
        interp.call("::close", previous)
    harness.opened_channels.discard(previous)
    harness.opened_channels |= {to_str(harness[variable])}.difference(_STANDARD)


def _declare_channel(variable: str) -> None:
    @declare(variable, "?filename?")
    def channel(interp: Interp, target: Value = None) -> Value:
        harness = interp.state(Harness)
        if target is not None:
            _redirect(harness, variable, target)
        return harness[variable]


for _name in _CHANNEL_OF.values():
    _declare_channel(_name)


def set_up_options(harness: Harness) -> None:
    interp, folder = harness.interp, harness["workingDirectory"]
    for name, option in OPTIONS.items():
        harness.defaults[name] = folder if option.default is None else option.default
        harness.preset(option.variable, harness.defaults[name])
    for name, variable in _CHANNEL_OF.items():
        harness.preset(variable, OPTIONS[name].default)
    _read_environment(harness)
    watched = [*(option.variable for option in OPTIONS.values()), *_CHANNEL_OF.values()]
    for variable in watched:
        harness.watch(variable, "read", lambda key: _read_argv(harness))
    hooks = ("processCmdLineArgsAddFlagsHook", "processCmdLineArgsHook")
    if any(interp.root.find_command(f"{HOME}::{hook}") for hook in hooks):
        _read_argv(harness)


def _read_environment(harness: Harness) -> None:
    given = harness.interp.peek_var("::env", "TCLTEST_OPTIONS") or ""
    try:
        words = to_list(given)
    except TclError as error:
        fault = f"invalid Tcl list: {error}"
        warn(harness.interp, f'invalid TCLTEST_OPTIONS "{to_str(given)}":\n  {fault}')
        return
    try:
        if len(words) % 2:
            raise TclError("should be -option value ?-option value ...?")
        _set_all(harness, words)
    except TclError as error:
        warn(harness.interp, f'invalid TCLTEST_OPTIONS: "{to_str(given)}":\n  {error}')


def _hook(harness: Harness, name: str, *arguments: Value) -> Value:
    interp, full_name = harness.interp, f"{HOME}::{name}"
    is_defined = interp.root.find_command(full_name) is not None
    return interp.call(full_name, *arguments) if is_defined else ""


def _read_argv(harness: Harness) -> None:
    """A file that never calls `configure` takes its options from the command line, as
    late as it can."""
    if not harness.reads_argv:
        return
    harness.reads_argv = False
    interp = harness.interp
    words = [to_str(word) for word in to_list(interp.peek_var("::argv") or "")]
    if "-help" in words:
        _show_usage(harness)
        interp.call("::exit", 1)
    own = [to_str(w) for w in to_list(_hook(harness, "processCmdLineArgsAddFlagsHook"))]
    try:
        for position in range(0, len(words) - 1, 2):
            _take_argument(harness, words[position], words[position + 1], own)
        if len(words) % 2:
            raise TclError(f"missing value for option {words[-1]}")
    except TclError as error:
        interp.call("::puts", harness["errorChannel"], error.value)
        interp.call("::exit", 1)
    _hook(harness, "processCmdLineArgsHook", words)


def _take_argument(harness: Harness, flag: str, value: str, own: list[str]) -> None:
    if any(option.startswith(flag) for option in OPTIONS):
        _set(harness, _full_name(flag), value)
    elif flag not in own:
        choices = alternatives(OPTIONS)
        warn(harness.interp, f"unknown option {flag}: should be one of {choices}")


def _show_usage(harness: Harness) -> None:
    interp = harness.interp
    program = harness.file("tail", interp.call("::info", "nameofexecutable"))
    lines = [f"Usage: {program} script ?-help? ?flag value? ... "]
    lines += (f"  {name:20}{option.about}" for name, option in OPTIONS.items())
    interp.call("::puts", "\n".join(lines))
    _hook(harness, "PrintUsageInfoHook")
