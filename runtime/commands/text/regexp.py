"""`regexp` and `regsub`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.regex.patterns import find_regex
from tcl2py.runtime.values.conversions import to_index, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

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
).split()
_REGSUB_OPTIONS = "-all -nocase -expanded -line -linestop -lineanchor -start --".split()
_PATTERN_SWITCHES = {"-expanded", "-line", "-linestop", "-lineanchor", "-nocase"}
# tclsh takes these abbreviations in a plain test, and no others anywhere.
_SHORT_NOCASE = ("-n", "-no", "-noc", "-noca", "-nocas")


def _read_options(
    arguments: Sequence[Value], known: Sequence[str]
) -> tuple[list[str], list[str], Value, Sequence[Value]]:
    """The pattern's switches, the other options, the start index, and the rest."""
    switches: list[str] = []
    options: list[str] = []
    start: Value = 0
    position = 0
    while position < len(arguments):
        word = arguments[position]
        if type(word) is not str:
            word = to_str(word)
        if word[:1] != "-":
            break
        position += 1
        if word not in known:
            choose(word, known, exact=True)
        if word == "--":
            break
        if word in _PATTERN_SWITCHES:
            switches.append(word)
        elif word != "-start":
            options.append(word)
        elif position < len(arguments):
            start = arguments[position]
            to_index(start, 0)
            position += 1
    return switches, options, start, arguments[position:]


@command("regexp", _REGEXP_USAGE)
def regexp(interp: Interp, *arguments: Value) -> Value:
    pattern = arguments[0] if arguments else None
    if type(pattern) is str and len(arguments) == 2 and pattern[:1] != "-":
        return 1 if find_regex(pattern).matches(arguments[1]) else 0
    if len(arguments) > 2 and pattern in _SHORT_NOCASE:
        if len(arguments) == (4 if arguments[1] == "--" else 3):
            arguments = "-nocase", *arguments[1:]
    switches, options, start, rest = _read_options(arguments, _REGEXP_OPTIONS)
    if len(rest) < (1 if "-about" in options else 2):
        raise wrong_args(f"regexp {_REGEXP_USAGE}")
    regex = find_regex(to_str(rest[0]), *switches)
    names = rest[2:]
    if not options and start == 0:
        if not names:
            return 1 if regex.matches(rest[1]) else 0
        texts = regex.groups(rest[1], len(names))
        if texts is None:
            return 0
        for position, name in enumerate(names):
            interp.set_var(name, texts[position])
        return 1
    if "-inline" in options and len(rest) != 2:
        raise TclError(
            "regexp match variables not allowed when using -inline",
            "TCL OPERATION REGEXP MIX_VAR_INLINE",
        )
    if "-about" in options:
        return regex.program().about()

    text = to_str(rest[1])
    start = max(to_index(start, len(text)), 0)
    indices, every = "-indices" in options, "-all" in options
    inline = "-inline" in options
    if not every:
        match = regex.program(text).search_from(text, start)
        if inline:
            return [] if match is None else _reported(match, indices)
        if match is not None and names:
            _store(interp, names, match, indices)
        return 0 if match is None else 1
    if inline and not indices:
        return regex.find_all(text, start)
    if not inline and not names and not start:
        return regex.count(text)
    matches = regex.program(text).matches(text, start, every, len(text) - 1)
    if inline:
        return [item for match in matches for item in _reported(match, indices)]
    count = 0
    for match in matches:
        count += 1
        if names:
            _store(interp, names, match, indices)
    return count


def _store(
    interp: Interp, names: Sequence[Value], match: Match[str], indices: bool
) -> None:
    items = _reported(match, indices)
    if len(items) < len(names):
        items += [(-1, -1) if indices else ""] * len(names)
    for position, name in enumerate(names):
        interp.set_var(name, items[position])


def _reported(match: Match[str], indices: bool) -> list[Value]:
    if indices:
        return [[start, -1 if start < 0 else end - 1] for start, end in match.regs]
    return [match[0], *match.groups("")]


@command("regsub", _REGSUB_USAGE)
def regsub(interp: Interp, *arguments: Value) -> Value:
    # Most calls have no option but `-all`, and are spared the general reading.
    every = len(arguments) > 3 and arguments[0] == "-all"
    rest: Sequence[Value] = arguments[1:] if every else arguments
    switches: Sequence[str] = ()
    start = 0
    if rest and rest[0] == "--":
        rest = rest[1:]
    elif not rest or type(rest[0]) is not str or rest[0][:1] == "-":
        switches, options, start, rest = _read_options(arguments, _REGSUB_OPTIONS)
        every = "-all" in options
    if not 3 <= len(rest) <= 4:
        raise wrong_args(f"regsub {_REGSUB_USAGE}")
    if type(start) is not int or start:
        start = max(to_index(start, len(to_str(rest[1]))), 0)
    regex = find_regex(to_str(rest[0]), *switches)
    if len(rest) == 3 and not start:
        return regex.sub(rest[1], rest[2], every)
    result, count = regex.subn(rest[1], rest[2], every, start)
    if len(rest) == 3:
        return result
    interp.set_var(rest[3], result)
    return count
