"""Each rule is a pattern and its replacement, both in Python.

In a pattern, a lower-case name has that role (see `roles`), and a name in capitals is any
expression. In a replacement, `...` is the code that matched, a name that starts with `_`
is a temporary, `SPELLING` is the Tcl name of the `cell`, and `yield x` gives the statement
its value.

A second holder stops a list or text from being changed in place. So an expression is left
in a temporary only if it is a `KEY` or a number, and a replacement's own temporaries
must hold nothing else either.
"""

from __future__ import annotations

from tcl2py.runtime.core.units.quick import MOST_ARGUMENTS

# What these stand for may stay in a temporary after its statement.
MAY_STAY = frozenset(("KEY", "NAME", "OBJECT", "M", "N", "ENTRIES"))
# These stand only for a literal identifier, and for one and the same variable.
LITERAL, LOCAL = "NAME", "LOCAL"

_TEXT = """(
    KEY if type(KEY) is str else numerals.get(KEY) or f'{KEY}' if type(KEY) is int else None
)"""
_SEQUENCE = "(type(X) is list or type(X) is tuple)"
_INTEGERS = "type(M) is int and type(N) is int"
_IN_WORD = "-4611686018427387904 < N and N < 4611686018427387904"
_TRUNCATED = f"""(
    N if type(N) is int and {_IN_WORD}
    else int(N) if type(N) is float and -1e18 < N and N < 1e18 else ...
)"""
_ELEMENTS = "(_e := cell.__elements__)"
_NAMED_ELEMENTS = "NAME in v.__cells__ and (_e := v.__cells__[NAME].__elements__)"
_SCALAR = "type(_n := (_e := tcl._interp.frame.values).get(NAME)) is int"
_DECLARED = "type(_c := namespace._cells.get(NAME)) is Var and _c.declared"
_GLOBAL = "type(_c := shared._cells.get(NAME)) is Var"
_OWN = "type(_c := self.__cells__[NAME]) is Var"

# Tried first where an operator takes the result, and so fails unless it is a number.
OPERANDS = {
    "number(N)": """
        N if type(N) is int or type(N) is float else operands[N] if type(N) is str else ...
    """,
}

# Tried first in the field of an f-string.
FIELDS = {
    "to_str(X)": "X if type(X) is str or type(X) is int else ...",
}

EXPRESSIONS = {
    # Conversions
    "number(X)": "X if type(X) is int or type(X) is float else ...",
    "integer(N)": "N if type(N) is int else ...",
    "to_int(N)": """
        N if type(N) is int else _n if type(N) is str and type(_n := operands[N]) is int else ...
    """,
    "normalized(X)": "X if type(X) is int else ...",
    "to_bool(N)": "N != 0 if type(N) is int else N if type(N) is bool else ...",
    "to_str(X)": "X if type(X) is str else ...",
    "to_list(X)": "X if type(X) is list else ...",
    "to_dict(X)": "X if type(X) is dict else ...",
    "defined(X, NAME)": "X if X is not None else ...",
    # Operators
    "checked(N)": "N if N == N else ...",
    "is_number(X)": "True if type(X) is int or type(X) is float else ...",
    "logical_not(N)": "not N if type(N) is int or type(N) is bool else ...",
    "equal(X, Y)": """
        X == Y if type(X) is type(Y) and (type(X) is int or type(X) is float) else ...
    """,
    "divide(M, N)": f"M // N if {_INTEGERS} and N else ...",
    "shift_left(M, N)": f"M << N if {_INTEGERS} and 0 <= N and N < 1024 else ...",
    "shift_right(M, N)": f"M >> N if {_INTEGERS} and 0 <= N else ...",
    "incr(M, N)": f"M + N if {_INTEGERS} else ...",
    "incr(M)": "M + 1 if type(M) is int else ...",
    "tcl.math_abs(N)": "(N if 0 <= N else -N) if type(N) is int else ...",
    "tcl.math_double(N)": f"""
        N + 0.0 if type(N) is int and {_IN_WORD} else N if type(N) is float and N == N else ...
    """,
    "tcl.math_int(N)": _TRUNCATED,
    "tcl.math_wide(N)": _TRUNCATED,
    # Values
    "is_empty(X)": """
        not X if type(X) is str or type(X) is list else False if type(X) is int else ...
    """,
    "lindex(X, 'end')": "X[-1] if type(X) is list and X else ...",
    "lindex(X, N)": f"""
        X[N] if {_SEQUENCE} and type(N) is int and 0 <= N and N < len(X) else ...
    """,
    "string_index(X, N)": """
        X[N] if type(X) is str and type(N) is int and 0 <= N and N < len(X) else ...
    """,
    "in_groups(X, 2)": "(X,) if type(X) is list and len(X) == 2 else ...",
    "padded(X, N)": "X if type(X) is list and len(X) == N else ...",
    "dict_get(X, KEY)": f"X[_k] if type(X) is dict and (_k := {_TEXT}) in X else ...",
    "dict_exists(X, KEY)": "KEY in X if type(X) is dict and type(KEY) is str else ...",
    # Variables
    "cell[KEY]": f"_e[_k] if {_ELEMENTS} and (_k := {_TEXT}) in _e else ...",
    "cell.exists(KEY)": f"""
        _k in _e if {_ELEMENTS} and (_k := {_TEXT}) is not None else ...
    """,
    # An error names the variable, which is slow to find out.
    "cell.unset()": "cell.unset(None, SPELLING)",
    "cell.unset(KEY)": "cell.unset(KEY, SPELLING)",
    "v[NAME, KEY]": f"_e[_k] if {_NAMED_ELEMENTS} and (_k := {_TEXT}) in _e else ...",
    "(NAME, KEY) in v": f"""
        _k in _e if {_NAMED_ELEMENTS} and (_k := {_TEXT}) is not None else ...
    """,
    "tcl.caller_var(NAME)": "tcl._interp.frame.cells.get(NAME) or ...",
    "tcl.caller_var(KEY)": "KEY if type(KEY) is Var or type(KEY) is SlowVar else ...",
    "tcl.global_var(NAME)": "tcl._interp.global_frame.cells.get(NAME) or ...",
    "tcl.set(NAME, X)": """
        setitem(_e, NAME, X) or X if NAME in (_e := tcl._interp.frame.values) else ...
    """,
    "tcl.incr(NAME)": f"setitem(_e, NAME, _n := _n + 1) or _n if {_SCALAR} else ...",
    "namespace.NAME": f"_c.value if {_DECLARED} else ...",
    "namespace.variable(NAME)": """
        _c if (_c := namespace._cells.get(NAME)) is not None and _c.declared else ...
    """,
    "namespace.variable(KEY)": """(
        _c
        if type(KEY) is str
        and (_h := tcl._interp.homes.get(KEY))
        and not _h[0].dying
        and (_c := _h[0].scope.cells.get(_h[1])) is not None
        and _c.declared
        else ...
    )""",
    "shared.NAME": f"_c.value if {_GLOBAL} else ...",
    "self.NAME": "self.__cells__[NAME].value",
    "self.variable(NAME)": "self.__cells__[NAME]",
}


