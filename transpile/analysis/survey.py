"""The whole analysis of one text."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from tcl2py import diagnostics
from tcl2py.diagnostics import Diagnostic, LimitExceeded, TranslationError
from tcl2py.forms.scripts import compile_known_literals
from tcl2py.grammar.parsing import parse_script, whole_text
from tcl2py.options import Options

from .effects import settle_effects
from .facts import FileFacts, Kind
from .reader import Reader
from .resolving import Resolver

MOST_CHARACTERS = 32_000_000
# Reading and lowering recurse once for each level of the input's nesting.
_PYTHON_DEPTH = 50_000


def survey(
    text: str,
    filename: str,
    options: Options,
    read: Callable[[Reader], object],
    parsed: dict[Any, Any],
) -> FileFacts:
    """Run `read`, again if it turns out that the text redefines a built-in it uses."""
    bound: set[str] = set()
    with_path: set[str] = set()
    if options.externals or options.hosts:
        bound = Resolver(FileFacts("", filename, options)).bound_names()
    while True:
        file = FileFacts(text, filename, options, with_path=set(with_path))
        reader = Reader(file, bound, parsed)
        read(reader)
        resolver = Resolver(file)
        resolver.resolve_all()
        while not options.dynamic and compile_known_literals(reader):
            resolver = Resolver(file)
            resolver.resolve_all()
        bound = bound | resolver.bound_names()
        judge = Reader(file, bound, parsed)
        if not any(
            judge.is_shadowed(name, namespace) for namespace, name in file.builtins
        ):
            break
        with_path = file.with_path
    resolver.mark_early_calls()
    settle_effects(file, resolver)
    if not options.dynamic:
        resolver.note_undefined()
    return file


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
            code = (
                diagnostics.LIMIT
                if message.startswith("the limit")
                else diagnostics.SYNTAX
            )
            raise self.error(
                Diagnostic(code, message, *script.source.position(script.fault.offset))
            )
        self._parsed: dict[Any, Any] = {(self._word, "script"): script}

    def error(self, diagnostic: Diagnostic) -> TranslationError:
        return TranslationError(diagnostic, self.filename, self.text)

    def analyse(self, options: Options) -> FileFacts:
        def read(reader: Reader) -> None:
            reader.read_body(Kind.FILE, "", "::", self._word)

        try:
            with DeepRecursion():
                file = survey(self.text, self.filename, options, read, self._parsed)
        except LimitExceeded as exceeded:
            raise self.error(exceeded.diagnostic) from None
        file.warnings = [*self.warnings, *dict.fromkeys(file.warnings)]
        return file
