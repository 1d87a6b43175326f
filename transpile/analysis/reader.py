"""Turns syntax into nodes that can lower themselves, and collects facts on the way.

A command whose name is a built-in goes to its *form*: a function in `forms` that gives
a node, or None when the words are not of a shape it knows. Whatever is left becomes a
call, so a wrong or unusual use is judged by the runtime command.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from tcl2py import diagnostics
from tcl2py.diagnostics import Diagnostic, LimitExceeded
from tcl2py.grammar.nodes import (
    Command,
    Comment,
    Part,
    Script,
    SyntaxFault,
    Variable,
    Word,
)
from tcl2py.grammar.parsing import parse_list, parse_script
from tcl2py.lowering.nodes import (
    Block,
    Expanded,
    Fault,
    Interpolation,
    Literal,
    Node,
    Remark,
)
from tcl2py.lowering.places import Place, Read
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.registry import find_spec
from tcl2py.runtime.core.units import IN_DEFINITION

from .facts import Body, CallSite, FileFacts, Kind, qualified, tail_of

MOST_NESTED_BODIES = 400
# Python allows 20 nested loops and `try`s, and 100 levels of indentation.
_MOST_BLOCKS = 14
_MOST_INDENTS = 50
_QUERIES = frozenset("expr file info lindex llength lsearch string".split())

Form = Callable[["Reader", Sequence[Word]], Node | None]
FORMS: dict[str, Form] = {}
# The forms that only take note of a command, and leave it a call.
OBSERVED: set[str] = set()
AnyForm = TypeVar("AnyForm", bound=Form)
Parsed = TypeVar("Parsed")


def form(*names: str) -> Callable[[AnyForm], AnyForm]:
    """Declare the form of commands or subcommands. It gets the words after the name."""

    def declare(function: AnyForm) -> AnyForm:
        FORMS.update(dict.fromkeys(names, function))
        return function

    return declare


def inlined_commands() -> set[str]:
    """The commands that may be compiled to something other than a call."""
    return {name.partition(" ")[0] for name in FORMS.keys() - OBSERVED}


@dataclass(eq=False)
class Enclosure:
    """A loop, or anything else that `break`, `continue` or `return` may have to cross."""

    is_loop: bool = False
    # The jumps that end here, and those that can only cross as exceptions.
    catches: Sequence[str] = ()
    obstructs: Sequence[str] = ()
    # It runs code on the way out, which must come before the step of a `for`.
    cleans_up: bool = False
    has_step: bool = False
    # For a loop: whether a jump may arrive as an exception, or leave it early.
    raised: bool = False
    calls: list[CallSite] = field(default_factory=list)
    leaves_early: bool = False

    @property
    def guarded(self) -> bool:
        return self.raised or any(call.jumps for call in self.calls)


@dataclass
class _Context:
    """Where in its body the reader is."""

    body: Body
    enclosures: list[Enclosure] = field(default_factory=list)
    blocks: list[object] = field(default_factory=list)
    loop_variables: list[str] = field(default_factory=list)
    # Every variable written so far, in order.
    written: list[str] = field(default_factory=list)
    used: list[str] = field(default_factory=list)
    loop_depth: int = 0
    python_blocks: int = 0
    indents: int = 0
    # It runs as the file loads.
    loading: bool = True


class Reader:
    def __init__(
        self, file: FileFacts, bound: set[str], parsed: dict[Any, Any]
    ) -> None:
        """`bound` has the full names that the program gives a meaning. `parsed` is a
        cache of syntax, which one reading leaves for the next."""
        self.file = file
        self.options = file.options
        self.bound = bound
        self._bound_tails = {tail_of(name) for name in bound}
        self._parsed = parsed
        self._mentioned: dict[str, bool] = {}
        self.context: _Context
        self.command: Command
        # Whether the current command's result is used, and whether it surely runs once.
        self.used = True
        self.certain = True
        self.order = 0
        # The word of a `variable $token` whose `upvar 0` is the next command.
        self.declared_token: str | None = None
        # Rows of words that may hold a command prefix with a lambda in it.
        self.prefixes: list[tuple[Body, Sequence[Node]]] = []
        self._depth = 0

    @property
    def body(self) -> Body:
        return self.context.body

    @property
    def position(self) -> tuple[int, int]:
        return self.command.source.position(self.command.start)

    # Bodies

    @contextmanager
    def inside(self, body: Body) -> Iterator[None]:
        """Read what follows as part of a new body."""
        outer = getattr(self, "context", None)
        certain = self.certain
        self.context = _Context(body)
        self.file.bodies.append(body)
        if outer is not None:
            outer.body.children.append(body)
            self.certain = certain and body.kind is Kind.NAMESPACE
            self.context.loading = outer.loading and body.kind is Kind.NAMESPACE
            if body.kind is not Kind.SCRIPT and body.kind is not Kind.LAMBDA:
                self.context.indents = outer.indents + 1
            if body.kind is Kind.NAMESPACE:
                self.context.python_blocks = outer.python_blocks + 1
        for name, _ in body.parameters:
            body.usage(name).writes += 1
        if body.kind is Kind.METHOD:
            body.need_variables("is a method", body.line)
        elif self.options.frames:
            body.need_variables("--frames is on", body.line)
        yield
        self.certain = certain
        if outer is not None:
            self.context = outer

    def read_body(
        self,
        kind: Kind,
        name: str,
        namespace: str | None,
        word: Word,
        parameters: Sequence[tuple[str, Any]] = (),
    ) -> Body:
        line = word.source.position(word.start)[0]
        body = Body(kind, name, namespace, line, word.text or "", list(parameters))
        with self.inside(body):
            body.node = self.script(self.parse(word), used=kind is not Kind.FILE)
        return body

    @contextmanager
    def resuming(self, body: Body) -> Iterator[None]:
        """Read more that belongs to a body, after the rest of the file."""
        self.context, self.certain = _Context(body, loading=False), False
        yield

    def parse_once(
        self, word: Word, kind: str, parse: Callable[[Word], Parsed]
    ) -> Parsed:
        if (word, kind) not in self._parsed:
            self._parsed[word, kind] = parse(word)
        parsed: Parsed = self._parsed[word, kind]
        return parsed

    def parse(self, word: Word) -> Script:
        return self.parse_once(word, "script", parse_script)

    def elements(self, word: Word) -> list[Word] | None:
        """The words of a literal list, or None if it is not one."""
        try:
            return (
                None if word.text is None else self.parse_once(word, "list", parse_list)
            )
        except SyntaxFault:
            return None

    def block(
        self,
        word: Word,
        used: bool = False,
        within: Enclosure | None = None,
        python_blocks: int = 0,
    ) -> Node:
        """The body of an `if`, a loop and so on, which will be indented."""
        context, certain = self.context, self.certain
        self.certain = False
        context.enclosures += [within] if within else []
        context.python_blocks += python_blocks
        context.indents += 2
        node: Node
        if context.python_blocks > _MOST_BLOCKS or context.indents > _MOST_INDENTS:
            from tcl2py.forms.scripts import outlined

            node = outlined(self, word)
        else:
            context.blocks.append(word)
            node = self.script(self.parse(word), used)
            context.blocks.pop()
        context.indents -= 2
        context.python_blocks -= python_blocks
        if within:
            context.enclosures.pop()
        self.certain = certain
        return node

    def script(self, script: Script, used: bool) -> Block:
        self._depth += 1
        if self._depth > MOST_NESTED_BODIES:
            message = f"the limit of {MOST_NESTED_BODIES} nested bodies is exceeded"
            raise LimitExceeded(message, *self.position)
        outer = getattr(self, "command", None), self.used
        commands = [item for item in script.items if isinstance(item, Command)]
        nodes: list[Node] = []
        text, previous_end = script.source.text, None
        for item in script.items:
            newlines = (
                1
                if previous_end is None
                else text.count("\n", previous_end, item.start)
            )
            previous_end = item.end
            if newlines > 1 and not self.options.dynamic:
                nodes.append(Remark(None))
            if isinstance(item, Comment):
                if not self.options.dynamic:
                    nodes.append(Remark(item.text, trailing=not newlines))
                continue
            self.command, self.used = item, used and item is commands[-1]
            node = self.read_command(item.words)
            node.site = node.site or item
            node.adopt_comments(nodes)
            nodes.append(node)
        if script.fault is not None:
            nodes.append(self.fault(script.fault, whole_command=True))
        if outer[0] is not None:
            self.command = outer[0]
        self.used = outer[1]
        self._depth -= 1
        return Block(nodes)

    def fault(self, fault: SyntaxFault, whole_command: bool = False) -> Node:
        """A node that raises a syntax error, which is a warning until then."""
        line, column = fault.source.position(fault.offset)
        self.file.warnings.append(
            Diagnostic(diagnostics.BODY_SYNTAX, fault.message, line, column)
        )
        node = Fault(fault.message, fault.code)
        if whole_command:
            node.site = Command([], fault.source, fault.command_start, fault.offset + 1)
        return node

    # Commands

    def read_command(self, words: Sequence[Word]) -> Node:
        from tcl2py.forms import builtin_call, user_call

        if any(word.expand for word in words):
            words = self._expand_literals(words)
            if not words:
                return Literal("")
        name = None if words[0].expand else words[0].text
        builtin = None if name is None else self.builtin(name)
        if builtin is None:
            return user_call(self, words)
        return builtin_call(self, builtin, words)

    def _expand_literals(self, words: Sequence[Word]) -> list[Word]:
        expanded = []
        for word in words:
            elements = self.elements(word) if word.expand else None
            expanded += [word] if elements is None else elements
        return expanded

    def builtin(self, name: str) -> str | None:
        """The built-in command that a name means here, if it surely means one."""
        plain = name.removeprefix("::")
        if plain not in FAMILY_OF and not plain.startswith("tcl::mathfunc::"):
            return None
        namespace = self.body.namespace if plain == name else "::"
        if self.body.kind is Kind.SCRIPT and plain == name:
            namespace = None  # it may be run anywhere
        if name in self.body.foreign_commands or self.is_shadowed(plain, namespace):
            return None
        self.file.builtins.add((namespace, plain))
        return plain

    def is_shadowed(self, name: str, namespace: str | None) -> bool:
        if name in self.options.shadowed:
            return True
        if (
            namespace
            and namespace.startswith("::tcl::")
            and find_spec(f"{namespace[7:]} {name}")
        ):
            return True  # as in ::tcl::dict, where `set` is `dict set`
        if tail_of(name) not in self._bound_tails:
            return False
        if namespace is None or self.file.has_path(namespace):
            return True
        return f"::{name}" in self.bound or qualified(namespace, name) in self.bound

    def rely_on(self, name: str, inlined: bool) -> None:
        """Record that a name was resolved to the global namespace for good."""
        namespace = self.body.namespace or (
            IN_DEFINITION if self.body.foreign_commands else "::"
        )
        if self.body.kind is Kind.SCRIPT and namespace.startswith("::oo::"):
            namespace = "::"  # the runtime compiles it again for a class definition
        if name.startswith("::"):
            namespace, name = "::", name[2:]
        if self.body.kind is Kind.NAMESPACE:
            return
        if inlined or namespace != "::":
            self.file.fixed.setdefault(namespace, set()).add(
                name if inlined else f"::{name}"
            )

    def call_site(self, name: str | None, arguments: list[Node]) -> CallSite:
        self.order += 1
        site = CallSite(name, arguments, self.body, *self.position, self.order)
        site.expands = any(isinstance(argument, Expanded) for argument in arguments)
        self.body.calls.append(site)
        loop = self._reached_loop()
        if loop is not None:
            loop.calls.append(site)
        return site

    def _reached_loop(self) -> Enclosure | None:
        for enclosure in reversed(self.context.enclosures):
            if enclosure.is_loop:
                return enclosure
            if "break" in enclosure.catches and "continue" in enclosure.catches:
                break
        return None

    def may_jump(self) -> None:
        """The current command may raise any completion code."""
        loop = self._reached_loop()
        if loop is not None:
            loop.raised = loop.leaves_early = True
        self.body.framed = self.body.raises = True

    def jump_is_native(self, jump: str) -> bool:
        """Whether `break`, `continue` or `return` can be Python's own here."""
        native, cleans_up = True, False
        for enclosure in reversed(self.context.enclosures):
            if jump in enclosure.catches:
                return False
            native = native and jump not in enclosure.obstructs
            cleans_up = cleans_up or enclosure.cleans_up or bool(enclosure.catches)
            if enclosure.is_loop:
                enclosure.leaves_early = enclosure.leaves_early or jump != "continue"
                if jump != "return":
                    native = native and not (
                        jump == "continue" and cleans_up and enclosure.has_step
                    )
                    enclosure.raised = enclosure.raised or not native
                    return native
        if jump == "return" and native and self.body.kind.has_locals:
            return True
        self.body.framed = self.body.raises = True
        self.body.jumps = max(self.body.jumps, not self.body.kind.has_locals)
        self.file.returns_early |= jump == "return" and self.context.loading
        return False

    def mentions(self, text: str) -> bool:
        if text not in self._mentioned:
            self._mentioned[text] = text in self.file.text
        return self._mentioned[text]

    def need_variables(self, why: str) -> None:
        self.body.need_variables(why, self.position[0])

    def note(self, code: str, message: str) -> None:
        self.file.notes.append(Diagnostic(code, message, *self.position))

    # Words

    def word(self, word: Word, demand: str | None = None) -> Node:
        """`demand` says how the value is used: as a "number", "text", "list" or "dict"."""
        node = (
            Literal(word.text, word)
            if word.text is not None
            else self.parts(word.parts)
        )
        if word.text is not None and "apply " in word.text[:40]:
            self.prefixes.append((self.body, [node]))
        if word.expand:
            return Expanded(node)
        if demand is not None:
            self.demand(node, demand)
        return node

    def words(self, words: Iterable[Word]) -> list[Node]:
        return [self.word(word) for word in words]

    def parts(self, parts: Sequence[Part]) -> Node:
        nodes = [self.part(part) for part in parts]
        if len(nodes) == 1:
            return nodes[0]
        for node in nodes:
            self.demand(node, "text")
        return Interpolation(nodes) if nodes else Literal("")

    def part(self, part: Part) -> Node:
        if isinstance(part, str):
            return Literal(part)
        if isinstance(part, Variable):
            key = None if part.index is None else self.parts(part.index)
            return Read(self.use(Place(part.name, key), reads=True))
        certain, self.certain = self.certain, False
        self.context.blocks.append(part)  # it may be in an arm that is skipped
        block = self.script(part, used=True)
        self.context.blocks.pop()
        self.certain = certain
        return block.items[0] if len(block.items) == 1 else block

    def demand(self, node: Node, demand: str) -> None:
        name = node.variable
        if name is None:
            return
        usage = self.body.usage(name)
        weight = 2 if self.context.loop_depth > usage.depth else 1
        if demand == "number":
            usage.arithmetic += weight
        elif demand == "text":
            usage.textual += weight
            usage.text_reads += 1
        elif demand == "list":
            usage.listed = True
        else:
            usage.keyed = True

    def is_stable(self, word: Word, changing: Collection[str] = ()) -> bool:
        """Whether a word has the same value if it is evaluated a little later."""
        return all(
            isinstance(part, str)
            or (
                isinstance(part, Variable)
                and part.index is None
                and part.name not in changing
            )
            for part in word.parts
        )

    def is_harmless(self, word: Word) -> bool:
        """Whether a word, read as a script or an expression, surely changes nothing."""
        commands = re.findall(
            r"\[\s*([^\s\]]*)", word.source.text[word.start : word.end]
        )
        return _QUERIES.issuperset(commands)

    # Variables

    def place(self, word: Word, reads: bool = False, writes: bool = False) -> Place:
        """The variable that a word names."""
        parts = [word.text] if word.text is not None else list(word.parts)
        first, last = parts[0], parts[-1]
        if (
            isinstance(first, str)
            and "(" in first
            and isinstance(last, str)
            and last[-1] == ")"
        ):
            name, _, parts[0] = first.partition("(")
            parts[-1] = str(parts[-1])[:-1]
            place = Place(name, self.parts([part for part in parts if part != ""]))
        elif word.text is not None:
            place = Place(word.text)
        else:
            place = Place(None, computed=self.word(word))
            if is_qualified(word):
                self.body.framed = True
            else:
                self.need_variables("computes a variable's name")
            self.context.written.append("*")
        return self.use(place, reads, writes)

    def use(self, place: Place, reads: bool = False, writes: bool = False) -> Place:
        name, context = place.name, self.context
        if name is None:
            return place
        if "::" in name:
            self.body.framed |= not name.startswith("::")
            return place
        usage = self.body.usage(name)
        if usage.link_block is not None and not self._is_open(usage.link_block):
            self.need_variables(f'links "{name}" on some paths only')
        usage.cell = usage.cell or place.key is not None
        context.used.append(name)
        if reads:
            usage.reads += 1
            usage.outlives_loops |= name not in context.loop_variables
        if writes:
            usage.writes += 1
            usage.depth = context.loop_depth
            context.written.append(name)
        return place

    def _is_open(self, block: object) -> bool:
        return block is self.body or block in self.context.blocks

    def link(self, name: str) -> None:
        """Make a local name a link from here to the end of the block."""
        usage, blocks = self.body.usage(name), self.context.blocks
        if usage.link_block is None and (usage.reads or usage.writes):
            self.need_variables(f'uses "{name}" before it is a link')
        if usage.link_block is None or not self._is_open(usage.link_block):
            usage.link_block = blocks[-1] if blocks else self.body
            usage.link_order = self.order
        usage.cell = True


def is_qualified(word: Word) -> bool:
    """Whether a computed variable name surely has `::` in it, before any index."""
    for part in word.parts:
        if isinstance(part, str):
            if "::" in part.partition("(")[0]:
                return True
            if "(" in part:
                break
    return False