def _calls(count: int) -> dict[str, str]:
    """These patterns are made by `spellings`. `KEY` is the `caller_key` of the literal word."""
    given = ", ".join(f"X{position}" for position in range(count))
    namespace = "tcl._interp.frame.namespace"

    def sending(word: str) -> str:
        return f"""(
            _f(_c, {word}, {given}) if (_f := _c.senders.get(KEY))
            else _c.invoke(tcl._interp, ({word}, NAME, {given}))
        )"""

    return {
        f"tcl._call_at(KEY, WORD, {given})": f"""(
            _f({given}) if (_f := {namespace}.callers.get(KEY))
            else tcl._call_word(WORD, {given})
        )""",
        f"tcl._send_at(KEY, OBJECT, NAME, {given})": f"""(
            {sending("OBJECT")}
            if type(OBJECT) is str and (_c := {namespace}.resolved.get(OBJECT)) is not None
            else tcl.call(OBJECT, NAME, {given})
        )""",
        f"self._send_at(KEY, NAME, {given})": f"""(
            {sending("'my'")} if (_c := self.__commands__.get('my')) is not None
            else tcl.call('my', NAME, {given})
        )""",
    }


for _count in range(MOST_ARGUMENTS + 1):
    EXPRESSIONS.update(_calls(_count))


_FITS = {
    "s": "type({0}) is str or type({0}) is int and 0 <= {0} and {0} < N",
    "f": "type({0}) is float and {0} == {0}",
    "i": "type({0}) is int and 0 <= {0} and {0} < N",
}


def formatting(kinds: str) -> dict[str, str]:
    """The rule for a literal format, made when one has these kinds of field."""
    names = [f"X{position}" for position in range(len(kinds))]
    given = "".join(f"{name}, " for name in names)
    tests = (_FITS[kind].format(name) for kind, name in zip(kinds, names, strict=True))
    return {f"tcl._format_{kinds}(DIRECT, N, WORD, {given})": f"""(
            DIRECT % ({given})
            if ({") and (".join(tests)}) and 'format' not in tcl._interp.overridden
            else tcl.format(WORD, {given})
        )"""}


def _counting(test: str, count: str, amount: str) -> str:
    return f"""
        if {test} and type({amount}) is int:
            {count} = _n = _n + {amount}
            yield _n
        else:
            ...
    """


def _increments(call: str, test: str, count: str) -> dict[str, str]:
    """`call` has `{}` where an amount would follow a comma."""
    return {
        call.format(", N").replace("(, ", "("): _counting(test, count, "N"),
        call.format("").replace("(, ", "("): _counting(test, count, "1"),
    }


def _assigning(test: str, target: str, result: str = "") -> str:
    return f"""
        if {test}:
            {target} = X
            {result}
        else:
            ...
    """


