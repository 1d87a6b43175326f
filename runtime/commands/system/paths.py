"""File names as text: the `file` subcommands that mostly leave the disk alone."""

from __future__ import annotations

import os

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from .errors import FAILURES, posix_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value


def home_folder(user: str) -> str:
    """What `~user` stands for."""
    if not user:
        if "HOME" not in os.environ:
            message = "couldn't find HOME environment variable to expand path"
            raise TclError(message, "TCL VALUE PATH HOMELESS")
        return os.environ["HOME"]
    folder = "~" if "\0" in user else os.path.expanduser(f"~{user}")
    if folder.startswith("~"):
        raise TclError(f'user "{user}" doesn\'t exist', "TCL VALUE PATH NOUSER")
    return folder


def native(name: Value) -> str:
    """The name to give the operating system."""
    path = name if type(name) is str else to_str(name)
    if path[:1] == "~":
        user, slash, rest = path[1:].partition("/")
        path = home_folder(user) + slash + rest
    return path.rstrip("/") or path[:1]


def working_folder() -> str:
    try:
        return os.getcwd()
    except OSError as failure:
        raise posix_error("error getting working directory name", failure) from None


@command("file split", "name")
def split(name: Value) -> list[Value]:
    path = to_str(name)
    first, *others = path.split("/")
    # A later part that starts with a tilde must not look like a home folder.
    parts = [f"./{part}" if part[0] == "~" else part for part in others if part]
    return [first or "/", *parts] if path else []


@command("file join", "name ?name ...?")
def join(name: Value, *names: Value) -> str:
    joined = ""
    for path in map(to_str, (name, *names)):
        if path[:1] in ("/", "~"):
            joined = "/" if path[0] == "/" else ""
        elif joined and path.startswith("./~"):
            path = path[2:]
        rest = "/".join(filter(None, path.split("/")))
        joined += "/" + rest if rest and joined not in ("", "/") else rest
    return joined


def _parts(name: Value) -> list[Value]:
    """Like `split`, with a lone home folder spelled out."""
    parts = split(name)
    return split(native(parts[0])) if len(parts) == 1 and parts[0][0] == "~" else parts


@command("file dirname", "name")
def dirname(name: Value) -> str:
    parts = _parts(name)
    if len(parts) > 1:
        return join(*parts[:-1])
    return "/" if parts == ["/"] else "."


@command("file tail", "name")
def tail(name: Value) -> str:
    parts = _parts(name)
    return "" if parts in ([], ["/"]) else str(parts[-1])


@command("file extension", "name")
def extension(name: Value) -> str:
    path = to_str(name)
    dot = path.rfind(".")
    return path[dot:] if dot > path.rfind("/") else ""


@command("file rootname", "name")
def rootname(name: Value) -> str:
    return to_str(name).removesuffix(extension(name))


@command("file pathtype", "name")
def pathtype(name: Value) -> str:
    return "absolute" if to_str(name)[:1] in ("/", "~") else "relative"


@command("file nativename", "name")
def nativename(name: Value) -> str:
    return join(native(name))


@command("file normalize", "name")
def normalize(name: Value) -> str:
    """An absolute name, with links resolved in all parts but the last."""
    path = native(name)
    if not path:
        return ""
    if not os.path.isabs(path):
        path = os.path.join(working_folder(), path)
    folder, last = os.path.split(path)
    try:
        if last in (".", ".."):
            return os.path.realpath(path)
        return os.path.join(os.path.realpath(folder), last)
    except FAILURES:
        return os.path.normpath(path)


@command("file separator", "?name?")
def separator(name: Value = None) -> str:
    if name == "":
        raise TclError("unrecognised path", ["TCL", "LOOKUP", "FILESYSTEM", ""])
    return "/"


@command("file system", "name")
def system(name: Value) -> str:
    separator(name)
    return "native"


@command("file volumes")
def volumes() -> list[Value]:
    return ["/"]
