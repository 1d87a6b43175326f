"""Sets of characters for regular expressions, held as integers with a bit for each."""

from __future__ import annotations

from tcl2py.grammar.patterns import escaped
from tcl2py.runtime.values.characters import SPACES
from tcl2py.runtime.values.memo import remembering

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_BASIC_PLANE = 0x10000
# `str` knows these two kinds, which spares most patterns Unicode's tables.
_LETTERS = "L"
_STR_TESTS = {_LETTERS: str.isalpha, "Nd": str.isdecimal}
_PUNCTUATION = "Pc Pd Ps Pe Pi Pf Po"
_CONNECTORS = "_\u203f\u2040\u2054\ufe33\ufe34\ufe4d\ufe4e\ufe4f\uff3f"  # Pc
# Each class: its Unicode categories, and its other members.
_CLASSES = {
    "alnum": (f"{_LETTERS} Nd", ""),
    "alpha": (_LETTERS, ""),
    "ascii": ("", "".join(map(chr, range(128)))),
    "blank": ("", " \t"),
    "cntrl": ("Cc Cf Co", ""),
    "digit": ("Nd", ""),
    "graph": (f"{_LETTERS} {_PUNCTUATION} Mn Mc Me Nd Nl No Sm Sc Sk So", ""),
    "lower": ("Ll", ""),
    "print": (
        f"{_LETTERS} {_PUNCTUATION} Mn Mc Me Nd Nl No Sm Sc Sk So Zs Zl Zp",
        "\x85\u180e\u200b\u2060\ufeff",
    ),
    "punct": (_PUNCTUATION, ""),
    "space": ("", SPACES),
    "upper": ("Lu", ""),
    "word": (f"{_LETTERS} Nd", _CONNECTORS),
    "xdigit": ("", "0123456789abcdefABCDEF"),
}
CLASS_NAMES = _CLASSES.keys() - {"word"}

# POSIX's names for the ASCII characters in order, with "-" for the letters.
_CHARACTER_NAMES = (
    "NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab LF/newline"
    " VT/vertical-tab FF/form-feed CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN"
    " ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US space exclamation-mark"
    " quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe"
    " left-parenthesis right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus"
    " period/full-stop slash/solidus zero one two three four five six seven eight nine"
    " colon semicolon less-than-sign equals-sign greater-than-sign question-mark"
    f" commercial-at {'- ' * 26} left-square-bracket backslash/reverse-solidus"
    " right-square-bracket circumflex/circumflex-accent underscore/low-line"
    f" grave-accent {'- ' * 26} left-brace/left-curly-bracket vertical-line"
    " right-brace/right-curly-bracket tilde DEL"
)


def named_character(name: str) -> int | None:
    """The code that a collating element such as `[.comma.]` stands for."""
    if len(name) == 1:
        return ord(name)
    names = enumerate(_CHARACTER_NAMES.split())
    return next((code for code, words in names if name in words.split("/")), None)


class Alphabet:
    """The characters that a text may hold. Most texts are ASCII, and then the sets
    are small and need none of Unicode's tables."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.everything = (1 << size) - 1

    def between(self, low: int, high: int) -> int:
        return (2 << min(high, self.size - 1)) - (1 << low) if low < self.size else 0

    def of(self, characters: str) -> int:
        return sum(1 << ord(c) for c in set(characters) if ord(c) < self.size)

    def named(self, name: str) -> int:
        return _class_members(self, name)

    def in_any_case(self, low: int, high: int) -> int:
        """The range, and the other cases of its characters."""
        characters = map(chr, range(low, min(high + 1, max(_BASIC_PLANE, low + 1))))
        cases = [
            other
            for c in characters
            for other in (c.lower()[0], c.upper(), c.title())
            if len(other) == 1 and other != c
        ]
        return self.between(low, high) | self.of("".join(cases))

    def python(self, members: int) -> str:
        """The set in the syntax of Python's `re`."""
        count = members.bit_count()
        if count == 1:
            return escaped(chr(members.bit_length() - 1))
        if count in (0, self.size):
            return "." if count else r"[^\s\S]"
        if count > self.size // 2:
            return f"[^{_ranges(self.everything ^ members)}]"
        return f"[{_ranges(members)}]"


@remembering
def _ranges(members: int) -> str:
    spelled = []
    edges = (
        f"{members ^ members << 1:b}"  # a 1 where each run starts, and after its end
    )
    last = len(edges) - 1
    end = len(edges)
    while (start := edges.rfind("1", 0, end)) >= 0:
        end = edges.rfind("1", 0, start)
        low, high = escaped(chr(last - start)), escaped(chr(last - end - 1))
        spelled.append(low if low == high else f"{low}-{high}")
    return "".join(spelled)


@remembering
def _highest_first(count: int) -> str:
    return "".join(map(chr, reversed(range(count))))


@remembering
def _categories(count: int) -> list[str]:
    from unicodedata import category

    return list(map(category, _highest_first(count)))


def _as_bits(flags: Iterable[bool]) -> int:
    return int(bytes(flags).translate(bytes.maketrans(b"\0\1", b"01")), 2)


@remembering
def _known_to_str(kind: str, count: int) -> int:
    return _as_bits(map(_STR_TESTS[kind], _highest_first(count)))


@remembering
def _class_members(alphabet: Alphabet, name: str) -> int:
    categories, others = _CLASSES[name]
    wanted, count = set(categories.split()), min(alphabet.size, _BASIC_PLANE)
    members = alphabet.of(others)
    for kind in wanted & _STR_TESTS.keys():
        members |= _known_to_str(kind, count)
    if wanted - _STR_TESTS.keys():
        members |= _as_bits(map(wanted.__contains__, _categories(count)))
    return members


ASCII = Alphabet(128)


@remembering
def unicode_alphabet() -> Alphabet:
    return Alphabet(0x110000)
