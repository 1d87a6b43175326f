"""Reads Tcl's regular expressions: the advanced, extended and basic flavours."""

from __future__ import annotations

from tcl2py.grammar.patterns import python_pattern
from tcl2py.runtime.values.errors import TclError

from .classes import CLASS_NAMES, named_character
from .tree import (
    LONGEST,
    SHORTEST,
    UNBOUNDED,
    BackReference,
    Characters,
    Choice,
    Constraint,
    Group,
    Lookahead,
    Node,
    Repeat,
    Series,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from .classes import Alphabet

_FAULTS = {
    "BADBR": "invalid repetition count(s)",
    "BADOPT": "invalid embedded option",
    "BADPAT": "invalid regexp (reg version 0.8)",
    "BADRPT": "quantifier operand invalid",
    "EBRACE": "braces {} not balanced",
    "EBRACK": "brackets [] not balanced",
    "ECOLLATE": "invalid collating element",
    "ECOLORS": "too many colors",
    "ECTYPE": "invalid character class",
    "EESCAPE": "invalid escape \\ sequence",
    "EPAREN": "parentheses () not balanced",
    "ERANGE": "invalid character range",
    "ESUBREG": "invalid backreference number",
    "ETOOBIG": "regular expression is too complex",
}
_LARGEST_BOUND = 255
_MOST_DISTINCT_CHARACTERS = 32_760
_DIGITS = frozenset("0123456789")
_QUANTIFIERS = {"*": (0, UNBOUNDED), "+": (1, UNBOUNDED), "?": (0, 1)}
_CHARACTER_ESCAPES = dict(zip("abBefnrtv", "\a\b\\\x1b\f\n\r\t\v", strict=True))
_HEX_ESCAPE_DIGITS = {"x": 2, "u": 4, "U": 8}
_CLASS_ESCAPES = {"d": "digit", "s": "space", "w": "word"}
_CONSTRAINT_ESCAPES = {
    "A": "text start",
    "Z": "text end",
    "m": "word start",
    "M": "word end",
    "y": "word edge",
    "Y": "no word edge",
}
_WORD_EDGES = {"<": "word start", ">": "word end"}
_FLAVOURS = {"b": "basic", "e": "extended", "q": "literal"}
# Whether "." stops at a newline, and whether "^" and "$" match beside one.
_NEWLINE_MODES = {
    "m": (True, True),
    "n": (True, True),
    "p": (True, False),
    "s": (False, False),
    "w": (False, True),
}


def pattern_error(fault: str) -> TclError:
    reason = _FAULTS[fault]
    return TclError(
        f"couldn't compile regular expression pattern: {reason}",
        ["REGEXP", f"REG_{fault}", reason],
    )


class Parser:
    """`parse()` gives the tree. `notes` collects what `regexp -about` reports."""

    def __init__(
        self, pattern: str, switches: Collection[str], alphabet: Alphabet
    ) -> None:
        self.pattern = pattern
        self.position = 0
        self.alphabet = alphabet
        self.flavour = "advanced"
        self.nocase = "-nocase" in switches
        self.expanded = "-expanded" in switches
        self.line_stop = "-line" in switches or "-linestop" in switches
        self.line_anchor = "-line" in switches or "-lineanchor" in switches
        self.groups: list[Group | None] = []  # None while it is still open
        self._may_have_comments = "(?#" in pattern
        self.depth = 0
        self.looking_ahead = False
        self.notes: set[str] = set()

    def parse(self) -> Node:
        if len(set(self.pattern)) > _MOST_DISTINCT_CHARACTERS:
            raise pattern_error("ECOLORS")
        self._read_prefixes()
        if self.flavour == "literal":
            rest = self.pattern[self.position :]
            return Series([self._literal(ord(character)) for character in rest])
        tree = self._alternatives()
        if self._peek():
            raise pattern_error("EPAREN")
        return tree

    def _peek(self, ahead: int = 0) -> str:
        return self.pattern[self.position + ahead : self.position + ahead + 1]

    def _at(self, text: str) -> bool:
        return self.pattern.startswith(text, self.position)

    def _take(self, text: str) -> bool:
        found = self.pattern.startswith(text, self.position)
        if found:
            self.position += len(text)
        return found

    def _next(self, fault: str) -> str:
        """The next character, without which the pattern has that fault."""
        character = self._peek()
        if not character:
            raise pattern_error(fault)
        self.position += 1
        return character

    def _read_prefixes(self) -> None:
        if self._at("***?"):
            raise pattern_error("BADPAT")
        if self._take("***="):
            self.flavour = "literal"
        elif self._take("***:"):
            self.notes.add("NONPOSIX")
        if self.flavour == "advanced" and self._at("(?") and self._peek(2).isalpha():
            self.position += 2
            while (letter := self._next("BADOPT")) != ")":
                self._set_option(letter)
        if self.position:
            self.notes.add("NONPOSIX")

    def _set_option(self, letter: str) -> None:
        if letter in _FLAVOURS:
            self.flavour = _FLAVOURS[letter]
        elif letter in _NEWLINE_MODES:
            self.line_stop, self.line_anchor = _NEWLINE_MODES[letter]
        elif letter in "ci":
            self.nocase = letter == "i"
        elif letter in "tx":
            self.expanded = letter == "x"
        else:
            raise pattern_error("BADOPT")

    def _skip_past(self, end: str) -> None:
        found = self.pattern.find(end, self.position)
        self.position = len(self.pattern) if found < 0 else found + 1

    def _skip_blanks(self) -> None:
        while self.expanded and (self._peek().isspace() or self._at("#")):
            self.notes.add("NONPOSIX")
            self._skip_past("\n" if self._at("#") else self._peek())

    def _skip_comments(self) -> None:
        if not self.expanded and not self._may_have_comments:
            return
        self._skip_blanks()
        while self.flavour == "advanced" and self._at("(?#"):
            self.notes.add("NONPOSIX")
            self._skip_past(")")
            self._skip_blanks()

    def _alternatives(self) -> Node:
        branches = [self._branch()]
        while self.flavour != "basic" and self._take("|"):
            branches.append(self._branch())
        return Choice(branches) if len(branches) > 1 else branches[0]

    def _branch(self) -> Node:
        parts: list[Node] = []
        self._skip_comments()
        while not self._at_branch_end():
            atom = self._basic_atom(parts) if self.flavour == "basic" else self._atom()
            self._skip_comments()
            parts.append(atom if isinstance(atom, Constraint) else self._repeated(atom))
            self._skip_comments()
        if not parts:
            self.notes.add("UNSPEC")
        return Series(parts)

    def _at_branch_end(self) -> bool:
        character = self._peek()
        if self.flavour == "basic":
            return not character or self._at("\\)")
        if character == ")":
            return self.flavour == "advanced" or self.depth > 0
        return character in ("", "|")

    # Quantifiers

    def _repeated(self, atom: Node) -> Node:
        basic = self.flavour == "basic"
        mark = self._peek()
        if mark == "*" or (mark in _QUANTIFIERS and not basic):
            self.position += 1
            return Repeat(atom, *_QUANTIFIERS[mark], self._preference())
        if not (self._take("\\{") if basic else self._take_bound_opening()):
            return atom
        self.notes.add("BOUNDS")
        least = most = self._count(0)
        ranged = self._take(",")
        if ranged:
            most = self._count(UNBOUNDED)
        if not self._peek():
            raise pattern_error("EBRACE")
        if least > most or not self._take("\\}" if basic else "}"):
            raise pattern_error("BADBR")
        preference = self._preference()
        return Repeat(atom, least, most, preference if ranged else 0)

    def _take_bound_opening(self) -> bool:
        before = self.position
        if self._take("{"):
            self._skip_blanks()
            if self._peek() in _DIGITS:
                return True
        self.position = before
        return False

    def _count(self, default: int) -> int:
        digits = ""
        self._skip_blanks()
        while self._peek() in _DIGITS:
            digits += self._next("EBRACE")
            self._skip_blanks()
        if digits and int(digits) > _LARGEST_BOUND:
            raise pattern_error("BADBR" if self._peek() else "EBRACE")
        return int(digits) if digits else default

    def _preference(self) -> int:
        if self.flavour == "advanced" and self._take("?"):
            self.notes.add("NONPOSIX")
            return SHORTEST
        return LONGEST

    # Atoms

    def _atom(self) -> Node:
        if self._peek() in _QUANTIFIERS or self._take_bound_opening():
            raise pattern_error("BADRPT")
        character = self._next("EPAREN")
        if character == "(":
            return self._parenthesized()
        if character in "^$":
            return self._anchor(character)
        if character == "\\":
            return self._escape()
        if character == "{":
            self.notes |= {"BRACES", "UNSPEC"}
        elif character == ")":
            self.notes.add("PBOTCH")
        return self._simple_atom(character)

    def _basic_atom(self, before: list[Node]) -> Node:
        if self._take("\\("):
            return self._group(True)
        character = self._next("EPAREN")
        if character == "\\":
            if self._at("{"):
                raise pattern_error("BADRPT")
            if self._peek() in _WORD_EDGES:
                self.notes.add("NONPOSIX")
                return self._word_constraint(_WORD_EDGES[self._next("EESCAPE")])
            if self._peek() in _DIGITS and not self._at("0"):
                return self._back_reference(int(self._next("EESCAPE")))
            return self._escape()
        if character == "*" and before:
            kind = before[0].kind if isinstance(before[0], Constraint) else ""
            if before[1:] or kind not in ("start", "line start"):
                raise pattern_error("BADRPT")
        if character == "$":
            self._skip_blanks()
        if (character == "^" and not before) or (
            character == "$" and self._at_branch_end()
        ):
            if self.depth:
                self.notes.add("UNSPEC")
            return self._anchor(character)
        return self._simple_atom(character)

    def _simple_atom(self, character: str) -> Node:
        if character == ".":
            return self._all_but(0)
        if character != "[":
            return self._literal(ord(character))
        for mark, kind in _WORD_EDGES.items():
            if self._take(f"[:{mark}:]]"):
                self.notes.add("NONPOSIX")
                return self._word_constraint(kind)
        return self._bracket()

    def _anchor(self, mark: str) -> Node:
        if self.line_anchor:
            return Constraint("line start" if mark == "^" else "line end")
        return Constraint("start" if mark == "^" else "text end")

    def _word_constraint(self, kind: str) -> Node:
        self.notes.add("LOCALE")
        return Constraint(kind)

    def _literal(self, code: int) -> Node:
        return Characters(self._range(code, code))

    def _range(self, low: int, high: int) -> int:
        if self.nocase:
            return self.alphabet.in_any_case(low, high)
        return self.alphabet.between(low, high)

    def _all_but(self, members: int) -> Node:
        if self.line_stop:
            members |= 1 << ord("\n")
        return Characters(self.alphabet.everything ^ members)

    def _parenthesized(self) -> Node:
        if self.flavour != "advanced" or not self._take("?"):
            return self._group(not self.looking_ahead)
        self.notes.add("NONPOSIX")
        kind = self._next("BADRPT")
        if kind == ":":
            return self._group(False)
        if kind not in "=!":
            raise pattern_error("BADRPT")
        self.notes.add("LOOKAHEAD")
        outer, self.looking_ahead = self.looking_ahead, True
        body = self._group(False).body
        self.looking_ahead = outer
        return Lookahead(kind, body)

    def _group(self, captures: bool) -> Group:
        if captures:
            self.groups.append(None)
        number = len(self.groups) if captures else 0
        self.depth += 1
        group = Group(self._alternatives(), number)
        self.depth -= 1
        if not self._take("\\)" if self.flavour == "basic" else ")"):
            raise pattern_error("EPAREN")
        if captures:
            self.groups[number - 1] = group
        return group

    def _back_reference(self, number: int) -> Node:
        self.notes.add("BACKREF")
        group = self.groups[number - 1] if number <= len(self.groups) else None
        if group is None or self.looking_ahead:
            raise pattern_error("ESUBREG")
        return BackReference(group, self.nocase)

    # Escapes

    def _escape(self) -> Node:
        letter = self._peek()
        if self.flavour != "advanced":
            if letter.isalnum():
                self.notes |= {"BSALNUM", "UNSPEC"}
            return self._literal(ord(self._next("EESCAPE")))
        if letter.isalnum():
            self.notes.add("NONPOSIX")
        if letter in _CONSTRAINT_ESCAPES:
            kind = _CONSTRAINT_ESCAPES[self._next("EESCAPE")]
            return self._word_constraint(kind) if "word" in kind else Constraint(kind)
        if letter.lower() in _CLASS_ESCAPES:
            members = self._class(_CLASS_ESCAPES[self._next("EESCAPE").lower()])
            return Characters(members) if letter.islower() else self._all_but(members)
        number = self._take_reference_number()
        if number:
            return self._back_reference(number)
        return self._literal(self._escaped_code())

    def _take_reference_number(self) -> int:
        """The number after a backslash, unless it is an octal code."""
        if self._peek() not in _DIGITS:
            return 0
        found = python_pattern("[1-9][0-9]*").match(self.pattern, self.position)
        if not found or (len(found[0]) > 1 and int(found[0]) > len(self.groups)):
            return 0
        self.position = found.end()
        return int(found[0])

    def _escaped_code(self) -> int:
        if self._peek() in _DIGITS:
            self.notes.add("UNPORT")
            return self._code(8, 3, 0xFF)
        letter = self._next("EESCAPE")
        if not letter.isalnum():
            return ord(letter)
        self.notes.add("NONPOSIX")
        if letter in "cex":
            self.notes.add("UNPORT")
        if letter in "ae":
            self.notes.add("LOCALE")
        if letter in _CHARACTER_ESCAPES:
            return ord(_CHARACTER_ESCAPES[letter])
        if letter in _HEX_ESCAPE_DIGITS:
            return self._code(16, _HEX_ESCAPE_DIGITS[letter], 0x10FFFF)
        if letter == "c":
            return ord(self._next("EESCAPE")) & 0x1F
        raise pattern_error("EESCAPE")

    def _code(self, base: int, most_digits: int, largest: int) -> int:
        start, code = self.position, 0
        for character in self.pattern[start : start + most_digits]:
            digit = "0123456789abcdef".find(character.lower(), 0, base)
            if digit < 0 or code * base + digit > largest:
                break
            code = code * base + digit
            self.position += 1
        if self.position == start:
            raise pattern_error("EESCAPE")
        return code

    # Bracket expressions

    def _class(self, name: str) -> int:
        self.notes.add("LOCALE")
        if self.nocase and name in ("lower", "upper"):
            name = "alnum"
        return self.alphabet.named(name)

    def _bracket(self) -> Node:
        negated = self._take("^")
        members = self._bracket_item(True)
        while not self._take("]"):
            members |= self._bracket_item(False)
        return self._all_but(members) if negated else Characters(members)

    def _at_range_dash(self) -> bool:
        return self._at("-") and not self._at("-]")

    def _bracket_item(self, is_first: bool) -> int:
        if self._at_range_dash() and not is_first:
            raise pattern_error("ERANGE")
        if self._take("[:"):
            name = self._bracketed_name(":]")
            if name not in CLASS_NAMES:
                raise pattern_error("ECTYPE")
            return self._class(name)
        if self._take("[="):
            self.notes.add("LOCALE")
            code = self._collating_element("=]")
            return self._range(code, code)
        if self._at_class_escape():
            self.notes |= {"BBS", "NONPOSIX"}
            self.position += 2
            return self._class(_CLASS_ESCAPES[self._peek(-1)])
        low = high = self._bracket_character()
        if self._at_range_dash():
            self.position += 1
            if self._at("[:") or self._at("[=") or self._at_class_escape():
                raise pattern_error("ERANGE")
            high = self._bracket_character()
            if high < low:
                raise pattern_error("ERANGE" if self._peek() else "EBRACK")
            if high > low:
                self.notes.add("UNPORT")
        return self._range(low, high)

    def _at_class_escape(self) -> bool:
        escapes = self.flavour == "advanced" and self._at("\\")
        return escapes and self._peek(1) in _CLASS_ESCAPES

    def _bracket_character(self) -> int:
        if self._take("[."):
            return self._collating_element(".]")
        character = self._next("EBRACK")
        if character == "\\":
            self.notes.add("BBS")
            if self.flavour == "advanced":
                self.notes.add("NONPOSIX")
                if self._take_reference_number():
                    raise pattern_error("EESCAPE")
                return self._escaped_code()
        return ord(character)

    def _bracketed_name(self, closing: str) -> str:
        start, end = self.position, self.pattern.find(closing, self.position)
        self.position = end + 2
        if end < 0 or not self._peek():
            raise pattern_error("EBRACK")
        return self.pattern[start:end]

    def _collating_element(self, closing: str) -> int:
        name = self._bracketed_name(closing)
        if len(name) > 1:
            self.notes.add("LOCALE")
        code = named_character(name)
        if code is None:
            raise pattern_error("ECOLLATE")
        return code
