"""Lowers a whole file, and names what lives at the top of the module."""

from __future__ import annotations

import ast
import builtins
import re
from collections import Counter
from functools import cached_property
from typing import Any

from tcl2py.analysis.facts import (
    MOST_TRACKED_VARIABLES,
    Body,
    Definition,
    FileFacts,
    Kind,
    parent_of,
    tail_of,
)
from tcl2py.analysis.resolving import without_comments

from . import build
from .build import Code
from .emitter import Emitter
from .functions import lower_function, lower_until_stable
from .naming import RESERVED, TEMPORARIES, LocalNames, first_free, identifier
from .nodes import Block

_INFINITY = re.compile(
    r"(?<![\w$])(?:Inf|inf|Infinity)\b|e\+?30[0-9]\b|/ *0\.0*(?![0-9])"
)
_ENTANGLES_VARIABLES = re.compile(r"\btrace\s+(?:add\s+)?v|\buplevel\b.*\bupvar\b")
_ASKS_FOR_BODIES = re.compile(
    r"\binfo\s+(?:body\s+(?![\w:]+[\s\]])|(?:class|object)\s+(?:def|con|des))|(?:enter|leave)step"
)
_ASKS_FOR_BODY = re.compile(r"\binfo\s+body\s+(?:[\w:]*::)?(\w+)")


