"""What is known about how a value is held, as a set of bits. A join is `|`.

A list's or dict's type also carries the type of its values, in higher bits.
"""

NATURAL = 1  # an int that is not negative
NEGATIVE = 2
BOOL = 4
FLOAT = 8
# What `number` gives for a number with a text of its own, and for a non-number.
ODD = 16
EMPTY = 32
NONEMPTY = 64  # any str, for all that is known
# Owned: nothing else holds it, so it can be changed in place.
OWNED_LIST = 128
SHARED_LIST = 256  # may be a tuple
OWNED_DICT = 512
SHARED_DICT = 1024
OTHER = 2048
UNSET = 4096

INT = NATURAL | NEGATIVE
WHOLE = INT | BOOL
PLAIN_NUMBER = WHOLE | FLOAT
NUMBER = PLAIN_NUMBER | ODD
STR = EMPTY | NONEMPTY
LIST = OWNED_LIST | SHARED_LIST
DICT = OWNED_DICT | SHARED_DICT

_SHIFT = 13
_OWN_BITS = (1 << _SHIFT) - 1
_ANY_VALUE = UNSET - 1
ANY = _ANY_VALUE | _ANY_VALUE << _SHIFT
ANY_DICT = SHARED_DICT | _ANY_VALUE << _SHIFT

BY_ANNOTATION = {"int": INT, "bool": BOOL, "float": FLOAT, "str": STR, "Number": NUMBER}


def within(kind: int, allowed: int) -> bool:
    return not kind & _OWN_BITS & ~allowed


def list_of(element: int, holder: int = OWNED_LIST) -> int:
    return holder | (shared(element) & _ANY_VALUE) << _SHIFT


def element_of(kind: int, holder: int = LIST) -> int:
    if not within(kind, holder | UNSET):
        return ANY
    element = kind >> _SHIFT
    return element | (ANY & ~_OWN_BITS if element & (LIST | DICT) else 0)


def dict_of(value: int, holder: int = OWNED_DICT) -> int:
    return list_of(value, holder)


def value_of(kind: int) -> int:
    return element_of(kind, DICT)


def shared(kind: int) -> int:
    """The type of the same value once something else holds it too."""
    if kind & OWNED_LIST:
        kind = kind & ~OWNED_LIST | SHARED_LIST
    return kind & ~OWNED_DICT | SHARED_DICT if kind & OWNED_DICT else kind


def annotation(kind: int) -> str | None:
    """The narrowest annotation that the runtime can hold a result to."""
    return next(
        (name for name, bits in BY_ANNOTATION.items() if within(kind, bits)), None
    )
