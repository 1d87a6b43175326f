"""`tcl2py --run`: translate a program in memory and run it.

A command line that has been run before is found in the cache whole, so that it loads
neither the compiler nor the code for options and settings.
"""

from __future__ import annotations

import gc
import os
import sys

from tcl2py.runtime.bridge.program import FACTS, INTERP, run_as_program
from tcl2py.runtime.core.compiling import run_file
from tcl2py.runtime.core.diskcache import contents, disk, place_beside
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values import charsets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.analysis.survey import ParsedFile
    from tcl2py.importer.cache import Compiled
    from tcl2py.ir.program import Program as Analysed
    from tcl2py.options import Options
    from tcl2py.runtime.core.diskcache import Key

# Where a launch's key has the bytes of its file.
_SOURCE = 2


class Program:
    """A file that is ready to run: as its `translation` if it has one, and else as
    `source` would run its text."""

    def __init__(
        self, path: str, text: str, translation: Compiled | None, warnings: list[str]
    ) -> None:
        self.path = path
        self.text = text
        self.translation = translation
        self.warnings = warnings

    def run(self, arguments: Sequence[str]) -> None:
        """As tclsh would. An error that is not caught is left for `sys.excepthook`."""
        for warning in self.warnings:
            print(warning, file=sys.stderr)
        gc.freeze()
        gc.enable()
        interp = Interp()
        interp.script_file = charsets.from_native(self.path)
        run_as_program(interp, arguments)
        if self.translation is None:
            run_file(interp, self.text, interp.script_file)
        else:
            code, facts = self.translation
            exec(code, {"__name__": "__main__", FACTS: facts, INTERP: interp})


class Launch:
    """A command line that starts with `--run FILE`, as the cache knows it."""

    def __init__(self, path: str, arguments: Sequence[str]) -> None:
        self.path = path
        self.arguments = arguments
        self._key = self._current_key()
        self._beside = place_beside(path, ("program", path))

    def _current_key(self) -> Key | None:
        """None for a file that can be read only once, such as a pipe."""
        source = contents(self.path) if disk.is_on else None
        if source is None:
            return None
        return (
            "program",
            self.path,
            source,
            _project_files(),
            sys.getfilesystemencoding(),
            charsets.system.name,
        )

    def cached(self) -> Program | None:
        entry = self._key and disk.fetch(self._key, self._beside)
        if not entry or self._key is None:
            return None
        if entry["text"] is None:
            entry["text"] = self._key[_SOURCE].decode()
        return Program(**entry)

    def keep(self, program: Program) -> None:
        # The files may have changed while they were being translated.
        if self._key is not None and self._key == self._current_key():
            entry = vars(program)
            if program.text.isascii() and program.text.encode() == self._key[_SOURCE]:
                entry = entry | {"text": None}  # the key has it
            disk.store(self._key, entry, self._beside)


def _project_files() -> list[tuple[str, bytes]]:
    """Each pyproject.toml that could hold settings, with its contents."""
    found = []
    try:
        folder, below = os.getcwd(), ""
    except OSError:
        return []
    while folder != below:
        data = contents(os.path.join(folder, "pyproject.toml"))
        if data is not None and b"tcl2py" in data:
            found.append((os.getcwd(), data))
        folder, below = os.path.dirname(folder), folder
    return found


def translate_program(
    parsed: ParsedFile, options: Options, encoding: str | None = None
) -> Compiled | None:
    """The translation of a program, or None if it is better run as a sourced file."""
    import dataclasses

    from tcl2py.loading import analyse_with_sourced
    from tcl2py.output.translation import to_code
    from tcl2py.runtime.core.dispatching import is_mostly_flat

    path, options = parsed.filename, dataclasses.replace(options, in_memory=True)
    if options.hosts:
        return to_code(
            analyse_with_sourced(parsed, path, options, encoding).program, path
        )
    if not is_mostly_flat(parsed.text) and _is_closed(file := parsed.analyse(options)):
        return to_code(file, path)
    return None


def _is_closed(file: Analysed) -> bool:
    """Whether all the code that will run is in sight. If it is not, no assumption is
    worth making, since the text is at hand to compile as things turn out."""
    return not (
        file.notes or file.seen["source"] or file.required or file.seen["interp"]
    )
