"""`apply`, and the values that carry code which was compiled ahead of time."""

from __future__ import annotations

from tcl2py.runtime.core import seams
from tcl2py.runtime.core.routines import Callee, Routine, abbreviated, parse_parameters
from tcl2py.runtime.values.conversions import Word, to_list, to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs, WrongParameters

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

_MOST_LAMBDAS = 1000
_ONLY_TEXT = frozenset([str])


class Lambda(str):
    """The text of a lambda, with its routine."""

    interp: Interp
    routine: Routine
    namespace: str
    applied: Applied | None = None
    # The function for callers to use directly, if it needs no frame.
    direct: Callable[..., Value] | None = None


class Applied(Callee):
    """A lambda in its namespace."""

    def __init__(self, routine: Routine, namespace: Namespace) -> None:
        super().__init__(routine, 2)
        self.namespace = namespace

    def title(self, words: Sequence[Value]) -> str:
        return f'lambda term "{abbreviated(to_str(words[1]))}"'

    def identity(self, words: Sequence[Value]) -> dict[str, Value]:
        return {"lambda": words[1]}

    def wrong_count(self, words: Sequence[Value]) -> TclError:
        return WrongParameters(words, 1, ["lambdaExpr", *self.routine.usage()])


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


class KnownLambdas(dict[str | tuple[str, ...], Lambda]):
    """Lambdas by their text, so that one stays compiled through any list or string."""

    def __init__(self, interp: Interp) -> None:
        self.translated: dict[str, Lambda] = {}

    def forget(self, translated: Lambda) -> None:
        """Have a translated lambda compiled from its text when it is next applied."""
        body = to_list(translated)[1]
        translated.routine = Routine(translated.routine.parameters, body)
        translated.applied = translated.direct = None


def find_lambda(interp: Interp, value: Value) -> Lambda:
    known = interp.state(KnownLambdas)
    # A lambda that `list` made is known by its parts, which spares quoting its body.
    is_parts = type(value) is list and _ONLY_TEXT.issuperset(map(type, value))
    key = tuple(value) if is_parts else to_str(value)
    found = known.get(key)
    if found is None:
        found = known.translated.get(to_str(value)) or parse_lambda(interp, value)
        if len(known) >= _MOST_LAMBDAS:
            known.clear()
        known[key] = found
    return found


def apply_words(interp: Interp, words: Sequence[Value]) -> Value:
    """Run `apply lambda ?arg ...?`."""
    if len(words) < 2:
        raise WrongArgs(words, 1, ["lambdaExpr ?arg ...?"])
    found = words[1]
    if type(found) is not Lambda or found.interp is not interp:
        found = found.original if type(found) is Word else found
        if callable(found) and not interp.is_safe:
            return seams.call_python(interp, found, words[2:])
        found = find_lambda(interp, found)
    applied = found.applied
    if applied is None or found.namespace != "::":
        namespace = interp.root.require(found.namespace)
        if applied is None or applied.namespace is not namespace:
            applied = found.applied = Applied(found.routine, namespace)
    return applied.invoke(interp, words)


def apply_directly(interp: Interp, *words: Value) -> Value:
    """`apply`, as generated code calls it."""
    if words and type(found := words[0]) is Lambda and found.namespace == "::":
        if found.applied is not None and found.interp is interp:
            return found.applied.invoke(interp, ("apply",) + words)
    return apply_words(interp, ("apply",) + words)


def callback(interp: Interp, value: Value, count: int) -> Callable[..., Value]:
    """A function that applies a lambda to `count` arguments, for a caller that may
    have no frame. A fault in the lambda shows when it is called."""
    if type(value) is Lambda and value.interp is interp and value.namespace == "::":
        routine = value.routine
        if value.direct and routine.minimum <= count <= routine.maximum:
            return value.direct

    def call(*arguments: Value) -> Value:
        words = ("apply", value, *arguments)
        return interp.unforeseen("a lambda", lambda: apply_words(interp, words))

    return call
