"""`proc` and `namespace eval`."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.grammar.nodes import Word
from tcl2py.ir.bodies import Definition, Kind, Parameter
from tcl2py.ir.definitions import LazyProc, NamespaceEval, ProcDefinition
from tcl2py.ir.nodes import Node, literal
from tcl2py.runtime.core.names import parent_of, qualified, tail_of
from tcl2py.runtime.core.routines import parse_parameters
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from .forms import form
from .reader import Reader
from .words import trailing_text

# A `with` statement takes one of Python's 20 nested blocks.
MOST_BLOCKS_AROUND_WITH = 12


def parameters_in(word: Word) -> list[Parameter] | None:
    """The parameters that a word lists, or None if it is computed or faulty."""
    if word.text is None:
        return None
    try:
        return [
            Parameter(name, None if default is None else to_str(default))
            for name, default in parse_parameters(word.text)
        ]
    except TclError:
        return None


def _is_relative(reader: Reader, written: str) -> bool:
    """Whether a name counts from wherever the file is loaded."""
    return reader.body.is_relative and not written.startswith("::")


@form("proc")
def read_proc(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 3:
        return None
    if reader.options.dynamic:
        reader.sight("define", words[:1])
        line = words[2].source.position(words[2].start)[0]
        origin = [literal(reader.program.filename), literal(str(line))]
        return LazyProc([*reader.words(words), *origin])
    parameters = parameters_in(words[1])
    if parameters is None or words[2].text is None:
        reader.sight("define", words[:1])
        return None
    name = words[0].text
    # A script that was passed to another proc may run in any namespace.
    outer = None if reader.body.kind is Kind.SCRIPT else reader.body.namespace
    full_name = None if name is None else qualified(outer, name)
    if full_name is None:
        reader.sight("define", words[:1])
    operands = [reader.word(words[0])]
    certain = reader.certain and full_name is not None
    namespace = full_name and parent_of(full_name)
    label = _last_literal(words[0]) if name is None else name
    is_relative = _is_relative(reader, name or "::")
    body = reader.read_body(
        Kind.PROC, label, namespace, words[2], parameters, is_relative
    )
    order = reader.next_order()
    definition = Definition(full_name, body, order, certain, reader.is_dead)
    reader.program.definitions.append(definition)
    return ProcDefinition(operands, definition)


def _last_literal(word: Word) -> str:
    """The tail of a computed name, if it is spelled out."""
    last = trailing_text(word) or ""
    return (tail_of(last) if "::" in last else "") or "computed"


@form("namespace eval")
def read_namespace_eval(reader: Reader, words: Sequence[Word]) -> Node | None:
    if len(words) != 2 or words[1].text is None or reader.options.dynamic:
        return None
    if reader.context.python_blocks > MOST_BLOCKS_AROUND_WITH:
        return None
    name = words[0].text
    outer = None if reader.body.kind is Kind.SCRIPT else reader.body.namespace
    namespace = qualified(outer, name) if name else None
    namespace = namespace and (namespace.rstrip(":") or "::")
    operands = [reader.word(words[0])]
    is_relative = _is_relative(reader, name or "::")
    body = reader.read_body(
        Kind.NAMESPACE, name or "", namespace, words[1], (), is_relative
    )
    return NamespaceEval(operands, body)
