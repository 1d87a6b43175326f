"""The files and folders that tests make, and that `cleanupTests` removes."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from .state import Harness, declare, warn

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


def folder_contents(harness: Harness) -> list[str]:
    return harness.glob(harness["temporaryDirectory"], ["*"], "-tails")


@declare("FillFilesExisted", exported=False)
def note_existing_files(interp: Interp) -> str:
    """Remember what was there before any test ran, to tell what tests leave behind."""
    harness = interp.state(Harness)
    if not harness.knows_existing_files:
        harness.knows_existing_files = True
        harness["filesExisted"] = harness.words("filesExisted") + folder_contents(
            harness
        )
    return ""


def _path(harness: Harness, name: Value, folder: Value) -> str:
    note_existing_files(harness.interp)
    home = harness["temporaryDirectory"] if folder is None else folder
    return harness.file("join", home, name)


@declare("makeFile", "contents name ?directory?")
def make_file(interp: Interp, text: Value, name: Value, folder: Value = None) -> str:
    harness = interp.state(Harness)
    path = _path(harness, name, folder)
    channel = interp.call("::open", path, "w")
    try:
        interp.call("::fconfigure", channel, "-translation", "lf")
        interp.call("::puts", channel, to_str(text).removesuffix("\n"))
    finally:
        interp.call("::close", channel)
    harness.include("filesMade", path)
    return path


@declare("makeDirectory", "name ?directory?")
def make_directory(interp: Interp, name: Value, folder: Value = None) -> str:
    harness = interp.state(Harness)
    path = _path(harness, name, folder)
    harness.file("mkdir", path)
    harness.include("filesMade", path)
    return path


@declare("viewFile", "name ?directory?")
def view_file(interp: Interp, name: Value, folder: Value = None) -> Value:
    channel = interp.call("::open", _path(interp.state(Harness), name, folder))
    try:
        return interp.call("::read", "-nonewline", channel)
    finally:
        interp.call("::close", channel)


def _disown(harness: Harness, path: str, kind: str) -> None:
    """Take a "File" or a "Directory" off the list of those to remove."""
    made = harness.words("filesMade")
    harness["filesMade"] = [other for other in made if other != path]
    if harness.is_debugging():
        start = f'remove{kind} removing "{path}":\n  not'
        if path not in made:
            warn(harness.interp, f"{start} created by make{kind}")
        if not harness.file_is(f"is{kind.lower()}", path):
            warn(harness.interp, f"{start} a {kind.lower()}")


@declare("removeFile", "name ?directory?")
def remove_file(interp: Interp, name: Value, folder: Value = None) -> str:
    harness = interp.state(Harness)
    path = _path(harness, name, folder)
    _disown(harness, path, "File")
    try:
        harness.file("delete", "--", path)
    except TclError as error:
        if harness.is_debugging():
            warn(interp, f'removeFile removing "{path}":\n  failed: {error}')
    return ""


@declare("removeDirectory", "name ?directory?")
def remove_directory(interp: Interp, name: Value, folder: Value = None) -> str:
    harness = interp.state(Harness)
    path = _path(harness, name, folder)
    _disown(harness, path, "Directory")
    return harness.file("delete", "-force", "--", path)


def remove_made_files(harness: Harness) -> None:
    for path in harness.words("filesMade"):
        if harness.file_is("exists", path):
            if harness.is_debugging():
                warn(harness.interp, f"cleanupTests deleting {path}...")
            try:
                harness.file("delete", "-force", "--", path)
            except TclError:
                continue  # it is then reported as left behind
    harness["filesMade"] = ""
