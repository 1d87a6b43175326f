"""Big and deep input translates and runs. Past a limit, it is refused by name."""

import corpus
import pytest

from tcl2py.diagnostics import TranslationError


def nested(opener, depth, innermost):
    return (
        "".join(opener(level) + " {\n" for level in range(depth))
        + innermost
        + "\n}" * depth
    )


def in_proc(body):
    return f"proc main {{x}} {{\n{body}\n}}\nputs [main 7]"


SWITCH = (
    "switch $x {" + "".join(f"k{n} - {n} {{set r {n}a}}\n" for n in range(5000)) + "}"
)
GLOB_SWITCH = (
    "switch -glob $x {"
    + "".join(f"{n}* {{set r {n}a}}\n" for n in range(2000, 0, -1))
    + "}"
)
ELSEIF = "if {$x == 0} {set r 0}" + "".join(
    f" elseif {{$x == {n}}} {{set r {n}a}}" for n in range(1000, 0, -1)
)
ELSEIF_WITH_STATEMENTS = "set n 0; if 0 {}" + " elseif {[incr n] == 200} {set n}" * 300

LARGE = {
    "switch": (SWITCH, "7a"),
    "glob-switch": (GLOB_SWITCH, "7a"),
    "elseif": (ELSEIF, "7a"),
    "elseif-with-statements": (ELSEIF_WITH_STATEMENTS, "200"),
    "sum": ("expr {" + " + ".join(["$x"] * 2000) + "}", "14000"),
    "conjunction": ("expr {" + " && ".join(["$x > 1"] * 2000) + "}", "1"),
    "conditionals": (
        "expr {" + "".join(f"$x == {n} ? {n * 2} : " for n in range(300)) + "0}",
        "14",
    ),
    "parentheses": ("expr {" + "(1 + " * 300 + "$x" + ")" * 300 + "}", "307"),
    "brackets": ("string length " + "[string trim " * 200 + "$x" + "]" * 200, "1"),
    "interpolation": ('string length "' + '$x[list {"}]' * 1500 + '"', "6000"),
    "words": ("llength [list " + "$x " * 5000 + "]", "5000"),
    "nested-ifs": (nested(lambda _: "if {$x}", 100, "return deep"), "deep"),
    "nested-loops": (
        nested(lambda n: f"foreach i{n} {{1 2}}", 100, "return $i0$i99"),
        "11",
    ),
    "nested-catches": (nested(lambda _: "catch", 100, "incr x") + "\nset x", "8"),
    "nested-tries": (
        nested(lambda _: "try {} finally", 100, "incr x") + "\nset x",
        "8",
    ),
    "nested-namespaces": (
        nested(lambda _: "namespace eval n", 100, "info level"),
        "101",
    ),
    "break-from-deep": (
        "foreach i {1 2 3} {"
        + nested(lambda _: "if {$i == 2}", 100, "break")
        + "}\nset i",
        "2",
    ),
}


@pytest.mark.parametrize("name", LARGE)
def test_large_input_runs(name, tmp_path):
    body, expected = LARGE[name]
    finished = corpus.run_translated(in_proc(body), tmp_path)
    assert finished.stdout == expected + "\n", finished.stderr


@pytest.mark.parametrize(
    "source, limit",
    [
        (nested(lambda _: "if 1", 2000, "puts x"), "nested bodies"),
        ("puts " + "[list " * 5000 + "]" * 5000, "nested substitutions"),
        ("expr {" + "-" * 50_000 + "1}", "nested operators"),
        ("#" * 40_000_000, "characters in a file"),
    ],
    ids=["bodies", "substitutions", "operators", "characters"],
)
def test_limits_are_named(source, limit):
    with pytest.raises(TranslationError, match=f"limit of [0-9,]+ {limit}"):
        corpus.translate(source)


def test_translation_computes_nothing():
    text = corpus.translate("puts [expr {9**9**9}]; puts [expr {1 << 99999999999}]")
    assert "power(9, 9 ** 9)" in text
    compile(text, "main.py", "exec")
