"""`format`.

A format string is parsed once into fields. Most then become a single use of Python's
`%`, after each argument has been converted as its field needs.
"""

from __future__ import annotations

from _operator import call  # `operator` itself is slow to import

from tcl2py.runtime.core.registry import command
from tcl2py.runtime.values.conversions import as_number, to_float, to_int32, to_str
from tcl2py.runtime.values.errors import TclError
from tcl2py.runtime.values.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

_LONGEST_VALUE = (1 << 31) - 1
_WIDEST_NATIVE = 1 << 16
_CHARACTERS = 0x110000
_SMALL = (1 << 30) - 1
_DIGITS = "0123456789"
_INTEGER_STYLES = {"d": "d", "i": "d", "u": "d", "o": "o", "x": "x", "X": "X", "b": "b"}
_FLOAT_STYLES = frozenset("eEfgG")
# Besides a small natural number, what a style takes with no conversion.
_USUAL_TYPES = {"s": str, **dict.fromkeys(_FLOAT_STYLES, float)}
# In place of a width or precision that an argument gives.
_FROM_ARGUMENT = -1


def _fault(message: str, code: str) -> TclError:
    return TclError(message, f"TCL FORMAT {code}")


def _too_long() -> TclError:
    return _fault("max size for a Tcl value exceeded", "OVERFLOW")


def _integer(value: Value) -> int:
    number = as_number(value)
    if type(number) is not int:
        message = f'expected integer but got "{to_str(value)[:50]}"'
        raise TclError(message, "TCL VALUE NUMBER")
    return number


def _signed(value: Value) -> int:
    if type(value) is int and -0x8000000000000000 <= value <= 0x7FFFFFFFFFFFFFFF:
        return value
    return (_integer(value) + (1 << 63)) % (1 << 64) - (1 << 63)


def _unsigned(value: Value) -> int:
    return (value if type(value) is int else _integer(value)) & 0xFFFFFFFFFFFFFFFF


def _character(value: Value) -> str:
    code = value if type(value) is int and 0 <= value < 0x110000 else to_int32(value)
    return chr(code) if 0 <= code < 0x110000 else "\ufffd"


