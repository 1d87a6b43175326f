"""Chooses the links that need no line of their own, and read as `owner.name`."""

from __future__ import annotations

from collections import defaultdict
from keyword import iskeyword

from tcl2py.ir.bodies import Body, Kind, Usage
from tcl2py.ir.nodes import Target
from tcl2py.ir.program import Program

# The owners have these attributes of their own.
_METHODS = frozenset("append evaluate incr is_as_compiled lappend variable".split())


def choose_attributes(program: Program) -> None:
    options = program.options
    declared: dict[str | None, set[str]] = defaultdict(set)
    for body in program.bodies:
        if body.kind is Kind.NAMESPACE and body.is_loading:
            declared[body.namespace] |= body.declared
    for body in program.bodies:
        for name, usage in body.variables.items():
            if usage.owner is None or not _can_be_attribute(name, usage):
                continue
            # Looking it up once is faster than an attribute in each round.
            if usage.in_loop and body.plain and not options.port:
                continue
            if usage.owner is Target.INSTANCE:
                usage.is_attribute = True
            elif body.plain and not (options.in_memory or usage.is_shared):
                # `variable` declares it even if it then goes unused, which can be seen.
                is_declared = options.port or name in declared[body.namespace]
                usage.is_attribute = usage.owner is Target.GLOBAL or (
                    is_declared and _has_fixed_namespace(body)
                )


def _can_be_attribute(name: str, usage: Usage) -> bool:
    is_spellable = name.isascii() and name.isidentifier() and name[0] != "_"
    is_free = name not in _METHODS and not iskeyword(name)
    return is_spellable and is_free and not usage.needs_var


def _has_fixed_namespace(body: Body) -> bool:
    return body.kind is Kind.PROC and body.namespace is not None
