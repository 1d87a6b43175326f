"""`lsort`."""

from __future__ import annotations

# `functools` itself is slow to import.
from _functools import partial  # type: ignore[import-not-found]

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import as_number, texts_of, to_int32, to_list
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

from . import searching  # noqa: F401  (it declares lsearch)
from .ordering import (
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
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_OPTIONS = dict.fromkeys(
    "-ascii -command -decreasing -dictionary -increasing -index -indices -integer"
    " -nocase -real -stride -unique".split()
)
_ARGUMENTS = {
    "-command": "comparison command",
    "-index": "list index",
    "-stride": "stride length",
}


class _Options:
    kind = "-ascii"
    decreasing = indices = nocase = unique = False
    stride = 1
    path: Sequence[int] = ()
    comparison_at = 0  # which word is the argument of `-command`

    def __init__(self, options: Sequence[Value]) -> None:
        words = enumerate(options)
        for _, word in words:
            option = choose(word, _OPTIONS)
            if option in _ARGUMENTS:
                self._take(option, *next(words, (0, None)))
            elif option in ("-decreasing", "-increasing"):
                self.decreasing = option == "-decreasing"
            elif option in ("-indices", "-nocase", "-unique"):
                setattr(self, option[1:], True)
            else:
                self.kind = option
        self.keys = keys_function(self.kind, self.nocase)
        self.only_reorders = not (self.indices or self.unique or self.stride > 1)

    def _take(self, option: str, position: int, argument: Value) -> None:
        if argument is None:
            raise missing_argument(option, _ARGUMENTS[option])
        if option == "-command":
            self.kind, self.comparison_at = option, position
        elif option == "-index":
            self.path = parse_path(argument)
        else:
            self.stride = to_int32(argument)
            if self.stride < 2:
                message = "stride length must be at least 2"
                raise TclError(message, "TCL OPERATION LSORT BADSTRIDE")


_options = Memo(_Options)


@command("lsort", "?-option value ...? list")
def lsort(interp: Interp, first: Value, *others: Value) -> list[Value]:
    if not others:
        return sorted(texts_of(first if type(first) is list else to_list(first)))
    words = (first,) + others[:-1]
    options = _options[spelling(words)]
    prefix: Sequence[Value] = ()
    if options.kind == "-command":
        # The value itself is wanted, which may hold more than its text.
        prefix = to_list(words[options.comparison_at])
    elements = others[-1] if type(others[-1]) is list else to_list(others[-1])
    if not elements:
        return []
    is_whole = options.stride == 1 and not options.path
    keys = elements if is_whole else _compared_parts(elements, options)
    if options.kind == "-command":
        compare = _comparison(interp, prefix, keys, options.decreasing)
        order = _merge_sort(len(keys), compare, options.unique)
    else:
        keys = options.keys(keys)
        if keys is elements and not options.indices:
            distinct = set(reversed(keys)) if options.unique else keys
            return sorted(distinct, reverse=options.decreasing)
        if options.only_reorders:
            in_turn = partial(next, iter(keys))  # keys are asked for from the front
            return sorted(elements, key=in_turn, reverse=options.decreasing)
        positions: Value = range(len(keys))
        if options.unique:  # the last of equal elements stays
            positions = dict(zip(keys, positions, strict=True)).values()
        order = sorted(positions, key=keys.__getitem__, reverse=options.decreasing)
    if options.stride == 1:
        return order if options.indices else [*map(elements.__getitem__, order)]
    wanted = list(range(len(elements))) if options.indices else elements
    stride = options.stride
    members: list[Value] = []
    for position in order:
        members += wanted[position * stride : (position + 1) * stride]
    return members


def _compared_parts(elements: Sequence[Value], options: _Options) -> Sequence[Value]:
    path, stride = options.path, options.stride
    if stride > 1:
        if len(elements) % stride:
            message = "list size must be a multiple of the stride length"
            raise TclError(message, "TCL OPERATION LSORT BADSTRIDE")
        offset = path[0] if path else 0
        if not -stride <= offset < stride:
            raise TclError(
                'when used with "-stride", the leading "-index" value must be within'
                " the group",
                "TCL OPERATION LSORT BADINDEX",
            )
        elements, path = elements[offset % stride :: stride], path[1:]
    try:
        return select_all(elements, path)
    except TclError:
        if options.kind != "-command":  # an earlier element's fault comes first
            key = key_function(options.kind, options.nocase)
            for element in elements:
                key(select(element, path))
        raise


def _comparison(
    interp: Interp, prefix: Sequence[Value], parts: Sequence[Value], decreasing: bool
) -> Callable[[int, int], int]:
    """Compare the parts at two positions by calling a command."""
    invoke = interp.invoke

    def compare(left: int, right: int) -> int:
        words = [*prefix, parts[left], parts[right]]
        try:
            order = invoke(words)
        except TclError as error:
            error.note_command(words)
            error.note("-compare command")
            raise
        if type(order) is not int or not -0x80000000 <= order <= 0x7FFFFFFF:
            order = _as_order(order)
        return -order if decreasing else order

    return compare


def _as_order(result: Value) -> int:
    number = as_number(result)
    if type(number) is not int or abs(number) >= 1 << 32:
        message = "-compare command returned non-integer result"
        raise TclError(message, "TCL OPERATION LSORT COMPARISONFAILED")
    return to_int32(number)


def _merge_sort(
    count: int, compare: Callable[[int, int], int], unique: bool
) -> list[int]:
    """Sort positions. A comparison may print, or be inconsistent, so it must get the
    pairs that tclsh would give it: runs merge as soon as two are of one rank."""
    runs: list[list[int]] = []
    for position in range(count):
        run, carries = [position], position
        while carries & 1:
            run = _merge(runs.pop(), run, compare, unique)
            carries >>= 1
        runs.append(run)
    run = runs.pop()
    while runs:
        run = _merge(runs.pop(), run, compare, unique)
    return run


def _merge(
    left: list[int], right: list[int], compare: Callable[[int, int], int], unique: bool
) -> list[int]:
    merged = []
    taken, available = 0, len(right)
    for index, position in enumerate(left):
        while (order := compare(position, right[taken])) > 0 or (unique and not order):
            merged.append(right[taken])
            taken += 1
            if taken == available:
                return merged + left[index if order else index + 1 :]
            if not order:
                break
        else:
            merged.append(position)
    return merged + right[taken:]
