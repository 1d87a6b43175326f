"""How a generated module starts: as a program, as an import, or through `source`."""

from __future__ import annotations

import atexit
import gc
import os
import sys

from tcl2py.runtime import cpython
from tcl2py.runtime.core import seams
from tcl2py.runtime.core.backtrace import absorb, as_signal, interp_of, render
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.core.rebinding import add_unit
from tcl2py.runtime.core.units import FACTS as FACTS
from tcl2py.runtime.core.units import FORMAT, UNIT, Unit
from tcl2py.runtime.core.units import INTERP as INTERP
from tcl2py.runtime.core.units import SCRIPT as SCRIPT
from tcl2py.runtime.core.units.quick import TOP_LEVEL
from tcl2py.runtime.core.units.reliances import Reliances
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.conversions import remember_containers
from tcl2py.runtime.values.errors import (
    BrokenAssumption,
    Return,
    Seams,
    Signal,
    TclError,
    stray,
)
from tcl2py.runtime.values.locales import code_set, restore_ctype

from .handle import Handle
from .quick_names import QUICK_NAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import ModuleType, TracebackType

    from tcl2py.runtime.values.conversions import Value

_LOOPS = frozenset(("dict", "for", "foreach", "lmap", "while"))
_FAMILIES = "tcl2py.runtime.commands"
# The global in which a module's libraries leave their interpreter, before it starts.
_SHARED = "__tcl_shared__"


def fill_seams(generated_builtins: dict[str, Value]) -> None:
    """Give the lower layers what they need of those above them."""
    seams.make_handle = Handle
    seams.call_python = _call_python
    seams.import_family = _import_family
    seams.is_family_loaded = lambda family: f"{_FAMILIES}.{family}" in sys.modules
    seams.generated_builtins = generated_builtins
    Seams.steps_of = absorb
    Seams.render = render
    Seams.assumption_broken = _stop_if_program
    remember_containers(True)


def _call_python(interp: Interp, function: Value, arguments: Sequence[Value]) -> Value:
    from .hosts.modules import call_python

    return call_python(interp, function, arguments)


def _import_family(family: str) -> ModuleType:
    return __import__(f"{_FAMILIES}.{family}", fromlist=["*"])


def start(
    module: dict[str, Value],
    source: str,
    version: int = 1,
    utf8: bool = False,
    **reliances: Value,
) -> Handle:
    """Give a generated module its `tcl`. `source` is the Tcl file it was made from,
    and `utf8` says that the program's text is not all ASCII.
    `core.units.reliances` explains the other arguments."""
    if version > FORMAT:
        raise ImportError(f"{source} was translated by a later release of tcl2py")
    python_file = (
        "" if FACTS in module else os.path.abspath(module.get("__file__", "-"))
    )
    unit = module[UNIT] = Unit(source, module.get(FACTS), python_file, module)
    is_ported = reliances.get("port", False)
    if (
        (utf8 or version == 1)
        and module.get("__name__") == "__main__"
        and not code_set()
    ):
        # In the C locale tclsh passes such text's bytes through, and so does this.
        charsets.system = charsets.UTF8
    interp = module.get(INTERP) or _own_interpreter(module, source, is_ported)
    if version == 1:  # its code changes containers that it has converted
        remember_containers(False)
    else:
        unit.reliances = Reliances(interp.frame.namespace.full_name, **reliances)
    is_quickened = version > 1 and not is_ported
    if is_quickened or not python_file:
        module.update(QUICK_NAMES)
    if is_quickened and python_file:
        unit.running = cpython.frame_above(1).f_code
    if is_ported:
        from .porting.files import follow_puts

        interp.ported = True
        follow_puts(interp, module)
    add_unit(interp, unit, has_reliances=version > 1)
    handle: Handle = interp.handle
    if unit.running and interp.is_program and cpython.is_whole_process(1):
        _run_quickened(unit, handle)
    return handle


def _run_quickened(unit: Unit, handle: Handle) -> None:
    """If the rest of a program's file has a loop, run it quickened, and exit."""
    if not _LOOPS.isdisjoint(unit.reliances.inlined("::")):
        if (rest := unit.quickened().get(TOP_LEVEL)) is not None:
            unit.module["tcl"] = handle
            handle._interp.with_room(cpython.finish_process, rest, unit.module)


