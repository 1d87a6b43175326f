"""The one interface to all that Tcl does differently on Unix and on Windows."""

from __future__ import annotations

from abc import ABC, abstractmethod

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from os import stat_result

    from tcl2py.runtime.values.conversions import Value


class Rules(ABC):
    """Methods that touch the disk raise OSError or TclError."""

    # As `tcl_platform(platform)` has it.
    name: str
    # Between the parts of a native name, and all that may end a name's folder.
    separator: str
    folder_endings: str
    # For `glob`. A file is hidden by a leading dot, or else by an attribute.
    ignores_case: bool
    hides_dot_files: bool
    # What `-translation auto` means for output, "lf" or "crlf".
    line_end: str
    # The `-eofchar` with which a file is opened for reading.
    eof_character: str
    # Whether `select` and non-blocking mode work on pipes and terminals.
    can_poll_pipes: bool
    # The options of `file attributes`, and the elements of `file stat`.
    attribute_names: Sequence[str]
    status_fields: Sequence[str]

    # File names.

    @abstractmethod
    def with_slashes(self, path: str) -> str:
        """The name with `/` for every separator."""

    @abstractmethod
    def split_root(self, path: str) -> tuple[str, str]:
        """The root as `file split` spells it, or "", and the rest with slashes.
        A leading tilde is left to the caller."""

    @abstractmethod
    def is_absolute(self, root: str) -> bool:
        """Whether a root from `split_root` leaves nothing to the working folder."""

    @abstractmethod
    def is_plain(self, path: str) -> bool:
        """True only if cutting the name at its slashes is all there is to do."""

    @abstractmethod
    def normalize(self, path: str) -> str:
        """An absolute name, with links resolved in all parts but the last."""

    @abstractmethod
    def volumes(self) -> list[str]: ...

    # Files.

    @abstractmethod
    def is_executable(self, path: str) -> bool: ...

    @abstractmethod
    def is_hidden(self, path: str) -> bool: ...

    @abstractmethod
    def owns(self, status: stat_result) -> bool: ...

    @abstractmethod
    def remove_file(self, path: str) -> None:
        """Delete it, even if it is read-only."""

    @abstractmethod
    def forget_name(self, descriptor: int, path: str) -> int:
        """Have an open file vanish when it is closed. Gives the descriptor to use."""

    @abstractmethod
    def attribute(self, path: str, option: str) -> Value: ...

    @abstractmethod
    def set_attribute(self, path: str, option: str, value: Value, shown: str) -> None:
        """`shown` is the file's name for messages."""

    # Programs and the environment.

    @abstractmethod
    def program_names(self, name: str) -> list[str]:
        """Where `auto_execok` looks for a program, in order."""

    @abstractmethod
    def is_program(self, path: str) -> bool:
        """Whether `auto_execok` stops at one of those names."""

    @abstractmethod
    def shell_builtin(self, name: str) -> list[str]:
        """The words that run a command of the system's shell, if `name` is one."""

    @abstractmethod
    def command_line(self, words: Sequence[str]) -> str | list[bytes]:
        """What `subprocess.Popen` needs to give a program these words unchanged."""

    @abstractmethod
    def environment_key(self, name: str, environment: Mapping[str, str]) -> str:
        """The key of `environment` that `env(name)` means."""

    @abstractmethod
    def home(self) -> str | None:
        """What a lone `~` stands for."""

    @abstractmethod
    def describe(self) -> dict[str, Value]:
        """The elements of `tcl_platform` that depend on the system."""
