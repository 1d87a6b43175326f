"""File names as text: the `file` subcommands that mostly leave the disk alone."""

from __future__ import annotations

import os

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.charsets import from_native, to_native
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from . import platforms
from .archives import ARCHIVES, on_disk
from .errors import posix_error
from .standins import module_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.values.conversions import Value

_NO_WORKING_FOLDER = "error getting working directory name"


def home_folder(user: str) -> str:
    """What `~user` stands for."""
    if not user:
        folder = platforms.current.home()
        if folder is None:
            message = "couldn't find HOME environment variable to expand path"
            raise TclError(message, "TCL VALUE PATH HOMELESS")
    else:
        folder = "~" if "\0" in user else os.path.expanduser(to_native(f"~{user}"))
        if folder.startswith("~"):
            raise TclError(f'user "{user}" doesn\'t exist', "TCL VALUE PATH NOUSER")
    return tcl_name(folder)


def tcl_name(path: str) -> str:
    """A name that came from the operating system, as scripts see it."""
    return platforms.current.with_slashes(from_native(path))


def _expanded(path: str) -> str:
    """With slashes, but none at the end, and a leading tilde spelled out."""
    rules = platforms.current
    if path[:1] == "~":
        user, slash, rest = rules.with_slashes(path[1:]).partition("/")
        path = home_folder(user) + slash + rest
    root, rest = rules.split_root(path)
    return _below(root, rest.rstrip("/"))


def _encoded(path: str) -> str:
    """In the system encoding, unless only Python's spelling names a file. A name from
    Python, or from the text of a translated script, was not read in that encoding."""
    encoded = to_native(path)
    if encoded == path or os.path.lexists(encoded):
        return encoded
    if os.path.lexists(path) or module_for(path):
        return path
    folder, slash, last = path.rpartition("/")
    return _encoded(folder) + slash + to_native(last)


def native(name: Value) -> str:
    """The name to give the operating system."""
    path = name if type(name) is str else to_str(name)
    if not platforms.current.is_plain(path):
        path = _expanded(path)
    if not path.isascii():
        path = _encoded(path)
    return on_disk(path) if ARCHIVES else path


def working_folder() -> str:
    try:
        return tcl_name(os.getcwd())
    except OSError as failure:
        raise posix_error(_NO_WORKING_FOLDER, failure) from None


def _split_root(path: str) -> tuple[str, str]:
    """Like the platform's, with `~user` for one more kind of root."""
    root, rest = platforms.current.split_root(path)
    if not root and rest[:1] == "~":
        root, _, rest = rest.partition("/")
    return root, rest


def _looks_rooted(part: str) -> bool:
    return part[:1] == "~" or (
        part[1:2] == ":" and platforms.current.split_root(part)[0] != ""
    )


def _below(folder: str, rest: str) -> str:
    if not folder or not rest or folder[-1] == "/":
        return folder + rest
    is_drive = len(folder) == 2 and folder[-1] in platforms.current.folder_endings
    return folder + rest if is_drive else f"{folder}/{rest}"


@command("file split", "name")
def split(name: Value) -> list[Value]:
    path = name if type(name) is str else to_str(name)
    parts: list[Value]
    if platforms.current.is_plain(path):
        parts = path.split("/")
        parts[0] = parts[0] or "/"
        return parts
    root, rest = _split_root(path)
    # A later part must not look like a home folder or a drive.
    parts = [f"./{p}" if _looks_rooted(p) else p for p in rest.split("/") if p]
    return [root, *parts] if root else parts


@command("file join", "name ?name ...?")
def join(name: Value, *names: Value) -> str:
    try:
        joined = "/".join((name, *names))
    except TypeError:
        joined = "/".join(map(to_str, (name, *names)))
    # An empty first name would leave a slash that none of the names has.
    if type(name) is str and name and platforms.current.is_plain(joined):
        return joined
    joined = ""
    for path in map(to_str, (name, *names)):
        root, rest = _split_root(path)
        if root:
            joined = root
        elif joined and rest.startswith("./") and _looks_rooted(rest[2:]):
            rest = rest[2:]
        joined = _below(joined, "/".join(filter(None, rest.split("/"))))
    return joined


def _parts(path: str) -> list[Value]:
    """Like `split`, with a lone home folder spelled out."""
    parts = split(path)
    is_home = len(parts) == 1 and parts[0][0] == "~"
    return split(_expanded(parts[0])) if is_home else parts


def _is_root(parts: list[Value]) -> bool:
    return len(parts) == 1 and platforms.current.split_root(parts[0])[0] != ""


@command("file dirname", "name")
def dirname(name: Value) -> str:
    path = name if type(name) is str else to_str(name)
    if platforms.current.is_plain(path):
        folder, slash, _ = path.rpartition("/")
        return folder or slash or "."
    parts = _parts(path)
    if len(parts) > 1:
        return join(*parts[:-1])
    return str(parts[0]) if _is_root(parts) else "."


@command("file tail", "name")
def tail(name: Value) -> str:
    path = name if type(name) is str else to_str(name)
    if platforms.current.is_plain(path):
        return path.rpartition("/")[2]
    parts = _parts(path)
    return "" if not parts or _is_root(parts) else str(parts[-1])


@command("file extension", "name")
def extension(name: Value) -> str:
    path = name if type(name) is str else to_str(name)
    _, dot, suffix = path.rpartition(".")
    for ending in platforms.current.folder_endings:
        if ending in suffix:
            return ""
    return dot and dot + suffix


@command("file rootname", "name")
def rootname(name: Value) -> str:
    path = name if type(name) is str else to_str(name)
    return path.removesuffix(extension(path))


@command("file pathtype", "name")
def pathtype(name: Value) -> str:
    root, _ = _split_root(to_str(name))
    if not root:
        return "relative"
    is_absolute = root[0] == "~" or platforms.current.is_absolute(root)
    return "absolute" if is_absolute else "volumerelative"


@command("file nativename", "name")
def nativename(name: Value) -> str:
    return join(from_native(native(name))).replace("/", platforms.current.separator)


@command("file normalize", "name")
def normalize(name: Value) -> str:
    path = _expanded(to_str(name))
    try:
        return path and from_native(platforms.current.normalize(to_native(path)))
    except OSError as failure:
        raise posix_error(_NO_WORKING_FOLDER, failure) from None


@command("file separator", "?name?")
def separator(name: Value = None) -> str:
    if name == "":
        raise TclError("unrecognised path", ["TCL", "LOOKUP", "FILESYSTEM", ""])
    return platforms.current.separator


@command("file system", "name")
def system(name: Value) -> str:
    separator(name)
    return "native"


@command("file volumes")
def volumes() -> list[Value]:
    return list(platforms.current.volumes())
