"""`lsearch`."""

from __future__ import annotations

from _operator import not_  # `operator` itself is slow to import
from itertools import compress, count

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.arithmetic import find_text
from tcl2py.runtime.values.conversions import texts_of, to_index, to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.globbing import is_literal
from tcl2py.runtime.values.memo import Memo

from .matching import matcher
from .ordering import (
    key_function,
    keys_of,
    missing_argument,
    parse_path,
    select,
    select_all,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from tcl2py.runtime.values.conversions import Value

_FIRST_BATCH = 16
_BATCH_GROWTH = 3
# An integer below this is its own key.
_SMALL = 1 << 30

# Each option, with the setting that it makes.
_OPTIONS: dict[str, tuple[str, object]] = {
    "-all": ("every", True),
    "-ascii": ("kind", "-ascii"),
    "-bisect": ("mode", "-sorted"),
    "-decreasing": ("decreasing", True),
    "-dictionary": ("kind", "-dictionary"),
    "-exact": ("mode", "-exact"),
    "-glob": ("mode", "-glob"),
    "-increasing": ("decreasing", False),
    "-index": ("path", None),
    "-inline": ("inline", True),
    "-integer": ("kind", "-integer"),
    "-nocase": ("nocase", True),
    "-not": ("negated", True),
    "-real": ("kind", "-real"),
    "-regexp": ("mode", "-regexp"),
    "-sorted": ("mode", "-sorted"),
    "-start": ("start_at", None),
    "-subindices": ("subindices", True),
}


class _Options:
    mode = "-glob"
    kind = "-ascii"
    every = bisect = decreasing = inline = nocase = negated = subindices = False
    path: Sequence[int] = ()
    start_at: int | None = None  # which word is the argument of `-start`

    def __init__(self, options: Sequence[Value]) -> None:
        words = enumerate(options)
        for _, word in words:
            option = choose(word, _OPTIONS)
            name, setting = _OPTIONS[option]
            if setting is None:
                setting = _argument(option, *next(words, (0, None)))
            elif option == "-bisect":
                self.bisect = True
            setattr(self, name, setting)
        if self.subindices and not self.path:
            raise _bad_mix("-subindices cannot be used without -index option")
        if self.bisect and (self.every or self.negated):
            raise _bad_mix("-bisect is not compatible with -all or -not")
        self.is_pattern = self.mode in ("-glob", "-regexp")
        self.key = key_function(self.kind, self.nocase)
        # Whether it only asks if a text is some other, or fits some pattern.
        is_exact = self.mode == "-exact" and self.kind == "-ascii"
        self.is_textual = self.is_pattern or is_exact


_options = Memo(_Options)


def _argument(option: str, position: int, word: Value) -> Value:
    if word is not None:
        return parse_path(word) if option == "-index" else position
    if option == "-index":
        raise missing_argument(option, "list index")
    raise TclError("missing starting index", "TCL ARGUMENT MISSING")


def _bad_mix(message: str) -> TclError:
    return TclError(message, "TCL OPERATION LSEARCH BAD_OPTION_MIX")


@command("lsearch", "?-option value ...? list pattern")
def lsearch(first: Value, second: Value, *others: Value) -> Value:
    if not others:
        if is_literal(text := to_str(second)):
            return find_text(to_list(first), text)
    elif first == "-exact" and len(others) == 1:
        return find_text(to_list(second), to_str(others[0]))
    words: Sequence[Value]
    if len(others) == 1 and type(first) is str:
        words, value, pattern = (first,), second, others[0]
    elif len(others) == 2 and type(first) is type(second) is str:
        words, (value, pattern) = (first, second), others
    else:
        *given, value, pattern = first, second, *others
        words = given
    options = _options[words if type(words) is tuple else _spelling(words)]
    if options.is_pattern:
        pattern = to_str(pattern)
        if options.mode == "-regexp":
            matcher("-regexp", pattern, options.nocase)  # its error comes first
    elements = value if type(value) is list else to_list(value)
    start = 0
    if options.start_at is not None:
        start = max(to_index(words[options.start_at], len(elements) - 1), 0)
        if start >= len(elements):
            return [] if options.every or options.inline else -1
    if options.every:
        if options.inline and options.is_textual and not (options.path or start):
            return _filtered(elements, options, to_str(pattern))
        found = list(_positions(elements[start:], start, options, pattern))
        return _report_all(found, elements, options)
    if options.mode == "-sorted" and not options.negated:
        position = _find_sorted(elements, start, options, pattern)
    else:
        position = _find_first(elements, start, options, pattern)
    if options.inline:
        return elements[position] if position >= 0 else ""
    return _full_path(position, elements, options) if options.subindices else position


def _spelling(words: Sequence[Value]) -> tuple[str, ...]:
    """The options as texts, with every computed `-start` spelled alike."""
    if "-start" in words:
        at = words.index("-start") + 1
        if at < len(words) and type(words[at]) is int:
            words = *words[:at], "0", *words[at + 1 :]
    return tuple(texts_of(words))


def _positions(
    elements: Sequence[Value], start: int, options: _Options, pattern: Value
) -> Iterator[int]:
    """Which of some elements are wanted, where the first has the position `start`."""
    mode, kind, nocase = options.mode, options.kind, options.nocase
    outcomes: Iterator[object]
    if options.is_pattern:
        parts = select_all(elements, options.path)
        outcomes = map(matcher(mode, pattern, nocase), texts_of(parts))
    else:
        if kind == "-dictionary":  # only equal texts tie
            kind, nocase = "-ascii", False
        wanted = key_function(kind, nocase)(pattern)
        keys = keys_of(select_all(elements, options.path), kind, nocase)
        if not options.negated and not options.every:
            return iter([start + keys.index(wanted)] if wanted in keys else [])
        outcomes = map(wanted.__eq__, keys)
    return compress(count(start), map(not_, outcomes) if options.negated else outcomes)


def _filtered(
    elements: Sequence[Value], options: _Options, pattern: str
) -> list[Value]:
    """`-all -inline`."""
    outcomes = map(matcher(options.mode, pattern, options.nocase), texts_of(elements))
    return [*compress(elements, map(not_, outcomes) if options.negated else outcomes)]


def _find_by_field(
    rows: Sequence[Value], start: int, path: Sequence[int], text: str
) -> int:
    (index,) = path
    for position, row in enumerate(rows[start:] if start else rows, start):
        try:
            field = (row if type(row) is list else to_list(row))[index]
        except IndexError:
            field = select(row, path)  # which words the error
        if (field if type(field) is str else to_str(field)) == text:
            return position
    return -1


def _find_first(
    elements: Sequence[Value], start: int, options: _Options, pattern: Value
) -> int:
    """Test the elements in growing batches, which is quicker than one by one."""
    if options.is_textual and not options.negated:
        text, path = to_str(pattern), options.path
        is_whole = not options.nocase and (
            options.mode == "-exact" or (options.mode == "-glob" and is_literal(text))
        )
        if is_whole and len(path) == 1:
            return _find_by_field(elements, start, path, text)
        if is_whole and not (path or start):
            return find_text(elements, text)
        if not path:  # a match is often near the front
            matches = matcher(options.mode, text, options.nocase)
            for element in elements[start : start + _FIRST_BATCH]:
                if matches(element if type(element) is str else to_str(element)):
                    return start
                start += 1
            if start >= len(elements):
                return -1
    size, growth = _FIRST_BATCH, _BATCH_GROWTH
    while True:
        batch = elements[start : start + size]
        try:
            found = next(_positions(batch, start, options, pattern), -1)
        except TclError:
            if size == 1:
                raise
            # A faulty element is no error if a match comes before it.
            size = growth = 1
            continue
        start += size
        if found >= 0 or start >= len(elements):
            return found
        size *= growth


def _find_sorted(
    elements: Sequence[Value], start: int, options: _Options, pattern: Value
) -> int:
    """The first equal element or, with `-bisect`, the last that is not beyond."""
    key = options.key
    wanted = key(pattern)
    path, bisect, decreasing = options.path, options.bisect, options.decreasing
    takes_first, is_whole = [*path] == [0], options.kind == "-integer"
    below, above, found = start - 1, len(elements), -1
    while below + 1 < above:
        middle = (below + above) // 2
        candidate = elements[middle]
        if path:
            is_first = takes_first and type(candidate) is list and candidate
            candidate = candidate[0] if is_first else select(candidate, path)
        if key is not to_str:
            if not (is_whole and type(candidate) is int and abs(candidate) < _SMALL):
                candidate = key(candidate)
        elif type(candidate) is not str:
            candidate = f"{candidate}" if type(candidate) is int else to_str(candidate)
        if candidate == wanted:
            found, goes_up = middle, bisect
        else:
            goes_up = (candidate < wanted) != decreasing
        if goes_up:
            below = middle
        else:
            above = middle
    return below if bisect and found < 0 else found


def _report_all(
    found: list[int], elements: Sequence[Value], options: _Options
) -> list[Value]:
    if options.inline:
        chosen = [elements[position] for position in found]
        return list(select_all(chosen, options.path)) if options.subindices else chosen
    if options.subindices:
        return [_full_path(position, elements, options) for position in found]
    return found


def _full_path(
    position: int, elements: Sequence[Value], options: _Options
) -> list[int]:
    # Tcl 8.6 reports `end` as the length of the outer list.
    end = len(elements)
    return [position, *(i if i >= 0 else end + i + 1 for i in options.path)]
