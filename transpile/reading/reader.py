"""Reads bodies, scripts and words, and keeps track of where it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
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
from tcl2py.ir.bodies import Body, CallSite, Kind, Parameter
from tcl2py.ir.control import Fault
from tcl2py.ir.definitions import Outlined
from tcl2py.ir.nodes import (
    Block,
    Expanded,
    Interpolation,
    Literal,
    Node,
    Place,
    Read,
    Remark,
    literal,
)
from tcl2py.ir.program import Program, Resolution, Sighting
from tcl2py.runtime.core.catalog import FAMILY_OF

from .docstrings import adopt_comments
from .words import is_qualified

MOST_NESTED_BODIES = 400
# Python allows 20 nested loops and `try`s, and 100 levels of indentation.
_MOST_BLOCKS = 14
_MOST_INDENTS = 50

Parsed = TypeVar("Parsed")
# Syntax by the word that it is in and how that was read. One reading leaves it for the next.
SyntaxCache = dict[tuple[Word, str], Any]


@dataclass
class _Context:
    """A body, and how deep in it the Python will be."""

    body: Body
    python_blocks: int = 0
    indents: int = 0


class Reader:
    context: _Context
    command: Command

    def __init__(
        self,
        program: Program,
        read_command: Callable[[Reader, Sequence[Word]], Node],
        is_shadowed: Callable[[Resolution], bool],
        parsed: SyntaxCache,
    ) -> None:
        self.program = program
        self.options = program.options
        self._read_command = read_command
        self._is_shadowed = is_shadowed
        self._parsed = parsed
        self._mentioned: dict[str, bool] = {}
        # Whether the current command's result is used, and whether it surely runs once.
        self.used = True
        self.certain = True
        # It is in a branch for another version of Tcl.
        self.is_dead = False
        self._order = 0
        self._depth = 0
        # The word of a `variable $token` whose `upvar 0` is the next command.
        self.declared_token: str | None = None

    @property
    def body(self) -> Body:
        return self.context.body

    @property
    def position(self) -> tuple[int, int]:
        return self.command.source.position(self.command.start)

    @property
    def is_compiled(self) -> bool:
        """Whether tclsh would compile the command, which changes a few details."""
        is_nested = self.body.kind is not Kind.FILE or self.context.indents > 0
        return is_nested or self.options.surroundings.is_sourced

    def next_order(self) -> int:
        self._order += 1
        return self._order

    def mentions(self, text: str) -> bool:
        if text not in self._mentioned:
            self._mentioned[text] = text in self.program.text
        return self._mentioned[text]

    # Syntax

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
        if word.text is None:
            return None
        try:
            return self.parse_once(word, "list", parse_list)
        except SyntaxFault:
            return None

    # Bodies

    @contextmanager
    def inside(self, body: Body) -> Iterator[None]:
        """Read what follows as part of a new body."""
        outer = self.context if self.program.bodies else None
        certain, context = self.certain, _Context(body)
        self.program.bodies.append(body)
        body.is_loading = body.kind is Kind.FILE
        if outer is not None:
            outer.body.children.append(body)
            if body.kind is Kind.NAMESPACE:
                body.is_loading = outer.body.is_loading
                context.python_blocks = outer.python_blocks + 1
            else:
                self.certain = False
            if body.kind is not Kind.SCRIPT and body.kind is not Kind.LAMBDA:
                context.indents = outer.indents + 1
        self.context = context
        yield
        self.certain, self.context = certain, outer or context

    def read_body(
        self,
        kind: Kind,
        name: str,
        namespace: str | None,
        word: Word,
        parameters: Sequence[Parameter] = (),
        is_relative: bool = False,
        foreign_commands: frozenset[str] = frozenset(),
        neighbours: tuple[str, ...] | None = None,
    ) -> Body:
        line = word.source.position(word.start)[0]
        body = Body(kind, name, namespace, line, word.text or "", parameters)
        body.is_relative, body.foreign_commands = is_relative, foreign_commands
        body.neighbours = neighbours
        with self.inside(body):
            used = kind is not Kind.FILE or self.options.keeps_result
            body.node = self.script(self.parse(word), used)
        return body

    def resume(self, body: Body) -> None:
        """Go on to read more that belongs to a body, after the rest of the file."""
        self.context, self.certain = _Context(body), False

    def block(
        self,
        word: Word,
        used: bool = False,
        python_blocks: int = 0,
        runs: bool | None = None,
    ) -> Node:
        """The body of an `if`, a loop and so on, which will be indented. `runs` says
        whether its command will run it, if that is known."""
        context, certain, is_dead = self.context, self.certain, self.is_dead
        self.certain = certain and runs is True
        self.is_dead = is_dead or runs is False
        context.python_blocks += python_blocks
        context.indents += 2
        node: Node
        if context.python_blocks > _MOST_BLOCKS or context.indents > _MOST_INDENTS:
            namespace = self.body.namespace
            node = Outlined(
                (), self.read_body(Kind.SCRIPT, "nested_body", namespace, word)
            )
        else:
            node = self.script(self.parse(word), used)
        context.indents -= 2
        context.python_blocks -= python_blocks
        self.certain, self.is_dead = certain, is_dead
        return node

    def uncertain_script(self, script: Script, used: bool) -> Block:
        """A script that may run any number of times, and is not indented."""
        certain, self.certain = self.certain, False
        block = self.script(script, used)
        self.certain = certain
        return block

    def script(self, script: Script, used: bool) -> Block:
        self._depth += 1
        if self._depth > MOST_NESTED_BODIES:
            message = f"the limit of {MOST_NESTED_BODIES} nested bodies is exceeded"
            raise LimitExceeded(message, *self.position)
        outer_command, outer_used = getattr(self, "command", None), self.used
        last = next((i for i in reversed(script.items) if type(i) is Command), None)
        keeps_remarks = not self.options.dynamic
        nodes: list[Node] = []
        text, previous_end = script.source.text, None
        for item in script.items:
            newlines = 1
            if keeps_remarks and previous_end is not None:
                newlines = text.count("\n", previous_end, item.start)
            previous_end = item.end
            if newlines > 1:
                nodes.append(Remark((), None))
            if isinstance(item, Comment):
                if keeps_remarks:
                    nodes.append(Remark((), item.text, trailing=not newlines))
                continue
            self.command = item
            self.used = is_used = used and item is last
            node = self._read_command(self, item.words)
            node.site, node.used = node.site or item, is_used
            adopt_comments(node, nodes)
            nodes.append(node)
        if script.fault is not None:
            fault = script.fault
            nodes.append(self.fault(fault))
            start, end = fault.command_start, fault.offset + 1
            nodes[-1].site = Command([], fault.source, start, end)
        if outer_command is not None:
            self.command = outer_command
        self.used = outer_used
        self._depth -= 1
        return Block(nodes, used=used)

    def fault(self, fault: SyntaxFault) -> Node:
        """A node that raises a syntax error, which is a warning until then."""
        line, column = fault.source.position(fault.offset)
        warning = Diagnostic(diagnostics.BODY_SYNTAX, fault.message, line, column)
        self.program.warnings.append(warning)
        return Fault((), fault.message, fault.code)

    # Commands

    def read_command(self, words: Sequence[Word]) -> Node:
        return self._read_command(self, words)

    def builtin(self, word: str | None) -> str | None:
        """The built-in command that a word means here, if it surely means one."""
        name = (word or "").removeprefix("::")
        if name not in FAMILY_OF and not name.startswith("tcl::mathfunc::"):
            return None
        resolution = Resolution(self.body, str(word), inlined=False)
        if self._is_shadowed(resolution):
            return None
        self.program.resolutions.add(resolution)
        return name

    def inline(self, word: str) -> None:
        """Record that a built-in command became Python's own code."""
        self.program.resolutions.add(Resolution(self.body, word, inlined=True))

    def sight(self, command: str, words: Sequence[Word]) -> None:
        where = self.body, *self.position, self.next_order()
        self.program.sightings.append(
            Sighting(command, words, *where, self.certain, self.used)
        )

    def call_site(self, name: str | None, arguments: Sequence[Node]) -> CallSite:
        site = CallSite(name, arguments, self.body, *self.position, self.next_order())
        site.expands = any(type(argument) is Expanded for argument in arguments)
        self.body.calls.append(site)
        return site

    # Words

    def word(self, word: Word) -> Node:
        node: Node
        if word.text is None:
            node = self.parts(word.parts)
        else:
            node = Literal((), word.text, word)
            if "apply " in word.text[:40]:
                self.program.prefixes.append((self.body, [node]))
        return Expanded([node]) if word.expand else node

    def words(self, words: Iterable[Word]) -> list[Node]:
        return [self.word(word) for word in words]

    def parts(self, parts: Sequence[Part]) -> Node:
        if all(isinstance(part, str) for part in parts):
            return literal("".join(map(str, parts)))
        nodes = [self.part(part) for part in parts]
        return nodes[0] if len(nodes) == 1 else Interpolation(nodes)

    def part(self, part: Part) -> Node:
        if isinstance(part, str):
            return literal(part)
        if isinstance(part, Variable):
            key = None if part.index is None else self.parts(part.index)
            return Read((), Place(part.name, key))
        block = self.uncertain_script(part, used=True)
        return block.operands[0] if len(block.operands) == 1 else block

    def place(self, word: Word) -> Place:
        """The variable that a word names."""
        parts = [word.text] if word.text is not None else list(word.parts)
        first, last = parts[0], parts[-1]
        opens = isinstance(first, str) and "(" in first
        if opens and isinstance(last, str) and last.endswith(")"):
            name, _, parts[0] = str(first).partition("(")
            parts[-1] = str(parts[-1])[:-1]
            return Place(name, self.parts([part for part in parts if part != ""]))
        if word.text is not None:
            return Place(word.text)
        return Place(None, self.word(word), is_qualified(word))
