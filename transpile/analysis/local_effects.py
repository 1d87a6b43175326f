"""What a body's own commands may do, leaving out the procs that it calls."""

from __future__ import annotations

from collections.abc import Container

from tcl2py import diagnostics
from tcl2py.diagnostics import Diagnostic
from tcl2py.ir.bodies import FAR, Body, CallSite, Kind
from tcl2py.ir.control import (
    Catch,
    DictScope,
    Each,
    Jump,
    Lines,
    Loop,
    Returning,
    TailCall,
    Template,
    Try,
    While,
)
from tcl2py.ir.definitions import (
    LazyProc,
    NamespaceEval,
    ObjectDefinition,
    Outlined,
    ProcDefinition,
    TypeDefinition,
)
from tcl2py.ir.nodes import (
    Apply,
    Arithmetic,
    Block,
    Builtin,
    Call,
    Comparison,
    Conditional,
    Exists,
    Expanded,
    Formula,
    Hole,
    HostBlock,
    Interpolation,
    Link,
    Literal,
    Logical,
    Node,
    Not,
    Primitive,
    Read,
    RegexpMatch,
    Target,
    TokenDeclaration,
    Uplevel,
    text_of,
    variable_of,
)
from tcl2py.ir.program import Program
from tcl2py.ir.walking import Walker
from tcl2py.reading.links import level_reach
from tcl2py.reading.words import is_qualified, leading_text, trailing_text
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.completion import CODE_NAMES
from tcl2py.runtime.core.names import tail_of

from . import builtins
from .enclosures import ALL_JUMPS, LOOP_JUMPS, Enclosure, Enclosures
from .sharing import share, share_mentioned, share_written

# These change nothing unless one of their parts does.
_ONLY_COMPUTE = frozenset(
    (Arithmetic, Block, Comparison, Conditional, Exists, Expanded, Formula, Hole)
    + (Interpolation, Logical, Not, Primitive, Read)
)
_MAKE_LISTS = ("list", "linsert", "concat", "lreplace")


def find_local_effects(program: Program, body: Body) -> None:
    """The bodies inside this one must have been done."""
    _Finder(program, body).visit(body.node)
    for why, line in body.doubts:
        arrays = {name for name, usage in body.variables.items() if usage.needs_var}
        share_mentioned(program, body, why, line, arrays)


