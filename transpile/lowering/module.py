"""Lowers a whole file."""

from __future__ import annotations

import ast
import re
from functools import cached_property

from tcl2py.analysis.linking import ASKS_FOR_BODIES, ASKS_FOR_BODY
from tcl2py.diagnostics import TODO
from tcl2py.ir.bodies import Body, Definition, Kind
from tcl2py.ir.control import FileResult
from tcl2py.ir.nodes import Block, Builtin, Formula, Node, Primitive
from tcl2py.ir.program import Program, without_comments
from tcl2py.runtime.core.names import tail_of
from tcl2py.runtime.core.units import RESULT

from . import build
from .build import Code
from .dispatch import STATEMENTS
from .emitter import Emitter
from .functions import Function, declarations, lower_function
from .hints import Note, Origins
from .module_names import ModuleNames
from .naming import LocalNames
from .reliances import TAKEN_FOR_GRANTED, start_arguments
from .results import convert_at_bindings

_INFINITY = re.compile(
    r"(?<![\w$])(?:Inf|inf|Infinity)\b|e\+?30[0-9]\b|/ *0\.0*(?![0-9])"
)


class Module:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.options = program.options
        self.names = ModuleNames(program)
        self.origins = Origins()
        self.functions: dict[Body, Function] = {}
        self._todos = [note for note in program.notes if note.code == TODO]
        # The modules of Python's standard library that the code uses.
        self.imports: set[str] = set()

    @cached_property
    def keeps_bodies(self) -> bool:
        options = self.options
        is_asked = options.surroundings.reads_bodies or self.program.matches(
            ASKS_FOR_BODIES
        )
        return options.in_memory or options.frames or is_asked

    def keeps_body(self, definition: Definition) -> bool:
        """Whether a proc's Tcl text may be needed when it runs."""
        if self.keeps_bodies or definition.full_name in self.program.bindings.moved:
            return True
        return tail_of(definition.body.name) in self._bodies_asked_for

    @cached_property
    def _bodies_asked_for(self) -> set[str]:
        return set(ASKS_FOR_BODY.findall(self.program.text))

    @cached_property
    def mentions_infinity(self) -> bool:
        return bool(_INFINITY.search(without_comments(self.program.text)))

    @cached_property
    def uses_builtins(self) -> set[Body]:
        resolutions = self.program.resolutions
        return {each.body for each in resolutions if each.word not in TAKEN_FOR_GRANTED}

    @cached_property
    def checked_words(self) -> set[str | None]:
        """The commands that a loop calls by name, trusting them not to end it."""
        sites = (site for body in self.program.bodies for site in body.calls)
        return {site.name for site in sites if site.in_loop and not site.jumps}

    # Definitions that are made once, ahead of the code that uses them

    def hoist(self, out: Emitter, key: object, base: str, value: ast.expr) -> ast.expr:
        name = self.names.name_for(key, base)
        out.hoisted[key] = [build.assign(name, value)]
        return build.name(name)

    def compiled_literal(self, out: Emitter, body: Body, has_text: bool = True) -> str:
        """The name of a literal lambda or script, which is defined ahead."""
        name = self.names.name_for(body, body.name)
        function = lower_function(self, body)
        decorator = None
        if body.kind is Kind.LAMBDA:
            named = dict(function.settings)
            if body.namespace != "::":
                named["namespace"] = build.const(body.namespace)
            decorator = build.method("tcl", "lambda_", build.const(body.text), **named)
        elif has_text:
            decorator = build.tcl("script", build.const(body.text))
        out.hoisted.update(function.hoisted)
        out.hoisted[body] = [function.definition(name, decorator)]
        return name

    # The module

    def lower(self) -> list[ast.stmt]:
        """Everything after the imports."""
        program, top = self.program, self.program.top
        own = top.python_variables
        out = Emitter(self, top, LocalNames(own, self.names.taken))
        self._emit_file(out)
        statements = out.block
        self._drop_imported_sources(statements)
        convert_at_bindings(statements, self.names.commands, self.origins)
        if program.returns_early:
            statements = [build.with_block(build.tcl("file_scope"), None, statements)]
        arguments = start_arguments(program, self.names, self.keeps_bodies)
        source = build.const(program.filename)
        start = build.call("start", build.call("globals"), source, **arguments)
        opening = [build.assign("tcl", start)]
        if out.view_used:
            opening.append(build.assign("v", build.attribute("tcl", "variables")))
        classes = {each.name for each in statements if isinstance(each, ast.ClassDef)}
        opening += self.names.opening(classes if self.options.port else ())
        if own:
            spelled = out.names.python
            listed = [
                n if spelled[n] == n else f"{n}={spelled[n]}" for n in sorted(own)
            ]
            opening.append(
                ast.Expr(build.tcl("own_globals", build.const(" ".join(listed))))
            )
            opening += declarations(out)
        return [*opening, *([] if self.options.in_memory else [Note()]), *statements]

    def _emit_file(self, out: Emitter) -> None:
        block = self.program.top.node
        assert isinstance(block, Block)
        out.at_module_level = True

        def keep(code: Code) -> None:
            if not (isinstance(code.expr, ast.Constant) and code.expr.value == ""):
                out.add(build.assign(RESULT, code))

        last = block.commands[-1] if block.commands else None
        gives_result = last is not None and self._gives_result(last)
        STATEMENTS[Block](out, block, keep if gives_result else None)

    def take_todos(self, command: Node) -> list[ast.stmt]:
        """The comments for what is left to port in a command."""
        site = command.site
        if site is None or not self._todos:
            return []
        first, last = site.source.position(site.start), site.source.position(site.end)
        taken = [n for n in self._todos if first <= (n.line, n.column) <= last]
        self._todos = [note for note in self._todos if note not in taken]
        return [Note(f"# TODO(tcl2py): {note.message}") for note in taken]

    def _drop_imported_sources(self, statements: list[ast.stmt]) -> None:
        """A library whose procs are imported need not be sourced as well."""
        imported = {f"{module}.tcl" for module in self.names.imported}
        lines = {each.line for each in self.program.sourced if each.name in imported}
        for statement in list(statements) if lines else ():
            site = self.origins.commands.get(statement)
            is_source = site is not None and site.words[0].text == "source"
            if site and is_source and site.source.position(site.start)[0] in lines:
                statements.remove(statement)

    def _gives_result(self, last: Node) -> bool:
        """Whether a file's last command is to be kept as the result of `source`."""
        if self.options.keeps_result:
            return True
        if type(last) is Builtin:
            return last.spec is not None and not last.spec.takes_interp
        return isinstance(last, FileResult | Primitive | Formula)

    def direct_functions(self) -> dict[str, str]:
        """The functions that are called directly, with their procs' qualified names."""
        return {
            self.names.functions[each.body]: spelled_name(each)
            for each in self.program.definitions
            if any(site.direct for site in each.callers)
        }

    def called_names(self) -> dict[str, str]:
        """Their names as they were written, where those are not the functions' own."""
        named = {
            self.names.functions[e.body]: e.body.name for e in self.program.definitions
        }
        return {f: named[f] for f in self.direct_functions() if named[f] != f}


def spelled_name(definition: Definition) -> str:
    name = str(definition.full_name)
    return name.removeprefix("::") if definition.body.is_relative else name
