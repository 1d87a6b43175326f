"""A quick refusal for patterns such as `a.*b.*c`.

Backtracking tries every way to share a text among several `.*`. But there can be a match
only if the stages between them occur in order, and one pass over the text tells that.
"""

from __future__ import annotations

from tcl2py.grammar.patterns import python_pattern

from .order import flattened
from .tree import UNBOUNDED, Characters, Node, Repeat, Series

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from re import Match

    from .classes import Alphabet

    Search = Callable[..., Match[str] | None]

# Backtracking is quick enough on shorter texts.
_WORTH_CHECKING = 64


def is_anything(node: Node, alphabet: Alphabet) -> bool:
    """Whether it is `.*` or the like."""
    return (
        isinstance(node, Repeat)
        and node.most == UNBOUNDED
        and isinstance(node.body, Characters)
        and node.used == alphabet.everything
    )


def guarded(search: Search, tree: Node, alphabet: Alphabet) -> Search:
    """The same search, made to give up early. The tree has no back references."""
    stages: list[list[Node]] = [[]]
    for part in flattened(tree):
        if is_anything(part, alphabet):
            stages.append([])
        else:
            stages[-1].append(part)
    if sum(1 for stage in stages[1:] if stage) < 2:
        return search
    # Each stage's search, and the least that it moves on.
    steps: list[tuple[Search, int]] = []

    def search_if_possible(text: str, start: int = 0) -> Match[str] | None:
        if len(text) - start > _WORTH_CHECKING:
            if not steps:
                steps[:] = [_step(stage, alphabet) for stage in stages if stage]
            position = start
            for find, narrowest in steps:
                match = find(text, position)
                if match is None:
                    return None
                position = match.start() + narrowest
        return search(text, start)

    return search_if_possible


def _step(stage: list[Node], alphabet: Alphabet) -> tuple[Search, int]:
    source = "".join([f"(?:{part.python(alphabet)})" for part in stage])
    return python_pattern(source).search, Series(stage).narrowest
