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
    are_wide_integers,
    key_function,
    keys_function,
    missing_argument,
    parse_path,
    select,
    select_all,
    spelling,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    from tcl2py.runtime.values.conversions import Value

    # It takes the elements, the position to start at, the options and the pattern.
    Finder = Callable[[Sequence[Value], int, "_Options", Value], int]

_FIRST_BATCH = 16
_BATCH_GROWTH = 3
# An integer below this is its own key.
_SMALL = (1 << 30) - 1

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
        self.find_first = self._finder()
        # Whether the result is simply what that finds in the whole list.
        self.is_plain = self.start_at is None and not (
            self.every or self.inline or self.subindices or self.mode == "-regexp"
        )

    def _finder(self) -> Finder:
        if self.negated:
            return _find_in_batches
        if self.mode == "-sorted":
            return _find_sorted
        if self.is_textual:
            return _find_by_field if self.path else _find_by_text
        is_integer = self.kind == "-integer" and not self.path
        return _find_integer if is_integer else _find_in_batches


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
        if type(second) is str and type(first) is list and is_literal(second):
            return find_text(first, second)
        options, value, pattern = _NO_OPTIONS, first, second
    elif len(others) == 1:
        value, pattern = second, others[0]
        if first == "-exact":
            text = pattern if type(pattern) is str else to_str(pattern)
            return find_text(value if type(value) is list else to_list(value), text)
        words: tuple[Value, ...] = (first,)
        options = _options[words if type(first) is str else spelling(words)]
    else:
        words, value, pattern = (first, second) + others[:-2], others[-2], others[-1]
        options = _options[
            spelling(_without_start(words) if "-start" in words else words)
        ]
    if options.is_plain:
        elements = value if type(value) is list else to_list(value)
        return options.find_first(elements, 0, options, pattern)
    if options.mode == "-regexp":
        matcher("-regexp", to_str(pattern), options.nocase)  # its error comes first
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
    position = options.find_first(elements, start, options, pattern)
    if options.inline:
        return elements[position] if position >= 0 else ""
    return _full_path(position, elements, options) if options.subindices else position


def _without_start(words: tuple[Value, ...]) -> tuple[Value, ...]:
    """The options, with every computed `-start` spelled alike."""
    at = words.index("-start") + 1
    if at < len(words) and type(words[at]) is int:
        return words[:at] + (0,) + words[at + 1 :]
    return words


def _positions(
    elements: Sequence[Value], start: int, options: _Options, pattern: Value
) -> Iterator[int]:
    """Which of some elements are wanted, where the first has the position `start`."""
    mode, kind, nocase = options.mode, options.kind, options.nocase
    outcomes: Iterator[object]
    if options.is_pattern:
        parts = select_all(elements, options.path)
        outcomes = map(matcher(mode, to_str(pattern), nocase), texts_of(parts))
    else:
        if kind == "-dictionary":  # only equal texts tie
            kind, nocase = "-ascii", False
        wanted = key_function(kind, nocase)(pattern)
        keys = keys_function(kind, nocase)(select_all(elements, options.path))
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


def _find_by_text(
    elements: Sequence[Value], start: int, options: _Options, pattern: Value
) -> int:
    text = pattern if type(pattern) is str else to_str(pattern)
    mode = options.mode
    if not (start or options.nocase):
        if mode == "-exact" or (mode == "-glob" and is_literal(text)):
            return find_text(elements, text)
    matches = matcher(mode, text, options.nocase)
    for element in elements[start : start + _FIRST_BATCH]:  # it is often near the front
        if matches(element if type(element) is str else to_str(element)):
            return start
        start += 1
    if start >= len(elements):
        return -1
    return _find_in_batches(elements, start, options, text)


def _find_by_field(
    rows: Sequence[Value], start: int, options: _Options, pattern: Value
) -> int:
    text = pattern if type(pattern) is str else to_str(pattern)
    mode, path = options.mode, options.path
    is_whole = mode == "-exact" or (mode == "-glob" and is_literal(text))
    if options.nocase or not is_whole or len(path) > 1:
        return _find_in_batches(rows, start, options, text)
    index = path[0]
    for row in rows[start:] if start else rows:
        try:
            field = (row if type(row) is list else to_list(row))[index]
        except IndexError:
            field = select(row, path)  # which words the error
        if (field if type(field) is str else to_str(field)) == text:
            return start
        start += 1
    return -1


def _find_integer(
    elements: Sequence[Value], start: int, options: _Options, pattern: Value
) -> int:
    """Python's own search is right if all that it looked at are integers."""
    if type(pattern) is int and elements and type(elements[0]) is int:
        try:
            found = elements.index(pattern, start)
        except ValueError:
            found = -1
        seen = elements[start : found + 1 or None]
        if -_SMALL < pattern < _SMALL and are_wide_integers(seen):
            return found
    return _find_in_batches(elements, start, options, pattern)


def _find_in_batches(
    elements: Sequence[Value], start: int, options: _Options, pattern: Value
) -> int:
    """Test the elements in growing batches, which is quicker than one by one."""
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
    key, path = options.key, options.path
    # The type of an element that is its own key, if it is not large.
    usual: Value = str if key is to_str else int if options.kind == "-integer" else None
    wanted = key(pattern)
    bisect, decreasing = options.bisect, options.decreasing
    takes_first = path == [0]
    below, above, found = start - 1, len(elements), -1
    while below + 1 < above:
        middle = (below + above) >> 1
        candidate = elements[middle]
        if path:
            is_first = takes_first and type(candidate) is list and candidate
            candidate = candidate[0] if is_first else select(candidate, path)
        if type(candidate) is int and usual is str:
            candidate = f"{candidate}"
        elif type(candidate) is not usual or (
            usual is int and not 0 <= candidate < _SMALL
        ):
            candidate = key(candidate)
        if candidate == wanted:
            found = middle
            if bisect:
                below = middle
            else:
                above = middle
        elif (candidate < wanted) is decreasing:
            above = middle
        else:
            below = middle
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


_NO_OPTIONS = _options[()]
