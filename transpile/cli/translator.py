"""The work on one file, in whichever process does it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tcl2py.analysis.linking import Outline, outline_of
from tcl2py.analysis.survey import ParsedFile
from tcl2py.diagnostics import ENCODING, Diagnostic
from tcl2py.ir.program import Program
from tcl2py.loading import analyse_with_sourced
from tcl2py.options import Options, Surroundings
from tcl2py.output.translation import to_text

from .findings import Findings, findings_of, strict_errors
from .messages import FileError, blaming
from .settings import STDIN, Settings
from .sources import Source

# Syntax takes some 40 times the memory of its text. Past this, files are parsed twice.
_MOST_KEPT_CHARACTERS = 4_000_000


class Task(NamedTuple):
    source: Source
    # With None, it stands alone with what it sources.
    surroundings: Surroundings | None = None
    # Only find the file's Outline.
    outlines: bool = False


class Result(NamedTuple):
    source: Source
    errors: Sequence[str] = ()
    warnings: Sequence[str] = ()
    outline: Outline | None = None
    findings: Findings | None = None
    module: str | None = None
    # The base names, or glob patterns, of the Tcl files that it reads as data.
    read_as_data: Sequence[str] = ()


class Translator:
    def __init__(self, settings: Settings, options: Options, generates: bool) -> None:
        self.settings = settings
        self.options = options
        self.generates = generates
        # Files that are outlined, and will be asked for again.
        self._kept: dict[Source, ParsedFile] = {}
        self._room = _MOST_KEPT_CHARACTERS

    def perform(self, task: Task) -> Result:
        try:
            with blaming(task.source.shown):
                program = self._analyse(task)
                if task.outlines:
                    return Result(task.source, outline=outline_of(program))
                return self._translate(task.source, program)
        except FileError as error:
            return Result(task.source, [str(error)])

    def _analyse(self, task: Task) -> Program:
        source, encoding = task.source, self.settings.encoding
        parsed = self._kept.get(source) or source.parse(encoding)
        if not task.outlines:
            self._kept.pop(source, None)
        elif source not in self._kept and len(parsed.text) <= self._room:
            self._kept[source] = parsed
            self._room -= len(parsed.text)
        if task.surroundings is None and source.path != STDIN:
            return analyse_with_sourced(
                parsed, source.path, self.options, encoding
            ).program
        options = self.options.among(task.surroundings or Surroundings())
        return parsed.analyse(options, outline_only=task.outlines)

    def _translate(self, source: Source, program: Program) -> Result:
        settings = self.settings
        warnings = [_warning(found, source, program.text) for found in program.warnings]
        errors = strict_errors(program, source.shown) if settings.strict else []
        findings = findings_of(program, source.shown) if settings.describes else None
        module = None
        if self.generates:
            module = to_text(program, settings.format, settings.line_length)
        return Result(
            source, errors, warnings, None, findings, module, program.read_as_data
        )


def _warning(found: Diagnostic, source: Source, text: str) -> str:
    is_about_a_place = found.code != ENCODING
    return found.format(source.shown, "warning", text if is_about_a_place else None)
