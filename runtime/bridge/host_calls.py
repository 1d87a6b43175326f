"""Calling a Python function with the words of a Tcl command."""

from __future__ import annotations

from tcl2py.runtime.core.registry import UNLIMITED, choose
from tcl2py.runtime.values.conversions import Spelled, as_number, to_str
from tcl2py.runtime.values.errors import Signal, TclError, WrongParameters

from .python_values import to_tcl

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from inspect import Parameter

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .host_arguments import Converter


class PythonFunction:
    """A callable with Tcl's calling convention. Its signature is read on first use."""

    def __init__(
        self,
        interp: Interp,
        name: str,
        function: Callable[..., Value],
        keeps_containers: bool = False,
    ) -> None:
        self.interp = interp
        self.name = name
        self.function = function
        # Whether a parameter with no annotation takes a list as a list, or as text.
        self.keeps_containers = keeps_containers
        self._syntax: _Syntax | None = None

    def call(self, *arguments: Value) -> Value:
        return self.run((self.name, *arguments))

    def run(self, words: Sequence[Value]) -> Value:
        syntax = self._syntax
        if syntax is None:
            syntax = self._syntax = _Syntax(self)
        arguments, keywords = syntax.bind(words)
        try:
            result = self.function(*arguments, **keywords)
        except (Signal, RecursionError):
            raise
        except Exception as exception:
            kind, message = type(exception).__name__, str(exception)
            raise TclError(message or kind, ["PYTHON", kind, message]) from exception
        return to_tcl(result, self.interp)


class _Option:
    """A keyword-only parameter."""

    def __init__(self, keyword: str, convert: Converter | None, repeats: bool) -> None:
        self.keyword = keyword
        self.convert = convert  # None for a flag, which takes no value
        self.repeats = repeats


class _Syntax:
    """The words that a function takes."""

    def __init__(self, target: PythonFunction) -> None:
        import inspect

        from .host_arguments import Converters

        self._converters = Converters(
            target.interp, target.function, target.keeps_containers
        )
        self.positional: list[Converter] = []
        self.minimum, self.maximum = 0, 0
        self.rest = self._converters.plain
        self.options: dict[str, _Option] = {}
        self.required: list[str] = []
        self.other_options: Converter | None = None
        self._option_usage: list[str] = []
        self._usage: list[str] = []
        try:
            parameters = inspect.signature(target.function).parameters
        except (TypeError, ValueError):  # as for many functions written in C
            self.maximum = UNLIMITED
        else:
            for parameter in parameters.values():
                self._add(parameter)

    def _add(self, parameter: Parameter) -> None:
        hint = self._converters.resolved(parameter.annotation)
        if parameter.kind is parameter.KEYWORD_ONLY:
            self._add_option(parameter, hint)
            return
        convert = self._converters.converter(hint)
        if parameter.kind is parameter.VAR_KEYWORD:
            self.other_options = convert
            self._option_usage.append("?-option value ...?")
        elif parameter.kind is parameter.VAR_POSITIONAL:
            self.rest, self.maximum = convert, UNLIMITED
            self._usage.append("?arg ...?")
        else:
            required = parameter.default is parameter.empty
            self.positional.append(convert)
            self.minimum += required
            self.maximum += 1
            self._usage.append(parameter.name if required else f"?{parameter.name}?")

    def _add_option(self, parameter: Parameter, hint: Value) -> None:
        from .host_arguments import is_flag, repeated_element

        name = "-" + parameter.name.strip("_")
        element = repeated_element(hint)
        convert, usage = None, name
        if not is_flag(type(parameter.default) if hint is parameter.empty else hint):
            convert = self._converters.converter(element or hint)
            usage += " value"
        self.options[name] = _Option(parameter.name, convert, element is not None)
        if parameter.default is parameter.empty:
            self.required.append(name)
        self._option_usage.append(usage if name in self.required else f"?{usage}?")

    def bind(self, words: Sequence[Value]) -> tuple[list[Value], dict[str, Value]]:
        """The arguments and keywords for a command, whose first word is its name."""
        given: Sequence[Value] = words[1:]
        keywords: dict[str, Value] = {}
        if self.options or self.other_options:
            given = self._take_options(given, keywords)
        if not self.minimum <= len(given) <= self.maximum:
            raise WrongParameters(words, 1, [*self._option_usage, *self._usage])
        positional = self.positional
        arguments = [convert(w) for convert, w in zip(positional, given, strict=False)]
        if len(given) > len(positional):
            arguments += map(self.rest, given[len(positional) :])
        return arguments, keywords

    def _take_options(
        self, words: Sequence[Value], keywords: dict[str, Value]
    ) -> list[Value]:
        """Put the options into `keywords`, and give the other words."""
        others: list[Value] = []
        remaining = iter(words)
        for word in remaining:
            text = _option_text(word)
            if text is None:
                others.append(word)
            elif text == "--":
                others += remaining
            elif (option := self._option(text)).convert is None:
                keywords[option.keyword] = True
            elif (value := next(remaining, None)) is None:
                message = f'value for "{text}" missing'
                raise TclError(message, "TCL ARGUMENT MISSING")
            elif option.repeats:
                keywords.setdefault(option.keyword, []).append(option.convert(value))
            else:
                keywords[option.keyword] = option.convert(value)
        for name in self.required:
            if self.options[name].keyword not in keywords:
                raise TclError(f'option "{name}" is required', "TCL ARGUMENT MISSING")
        return others

    def _option(self, text: str) -> _Option:
        name = "-" + text[1:].replace("-", "_")
        if name in self.options:
            return self.options[name]
        if self.other_options is not None:
            return _Option(name[1:], self.other_options, False)
        is_prefix = any(known.startswith(name) for known in self.options)
        return self.options[choose(name if is_prefix else text, self.options)]


def _option_text(word: Value) -> str | None:
    """The word's text if it has the form of an option. `-5` and `-Inf` do not."""
    if type(word) in (list, tuple) and len(word) == 1:
        return _option_text(word[0])
    if isinstance(word, Spelled):
        return _option_text(word.original)
    if not isinstance(word, str) or word[:1] != "-":
        return None
    is_name = word[1:].replace("-", "_").isidentifier() and word[1] != "-"
    return to_str(word) if word == "--" or is_name and as_number(word) is None else None
