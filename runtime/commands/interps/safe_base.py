"""The `::safe` commands, which make and manage safe interpreters that load packages."""

from __future__ import annotations

import os

from tcl2py.runtime.commands.packages.search import auto_path
from tcl2py.runtime.commands.system.errors import FAILURES
from tcl2py.runtime.commands.system.paths import join, native
from tcl2py.runtime.core.completion import caught
from tcl2py.runtime.core.registry import Builtin, Spec
from tcl2py.runtime.values.conversions import to_bool, to_list, to_str
from tcl2py.runtime.values.errors import TclError

from .commands import create_child, delete_children
from .sandbox import Sandbox, token_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_OPTIONS = "-accessPath -noStatics -statics -nestedLoadOk -nested -deleteHook".split()
# Options without a value, and the option and value that each is short for.
_SHORTHANDS = {"-noStatics": ("-statics", False), "-nestedLoadOk": ("-nested", True)}
# How the names of folders start that are not offered. An installed Tcl's own library is
# one, since its scripts would take the place of built-in commands.
_PASSED_OVER = (".", "~", "tcl8")


class SafeBase:
    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.sandboxes: dict[Interp, Sandbox] = {}
        self.log_command: Value = ""

    def log(self, path: Value, level: str, message: str) -> None:
        if prefix := to_list(self.log_command):
            line = f"{level} for slave {to_str(path)} : {message}"
            self.interp.eval_in(self.interp.global_frame, [*prefix, line])

    def find(self, path: Value) -> Sandbox | None:
        try:
            return self.sandboxes.get(self.interp.descendant(path))
        except TclError:
            return None

    def require(self, path: Value) -> Sandbox:
        sandbox = self.find(path)
        if sandbox is None:
            text = to_str(path)
            raise TclError(f'"{text}" is not an interpreter managed by ::safe::')
        return sandbox


def _option(word: Value) -> str:
    text = to_str(word).lower()
    matches = [name for name in _OPTIONS if name.lower() == text]
    matches = matches or [name for name in _OPTIONS if name.lower().startswith(text)]
    if len(matches) != 1:
        fault = "ambigous option" if matches else "bad flag"
        choices = " ".join(matches or _OPTIONS)
        raise TclError(f'{fault} "{to_str(word)}", must be one of {choices}')
    return matches[0]


def _parse(words: Sequence[Value]) -> dict[str, Value]:
    given: dict[str, Value] = {}
    remaining = list(words)
    while remaining:
        option = _option(remaining.pop(0))
        if option in _SHORTHANDS:
            given[option] = True
        elif not remaining:
            raise TclError(f'no value given for parameter "{option}"')
        elif option in ("-statics", "-nested"):
            given[option] = to_bool(remaining.pop(0))
        else:
            given[option] = remaining.pop(0)
    for short, (option, value) in _SHORTHANDS.items():
        if short in given and given.setdefault(option, value) != value:
            raise TclError(f"conflicting values given for {option} and {short}")
    return given


def _default_folders(interp: Interp) -> list[str]:
    """The library, the folders of `auto_path`, and those directly below each."""
    library = interp.peek_var("::tcl_library")
    folders = [] if library is None else [to_str(library)]
    for folder in auto_path(interp):
        try:
            with os.scandir(native(folder)) as entries:
                below = [e.name for e in entries if e.is_dir()]
        except (TclError, *FAILURES):
            continue
        folders += [
            folder,
            *(
                join(folder, name)
                for name in below
                if not name.startswith(_PASSED_OVER)
            ),
        ]
    return list(dict.fromkeys(folders))


def _apply(sandbox: Sandbox, given: dict[str, Value]) -> None:
    sandbox.statics = given.get("-statics", sandbox.statics)
    sandbox.nested = given.get("-nested", sandbox.nested)
    sandbox.delete_hook = given.get("-deleteHook", sandbox.delete_hook)
    if "-accessPath" in given:
        folders = list(map(to_str, to_list(given["-accessPath"])))
        sandbox.set_folders(folders or _default_folders(sandbox.manager))


