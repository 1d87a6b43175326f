"""Walks a body in the order that it runs, with a fact for each variable.

A fact is a set of bits, and where paths meet their facts are joined with `|`. Visiting a
node gives the fact about its result. The passes `types` and `ownership` say what the
bits mean, and what reading, assigning and calling do to them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from tcl2py.ir.bodies import Body
from tcl2py.ir.control import (
    Catch,
    Each,
    Fault,
    FileResult,
    If,
    Jump,
    Lines,
    Returning,
    Switch,
    TailCall,
    Template,
    Throw,
    Try,
    While,
)
from tcl2py.ir.nodes import (
    Block,
    Conditional,
    HostBlock,
    Logical,
    Node,
    Place,
    RegexpMatch,
    Remark,
    text_of,
)
from tcl2py.ir.walking import Walker

# The facts at one point of the code. None when that point cannot be reached.
State = dict[str, int] | None
_ALWAYS = ("1", "true", "yes")


def is_endless(loop: While) -> bool:
    return text_of(loop.test) in _ALWAYS


@dataclass
class _Exits:
    """The states with which a loop's own jumps leave its body."""

    breaks: list[State] = field(default_factory=list)
    continues: list[State] = field(default_factory=list)


class Flow(Walker[int]):
    # The facts about any value at all, about the empty one, a text, a truth value, a
    # completion code, and a dict of options.
    anything: int
    empty: int
    text: int
    truth: int
    status: int
    options: int

    def __init__(self, body: Body, default: int) -> None:
        """`default` is the fact for a variable that nothing has been seen of."""
        self.body = body
        self.default = default
        self.facts: dict[str, int] = {}
        self.reachable = True
        # The join of all that `return` gives.
        self.returned = 0
        self._exits: list[_Exits] = []
        self._watchers: list[dict[str, int]] = []
        self._heads: dict[Node, State] = {}

    # What a pass defines

    def visit(self, node: Node) -> int:
        return self.method_for(node)(self, node)

    def value(self, node: Node) -> int:
        """Visit a node whose result is an operand."""
        return self.visit(node)

    def store(self, place: Place, fact: int) -> None:
        """Assign to a variable whose name has been evaluated."""
        raise NotImplementedError

    def enter_each(self, node: Each) -> list[int]:
        """Evaluate what a loop walks, and give the fact for each of its variables."""
        raise NotImplementedError

    def bind(self, node: Each, facts: Sequence[int]) -> None:
        """Assign to a loop's variables."""
        self.store_all(node.places, facts)

    def collected(self, node: Each, member: int) -> int:
        """The fact for the result of a loop that collects."""
        raise NotImplementedError

    def assume(self, test: Node) -> None:
        """A loop's test has just held."""

    # States

    def get(self, name: str) -> int:
        return self.facts.get(name, self.default)

    def put(self, name: str, fact: int) -> None:
        self.facts[name] = fact
        for watcher in self._watchers:
            watcher[name] = watcher.get(name, 0) | fact

    def state(self) -> State:
        return dict(self.facts) if self.reachable else None

    def joined(self, *states: State) -> State:
        result, default = None, self.default
        for state in states:
            if result is None or state is None or state == result:
                result = state if result is None else result
            else:
                result = {
                    name: result.get(name, default) | state.get(name, default)
                    for name in result | state
                }
        return result

    def resume(self, *states: State) -> None:
        """Go on from the join of these states."""
        state = self.joined(*states)
        self.reachable = state is not None
        if state is not None:
            self.facts = dict(state)

    @contextmanager
    def watching(self) -> Iterator[Callable[[], State]]:
        """Gives a function for the state at an exception anywhere in the block."""
        before = self.state()
        seen: dict[str, int] = {}
        self._watchers.append(seen)

        def state_at_exception() -> State:
            if before is None:
                return None
            return before | {
                n: before.get(n, self.default) | f for n, f in seen.items()
            }

        yield state_at_exception
        self._watchers.pop()

    def leave(self) -> int:
        self.reachable = False
        return 0

    def outcome(self, node: Node) -> int:
        """The fact for a script's result, which has none if its end is not reached."""
        fact = self.visit(node)
        return fact if self.reachable else 0

    def alternatives(self, nodes: Sequence[Node]) -> int:
        start, ends, result = self.state(), [], 0
        for node in nodes:
            self.resume(start)
            result |= self.outcome(node)
            ends.append(self.state())
        self.resume(*ends)
        return result

    def operands(self, node: Node) -> list[int]:
        return [self.value(operand) for operand in node.operands]

    def name(self, place: Place | None) -> None:
        if place is not None and place.part is not None:
            self.value(place.part)

    def store_all(self, places: Sequence[Place], facts: Sequence[int]) -> None:
        for place, fact in zip(places, facts, strict=True):
            self.name(place)
            self.store(place, fact)

    # Branches

    def visit_Remark(self, node: Remark) -> int:
        return 0

    def visit_Block(self, node: Block) -> int:
        result = self.empty
        for item in node.operands:
            if type(item) is not Remark:
                result = self.visit(item)
        return result

    def visit_FileResult(self, node: FileResult) -> int:
        return self.visit(node.operands[0])

    def visit_If(self, node: If) -> int:
        ends, result = [], 0
        for test, body in node.clauses:
            holds, fails = self.branch_on(test)
            self.resume(holds)
            result |= self.outcome(body)
            ends.append(self.state())
            self.resume(fails)
        result |= self.outcome(node.otherwise)
        self.resume(self.state(), *ends)
        return result

    def branch_on(self, test: Node) -> tuple[State, State]:
        """The states in which a test holds and fails."""
        if type(test) is RegexpMatch:
            self.operands(test)
            missed = self.state()
            self.store_all(test.places, [self.text] * len(test.places))
            return self.state(), missed
        self.value(test)
        state = self.state()
        return state, state

    def visit_RegexpMatch(self, node: RegexpMatch) -> int:
        self.resume(*self.branch_on(node))
        return self.truth

    def visit_Switch(self, node: Switch) -> int:
        self.operands(node)
        return self.alternatives([*(arm.body for arm in node.arms), node.default])

    def visit_Conditional(self, node: Conditional) -> int:
        self.value(node.operands[0])
        return self.alternatives(node.operands[1:])

    def visit_Logical(self, node: Logical) -> int:
        exits = []
        for operand in node.operands:
            self.value(operand)
            exits.append(self.state())
        self.resume(*exits)
        return self.truth

    # Loops

    def repeat(self, node: Node, one_round: Callable[[_Exits], State]) -> None:
        """Visit a loop until the state at the top of a round holds for all rounds.
        `one_round` ends at that top again, and gives the state in which the loop ends.
        """
        head = (
            self.joined(self.state(), self._heads.get(node)) if self.reachable else None
        )
        while True:
            self.resume(head)
            exits = _Exits()
            finished = one_round(exits)
            widened = self.joined(head, self.state()) if head is not None else None
            if widened == head:
                break
            head = widened
        self._heads[node] = head
        self.resume(finished, *exits.breaks)

    def loop_body(self, node: While | Each | Lines, exits: _Exits) -> int:
        self._exits.append(exits)
        if node.is_guarded:
            with self.watching() as at_exception:
                result = self.outcome(node.body)
                exits.breaks.append(at_exception())
                exits.continues.append(at_exception())
        else:
            result = self.outcome(node.body)
        self._exits.pop()
        self.resume(self.state(), *exits.continues)
        return result

    def visit_While(self, node: While) -> int:
        def one_round(exits: _Exits) -> State:
            self.value(node.test)
            finished = None if is_endless(node) else self.state()
            self.assume(node.test)
            self.loop_body(node, exits)
            if node.step is not None:
                self.visit(node.step)
            return finished

        if node.start is not None:
            self.visit(node.start)
        self.repeat(node, one_round)
        return self.empty

    def visit_Each(self, node: Each) -> int:
        facts, member = self.enter_each(node), 0

        def one_round(exits: _Exits) -> State:
            nonlocal member
            finished = self.state()
            self.bind(node, facts)
            member |= self.loop_body(node, exits)
            return finished

        self.repeat(node, one_round)
        return self.collected(node, member) if node.collects else self.empty

    def visit_Lines(self, node: Lines) -> int:
        def one_round(exits: _Exits) -> State:
            self.operands(node)
            self.store_all([node.place], [self.text])
            finished = self.state()
            self.loop_body(node, exits)
            return finished

        self.repeat(node, one_round)
        return self.empty

    def visit_HostBlock(self, node: HostBlock) -> int:
        def one_round(exits: _Exits) -> State:
            finished = self.state()
            with self.watching() as at_exception:
                self.visit(node.body)
                self.resume(self.state(), at_exception())
            return finished

        self.repeat(node, one_round)
        return self.anything

    # Jumps and handlers

    def visit_Jump(self, node: Jump) -> int:
        if node.word == "return" and node.is_native:
            self.returned |= self.outcome(node.operands[0])
        elif node.is_native:
            exits = self._exits[-1]
            (exits.breaks if node.word == "break" else exits.continues).append(
                self.state()
            )
        else:
            self.operands(node)
        return self.leave()

    def visit_Returning(self, node: Returning) -> int:
        self.operands(node)
        return self.leave() if node.level else self.anything

    def visit_Throw(self, node: Throw | Fault | TailCall) -> int:
        self.operands(node)
        return self.leave()

    visit_Fault = visit_TailCall = visit_Throw

    def _store_outcome(
        self, result: Place | None, options: Place | None, fact: int
    ) -> None:
        if result is not None:
            self.store(result, fact)
        if options is not None:
            self.store(options, self.options)

    def visit_Catch(self, node: Catch) -> int:
        self.operands(node)
        self.name(node.result)
        self.name(node.options)
        with self.watching() as at_exception:
            result = self.value(node.body)
            interrupted = at_exception()
        # One conversion must suit the variable whichever way the script ends.
        self.resume(self.state(), interrupted)
        self._store_outcome(node.result, node.options, result | self.anything)
        return self.status

    def visit_Template(self, node: Template) -> int:
        for part in node.operands:
            with self.watching() as at_exception:
                self.value(part)
                self.resume(self.state(), at_exception())
        return self.text

    def visit_Try(self, node: Try) -> int:
        if node.cleanup is None:
            return self._visit_handled(node)
        exits = self._exits[-1] if self._exits else _Exits()
        jumps = [(states, len(states)) for states in (exits.breaks, exits.continues)]
        with self.watching() as at_exception:
            result = self._visit_handled(node)
            interrupted = at_exception()
        finished = self.state()
        self.resume(finished, interrupted)
        self.visit(node.cleanup)
        # The jumps out of the body pass through the cleanup too.
        for states, count in jumps:
            if len(states) > count:
                states.append(self.state())
        self.reachable = self.reachable and finished is not None
        return result

    def _visit_handled(self, node: Try) -> int:
        with self.watching() as at_exception:
            result = self.outcome(node.body)
            interrupted = at_exception()
        succeeded = self.state()
        ends = [] if node.on_ok else [succeeded]
        result = 0 if node.on_ok else result
        for handler in node.handlers:
            self.resume(interrupted, succeeded if handler is node.on_ok else None)
            self._store_outcome(handler.result, handler.options, self.anything)
            result |= self.outcome(handler.body)
            ends.append(self.state())
        self.resume(*ends)
        return result
