"""`lsearch`."""

from __future__ import annotations

from itertools import compress, count, repeat
from operator import eq, not_

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import as_number, to_index, to_list, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.globbing import is_literal

from .matching import matcher
from .ordering import (
    key_function,
    keys_of,
    missing_argument,
    parse_options,
    parse_path,
    select,
    select_all,
    texts_of,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    from tcl2py.runtime.values.conversions import Value

    Test = Callable[[Sequence[Value]], Iterator[object]]

_FIRST_BATCH = 32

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
    "-start": ("start", None),
    "-subindices": ("subindices", True),
}


class _Options:
    mode = "-glob"
    kind = "-ascii"
    every = bisect = decreasing = inline = nocase = negated = subindices = False
    path: Sequence[int] = ()
    start: Value = None

    def __init__(self, options: Sequence[Value]) -> None:
        words = iter(options)
        for word in words:
            option = choose(word, _OPTIONS)
            name, setting = _OPTIONS[option]
            if setting is None:
                setting = _argument(option, next(words, None))
            elif option == "-bisect":
                self.bisect = True
            setattr(self, name, setting)
        if self.subindices and not self.path:
            raise _bad_mix("-subindices cannot be used without -index option")
        if self.bisect and (self.every or self.negated):
            raise _bad_mix("-bisect is not compatible with -all or -not")


def _argument(option: str, word: Value) -> Value:
    if word is not None:
        return parse_path(word) if option == "-index" else word
    if option == "-index":
        raise missing_argument(option, "list index")
    raise TclError("missing starting index", "TCL ARGUMENT MISSING")


def _bad_mix(message: str) -> TclError:
    return TclError(message, "TCL OPERATION LSEARCH BAD_OPTION_MIX")


@command("lsearch", "?-option value ...? list pattern")
def lsearch(first: Value, second: Value, *others: Value) -> Value:
    if not others:
        if is_literal(text := to_str(second)):
            return _find_text(to_list(first), text)
    elif first == "-exact" and len(others) == 1:
        return _find_text(to_list(second), to_str(others[0]))
    *words, value, pattern = first, second, *others
    options = parse_options(_Options, words)
    test = _test_for(options, pattern)
    elements = to_list(value)
    start = 0
    if options.start is not None:
        start = max(to_index(options.start, len(elements) - 1), 0)
        if start >= len(elements):
            return [] if options.every or options.inline else -1
    if options.every:
        found = list(compress(count(start), test(elements[start:])))
        return _report_all(found, elements, options)
    if options.mode == "-sorted" and not options.negated:
        position = _find_sorted(elements, start, options, pattern)
    else:
        position = _find_first(elements, start, test)
    if options.inline:
        return elements[position] if position >= 0 else ""
    return _full_path(position, elements, options) if options.subindices else position


def _find_text(elements: Sequence[Value], text: str) -> int:
    """The position of the first element with that text, or -1."""
    if elements and type(elements[0]) is int:
        number = as_number(text)
        if type(number) is int and f"{number}" == text:
            found = elements.index(number) if number in elements else -1
            seen = elements if found < 0 else elements[: found + 1]
            if set(map(type, seen)) == {int}:
                return found
    found = elements.index(text) if text in elements else -1
    before = elements if found < 0 else elements[:found]
    try:
        "".join(before)  # the quickest proof that all of them are texts
    except TypeError:
        texts = texts_of(before)
        return texts.index(text) if text in texts else found
    return found


def _test_for(options: _Options, pattern: Value) -> Test:
    """A function that says, for each of some elements, whether it is wanted."""
    mode, kind, nocase = options.mode, options.kind, options.nocase
    if mode in ("-glob", "-regexp"):
        matches = matcher(mode, to_str(pattern), nocase)
    elif kind == "-dictionary":  # only equal texts tie
        kind, nocase = "-ascii", False

    def test(elements: Sequence[Value]) -> Iterator[object]:
        if mode in ("-glob", "-regexp"):
            outcomes = map(matches, texts_of(select_all(elements, options.path)))
        else:
            wanted = key_function(kind, nocase)(pattern)
            keys = keys_of(select_all(elements, options.path), kind, nocase)
            outcomes = map(eq, keys, repeat(wanted))
        return map(not_, outcomes) if options.negated else outcomes

    return test


def _find_first(elements: Sequence[Value], start: int, test: Test) -> int:
    """Test the elements in growing batches, which is quicker than one by one."""
    size, growth = _FIRST_BATCH, 2
    while True:
        try:
            found = next(
                compress(count(start), test(elements[start : start + size])), -1
            )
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
    key = key_function(options.kind, options.nocase)
    wanted = key(pattern)
    path, bisect, decreasing = options.path, options.bisect, options.decreasing
    below, above, found = start - 1, len(elements), -1
    while below + 1 < above:
        middle = (below + above) // 2
        candidate = key(select(elements[middle], path) if path else elements[middle])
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