def _manage(interp: Interp, path: Value, given: dict[str, Value]) -> Value:
    base = interp.state(SafeBase)
    base.sandboxes = {c: box for c, box in base.sandboxes.items() if not c.deleted}
    child = interp.descendant(path)
    sandbox = base.sandboxes[child] = Sandbox(
        child, interp, lambda level, message: base.log(path, level, message)
    )
    _apply(sandbox, {"-accessPath": ""} | given)
    sandbox.furnish(lambda *status: _delete(interp, path))
    return path


def _create(interp: Interp, *words: Value) -> Value:
    path = None
    if words and to_str(words[0])[:1] != "-":
        path, words = to_str(words[0]) or None, words[1:]
    given = _parse(words)
    path = create_child(interp, path, is_safe=True)
    interp.state(SafeBase).log(path, "NOTICE", "Created")
    return _manage(interp, path, given)


def _init(interp: Interp, path: Value, *words: Value) -> Value:
    try:
        child = interp.descendant(path)
    except TclError:
        raise TclError(f'"{to_str(path)}" is not an interpreter') from None
    if not child.is_safe:
        raise TclError(f'"{to_str(path)}" is not a safe interpreter')
    return _manage(interp, path, _parse(words))


def _configure(interp: Interp, path: Value, *words: Value) -> Value:
    sandbox = interp.state(SafeBase).require(path)
    if len(words) > 1:
        _apply(sandbox, _parse(words))
        return ""
    settings = {
        "-accessPath": list(sandbox.folders),
        "-statics": sandbox.statics,
        "-nested": sandbox.nested,
        "-deleteHook": sandbox.delete_hook,
    }
    if not words:
        return [word for setting in settings.items() for word in setting]
    option = _option(words[0])
    if option in _SHORTHANDS:
        longer, _ = _SHORTHANDS[option]
        raise TclError(f"ambigous query (get or set {option} ?) use {longer} instead")
    return [option, settings[option]]


def _delete(interp: Interp, path: Value) -> str:
    base = interp.state(SafeBase)
    base.log(path, "NOTICE", "About to delete")
    sandbox = base.sandboxes.pop(interp.descendant(path), None)
    if sandbox is not None and to_str(sandbox.delete_hook):
        try:
            interp.eval_in(interp.global_frame, [*to_list(sandbox.delete_hook), path])
        except TclError as error:
            message = to_str(caught(interp, error).value)
            base.log(path, "ERROR", f"Delete hook error ({message})")
    if sandbox is None or not sandbox.interp.deleted:
        delete_children(interp, path)
    base.log(path, "NOTICE", "Deleted")
    return ""


def _add_folder(interp: Interp, path: Value, folder: Value) -> str:
    sandbox, folder = interp.state(SafeBase).require(path), to_str(folder)
    is_new = folder not in sandbox.folders
    token = sandbox.add(folder)
    if is_new:
        sandbox.interp.set_var("::auto_path", [*auto_path(sandbox.interp), token])
    return token


def _find_folder(interp: Interp, path: Value, folder: Value) -> str:
    folders, folder = interp.state(SafeBase).require(path).folders, to_str(folder)
    if folder not in folders:
        raise TclError(f"{folder} not found in access path")
    return token_at(folders.index(folder))


def _set_log_command(interp: Interp, *words: Value) -> Value:
    base = interp.state(SafeBase)
    if not words:
        return base.log_command
    base.log_command = words[0] if len(words) == 1 else list(words)
    return ""


_COMMANDS: dict[str, tuple[str, Callable[..., Value]]] = {
    "interpAddToAccessPath": ("child path", _add_folder),
    "interpConfigure": ("child ?option ...?", _configure),
    "interpCreate": ("?child? ?option ...?", _create),
    "interpDelete": ("child", _delete),
    "interpFindInAccessPath": ("child path", _find_folder),
    "interpInit": ("child ?option ...?", _init),
    "setLogCmd": ("?arg ...?", _set_log_command),
}


def install(interp: Interp) -> None:
    home = interp.root.ensure("::safe")
    for name in _COMMANDS.keys() - home.commands.keys():
        spec = Spec(name, *_COMMANDS[name], blind=False, raw=False)
        interp.define_command(home, name, Builtin(spec))
    home.exports = list(dict.fromkeys([*home.exports, *_COMMANDS]))
