"""Makes a failing program small, by cutting and replacing its fragments."""

from fragments import Fragment, render


def shrink(tree, still_fails, simplest=None, attempts=2000):
    """A smaller tree whose text `still_fails`, found in at most so many `attempts`.

    `simplest` gives the text to try in place of a fragment of each kind.
    """
    verdicts = {}

    def fails(candidate):
        text = render(candidate)
        if text not in verdicts:
            verdicts[text] = len(verdicts) < attempts and still_fails(text)
        return verdicts[text]

    def stand_ins(part):
        if part.kind in (simplest or {}):
            yield Fragment(part.kind, (simplest[part.kind],))
        if part.separator is None:
            yield from _nearest(part, part.kind)

    # Cutting comes first: it takes the most away for each attempt.
    tree = _reduce(tree, fails, lambda part: ())
    while (smaller := _reduce(tree, fails, stand_ins)) != tree:
        tree = smaller
    return tree


def _nearest(part, kind):
    """The outermost fragments of a kind within a part."""
    for inner in part.parts:
        if isinstance(inner, Fragment):
            if inner.kind == kind:
                yield inner
            else:
                yield from _nearest(inner, kind)


def _reduce(part, fails, stand_ins):
    """`fails` says whether the program fails with some fragment in place of `part`."""
    if isinstance(part, str):
        return part
    size = len(render(part))
    for other in stand_ins(part):
        if len(render(other)) < size and fails(other):
            return _reduce(other, fails, stand_ins)
    # Later parts use earlier ones, so going backwards frees the earlier ones in time.
    for position in reversed(range(len(part.parts))):
        if part.separator is not None and fails(without := _with(part, position)):
            part = without
            continue

        def fails_with(inner, part=part, position=position):
            return fails(_with(part, position, inner))

        part = _with(
            part, position, _reduce(part.parts[position], fails_with, stand_ins)
        )
    return part


def _with(part, position, *inner):
    parts = (*part.parts[:position], *inner, *part.parts[position + 1 :])
    return part._replace(parts=parts)