class _Field:
    """One conversion, with the plain text that comes before it."""

    position: int | None = None
    width = 0
    precision: int | None = None
    # A precision with no point before it is read, then ignored.
    has_point = False
    flags = size = style = ""

    def __init__(self, before: str) -> None:
        self.before = before

    def parse(self, text: str, at: int) -> int:
        """Read what follows a `%`, and give the position after it."""
        end = _skip(text, at, _DIGITS)
        if end > at and text[end : end + 1] == "$":
            self.position, at = int(text[at:end]) - 1, end + 1
        end = _skip(text, at, "-#0 +")
        self.flags = text[at:end]
        self.width, at = _read_count(text, end)
        self.has_point = text[at : at + 1] == "."
        count, at = _read_count(text, at + 1 if self.has_point else at)
        if self.has_point or count == _FROM_ARGUMENT:
            self.precision = count
        self.size = next((s for s in ("ll", "l", "h") if text.startswith(s, at)), "")
        at += len(self.size)
        self.style = text[at : at + 1]
        return at + 1

    def for_python(self) -> tuple[str, list[Callable[[Value], object]]] | None:
        """A specifier for Python's `%`, and the conversion for each of its arguments.
        None if that cannot do the job."""
        flags, width, precision = self.flags, self.width, self.precision
        counts = [to_int32 for count in (width, precision) if count == _FROM_ARGUMENT]
        if self.position is not None or (counts and "0" in flags):
            return None
        is_huge = max(width, precision or 0) >= _WIDEST_NATIVE
        is_ignored = precision is not None and not self.has_point
        conversion = None if is_huge or is_ignored else self.native()
        if conversion is not None:
            point = "" if precision is None else f".{precision}"
            size = f"{width or ''}{point}".replace(f"{_FROM_ARGUMENT}", "*")
            return f"%{flags}{size}{conversion[0]}", [*counts, conversion[1]]
        if counts:
            return None
        return "%s", [lambda value: self.render(value, flags, width, precision)]

    def unconverted(self) -> str | None:
        """A specifier for Python's `%` that takes the usual argument as it is."""
        translation = self.for_python()
        if translation is None or len(translation[1]) > 1:
            return None
        specifier, (convert,) = translation
        is_rendered = specifier == "%s" and convert not in (to_str, _character)
        return None if is_rendered else specifier[:-1] + self.style

    def native(self) -> tuple[str, Callable[[Value], object]] | None:
        """Python's letter for this conversion, where it pads and signs as Tcl does."""
        flags, style = self.flags, self.style
        if "0" not in flags:
            if style == "s":
                return "s", to_str
            if style in _FLOAT_STYLES:
                return style, to_float
            if style == "c" and self.precision is None:
                return "s", _character
        elif "-" in flags:
            return None
        if self.precision is not None and (
            "0" in flags or self.precision == _FROM_ARGUMENT
        ):
            return None
        if self.size == "ll" and style in ("d", "i"):
            return "d", _integer
        if self.size in ("", "l"):
            if style in ("d", "i"):
                return "d", _signed
            if style in ("u", "o", "x", "X") and not flags.strip("0-"):
                return style, _unsigned
        return None

    def render(
        self, value: Value, flags: str, width: int, precision: int | None
    ) -> str:
        style = self.style
        if width > _LONGEST_VALUE:
            raise _too_long()
        if style == "s":
            text = to_str(value)[:precision]
        elif style == "c":
            text = _character(value)
        elif style in _FLOAT_STYLES:
            return _render_float(to_float(value), style, flags, width, precision)
        elif style in _INTEGER_STYLES:
            text = self._render_integer(value, flags, width, precision)
            flags = flags.replace("0", "")
        elif style in ("", "\0"):
            message = "format string ended in middle of field specifier"
            raise _fault(message, "INCOMPLETE")
        else:
            raise _fault(f'bad field specifier "{style}"', "BADTYPE")
        fill = "0" if "0" in flags else " "
        return text.ljust(width, fill) if "-" in flags else text.rjust(width, fill)

    def _render_integer(
        self, value: Value, flags: str, width: int, precision: int | None
    ) -> str:
        style = self.style
        signed = style in "di" or self.size == "ll"
        if signed and style == "u":
            raise _fault("unsigned bignum format is invalid", "BADUNSIGNED")
        number = _integer(value)
        if self.size != "ll":
            span = 1 << (16 if self.size == "h" else 64)
            number %= span
            if signed and number >= span // 2:
                number -= span
        digits = format(abs(number), _INTEGER_STYLES[style])
        lead = "-" if number < 0 else ""
        if signed and not lead:
            lead = "+" if "+" in flags else " " if " " in flags else ""
        if "#" in flags and style in "xXb":
            lead += "0" + style
        elif "#" in flags and style == "o" and number:
            digits = "0" + digits
        if precision is None:
            precision = width - len(lead) if "0" in flags else 0
        if precision > _LONGEST_VALUE:
            raise _too_long()
        return lead + digits.zfill(precision)


def _render_float(
    number: float, style: str, flags: str, width: int, precision: int | None
) -> str:
    if number - number != 0:
        flags = flags.replace("0", "")  # an infinity is padded with spaces
    if precision is not None and precision > _LONGEST_VALUE - 400:
        raise _too_long()
    point = "" if precision is None else f".{precision}"
    return f"%{flags}{width or ''}{point}{style}" % number


def _skip(text: str, at: int, characters: str) -> int:
    while at < len(text) and text[at] in characters:
        at += 1
    return at


def _read_count(text: str, at: int) -> tuple[int, int]:
    if text[at : at + 1] == "*":
        return _FROM_ARGUMENT, at + 1
    end = _skip(text, at, _DIGITS)
    return int(text[at:end] or 0), end


