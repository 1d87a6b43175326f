"""`tcl2py --run`: translate a program in memory and run it."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence

from tcl2py.analysis.facts import FileFacts
from tcl2py.analysis.survey import ParsedFile
from tcl2py.loading import analyse_with_sourced
from tcl2py.options import Options
from tcl2py.output.translation import to_code
from tcl2py.runtime.bridge.program import FACTS, INTERP, run_as_program
from tcl2py.runtime.core.compiling import run_file
from tcl2py.runtime.core.interp import Interp


def prepare_program(
    parsed: ParsedFile, options: Options, encoding: str | None = None
) -> Callable[[Sequence[str]], None]:
    """A function that runs a file with arguments, as tclsh would. Faults in the
    translation are raised here, and the program's own errors by the function."""
    path, options = parsed.filename, dataclasses.replace(options, in_memory=True)
    translated = None
    if options.hosts:
        file = analyse_with_sourced(parsed, path, options, encoding).file
        translated = to_code(file, path)
    elif _is_closed(file := parsed.analyse(options)):
        translated = to_code(file, path)

    def run(arguments: Sequence[str]) -> None:
        interp = Interp()
        interp.script_file = path
        run_as_program(interp, arguments)
        if translated is None:
            run_file(interp, parsed.text, path)
        else:
            code, facts = translated
            exec(code, {"__name__": "__main__", FACTS: facts, INTERP: interp})

    return run


def _is_closed(file: FileFacts) -> bool:
    """Whether all the code that will run is in sight. If it is not, no assumption is
    worth making, since the text is at hand to compile as things turn out."""
    return not (
        file.notes or file.seen["source"] or file.required or file.seen["interp"]
    )
