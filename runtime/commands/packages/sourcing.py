"""`source`, of a Tcl file or of the module that was generated from it."""

from __future__ import annotations

import os
import sys

from tcl2py.runtime.commands.system.errors import FAILURES, posix_error
from tcl2py.runtime.commands.system.paths import native
from tcl2py.runtime.commands.system.standins import module_to_run, stand_in
from tcl2py.runtime.core import compiling
from tcl2py.runtime.core.backtrace import raise_from_script
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.core.routines import abbreviated
from tcl2py.runtime.core.units import INTERP, RESULT
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import Return, TclError, wrong_args
from tcl2py.runtime.values.sourcetext import SourceError, clean_text, decode_source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_USAGE = "?-encoding name? fileName"
_LONGEST_NAME = 150


@command("source", _USAGE)
def source(
    interp: Interp, first: Value, second: Value = None, third: Value = None
) -> Value:
    if second is None:
        return source_file(interp, to_str(first))
    if third is None:
        raise wrong_args(f"source {_USAGE}")
    choose(first, ("-encoding",), exact=True)
    return source_file(interp, to_str(third), to_str(second))


def source_file(
    interp: Interp,
    name: str,
    encoding: str | None = None,
    repeated: bool = False,
    shown_as: str | None = None,
) -> Value:
    """Run a file in the current frame. One that is `repeated` stays compiled. With
    `shown_as`, the script is not told the file's real name."""
    # A safe interpreter prefers the text, which it can compile for the commands it has.
    module = (stand_in if interp.is_safe else module_to_run)(native(name))
    text = "" if module else read_script(name, encoding)
    name = shown_as or name
    outer_file, interp.script_file = interp.script_file, name
    try:
        if module:
            return _run_module(interp, module)
        if repeated or shown_as:
            return compiling.run_script(interp, text)
        return compiling.run_file(interp, text, name)
    except Return as signal:
        return signal.leave()
    except Exception as exception:
        raise_from_script(exception, f'file "{abbreviated(name, _LONGEST_NAME)}"')
    finally:
        interp.script_file = outer_file


def read_script(name: str, encoding: str | None = None) -> str:
    action = f'couldn\'t read file "{name}"'
    try:
        with open(native(name), "rb") as file:
            data = file.read()
    except FAILURES as failure:
        raise posix_error(action, failure) from None
    if encoding is not None:
        return clean_text(charsets.find_encoding(encoding).decode(data))
    if charsets.system is not charsets.UTF8:
        return clean_text(charsets.system.decode(data))
    try:
        text, warning = decode_source(data)
    except SourceError as refusal:
        raise TclError(f"{action}: {refusal}", "TCL2PY SOURCE") from None
    if warning:
        print(f"{name}: warning: {warning} (source -encoding)", file=sys.stderr)
    return text


def _run_module(interp: Interp, path: str) -> Value:
    from importlib.machinery import SourceFileLoader, SourcelessFileLoader

    path = os.path.abspath(path)
    name = "tcl2py.sourced"
    loader = SourcelessFileLoader if path.endswith(".pyc") else SourceFileLoader
    try:
        code = loader(name, path).get_code(name)
    except OSError as failure:
        raise posix_error(f'couldn\'t read file "{path}"', failure) from None
    except ImportError:
        message = f'couldn\'t read file "{path}": another version of Python compiled it'
        raise TclError(message, "TCL2PY SOURCE") from None
    except (SyntaxError, ValueError) as fault:
        raise TclError(
            f'couldn\'t read file "{path}": {fault}', "TCL2PY SOURCE"
        ) from None
    assert code is not None
    module: dict[str, Value] = {"__name__": name, "__file__": path, INTERP: interp}
    # A ported module may import the libraries beside it.
    folder = os.path.dirname(path)
    sys.path.append(folder)
    try:
        exec(code, module)
    finally:
        del sys.path[-1 - sys.path[::-1].index(folder)]
    return module.get(RESULT, "")
