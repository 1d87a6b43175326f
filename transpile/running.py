"""`tcl2py --run`: translate a program in memory and run it."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from .analysis.facts import FileFacts
from .analysis.survey import ParsedFile
from .options import Options
from .runtime.compiling import run_file
from .runtime.interp import Interp
from .runtime.program import FACTS, INTERP, run_as_program
from .translation import to_code


def run_program(parsed: ParsedFile, arguments: Sequence[str], options: Options) -> int:
    """Run a file as tclsh would. An uncaught error is left for `sys.excepthook`."""
    file = parsed.analyse(dataclasses.replace(options, in_memory=True))
    interp = Interp()
    interp.script_file = parsed.filename
    run_as_program(interp, arguments)
    if not _is_closed(file) and not options.hosts:
        run_file(interp, parsed.text, parsed.filename)
        return 0
    code, facts = to_code(file, parsed.filename)
    module: dict[str, Any] = {"__name__": "__main__", FACTS: facts, INTERP: interp}
    exec(code, module)
    return 0


def _is_closed(file: FileFacts) -> bool:
    """Whether all the code that will run is in sight. If it is not, no assumption is
    worth making, since the text is at hand to compile as things turn out."""
    return not (
        file.notes or file.seen["source"] or file.required or file.seen["interp"]
    )
