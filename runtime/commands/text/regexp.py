"""`regexp` and `regsub`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.regex.patterns import regexes
from tcl2py.runtime.values.conversions import to_index, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args
from tcl2py.runtime.values.memo import Memo

from .storing import store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from re import Match

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_REGEXP_USAGE = "?-option ...? exp string ?matchVar? ?subMatchVar ...?"
_REGSUB_USAGE = "?-option ...? exp string subSpec ?varName?"
_REGEXP_OPTIONS = (
    "-all -about -indices -inline -expanded -line -linestop -lineanchor -nocase"
    " -start --"
)
_REGSUB_OPTIONS = "-all -nocase -expanded -line -linestop -lineanchor -start --"
_PATTERN_SWITCHES = {"-expanded", "-line", "-linestop", "-lineanchor", "-nocase"}
_SMALL = (1 << 30) - 1
# tclsh takes these abbreviations in a plain test, and no others anywhere.
_SHORT_NOCASE = ("-n", "-no", "-noc", "-noca", "-nocas")


class _Options:
    """Those `given` of the `known` options. `plus[word]` is the same with one more."""

    def __init__(self, known: str, given: frozenset[str]) -> None:
        self.known, self.given = known, given
        self.regexes = regexes[tuple(sorted(given & _PATTERN_SWITCHES))]
        self.every, self.about = "-all" in given, "-about" in given
        self.indices, self.inline = "-indices" in given, "-inline" in given
        self.wants_first_texts = given <= _PATTERN_SWITCHES
        self.plus = Memo(self._plus)

    def _plus(self, word: str) -> _Options:
        option = choose(word, self.known.split(), exact=True)
        return _options[self.known, self.given | {option}]


_options: Memo[tuple[str, frozenset[str]], _Options] = Memo(lambda key: _Options(*key))
_PLAIN_REGEXP = _options[_REGEXP_OPTIONS, frozenset()]
_PLAIN_REGSUB = _options[_REGSUB_OPTIONS, frozenset()]


def _read_options(
    arguments: Sequence[Value], options: _Options
) -> tuple[_Options, Value, Sequence[Value]]:
    """The options, the start index, and the other arguments."""
    start: Value = 0
    position, size = 0, len(arguments)
    while position < size:
        word = arguments[position]
        if type(word) is not str:
            word = to_str(word)
        if not word or word[0] != "-":
            break
        position += 1
        if word == "--":
            break
        options = options.plus[word]
        if word == "-start" and position < size:
            start = arguments[position]
            if type(start) is not int or not 0 <= start < _SMALL:
                to_index(start, 0)
            position += 1
    return options, start, arguments[position:]


@command("regexp", _REGEXP_USAGE)
def regexp(interp: Interp, *arguments: Value) -> Value:
    pattern = arguments[0] if arguments else None
    rest: Sequence[Value]
    if type(pattern) is str and pattern and pattern[0] != "-":
        options, start, rest = _PLAIN_REGEXP, 0, arguments
    else:
        if len(arguments) > 2 and pattern in _SHORT_NOCASE:
            if len(arguments) == (4 if arguments[1] == "--" else 3):
                arguments = "-nocase", *arguments[1:]
        options, start, rest = _read_options(arguments, _PLAIN_REGEXP)
    if len(rest) < 2 and not (rest and options.about):
        raise wrong_args(f"regexp {_REGEXP_USAGE}")
    pattern, names = rest[0], rest[2:]
    regex = options.regexes[pattern if type(pattern) is str else to_str(pattern)]
    if options.wants_first_texts:
        if not names:
            return 1 if regex.matches(rest[1]) else 0
        texts = regex.groups(rest[1], len(names))
        if texts is None:
            return 0
        store(interp, names, texts)
        return 1
    indices, inline = options.indices, options.inline
    if inline and len(rest) != 2:
        raise TclError(
            "regexp match variables not allowed when using -inline",
            "TCL OPERATION REGEXP MIX_VAR_INLINE",
        )
    if options.about:
        return regex.program().about()

    text = rest[1] if type(rest[1]) is str else to_str(rest[1])
    if type(start) is not int or not 0 <= start <= len(text):
        start = max(to_index(start, len(text)), 0)
    if not options.every:
        match = regex.search(text, start)
        if inline:
            return [] if match is None else _reported(match, indices)
        if match is not None and names:
            store(interp, names, _reported(match, indices, len(names)))
        return 0 if match is None else 1
    if inline and not indices:
        return regex.find_all(text, start)
    if not inline and not names and not start:
        return regex.count(text)
    matches = regex.program(text).matches(text, start, True, len(text) - 1)
    if inline:
        return [
            [first, -1 if first < 0 else end - 1]
            for match in matches
            for first, end in match.regs
        ]
    count = 0
    for match in matches:
        count += 1
        if names:
            store(interp, names, _reported(match, indices, len(names)))
    return count


def _reported(match: Match[str], indices: bool, least: int = 0) -> list[Value]:
    """What the match and each group give, and then what a missing group would."""
    items: list[Value]
    if indices:
        items = []
        for first, end in match.regs:
            items.append([first, -1 if first < 0 else end - 1])
    else:
        items = [match[0], *match.groups("")]
    if len(items) < least:
        items += [(-1, -1) if indices else ""] * least
    return items


@command("regsub", _REGSUB_USAGE)
def regsub(interp: Interp, *arguments: Value) -> Value:
    options, start, rest = _read_options(arguments, _PLAIN_REGSUB)
    if len(rest) == 4:
        pattern, text, replacement, name = rest
    elif len(rest) == 3:
        (pattern, text, replacement), name = rest, None
    else:
        raise wrong_args(f"regsub {_REGSUB_USAGE}")
    if type(start) is not int or start:
        start = max(to_index(start, len(to_str(text))), 0)
    regex = options.regexes[pattern if type(pattern) is str else to_str(pattern)]
    result, count = regex.subn(text, replacement, options.every, start)
    if name is None:
        return result
    interp.set_var(name, result)
    return count
