"""Finds where a regular expression can end, without backtracking."""

from __future__ import annotations

from tcl2py.grammar.patterns import python_pattern

from .syntax import pattern_error
from .tree import UNBOUNDED, BackReference, Characters, Choice, Constraint, Node, Repeat

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from .classes import Alphabet

    Test = Callable[[str, int], object]

_MOST_STEPS = 200_000
_MOST_STATES = 5_000


class _Step:
    """A place in the pattern: it reads a character, passes a test, or only forks."""

    __slots__ = ("members", "onward", "test")

    def __init__(
        self, onward: list[_Step], members: int | None = None, test: Test | None = None
    ) -> None:
        self.onward = onward
        self.members = members
        self.test = test


class _State:
    """All the places that a match may have reached. Its moves are found on demand."""

    __slots__ = ("accepts", "moves", "steps", "tests")

    def __init__(self, steps: frozenset[_Step], accepts: bool) -> None:
        self.steps = steps
        self.accepts = accepts
        self.tests = list({step.test for step in steps if step.test})
        # By the next character or, while there are tests, by their outcomes.
        self.moves: dict[object, _State] = {}


class Automaton:
    """A back reference is read as any text that its group might match."""

    def __init__(self, node: Node, alphabet: Alphabet, backward: bool = False) -> None:
        self.alphabet = alphabet
        self.backward = backward
        self.size = 0
        self.goal = _Step([], 0)
        self.states: dict[frozenset[_Step], _State] = {}
        self.dead = self._state([])
        self.start = self._state([self._build(node, self.goal, True)])

    def _build(self, node: Node, after: _Step, tested: bool) -> _Step:
        self.size += 1
        if self.size > _MOST_STEPS:
            raise pattern_error("ETOOBIG")
        if isinstance(node, Characters):
            return _Step([after], node.used)
        if isinstance(node, Constraint):
            test = python_pattern(node.python(self.alphabet)).match
            return _Step([after], test=test) if tested else after
        if isinstance(node, BackReference):
            return self._build(node.group, after, False)
        if isinstance(node, Choice):
            return _Step([self._build(part, after, tested) for part in node.parts])
        if isinstance(node, Repeat):
            return self._build_repeat(node, after, tested)
        for part in node.parts if self.backward else reversed(node.parts):
            after = self._build(part, after, tested)
        return after

    def _build_repeat(self, node: Repeat, after: _Step, tested: bool) -> _Step:
        entry, required = after, node.least
        if node.most == UNBOUNDED:
            required -= 1  # the loop's own first round
            loop = _Step([after])
            entry = self._build(node.body, loop, tested)
            loop.onward.append(entry)
            if not node.least:
                return loop
        else:
            for _ in range(node.most - node.least):
                entry = _Step([self._build(node.body, entry, tested), after])
        for _ in range(required):
            entry = self._build(node.body, entry, tested)
        return entry

    def _state(
        self, steps: Iterable[_Step], outcomes: dict[Test, bool] | None = None
    ) -> _State:
        """The state after all forks, and after the tests whose outcomes are known."""
        pending, seen, waiting = list(steps), set(), set()
        while pending:
            step = pending.pop()
            if step in seen:
                continue
            seen.add(step)
            if step.test and outcomes and step.test in outcomes:
                pending += step.onward if outcomes[step.test] else ()
            elif step.test or step.members is not None:
                waiting.add(step)
            else:
                pending += step.onward
        key = frozenset(waiting)
        found = self.states.get(key)
        if found is None:
            if len(self.states) > _MOST_STATES:
                for state in list(self.states.values()):
                    state.moves.clear()
                self.states = {self.dead.steps: self.dead}
            found = self.states[key] = _State(key, self.goal in key)
        return found

    def _settle(self, state: _State, text: str, position: int) -> _State:
        """Apply the state's tests, and those that passing them leads to."""
        known: dict[Test, bool] = {}
        while state.tests:
            for test in state.tests:
                known[test] = test(text, position) is not None
            key = tuple(known.items())
            following = state.moves.get(key)
            if following is None:
                following = state.moves[key] = self._state(state.steps, known)
            state = following
        return state

    def _move(self, state: _State, character: str) -> _State:
        bit = 1 << ord(character)
        steps = [s.onward[0] for s in state.steps if s.members and s.members & bit]
        following = state.moves[character] = self._state(steps)
        return following

    def farthest(self, text: str, position: int) -> int:
        """The last of `ends` or else 0, for a pattern with no tests or empty match."""
        state, dead, size = self.start, self.dead, len(text)
        end = 0
        while position < size:
            try:
                state = state.moves[text[position]]
            except KeyError:
                state = self._move(state, text[position])
            if state is dead:
                break
            position += 1
            if state.accepts:
                end = position
        return end

    def ends(
        self, text: str, position: int, limit: int, only_nearest: bool = False
    ) -> list[int]:
        """Where matches from `position` toward `limit` can end, nearest first."""
        stride, behind = (-1, 1) if self.backward else (1, 0)
        state, dead = self.start, self.dead
        found = []
        while state is not dead:
            if state.tests:
                state = self._settle(state, text, position)
            if state.accepts:
                found.append(position)
                if only_nearest:
                    break
            if position == limit:
                break
            character = text[position - behind]
            state = state.moves.get(character) or self._move(state, character)
            position += stride
        return found
