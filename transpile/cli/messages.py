"""What the command says, and its exit statuses."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from tcl2py.diagnostics import TranslationError

SUCCESS = 0
FAILURE = 1
MISUSE = 2
INTERRUPTED = 130
CLOSED_PIPE = 141

# Codes for faults of a whole file. Those with a position are in `diagnostics`.
UNREADABLE = "unreadable"
UNWRITABLE = "unwritable"
COLLISION = "collision"
NOT_GENERATED = "not-generated"
ORPHAN = "orphan"
INTERNAL = "internal"


class UsageError(Exception):
    """The arguments or the settings make no sense."""


class FileError(Exception):
    """One file cannot be dealt with. Its text is the whole diagnostic."""


def about_file(path: str, message: str, code: str, severity: str = "error") -> str:
    return f"{path}: {severity}: {message} [{code}]"


def unreadable(path: str, failure: OSError) -> str:
    return about_file(path, f"cannot read it: {reason(failure)}", UNREADABLE)


def internal_error(path: str, what: str) -> str:
    message = f"internal error, a bug in tcl2py: {what}"
    return about_file(path, message, INTERNAL)


def reason(failure: OSError) -> str:
    return (failure.strerror or str(failure)).lower()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


@contextmanager
def blaming(path: str) -> Iterator[None]:
    """Turn whatever stops the translation of a file into a FileError."""
    try:
        yield
    except TranslationError as error:
        report = path + error.report.removeprefix(error.filename or "")
        raise FileError(report) from None
    except FileError:
        raise
    except Exception as bug:
        raise FileError(internal_error(path, _describe(bug))) from None


def _describe(bug: Exception) -> str:
    import traceback

    what = f"{type(bug).__name__}: {bug}".partition("\n")[0][:200]
    if os.environ.get("TCL2PY_TRACEBACK"):
        return f"{what}\n{''.join(traceback.format_exception(bug))}"
    return f"{what} (TCL2PY_TRACEBACK=1 shows where)"


def complain(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def emit(text: str) -> None:
    """Write to standard output, as UTF-8 with plain newlines on any system."""
    data = memoryview(text.encode("utf-8", "surrogateescape"))
    try:
        sys.stdout.flush()
        while data:  # an unbuffered stream may take only a part
            data = data[sys.stdout.buffer.write(data) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as failure:
        silence(sys.stdout.fileno())
        message = f"cannot write it: {reason(failure)}"
        raise FileError(about_file("<stdout>", message, UNWRITABLE)) from None


def silence(descriptor: int) -> None:
    """Keep Python from failing again when it flushes a broken stream at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
