"""How a generated module starts: as a program, as an import, or through `source`."""

from __future__ import annotations

import atexit
import gc
import os
import sys

from tcl2py.runtime.core.backtrace import as_signal, render
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.core.rebinding import enter_namespace
from tcl2py.runtime.core.units import UNIT, Unit
from tcl2py.runtime.values.errors import Return, Signal, TclError, stray

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import TracebackType

    from tcl2py.runtime.values.conversions import Value

    from .handle import Handle

# Globals that whoever runs a generated module may set first: the interpreter to run
# in (`source` does), the facts of code compiled in memory, and the script's path.
INTERP = "__tcl_interp__"
FACTS = "__tcl_facts__"
SCRIPT = "__tcl_script__"


def start(module: dict[str, Value], source: str) -> Handle:
    """Give a generated module its `tcl`. `source` is the Tcl file it was made from."""
    python_file = (
        "" if FACTS in module else os.path.abspath(module.get("__file__", "-"))
    )
    unit = module[UNIT] = Unit(source, module.get(FACTS), python_file)
    interp: Interp | None = module.get(INTERP)
    if interp is None:
        interp = Interp()
        folder = os.path.dirname(module.get("__file__", ""))
        interp.script_file = module.get(SCRIPT) or os.path.join(
            folder, os.path.basename(source)
        )
        if module.get("__name__") == "__main__":
            run_as_program(interp, sys.argv[1:])
        else:
            from .exports import offer

            offer(module, interp)
    # A file that is loaded again replaces what it defined.
    interp.units = [
        u for u in interp.units if not python_file or u.python_file != python_file
    ]
    interp.units.append(unit)
    enter_namespace(unit, interp.root)
    return interp.handle


def is_sourced(module: dict[str, Value]) -> bool:
    return INTERP in module


def run_as_program(interp: Interp, arguments: Sequence[str]) -> None:
    """Set up what tclsh gives a script, and report an uncaught error as it does."""
    variables = interp.root.scope.values
    variables.update(
        argv0=interp.script_file, argv=list(arguments), argc=len(arguments)
    )
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    sys.excepthook = _report_uncaught
    interp.is_program = True
    atexit.register(_call_redefined_exit, interp)
    # Tcl values never form cycles, so frequent collections would find nothing.
    gc.set_threshold(50_000, 5, 5)


def _call_redefined_exit(interp: Interp) -> None:
    """tclsh ends a script by calling `exit`, which scripts wrap to clean up."""
    if "exit" in interp.overridden:
        status = int(hasattr(sys, "last_value"))  # set by an uncaught exception
        atexit.unregister(_call_redefined_exit)
        try:
            interp.eval_global(["exit", status])
        except TclError:
            pass  # tclsh ends all the same
        exit_program(status)


def exit_program(status: int) -> None:
    """End the process as Tcl's `exit` does: with channels flushed, but no `finally`
    clause or unset trace run."""
    atexit.unregister(_call_redefined_exit)
    atexit._run_exitfuncs()
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(status & 0xFF)


def _report_uncaught(
    kind: type[BaseException], exception: BaseException, traceback: TracebackType | None
) -> None:
    if not isinstance(exception, Exception):
        raise SystemExit(130)
    signal = as_signal(exception)
    try:
        if isinstance(signal, Return):
            signal.leave()
            raise SystemExit(0)
    except Signal as remaining:
        signal = remaining.with_traceback(traceback)
    error = (
        signal
        if isinstance(signal, TclError)
        else stray(signal).with_traceback(traceback)
    )
    try:
        sys.stdout.flush()
    except (OSError, ValueError):
        # Nobody reads the output any more, and Python must not try again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if error.__cause__ is not None and error.code[:1] == ["PYTHON"]:
        sys.__excepthook__(type(error.__cause__), error.__cause__, None)
        print("\nThat exception became this Tcl error:\n", file=sys.stderr)
    print(render(error, located=True), file=sys.stderr)
