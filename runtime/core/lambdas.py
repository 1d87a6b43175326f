"""`apply`, and the values that carry code which was compiled ahead of time."""

from __future__ import annotations

from tcl2py.runtime.values.containers import BORROWS_REFERENCES
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError, WrongParameters

from .routines import Routine, abbreviated, parse_parameters

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    from .interp import Interp

_MOST_LAMBDAS = 1000


class Lambda(str):
    """The text of a lambda, with its routine."""

    interp: Interp
    routine: Routine
    namespace: str


def parse_lambda(interp: Interp, value: Value) -> Lambda:
    try:
        parts = to_list(value)
    except TclError:
        parts = ()
    if len(parts) not in (2, 3):
        message = f'can\'t interpret "{to_str(value)}" as a lambda expression'
        raise TclError(message, "TCL VALUE LAMBDA")
    parsed = Lambda(to_str(value))
    try:
        parsed.routine = Routine(parse_parameters(parts[0]), parts[1])
    except TclError as error:
        error.note(f'parsing lambda expression "{parsed}"')
        raise
    name = to_str(parts[2]) if len(parts) == 3 else ""
    parsed.namespace = name if name.startswith("::") else f"::{name}"
    parsed.interp = interp
    return parsed


class KnownLambdas(dict[str, Lambda]):
    """Lambdas by their text, so that one stays compiled through any list or string."""

    def __init__(self, interp: Interp) -> None:
        self.translated: dict[str, Lambda] = {}


def find_lambda(interp: Interp, value: Value) -> Lambda:
    if type(value) is Lambda and value.interp is interp:
        return value
    known = interp.state(KnownLambdas)
    text = to_str(value)
    found = known.get(text) or known.translated.get(text)
    if found is None:
        if len(known) >= _MOST_LAMBDAS:
            known.clear()
        found = known[text] = parse_lambda(interp, value)
    return found


def _title(words: Sequence[Value]) -> str:
    return f'lambda term "{abbreviated(to_str(words[1]))}"'


def apply_words(interp: Interp, words: Sequence[Value]) -> Value:
    """Run `apply lambda ?arg ...?`."""
    if callable(words[1]):
        from tcl2py.runtime.bridge.host_modules import call_python

        return call_python(interp, words[1], words[2:])
    found = find_lambda(interp, words[1])
    routine = found.routine
    root = interp.root
    namespace = root if found.namespace == "::" else root.require(found.namespace)
    if not routine.minimum <= len(words) - 2 <= routine.maximum:
        raise WrongParameters(words, 1, ["lambdaExpr", *routine.usage()])
    return routine.run(interp, namespace, words, 2, _title)


def callback(interp: Interp, value: Value, count: int) -> Callable[..., Value]:
    """A function that applies a lambda to `count` arguments, for a caller that may
    have no frame. A fault in the lambda shows when it is called."""
    if type(value) is Lambda and value.interp is interp and value.namespace == "::":
        routine = value.routine
        # Where references are borrowed, only `run` makes an argument look shared.
        if routine.epoch is None and not (routine.framed or BORROWS_REFERENCES):
            if routine.minimum <= count <= routine.maximum:
                return routine.function

    def call(*arguments: Value) -> Value:
        words = ("apply", value, *arguments)
        return interp.unforeseen("a lambda", lambda: apply_words(interp, words))

    return call
