"""`string`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values import containers
from tcl2py.runtime.values.characters import (
    SPACES,
    byte_length,
    is_word_character,
    lower,
    title,
    upper,
)
from tcl2py.runtime.values.conversions import texts_of, to_index, to_int32, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args
from tcl2py.runtime.values.globbing import glob_match

from . import prefixes, string_is  # noqa: F401  (they declare commands)
from .string_map import replaced, replaced_in_any_case, replacers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

_LONGEST_VALUE = (1 << 31) - 1
_COMPARE_USAGE = "?-nocase? ?-length int? string1 string2"
_BLANKS = SPACES + "\0"

command("string index", "string charIndex")(containers.string_index)
command("string range", "string first last")(containers.string_range)


@command("string length", "string")
def string_length(value: Value) -> int:
    return len(value if type(value) is str else to_str(value))


@command("string bytelength", "string")
def string_bytelength(value: Value) -> int:
    return byte_length(to_str(value))


@command("string cat", "?string ...?")
def string_cat(*values: Value) -> str:
    return "".join(texts_of(values))


def _option(word: Value, *choices: str) -> str:
    """Like `choose`, except that a lone `-` is bad rather than ambiguous."""
    text = to_str(word)
    for choice in choices:
        if len(text) > 1 and choice.startswith(text):
            return choice
    message = f'bad option "{text}": must be {" or ".join(choices)}'
    raise TclError(message, ["TCL", "LOOKUP", "INDEX", "option", text])


def _compared_parts(subcommand: str, arguments: Sequence[Value]) -> tuple[str, str]:
    """The two texts, cut and folded as the options before them say."""
    left, right = arguments[-2:]
    if type(left) is not str or type(right) is not str:
        left, right = to_str(left), to_str(right)
    if len(arguments) == 3 and arguments[0] == "-nocase":
        return lower(left), lower(right)
    if len(arguments) == 4 and arguments[0] == "-length":
        length = to_int32(arguments[1])
        return (left[:length], right[:length]) if length >= 0 else (left, right)
    if len(arguments) > 5:
        raise wrong_args(f"string {subcommand} {_COMPARE_USAGE}")
    nocase, length = False, -1
    options = iter(arguments[:-2])
    for word in options:
        if _option(word, "-nocase", "-length") == "-nocase":
            nocase = True
        elif (given := next(options, None)) is None:
            raise wrong_args(f"string {subcommand} {_COMPARE_USAGE}")
        else:
            length = to_int32(given)
    if length >= 0:
        left, right = left[:length], right[:length]
    return (lower(left), lower(right)) if nocase else (left, right)


@command("string equal", _COMPARE_USAGE)
def string_equal(left: Value, right: Value, *more: Value) -> bool:
    if more:
        left, right = _compared_parts("equal", (left, right) + more)
    elif type(left) is not str or type(right) is not str:
        left, right = to_str(left), to_str(right)
    return left == right  # type: ignore[no-any-return]


@command("string compare", _COMPARE_USAGE)
def string_compare(left: Value, right: Value, *more: Value) -> int:
    if more:
        left, right = _compared_parts("compare", (left, right) + more)
    elif type(left) is not str or type(right) is not str:
        left, right = to_str(left), to_str(right)
    return 0 if left == right else -1 if left < right else 1


@command("string first", "needleString haystackString ?startIndex?")
def string_first(needle: Value, haystack: Value, start: Value = None) -> int:
    part = needle if type(needle) is str else to_str(needle)
    text = haystack if type(haystack) is str else to_str(haystack)
    if start is None:
        return text.find(part) if part else -1
    if type(start) is int and 0 <= start <= len(text):
        return text.find(part, start) if part else -1
    position = to_index(start, len(text) - 1)
    return text.find(part, position if position > 0 else 0) if part else -1


@command("string last", "needleString haystackString ?startIndex?")
def string_last(needle: Value, haystack: Value, last: Value = None) -> int:
    part = needle if type(needle) is str else to_str(needle)
    text = haystack if type(haystack) is str else to_str(haystack)
    if last is None:
        return text.rfind(part) if part else -1
    position = to_index(last, len(text) - 1)
    return text.rfind(part, 0, position + 1) if part and position >= 0 else -1


@command("string map", "?-nocase? charMap string")
def string_map(first: Value, second: Value, third: Value = None) -> str:
    if third is None:
        text = second if type(second) is str else to_str(second)
        return replacers[first](text) if type(first) is str else replaced(first, text)
    if first != "-nocase":
        _option(first, "-nocase")
    return replaced_in_any_case(second, to_str(third))


@command("string match", "?-nocase? pattern string")
def string_match(first: Value, second: Value, third: Value = None) -> bool:
    if third is None:
        return glob_match(first, second)
    if first != "-nocase":
        _option(first, "-nocase")
    return glob_match(second, third, True)


@command("string repeat", "string count")
def string_repeat(value: Value, count: Value) -> str:
    text = value if type(value) is str else to_str(value)
    times = count if type(count) is int and 0 <= count < 1 << 31 else to_int32(count)
    if len(text) * times > _LONGEST_VALUE:
        message = f"result exceeds max size for a Tcl value ({_LONGEST_VALUE} bytes)"
        raise TclError(message, "TCL MEMORY")
    return text * times


@command("string replace", "string first last ?string?")
def string_replace(value: Value, first: Value, last: Value, new: Value = "") -> str:
    text = value if type(value) is str else to_str(value)
    end = len(text) - 1
    start = first if type(first) is int and 0 <= first <= end else to_index(first, end)
    stop = last if type(last) is int and 0 <= last <= end else to_index(last, end)
    if stop < 0 or start > end or stop < start:
        return text
    middle = new if type(new) is str else to_str(new)
    return f"{text[:start] if start > 0 else ''}{middle}{text[stop + 1 :]}"


@command("string reverse", "string")
def string_reverse(value: Value) -> str:
    text = (value if type(value) is str else to_str(value))[::-1]
    if text.isascii() or not _has_surrogates(text):
        return text
    import re

    # The halves of a surrogate pair stay in their order.
    return re.sub("([\udc00-\udfff])([\ud800-\udbff])", r"\2\1", text)


def _has_surrogates(text: str) -> bool:
    try:
        text.encode("utf-8")
    except UnicodeEncodeError:
        return True
    return False


def _recase(convert: Callable[[str], str], text: str, first: Value, last: Value) -> str:
    end = len(text) - 1
    start = max(to_index(first, end), 0)
    stop = (start if last is None else to_index(last, end)) + 1
    if stop <= start:
        return text
    return text[:start] + convert(text[start:stop]) + text[stop:]


@command("string tolower", "string ?first? ?last?")
def string_tolower(value: Value, first: Value = None, last: Value = None) -> str:
    text = value if type(value) is str else to_str(value)
    if first is None:
        return text.lower() if text.isascii() else lower(text)
    return _recase(lower, text, first, last)


@command("string toupper", "string ?first? ?last?")
def string_toupper(value: Value, first: Value = None, last: Value = None) -> str:
    text = value if type(value) is str else to_str(value)
    if first is None:
        return text.upper() if text.isascii() else upper(text)
    return _recase(upper, text, first, last)


@command("string totitle", "string ?first? ?last?")
def string_totitle(value: Value, first: Value = None, last: Value = None) -> str:
    text = to_str(value)
    return title(text) if first is None else _recase(title, text, first, last)


@command("string trim", "string ?chars?")
def string_trim(value: Value, chars: Value = _BLANKS) -> str:
    text = value if type(value) is str else to_str(value)
    return text.strip(chars if type(chars) is str else to_str(chars))


@command("string trimleft", "string ?chars?")
def string_trimleft(value: Value, chars: Value = _BLANKS) -> str:
    text = value if type(value) is str else to_str(value)
    return text.lstrip(chars if type(chars) is str else to_str(chars))


@command("string trimright", "string ?chars?")
def string_trimright(value: Value, chars: Value = _BLANKS) -> str:
    text = value if type(value) is str else to_str(value)
    return text.rstrip(chars if type(chars) is str else to_str(chars))


@command("string wordstart", "string index")
def string_wordstart(value: Value, index: Value) -> int:
    text = to_str(value)
    position = min(to_index(index, len(text) - 1), len(text) - 1)
    if position > 0 and is_word_character(text[position]):
        while position and is_word_character(text[position - 1]):
            position -= 1
    return max(position, 0)


@command("string wordend", "string index")
def string_wordend(value: Value, index: Value) -> int:
    text = to_str(value)
    start = position = max(to_index(index, len(text) - 1), 0)
    while position < len(text) and is_word_character(text[position]):
        position += 1
    return min(max(position, start + 1), len(text))
