"""Built-in commands that are `sorted` or a method of `str`, for some operands."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence

from tcl2py.ir import types
from tcl2py.ir.nodes import Builtin, Node
from tcl2py.ir.program import Resolution
from tcl2py.lowering import build
from tcl2py.lowering.build import Code, call
from tcl2py.lowering.coercions import as_list
from tcl2py.lowering.emitter import Emitter
from tcl2py.runtime.core.names import tail_of

TRIMS = {
    "string trim": "strip",
    "string trimleft": "lstrip",
    "string trimright": "rstrip",
}
# Python's method, and the ASCII texts that only one of the two makes of other letters:
# Tcl's `i` of `İ`, and Python's `SS` of `ß` and `FI` of `ﬁ`.
_CASES = {
    "string tolower": ("lower", ["i"]),
    "string toupper": ("upper", ["SS", "FF", "FI", "FL", "ST"]),
}
_ORDERS = {"-ascii", "-decreasing", "-increasing", "-unique"}


def may_inline(out: Emitter, command: str) -> bool:
    """Whether a command that is not always inlined can be. If so, the module says that
    it relies on it."""
    if command in map(tail_of, out.options.surroundings.procs):
        return False
    out.module.program.resolutions.add(Resolution(out.body, command, inlined=True))
    return True


def as_native(out: Emitter, node: Builtin, words: Sequence[Code]) -> ast.expr | None:
    if node.spec is None or any(type(word.expr) is ast.Starred for word in words):
        return None
    if node.name in TRIMS and len(words) == 1 and words[0].is_a(types.STR):
        _rely_on_string(out)
        return build.method(words[0].expr, TRIMS[node.name], build.name("WHITESPACE"))
    return _sorted(out, words) if node.name == "lsort" else None


def _rely_on_string(out: Emitter) -> None:
    out.module.program.resolutions.add(Resolution(out.body, "string", inlined=True))


def _sorted(out: Emitter, words: Sequence[Code]) -> ast.expr | None:
    options, source = [word.text for word in words[:-1]], words[-1]
    has_texts = types.within(types.element_of(source.type), types.STR)
    if not has_texts or source.text is not None or not _ORDERS.issuperset(options):
        return None
    is_reversed = "-decreasing" in options
    if (is_reversed and "-increasing" in options) or not may_inline(out, "lsort"):
        return None
    texts = as_list(source, out.floats).expr
    texts = build.argument_of(texts, "list") or texts
    named = {"reverse": build.const(True)} if is_reversed else {}
    return call(
        "sorted", call("set", texts) if "-unique" in options else texts, **named
    )


def with_native_case(
    out: Emitter, node: Node, code: Code, choices: Iterable[str | None]
) -> Code:
    """`text.lower()`, where that is only compared with these texts, and equals one of
    them just when `string tolower` does."""
    if not out.options.port or type(node) is not Builtin or node.name not in _CASES:
        return code
    method, doubtful = _CASES[node.name]
    is_same = all(
        text is not None and text.isascii() and not any(d in text for d in doubtful)
        for text in choices
    )
    match code.expr:
        case ast.Call(ast.Attribute(), [text]) if is_same and node.spec is not None:
            is_whole = type(text) is not ast.Starred
            if is_whole and types.within(node.operands[0].type, types.STR):
                _rely_on_string(out)
                return Code(build.method(text, method), types.STR)
    return code
