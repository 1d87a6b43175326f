"""A pattern that --port gives to `re` matches as the runtime's own does."""

import random
import re

import pytest

from tcl2py.forms.porting.expressions import python_pattern
from tcl2py.runtime.regex.patterns import Regex

PIECES = [*"ab.^$*+?|(){}[]-# ", *r"(?: [ab] [^a] [\d-] [\]a] (a) (b*)".split()]
PIECES += r"\d \. \n \\ {2} {1,2}".split()


@pytest.mark.parametrize(
    "pattern", [r"\w+", r"a\s", "a|ab", "a+?", "[[:alpha:]]", "ab$"]
)
def test_some_stay_tcls(pattern):
    assert python_pattern(pattern, []) is None


@pytest.mark.filterwarnings("error")
def test_random_patterns_agree():
    chance = random.Random(1)
    for _ in range(2000):
        pattern = "".join(chance.choices(PIECES, k=chance.randint(1, 6)))
        if (ported := python_pattern(pattern, [])) is None:
            continue
        ours = Regex(pattern)
        theirs = re.compile(ported.text, re.DOTALL if ported.has_dot else 0)
        for size in range(8):
            text = "".join(chance.choices("aab c\n1.é٣]-}", k=size))
            match = theirs.search(text)
            assert (match and [match[0], *match.groups("")]) == ours.submatches(text)
            if ported.substitutes:
                assert theirs.sub("X", text) == ours.sub(text, "X", every=True)
