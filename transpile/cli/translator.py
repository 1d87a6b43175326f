"""The work on one file, in whichever process does it."""

from __future__ import annotations

import dataclasses
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tcl2py.analysis.facts import FileFacts, parent_of, qualified, tail_of
from tcl2py.analysis.survey import ParsedFile
from tcl2py.diagnostics import ENCODING, Diagnostic
from tcl2py.loading import analyse_with_sourced
from tcl2py.options import Options, Summary
from tcl2py.output.translation import to_text

from .findings import Findings, findings_of, strict_errors
from .messages import FileError, blaming
from .settings import STDIN, Settings
from .sources import Source

_WORD = re.compile(r"[^\s\[\]{}\";:$\\]+")
# Syntax takes some 40 times the memory of its text. Past this, files are parsed twice.
_MOST_KEPT_CHARACTERS = 24_000_000


class Task(NamedTuple):
    source: Source
    # The procs of the other files. With None, it stands alone with what it sources.
    externals: Mapping[str, Summary] | None = None
    # Only find the file's Outline.
    outlines: bool = False


class Outline(NamedTuple):
    """What a file offers the others, and what it may want of them."""

    summaries: dict[str, Summary]
    # The full names that the calls in its procs may mean.
    callees: set[str]
    # The last parts of all that might be command names.
    words: set[str]
    # The base names of the files that it sources, and whether it always does.
    sourced: dict[str, bool]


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
                file = self._analyse(task)
                if task.outlines:
                    return Result(task.source, outline=_outline(file))
                return self._translate(task.source, file)
        except FileError as error:
            return Result(task.source, [str(error)])

    def _analyse(self, task: Task) -> FileFacts:
        source, encoding = task.source, self.settings.encoding
        parsed = self._kept.get(source) or source.parse(encoding)
        if not task.outlines:
            self._kept.pop(source, None)
        elif source not in self._kept and len(parsed.text) <= self._room:
            self._kept[source] = parsed
            self._room -= len(parsed.text)
        if task.externals is None and source.path != STDIN:
            return analyse_with_sourced(
                parsed, source.path, self.options, encoding
            ).file
        externals = task.externals or {}
        return parsed.analyse(dataclasses.replace(self.options, externals=externals))

    def _translate(self, source: Source, file: FileFacts) -> Result:
        settings = self.settings
        warnings = [_warning(found, source, file.text) for found in file.warnings]
        errors = strict_errors(file, source.shown) if settings.strict else []
        findings = findings_of(file, source.shown) if settings.describes else None
        module = None
        if self.generates:
            module = to_text(file, settings.format, settings.line_length)
        return Result(source, errors, warnings, findings=findings, module=module)


def _warning(found: Diagnostic, source: Source, text: str) -> str:
    is_about_a_place = found.code != ENCODING
    return found.format(source.shown, "warning", text if is_about_a_place else None)


def _outline(file: FileFacts) -> Outline:
    calls = {tail_of(s.name) for body in file.bodies for s in body.calls if s.name}
    words = calls.union(_WORD.findall(file.text))
    always = Counter(file.sourced) - Counter(file.sourced_at_times)
    sourced = {os.path.basename(name): name in always for name in file.sourced}
    return Outline(file.summaries(), _callees(file), words, sourced)


def _callees(file: FileFacts) -> set[str]:
    imported_from = {
        parent_of(qualified(base, pattern) or "")
        for namespace, pattern in file.imports
        for base in (namespace, "::")
    }
    calls = {(b.namespace, s.name) for b in file.bodies[1:] for s in b.calls if s.name}
    names = {qualified(base, name) for home, name in calls for base in (home, "::")}
    names |= {qualified(o, tail_of(name)) for _, name in calls for o in imported_from}
    return set(filter(None, names))
