"""Tcl's channels under Python's `print` and `with`."""

from __future__ import annotations

import builtins

from tcl2py.runtime.commands.io import output
from tcl2py.runtime.values import charsets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


class OpenChannel(str):
    """A channel's name, which `print` can write to and `with` closes."""

    interp: Interp

    def write(self, text: str) -> None:
        self.interp.handle.puts("-nonewline", str(self), text)

    def __enter__(self) -> OpenChannel:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self.interp.handle.close(str(self))
        elif kind is not SystemExit and self in self.interp.state(output.Channels):
            with self.interp.handle.catching():  # the first error is the one to report
                self.interp.handle.close(str(self))


def opened(interp: Interp, words: tuple[Value, ...]) -> OpenChannel:
    channel = OpenChannel(interp.handle.open(*words))
    channel.interp = interp
    return channel


def follow_puts(interp: Interp, module: dict[str, Value]) -> None:
    """A module's `print` goes over to `puts` once that does more than Python's would."""

    def print_by_puts(*values: Value, end: str = "\n", **options: Value) -> None:
        file = options.pop("file", "stdout")
        if options or not isinstance(file, str):
            builtins.print(
                *values, end=end, file=None if file == "stdout" else file, **options
            )
        elif end == "\n":
            words = [] if file == "stdout" else [str(file)]
            interp.handle.puts(*words, " ".join(map(str, values)))
        else:
            interp.handle.puts(
                "-nonewline", str(file), " ".join(map(str, values)) + end
            )

    def divert() -> None:
        module.setdefault("print", print_by_puts)

    is_same = charsets.system is charsets.UTF8 or not interp.is_program
    if is_same and output.stdout_is_plain and "puts" not in interp.overridden:
        output.on_stdout_change.append(divert)
        interp.on_override.setdefault("puts", []).append(divert)
    else:
        divert()
