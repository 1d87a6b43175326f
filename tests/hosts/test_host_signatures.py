"""What the compiler is told about a host's commands."""

import marshal
import pickle
import types
from typing import Annotated

import pytest

from tcl2py import Block, Interp, Variable
from tcl2py.runtime.bridge.hosts.signatures import (
    HostSignature,
    signature_of,
    signatures,
)


def group(name, body: Block, *, quiet: bool = False): ...
def loop(
    interp: Interp, item: Variable, items, body: "Block | None" = None, *, by=1
): ...
def gather(*names: Variable, then: Block): ...
def section(
    kind, tag, *rest, body: Annotated[Block | None, "last", {"Fiber"}] = None
): ...
def write(
    path, *, format="", force=False, from_="", tag: Annotated[list, "repeated"] = ()
): ...
def anything(*words, level=0, **options): ...
def several(names: list[Variable]): ...


def test_which_commands_see_their_caller():
    seeing = [group, loop, gather, section, several]
    assert all(signature_of(function).sees_caller for function in seeing)
    assert not any(signature_of(f).sees_caller for f in (write, anything, max))


@pytest.mark.parametrize(
    "function, words, blocks, variables",
    [
        (group, ["g", "puts a"], [1], []),
        (group, ["-quiet", None, "puts a"], [2], []),
        (group, ["--", "-g", "puts a"], [2], []),
        (group, ["-nosuch", "g", "puts a"], [], []),
        (loop, ["x", "1 2", "puts a", "-by", None], [2], [0]),
        (loop, ["x", None, "puts a"], [], [0]),  # the unknown word may be `-by`
        (gather, ["a", "-then", "puts a", "b"], [2], [0, 3]),
        (section, ["Fiber", "1", "-GJ", None, "patch"], [4], []),
        (section, ["Fiber", None, ""], [2], []),
        (section, ["Fiber", "1", "-GJ", "1.e9"], [], []),
        (section, ["Fiber", "a"], [], []),
        (section, ["Elastic", "1", "a b"], [], []),
        (section, [None, "1", "a b"], [], []),
    ],
)
def test_positions(function, words, blocks, variables):
    signature = signature_of(function)
    assert signature.block_positions(words) == blocks
    assert signature.variable_positions(words) == variables


@pytest.mark.parametrize(
    "function, words, expected",
    [
        (write, ["-format", "-force", None, "-force"], {0: "format", 3: "force"}),
        (write, ["-fr", "a", "-5"], {0: "from_"}),
        (write, ["-tag", "a", "-format", "b", "-format", "c", "p"], {}),
        (write, ["--", "-force"], {}),
        (write, ["p", "-force", "-format"], {}),
        (anything, ["-lev", "1", "-level", "2"], {2: "level"}),
        (max, ["-key", "1"], {}),
    ],
)
def test_keywords(function, words, expected):
    assert signature_of(function).keywords(words) == expected


def test_where_a_numbers_spelling_is_lost():
    def node(name: str, scale: float, *words, mass=0): ...

    words = ["1.", "1.", "-mass", "1.", "1."]
    assert signature_of(node).number_positions(words) == [1]
    assert signature_of(node, numbers=True).number_positions(words) == [1, 3, 4]


def test_flags():
    signature = signature_of(write)
    assert signature.is_flag("force") and not signature.is_flag("format")


def test_signatures_are_plain_data():
    module = types.ModuleType("tool")
    module.section, module.import_ = section, write
    found = signatures(module)
    assert found.keys() == {"section", "import"}
    assert pickle.loads(pickle.dumps(found)) == found
    for signature in found.values():
        assert (
            HostSignature(*marshal.loads(marshal.dumps(tuple(signature)))) == signature
        )
