"""Binds the words of a command to a Python function's parameters."""

from __future__ import annotations

from tcl2py.runtime.bridge.python_values import to_tcl
from tcl2py.runtime.core.registry import UNLIMITED, choose
from tcl2py.runtime.values.conversions import to_bool, to_list
from tcl2py.runtime.values.errors import TclError, WrongParameters

from .arguments import Converters
from .hints import FLAG, Parameters
from .interpreter import Block, as_seen_by_host
from .words import ends_in_block, named_option, option_spelling, option_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    from tcl2py.runtime.bridge.python_values import Converter
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .hints import Parameter


class _Option:
    def __init__(self, keyword: str, convert: Converter | None, repeats: bool) -> None:
        self.keyword = keyword
        self.convert = convert  # None for a flag, which takes no value
        self.repeats = repeats


class Syntax:
    """The words that a function takes."""

    def __init__(
        self, interp: Interp, function: Callable[..., Value], plain: Converter
    ) -> None:
        found = self.parameters = Parameters(function)
        converters = Converters(interp, found.hints, plain)

        def converter(parameter: Parameter) -> Converter:
            return converters.converter(parameter.hint)

        self.interp = interp
        self.positional = list(map(converter, found.positional))
        self.rest = converter(found.rest) if found.rest else plain
        self.maximum = UNLIMITED if found.rest else len(self.positional)
        self.options = {
            spelling: _Option(
                p.name, None if p.role == FLAG else converter(p), p.repeats
            )
            for spelling, p in found.options.items()
        }
        self.required = [name for name, p in found.options.items() if p.is_required]
        self.other_options = (
            converter(found.other_options) if found.other_options else None
        )

    def bind(
        self, words: Sequence[Value], shown: int
    ) -> tuple[list[Value], dict[str, Value]]:
        """The arguments and keywords for a command, after its first `shown` words."""
        found, given = self.parameters, words[shown:]
        keywords: dict[str, Value] = {}
        if self.options or self.other_options:
            given = self._take_options(given, keywords)
        if (block := found.last_block) is not None:
            if ends_in_block(given, found.minimum, block.forms, block.is_required):
                keywords[block.name] = Block(self.interp, given[-1])
                given = given[:-1]
            elif block.is_required:
                raise WrongParameters(words, shown, list(self._usage()))
        if not found.minimum <= len(given) <= self.maximum:
            raise WrongParameters(words, shown, list(self._usage()))
        positional = self.positional
        arguments = [convert(w) for convert, w in zip(positional, given, strict=False)]
        if len(given) > len(positional):
            arguments += map(self.rest, given[len(positional) :])
        if found.sees_caller:
            self._add_interpreter(arguments, keywords)
        return arguments, keywords

    def _add_interpreter(
        self, arguments: list[Value], keywords: dict[str, Value]
    ) -> None:
        for position, name in self.parameters.interps:
            view = as_seen_by_host(self.interp)
            if position is not None and position <= len(arguments):
                arguments.insert(position, view)
            else:
                keywords[name] = view

    def _usage(self) -> Iterator[str]:
        def shown(parameter: Parameter, text: str) -> str:
            return text if parameter.is_required else f"?{text}?"

        found = self.parameters
        for name, option in found.options.items():
            yield shown(option, name if option.role == FLAG else f"{name} value")
        if found.other_options:
            yield "?-option value ...?"
        yield from (shown(parameter, parameter.name) for parameter in found.positional)
        if found.rest:
            yield "?arg ...?"
        if found.last_block:
            yield shown(found.last_block, found.last_block.name)

    def option_words(self, keywords: dict[str, Value]) -> Iterator[Value]:
        """The words that keyword arguments stand for."""
        for keyword, given in keywords.items():
            name = "-" + keyword.strip("_")
            option = self._option(name)
            value = given if callable(given) else to_tcl(given, self.interp)
            if option.convert is not None:
                for each in to_list(value) if option.repeats else (value,):
                    yield from (name, each)
            elif to_bool(value):
                yield name

    def _take_options(
        self, words: Sequence[Value], keywords: dict[str, Value]
    ) -> list[Value]:
        """Put the options into `keywords`, and give the other words."""
        others: list[Value] = []
        remaining = iter(words)
        for word in remaining:
            text = option_text(word)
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
        name = named_option(text, self.options, self.other_options is not None)
        if name is not None:
            return self.options[name]
        spelling = option_spelling(text)
        if self.other_options is not None:
            return _Option(spelling[1:], self.other_options, False)
        is_prefix = any(known.startswith(spelling) for known in self.options)
        return self.options[choose(spelling if is_prefix else text, self.options)]
