"""Calling a Python function with the words of a Tcl command."""

from __future__ import annotations

from tcl2py.runtime.values.errors import Signal, TclError

from .python_values import to_tcl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .host_syntax import Syntax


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
            from .host_syntax import Syntax  # it needs `inspect`, which is slow to load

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