def _own_interpreter(module: dict[str, Value], source: str, is_ported: bool) -> Interp:
    """The interpreter of a module that Python runs or imports."""
    is_main = module.get("__name__") == "__main__"
    interp: Interp | None = module.get(_SHARED)
    if is_ported and not is_main:
        from .porting.libraries import importing_module, offer_as_library

        importer = importing_module(module, start)
        if importer is not None:
            offer_as_library(module)
            interp = importer.get(INTERP) or importer.get(_SHARED) or Interp()
            importer[_SHARED] = interp
            return interp
    interp = interp or Interp()
    folder = os.path.dirname(module.get("__file__", ""))
    script = module.get(SCRIPT) or os.path.join(folder, os.path.basename(source))
    interp.script_file = charsets.from_native(script)
    if is_main:
        run_as_program(interp, sys.argv[1:])
    else:
        from .hosts.exports import offer

        offer(module, interp)
    return interp


def run_as_program(interp: Interp, arguments: Sequence[str]) -> None:
    """Set up what tclsh gives a script, and report an uncaught error as it does.
    The arguments are as in `sys.argv`."""
    words = [charsets.from_native(argument) for argument in arguments]
    variables = interp.root.scope.values
    variables.update(argv0=interp.script_file, argv=words, argc=len(words))
    restore_ctype()
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    sys.excepthook = _report_uncaught
    interp.is_program = True
    atexit.register(
        gc.freeze
    )  # or Python takes all that is left apart, in search of cycles
    atexit.register(_call_redefined_exit, interp)
    # Tcl values never form cycles, so frequent collections would find nothing.
    gc.set_threshold(50_000, 5, 5)
    gc.freeze()


def _exit(interp: Interp, status: int) -> None:
    from tcl2py.runtime.commands.control.exiting import exit_program

    exit_program(interp, status)


def _call_redefined_exit(interp: Interp) -> None:
    """tclsh ends a script by calling `exit`, which scripts wrap to clean up."""
    if "exit" in interp.overridden and not interp.is_exiting:
        status = int(cpython.had_uncaught_exception())
        interp.is_exiting = True
        try:
            interp.eval_global(["exit", status])
        except TclError:
            pass  # tclsh ends all the same
        _exit(interp, status)


def _stop_if_program(error: BrokenAssumption) -> None:
    # A module that is still in `start` has no `tcl` yet.
    generated = (f for f in cpython.all_frames() if {UNIT, "tcl"} <= f.f_globals.keys())
    newest = next(generated, None)
    if newest is None:
        return
    interp = interp_of(newest)
    if interp.ported:
        error.blame_port()
    while interp.parent is not None:
        interp = interp.parent
    if interp.is_program:
        _report(error.with_traceback(cpython.traceback_of_stack()))
        _exit(interp, 1)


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
    if isinstance(signal, TclError):
        _report(signal)
    else:
        _report(stray(signal).with_traceback(traceback))


def _report(error: TclError) -> None:
    try:
        sys.stdout.flush()
    except (OSError, ValueError):
        # Nobody reads the output any more, and Python must not try again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if error.__cause__ is not None and error.code[:1] == ["PYTHON"]:
        sys.__excepthook__(type(error.__cause__), error.__cause__, None)
        print("\nThat exception became this Tcl error:\n", file=sys.stderr)
    print(_python_trace(error) or render(error, located=True), file=sys.stderr)


def _python_trace(error: TclError) -> str:
    """Ported code is its own source, so its errors show its lines as Python's do."""
    from traceback import StackSummary, walk_tb

    frames = [
        (frame, line)
        for frame, line in walk_tb(error.__traceback__)
        if UNIT in frame.f_globals and frame.f_globals[UNIT].python_file
    ]
    if not any(frame.f_globals[UNIT].reliances.is_ported for frame, _ in frames):
        return ""
    lines = StackSummary.extract(iter(frames)).format()
    return "".join(
        ["Traceback (most recent call last):\n", *lines, f"TclError: {error}"]
    )
