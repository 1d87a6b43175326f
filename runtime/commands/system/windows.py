"""Tcl's rules on Windows. They need no Windows: what does is in `Win32`."""

from __future__ import annotations

import errno
import ntpath
import os
import stat
import sys

from tcl2py.runtime.values.conversions import to_bool
from tcl2py.runtime.values.errors import TclError, unsupported

from .rules import Rules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .win32 import Win32

_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_DEVICES = {"con", "prn", "nul", "aux"} | {
    f"{kind}{number}{colon}"
    for kind in ("com", "lpt")
    for number in range(1, 10)
    for colon in ("", ":")
}
_BATCH_SUFFIXES = (".bat", ".cmd")
_PROGRAM_SUFFIXES = (".com", ".exe", *_BATCH_SUFFIXES)
_SHELL_BUILTINS = (
    "assoc cls copy date del dir echo erase exit ftype md mkdir mklink move rd ren"
    " rename rmdir start time type ver vol"
).split()
# What cmd.exe acts on, or splits a batch file's arguments at.
_SHELL_CHARACTERS = frozenset(' \t"%&|<>^()!,;=')
_FLAGS = {
    "-archive": stat.FILE_ATTRIBUTE_ARCHIVE,
    "-hidden": stat.FILE_ATTRIBUTE_HIDDEN,
    "-readonly": stat.FILE_ATTRIBUTE_READONLY,
    "-system": stat.FILE_ATTRIBUTE_SYSTEM,
}


