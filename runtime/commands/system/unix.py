"""Tcl's rules on Linux, macOS and the like."""

from __future__ import annotations

import os

from tcl2py.runtime.core.startup import describe_unix
from tcl2py.runtime.values import charsets

from .rules import Rules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from tcl2py.runtime.values.conversions import Value


def _resolved(path: str) -> str:
    """`realpath` with no last slash, and quicker if there is no link."""
    walked = ""
    for part in path.split("/"):
        if part == "..":
            walked = walked.rpartition("/")[0]
        elif part not in ("", "."):
            walked = f"{walked}/{part}"
            try:
                os.readlink(walked)
            except OSError:
                continue
            return os.path.realpath(path).rstrip("/")
    return walked


class Unix(Rules):
    name = "unix"
    separator = folder_endings = "/"
    ignores_case = False
    hides_dot_files = True
    line_end = "lf"
    eof_character = ""
    can_poll_pipes = True
    attribute_names = ("-group", "-owner", "-permissions")
    status_fields = (
        "dev ino nlink uid gid size blocks blksize atime mtime ctime mode".split()
    )

    def with_slashes(self, path: str) -> str:
        return path

    def split_root(self, path: str) -> tuple[str, str]:
        return ("/", path.lstrip("/")) if path[:1] == "/" else ("", path)

    def is_absolute(self, root: str) -> bool:
        return root == "/"

    def is_plain(self, path: str) -> bool:
        return not ("~" in path or "//" in path or not path or path[-1] == "/")

    def normalize(self, path: str) -> str:
        if path[0] != "/":
            path = os.path.join(os.getcwd(), path)
        folder, _, last = path.rpartition("/")
        try:
            if last in ("", ".", ".."):
                return _resolved(path) or "/"
            return f"{_resolved(folder)}/{last}"
        except (OSError, ValueError):
            return os.path.normpath(path)

    def volumes(self) -> list[str]:
        return ["/"]

    def is_executable(self, path: str) -> bool:
        return os.access(path, os.X_OK)

    def is_hidden(self, path: str) -> bool:
        return path.rpartition("/")[2].startswith(".")

    def owns(self, status: os.stat_result) -> bool:
        return status.st_uid == os.geteuid()

    def remove_file(self, path: str) -> None:
        os.unlink(path)

    def forget_name(self, descriptor: int, path: str) -> int:
        os.unlink(path)
        return descriptor

    def attribute(self, path: str, option: str) -> Value:
        from .permissions import read_attribute

        return read_attribute(path, option)

    def set_attribute(self, path: str, option: str, value: Value, shown: str) -> None:
        from .permissions import write_attribute

        write_attribute(path, option, value, shown)

    def program_names(self, name: str) -> list[str]:
        if "/" in name:
            return [name]
        folders = charsets.from_native(os.environ.get("PATH", "")).split(":")
        return [f"{folder or '.'}/{name}" for folder in folders]

    def is_program(self, path: str) -> bool:
        return os.path.isfile(path) and self.is_executable(path)

    def shell_builtin(self, name: str) -> list[str]:
        return []

    def command_line(self, words: Sequence[str]) -> list[bytes]:
        return [charsets.system.encode(word) for word in words]

    def environment_key(self, name: str, environment: Mapping[str, str]) -> str:
        return name

    def home(self) -> str | None:
        return os.environ.get("HOME")

    def describe(self) -> dict[str, Value]:
        return describe_unix()
