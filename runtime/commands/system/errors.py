"""Errors and signals of the operating system, in Tcl's words."""

from __future__ import annotations

import errno
import os

from tcl2py.runtime.values.errors import BrokenAssumption, Seams, TclError

from .standins import stand_in

# Where Tcl's wording is not simply the C library's in lower case.
_REASONS = {
    "E2BIG": "argument list too long",
    "EAGAIN": "resource temporarily unavailable",
    "EBADF": "bad file number",
    "EBUSY": "file busy",
    "ECHILD": "no children",
    "EEXIST": "file already exists",
    "EFAULT": "bad address in system call argument",
    "EIO": "I/O error",
    "EISDIR": "illegal operation on a directory",
    "ELOOP": "too many levels of symbolic links",
    "ENFILE": "file table overflow",
    "ENOMEM": "not enough memory",
    "ENOTTY": "inappropriate device for ioctl",
    "EPERM": "not owner",
    "ESPIPE": "invalid seek",
    "ETXTBSY": "text file or pseudo-device busy",
    "EXDEV": "cross-domain link",
}
_SIGNALS = {
    "SIGABRT": "SIGABRT",
    "SIGALRM": "alarm clock",
    "SIGBUS": "bus error",
    "SIGFPE": "floating-point exception",
    "SIGHUP": "hangup",
    "SIGILL": "illegal instruction",
    "SIGINT": "interrupt",
    "SIGKILL": "kill signal",
    "SIGPIPE": "write on pipe with no readers",
    "SIGQUIT": "quit signal",
    "SIGSEGV": "segmentation violation",
    "SIGSYS": "bad argument to system call",
    "SIGTERM": "software termination signal",
    "SIGTRAP": "trace trap",
    "SIGUSR1": "user-defined signal 1",
    "SIGUSR2": "user-defined signal 2",
    "SIGXCPU": "exceeded CPU time limit",
    "SIGXFSZ": "exceeded file size limit",
}

# Python raises ValueError for a path with a NUL in it, or a closed stream.
FAILURES = (OSError, ValueError, OverflowError)


def posix_error(action: str, cause: Exception | int, reason: str = "") -> TclError:
    """`action: reason`, with the POSIX errorCode of an exception or error number.
    A Tcl file that is missing because it was translated raises its own error."""
    if isinstance(cause, FileNotFoundError) and isinstance(cause.filename, str):
        refuse_stand_in(action, cause.filename)
    number = cause if isinstance(cause, int) else getattr(cause, "errno", None)
    if number is None:
        number = errno.ENOENT if "null" in str(cause) else errno.EINVAL
    name = errno.errorcode.get(number, "unknown error")
    usual = _REASONS.get(name) or os.strerror(number).lower()
    message = f"{action}: {reason or usual}" if action else usual
    return TclError(message, ["POSIX", name, usual])


class OnlyTranslated(BrokenAssumption):
    """tclsh would have had the file, so a script that caught this would go astray."""

    def __init__(self, action: str, path: str, module: str) -> None:
        super().__init__(action)
        self.value = (
            f"{action}: only its translation, {os.path.basename(module)}, is here;"
            f" to have the Tcl file too, translate with --keep {os.path.basename(path)}"
        )

    def blame_port(self) -> None:
        """The advice is the same at every level of trust."""


def refuse_stand_in(action: str, path: str) -> None:
    """Stop if a file itself is wanted, and only its translation is there."""
    if module := stand_in(path):
        error = OnlyTranslated(action, path, module)
        Seams.assumption_broken(error)
        raise error


def describe_signal(number: int) -> tuple[str, str]:
    """A signal's name and meaning."""
    import signal

    names = {member.value: member.name for member in signal.Signals}
    name = names.get(number, "unknown signal")
    return name, _SIGNALS.get(name, "unknown signal")