class Windows(Rules):
    name = "windows"
    separator = "\\"
    folder_endings = "/\\:"
    ignores_case = True
    hides_dot_files = False
    line_end = "crlf"
    eof_character = "\x1a"
    can_poll_pipes = False
    attribute_names = sorted([*_FLAGS, "-longname", "-shortname"])
    status_fields = "dev ino nlink uid gid size atime mtime ctime mode".split()

    def __init__(self, system: Win32) -> None:
        self.system = system

    def with_slashes(self, path: str) -> str:
        return path.replace("\\", "/")

    def split_root(self, path: str) -> tuple[str, str]:
        path = self.with_slashes(path)
        if path[1:2] == ":" and path[0].upper() in _LETTERS:
            root = path[:3] if path[2:3] == "/" else path[:2]
            return root, path[2:].lstrip("/")
        if path.startswith("//"):
            host, _, rest = path.lstrip("/").partition("/")
            share, _, rest = rest.lstrip("/").partition("/")
            if share:
                return f"//{host}/{share}", rest.lstrip("/")
        if path.startswith("/"):
            return "/", path.lstrip("/")
        return (path, "") if path.lower() in _DEVICES else ("", path)

    def is_absolute(self, root: str) -> bool:
        return len(root) > len("c:")

    def is_plain(self, path: str) -> bool:
        return False

    def normalize(self, path: str) -> str:
        if path.lower() in _DEVICES:
            return path
        root, rest = self.split_root(self._absolute(path))
        parts: list[str] = []
        for part in rest.split("/"):
            if part == "..":
                del parts[-1:]
            elif part.rstrip("."):  # Windows ignores a name's last dots
                parts.append(part.rstrip("."))
        start = root if root.startswith("//") else root.upper()
        path = ntpath.join(start, *parts)
        if parts and os.path.islink(path):
            folder = self.system.real_name(ntpath.dirname(path))
            return self.with_slashes(ntpath.join(folder, parts[-1]))
        return self.with_slashes(self.system.real_name(path))

    def _absolute(self, path: str) -> str:
        root, rest = self.split_root(path)
        if self.is_absolute(root):
            return path
        if root == "/":
            return f"{self.split_root(self.system.working_folder())[0]}/{rest}"
        return f"{self.system.working_folder(root)}/{rest}"

    def volumes(self) -> list[str]:
        roots = [f"{letter}:/" for letter in _LETTERS]
        return list(filter(self.system.has_drive, roots))

    def is_executable(self, path: str) -> bool:
        is_program = path.lower().endswith(_PROGRAM_SUFFIXES) and os.path.exists(path)
        return is_program or os.path.isdir(path)

    def is_hidden(self, path: str) -> bool:
        try:
            return bool(self.system.flags(path) & _FLAGS["-hidden"])
        except OSError:
            return False

    def owns(self, status: os.stat_result) -> bool:
        raise unsupported("file owned on Windows")

    def remove_file(self, path: str) -> None:
        try:
            os.unlink(path)
        except PermissionError:
            flags = self.system.flags(path)
            if not flags & _FLAGS["-readonly"]:
                raise
            self.system.set_flags(path, flags & ~_FLAGS["-readonly"])
            os.unlink(path)

    def forget_name(self, descriptor: int, path: str) -> int:
        os.close(descriptor)  # an open file cannot be deleted
        return self.system.open_temporary(path)

    def attribute(self, path: str, option: str) -> Value:
        if option == "-longname":
            return self.with_slashes(self.system.long_name(path))
        if option == "-shortname":
            return self.with_slashes(self.system.short_name(path))
        return 1 if self.system.flags(path) & _FLAGS[option] else 0

    def set_attribute(self, path: str, option: str, value: Value, shown: str) -> None:
        if option not in _FLAGS:
            raise TclError(
                f'cannot set attribute "{option}" for file "{shown}":'
                " attribute is readonly",
                ["POSIX", "EINVAL", "invalid argument"],
            )
        flags, flag = self.system.flags(path), _FLAGS[option]
        self.system.set_flags(path, flags | flag if to_bool(value) else flags & ~flag)

    def program_names(self, name: str) -> list[str]:
        suffixes = self._variable("PATHEXT").split(";")
        return self._candidates(name, list(filter(None, suffixes)) or _PROGRAM_SUFFIXES)

    def _candidates(self, name: str, suffixes: Sequence[str]) -> list[str]:
        names = [self.with_slashes(name) + suffix for suffix in ("", *suffixes)]
        if any(ending in name for ending in self.folder_endings):
            return names
        folders = [ntpath.dirname(sys.executable), "."]
        if windows := self._variable("WINDIR"):
            folders += [f"{windows}/system32", f"{windows}/system", windows]
        folders += [entry.strip('"') for entry in self._variable("PATH").split(";")]
        return [
            f"{self.with_slashes(folder).rstrip('/')}/{name}"
            for folder in filter(None, folders)
            for name in names
        ]

    def is_program(self, path: str) -> bool:
        return os.path.isfile(path)

    def shell_builtin(self, name: str) -> list[str]:
        if name.lower() not in _SHELL_BUILTINS:
            return []
        return [self.with_slashes(self._shell()), "/c", name]

    def _shell(self) -> str:
        return self._variable("COMSPEC") or "cmd.exe"

    def command_line(self, words: Sequence[str]) -> str:
        from subprocess import list2cmdline

        words = [self._program(words[0]).replace("/", "\\"), *words[1:]]
        if not words[0].lower().endswith(_BATCH_SUFFIXES):
            return list2cmdline(words)
        if any("\n" in word or "\r" in word for word in words):
            raise TclError(
                "cannot pass a line end in an argument to a batch file",
                "TCL OPERATION EXEC BATCH",
            )
        line = " ".join(map(_quoted_for_batch, words))
        return f'{list2cmdline([self._shell()])} /d /v:off /s /c "{line}"'

    def _program(self, name: str) -> str:
        for path in self._candidates(name, _PROGRAM_SUFFIXES):
            if os.path.isfile(path) and (self.is_executable(path) or _is_binary(path)):
                return path
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))

    def environment_key(self, name: str, environment: Mapping[str, str]) -> str:
        wanted = name.upper()
        return next((key for key in environment if key.upper() == wanted), name)

    def _variable(self, name: str) -> str:
        return os.environ.get(self.environment_key(name, os.environ), "")

    def home(self) -> str | None:
        on_drive = self._variable("HOMEDRIVE") + self._variable("HOMEPATH")
        return (
            self._variable("HOME") or on_drive or self._variable("USERPROFILE") or None
        )

    def describe(self) -> dict[str, Value]:
        machine = self._variable("PROCESSOR_ARCHITECTURE").lower() or "amd64"
        return {
            "machine": "intel" if machine == "x86" else machine,
            "os": "Windows NT",
            "osVersion": self.system.version(),
            "pathSeparator": ";",
            "platform": self.name,
            "user": self._variable("USERNAME"),
            "wordSize": 4,
        }


def _is_binary(path: str) -> bool:
    with open(path, "rb") as file:
        return file.read(2) == b"MZ"


def _quoted_for_batch(word: str) -> str:
    """In a form from which cmd.exe runs no command and expands no variable."""
    if word and _SHELL_CHARACTERS.isdisjoint(word):
        return word
    # Quotes do not stop `%`, and a caret works only outside them.
    return "^%".join(_in_quotes(piece) for piece in word.split("%"))


def _in_quotes(text: str) -> str:
    """A backslash before a quote is doubled, for the program that gets it in the end."""
    pieces = [p + "\\" * (len(p) - len(p.rstrip("\\"))) for p in text.split('"')]
    return '"' + '""'.join(pieces) + '"'
