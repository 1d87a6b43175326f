"""What the compiler needs to know about a host's commands, as plain data.

`words` are always a call's arguments, without the command's name, and with None for
each that is not literal. Positions count from 0. They mean nothing in a call that has
a `{*}` word.
"""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import NamedTuple

from .hints import BLOCK, FLAG, VARIABLE, WORD, Parameter, Parameters, is_typing
from .modules import module_commands, wants_numbers
from .words import ends_in_block, named_option, option_text

Words = Sequence[str | None]

# The role of a word that loses its spelling if it is a number.
NUMBER = "number"


class HostSignature(NamedTuple):
    """`tuple(signature)` can be marshalled, and `HostSignature(*that)` restores it."""

    # It takes a Block, a Variable or the interpreter, so its caller needs a frame.
    sees_caller: bool = False
    # The role of each positional parameter, and how many of them are required.
    positional: tuple[str, ...] = ()
    minimum: int = 0
    # The roles of `*args` and `**options`, where the function has them.
    rest: str | None = WORD
    other_options: str | None = None
    # For each option: its spelling, its Python name, its role, and whether it repeats.
    options: tuple[tuple[str, str, str, bool], ...] = ()
    # For a block that is the last word: the forms that have it, and if it is required.
    last_block: tuple[tuple[tuple[str, int], ...], bool] | None = None

    def block_positions(self, words: Words) -> list[int]:
        """The words that are run as scripts. One that is in doubt is left out."""
        return self._positions(words, BLOCK)

    def variable_positions(self, words: Words) -> list[int]:
        """The words that name variables. One that is in doubt is left out."""
        return self._positions(words, VARIABLE)

    def number_positions(self, words: Words) -> list[int]:
        """The words for which `1.e3` and `1000.0` reach the host as the same value."""
        return self._positions(words, NUMBER)

    def keywords(self, words: Words) -> dict[int, str]:
        """The `-option` words that can be keyword arguments, with their Python names.
        The value is the next word, or True if `is_flag`. An option that may be
        repeated, or is, stays a word."""
        used = self._scan(words).options
        uses = Counter(used.values())
        single = {
            spelling: name
            for spelling, name, _, repeats in self.options
            if uses[spelling] == 1 and not repeats
        }
        return {at: single[option] for at, option in used.items() if option in single}

    def is_flag(self, keyword: str) -> bool:
        """Whether the option with this Python name takes no value."""
        return any(
            name == keyword and role == FLAG for _, name, role, _ in self.options
        )

    def _positions(self, words: Words, wanted: str) -> list[int]:
        if wanted != NUMBER and not self.sees_caller:
            return []
        scan = self._scan(words)
        roles, plain = scan.values, scan.plain
        if self.last_block is not None:
            forms, is_required = self.last_block
            given = [words[at] for at in plain]
            if ends_in_block(given, self.minimum, dict(forms), is_required):
                roles[plain.pop()] = BLOCK
        # Where the count is fixed, a word that turns out to be an option is an error.
        is_fixed = self.rest is None and self.minimum == len(self.positional)
        for count, at in enumerate(plain):
            if count < len(self.positional):
                roles[at] = self.positional[count]
            elif self.rest is not None:
                roles[at] = self.rest
            if at in scan.possible_options and not is_fixed:
                break
        return sorted(at for at, role in roles.items() if role == wanted)

    def _scan(self, words: Words) -> _Scan:
        if not self.options and self.other_options is None:
            return _Scan(list(range(len(words))), {}, {}, set())
        roles = {spelling: role for spelling, _, role, _ in self.options}
        scan = _Scan([], {}, {}, set())
        remaining = iter(range(len(words)))
        for at in remaining:
            text = option_text(words[at])
            if text is None:
                scan.plain.append(at)
                if words[at] is None:
                    scan.possible_options.add(at)
                continue
            if text == "--":
                scan.plain.extend(remaining)
                break
            option = named_option(text, roles, self.other_options is not None)
            role = self.other_options if option is None else roles[option]
            if role != FLAG:
                value = next(remaining, None)
                if role is None or value is None:  # the call will fail
                    return _Scan([], {}, {}, set())
                scan.values[value] = role
            if option is not None:
                scan.options[at] = option
        return scan


class _Scan(NamedTuple):
    """A call's words, sorted by position."""

    plain: list[int]
    options: dict[int, str]  # the declared options, with their spellings
    values: dict[int, str]  # the values of options, with their roles
    possible_options: set[int]  # plain words that are not literal


def signature_of(
    function: Callable[..., object], numbers: bool = False
) -> HostSignature:
    def role(parameter: Parameter) -> str:
        hint = parameter.hint
        is_plain = hint in (inspect.Parameter.empty, object) or is_typing(hint, "Any")
        is_number = hint is float or numbers and is_plain
        return NUMBER if parameter.role == WORD and is_number else parameter.role

    found = Parameters(function)
    block = found.last_block
    return HostSignature(
        sees_caller=found.sees_caller,
        positional=tuple(map(role, found.positional)),
        minimum=found.minimum,
        rest=role(found.rest) if found.rest else None,
        other_options=role(found.other_options) if found.other_options else None,
        options=tuple(
            (spelling, option.name, role(option), option.repeats)
            for spelling, option in found.options.items()
        ),
        last_block=(
            (tuple(sorted(block.forms.items())), block.is_required) if block else None
        ),
    )


def signatures(module: ModuleType) -> dict[str, HostSignature]:
    """The signature of each of a host's commands, by its Tcl name."""
    numbers = wants_numbers(module)
    return {
        name: signature_of(f, numbers) for name, f in module_commands(module).items()
    }