class _Finder(Walker[None]):
    def __init__(self, program: Program, body: Body) -> None:
        self.program = program
        self.body = body
        self.enclosures = Enclosures()
        self.command: Node = body.node
        # How many nodes that change something have been seen.
        self.changes = 0

    def visit(self, node: Node) -> None:
        kind = type(node)
        if kind is Literal:
            return
        outer, before = self.command, self.changes
        if node.site is not None:
            self.command = node
        self.method_for(node)(self, node)
        if kind not in _ONLY_COMPUTE and not _only_computes(node):
            self.changes += 1
        node.changes, self.command = self.changes > before, outer

    def visit_Node(self, node: Node) -> None:
        for child in node.children():
            self.visit(child)

    def visit_within(self, node: Node | None, enclosure: Enclosure) -> None:
        if node is not None:
            with self.enclosures.within(enclosure):
                self.visit(node)

    def operands(self, node: Node) -> None:
        for operand in node.operands:
            self.visit(operand)

    @property
    def position(self) -> tuple[int, int]:
        site = self.command.site
        return site.source.position(site.start) if site else (self.body.line, 1)

    def need_variables(self, why: str) -> None:
        self.body.need_variables(why, self.position[0])

    def need_mentioned(self, why: str, others: Container[str] = ()) -> None:
        share_mentioned(self.program, self.body, why, self.position[0], others)

    def note_compilation(self, command: str) -> None:
        note = Diagnostic(diagnostics.RUN_TIME_COMPILE, command, *self.position)
        self.program.notes.append(note)

    def may_jump(self) -> None:
        """The current command may raise any completion code."""
        loop = self.enclosures.reached_loop()
        if loop is not None:
            loop.raised = loop.leaves_early = True
        self.body.framed = self.body.raises = True

    def may_end_caller(self, levels: int = 1) -> None:
        self.body.jumps = max(self.body.jumps, min(levels, FAR))

    def runs_unseen_code(self) -> None:
        self.may_jump()
        self.body.expose()
        self.body.is_open = True

    # Calls

    def _add_call(self, site: CallSite) -> None:
        loop = self.enclosures.reached_loop()
        site.in_loop = loop is not None
        if loop is not None:
            loop.calls.append(site)

    def visit_Call(self, node: Call | Apply | TypeDefinition) -> None:
        self.operands(node)
        self._add_call(node.call)

    visit_Apply = visit_TypeDefinition = visit_Call

    def visit_HostBlock(self, node: HostBlock) -> None:
        self.visit_within(node.body, Enclosure(obstructs=ALL_JUMPS))

    def visit_Builtin(self, node: Builtin) -> None:
        self.operands(node)
        body, name = self.body, node.name
        if node.callback is not None:
            self._add_call(node.callback)
        body.framed |= node.spec is None or not node.is_blind
        body.is_open |= builtins.may_rebind(node)
        body.entangles |= builtins.may_entangle(node, body)
        if name == "proc":
            self.note_compilation(name)
        if node.is_blind:
            return
        if name in builtins.RUN_SCRIPTS:
            self._runs_script(node)
        elif name == "upvar":
            self._links_by_name(node)
        elif name in ("info level", "info frame"):
            only_own = name == "info level" and list(map(text_of, node.operands)) == [
                "0"
            ]
            body.reads_own_words = True
            if not only_own:
                body.expose()
        else:
            self._looks_at_frame(node)

    def _looks_at_frame(self, node: Builtin) -> None:
        name, words = node.name, node.words
        if name == "trace":
            self.body.expose()
            is_of_command = [word.text for word in words[1:2]] == ["command"]
            is_of_command &= len(words) > 2 and words[0].text in (
                "add",
                "remove",
                "info",
            )
            if not (is_of_command or all(map(is_qualified, words[1:3][-1:]))):
                self.need_mentioned("uses trace")
        elif name == "info vars" and words and is_qualified(words[0]):
            pass
        elif name == "info" and words and words[0].text in ("object", "class"):
            pass
        elif name == "info vars" and words and (words[0].text or "").isidentifier():
            asked = [str(words[0].text)]
            share(self.program, self.body, asked, f"uses {name}", self.position[0])
        elif name in builtins.NAME_ONE_VARIABLE and (named := _first_name(node)):
            share_written(
                self.program, self.body, [named], f"uses {name}", self.position[0]
            )
        elif name in builtins.SEE_VARIABLES:
            self.need_variables(f"uses {name}")
        elif name in ("global", "variable") and self.body.kind is Kind.FILE:
            pass  # the pass `variables` has shared those that it names
        elif name == "variable":
            self.need_mentioned("declares a variable under a computed name")
            self.body.expose()
        elif name.partition(" ")[
            0
        ] not in builtins.SEE_NAMESPACE or builtins.may_name_variables(node):
            self.need_variables(f"uses {name} in a way that may touch any variable")
            self.body.expose()

    def _links_by_name(self, node: Builtin) -> None:
        if not (self.body.kind.has_locals and builtins.linked_locals(node)):
            self.need_variables("uses upvar in a way that may touch any variable")
        self.program.traces_variables |= self.body.is_loading
        words = node.words
        level = words[0] if len(words) % 2 else None
        is_open = any(word.expand for word in words)
        self.body.expose(FAR if is_open else level_reach(level))

    def _runs_script(self, node: Builtin) -> None:
        body, name = self.body, node.name
        script = node.operands[0] if node.operands else None
        first = text_of(script)
        self.runs_unseen_code()
        if not self._is_ported_call(node):
            why = f"runs {name} on text that is only known at run time"
            others = self._names_of_other_files() if name == "source" else ()
            # A template is there to name the variables of the proc that fills it in.
            is_template = name == "subst" and not _is_array_name(node)
            self.need_mentioned(why, body.variables if is_template else others)
            body.evaluates = True
        if name == "return" or name in ("tailcall", "yieldto"):
            self.may_end_caller()
        elif name == "eval" and first in (None, "return", "::return", "uplevel"):
            if not self.enclosures.catches("return"):
                self.may_end_caller()
        if name in ("tailcall", "yieldto"):
            body.expose(1)
        elif name == "uplevel" or (name == "eval" and first in ("upvar", "uplevel")):
            body.expose(FAR)
        is_compiled = name == "time" and type(script) is Literal and script.compiled
        if name not in builtins.RUN_WITHOUT_PARSING and not is_compiled:
            self.note_compilation(name)

    def _names_of_other_files(self) -> Container[str]:
        """Those of the body's variables that a file which it sources may use."""
        variables, surroundings = self.body.variables, self.program.options.surroundings
        self.program.lent_variables.update(variables)
        is_alone = not surroundings.namespaces
        return variables if is_alone else surroundings.sourced_variables

    def _is_ported_call(self, node: Builtin) -> bool:
        """With --port, an `eval` that only spreads lists into a call is taken for that
        call, and a sourced file uses only the globals that it is seen to."""
        if not self.program.options.port or not node.operands:
            return False
        if node.name == "source":
            return self.body.kind is Kind.FILE
        words = node.operands
        first = words[0]
        if isinstance(first, Primitive | Builtin) and first.name in _MAKE_LISTS:
            words = [*first.operands, *words[1:]]
        texts = [text for word in words if (text := text_of(word)) is not None]
        is_plain = all(
            type(word) is not Interpolation for word in node.operands
        ) and not any(
            text.removeprefix("::") in FAMILY_OF
            or text in self.body.variables
            or not set("$[;\n ").isdisjoint(text)
            for text in texts
        )
        return node.name == "eval" and len(words) > 1 and is_plain

    def visit_Uplevel(self, node: Uplevel) -> None:
        self.operands(node)
        body = self.body
        reach = FAR if node.reach and node.looks_further else node.reach
        if node.only_asks and (reach == 1 or reach > 1 and _is_one_command(node)):
            body.expose()
            return
        self.runs_unseen_code()
        body.expose(reach)
        self.may_end_caller()
        script = node.operands[-1]
        # Such a script may give a global a second name.
        self.program.traces_variables |= node.looks_further and not node.reach
        if type(script) is Literal and script.compiled is not None:
            return
        body.entangles = True
        if not (node.is_listed or node.only_asks):
            self.note_compilation("uplevel")
            body.evaluates = body.evaluates or reach > 0

    def visit_Link(self, node: Link) -> None:
        self.operands(node)
        body = self.body
        if node.target is Target.NAMESPACE:
            body.framed |= body.namespace is None or body.kind is not Kind.PROC
        elif node.target in (Target.IN_NAMESPACE, Target.TOKEN):
            body.framed = True
        elif node.target is Target.LEVEL and (node.is_qualified or node.reach > 1):
            body.expose(node.reach if node.reach > 1 else 0)
        elif node.target is Target.LEVEL and node.reach == 1:
            body.reach = max(body.reach, 1)
            other = node.operands[-1]
            body.reaches_unnamed |= not (variable_of(other) or type(other) is Literal)

    def visit_TokenDeclaration(self, node: TokenDeclaration) -> None:
        self.operands(node)
        self.body.framed = True

    # Definitions

    def visit_ProcDefinition(self, node: ProcDefinition | LazyProc) -> None:
        self.operands(node)
        self.body.framed = self.body.is_open = True

    visit_LazyProc = visit_ProcDefinition

    def visit_NamespaceEval(self, node: NamespaceEval | ObjectDefinition) -> None:
        self.operands(node)
        inner, body = node.body, self.body
        body.framed = True
        if type(node) is ObjectDefinition:
            body.expose()
            body.is_open = True
        has_computed_call = any(site.name is None for site in inner.calls)
        if inner.reach or inner.evaluates or has_computed_call:
            if not (self.program.options.port and body.kind is Kind.FILE):
                self.need_mentioned(
                    "runs a namespace's code that may look at its variables"
                )
        if inner.raises or inner.calls:
            self.may_jump()
            body.expose()

    visit_ObjectDefinition = visit_NamespaceEval

    def visit_Outlined(self, node: Outlined) -> None:
        self.runs_unseen_code()
        self.may_end_caller()
        self.body.entangles = True
        self.program.returns_early |= (
            self.body.is_loading and "return" in node.body.text
        )

    # Control

    def _visit_loop_body(self, node: Loop) -> None:
        self.visit_within(node.body, Enclosure(loop=node))

    def visit_While(self, node: While) -> None:
        if node.start is not None:
            self.visit(node.start)
        # A jump in the test belongs to the loop around this one.
        self.visit_within(node.test, Enclosure(obstructs=LOOP_JUMPS))
        self._visit_loop_body(node)
        self.visit_within(node.step, Enclosure(obstructs=LOOP_JUMPS))

    def visit_Each(self, node: Each | Lines) -> None:
        for child in node.children()[:-1]:
            self.visit(child)
        self._visit_loop_body(node)

    visit_Lines = visit_Each

    def visit_Catch(self, node: Catch) -> None:
        for child in node.children():
            if child is node.body:
                self.visit_within(child, Enclosure(catches=CODE_NAMES))
            else:
                self.visit(child)

    def visit_Template(self, node: Template) -> None:
        with self.enclosures.within(Enclosure(catches=CODE_NAMES)):
            self.operands(node)

    def visit_Try(self, node: Try) -> None:
        matches = [match for handler in node.handlers for match in handler.matches]
        codes = [1 if isinstance(match, str) else match for match in matches]
        caught = [CODE_NAMES[code] for code in codes if 0 < code < len(CODE_NAMES)]
        cleans_up = node.cleanup is not None
        self.visit_within(node.body, Enclosure(catches=caught, cleans_up=cleans_up))
        for handler in node.handlers:
            self.visit_within(handler.body, Enclosure(cleans_up=cleans_up))
        # Python frowns on a jump out of `finally`.
        self.visit_within(node.cleanup, Enclosure(obstructs=ALL_JUMPS))

    def visit_DictScope(self, node: DictScope) -> None:
        self.operands(node)
        self.visit_within(node.body, Enclosure(cleans_up=True))

    def _follow(self, jump: str) -> bool:
        """Whether a jump is Python's own."""
        body = self.body
        is_native = self.enclosures.follow(jump)
        if is_native is None or (
            is_native and jump == "return" and not body.kind.has_locals
        ):
            body.framed = body.raises = True
            if not body.kind.has_locals:
                self.may_end_caller()
            self.program.returns_early |= jump == "return" and body.is_loading
            return False
        return is_native

    def visit_Jump(self, node: Jump) -> None:
        self.operands(node)
        node.is_native = self._follow(node.word)

    def visit_Returning(self, node: Returning) -> None:
        self.operands(node)
        is_error = node.code in ("error", "1")
        node.is_failure = (
            node.gives_error
            and self.body.kind.has_locals
            and self.enclosures.lets_errors_out()
        )
        if node.is_failure:
            return
        self._follow("return")
        self.body.framed = self.body.raises = True
        if not node.level:
            self.may_jump()
        if not is_error or node.level != 1:
            levels = 1 if node.level is None else node.level
            self.may_end_caller(levels + 1 if node.code in ("return", "2") else levels)

    def visit_TailCall(self, node: TailCall) -> None:
        self.operands(node)
        body = self.body
        body.framed = body.raises = True
        # The command runs as if the proc's caller had called it.
        word = text_of(node.operands[0]) if node.operands else None
        if word not in (body.name, tail_of(body.name)):
            body.expose(1)
            body.entangles = body.is_open = True
            self.may_end_caller()


def _is_one_command(node: Uplevel) -> bool:
    script = node.operands[-1]
    is_plain = type(script) is Literal and set("$[;\n").isdisjoint(script.text)
    return len(node.operands) == 2 and (node.is_listed or is_plain)


def _first_name(node: Builtin) -> str | None:
    """The variable or array that a command's first word surely names."""
    if not node.words or node.words[0].expand:
        return None
    word = node.words[0]
    start, parenthesis, _ = (leading_text(word) or "").partition("(")
    is_element = parenthesis and (trailing_text(word) or "").endswith(")")
    return start if is_element else word.text


def _is_array_name(node: Builtin) -> bool:
    """Whether a command gives an array's name, as in `[subst $token](state)`."""
    site = node.site
    return site is not None and site.source.text.startswith("](", site.end)


def _only_computes(node: Node) -> bool:
    if type(node) is Builtin:
        return builtins.only_computes(node)
    return type(node) is RegexpMatch and not node.places
