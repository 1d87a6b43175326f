"""Reading Tcl files, and analysing one together with those that it sources."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tcl2py.analysis.facts import FileFacts
from tcl2py.analysis.survey import ParsedFile
from tcl2py.runtime.values.sourcetext import SourceError, decode_source

from . import diagnostics
from .diagnostics import Diagnostic, TranslationError
from .options import Options, Summary


class Analysed(NamedTuple):
    file: FileFacts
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


def merge_summaries(groups: Iterable[Mapping[str, Summary]]) -> dict[str, Summary]:
    merged: dict[str, Summary] = {}
    for group in groups:
        for name, summary in group.items():
            merged[name] = summary.merged(merged[name]) if name in merged else summary
    return merged


def analyse_with_sourced(
    parsed: ParsedFile, path: str, options: Options, encoding: str | None = None
) -> Analysed:
    """Analyse the file at `path`, seeing the procs of the files that it sources by a
    path which can be read off the text."""
    file = parsed.analyse(options)
    consulted: dict[str, bytes | None] = {}
    summaries = []
    path = os.path.abspath(path)
    pending = _sourced_paths(file, path) if options.assumes else []
    while pending:
        other = pending.pop(0)
        if other in consulted or other == path:
            continue
        data = consulted[other] = _contents(other)
        if data is None:
            continue
        try:
            facts = parse_bytes(data, other, encoding).analyse(options)
        except TranslationError:
            continue  # `source` reports it, if it is reached
        summaries.append(facts.summaries())
        pending += _sourced_paths(facts, other)
    if summaries:
        externals = merge_summaries([options.externals, *summaries])
        file = parsed.analyse(dataclasses.replace(options, externals=externals))
    return Analysed(file, consulted)


def _sourced_paths(file: FileFacts, path: str) -> list[str]:
    # An absolute path would make the output depend on the machine.
    relative = [name for name in file.sourced if not os.path.isabs(name)]
    return [
        os.path.normpath(os.path.join(os.path.dirname(path), name)) for name in relative
    ]


def _contents(path: str) -> bytes | None:
    try:
        if not os.path.isfile(path):
            return None
        with open(path, "rb") as stream:
            return stream.read()
    except (OSError, ValueError):
        return None
