"""`tcl2py-tclsh ?-encoding NAME? ?FILE ARG...?`, which stands in for tclsh."""

from __future__ import annotations

import sys

from tcl2py.runtime.bridge.program import run_as_program
from tcl2py.runtime.commands.system.archives import adopt_archive_of
from tcl2py.runtime.commands.system.executable import shell_path
from tcl2py.runtime.core.compiling import is_complete
from tcl2py.runtime.core.completion import caught
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.charsets import from_native
from tcl2py.runtime.values.conversions import to_bool, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> None:
    words = list(sys.argv[1:] if arguments is None else arguments)
    options: list[str] = []
    if len(words) > 2 and words[0] == "-encoding" and not words[2].startswith("-"):
        options, words = words[:2], words[2:]
    interp = Interp()
    if words and not words[0].startswith("-"):
        adopt_archive_of(words[0])
        script = interp.script_file = from_native(words[0])
        run_as_program(interp, words[1:])
        interp.invoke(["source", *options, script])
        return
    run_as_program(interp, words)
    interp.set_var("argv0", shell_path())
    interp.set_var("tcl_interactive", sys.stdin.isatty())
    _obey_input(interp)


def _obey_input(interp: Interp) -> None:
    """Run each command of standard input. An error is shown and ends nothing."""
    script = ""
    while True:
        if not script and _is_interactive(interp):
            _show(interp, "stdout", "% ")
        try:
            line = to_str(interp.call("::tcl::chan::gets", "stdin"))
            if not line and to_bool(interp.call("::tcl::chan::eof", "stdin")):
                return
        except TclError:  # the script closed it
            return
        script += line + "\n"
        if is_complete(script):
            _obey(interp, script)
            script = ""


def _obey(interp: Interp, script: str) -> None:
    try:
        result = to_str(interp.eval_global(script.rstrip("\n")))
    except TclError as error:
        _show(interp, "stderr", f"{caught(interp, error)}\n")
        return
    if result and _is_interactive(interp):
        _show(interp, "stdout", f"{result}\n")


def _is_interactive(interp: Interp) -> bool:
    return to_bool(interp.peek_var("::tcl_interactive") or 0)


def _show(interp: Interp, channel: str, text: str) -> None:
    interp.call("::tcl::chan::puts", "-nonewline", channel, text)
    interp.call("::tcl::chan::flush", channel)


if __name__ == "__main__":
    main()
