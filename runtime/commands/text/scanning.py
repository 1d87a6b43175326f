"""`scan`."""

from __future__ import annotations

from operator import call

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.characters import byte_length
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .scan_formats import Step

_MOST_FORMATS = 500
# What may start a number without being one yet.
_UNFINISHED_FLOATS = ("", ".", "i", "in", "n", "na")


class _Scanner:
    """A parsed format. `re` is loaded only when one is needed."""

    def __init__(self, template: str, variables: int) -> None:
        import re

        from .scan_formats import BLANKS, parse_format

        self.steps, self.count = parse_format(template, variables)
        self.matchers = [re.compile(step.pattern).match for step in self.steps]
        self.blanks = re.compile(BLANKS).match
        # One pattern for ordinary input that fits the whole format.
        self.whole = None
        results = [step for step in self.steps if step.slot is not None]
        parts = [step.as_part() for step in self.steps]
        self.converters = [
            int if step.style == "d" else step.convert for step in results
        ]
        if all(parts) and [step.slot for step in results] == list(range(self.count)):
            self.whole = re.compile("".join(parts)).match

    def scan(self, text: str) -> list[Value] | None:
        """The results, with None for those not reached. None if the text ended
        before the first conversion."""
        results: list[Value] = [None] * self.count
        position, converted = 0, False
        for step, matches in zip(self.steps, self.matchers, strict=True):
            if step.skips_blanks and (blanks := self.blanks(text, position)):
                position = blanks.end()
            end = min(position + step.width, len(text)) if step.width else len(text)
            match = matches(text, position, end)
            if match is None:
                ran_out = position == len(text) or _is_unfinished(
                    step, text[position:end]
                )
                return None if ran_out and not converted else results
            position = match.end()
            converted = converted or bool(step.style)
            if step.slot is not None:
                results[step.slot] = (
                    byte_length(text[:position])
                    if step.style == "n"
                    else step.convert(match[0])
                )
        return results


def _is_unfinished(step: Step, field: str) -> bool:
    """Whether a number's field stops where more of the number was needed."""
    if step.style in ("", "s", "c", "[") or len(field) < step.width:
        return False
    unsigned = field[1:] if field[0] in "+-" else field
    if step.style in "eEfgG":
        return unsigned.lower() in _UNFINISHED_FLOATS
    return not unsigned


_scanners: dict[tuple[str, int], _Scanner] = {}


@command("scan", "string format ?varName ...?")
def scan(interp: Interp, value: Value, template: Value, *names: Value) -> Value:
    text = value if type(value) is str else to_str(value)
    if template == "%c" and text and len(names) < 2:
        return _assign(interp, names, [ord(text[0])]) if names else ord(text[0])
    key = template if type(template) is str else to_str(template), len(names)
    scanner = _scanners.get(key)
    if scanner is None:
        if len(_scanners) >= _MOST_FORMATS:
            _scanners.clear()
        scanner = _scanners[key] = _Scanner(*key)
    results: list[Value] | None
    if scanner.whole is not None and (match := scanner.whole(text)):
        results = list(map(call, scanner.converters, match.groups()))
    elif (results := scanner.scan(text)) is None:
        return -1 if names else ""
    elif not names:
        results = ["" if result is None else result for result in results]
    if names:
        return _assign(interp, names, results)
    # A list of one number has that number's text, and the number is quicker to use.
    return results[0] if len(results) == 1 and type(results[0]) is not str else results


def _assign(interp: Interp, names: Sequence[Value], results: Sequence[Value]) -> int:
    """Set every variable that can be set, then raise the first failure if any."""
    count, failure = 0, None
    for name, result in zip(names, results, strict=True):
        if result is not None:
            count += 1
            try:
                interp.set_var(name, result)
            except TclError as error:
                failure = failure or error
    if failure is not None:
        raise failure
    return count
