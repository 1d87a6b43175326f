"""Decides when Python's `re` is sure to find the match that Tcl would.

`re` takes the first match that backtracking comes to. Tcl takes the longest (or the
shortest), and then the longest for each piece from left to right. The two agree when
backtracking tries a node's possible ends in the order of Tcl's preference; such a node
is called ordered here. The tests are cautious: a "no" only costs time.
"""

from __future__ import annotations

from itertools import combinations

from .tree import (
    LONGEST,
    UNBOUNDED,
    BackReference,
    Characters,
    Choice,
    Constraint,
    Group,
    Node,
    Repeat,
    Series,
)

_MOST_BRANCHES = 200


def backtracking_agrees(tree: Node) -> bool:
    """Whether `re` gives Tcl's match, with the same groups."""
    if not all(map(_captures_alike, tree.walk())):
        return False
    if _is_ordered(tree):
        return True
    # With the end fixed, it is enough that each piece is ordered by itself.
    last = tree.parts[-1] if isinstance(tree, Series) else None
    if isinstance(tree, Series) and isinstance(last, Constraint):
        return last.kind == "text end" and all(map(_is_ordered, tree.pieces()))
    return False


def backtracking_may_explode(tree: Node) -> bool:
    """Whether some text can be shared among a loop's rounds in very many ways."""
    return any(
        isinstance(node, Repeat) and node.most > 2 and not _has_clear_rounds(node)
        for node in tree.walk()
    )


def mark_possessive(node: Node) -> None:
    """Mark the runs that must take all they can, since what has to follow them starts
    with none of their characters. `re` then does not try them shorter."""
    parts = flattened(node)
    for part, (upcoming, is_needed) in zip(parts, _what_follows(parts), strict=True):
        if isinstance(part, Repeat) and isinstance(part.body, Characters):
            part.is_possessive = is_needed and not part.used & upcoming
        elif isinstance(part, Repeat | Choice):
            for inner in part.parts:
                mark_possessive(inner)


def _is_ordered(node: Node) -> bool:
    return _extenders(node, node.prefers or LONGEST) is not None


def _has_clear_rounds(loop: Repeat) -> bool:
    body = loop.body
    choices = [node for node in body.walk() if isinstance(node, Choice)]
    if not body.narrowest or not all(map(_is_exclusive, choices)):
        return False
    extenders = _extenders(body, body.prefers or LONGEST)
    return extenders is not None and not extenders & body.first


def _captures_alike(node: Node) -> bool:
    """`re` keeps what an earlier round of a loop captured, and Tcl does not."""
    if not isinstance(node, Repeat) or node.body.plain:
        return True
    if not node.body.narrowest:
        return False
    return node.most <= 1 or all(
        inner.plain or not isinstance(inner, Choice | Repeat)
        for inner in node.body.walk()
    )


def _extenders(node: Node, preference: int) -> int | None:
    """None unless the node is ordered. Else the characters that can follow one of its
    matches and lead to a longer one."""
    if isinstance(node, Group):
        return _extenders(node.body, preference)
    if isinstance(node, Series):
        return _series_extenders(flattened(node), preference)
    if isinstance(node, Choice):
        return _choice_extenders(node, preference)
    if isinstance(node, Repeat):
        return _repeat_extenders(node, preference)
    if isinstance(node, BackReference) and node.narrowest != node.widest:
        return None
    return 0


def _repeat_extenders(node: Repeat, preference: int) -> int | None:
    inner = _extenders(node.body, preference)
    if inner is None or (node.most > 1 and inner & node.first):
        return None
    if node.least == node.most:
        return inner if node.body.narrowest or node.most <= 1 else None
    if node.prefers != preference or not node.body.narrowest:
        return None
    return inner | node.first


def _choice_extenders(node: Choice, preference: int) -> int | None:
    extenders = 0
    for branch in node.parts:
        inner = _extenders(branch, preference)
        if inner is None:
            return None
        extenders |= inner
    if node.narrowest == node.widest or _is_exclusive(node):
        return extenders
    if preference != LONGEST or len(node.parts) > _MOST_BRANCHES:
        return None
    for earlier, later in _rivals(node):
        if earlier.narrowest < later.widest and not _covers(earlier, later):
            return None
        extenders |= earlier.used if later.widest else earlier.first
    return extenders


def _covers(earlier: Node, later: Node) -> bool:
    """Whether the first, where it can start, can end wherever the second can.
    So it is in the idiom `^ +| +$`."""
    *leading, run = flattened(earlier) or [earlier]
    return (
        all(isinstance(part, Constraint) for part in leading)
        and isinstance(run, Repeat)
        and isinstance(run.body, Characters)
        and run.most == UNBOUNDED
        and run.least <= later.narrowest
        and not later.used & ~run.used
    )


def _is_exclusive(node: Choice) -> bool:
    return len(node.parts) <= _MOST_BRANCHES and not _rivals(node)


def _rivals(node: Choice) -> list[tuple[Node, Node]]:
    """The pairs of branches that might both match at one place."""
    openings = [(branch, _opening(branch)) for branch in node.parts]
    return [
        (earlier, later)
        for (earlier, ours), (later, theirs) in combinations(openings, 2)
        if all(a & b for a, b in zip(ours, theirs, strict=False))
    ]


def _opening(branch: Node) -> list[int]:
    """The sets that the first few characters of every match belong to."""
    parts = [part for part in flattened(branch) if part.widest]
    known = []
    for part in parts:
        if not isinstance(part, Characters):
            break
        known.append(part.used)
    rest = Series(parts[len(known) :])
    return [*known, rest.first] if rest.narrowest else known


def flattened(node: Node) -> list[Node]:
    """The parts that match one after another, without their parentheses."""
    if isinstance(node, Group | Series):
        return [inner for part in node.parts for inner in flattened(part)]
    return [node]


def _series_extenders(parts: list[Node], preference: int) -> int | None:
    """A part may compete for characters with those before it only if it is a run or
    has a fixed width."""
    extenders = 0
    for part, (upcoming, is_needed) in zip(parts, _what_follows(parts), strict=True):
        if _is_run(part) and is_needed and not part.used & upcoming:
            inner: int | None = part.used  # only one length can work, in any order
        else:
            inner = _extenders(part, preference)
        if inner is None:
            return None
        ahead = part.first if part.narrowest else part.first | upcoming
        if not extenders & ahead:
            extenders = inner if part.narrowest else extenders | inner
        elif part.narrowest == part.widest or _is_run(part):
            extenders |= part.used
        else:
            return None
    return extenders


def _what_follows(parts: list[Node]) -> list[tuple[int, bool]]:
    """For each part: the characters that may come next, and whether one must."""
    follows = [(0, False)]
    for part in reversed(parts):
        upcoming, is_needed = follows[-1]
        follows.append(
            (part.first, True) if part.narrowest else (part.first | upcoming, is_needed)
        )
    return follows[-2::-1]


def _is_run(node: Node) -> bool:
    """A repeated single character. Starting it later never makes it end sooner."""
    return isinstance(node, Repeat) and node.body.narrowest == node.body.widest == 1