# As `Frame.open` does. The frame holds whatever these temporaries do.
_OPENING = """
    _f = tcl._interp.frame
    _v = _f.view = _f.preset.shape()
    _v.__dict__ = _f.values = ENTRIES
    _v.__cells__ = _f.cells
    _v.__interp__ = tcl._interp
    yield _v
"""


def _changing(holder: str, test: str, change: str) -> str:
    """An update in place of `_l`, which is emptied before the helper counts holders."""
    return f"""
        if {holder} and references(_l) <= SOLE_ITEM and {test}:
            {change}
            yield _l
            _l = None
        else:
            _l = None
            ...
    """


def _rebinding(kind: str, test: str, change: str) -> str:
    return f"""
        if type(LOCAL) is {kind} and references(LOCAL) <= SOLE_LOCAL and {test}:
            {change}
        else:
            ...
    """


def _appending(place: str, test: str, pieces: str) -> str:
    """Python extends a text in place only while a local is its one holder."""
    are_texts = " and ".join(f"type({piece}) is str" for piece in pieces)
    return f"""
        if {are_texts} and {test}:
            {place} = ''
            {"; ".join(f"_s += {piece}" for piece in pieces)}
            {place} = _s
            yield _s
            _s = None
        else:
            _s = None
            ...
    """


_TEXT_IN_FRAME = "type(_s := (_e := tcl._interp.frame.values).get(NAME)) is str"
_IN_CELL = "type(cell) is Var and type(_l := cell.value) is list"
_WITHIN = "type(N) is int and 0 <= N and N < len(_l)"
_IN_FRAME = "type(_l := tcl._interp.frame.values.get(NAME)) is list"
_COUNT = "type(_n := _c.value) is int"
_KEYED = f"(_k := {_TEXT}) is not None"

# A call here is the whole of a statement's value.
STATEMENTS = {
    "cell[KEY] = X": _assigning(f"{_ELEMENTS} is not None and {_KEYED}", "_e[_k]"),
    "v[NAME, KEY] = X": _assigning(
        f"{_NAMED_ELEMENTS} is not None and {_KEYED}", "_e[_k]"
    ),
    "namespace.NAME = X": _assigning(_DECLARED, "_c.value"),
    "shared.NAME = X": _assigning(_GLOBAL, "_c.value"),
    "self.NAME = X": _assigning(_OWN, "_c.value"),
    "tcl.frame(ENTRIES)": _OPENING,
    "LOCAL = lappend(LOCAL, X)": _rebinding(
        "list", "X is not LOCAL", "LOCAL.append(X)"
    ),
    "LOCAL = lset(LOCAL, N, X)": _rebinding(
        "list",
        "X is not LOCAL and type(N) is int and 0 <= N and N < len(LOCAL)",
        "LOCAL[N] = X",
    ),
    "LOCAL = dict_set(LOCAL, KEY, X)": _rebinding(
        "dict", f"X is not LOCAL and {_KEYED}", "LOCAL[_k] = X"
    ),
    "tcl.lappend(NAME, X)": _changing(_IN_FRAME, "True", "_l.append(X)"),
    "tcl.lset(NAME, N, X)": _changing(_IN_FRAME, _WITHIN, "_l[N] = X"),
    "tcl.dict_set(NAME, KEY, X)": _changing(
        _IN_FRAME.replace("list", "dict"), _KEYED, "_l[_k] = X"
    ),
    "tcl.append(NAME, X)": _appending("_e[NAME]", _TEXT_IN_FRAME, "X"),
    "tcl.append(NAME, X, Y)": _appending("_e[NAME]", _TEXT_IN_FRAME, "XY"),
    "cell.append(X)": _appending(
        "cell.value", "type(cell) is Var and type(_s := cell.value) is str", "X"
    ),
    "cell.lappend(X)": _changing(_IN_CELL, "True", "_l.append(X)"),
    "cell.update(lset, N, X)": _changing(_IN_CELL, _WITHIN, "_l[N] = X"),
    "returning('-code', N, X)": """
        if type(N) is int and N == 0:
            return X
        else:
            ...
    """,
    "cell.set(X)": _assigning("type(cell) is Var", "cell.value", "yield X"),
    **_increments("tcl.incr(NAME{})", _SCALAR, "_e[NAME]"),
    **_increments("namespace.incr(NAME{})", f"{_DECLARED} and {_COUNT}", "_c.value"),
    **_increments("shared.incr(NAME{})", f"{_GLOBAL} and {_COUNT}", "_c.value"),
    **_increments("self.incr(NAME{})", f"{_OWN} and {_COUNT}", "_c.value"),
    **_increments(
        "cell.incr({})",
        "type(cell) is Var and type(_n := cell.value) is int",
        "cell.value",
    ),
    **_increments(
        "cell.incr({}, key=KEY)",
        f"{_ELEMENTS} and type(_n := _e.get(_k := {_TEXT})) is int",
        "_e[_k]",
    ),
}
