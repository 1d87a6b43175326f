"""An interpreter for Python programs, translation as a function, and conversions."""

from __future__ import annotations

import os
import sys

from tcl2py.importer.hook import host_commands, import_hosts
from tcl2py.runtime.bridge import python_values
from tcl2py.runtime.bridge.entry import (
    enter,
    prepare_for_python,
    read_variable,
    write_variable,
)
from tcl2py.runtime.bridge.exports import Exports, NamespaceView
from tcl2py.runtime.bridge.python_values import to_python, to_tcl
from tcl2py.runtime.core import interp
from tcl2py.runtime.core.compiling import command_prefix
from tcl2py.runtime.values import conversions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tcl2py.importer.hook import Hosts


class Interp:
    """A Tcl interpreter. Everything runs at its global level.

    `interp["name"]` is a variable, an array element, or an array as a dict.
    `interp.globals` offers procs, namespaces and variables as an imported module does.
    """

    def __init__(self, host: Hosts = ()) -> None:
        self._interp = interp.Interp()
        prepare_for_python(self._interp)
        self.globals: Any = NamespaceView(Exports(self._interp, "tcl"), "::")
        for name in import_hosts(host):
            self._interp.handle.host(sys.modules[name])

    def eval(self, script: str) -> Any:
        """Run a script, and give its result."""
        script = to_tcl(script, self._interp)
        if type(script) is str and "{" not in script:
            # A flat command is not compiled. Its numbers are held as if it were.
            words = command_prefix(script)
            if type(words) is not str:
                return self._run(list(map(python_values.number_or_text, words)))
        return self._run(script)

    def _run(self, script: object) -> Any:
        return enter(self._interp, self._interp.eval, script)

    def source(self, path: str | os.PathLike[str], encoding: str | None = None) -> Any:
        """Run a file, and give its result."""
        from tcl2py.runtime.commands.packages.sourcing import source_file

        return enter(self._interp, source_file, self._interp, to_tcl(path), encoding)

    def call(self, name: str, /, *arguments: object) -> Any:
        """Run one command. Each argument is one word, whatever it contains."""
        words = to_tcl((name, *arguments), self._interp)
        return enter(self._interp, self._interp.invoke, words)

    def register(self, name: str, function: Callable[..., object]) -> None:
        """Make a function a command, in place of any other of that name."""
        from tcl2py.runtime.bridge.host_modules import register

        if not callable(function):
            raise TypeError(f"{type(function).__name__!r} object is not callable")
        enter(self._interp, register, self._interp, name, function)

    def __getitem__(self, name: str) -> Any:
        value = read_variable(self._interp, name)
        if value is None:
            raise KeyError(name)
        return value

    def __setitem__(self, name: str, value: object) -> None:
        write_variable(self._interp, name, value)

    def __delitem__(self, name: str) -> None:
        if name not in self:
            raise KeyError(name)
        enter(self._interp, self._interp.unset_var, name)

    def __contains__(self, name: str) -> bool:
        return bool(enter(self._interp, self._interp.var_exists, name))

    # Otherwise Python would iterate by asking for the variables 0, 1 and so on.
    __iter__ = None


def transpile(
    source: str | bytes,
    filename: str = "script.tcl",
    *,
    host: Hosts = (),
    frames: bool = False,
    formatted: bool = True,
) -> str:
    """The Python text for a script. It reads no file: `filename` is only the name
    that messages and the output show. Raises SyntaxError."""
    from tcl2py.analysis.survey import ParsedFile
    from tcl2py.output.translation import to_text
    from tcl2py.runtime.values.sourcetext import clean_text

    from .loading import parse_bytes
    from .options import Options

    filename = os.fspath(filename)
    if isinstance(source, str):
        parsed = ParsedFile(clean_text(source), filename)
    else:
        parsed = parse_bytes(source, filename)
    options = Options(frames=frames, hosts=host_commands(import_hosts(host)))
    return to_text(parsed.analyse(options), formatted)


def to_str(value: object) -> str:
    """The value's Tcl text."""
    return conversions.to_str(to_tcl(value))


def to_bytes(value: object) -> bytes:
    """The value as Tcl's binary data."""
    return python_values.to_bytes(to_tcl(value))


def to_int(value: object) -> int:
    """The value as Tcl reads an integer: `0x1F` is 31, and `010` is 8."""
    return conversions.to_int(to_tcl(value))


def to_float(value: object) -> float:
    """The value as Tcl reads a floating-point number."""
    return conversions.to_float(to_tcl(value))


def to_bool(value: object) -> bool:
    """The value as Tcl reads a condition: a number, or a word such as `yes`."""
    return conversions.to_bool(to_tcl(value))


def to_list(value: object) -> list[Any]:
    """The value's elements, in a new list."""
    return [to_python(element) for element in conversions.to_list(to_tcl(value))]


def to_dict(value: object) -> dict[str, Any]:
    """The value's keys and values, in a new dict."""
    return {k: to_python(v) for k, v in conversions.to_dict(to_tcl(value)).items()}
