"""What is known about how a value is held, as a set of bits. A join is `|`.

A list's or dict's type also carries the type of its values, in higher bits.
"""

NOTHING = 0  # of code that gives no value, since it always jumps
NATURAL = 1  # an int that is not negative
NEGATIVE = 2
BOOL = 4
FLOAT = 8
# What `number` gives for a number with a text of its own, and for a non-number.
ODD = 16
EMPTY = 32
NONEMPTY = 64  # any str, for all that is known
LIST = 128  # or a tuple
DICT = 256
OTHER = 512
UNSET = 1024

INT = NATURAL | NEGATIVE
WHOLE = INT | BOOL
NOT_NEGATIVE = NATURAL | BOOL
PLAIN_NUMBER = WHOLE | FLOAT
NUMBER = PLAIN_NUMBER | ODD
STR = EMPTY | NONEMPTY

_SHIFT = 11
_OWN_BITS = (1 << _SHIFT) - 1
_ANY_VALUE = UNSET - 1
_ANY_MEMBER = _ANY_VALUE << _SHIFT
ANY = _ANY_VALUE | _ANY_MEMBER
ANY_LIST = LIST | _ANY_MEMBER
ANY_DICT = DICT | _ANY_MEMBER

BY_ANNOTATION = {"int": INT, "bool": BOOL, "float": FLOAT, "str": STR, "Number": NUMBER}


def within(kind: int, allowed: int) -> bool:
    return not kind & _OWN_BITS & ~allowed


def list_of(element: int) -> int:
    return LIST | (element & _ANY_VALUE) << _SHIFT


def dict_of(value: int) -> int:
    return DICT | (value & _ANY_VALUE) << _SHIFT


def _member_of(kind: int, holder: int) -> int:
    if not within(kind, holder | UNSET):
        return ANY
    member = kind >> _SHIFT
    return member | _ANY_MEMBER if member & (LIST | DICT) else member


def element_of(kind: int) -> int:
    """The type of the elements of a value that is read as a list."""
    return STR if kind & STR and within(kind, STR) else _member_of(kind, LIST)


def value_of(kind: int) -> int:
    return _member_of(kind, DICT)


def of_number(number: int | float) -> int:
    if type(number) is float:
        return FLOAT
    return NEGATIVE if number < 0 else NATURAL


def annotation(kind: int) -> str | None:
    """The narrowest annotation that the runtime can hold a result to."""
    return next(
        (name for name, bits in BY_ANNOTATION.items() if within(kind, bits)), None
    )