class Module:
    def __init__(self, file: FileFacts) -> None:
        self.file = file
        self.options = file.options
        # A module-level name that is not a proc's differs from every variable's.
        self._variables = {
            f"{n}{tail}" for b in file.bodies for n in b.variables for tail in ("", "_")
        }
        self._variables |= TEMPORARIES
        self.functions_in_progress = 0
        self.taken: set[str] = set()
        self._named: dict[object, str] = {}
        self.hosts = {
            host: self.name_for(("host", host), host.rpartition(".")[2])
            for host in self.options.hosts
        }
        self._namespaces: dict[str, str] = {}
        self._name_procs()

    @cached_property
    def keeps_bodies(self) -> bool:
        options = self.options
        return (
            options.in_memory
            or options.frames
            or bool(_ASKS_FOR_BODIES.search(self.file.text))
        )

    def keeps_body(self, definition: Definition) -> bool:
        """Whether a proc's Tcl text may be needed when it runs."""
        if self.keeps_bodies or definition.full_name in self.file.moved:
            return True
        return tail_of(definition.body.name) in self._bodies_asked_for

    @cached_property
    def _bodies_asked_for(self) -> set[str]:
        return set(_ASKS_FOR_BODY.findall(self.file.text))

    @cached_property
    def mentions_infinity(self) -> bool:
        return bool(_INFINITY.search(without_comments(self.file.text)))

    @cached_property
    def _entangles_variables(self) -> bool:
        return bool(_ENTANGLES_VARIABLES.search(self.file.text))

    def trusts_frame_types(self, body: Body) -> bool:
        """Whether a variable in a frame keeps its type from one call to the next."""
        if not self.options.assumes or body.aliases or self._entangles_variables:
            return False
        few = len(body.variables) <= MOST_TRACKED_VARIABLES
        return few and body.kind in (Kind.FILE, Kind.PROC, Kind.LAMBDA)

    # Names

    def _name_procs(self) -> None:
        definitions = self.file.definitions
        full_names = {d.full_name or d.body.name for d in definitions}
        tails = Counter(identifier(tail_of(name), "proc") for name in full_names)
        for definition in sorted(definitions, key=lambda d: d.body.line):
            full_name = definition.full_name or definition.body.name
            base = identifier(tail_of(full_name), "proc")
            taken = base in RESERVED or hasattr(builtins, base) or base in self.taken
            if (taken or tails[base] > 1) and parent_of(full_name) != "::":
                base = identifier(f"{tail_of(parent_of(full_name))}_{base}", "proc")
            elif base in RESERVED or hasattr(builtins, base):
                base += "_"
            definition.function_name = first_free(base, self.taken)
            self.taken.add(definition.function_name)

    def name_for(self, key: object, base: str) -> str:
        """A module-level name, the same each time that it is asked for by `key`."""
        if key not in self._named:
            self._named[key] = first_free(
                identifier(base, "value"), self.taken, self._variables
            )
            self.taken.add(self._named[key])
        return self._named[key]

    def names_used_by(self, body: Body) -> set[str]:
        names = {site.direct.function_name for site in body.calls if site.direct}
        names.update(self._function_names.get(child, "") for child in body.children)
        return names.union(self.hosts.values(), *map(self.names_used_by, body.children))

    @cached_property
    def _function_names(self) -> dict[Body, str]:
        return {
            definition.body: definition.function_name
            for definition in self.file.definitions
        }

    def namespace(self, full_name: str) -> ast.expr:
        """The module's object for a namespace."""
        if full_name not in self._namespaces:
            base = tail_of(full_name) or "root"
            if identifier(base, "value") in self.taken | self._variables | RESERVED:
                base += "_ns"
            self._namespaces[full_name] = self.name_for(("namespace", full_name), base)
        return build.name(self._namespaces[full_name])

    # Definitions that are made once, ahead of the code that uses them

    def hoist(self, out: Emitter, key: object, base: str, value: ast.expr) -> ast.expr:
        name = self.name_for(key, base)
        out.hoisted[key] = [build.assign(name, value)]
        return build.name(name)

    def compiled_literal(self, out: Emitter, body: Body, has_text: bool = True) -> str:
        """The name of a literal lambda or script, which is defined ahead."""
        name = self.name_for(body, body.name)
        function = lower_function(self, body)
        decorator = None
        if body.kind is Kind.LAMBDA:
            named = {"frame": build.const(True)} if body.framed else {}
            if function.parameters is not None:
                named["params"] = build.const(function.parameters)
            if body.namespace != "::":
                named["namespace"] = build.const(body.namespace)
            decorator = build.tcl("lambda", build.const(body.text), **named)
        elif has_text:
            decorator = build.tcl("script", build.const(body.text))
        statement = function.definition(name, decorator)
        build.mark(statement, "line", body.line)
        out.hoisted.update(function.hoisted)
        out.hoisted[body] = [statement]
        return name

    # The module

    def lower(self) -> list[ast.stmt]:
        """Everything after the imports."""
        top = self.file.top
        names = LocalNames((), self.taken)
        out = lower_until_stable(self, top, names, self._emit_file)
        statements = out.block
        if self.file.returns_early:
            scope = ast.withitem(build.tcl("file_scope"), None)
            statements = [ast.With([scope], build.filled(statements))]
        start = build.call(
            "start", build.call("globals"), build.const(self.file.filename)
        )
        opening = [build.assign("tcl", start)]
        if out.view_used:
            opening.append(build.assign("v", build.attribute("tcl", "variables")))
        return [*opening, *self.opening(), build.Note(), *statements]

    def opening(self) -> list[ast.stmt]:
        """Make the objects for the host modules and namespaces that the code uses."""
        opening = [
            build.assign(n, build.tcl("host", build.name(n)))
            for n in self.hosts.values()
        ]
        for full_name, name in self._namespaces.items():
            spelled = full_name[2:] if full_name in self.file.relative else full_name
            opening.append(
                build.assign(name, build.tcl("namespace", build.const(spelled)))
            )
        return opening

    def _emit_file(self, out: Emitter) -> None:
        block = self.file.top.node
        assert isinstance(block, Block)
        out.at_module_level = True

        def keep(code: Code) -> None:
            if code.text != "":
                out.add(build.assign("__tcl_result__", code.expr))

        last = block.commands[-1] if block.commands else None
        for item in block.items:
            start = len(out.block)
            out.run(item, keep if item is last and item.is_result else None)
            out.block[start:start] = out.take_hoisted()

    def facts(self) -> dict[str, Any]:
        """What `runtime.units.Unit` wants to know, apart from lines."""
        file = self.file
        facts = {
            "fixed": {
                space: " ".join(sorted(names))
                for space, names in sorted(file.fixed.items())
            },
            "ensembles": sorted(
                {
                    str(s.direct.body.namespace)
                    for b in file.bodies
                    for s in b.calls
                    if s.direct and s.skipped
                }
            ),
            "has_bodies": self.keeps_bodies,
            "bound": [d.function_name for d in file.definitions if _is_bound(d.body)],
            "names": {
                d.function_name: d.body.name
                for d in file.definitions
                if d.function_name != d.body.name
                and any(site.direct for site in d.callers)
            },
        }
        return {key: value for key, value in facts.items() if value}


def _is_bound(body: Body) -> bool:
    return body.bound or any(
        site.direct and body.namespace != "::" for site in body.calls
    )
