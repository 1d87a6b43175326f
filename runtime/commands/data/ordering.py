"""What `lsort` and `lsearch` compare: the part of an element, and its key."""

from __future__ import annotations

from struct import error as PackingError
from struct import pack

from tcl2py.grammar.patterns import python_pattern
from tcl2py.runtime.values.characters import lower
from tcl2py.runtime.values.conversions import (
    MOST_SHORT_TEXTS,
    SHORT_TEXT,
    as_number,
    texts_of,
    to_float,
    to_index,
    to_int64,
    to_list,
    to_str,
)
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    Keys = Callable[[Sequence[Value]], Sequence[Value]]

_WIDE = 1 << 63
_EXACT = (1 << 30) - 1
# So short a list is most often one of many that share their elements.
_FEW = 4
# With fewer elements, a look at each is quicker than a proof about all.
_MANY = 16


def missing_argument(option: str, what: str) -> TclError:
    message = f'"{option}" option must be followed by {what}'
    return TclError(message, "TCL ARGUMENT MISSING")


def spelling(words: tuple[Value, ...]) -> tuple[Value, ...]:
    """Options as a key to remember them by: only texts and integers."""
    for word in words:
        if type(word) is not str and type(word) is not int:
            return tuple(texts_of(words))
    return words


def parse_path(value: Value) -> list[int]:
    """The indices of an `-index` option. As in Python, -1 is the last element."""
    path: list[int] = []
    for index in to_list(value):
        try:
            position = to_index(index, 0)
            from_end = type(index) is not int and to_index(index, 1) != position
            if position > 0 if from_end else position < 0:
                raise TclError(
                    f'index "{to_str(index)}" cannot select an element from any list',
                    "TCL VALUE INDEXOUTOFRANGE",
                )
        except TclError as error:
            error.note(f"-index option item number {len(path)}")
            raise
        path.append(position - 1 if from_end else position)
    return path


def select(element: Value, path: Sequence[int]) -> Value:
    for index in path:
        parts = element if type(element) is list else to_list(element)
        try:
            element = parts[index]
        except IndexError:
            position = index if index >= 0 else index + len(parts)
            raise TclError(
                f'element {position} missing from sublist "{to_str(element)}"',
                "TCL OPERATION LSORT INDEXFAILED",
            ) from None
    return element


def select_all(elements: Sequence[Value], path: Sequence[int]) -> Sequence[Value]:
    if len(path) == 1:
        index = path[0]
        try:
            return [(e if type(e) is list else to_list(e))[index] for e in elements]
        except IndexError:
            pass
    return [select(element, path) for element in elements] if path else elements


def _integer_key(value: Value) -> int:
    if type(value) is int and -_EXACT < value < _EXACT:
        return value
    number = as_number(value)
    if type(number) is not int:
        message = f'expected integer but got "{to_str(value)[:50]}"'
        raise TclError(message, "TCL VALUE NUMBER")
    return number if -_WIDE <= number < _WIDE else to_int64(number)


def _read_by_python(
    texts: Sequence[Value], read: Callable[[str], Value], marks: bytes
) -> Sequence[Value]:
    """The texts as numbers if Python reads them as Tcl does, else the texts again.
    It does for decimal digits and `marks`, with no leading zero."""
    if not texts or type(texts[0]) is not str:
        return texts
    try:
        joined = f" {'  '.join(texts)} ".replace("-", "")
    except TypeError:
        return texts
    if not joined.isascii() or joined.encode().translate(None, b"0123456789 " + marks):
        return texts
    if joined.count(" 0") != joined.count(" 0 ") + joined.count(" 0."):
        return texts
    try:
        return list(map(read, texts))
    except ValueError:
        return texts


def are_wide_integers(values: Sequence[Value]) -> bool:
    try:
        pack(f"{len(values)}q", *values)  # much quicker than a look at each
    except PackingError:
        return False
    return True


def _integer_keys(elements: Sequence[Value]) -> Sequence[int]:
    if len(elements) >= _MANY:
        numbers = _read_by_python(elements, int, b"")
        if are_wide_integers(numbers):
            return numbers
    for element in elements:
        if type(element) is not int or not -_EXACT < element < _EXACT:
            return [*map(_integer_key, elements)]
    return elements


def _real_keys(elements: Sequence[Value]) -> Sequence[float]:
    if len(elements) >= _MANY:
        elements = _read_by_python(elements, float, b".e")
    # Python compares an integer with a float exactly, and so small a one loses nothing.
    return [
        (
            v
            if (type(v) is float and v == v)
            or (type(v) is int and -_EXACT < v < _EXACT)
            else to_float(v)
        )
        for v in elements
    ]


def _cut_at_numbers(text: str) -> list[str]:
    """Plain text, then in turn a number's leading zeros, its digits and plain text."""
    return python_pattern("(?=[0-9])(0*)([0-9]+)").split(text)


def _dictionary_rank(text: str) -> str:
    """A text that sorts as `-dictionary` does, but for ties. Each number becomes a
    digit, so that it keeps its place among other characters, then its length."""
    pieces = _cut_at_numbers(lower(text))
    if len(pieces) == 1:
        return pieces[0]
    pieces[1::3] = ["0" + chr(len(digits)) for digits in pieces[2::3]]
    return "".join(pieces)


def _dictionary_tie(text: str) -> str:
    """The first difference breaks a tie: capitals and fewer zeros come first."""
    pieces = _cut_at_numbers(text)
    pieces[::3] = [
        "".join("a" if c.isupper() else "b" for c in plain) for plain in pieces[::3]
    ]
    pieces[1::3] = [chr(len(zeros)) for zeros in pieces[1::3]]
    return "".join(pieces)


def _dictionary_key(value: Value) -> tuple[str, str]:
    text = to_str(value)
    return _dictionary_rank(text), _dictionary_tie(text)


_short_dictionary_keys = Memo(_dictionary_key, MOST_SHORT_TEXTS)


def _dictionary_keys(elements: Sequence[Value]) -> Sequence[Value]:
    texts = texts_of(elements)
    if len(texts) < _FEW and len("".join(texts)) <= _FEW * SHORT_TEXT:
        return [_short_dictionary_keys[text] for text in texts]
    # Ranking all the texts as one is much faster, and ties are rare.
    ranks = _dictionary_rank("\0".join(texts)).split("\0")
    if len(ranks) == len(texts) and len(set(ranks)) == len(set(texts)):
        return ranks
    return list(map(_dictionary_key, texts))


def key_function(kind: str, nocase: bool) -> Callable[[Value], Value]:
    """For `-ascii`, `-dictionary`, `-integer` or `-real`: what Python can compare."""
    if kind == "-ascii":
        return (lambda value: lower(to_str(value))) if nocase else to_str
    if kind == "-integer":
        return _integer_key
    return to_float if kind == "-real" else _dictionary_key


def _folded_keys(elements: Sequence[Value]) -> Sequence[str]:
    texts = texts_of(elements)
    return [*map(str.lower if "".join(texts).isascii() else lower, texts)]


def keys_function(kind: str, nocase: bool) -> Keys:
    """Like `key_function`, for many elements that are compared only with each other."""
    if kind == "-ascii":
        return _folded_keys if nocase else texts_of
    if kind == "-integer":
        return _integer_keys
    return _real_keys if kind == "-real" else _dictionary_keys
