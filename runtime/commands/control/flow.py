"""Loops, `if`, and the commands that evaluate their arguments.

The translator turns these into Python when their words are literal. What is here runs
the other uses: computed bodies, calls through a variable, and wrong arguments.
"""

from __future__ import annotations

from tcl2py.runtime.core.backtrace import raise_from_script
from tcl2py.runtime.core.compiling import compiled, joined, run_script, run_template
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.containers import lockstep
from tcl2py.runtime.values.conversions import (
    concat,
    to_bool,
    to_int32,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import Break, Continue, TclError, wrong_args

from . import catching, switching  # noqa: F401
from .exiting import exit_program

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_LOOP_USAGE = "varList list ?varList list ...? command"
_RUNS_WORTH_COMPILING = 100
_SUBST_OPTIONS = ("-nobackslashes", "-nocommands", "-novariables")


@command("break")
def break_(interp: Interp) -> Value:
    raise Break


@command("continue")
def continue_(interp: Interp) -> Value:
    raise Continue


@command("exit", "?returnCode?", blind=True)
def exit_(interp: Interp, status: Value = 0) -> Value:
    if interp.is_program:
        exit_program(interp, to_int32(status))
    raise SystemExit(to_int32(status))


@command("eval", "arg ?arg ...?")
def eval_(interp: Interp, first: Value, *rest: Value) -> Value:
    return interp.eval(joined((first, *rest)) if rest else first, '"eval" body')


@command("expr", "arg ?arg ...?")
def expr(interp: Interp, first: Value, *rest: Value) -> Value:
    return interp.expr(concat((first, *rest)) if rest else first)


@command("subst", "?-nobackslashes? ?-nocommands? ?-novariables? string")
def subst(interp: Interp, first: Value, *rest: Value) -> str:
    if not rest:
        return run_template(interp, to_str(first), True, True, True)
    *options, text = first, *rest
    disabled = [choose(option, _SUBST_OPTIONS) for option in options]
    kinds = [option not in disabled for option in _SUBST_OPTIONS]
    return run_template(interp, to_str(text), *kinds)


@command("time", "command ?count?")
def time(interp: Interp, script: Value, count: Value = 1) -> Value:
    from time import perf_counter

    count = to_int32(count)
    is_compiled = type(script) is str and count >= _RUNS_WORTH_COMPILING
    if is_compiled:
        compiled(interp, "script", script)  # tclsh's compiler takes no time to speak of
    start = perf_counter()
    try:
        if is_compiled:
            _run_compiled(interp, script, count)
        else:
            for _ in range(count):
                run_script(interp, script)
    except Exception as exception:
        raise_from_script(exception, None)
    total = round((perf_counter() - start) * 1e6)
    mean = total / count if count > 1 else total if count == 1 else 0
    return [mean, "microseconds", "per", "iteration"]


def _run_compiled(interp: Interp, text: str, count: int) -> None:
    namespace, view, shadowed = interp.frame.namespace, interp.variables(), None
    for _ in range(count):
        if namespace.shadowed is not shadowed or shadowed is None:
            function, shadowed = compiled(interp, "script", text), namespace.shadowed
        function(view)


def _malformed_if(fault: str) -> TclError:
    return TclError(f"wrong # args: {fault}", "TCL WRONGARGS")


def _script_at(words: Sequence[Value], position: int) -> Value:
    if position >= len(words):
        raise _malformed_if(f'no script following "{to_str(words[-1])}" argument')
    return words[position]


def _is_keyword(words: Sequence[Value], position: int, keyword: str) -> bool:
    return position < len(words) and to_str(words[position]) == keyword


@command("if")
def if_(interp: Interp, *words: Value) -> Value:
    # The clauses after the chosen one are still checked before it runs.
    chosen, position, keyword = None, 0, "if"
    while True:
        if position == len(words):
            raise _malformed_if(f'no expression after "{keyword}" argument')
        holds = chosen is None and to_bool(interp.expr(words[position]))
        position += 2 if _is_keyword(words, position + 1, "then") else 1
        body = _script_at(words, position)
        if holds:
            chosen = body
        if not _is_keyword(words, position + 1, "elseif"):
            break
        position, keyword = position + 2, "elseif"
    position += 1
    if position < len(words):
        if _is_keyword(words, position, "else"):
            position += 1
        body = _script_at(words, position)
        if position + 1 < len(words):
            raise _malformed_if('extra words after "else" clause in "if" command')
        if chosen is None:
            chosen = body
    return "" if chosen is None else interp.eval(chosen)


@command("while", "test command")
def while_(interp: Interp, test: Value, body: Value) -> str:
    while to_bool(interp.expr(test)):
        try:
            interp.eval(body, '"while" body')
        except Break:
            break
        except Continue:
            pass
    return ""


@command("for", "start test next command")
def for_(interp: Interp, start: Value, test: Value, step: Value, body: Value) -> str:
    _run_clause(interp, start, '"for" initial command')
    while to_bool(interp.expr(test)):
        try:
            try:
                interp.eval(body, '"for" body')
            except Continue:
                pass
            _run_clause(interp, step, '"for" loop-end command')
        except Break:
            break
    return ""


def _run_clause(interp: Interp, script: Value, context: str) -> None:
    try:
        interp.eval(script)
    except TclError as error:
        error.note(context)
        raise


@command("foreach", _LOOP_USAGE)
def foreach(interp: Interp, *arguments: Value) -> str:
    for _ in _iterate(interp, "foreach", arguments):
        pass
    return ""


@command("lmap", _LOOP_USAGE)
def lmap(interp: Interp, *arguments: Value) -> list[Value]:
    return list(_iterate(interp, "lmap", arguments))


def _iterate(interp: Interp, loop: str, arguments: Sequence[Value]) -> Iterator[Value]:
    """Run the body of `foreach` or `lmap`, giving each result."""
    if len(arguments) < 3 or len(arguments) % 2 == 0:
        raise wrong_args(f"{loop} {_LOOP_USAGE}")
    names: list[Value] = []
    sizes, lists = [], []
    for position in range(0, len(arguments) - 1, 2):
        group = to_list(arguments[position])
        if not group:
            code = f"TCL OPERATION {loop.upper()} NEEDVARS"
            raise TclError(f"{loop} varlist is empty", code)
        names += group
        sizes.append(len(group))
        lists.append(to_list(arguments[position + 1]))
    body, context = arguments[-1], f'"{loop}" body'
    for values in lockstep(*lists, sizes=sizes):
        for name, value in zip(names, values, strict=True):
            try:
                interp.set_var(name, value)
            except TclError as error:
                error.note(f'setting {loop} loop variable "{to_str(name)}"')
                raise
        try:
            yield interp.eval(body, context)
        except Break:
            break
        except Continue:
            pass
