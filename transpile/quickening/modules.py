"""Compiles a module in its quickened form. `quicken_file` fills a seam of the runtime's."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Container, Iterator
from types import CodeType

from tcl2py.runtime.core.units.quick import TOP_LEVEL

from .functions import quickened
from .patterns import position_of
from .roles import roles_in_module


def compile_quickened(
    statements: list[ast.stmt], filename: str, inlined: Container[str], skip: int = 0
) -> CodeType:
    """The code of all but the first `skip` statements, which must have positions.
    `inlined` are the built-in commands that they take to keep their meaning."""
    roles = roles_in_module(statements)
    body = quickened(statements[skip:], roles, inlined)
    if not roles.has_loop:
        return _compiled(body, filename)
    # As a function it has fast temporaries, and finds its globals faster too.
    at = position_of(body[0])
    function = ast.parse("def _(): pass").body[0]
    vars(function).update(at, body=[ast.Global(roles.names(), **at), *body])
    (code,) = _defined_in(_compiled([function], filename))
    return code.replace(co_name=TOP_LEVEL, co_qualname=TOP_LEVEL)


def quicken_file(
    text: str, running: CodeType, inlined: Container[str]
) -> dict[str | tuple[str, int], CodeType]:
    """The code of each function, by its qualified name and first line. If the top level
    has a loop, also that of all after the call of `start`. There is none if the text is
    not what the running module was compiled from."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            statements = ast.parse(text).body
        if _compiled(statements, running.co_filename) != running:
            return {}
        skip = [*map(_is_start, statements), True].index(True) + 1
        rest = compile_quickened(statements, running.co_filename, inlined, skip)
    except (SyntaxError, RecursionError):  # Python's own limits on nesting
        return {}
    codes: dict[str | tuple[str, int], CodeType] = {
        (code.co_qualname, code.co_firstlineno): code for code in _within(rest)
    }
    return codes | {TOP_LEVEL: rest} if rest.co_flags != running.co_flags else codes


def _is_start(statement: ast.stmt) -> bool:
    match statement:
        case ast.Assign([ast.Name("tcl")], ast.Call(ast.Name("start"))):
            return True
    return False


def _compiled(statements: list[ast.stmt], filename: str) -> CodeType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return compile(ast.Module(statements, []), filename, "exec", dont_inherit=True)


def _defined_in(code: CodeType) -> list[CodeType]:
    return [constant for constant in code.co_consts if type(constant) is CodeType]


def _within(code: CodeType) -> Iterator[CodeType]:
    for inner in _defined_in(code):
        yield inner
        yield from _within(inner)
