"""Names what lives at the top of a module, and binds those that stand for Tcl's things."""

from __future__ import annotations

import ast
import builtins
import sys
from collections import Counter
from collections.abc import Container

from tcl2py.ir.bodies import Body, Definition
from tcl2py.ir.program import Program
from tcl2py.runtime.core.names import parent_of, tail_of

from . import build
from .naming import (
    LETTERS,
    RESERVED,
    TEMPORARIES,
    command_identifier,
    first_free,
    identifier,
)


def spelled_namespace(body: Body) -> str:
    """A body's namespace as its module names it: from where that is loaded, if relative."""
    namespace = body.namespace or "::"
    return namespace.removeprefix("::") if body.is_relative else namespace


class ModuleNames:
    def __init__(self, program: Program) -> None:
        # A module-level name that is not a proc's differs from every Python variable's.
        self._variables = {*TEMPORARIES, *LETTERS, "self"}
        for body in program.bodies:
            for name in body.python_variables:
                self._variables.update((name, f"{name}_", identifier(name, "_")))
        self.taken: set[str] = set()
        self._named: dict[object, str] = {}
        # The statements that open the module, by the name that each binds.
        self._bindings: dict[str, ast.expr] = {}
        self.commands: dict[str, ast.Call] = {}
        # For each library: the procs that are imported from it, with their names here.
        self.imported: dict[str, dict[str, str]] = {}
        self.hosts = {host: self._name_host(host) for host in program.options.hosts}
        self.functions: dict[Body, str] = {}
        self._name_procs(program.definitions)

    def _name_host(self, host: str) -> str:
        alias = getattr(sys.modules.get(host), "__tcl_alias__", host.rpartition(".")[2])
        name = self.name_for(("host", host), alias)
        self._bindings[name] = build.tcl("host", build.name(name))
        return name

    def _name_procs(self, definitions: list[Definition]) -> None:
        full_names = {each.full_name or each.body.name for each in definitions}
        tails = Counter(command_identifier(tail_of(name)) for name in full_names)
        for definition in sorted(definitions, key=lambda d: (d.is_dead, d.body.line)):
            full_name = definition.full_name or definition.body.name
            base = command_identifier(tail_of(full_name))
            is_reserved = base in RESERVED or hasattr(builtins, base)
            is_shared = is_reserved or base in self.taken or tails[base] > 1
            if is_shared and parent_of(full_name) != "::":
                base = identifier(f"{tail_of(parent_of(full_name))}_{base}", "proc")
            elif is_reserved:
                base += "_"
            self.functions[definition.body] = first_free(base, self.taken)
            self.taken.add(self.functions[definition.body])

    def name_for(self, key: object, base: str, suffix: str = "") -> str:
        """A name that is the same each time that it is asked for by `key`. It takes
        the suffix if the base is in use."""
        if key not in self._named:
            base = identifier(base, "value")
            is_used = base in self.taken or base in self._variables or base in RESERVED
            if is_used or hasattr(builtins, base):
                base += suffix
            self._named[key] = first_free(base, self.taken, self._variables)
            self.taken.add(self._named[key])
        return self._named[key]

    def used_by(self, body: Body) -> set[str]:
        """The names that a body's own variables must not hide."""
        names = {self.functions[site.direct.body] for site in body.calls if site.direct}
        # The runtime tells by its first parameter whether a method takes its object.
        is_told_by_self = body.supplied is not None and not body.is_given_frame
        names.update(["self"] if body.has_self or is_told_by_self else [])
        names.update(self.functions.get(child, "") for child in body.children)
        return names.union(self.hosts.values(), *map(self.used_by, body.children))

    def _bound(self, key: object, base: str, suffix: str, value: ast.expr) -> ast.expr:
        name = self.name_for(key, base, suffix)
        self._bindings.setdefault(name, value)
        return build.name(name)

    def namespace(self, spelled: str) -> ast.expr:
        """The object for a namespace. The empty name is the one that loads the module."""
        value = build.tcl("namespace", *([build.const(spelled)] if spelled else []))
        base = tail_of(spelled) or ("root" if spelled else "home")
        return self._bound(("namespace", spelled), base, "_ns", value)

    def globals(self) -> ast.expr:
        value = build.attribute("tcl", "globals")
        return self._bound("globals", "shared", "_globals", value)

    def array(self, full_name: str) -> ast.expr:
        value = build.tcl("elements", build.const(full_name))
        return self._bound(("array", full_name), tail_of(full_name), "_array", value)

    def command(self, word: str, is_checked: bool) -> ast.expr:
        """A function that calls whatever a word means at the time."""
        named = {"jumps": build.const(False)} if is_checked else {}
        value = build.tcl("command", build.const(word), **named)
        base = command_identifier(word)
        name = self.name_for(("command", word, is_checked), base, "_command")
        self._bindings.setdefault(name, self.commands.setdefault(name, value))
        return build.name(name)

    def library_proc(self, word: str, module: str) -> ast.expr:
        """With --port: a proc that is imported from another ported module."""
        name = self.name_for(("import", word), word, "_proc")
        self.imported.setdefault(module, {})[word] = name
        return build.name(name)

    def checked_call(self) -> ast.expr:
        """Calls a command that is trusted not to end its caller's loop."""
        value = build.attribute("tcl", "call_in_loop")
        return self._bound("call", "call", "_checked", value)

    def opening(self, defined: Container[str] = ()) -> list[ast.stmt]:
        """The bindings, but for those of the names that are `defined` further down."""
        bindings = self._bindings.items()
        return [
            build.assign(name, value) for name, value in bindings if name not in defined
        ]
