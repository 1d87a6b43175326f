"""`scan`."""

from __future__ import annotations

from tcl2py.grammar.patterns import python_pattern
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.values.characters import SPACES, byte_length
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .scan_formats import Step

# What may start a number without being one yet.
_UNFINISHED_FLOATS = ("", ".", "i", "in", "n", "na")


class _Scanner:
    """A parsed format. `re` is loaded only when one is needed."""

    def __init__(self, template: str, variables: int) -> None:
        from .scan_formats import parse_format

        self.steps, self.count = parse_format(template, variables)
        # One pattern for ordinary input that fits the whole format.
        self.whole = None
        results = [step for step in self.steps if step.slot is not None]
        parts = [step.as_part() for step in self.steps]
        # Which of its groups are not results as they are, and how each becomes one.
        self.conversions = [
            (slot, step.part_converter())
            for slot, step in enumerate(results)
            if step.convert is not str
        ]
        if all(parts) and [step.slot for step in results] == list(range(self.count)):
            self.whole = python_pattern("".join(parts)).match

    def scan_in_steps(self, text: str) -> list[Value] | None:
        """The results, with None for those not reached. None if the text ended
        before the first conversion."""
        results: list[Value] = [None] * self.count
        position, converted = 0, False
        for step in self.steps:
            while (
                step.skips_blanks and position < len(text) and text[position] in SPACES
            ):
                position += 1
            end = min(position + step.width, len(text)) if step.width else len(text)
            match = step.matcher()(text, position, end)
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


_scanners: Memo[tuple[str, int], _Scanner] = Memo(lambda key: _Scanner(*key))


@command("scan", "string format ?varName ...?")
def scan(interp: Interp, value: Value, template: Value, *names: Value) -> Value:
    text = value if type(value) is str else to_str(value)
    if type(template) is not str:
        template = to_str(template)
    if template == "%c" and text and len(names) < 2:
        if not names:
            return ord(text[0])
        if type(name := names[0]) is Var:
            name.value = ord(text[0])
        else:
            interp.set_var(name, ord(text[0]))
        return 1
    scanner = _scanners[template, len(names)]
    results: list[Value] | None
    if scanner.whole is not None and text.isascii() and (match := scanner.whole(text)):
        results = [*match.groups()]
        for slot, convert in scanner.conversions:
            results[slot] = convert(results[slot])
    elif (results := scanner.scan_in_steps(text)) is None:
        return -1 if names else ""
    if names:
        return _assign(interp, names, results)
    if None in results:
        return ["" if result is None else result for result in results]
    # A list of one number has that number's text, and the number is quicker to use.
    return results[0] if len(results) == 1 and type(results[0]) is not str else results


def _assign(interp: Interp, names: Sequence[Value], results: Sequence[Value]) -> int:
    """Set every variable that can be set, then raise the first failure if any."""
    count, position, failure = 0, 0, None
    for name in names:
        result = results[position]
        position += 1
        if result is None:
            continue
        count += 1
        if type(name) is Var:
            name.value = result
            continue
        try:
            interp.set_var(name, result)
        except TclError as error:
            failure = failure or error
    if failure is not None:
        raise failure
    return count
