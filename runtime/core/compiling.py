"""The runtime's one way to the compiler, which loads only if a script must be parsed."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import (
    as_number,
    concat,
    holds_object,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import Signal, TclError
from tcl2py.runtime.values.listtext import split_elements, unescape
from tcl2py.runtime.values.numbertext import parse_boolean

from .backtrace import raise_from_script
from .rebinding import shadowed_builtins
from .units import UNIT, Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp
    from .namespaces import Namespace
    from .routines import Routine
    from .scopes import Variables

_MOST_SCRIPTS = 1500
# Without these, a script is one command whose words are those of a list.
_NEEDS_PARSER = frozenset('$[\\;\n#"')


class Script(str):
    """The text of a script, with the function it was compiled to ahead of time."""

    interp: Interp
    function: Callable[[Variables], Value]


def joined(arguments: Sequence[Value]) -> Value:
    """The script that `eval` makes of its arguments, as a list when that is the same."""
    if len(arguments) == 1:
        return arguments[0]
    words: list[Value] = []
    for argument in arguments:
        part = (
            to_list(argument)
            if type(argument) in (list, tuple) or holds_object(argument)
            else _flat_words(to_str(argument))
        )
        if part is None:
            return concat(arguments)
        words += part
    return words


def command_prefix(script: Value) -> Value:
    """A script that arguments will be added to, as a list when that is the same."""
    if type(script) is list or type(script) is tuple:
        return script
    if callable(script):
        return (script,)
    text = to_str(script)
    try:
        words = to_list(text)
    except TclError:
        return text
    is_same = _NEEDS_PARSER.isdisjoint(text) and "{*}" not in text
    return words if is_same or to_str(words) == text else text


def with_arguments(script: Value, arguments: Sequence[Value]) -> Value:
    """A script with more words at its end, as callbacks are run."""
    prefix = command_prefix(script)
    if type(prefix) is str:
        return f"{prefix} {to_str(list(arguments))}"
    return [*prefix, *arguments]


def _flat_words(text: str) -> Sequence[Value] | None:
    if not _NEEDS_PARSER.isdisjoint(text) or "{*}" in text:
        return None
    try:
        return split_elements(text) if "{" in text else to_list(text)
    except TclError:
        return None


def run_script(interp: Interp, script: Value) -> Value:
    if type(script) is Script and script.interp is interp:
        # In a TclOO definition, `variable` is not the command that was compiled.
        if interp.frame.context is None or "variable" not in script:
            return script.function(interp.variables())
    words: Sequence[Value] | None
    if type(script) is list or type(script) is tuple:
        words = script
    elif callable(script):
        words = (script,)
    else:
        script = to_str(script)
        words = None if "{" in script else _flat_words(script)
        if words is None:
            return compiled(interp, "script", script)(interp.variables())
    try:
        return interp.invoke(words)
    except Signal as signal:
        if isinstance(signal, TclError):
            signal.note_command(script)
        raise


def in_caller(interp: Interp, script: Value) -> Callable[[], Value]:
    """Prepare to run a script in the caller's frame, with as few steps as can be."""
    current = interp.frame
    caller = current.caller
    assert caller is not None
    is_ready = (
        type(script) is Script and script.interp is interp and caller.context is None
    )
    if not is_ready or caller.view is None:
        return lambda: interp.eval_in(caller, script, '"uplevel" body')
    function, view = script.function, caller.view

    def run() -> Value:
        interp.frame = caller
        try:
            return function(view)
        except Exception as exception:
            raise_from_script(exception, '"uplevel" body')
        finally:
            interp.frame = current

    return run


def run_expression(interp: Interp, expression: Value) -> Value:
    number = as_number(expression)
    if number is not None and number == number:
        return number
    text = to_str(expression)
    if parse_boolean(text) is not None:
        return text
    return compiled(interp, "expr", text)(interp.variables())


def run_template(
    interp: Interp, text: str, backslashes: bool, commands: bool, variables: bool
) -> str:
    """The `subst` command."""
    if not (commands and "[" in text) and not (variables and "$" in text):
        return unescape(text) if backslashes else text
    kinds = "b" * backslashes + "c" * commands + "v" * variables
    return to_str(compiled(interp, f"subst:{kinds}", text)(interp.variables()))


def run_file(interp: Interp, text: str, filename: str) -> Value:
    """Run the text of a sourced file in the current frame. It is not cached."""
    from tcl2py.dynamic import compile_text

    shadowed = shadowed_builtins(interp.frame.namespace)
    function = _load(
        interp, *compile_text("script", text, shadowed, filename), filename
    )
    return function(interp.variables())


def is_complete(text: str) -> bool:
    """`info complete`."""
    from tcl2py.grammar.completeness import is_complete

    return is_complete(text)


def compiled(interp: Interp, kind: str, text: str) -> Callable[[Variables], Value]:
    shadowed = shadowed_builtins(interp.frame.namespace)
    key = kind, text, shadowed
    function = interp.scripts.get(key)
    if function is None:
        from tcl2py.dynamic import compile_text

        function = _remember(
            interp, key, _load(interp, *compile_text(kind, text, shadowed))
        )
    return function  # type: ignore[no-any-return]


def compile_routine(interp: Interp, routine: Routine, namespace: Namespace) -> None:
    """Give a routine the function for its body, as things stand in its namespace."""
    shadowed = shadowed_builtins(namespace)
    body = to_str(routine.body)
    parameters = tuple(
        (n, d if d is None else to_str(d)) for n, d in routine.parameters
    )
    key = parameters, body, shadowed, routine.wants_variables or interp.open_frames
    function = interp.scripts.get(key)
    if function is None:
        from tcl2py.dynamic import compile_body

        function = _remember(interp, key, _load(interp, *compile_body(*key)))
    routine.bind(function, True, interp.epoch)


def _remember(interp: Interp, key: object, function: Value) -> Value:
    if len(interp.scripts) >= _MOST_SCRIPTS:
        for oldest in list(interp.scripts)[: _MOST_SCRIPTS // 2]:
            del interp.scripts[oldest]
    interp.scripts[key] = function
    return function


def _load(
    interp: Interp, code: Value, facts: dict[str, Value], filename: str = ""
) -> Value:
    from tcl2py.runtime import GENERATED_BUILTINS

    module = {"__builtins__": GENERATED_BUILTINS, "tcl": interp.handle}
    module[UNIT] = Unit(filename, facts)
    exec(code, module)
    return module.pop("compiled")  # with no cycle, it is freed when it leaves the cache
