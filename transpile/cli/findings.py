"""What the analysis of one file says about porting it."""

from __future__ import annotations

from typing import NamedTuple

from tcl2py import diagnostics
from tcl2py.diagnostics import Diagnostic
from tcl2py.ir.bodies import CallSite
from tcl2py.ir.nodes import Expanded, text_of
from tcl2py.ir.program import Program

from .hosts import option_uses

_SENTENCES = {
    diagnostics.RUN_TIME_COMPILE: "{} compiles Tcl at run time",
    diagnostics.UNDEFINED_COMMAND: 'the command "{}" is defined nowhere',
    diagnostics.UNSUPPORTED: "not supported: {}",
    diagnostics.SCRIPT_FOR_HOST: '"{}" is given a script, but its host takes no block',
}


class Proc(NamedTuple):
    name: str
    line: int
    # Why it has a frame, and at which line. None for plain locals.
    reason: tuple[str, int] | None


class Findings(NamedTuple):
    path: str
    procs: list[Proc]
    notes: list[Diagnostic]
    # The words like `-period` that each undefined command is given.
    options: dict[str, set[str]]

    def with_code(self, code: str) -> list[Diagnostic]:
        return [note for note in self.notes if note.code == code]


def findings_of(program: Program, path: str) -> Findings:
    procs = [
        Proc(_short(d.full_name or d.body.name), d.body.line, d.body.reason)
        for d in program.definitions
    ]
    procs.sort(key=lambda proc: proc.line)
    notes = _notes(program)
    options: dict[str, set[str]] = {
        note.message: set()
        for note in notes
        if note.code == diagnostics.UNDEFINED_COMMAND
    }
    for body in program.bodies:
        for site in (each for call in body.calls for each in call.with_forwarded()):
            if (name := _short(site.name or "")) in options:
                words = [text_of(word) for word in site.arguments]
                options[name].update(option_uses(words, _expands(site)))
    return Findings(path, procs, notes, options)


def strict_errors(program: Program, path: str) -> list[str]:
    return [
        note._replace(message=sentence(note)).format(path, "error")
        for note in _notes(program)
        if note.code in _SENTENCES
    ]


def sentence(note: Diagnostic) -> str:
    return _SENTENCES.get(note.code, "{}").format(note.message)


def is_bus_index(command: str) -> bool:
    """Whether a command is the inside of `data[3]`, which a host's `unknown` keeps."""
    from tcl2py.runtime.bridge.hosts.modules import bus_index

    return bus_index(command) is not NotImplemented


def _notes(program: Program) -> list[Diagnostic]:
    notes = {note._replace(message=_short(note.message)) for note in program.notes}
    if any("unknown" in names for names in program.options.hosts.values()):
        notes = {note for note in notes if not is_bus_index(note.message)}
    return sorted(notes, key=lambda note: (note.line, note.column, note))


def _short(name: str) -> str:
    return name.removeprefix("::")


def _expands(site: CallSite) -> bool:
    return any(type(word) is Expanded for word in site.arguments)
