"""Runs the passes over one text."""

from __future__ import annotations

import sys
from collections.abc import Callable

from tcl2py import diagnostics
from tcl2py.diagnostics import Diagnostic, LimitExceeded, TranslationError
from tcl2py.grammar.parsing import parse_script, whole_text
from tcl2py.ir.bodies import Kind
from tcl2py.ir.program import Program
from tcl2py.options import Options
from tcl2py.reading.commands import new_reader
from tcl2py.reading.reader import Reader, SyntaxCache

from .attributes import choose_attributes
from .bindings import find_bindings
from .effects import settle_effects
from .literals import compile_known_literals
from .meanings import Meanings, Shadows
from .names import mark_early_calls, resolve_names
from .notes import take_notes
from .ownership import find_owners
from .types import infer_types
from .variables import count_variables

MOST_CHARACTERS = 32_000_000
# The passes recurse once for each level of the input's nesting.
_PYTHON_DEPTH = 100_000

# Reads a text as a file, a script, or the body of a proc.
Read = Callable[[Reader], object]


def read_and_resolve(
    text: str, filename: str, options: Options, read: Read, parsed: SyntaxCache
) -> tuple[Program, Meanings]:
    """The passes up to `names`. The text is read again if it turns out to redefine a
    built-in command that it uses."""
    bound: set[str] = set()
    if options.surroundings.procs or options.hosts:
        bound = Meanings(Program("", filename, options)).bound_builtins()
    while True:
        program = Program(text, filename, options)
        reader = new_reader(program, Shadows(options.shadowed, bound), parsed)
        read(reader)
        counted = 0
        while True:
            for body in program.bodies[counted:]:
                count_variables(program, body)
            counted = len(program.bodies)
            find_bindings(program)
            meanings = resolve_names(program)
            if options.dynamic or not compile_known_literals(reader):
                break
        wider = bound | meanings.bound_builtins()
        if wider == bound or not any(
            map(Shadows(options.shadowed, wider), program.resolutions)
        ):
            mark_early_calls(program)
            return program, meanings
        bound = wider


def survey(
    text: str,
    filename: str,
    options: Options,
    read: Read,
    parsed: SyntaxCache,
    outline_only: bool = False,
) -> Program:
    """Run all the passes, or only those whose results matter to other files."""
    program, meanings = read_and_resolve(text, filename, options, read, parsed)
    settle_effects(program, meanings)
    if not outline_only:
        choose_attributes(program)
        infer_types(program)
        find_owners(program)
        if not (options.dynamic or options.exact):
            take_notes(program, meanings)
    return program


class DeepRecursion:
    """Lets a `with` block recurse as deeply as the limits on nesting allow."""

    def __enter__(self) -> None:
        self.limit = sys.getrecursionlimit()
        sys.setrecursionlimit(self.limit + _PYTHON_DEPTH)

    def __exit__(self, *exception: object) -> None:
        if sys.getrecursionlimit() == self.limit + _PYTHON_DEPTH:
            sys.setrecursionlimit(self.limit)


class ParsedFile:
    """A file's syntax, which serves any number of analyses. Raises TranslationError."""

    def __init__(self, text: str, filename: str) -> None:
        self.text = text
        self.filename = filename
        self.warnings: list[Diagnostic] = []
        if len(text) > MOST_CHARACTERS:
            message = (
                f"the limit of {MOST_CHARACTERS:,} characters in a file is exceeded"
            )
            raise self.error(Diagnostic(diagnostics.LIMIT, message, 1, 1))
        self._word = whole_text(text)
        with DeepRecursion():
            script = parse_script(self._word)
        if script.fault is not None:
            message = script.fault.message
            is_limit = message.startswith("the limit")
            code = diagnostics.LIMIT if is_limit else diagnostics.SYNTAX
            position = script.source.position(script.fault.offset)
            raise self.error(Diagnostic(code, message, *position))
        self._parsed: SyntaxCache = {(self._word, "script"): script}

    def error(self, diagnostic: Diagnostic) -> TranslationError:
        return TranslationError(diagnostic, self.filename, self.text)

    def read(self, reader: Reader) -> None:
        reader.read_body(Kind.FILE, "", "::", self._word, is_relative=True)

    def analyse(self, options: Options, outline_only: bool = False) -> Program:
        text, filename = self.text, self.filename
        try:
            with DeepRecursion():
                program = survey(
                    text, filename, options, self.read, self._parsed, outline_only
                )
        except LimitExceeded as exceeded:
            raise self.error(exceeded.diagnostic) from None
        program.warnings = [*self.warnings, *dict.fromkeys(program.warnings)]
        return program
