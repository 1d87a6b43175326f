"""Lowering keeps Tcl's order of evaluation, where Python's would differ."""

import corpus
import pytest

LEVELS = {"default": {}, "frames": {"frames": True}, "port": {"port": True}}
# A body in which `x` is 1, the words that it gives to `note`, and its result.
CASES = [
    ("list [note a] [if {$x} {note b}] [note c]", "a b c", "a b c"),
    ("list $x [incr x] $x", "", "1 2 2"),
    ("list $x [foreach x {5} {}] $x", "", "1 {} 5"),
    ("expr {$x + [set x 10] * $x}", "", "101"),
    ("incr x [incr x]", "", "4"),
    ("append x [set x b]", "", "bb"),
    ("set a([note key]) [note value]", "key value", "value"),
    ("set d {}; dict set d [note key] [note value]", "key value", "key value"),
    ("set l {a b}; lset l [note 0] [note c]", "0 c", "c b"),
    ("set l [list a]; list {*}$l [lappend l b]", "", "a {a b}"),
    ("join [note {a b}] [note -]", "{a b} -", "a-b"),
    ("string first a [note ba] [note 0]", "ba 0", "1"),
    ("expr {[note a] in [note {a b}]}", "a {a b}", "1"),
    ("dict exists [note {k v}] [note k]", "{k v} k", "1"),
    ("lrepeat [note 2] [note a]", "2 a", "a a"),
    ("expr {[note 0] && [if {$x} {note 1}]}", "0", "0"),
    ("expr {[note 1] ? [note 2] : [catch {note 3}]}", "1 2", "2"),
    ("while {[if {$x} {note $x}] < 2} {incr x}", "1 2", ""),
    ("for {} {$x < 3} {note [incr x]} {continue}", "2 3", ""),
    ("catch {list [note a] $unset [note b]}", "a", "1"),
]
NOTE = "proc note {word} {lappend ::noted $word; return $word}\n"
PROGRAM = NOTE + "".join(
    f"proc case{number} {{x}} {{{text}}}\n"
    f"set ::noted {{}}; set result [case{number} 1]; puts $::noted|$result\n"
    for number, (text, _, _) in enumerate(CASES)
)


@pytest.mark.parametrize("level", LEVELS)
def test_words_are_evaluated_from_left_to_right(level, tmp_path):
    finished = corpus.run_translated(PROGRAM, tmp_path, **LEVELS[level])
    assert finished.stderr == ""
    lines = zip(CASES, finished.stdout.splitlines(), strict=True)
    assert [(case[0], *line.split("|")) for case, line in lines] == CASES
