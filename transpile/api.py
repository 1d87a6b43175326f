"""Translation as a function, and conversions."""

from __future__ import annotations

import os

from tcl2py.importer.hook import host_commands
from tcl2py.runtime.bridge.hosts.interpreter import Interp as Interp
from tcl2py.runtime.bridge.hosts.modules import import_hosts
from tcl2py.runtime.bridge.python_values import to_python, to_tcl
from tcl2py.runtime.values import conversions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tcl2py.runtime.bridge.hosts.modules import Hosts


def transpile(
    source: str | bytes,
    filename: str = "script.tcl",
    *,
    host: Hosts = (),
    frames: bool = False,
    port: bool = False,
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
    if frames and port:
        raise ValueError("frames and port are opposites: give one")
    options = Options(frames=frames, port=port, hosts=host_commands(import_hosts(host)))
    return to_text(parsed.analyse(options), formatted)


def to_str(value: object) -> str:
    """The value's Tcl text."""
    return conversions.to_str(to_tcl(value))


def to_bytes(value: object) -> bytes:
    """The value as Tcl's binary data."""
    return conversions.to_bytes(to_tcl(value))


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
