"""Calling a Python function or method with the words of a Tcl command."""

from __future__ import annotations

from tcl2py.runtime.bridge.python_values import to_tcl
from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import Signal, TclError, WrongArgs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.bridge.python_values import HostObject
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .syntax import Syntax


class PythonFunction:
    """A callable with Tcl's calling convention. Its signature is read on first use."""

    def __init__(
        self,
        interp: Interp,
        name: str,
        function: Callable[..., Value],
        plain: Callable[[Value], Value],
    ) -> None:
        self.interp = interp
        self.name = name
        self.function = function
        # Converts the word for a parameter with no annotation.
        self.plain = plain
        self._syntax: Syntax | None = None

    @property
    def syntax(self) -> Syntax:
        if self._syntax is None:
            from .syntax import Syntax  # it needs `inspect`, which is slow to load

            self._syntax = Syntax(self.interp, self.function, self.plain)
        return self._syntax

    def call(self, /, *arguments: Value, **options: Value) -> Value:
        """What generated code calls. `format="text"` means `-format text`."""
        if options:
            arguments = (*self.syntax.option_words(options), *arguments)
        return self.run((self.name, *arguments))

    def run(self, words: Sequence[Value], shown: int = 1) -> Value:
        """Run a command whose first `shown` words name the function."""
        arguments, keywords = (self._syntax or self.syntax).bind(words, shown)
        return run_python(self.interp, self.function, arguments, keywords, self.plain)


def run_python(
    interp: Interp,
    function: Callable[..., Value],
    arguments: Sequence[Value],
    keywords: dict[str, Value],
    plain: Callable[[Value], Value],
) -> Value:
    """Call a host's code, and give its result or exception as Tcl sees it."""
    try:
        return to_tcl(function(*arguments, **keywords), interp, plain)
    except (Signal, RecursionError):
        raise
    except Exception as exception:
        kind, message = type(exception).__name__, str(exception)
        raise TclError(message or kind, ["PYTHON", kind, message]) from exception


def _known_methods(interp: Interp) -> dict[object, PythonFunction]:
    """The methods called so far, so that each one's signature is read only once."""
    return {}


def attribute_name(target: HostObject, word: Value) -> str | None:
    """The public attribute that a word names: `add-cell` for `add_cell` too."""
    text = to_str(word)
    spelled = text.replace("-", "_")
    for name in (text, spelled, f"{spelled}_"):
        if not name.startswith("_") and (
            hasattr(type(target.original), name) or hasattr(target.original, name)
        ):
            return name
    return None


def call_method(interp: Interp, target: HostObject, words: Sequence[Value]) -> Value:
    """Call a public method, or read a public attribute."""
    original, label = target.original, type(target.original).__name__
    if not words:
        raise WrongArgs([label], 1, ["method ?arg ...?"])
    name = attribute_name(target, words[0])
    if name is None:
        raise _unknown_method(original, to_str(words[0]))
    found: list[Value] = []

    def look_up() -> Value:  # a property may fail, as any of the host's code may
        found.append(getattr(original, name))
        return None if callable(found[0]) else found[0]

    value = run_python(interp, look_up, (), {}, target.plain)
    member = found[0]
    if not callable(member):
        if len(words) > 1:
            raise WrongArgs([label, *words], 2, [])
        return value
    known = interp.state(_known_methods)
    key = getattr(member, "__func__", None), target.plain
    function = known.get(key) or PythonFunction(interp, name, member, target.plain)
    if key[0] is not None:
        known[key] = function
    arguments, keywords = function.syntax.bind([label, *words], 2)
    return run_python(interp, member, arguments, keywords, target.plain)


def _unknown_method(original: object, name: str) -> TclError:
    public = [each for each in dir(original) if not each.startswith("_")]
    if public:
        choose(name, public, "method", exact=True)
    return TclError(f'bad method "{name}": the object has none', "TCL LOOKUP METHOD")
