"""Finds the literals that will be run as scripts or applied as lambdas, and reads them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tcl2py.ir.bodies import Body
from tcl2py.ir.nodes import Literal, Node, text_of, variable_of
from tcl2py.reading.reader import Reader
from tcl2py.reading.scripts import precompile, precompile_lambda, read_lambda
from tcl2py.runtime.core.names import tail_of

from .sharing import callee_summary


class _Candidate(NamedTuple):
    word: Node
    is_script: bool
    name: str


def compile_known_literals(reader: Reader) -> bool:
    """Read the literals that, as far as is known now, will be run or applied.
    Says whether that found anything new."""
    program = reader.program
    before, marked = len(program.bodies), False
    for body in list(program.bodies):
        for word, is_script, name in _candidates(body):
            if (variable := variable_of(word)) is not None:
                usage = body.usage(variable)
                marked |= is_script and not usage.evaluated
                usage.evaluated |= is_script
            elif type(word) is Literal and not word.examined:
                word.examined = True
                if word.word is not None and word.word.braced:
                    reader.resume(body)
                    (precompile if is_script else precompile_lambda)(reader, word, name)
    while program.prefixes:
        body, words = program.prefixes.pop()
        reader.resume(body)
        _compile_prefixes(reader, words)
    return marked or len(program.bodies) > before


def _candidates(body: Body) -> Iterator[_Candidate]:
    for site in body.calls:
        if site.name is None or site.expands or site.is_tools:
            continue
        if not (site.targets or site.external):
            continue
        summary = callee_summary(site)
        for position, argument in enumerate(site.arguments[site.skipped :]):
            if position in summary.scripts or position in summary.lambdas:
                parameters = site.targets[0].named[position:] if site.targets else []
                role = parameters[0].name if parameters else "body"
                name = f"{tail_of(site.name)}_{role}"
                yield _Candidate(argument, position in summary.scripts, name)
    for name, usage in list(body.variables.items()):
        if usage.evaluated or usage.applied:
            role = "lambda" if usage.applied else "script"
            for literal in usage.literals:
                yield _Candidate(literal, not usage.applied, f"{name}_{role}")


def _compile_prefixes(reader: Reader, words: Sequence[Node]) -> None:
    """Find lambdas in `apply {...}` and `[list apply {...}]`."""
    for previous, node in zip([None, *words], words, strict=False):
        if type(node) is not Literal or node.word is None:
            continue
        if text_of(previous) in ("apply", "::apply"):
            precompile_lambda(reader, node)
        elif not node.compiled and node.text.lstrip().startswith(
            ("apply ", "::apply ")
        ):
            parts = reader.elements(node.word) or []
            if parts[1:] and node.contains is None:
                node.contains = read_lambda(reader, parts[1])
