"""The migration report. docs/projects.md describes both formats."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from tcl2py.diagnostics import (
    MISSING_PACKAGE,
    RUN_TIME_COMPILE,
    SCRIPT_FOR_HOST,
    TODO,
    UNDEFINED_COMMAND,
    UNSUPPORTED,
    Diagnostic,
)

from .findings import Findings, sentence
from .messages import counted

FORMAT_VERSION = 1


def note_text(note: Diagnostic) -> str:
    """What a note says, as a sentence."""
    if note.code == MISSING_PACKAGE:
        return f'the package "{note.message}" is provided nowhere'
    if note.code == TODO:
        return f"left to port: {note.message}"
    return sentence(note)


def tally(files: Iterable[Findings], code: str) -> dict[str, int]:
    """How often each thing was noted, the commonest first."""
    counts = Counter(note.message for file in files for note in file.with_code(code))
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))


def _totals(files: Sequence[Findings]) -> dict[str, Any]:
    procs = [proc for file in files for proc in file.procs]
    plain = sum(proc.reason is None for proc in procs)
    return {
        "procs": len(procs),
        "plain_procs": plain,
        "framed_procs": len(procs) - plain,
        "run_time_compiles": sum(tally(files, RUN_TIME_COMPILE).values()),
        "undefined_commands": tally(files, UNDEFINED_COMMAND),
        "unsupported": tally(files, UNSUPPORTED),
        "missing_packages": tally(files, MISSING_PACKAGE),
        "scripts_for_hosts": tally(files, SCRIPT_FOR_HOST),
        "todos": tally(files, TODO),
    }


def as_json(files: Sequence[Findings], failed: Sequence[str]) -> str:
    report = {
        "format_version": FORMAT_VERSION,
        "files": [_file_as_json(file) for file in files],
        "failed": list(failed),
        "totals": {"files": len(files), **_totals(files)},
    }
    return json.dumps(report, indent=2) + "\n"


def _file_as_json(file: Findings) -> dict[str, Any]:
    def places(code: str, key: str) -> list[dict[str, Any]]:
        return [
            {key: note.message, "line": note.line, "column": note.column}
            for note in file.with_code(code)
        ]

    return {
        "path": file.path,
        "plain_procs": [
            {"name": name, "line": line} for name, line, why in file.procs if not why
        ],
        "framed_procs": [
            {"name": name, "line": line, "reason": why[0], "reason_line": why[1]}
            for name, line, why in file.procs
            if why
        ],
        "run_time_compiles": places(RUN_TIME_COMPILE, "command"),
        "undefined_commands": places(UNDEFINED_COMMAND, "name"),
        "unsupported": places(UNSUPPORTED, "feature"),
        "missing_packages": places(MISSING_PACKAGE, "name"),
        "scripts_for_hosts": places(SCRIPT_FOR_HOST, "command"),
        "todos": places(TODO, "reason"),
        "totals": _totals([file]),
    }


def as_text(files: Sequence[Findings], failed: Sequence[str]) -> str:
    lines = [line for file in files for line in (*_file_as_text(file), "")]
    lines += [line for path in failed for line in (f"{path}: not translated", "")]
    lines += _totals_as_text(files)
    return "".join(f"{_printable(line)}\n" for line in lines)


def _file_as_text(file: Findings) -> Iterator[str]:
    plain = [proc.name for proc in file.procs if proc.reason is None]
    yield f"{file.path}: {_procs_as_text([file])}"
    if plain:
        yield f"  plain locals: {', '.join(plain)}"
    entries = [
        (why[1], f"{name} has a frame: it {why[0]}".replace("it --", "--"))
        for name, _, why in file.procs
        if why
    ]
    undefined = tally([file], UNDEFINED_COMMAND)
    for note in file.notes:
        text = note_text(note)
        if note.code == UNDEFINED_COMMAND:
            if note.message not in undefined:
                continue  # listed at its first call
            text += f" ({counted(undefined.pop(note.message), 'call')})"
        entries.append((note.line, f"{text} [{note.code}]"))
    for line, text in sorted(entries, key=lambda entry: entry[0]):
        yield f"  {file.path}:{line}: {text}"


def _procs_as_text(files: Sequence[Findings]) -> str:
    totals = _totals(files)
    return (
        f"{counted(totals['procs'], 'proc')}, {totals['plain_procs']:,} with plain"
        f" locals, {totals['framed_procs']:,} with a frame"
    )


def _totals_as_text(files: Sequence[Findings]) -> Iterator[str]:
    yield f"Total for {counted(len(files), 'file')}: {_procs_as_text(files)}"
    for title, code, noun in (
        ("Compiled at run time", RUN_TIME_COMPILE, "place"),
        ("Undefined commands", UNDEFINED_COMMAND, "call"),
        ("Unsupported features", UNSUPPORTED, "use"),
    ):
        yield from _section(title, noun, tally(files, code))
    for title, noun, counts in (
        ("Missing packages", "use", tally(files, MISSING_PACKAGE)),
        ("Scripts for hosts that take no block", "call", tally(files, SCRIPT_FOR_HOST)),
        ("Left to port", "place", tally(files, TODO)),
    ):
        if counts:
            yield from _section(title, noun, counts)


def _section(title: str, noun: str, counts: dict[str, int]) -> Iterator[str]:
    yield f"{title}: {counted(sum(counts.values()), noun) if counts else 'none'}"
    for name, count in counts.items():
        yield f"{count:7,}  {name}"


def _printable(line: str) -> str:
    """A Tcl name may hold newlines and terminal escapes."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
