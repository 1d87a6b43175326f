"""`lsearch`."""

from __future__ import annotations

from ..errors import TclError
from ..globbing import is_literal
from ..registry import choose, command
from ..values import to_index, to_list, to_str
from .matching import matcher
from .ordering import (
    key_function,
    missing_argument,
    parse_path,
    select,
    select_all,
    texts_of,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..interp import Interp
    from ..values import Value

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
    start: Value = 0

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


@command("lsearch", "?-option value ...? list pattern", blind=True)
def lsearch(interp: Interp, first: Value, second: Value, *others: Value) -> Value:
    if not others:
        if is_literal(text := to_str(second)):
            return _find_text(to_list(first), text)
    elif first == "-exact" and len(others) == 1:
        return _find_text(to_list(second), to_str(others[0]))
    *words, value, pattern = first, second, *others
    options = _Options(words)
    matches = _text_test(interp, options, pattern)
    elements = to_list(value)
    start = max(to_index(options.start, len(elements) - 1), 0)
    if start >= len(elements) and "start" in vars(options):
        return [] if options.every or options.inline else -1
    if options.mode == "-sorted" and not options.every and not options.negated:
        position = _find_sorted(elements, start, options, pattern)
    elif options.every:
        return _report_all(elements, start, options, matches, pattern)
    else:
        test = _element_test(options, matches, pattern)
        position = _find_first(elements, start, test, options.negated)
    if options.inline:
        return elements[position] if position >= 0 else ""
    return _full_path(position, elements, options) if options.subindices else position


def _find_text(elements: Sequence[Value], text: str) -> int:
    """The position of the first element with that text, or -1."""
    found = elements.index(text) if text in elements else -1
    before = elements if found < 0 else elements[:found]
    try:
        "".join(before)  # the quickest proof that all of them are texts
    except TypeError:
        texts = texts_of(before)
        return texts.index(text) if text in texts else found
    return found


def _text_test(
    interp: Interp, options: _Options, pattern: Value
) -> Callable[[str], object] | None:
    """The test of an element's text. None when elements are compared by key."""
    if options.mode in ("-exact", "-sorted"):
        if options.kind != "-ascii":
            return None
        return matcher(interp, "-exact", to_str(pattern), options.nocase)
    return matcher(interp, options.mode, to_str(pattern), options.nocase)


def _element_test(
    options: _Options, matches: Callable[[str], object] | None, pattern: Value
) -> Callable[[Value], object]:
    path = options.path
    if matches is None:
        key = key_function(options.kind, options.nocase)
        wanted = key(pattern)
        return lambda element: key(select(element, path)) == wanted
    if path:
        return lambda element: matches(to_str(select(element, path)))
    return lambda element: matches(element if type(element) is str else to_str(element))


def _find_first(
    elements: Sequence[Value],
    start: int,
    test: Callable[[Value], object],
    negated: bool,
) -> int:
    for position in range(start, len(elements)):
        if (not test(elements[position])) is negated:
            return position
    return -1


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
    elements: Sequence[Value],
    start: int,
    options: _Options,
    matches: Callable[[str], object] | None,
    pattern: Value,
) -> list[Value]:
    rest = elements[start:] if start else elements
    if matches is None:
        outcomes = map(_element_test(options, None, pattern), rest)
    else:
        outcomes = map(matches, texts_of(select_all(rest, options.path)))
    if options.negated:
        found = [i for i, matched in enumerate(outcomes, start) if not matched]
    else:
        found = [i for i, matched in enumerate(outcomes, start) if matched]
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
