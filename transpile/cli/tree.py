"""The command for many files: write or check their outputs, and report on them."""

from __future__ import annotations

import signal
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from tcl2py.options import Options

from . import report, stubs
from .batch import translate_all
from .messages import FAILURE, SUCCESS, FileError, complain, counted, emit
from .mirror.folder import Mirror
from .mirror.ledger import Ledger
from .settings import Settings
from .sources import Inputs
from .translator import Result, Translator

_STATES = (
    "written",
    "copied",
    "unchanged",
    "left alone",
    "removed",
    "up to date",
    "missing",
    "stale",
    "orphaned",
)


def translate_tree(settings: Settings, options: Options) -> int:
    started = time.perf_counter()
    inputs = Inputs(settings)
    mirror = Mirror(settings, inputs, settings.output) if settings.output else None
    ledger = mirror.ledger if mirror else Ledger(settings)
    with _stopping_cleanly():
        if mirror:
            mirror.make_way()
        translator = Translator(settings, options, bool(mirror))
        results = _translate(inputs, translator, mirror)
        if mirror:
            mirror.finish(results)
    complain(inputs.errors)
    for result in results:
        complain([*result.warnings, *result.errors])
    complain([*sorted(set(ledger.warnings)), *ledger.errors])
    listing = "".join(ledger.outdated[path] for path in sorted(ledger.outdated))
    if settings.describes:
        sys.stderr.write(listing)
    emit(_describe(results, settings) if settings.describes else listing)
    failed = len(inputs.errors) + len(ledger.errors)
    failed += len([result for result in results if result.errors])
    complain([_summary(len(results), ledger, failed, time.perf_counter() - started)])
    return FAILURE if failed or ledger.outdated else SUCCESS


def _translate(
    inputs: Inputs, translator: Translator, mirror: Mirror | None
) -> list[Result]:
    """The results in order of name, each module being written as soon as it is ready."""
    collisions = mirror.collisions() if mirror else {}
    results = {}
    with closing(translate_all(inputs.sources, translator)) as arriving:
        for result in arriving:
            errors = list(result.errors)
            if result.source in collisions:
                errors.append(collisions[result.source])
            elif mirror and result.module is not None:
                try:
                    mirror.update(result.source, result.module)
                except FileError as error:
                    errors.append(str(error))
            results[result.source] = result._replace(errors=errors, module=None)
    return [results[source] for source in inputs.sources]


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C, so that no draft is left behind."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _describe(results: Sequence[Result], settings: Settings) -> str:
    files = [result.findings for result in results if result.findings]
    failed = [result.source.shown for result in results if not result.findings]
    if settings.host_stubs:
        return stubs.host_stubs(files, settings.line_length)
    if settings.report_format == "json":
        return report.as_json(files, failed)
    return report.as_text(files, failed)


def _summary(files: int, ledger: Ledger, failed: int, seconds: float) -> str:
    counts = ledger.counts
    parts = [f"{counts[state]:,} {state}" for state in _STATES if state in counts]
    if failed:
        parts.append(f"{failed:,} failed")
    outcome = ", ".join(parts) or "analysed"
    return f"tcl2py: {counted(files, 'file')} in {seconds:.1f} s: {outcome}"
