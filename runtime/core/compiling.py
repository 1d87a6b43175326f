"""Running text that is known only at run time: the runtime's one way to the compiler.

Code is sought in the interpreter, then on disk, and only then compiled. Two kinds of
text are spared that: see `dispatching` and `shapes`.
"""

from __future__ import annotations

import sys

from tcl2py.grammar.backslashes import unescape
from tcl2py.grammar.spellings import parse_boolean
from tcl2py.runtime.values import numbertext
from tcl2py.runtime.values.conversions import (
    as_number,
    concat,
    holds_object,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import Signal, TclError
from tcl2py.runtime.values.listtext import split_elements

from . import seams
from .backtrace import raise_from_script
from .names import tail_of
from .rebinding import shadowed_builtins
from .units import FACTS, INTERP, RESULT, UNIT, Unit, packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from types import CodeType

    from tcl2py.runtime.values.conversions import Value

    from .diskcache import Key
    from .dispatching import Plan
    from .interp import Interp
    from .namespaces import Namespace
    from .routines import Routine
    from .scopes import Frame, Variables
    from .shapes import Parted, Shape

    # Code that defines `compiled`, and the facts of its unit.
    Compiled = tuple[CodeType, dict[str, Value]]
    # A text's plan, or if that is empty its code.
    Prepared = tuple[Plan, Compiled | None]

# The seam: the module that has `compile_text`, `compile_body` and `compile_file`.
COMPILER = "tcl2py.dynamic"

_MOST_SCRIPTS = 1500
# Without these, a script is one command whose words are those of a list.
_NEEDS_PARSER = frozenset("$[\\;\n#")
# The hashes of the latest texts that were run without being compiled.
_ran_once: set[int] = set()
# The plans of a process's first scripts are kept, so that a warm start needs no lexer.
_plans_left = 32
# Code for its own text is quicker than that for its shape, but takes time to make.
_RUNS_BEFORE_COMPILING = 2000
# Modules that load on first use, and are used too often to be imported each time.
_shapes: Value = None
_completeness: Value = None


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
        kind = type(argument)
        part: Sequence[Value] | None
        if kind is list or kind is tuple:
            part = argument
        elif kind is str:
            part = (argument,) if argument.isidentifier() else flat_words(argument)
        elif kind is int or (kind is float and not numbertext.precision):
            part = (argument,)
        elif holds_object(argument):
            part = to_list(argument)
        else:
            part = flat_words(to_str(argument))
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


def flat_words(text: str) -> Sequence[Value] | None:
    """The words of a script that is one command, with nothing to substitute."""
    if not _NEEDS_PARSER.isdisjoint(text) or "{*}" in text:
        return None
    try:
        return split_elements(text) if "{" in text else to_list(text)
    except TclError:
        return None


def run_script(interp: Interp, script: Value) -> Value:
    words: Sequence[Value] | None
    kind = type(script)
    if kind is list or kind is tuple:
        words = script
    elif kind is str:
        frame = interp.frame
        function = interp.scripts.get(("script", script, frame.namespace.shadowed))
        if function is not None:
            view = frame.view
            return function(interp.variables() if view is None else view)
        words = None if "{" in script else flat_words(script)
        if words is None:
            return _run_new_script(interp, script)
    elif callable(script):
        words = (script,)
    elif (
        kind is Script
        and script.interp is interp
        and _runs_as_compiled(script, interp.frame)
    ):
        return script.function(interp.variables())
    else:
        return run_script(interp, str(to_str(script)))
    try:
        return interp.invoke(words)
    except Signal as signal:
        if isinstance(signal, TclError):
            signal.note_command(script)
        raise


def _runs_as_compiled(script: Script, frame: Frame) -> bool:
    """Whether the built-in commands that a script may use mean the same in a frame."""
    if frame.context is not None and "variable" in script:
        return False  # it may be a TclOO definition
    shadowed = frame.namespace.shadowed
    if shadowed is None:
        shadowed = shadowed_builtins(frame.namespace)
    return not shadowed or not any(tail_of(name) in script for name in shadowed)


def _run_new_script(interp: Interp, text: str) -> Value:
    # Absolute imports, since a relative one takes as long as a command.
    from tcl2py.runtime.core.dispatching import follow, needs_compiling

    key = "script", text, shadowed_builtins(interp.frame.namespace)
    if key in interp.scripts:
        return _run_compiled(interp, text)
    is_first_run = _is_first_run(text)
    words = flat_words(text)
    if words and not needs_compiling([*words], is_file=False):
        if not is_first_run:
            _remember(interp, key, lambda _: _run_words(interp, words, text))
        return _run_words(interp, words, text)
    if is_first_run:
        pieces, code = _prepared_script(text, key[2])
        if code is not None:
            _remember(interp, key, _load(interp, *code))
        elif pieces:
            return follow(interp, pieces, text, "", lambda t: _run_compiled(interp, t))
    return _run_compiled(interp, text)


def _run_words(interp: Interp, words: Sequence[Value], script: Value) -> Value:
    try:
        return interp.invoke(words)
    except TclError as error:
        error.note_command(script)
        raise


def _run_compiled(interp: Interp, text: str) -> Value:
    return compiled(interp, "script", text)(interp.variables())


def _prepared_script(text: str, shadowed: frozenset[str]) -> Prepared:
    """It may have neither plan nor code, which leaves the script to `compiled`."""
    global _plans_left
    from tcl2py.runtime.core.diskcache import disk

    _plans_left -= 1
    key = "new script", text, sorted(shadowed)
    # A text with braces is likely to have bodies, and so to be on disk.
    if _plans_left < 0 and "{" not in text:
        return _plan(text, is_file=False), None
    prepared: Prepared | None = disk.fetch(key)
    if prepared is None:
        pieces = _plan(text, is_file=False)
        prepared = pieces, None if pieces else _compile_text("script", text, shadowed)
        if _plans_left >= 0 or not pieces:
            disk.store(key, prepared)
    return prepared


def _plan(text: str, is_file: bool) -> Plan:
    from tcl2py.runtime.core.dispatching import plan

    return plan(text, is_file)


def _is_first_run(text: str) -> bool:
    if hash(text) in _ran_once:
        return False
    if len(_ran_once) >= _MOST_SCRIPTS:
        _ran_once.clear()
    _ran_once.add(hash(text))
    return True


def in_caller(interp: Interp, script: Value) -> Callable[[], Value]:
    """Prepare to run a script in the caller's frame, with as few steps as can be."""
    caller = interp.frame.caller
    assert caller is not None
    view = interp.looked_up if caller.view is None else caller.view
    if type(script) is Script and script.interp is interp:
        if _runs_as_compiled(script, caller):
            return _running_in(interp, caller, script.function, view)
    home, text = caller.namespace, script if type(script) is str else None
    known: Value = None

    def run() -> Value:
        """A text has a function once it has run often enough to be compiled."""
        nonlocal known
        if known is None or known[0] is not home.shadowed:
            function = interp.scripts.get(("script", text, home.shadowed))
            if function is None:
                return interp.eval_in(caller, script, '"uplevel" body')
            known = home.shadowed, _running_in(interp, caller, function, view)
        return known[1]()

    return run


def _running_in(
    interp: Interp,
    caller: Frame,
    function: Callable[[Variables], Value],
    view: Variables,
) -> Callable[[], Value]:
    current = interp.frame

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
    # Text with a space or a variable in it is no number, and finding that out is slow.
    if type(expression) is not str or not (
        "$" in expression or " " in expression.strip()
    ):
        number = as_number(expression)
        if number is not None and number == number:
            return number
        expression = to_str(expression)
        if parse_boolean(expression) is not None:
            return expression
    function = interp.scripts.get(("expr", expression, interp.frame.namespace.shadowed))
    if function is None:
        if "[" not in expression:
            parted = (_shapes or _load_shapes()).parted(expression)
            if (result := _run_parted(interp, parted, ())) is not None:
                return result
        function = compiled(interp, "expr", expression)
    return function(interp.variables())


def run_pasted(interp: Interp, pieces: Sequence[Value]) -> Value:
    """`run_expression` of the pieces' joined texts, sparing numbers the round trip. The
    caller may have no frame."""
    text, numbers = (_shapes or _load_shapes()).with_places(pieces)
    parted = _shapes.parted(text) if numbers and "[" not in text else None
    if parted is not None and parted.is_closed and not interp.overridden:
        if (result := _run_parted(interp, parted, numbers)) is not None:
            return result

    def run() -> Value:
        result = None if parted is None else _run_parted(interp, parted, numbers)
        if result is None:
            return run_expression(interp, "".join(map(to_str, pieces)))
        return result

    return interp.with_frames(run)


def _load_shapes() -> Value:
    global _shapes
    from . import shapes as _shapes

    return _shapes


def _run_parted(interp: Interp, parted: Parted, numbers: Sequence[Value]) -> Value:
    """An expression's value, or None, with nothing run, if no shape serves it."""
    if not parted.fits(numbers):
        return None
    if not numbers:
        parted.runs += 1
        if parted.runs > _RUNS_BEFORE_COMPILING:
            return None
    shape = parted.shape
    function = interp.scripts.get(("shape", shape, interp.frame.namespace.shadowed))
    if function is None:
        function = _compiled_shape(interp, shape)
    return function(parted.operands(numbers, interp)) if function else None


def _compiled_shape(interp: Interp, shape: Shape) -> Value:
    """The function for all expressions of a shape, or False if there can be none."""
    shadowed = shadowed_builtins(interp.frame.namespace)
    key = "shape", shape, shadowed

    def build() -> Compiled | bool:
        text = _shapes.template(shape)
        return text is not None and _compile_text("expr", text, shadowed)

    function = interp.scripts.get(key)
    if function is None:
        code = _from_disk_or(build, ("shape", shape, sorted(shadowed)))
        function = _remember(interp, key, code and _load(interp, *code))
    return function


def run_template(
    interp: Interp, text: str, backslashes: bool, commands: bool, variables: bool
) -> str:
    """The `subst` command."""
    if not (commands and "[" in text) and not (variables and "$" in text):
        return unescape(text) if backslashes else text
    kinds = ("b" if backslashes else "") + ("c" if commands else "")
    kinds += "v" if variables else ""
    kind = f"subst:{kinds}"
    shadowed = shadowed_builtins(interp.frame.namespace)
    function = interp.scripts.get((kind, text, shadowed))
    if function is None and _is_first_run(text):
        from tcl2py.runtime.core.dispatching import substitute

        if (result := substitute(interp, text, kinds)) is not None:
            return result
    return to_str((function or compiled(interp, kind, text))(interp.variables()))


def run_file(interp: Interp, text: str, filename: str) -> Value:
    """Run the text of a sourced file in the current frame."""
    from .diskcache import disk

    def prepare() -> Prepared:
        pieces = _plan(text, is_file=True)
        return pieces, None if pieces else _compile_file(interp, text, filename)

    key, beside = _file_entry(interp, text, filename)
    pieces, code = disk.fetch_or_make(key, prepare, beside)
    if code is not None:
        return interp.with_room(_run_compiled_file, interp, code, filename)
    from .dispatching import follow

    return follow(
        interp, pieces, text, filename, lambda t: _run_part_of_file(interp, t, filename)
    )


def _run_part_of_file(interp: Interp, text: str, filename: str) -> Value:
    key, _ = _file_entry(interp, text, filename)
    code = _from_disk_or(lambda: _compile_file(interp, text, filename), ("part", key))
    return _run_compiled_file(interp, code, filename)


def _file_entry(interp: Interp, text: str, filename: str) -> tuple[Key, str | None]:
    """The key of all that `_compile_file` depends on, and its place in `__pycache__`."""
    from .diskcache import place_beside

    shadowed = sorted(shadowed_builtins(interp.frame.namespace))
    setting = filename, shadowed, _is_worth_optimising(interp, text)
    return ("file", text, setting), place_beside(filename, setting)


def _is_worth_optimising(interp: Interp, text: str) -> bool:
    """Compiling all of a file's procs pays only if the result is kept."""
    from .diskcache import disk

    is_watched = interp.stepping or interp.open_frames or interp.recursion_limit < 1000
    is_plain = not is_watched and interp.frame.context is None
    return is_plain and disk.is_on and ("proc " in text or "method " in text)


def _compile_file(interp: Interp, text: str, filename: str) -> Compiled:
    shadowed = shadowed_builtins(interp.frame.namespace)
    module: Compiled | None = None
    if _is_worth_optimising(interp, text):
        module = _compiler().compile_file(text, filename, shadowed)
    code, facts = module or _compile_text("script", text, shadowed, filename)
    return code, facts | {"sites": packed(facts["sites"])}


def _run_compiled_file(interp: Interp, compiled: Compiled, filename: str) -> Value:
    code, facts = compiled
    if "direct" not in facts:
        return _load(interp, code, facts, filename)(interp.variables())
    module = {"__builtins__": seams.generated_builtins, FACTS: facts, INTERP: interp}
    exec(code, module)
    return module.get(RESULT, "")


def is_complete(text: str) -> bool:
    """`info complete`."""
    global _completeness
    if _completeness is None:
        from tcl2py.grammar import completeness as _completeness
    return _completeness.is_complete(text)  # type: ignore[no-any-return]


def compiled(interp: Interp, kind: str, text: str) -> Callable[[Variables], Value]:
    """The function for a "script", an "expr" or a "subst:bcv"."""
    shadowed = shadowed_builtins(interp.frame.namespace)
    key = kind, text, shadowed
    function = interp.scripts.get(key)
    if function is None:
        stored_as = kind, text, sorted(shadowed)
        code = _from_disk_or(lambda: _compile_text(*key), stored_as)
        function = _remember(interp, key, _load(interp, *code))
    return function  # type: ignore[no-any-return]


def compile_routine(interp: Interp, routine: Routine, namespace: Namespace) -> None:
    """Give a routine the function for its body, as things stand in its namespace."""
    shadowed = shadowed_builtins(namespace)
    body = to_str(routine.body)
    # Closures keep their values as defaults, so the code is made without them.
    parameters = tuple((name, None) for name, _ in routine.parameters)
    is_open = routine.wants_variables or interp.open_frames
    key = parameters, body, shadowed, is_open
    function = interp.scripts.get(key)
    if function is None:
        stored_as = "body", parameters, body, sorted(shadowed), is_open
        code = _from_disk_or(lambda: _compiler().compile_body(*key), stored_as)
        function = _remember(interp, key, _load(interp, *code))
    routine.bind(function, True, interp.epoch)
    routine.supply_defaults()


def _compiler() -> Value:
    __import__(COMPILER)
    return sys.modules[COMPILER]


def _compile_text(
    kind: str, text: str, shadowed: frozenset[str], filename: str = ""
) -> Compiled:
    code, facts = _compiler().compile_text(kind, text, shadowed, filename)
    if kind == "expr" and "[" not in text:
        facts["sites"] = {}  # errorInfo names commands, and there are none in it
    return code, facts


def _from_disk_or(build: Callable[[], Value], key: Key) -> Value:
    from .diskcache import disk

    return disk.fetch_or_make(key, build)


def _remember(interp: Interp, key: object, function: Value) -> Value:
    if len(interp.scripts) >= _MOST_SCRIPTS:
        for oldest in list(interp.scripts)[: _MOST_SCRIPTS // 2]:
            del interp.scripts[oldest]
    interp.scripts[key] = function
    return function


def _load(
    interp: Interp, code: Value, facts: dict[str, Value], filename: str = ""
) -> Value:
    module = {"__builtins__": seams.generated_builtins, "tcl": interp.handle}
    module[UNIT] = Unit(filename, facts)
    exec(code, module)
    return module.pop("compiled")  # with no cycle, it is freed when it leaves the cache