class _Format:
    __slots__ = (
        "fields",
        "tail",
        "pattern",
        "converters",
        "count",
        "direct",
        "usual",
        "limit",
    )

    def __init__(self, text: str) -> None:
        self.fields: list[_Field] = []
        plain, at = "", 0
        while (mark := text.find("%", at)) >= 0:
            plain += text[at:mark]
            if text[mark + 1 : mark + 2] == "%":
                plain, at = plain + "%", mark + 2
            else:
                self.fields.append(_Field(plain))
                plain, at = "", self.fields[-1].parse(text, mark + 1)
        self.tail = plain + text[at:]
        # Given `count` arguments, the result is `pattern` % the converted arguments.
        self.count = -1
        self.pattern = ""
        # The pattern, if any, for the `usual` types and natural numbers below `limit`.
        self.direct, self.limit = "", 0
        self.converters: list[Callable[[Value], object]] = []
        for field in self.fields:
            translation = field.for_python()
            if translation is None:
                return
            self.pattern += field.before.replace("%", "%%") + translation[0]
            self.converters += translation[1]
        self.pattern += self.tail.replace("%", "%%")
        self.count = len(self.converters)
        self._plan_direct()

    def _plan_direct(self) -> None:
        pieces = []
        for field in self.fields:
            specifier = field.unconverted()
            if specifier is None:
                return
            pieces += [field.before.replace("%", "%%"), specifier]
        self.direct = "".join(pieces) + self.tail.replace("%", "%%")
        styles = [field.style for field in self.fields]
        self.usual = [*map(_USUAL_TYPES.get, styles)]
        self.limit = _CHARACTERS if "c" in styles else _SMALL

    def specifiers(self) -> list[str] | None:
        pieces = []
        for field in self.fields:
            translation = field.for_python()
            if translation is None or len(translation[1]) > 1 or field.size:
                return None
            if field.native() is None or field.precision is not None:
                return None
            if field.style not in "sdioxXc" or field.width >= _WIDEST_NATIVE:
                return None
            pieces += [field.before, translation[0][:-1] + field.style]
        return [*pieces, self.tail]

    def render(self, arguments: Sequence[Value]) -> str:
        pieces = []
        index = 0
        for field in self.fields:
            numbered = field.position is not None
            if numbered != (self.fields[0].position is not None):
                message = 'cannot mix "%" and "%n$" conversion specifiers'
                raise _fault(message, "MIXEDSPECTYPES")
            if field.position is not None:
                index = field.position
            flags, width, precision = field.flags, field.width, field.precision
            if width == _FROM_ARGUMENT:
                _check_index(index, len(arguments) - 1, numbered)
                width, index = to_int32(arguments[index]), index + 1
                if width < 0:
                    flags, width = flags + "-", -width
            if precision == _FROM_ARGUMENT:
                _check_index(index, len(arguments) - 1, numbered)
                precision, index = max(to_int32(arguments[index]), 0), index + 1
            _check_index(index, len(arguments), numbered)
            precision = precision if field.has_point else None
            text = field.render(arguments[index], flags, width, precision)
            pieces += [field.before, text]
            index += 1
        return "".join(pieces) + self.tail


def python_specifiers(template: str) -> list[str] | None:
    """A template's plain texts, with between them its fields as Python's `%` has them.
    They are right for texts and for small natural numbers. None if it has others."""
    return _formats[template].specifiers()


def _check_index(index: int, count: int, numbered: bool) -> None:
    if 0 <= index < count:
        return
    if numbered:
        raise _fault('"%n$" argument index out of range', "INDEXRANGE")
    raise _fault("not enough arguments for all format specifiers", "FIELDVARMISMATCH")


_formats = Memo(_Format)


def direct_form(template: str) -> tuple[str, Sequence[type | None], int] | None:
    """A format's `direct` pattern, with its `usual` types and its `limit`, if it has one."""
    try:
        parsed = _formats[template]
    except TclError:
        return None
    return (parsed.direct, parsed.usual, parsed.limit) if parsed.direct else None


@command("format", "formatString ?arg ...?")
def format_(template: Value, *arguments: Value) -> str:
    parsed = _formats[template if type(template) is str else to_str(template)]
    count = parsed.count
    if count != len(arguments):
        return parsed.render(arguments)
    if count == 1:
        value = arguments[0]
        if type(value) is int and value >= 0 and value < parsed.limit:
            return parsed.direct % value
        return parsed.pattern % parsed.converters[0](value)
    if parsed.direct:
        position = 0
        for value in arguments:
            if type(value) is int:
                if value < 0 or value >= parsed.limit:
                    break
            elif type(value) is not parsed.usual[position]:
                break
            elif type(value) is float and value != value:
                break
            position += 1
        else:
            return parsed.direct % arguments
    convert = parsed.converters
    if count == 2:
        return parsed.pattern % (convert[0](arguments[0]), convert[1](arguments[1]))
    return parsed.pattern % (*map(call, convert, arguments),)
