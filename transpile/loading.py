"""Reading Tcl files, and analysing one together with those that it sources."""

from __future__ import annotations

import os
from typing import NamedTuple

from tcl2py.analysis.linking import Linker, Outline, outline_of
from tcl2py.analysis.survey import ParsedFile
from tcl2py.ir.program import Program
from tcl2py.runtime.core.diskcache import contents
from tcl2py.runtime.values.sourcetext import SourceError, decode_source

from . import diagnostics
from .diagnostics import Diagnostic, TranslationError
from .options import Options


class Analysed(NamedTuple):
    program: Program
    # The other files that were looked for, with their bytes, or None if unreadable.
    consulted: dict[str, bytes | None]


def parse_bytes(data: bytes, filename: str, encoding: str | None = None) -> ParsedFile:
    """`filename` is the name that messages and output show. Raises TranslationError."""
    try:
        text, warning = decode_source(data, encoding)
    except SourceError as refusal:
        fault = Diagnostic(
            diagnostics.ENCODING, refusal.message, refusal.line, refusal.column
        )
        raise TranslationError(fault, filename, None) from None
    parsed = ParsedFile(text, filename)
    if warning is not None:
        parsed.warnings.append(Diagnostic(diagnostics.ENCODING, warning, 1, 1))
    return parsed


def analyse_with_sourced(
    parsed: ParsedFile, path: str, options: Options, encoding: str | None = None
) -> Analysed:
    """Analyse the file at `path`, knowing the files that it sources by a path which can
    be read off the text."""
    path = os.path.abspath(path)
    consulted: dict[str, bytes | None] = {}
    if not options.assumes or "source" not in parsed.text:
        return Analysed(parsed.analyse(options), consulted)
    outlines = {path: outline_of(parsed.analyse(options, outline_only=True))}
    pending = _sourced_paths(outlines[path], path)
    while pending:
        other = pending.pop(0)
        if other in consulted or other == path:
            continue
        data = consulted[other] = contents(other)
        if data is None:
            continue
        try:
            program = parse_bytes(data, other, encoding).analyse(
                options, outline_only=True
            )
        except TranslationError:
            continue  # `source` reports it, if it is reached
        outlines[other] = outline_of(program)
        pending += _sourced_paths(outlines[other], other)
    surroundings = Linker(outlines).surroundings_of(path)
    return Analysed(parsed.analyse(options.among(surroundings)), consulted)


def _sourced_paths(outline: Outline, path: str) -> list[str]:
    # An absolute path would make the output depend on the machine.
    names = [
        each.path
        for each in outline.sourced
        if each.path and not os.path.isabs(each.path)
    ]
    return [
        os.path.normpath(os.path.join(os.path.dirname(path), name)) for name in names
    ]
