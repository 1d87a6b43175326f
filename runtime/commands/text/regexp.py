"""`regexp` and `regsub`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.regex.patterns import find_regex
from tcl2py.runtime.values.conversions import to_index, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from re import Match

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.regex.program import Program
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
_SPECIAL_CHARACTERS = frozenset("*+?{}()[].\\|^$")
_MOST_REPLACEMENTS = 500
_replacements: dict[str, list[str | int]] = {}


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
    if (
        len(arguments) == 2
        and type(pattern := arguments[0]) is str
        and pattern[:1] != "-"
    ):
        return 1 if find_regex(pattern).matches(arguments[1]) else 0
    if len(arguments) > 2 and arguments[0] in _SHORT_NOCASE:
        if len(arguments) == 3 + (arguments[1] == "--"):
            arguments = "-nocase", *arguments[1:]
    switches, options, start, rest = _read_options(arguments, _REGEXP_OPTIONS)
    if len(rest) < 2 - ("-about" in options):
        raise wrong_args(f"regexp {_REGEXP_USAGE}")
    regex = find_regex(to_str(rest[0]), *switches)
    names = rest[2:]
    if not options and start == 0:
        if not names:
            return 1 if regex.matches(rest[1]) else 0
        texts = regex.groups(rest[1], len(names))
        if texts is None:
            return 0
        for name, text in zip(names, texts, strict=True):
            interp.set_var(name, text)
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
    program = regex.program(text)
    indices = "-indices" in options
    if "-all" in options and "-inline" in options and not indices:
        if not program.group_count and (native := program.native(text)):
            return native.findall(text, start)
    matches = _matches(program, text, start, "-all" in options, len(text) - 1)
    if "-inline" in options:
        return [item for match in matches for item in _reported(match, indices)]
    count = 0
    for match in matches:
        count += 1
        if names:
            missing = [(-1, -1) if indices else ""] * len(names)
            items = _reported(match, indices) + missing
            for name, item in zip(names, items, strict=False):
                interp.set_var(name, item)
    return count


def _matches(
    program: Program, text: str, start: int, every: bool, last_start: int
) -> Iterable[Match[str]]:
    if not every:
        match = program.search_from(text, start)
        return [match] if match else []
    if native := program.native(text):
        return native.finditer(text, start)
    return program.scan(text, start, last_start)


def _reported(match: Match[str], indices: bool) -> list[Value]:
    if indices:
        return [[start, -1 if start < 0 else end - 1] for start, end in match.regs]
    return [match[0], *match.groups("")]


@command("regsub", _REGSUB_USAGE)
def regsub(interp: Interp, *arguments: Value) -> Value:
    every = len(arguments) == 4 and arguments[0] == "-all"
    if len(arguments) == 3 + every and (pattern := to_str(arguments[every]))[:1] != "-":
        return substitute(
            pattern, (), to_str(arguments[-2]), to_str(arguments[-1]), every
        )[0]
    switches, options, start, rest = _read_options(arguments, _REGSUB_OPTIONS)
    if not 3 <= len(rest) <= 4:
        raise wrong_args(f"regsub {_REGSUB_USAGE}")
    text = to_str(rest[1])
    start = max(to_index(start, len(text)), 0)
    result, count = substitute(
        to_str(rest[0]), switches, text, to_str(rest[2]), bool(options), start
    )
    if len(rest) == 3:
        return result
    interp.set_var(rest[3], result)
    return count


def substitute(
    pattern: str,
    switches: Sequence[str],
    text: str,
    replacement: str,
    every: bool,
    start: int = 0,
) -> tuple[str, int]:
    """The text after `regsub`, and the number of replacements."""
    is_verbatim = "&" not in replacement and "\\" not in replacement
    if every and is_verbatim and not start and _SPECIAL_CHARACTERS.isdisjoint(pattern):
        # Tcl treats this case as `string map`, whatever the other switches say.
        if not pattern:
            return "".join([replacement + character for character in text]), len(text)
        if "-nocase" not in switches:
            return text.replace(pattern, replacement), text.count(pattern)
        switches = ["-nocase"]
    program = find_regex(pattern, *switches).program(text)
    if is_verbatim and not start and (native := program.native(text)):
        return native.subn(replacement, text, 0 if every else 1)
    if start > len(text):
        return text, 0
    parts = _replacement_parts(replacement)
    pieces = []
    copied = count = 0
    for match in _matches(program, text, start, every, len(text)):
        pieces.append(text[copied : match.start()])
        for part in parts:
            if isinstance(part, str):
                pieces.append(part)
            elif part <= program.group_count:
                pieces.append(match[part] or "")
        copied = match.end()
        count += 1
    pieces.append(text[copied:])
    return "".join(pieces), count


def _replacement_parts(replacement: str) -> list[str | int]:
    """The replacement as literal texts and group numbers."""
    parts = _replacements.get(replacement)
    if parts is None:
        import re

        if len(_replacements) >= _MOST_REPLACEMENTS:
            _replacements.clear()
        parts = []
        for index, piece in enumerate(re.split(r"(&|\\[0-9&\\])", replacement)):
            if index % 2:
                mark = "0" if piece == "&" else piece[1]
                parts.append(int(mark) if mark.isdigit() else mark)
            elif piece:
                parts.append(piece)
        _replacements[replacement] = parts
    return parts
