"""`switch`, and its forerunner `case`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import texts_of, to_list, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args
from tcl2py.runtime.values.globbing import glob_match

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_OPTIONS = ("-exact", "-glob", "-indexvar", "-matchvar", "-nocase", "-regexp", "--")
_ARMS = "?pattern body ...? ?default body?"
_USAGE = f"?-option ...? string {_ARMS}"


def _fault(message: str, code: str) -> TclError:
    return TclError(message, f"TCL OPERATION SWITCH {code}")


class _Matching:
    """The options of `switch`. `rest` is the words after them."""

    def __init__(self, words: Sequence[Value]) -> None:
        self.mode = ""
        self.nocase = False
        self.variables: dict[str, Value] = {}
        position = 0
        while position < len(words) - 2 and to_str(words[position])[:1] == "-":
            option = choose(words[position], _OPTIONS)
            position += 1
            if option == "--":
                break
            if option == "-nocase":
                self.nocase = True
            elif option in ("-indexvar", "-matchvar"):
                if position >= len(words) - 2:
                    message = f"missing variable name argument to {option} option"
                    raise _fault(message, "NOVAR")
                self.variables[option] = words[position]
                position += 1
            elif self.mode:
                word = to_str(words[position - 1])
                message = f'bad option "{word}": {self.mode} option already found'
                raise _fault(message, "DOUBLEOPT")
            else:
                self.mode = option
        self.rest = words[position:]
        if len(self.rest) < 2:
            raise wrong_args(f"switch {_USAGE}")
        if self.variables and self.mode != "-regexp":
            message = f"{min(self.variables)} option requires -regexp option"
            raise _fault(message, "MODERESTRICTION")

    def position_in(self, interp: Interp, patterns: Sequence[str], text: str) -> int:
        """Which pattern is the first to match, or -1."""
        if self.mode == "-regexp":
            return self._by_regexp(interp, patterns, text)
        if self.mode == "-glob":
            for position, pattern in enumerate(patterns):
                if glob_match(pattern, text, self.nocase):
                    return position
            return -1
        if self.nocase:
            patterns, text = [*map(str.lower, patterns)], text.lower()
        return patterns.index(text) if text in patterns else -1

    def _by_regexp(self, interp: Interp, patterns: Sequence[str], text: str) -> int:
        from tcl2py.runtime.regex.patterns import regexes

        known = regexes[("-nocase",) if self.nocase else ()]
        for position, pattern in enumerate(patterns):
            if not self.variables:
                if known[pattern].matches(text):
                    return position
            elif match := known[pattern].search(text):
                self.report(interp, text, match.regs)
                return position
        return -1

    def report(
        self, interp: Interp, text: str, spans: Sequence[tuple[int, int]]
    ) -> None:
        """Store what a regular expression and its groups matched."""
        if "-indexvar" in self.variables:
            indices = [
                [start, end - 1] if end > 0 else [-1, -1] for start, end in spans
            ]
            interp.set_var(self.variables["-indexvar"], indices)
        if "-matchvar" in self.variables:
            parts = [text[start:end] for start, end in spans]
            interp.set_var(self.variables["-matchvar"], parts)


def _checked_arms(words: Sequence[Value]) -> Sequence[Value]:
    arms = to_list(words[0]) if len(words) == 1 else words
    if not arms:
        raise wrong_args(f"switch ?-option ...? string {{{_ARMS}}}")
    if len(arms) % 2:
        message = "extra switch pattern with no body"
        if len(words) == 1 and any(to_str(word)[:1] == "#" for word in arms[::2]):
            message += (
                ", this may be due to a comment incorrectly placed outside of a switch"
                ' body - see the "switch" documentation'
            )
            raise _fault(message, "BADARM COMMENT?")
        raise _fault(message, "BADARM")
    if to_str(arms[-1]) == "-":
        message = f'no body specified for pattern "{to_str(arms[-2])}"'
        raise _fault(message, "BADARM FALLTHROUGH")
    return arms


def _run_arm(interp: Interp, pattern: str, body: Value) -> Value:
    shown = pattern if len(pattern) <= 50 else pattern[:50] + "..."
    return interp.eval(body, f'"{shown}" arm')


@command("switch", _USAGE)
def switch(interp: Interp, *words: Value) -> Value:
    matching = _Matching(words)
    text, arms = to_str(matching.rest[0]), _checked_arms(matching.rest[1:])
    patterns = texts_of(arms[::2])
    has_default = patterns[-1] == "default"
    position = matching.position_in(
        interp, patterns[:-1] if has_default else patterns, text
    )
    if position < 0:
        if not has_default:
            return ""
        position = len(patterns) - 1
        matching.report(interp, text, ())
    at = 2 * position + 1
    while to_str(arms[at]) == "-":
        at += 2
    return _run_arm(interp, patterns[position], arms[at])


@command("case", f"string ?in? {_ARMS}")
def case(interp: Interp, text: Value, first: Value, *rest: Value) -> Value:
    arms: Sequence[Value] = rest if to_str(first) == "in" else (first, *rest)
    if len(arms) == 1:
        arms = to_list(arms[0])
    chosen = None
    for position in range(0, len(arms), 2):
        if position + 1 == len(arms):
            raise TclError("extra case pattern with no body")
        label = to_str(arms[position])
        is_list = any(mark.isspace() or mark == "\\" for mark in label)
        if any(glob_match(p, text) for p in (to_list(label) if is_list else [label])):
            return _run_arm(interp, label, arms[position + 1])
        if label == "default":
            chosen = arms[position + 1]
    return "" if chosen is None else _run_arm(interp, "default", chosen)
