"""Quickens a generated file. This fills the seam of `runtime.core.units.quick`."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Container, Iterator
from types import CodeType

from .functions import quickened


def quicken_file(
    text: str, running: CodeType, inlined: Container[str]
) -> dict[tuple[str, int], CodeType]:
    """The code of each function, by its qualified name and first line. There is none if
    the text is not what the running module was compiled from."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            tree = ast.parse(text)
            if _compiled(tree, running) != running:
                return {}
            quick = _compiled(ast.Module(quickened(tree.body, inlined), []), running)
        except (SyntaxError, RecursionError):  # Python's own limits on nesting
            return {}
    return {(code.co_qualname, code.co_firstlineno): code for code in _within(quick)}


def _compiled(tree: ast.Module, like: CodeType) -> CodeType:
    return compile(tree, like.co_filename, "exec", dont_inherit=True)


def _within(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if type(constant) is CodeType:
            yield constant
            yield from _within(constant)
