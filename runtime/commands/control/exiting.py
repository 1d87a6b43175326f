"""Ending a process that a Tcl program owns."""

from __future__ import annotations

import os
import sys

from tcl2py.runtime import cpython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn

    from tcl2py.runtime.core.interp import Interp


def exit_program(interp: Interp, status: int) -> NoReturn:
    """End the process as Tcl's `exit` does: with channels flushed, but no `finally`
    clause or unset trace run."""
    interp.is_exiting = True
    try:
        cpython.save_measurements()
    except Exception as failure:
        print(f"could not save a measurement: {failure}", file=sys.stderr)
    cpython.run_exit_functions()
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(status & 0xFF)
