"""Counts how a body uses each of its variables, and finds what keeps them in a frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tcl2py.analysis.builtins import linked_locals
from tcl2py.analysis.sharing import (
    ANY_NAME,
    names_in,
    share,
    share_supplied,
    share_written,
)
from tcl2py.ir.bodies import FAR, Body, Kind, Reason
from tcl2py.ir.control import (
    Catch,
    DictScope,
    Each,
    Lines,
    Loop,
    Returning,
    Switch,
    TailCall,
    Throw,
    Try,
    While,
)
from tcl2py.ir.definitions import Outlined
from tcl2py.ir.nodes import (
    Access,
    Apply,
    Arithmetic,
    Assign,
    Block,
    Builtin,
    Call,
    Comparison,
    ElementLink,
    Expanded,
    Hole,
    HostBlock,
    Interpolation,
    Link,
    Literal,
    Node,
    Place,
    Primitive,
    Read,
    RegexpMatch,
    Target,
    Unbraced,
    Unpack,
    Unset,
    Update,
    Uplevel,
    VariableName,
    text_of,
    variable_of,
)
from tcl2py.ir.program import Program
from tcl2py.ir.walking import Walker

from .computed_names import ComputedNames, is_element
from .wants import TAKE_DATA, TAKE_NAMES, TAKE_WORDS, WANTS, Want, Wants
from .wrappers import forwarded_position

# The types of all variables are copied at each branch, so their number is bounded.
_MOST_VARIABLES = 400
_MOST_LITERALS = 20
_LONGEST_WORD = 8
_OWNERS = (Target.GLOBAL, Target.NAMESPACE, Target.INSTANCE)


def count_variables(program: Program, body: Body) -> None:
    for parameter in body.parameters:
        usage = body.usage(parameter.name)
        usage.writes += 1
        is_short = 0 < len(parameter.default or "") <= _LONGEST_WORD
        usage.is_word |= is_short and not program.options.in_memory
    if body.kind is Kind.METHOD and not body.has_self and body.supplied is None:
        body.need_variables("is a method", body.line)
    elif program.options.frames:
        body.need_variables("--frames is on", body.line)
    counter = _Counter(program, body)
    counter.visit(body.node)
    counter.share_named()
    if len(body.variables) > _MOST_VARIABLES:
        body.need_variables("has too many variables to follow", body.line)
    if body.supplied is not None:
        share_supplied(program, body, body.supplied)
    if body.kind in (Kind.NAMESPACE, Kind.SCRIPT):
        program.shared_globals.update(body.variables)
    has_unset = any(not (use.writes or use.is_link) for use in body.variables.values())
    if body.has_self and has_unset and body.supplied is None:
        body.need_variables("uses a variable that may be declared later", body.line)
    if counter.has_token and has_unset:
        body.need_variables("declares a variable under a computed name", body.line)
    if any(usage.is_shared and usage.is_tied for usage in body.variables.values()):
        body.need_variables("gives one of its variables a second name", body.line)
    body.forwards = forwarded_position(body, counter.outward)


def is_followed(body: Body) -> bool:
    """Whether a body has few enough variables to follow their types."""
    return len(body.variables) <= _MOST_VARIABLES


class _Counter(Walker[None]):
    def __init__(self, program: Program, body: Body) -> None:
        self.program = program
        self.body = body
        self.command: Node = body.node
        self.loops: list[Loop] = []
        self.loop_variables: list[str] = []
        # The links that are surely made by now.
        self.open_links: frozenset[str] = frozenset()
        # The commands that reach into the caller, or may end its loops.
        self.outward: list[Node] = []
        self.has_token = False
        self.names = ComputedNames(body, program.options.port)
        # Each computed name of a variable, whether that is an array, and its line.
        self.computed: list[tuple[Node, bool, int]] = []

    def visit(self, node: Node) -> None:
        outer = self.command
        if node.site is not None:
            self.command = node
        self.method_for(node)(self, node)
        self.command = outer

    def inner(self, node: Node, want: Want | None = None) -> None:
        """Visit a part of a command. It may be skipped, so its links end with it."""
        if type(node) is Literal:
            if self.program.options.port and want in (None, Want.LIST):
                self.body.mentions.update(names_in(node))
            return
        links = self.open_links
        self.visit(node)
        self.open_links = links
        if want is not None:
            self.note_want(node, want)

    def operands(self, node: Node, wants: Wants = (None,)) -> None:
        for position, operand in enumerate(node.operands):
            self.inner(operand, wants[min(position, len(wants) - 1)])

    @property
    def line(self) -> int:
        site = self.command.site
        return site.source.position(site.start)[0] if site else self.body.line

    def need_variables(self, why: str) -> None:
        self.body.need_variables(why, self.line)

    def doubt(self, why: str) -> None:
        self.body.doubts.append(Reason(why, self.line))

    @contextmanager
    def unmentioned(self, is_data: bool = True) -> Iterator[None]:
        """The literals in the block are data, such as a message, and name no variable."""
        mentions = self.body.mentions
        self.body.mentions = set() if is_data else mentions
        yield
        self.body.mentions = mentions

    def keep_in_frame(self, name: str, why: str) -> None:
        share(self.program, self.body, [name], why, self.line)

    def tie(self, *names: str | None) -> None:
        for usage in map(self.body.usage, filter(None, names)):
            usage.is_tied = True

    def note_want(self, node: Node, want: Want) -> None:
        is_pasted = type(node) is Hole
        name = variable_of(node.source if type(node) is Hole else node)
        if name is None:
            return
        usage = self.body.usage(name)
        weight = 2 if len(self.loops) > usage.depth else 1
        if want is Want.NUMBER:
            usage.arithmetic += weight
        elif want is Want.LIST:
            usage.listed = True
        elif want is Want.DICT:
            usage.keyed = True
        elif not is_pasted:
            usage.text_reads += 1
            if want is Want.TEXT:
                usage.textual += weight
                usage.shown_conversions += 1

    def note_word(self, node: Node) -> None:
        if self.program.options.in_memory:  # it only spares the reader conversions
            return
        pieces = node.operands if type(node) is Interpolation else [node]
        for name in filter(None, map(variable_of, pieces)):
            self.body.usage(name).is_word = True

    def name(self, place: Place, is_array: bool = False) -> None:
        """Evaluate the computed part of a variable's name."""
        if place.part is not None:
            self.inner(place.part, Want.WORD if place.name is not None else None)
            self.note_word(place.part)
        if place.name is None and place.is_qualified:
            self.body.framed = True
            self.note_global(place.part)
        elif place.name is None and place.part is not None:
            is_array = is_array or is_element(place.part)
            self.computed.append((place.part, is_array, self.line))

    def share_named(self) -> None:
        """Keep in the frame all that a computed name may mean."""
        body = self.body
        for word, is_array, line in self.computed:
            why = f"computes {'an array' if is_array else 'a variable'}'s name"
            names = self.names.meanings(word) if body.kind.has_locals else None
            if names is not None:
                share_written(self.program, body, names, why, line)
            elif is_array:
                body.doubts.append(Reason(why, line))
            else:
                body.need_variables(why, line)

    def note_global(self, name: Node | None) -> None:
        """Note a word that may name a global variable."""
        text = text_of(name)
        start = text_of(name.operands[0]) if type(name) is Interpolation else text
        array, parenthesis, _ = (start or "").removeprefix("::").partition("(")
        if "::" not in array:
            is_whole = text is not None or parenthesis
            self.program.shared_globals.add(array if is_whole else ANY_NAME)

    def use(self, place: Place, reads: bool = False, writes: bool = False) -> None:
        name = place.name
        if name is None:
            return
        if "::" in name:
            self.body.framed |= not name.startswith("::")
            self.program.shared_globals.add(name.removeprefix("::"))
            return
        usage = self.body.usage(name)
        if usage.is_link and name not in self.open_links:
            self.keep_in_frame(name, f'links "{name}" on some paths only')
        if place.part is not None:
            usage.cell = usage.needs_var = True
        usage.in_loop |= bool(self.loops)
        if reads:
            usage.reads += 1
            usage.outlives_loops |= name not in self.loop_variables
        if writes:
            usage.writes += 1
            usage.depth = len(self.loops)
        for loop in self.loops:
            loop.mentioned.add(name)
            if writes:
                loop.written.add(name)

    def assign(self, places: Sequence[Place | None]) -> None:
        for place in filter(None, places):
            self.name(place)
            self.use(place, writes=True)

    def need_var(self, place: Place) -> None:
        if place.simple_name is not None:
            self.body.usage(place.simple_name).needs_var = True

    def link(self, name: str, owner: Target | None = None) -> None:
        """Make a local name a link from here to the end of the block."""
        usage = self.body.usage(name)
        if not usage.is_link and (usage.reads or usage.writes):
            self.keep_in_frame(name, f'uses "{name}" before it is a link')
        usage.owner = None if usage.is_link and usage.owner is not owner else owner
        usage.is_link = usage.cell = True
        self.open_links |= {name}

    # Words and variables

    def visit_Node(self, node: Node) -> None:
        for child in node.children():
            self.inner(child)

    def visit_Block(self, node: Block) -> None:
        for item in node.operands:
            self.visit(item)

    def visit_Interpolation(self, node: Interpolation) -> None:
        self.operands(node, (Want.TEXT,))
        for piece in node.operands if self.program.options.port else ():
            if type(piece) is Literal:
                self.body.mentions.update(names_in(piece, is_piece=True))

    def visit_Access(self, node: Access) -> None:
        self.name(node.place)
        self.use(node.place, reads=True)
        if type(node) is not Read:
            self.need_var(node.place)

    def visit_Assign(self, node: Assign) -> None:
        self.name(node.place)
        self.operands(node)
        self.use(node.place, writes=True)
        name, source = node.place.scalar_name, node.operands[0]
        if name is not None:
            self.names.note_assignment(name, source)
            self.body.usage(name).is_handed_on |= node.used
        if name is not None and type(source) is Literal:
            usage = self.body.usage(name)
            usage.literals = (*usage.literals[-_MOST_LITERALS:], source)

    def visit_Update(self, node: Update) -> None:
        self.name(node.place)
        if node.command == "append":
            self.operands(node, (Want.TEXT,))
        else:
            self.operands(node, (Want.WORD if "dict" in node.command else None, None))
        self.use(node.place, reads=True, writes=True)
        is_single = len(node.operands) == 1 and type(node.operands[0]) is not Expanded
        if node.command not in ("incr", "append") and not (
            is_single and node.command == "lappend"
        ):
            self.need_var(node.place)
        if node.place.scalar_name is not None:
            usage = self.body.usage(node.place.scalar_name)
            usage.appended |= node.command == "append"
            usage.listed |= node.command in ("lappend", "lset")
            usage.keyed |= node.command.startswith("dict")

    def visit_Unset(self, node: Unset) -> None:
        self.name(node.place)
        self.use(node.place, reads=True, writes=True)
        self.need_var(node.place)

    def visit_VariableName(self, node: VariableName) -> None:
        command = self.command
        self.name(
            node.place, type(command) is Builtin and command.name.startswith("array ")
        )
        self.use(node.place, reads=True, writes=True)
        if node.place.simple_name is not None:
            self.body.usage(node.place.simple_name).cell = True
        self.need_var(node.place)

    def visit_Unpack(self, node: Unpack) -> None:
        self.operands(node, (Want.LIST,))
        self.assign(node.places)

    def visit_RegexpMatch(self, node: RegexpMatch) -> None:
        self.operands(node, (Want.WORD,))
        self.assign(node.places)

    def visit_Link(self, node: Link) -> None:
        for operand in node.operands:
            if type(operand) is not Literal:
                self.inner(operand)
            if type(operand) is Interpolation:
                self.note_word(operand)
        if node.target is Target.TOKEN:
            self.has_token = True
            self.tie(node.local)
        other = node.operands[0 if node.target is Target.NAMESPACE else -1]
        if node.target is Target.LEVEL and not node.is_qualified:
            self.outward.append(node)
            if node.reach == 0:
                why = "gives one of its variables a second name"
                for each in (
                    node.local,
                    (text_of(other) or node.local).partition("(")[0],
                ):
                    self.body.usage(each)
                    self.keep_in_frame(each, why)
                self.doubt(why)
            elif node.reach == 1 and (name := variable_of(other)) is not None:
                self.body.usage(name).links_caller += 1
                self.body.links_rest |= self.body.usage(name).walks_rest
            elif node.reach == 1 and type(other) is Literal:
                self.body.caller_names.add(other.text.partition("(")[0])
        elif node.target is Target.INSTANCE:
            pass
        elif node.target is not Target.NAMESPACE or self.body.namespace in ("::", None):
            self.note_global(other)
        if node.reach == FAR:
            self.doubt("links at a level that may be its own")
        is_namesake = text_of(other) == node.local and other is node.operands[-1]
        has_owner = is_namesake and node.target in _OWNERS
        self.link(node.local, node.target if has_owner else None)

    def visit_ElementLink(self, node: ElementLink) -> None:
        self.visit_Access(node)
        self.tie(node.local, node.place.name)
        self.link(node.local)

    # Calls

    def visit_Primitive(self, node: Primitive | Builtin) -> None:
        takes_words = node.name in TAKE_WORDS or node.name.startswith("file ")
        default = (Want.WORD if takes_words else None,)
        head = node.name.partition(" ")[0]
        if node.name in ("dict get", "dict exists") and node.operands[1:]:
            self.note_word(node.operands[1])
        elif node.name in TAKE_NAMES and node.operands:
            self.note_word(node.operands[-1 if head == "string" else 0])
        with self.unmentioned(head in TAKE_DATA and node.name != "string map"):
            self.operands(node, WANTS.get(node.name, default))

    def visit_Builtin(self, node: Builtin) -> None:
        self.visit_Primitive(node)
        if node.name == "lsearch" and len(node.operands) > 1:
            self.note_want(node.operands[-2], Want.LIST)
        elif node.name == "eval":
            self._note_evaluated(node.operands)
        elif node.name in ("upvar", "uplevel"):
            self.outward.append(node)
            for local in linked_locals(node) if self.body.kind.has_locals else ():
                self.computed.append((local, False, self.line))
        elif node.name == "variable" and self.command is node:
            self.body.declared.update(filter(None, map(text_of, node.operands[::2])))
        if node.name in ("global", "upvar", "vwait", "trace", "variable"):
            for operand in node.operands:
                self.note_global(operand)
        elif node.name in ("info globals", "info vars"):
            self.note_global(None)

    def _note_evaluated(self, script: Sequence[Node]) -> None:
        only = script[0] if len(script) == 1 else None
        name = variable_of(only.source if type(only) is Hole else only)
        if name is not None:
            self.body.usage(name).evaluated = True

    def visit_Uplevel(self, node: Uplevel) -> None:
        self.operands(node)
        script = node.operands[1:] if node.has_level else node.operands
        self._note_evaluated(script)
        level = text_of(node.operands[0]) if node.has_level else "1"
        if node.has_level and (level == "0" or node.reach == FAR):
            self.doubt("runs uplevel at a level that may be its own")
        name = variable_of(script[0]) if len(script) == 1 else None
        if name and level == "1" and self.loops:
            self.body.usage(name).repeated_in_caller += 1
        if not node.only_asks:
            self.outward.append(node)

    def visit_Call(self, node: Call) -> None:
        # Its literal words name variables only to this callee, which `effects` looks at.
        for operand in node.operands:
            if type(operand) is not Literal:
                self.inner(operand)
        if type(node.operands[0]) is Interpolation:
            self.note_word(node.operands[0])
        node.call.open_links = self.open_links
        name = variable_of(node.operands[0])
        if name is not None and node.call.method and self.program.options.port:
            self.body.usage(name).method_calls += 1

    def visit_Apply(self, node: Apply) -> None:
        self.operands(node)
        name = variable_of(node.operands[0])
        if name is not None:
            usage = self.body.usage(name)
            usage.applied = (*usage.applied, len(node.operands) - 1)

    def visit_Outlined(self, node: Outlined) -> None:
        self.need_variables("nests more deeply than Python allows")

    def visit_HostBlock(self, node: HostBlock) -> None:
        # A loop's variable must be where the block's function can see it.
        bound, self.loop_variables = self.loop_variables, []
        self.inner(node.body)
        self.loop_variables = bound

    # Operators

    def visit_Arithmetic(self, node: Arithmetic) -> None:
        self.operands(node, (Want.NUMBER,))

    def visit_Comparison(self, node: Comparison) -> None:
        texts = [text_of(operand) for operand in node.operands]
        if node.is_textual:
            self.operands(node, (Want.TEXT,))
            if texts[1]:
                self.note_word(node.operands[0])
        elif node.operator in ("==", "!=") and texts == [None, None]:
            self.operands(node)
        else:
            self.operands(node, (Want.NUMBER,))

    def visit_Unbraced(self, node: Unbraced) -> None:
        self.visit_Node(node)
        if not self.program.options.assumes:
            self.need_variables("has an unbraced expression")
        for name in filter(None, map(variable_of, node.operands)):
            self.body.usage(name).pasted = True

    # Control

    def visit_Switch(self, node: Switch) -> None:
        self.operands(node, (Want.TEXT, Want.WORD))
        self.note_word(node.operands[0])
        for body in (*(arm.body for arm in node.arms), node.default):
            self.inner(body)

    def _enter(self, loop: Loop, places: Sequence[Place]) -> int:
        """Start on the parts that run in each round. Gives what `_leave` needs."""
        outer = len(self.loop_variables)
        names = [name for place in places if (name := place.scalar_name)]
        for name in names:
            self.body.usage(name).outlives_loops |= name in self.loop_variables
        self.loop_variables += names
        self.loops.append(loop)
        return outer

    def _leave(self, outer: int) -> None:
        del self.loop_variables[outer:]
        self.loops.pop()

    def visit_While(self, node: While) -> None:
        start = node.start.commands if node.start else []
        if node.start is not None:
            self.inner(node.start)
        counters = [first.place for first in start if type(first) is Assign]
        outer = self._enter(node, counters if len(start) == 1 else [])
        self.inner(node.test)
        self.inner(node.body)
        node.body_writes = set(node.written)
        if node.step is not None:
            self.inner(node.step)
        self._leave(outer)

    def visit_Each(self, node: Each) -> None:
        self.operands(node, (Want.DICT if "dict" in node.command else Want.LIST,))
        outer = self._enter(node, node.places)
        self.assign(node.places)
        if node.command == "dict map":
            self.use(node.places[0], reads=True)
        usages = {
            name: self.body.usage(name)
            for place in node.places
            if (name := place.scalar_name)
        }
        for name in usages if node.sizes == [1] else ():
            self.names.note_loop(name, node.operands)
        rest = self.body.usage("args") if self.body.variadic else None
        if (
            rest
            and rest.writes == 1
            and list(map(variable_of, node.operands)) == ["args"]
        ):
            for usage in usages.values():
                usage.walks_rest = node.sizes == [1] and len(self.loops) == 1
        before = {name: usage.arithmetic for name, usage in usages.items()}
        self.inner(node.body)
        node.arithmetic = {
            name: usages[name].arithmetic - before[name] for name in usages
        }
        self._leave(outer)

    def visit_Lines(self, node: Lines) -> None:
        outer = self._enter(node, [node.place])
        self.operands(node)
        self.assign([node.place])
        self.inner(node.body)
        self._leave(outer)

    def visit_Catch(self, node: Catch) -> None:
        self.operands(node)
        self.inner(node.body)
        self.assign([node.result, node.options])

    def visit_Try(self, node: Try) -> None:
        self.inner(node.body)
        for handler in node.handlers:
            self.assign([handler.result, handler.options])
            self.inner(handler.body)
        if node.cleanup is not None:
            self.inner(node.cleanup)

    def visit_DictScope(self, node: DictScope) -> None:
        self.need_variables("makes variables of a dict's keys")
        self.visit_Node(node)

    def visit_Returning(self, node: Returning | TailCall) -> None:
        is_failure = type(node) is Returning and node.code in ("error", "1")
        with self.unmentioned(is_failure):
            self.operands(node)
        if not is_failure:
            self.outward.append(node)

    visit_TailCall = visit_Returning

    def visit_Throw(self, node: Throw) -> None:
        with self.unmentioned():
            self.operands(node)
