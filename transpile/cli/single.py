"""The command for one file: print its translation, or run it."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.options import Options

from .messages import FAILURE, SUCCESS, blaming, complain, emit
from .running import Launch, Program, translate_program
from .settings import Settings
from .sources import Source


def print_translation(settings: Settings, options: Options) -> int:
    from .translator import Task, Translator

    task = Task(Source.alone(settings.sources[0]))
    result = Translator(settings, options, generates=True).perform(task)
    complain([*result.warnings, *result.errors])
    if result.errors or result.module is None:
        return FAILURE
    emit(result.module)
    return SUCCESS


def run_file(
    settings: Settings,
    options: Options,
    arguments: Sequence[str],
    launch: Launch | None,
) -> int:
    """An error that the program does not catch is left for `sys.excepthook`."""
    path = settings.sources[0]
    source = Source(path, Source.alone(path).shown)
    with blaming(source.shown):
        parsed = source.parse(settings.encoding, runs_here=True)
        translation = translate_program(parsed, options, settings.encoding)
    # As with tclsh, a syntax error in a body goes unmentioned until it is reached.
    warnings = [warning.format(source.shown, "warning") for warning in parsed.warnings]
    program = Program(parsed.filename, parsed.text, translation, warnings)
    if launch is not None and not options.hosts:  # those must be imported each time
        launch.keep(program)
    program.run(arguments)
    return SUCCESS
