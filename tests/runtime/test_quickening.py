"""When generated functions are quickened, and what that must not cost.

tests/programs/quickened.txt has the results of each rule, from tclsh.
"""

import ast
import sys

import corpus
import pytest

from tcl2py.quickening import modules, patterns, rules

PROBE = """
proc rest {text} {string range $text 1 end}
proc probe {items} {expr {[lindex $items 0] + 1}}
puts [probe {4 5}]
"""
REPORT = """
import runpy, sys
module = runpy.run_path("main.py", run_name="__main__")
print("_.int" in module["probe"].__code__.co_names, "tcl2py.quickening" in sys.modules)
"""
# Each reads its list where a temporary could hold it, and then updates it.
UPDATES = {
    "frame": "$none; lappend l [lindex $l [expr {$i - 1}]]",
    "frame-after-test": "$none; if {[lindex $l end] ne {}} {lappend l $i}",
    "frame-after-call": "$none; lappend l [expr {[size $l] + [llength $l]}]",
    "link": "upvar 0 l m; lappend m [lindex $m [expr {$i - 1}]]",
    "link-lset": "upvar 0 l m; lset m 0 [lindex $m [expr {$i % 1}]]",
    "local": "set l [same $l]; lappend l [expr {[lindex $l 0] + 1}]",
    "callee": "push l [llength $l] [size $l]",
}
COUNTING = """
import tcl2py
interp = tcl2py.Interp()
interp.eval('''
    proc size {l} [format {llength $l}]
    proc same {l} {return $l}
    proc push {name args} [format {upvar 1 $name l; lappend l 1}]
    proc main {none} {
        set l [lrepeat 50000 1]
        for {set i 1} {$i < 1500} {incr i} {BODY; if {$i == 1200} {puts start; watch}}
    }
''')
import tracemalloc
interp.register("watch", tracemalloc.start)
interp.eval("main list")
print(tracemalloc.get_traced_memory()[1])
"""


def report(folder, text, **environment):
    (folder / "main.py").write_text(text, encoding="utf-8")
    environment.setdefault("TCL2PY_CACHE_DIR", str(folder / "cache"))
    finished = corpus.run([sys.executable, "-c", REPORT], folder, **environment)
    assert finished.stdout.startswith("5\n"), finished.stderr
    return finished.stdout.split()[1:]


def test_a_file_is_quickened_once(tmp_path):
    text = corpus.translate(PROBE)
    assert report(tmp_path, text) == ["True", "True"]
    assert report(tmp_path, text) == ["True", "False"]


def test_a_changed_file_does_not_get_the_old_code(tmp_path):
    report(tmp_path, corpus.translate(PROBE))
    changed = PROBE.replace("0] + 1", "1] + 0")
    assert report(tmp_path, corpus.translate(changed)) == ["True", "True"]


def test_an_edited_file_runs_as_it_is_written(tmp_path):
    edited = corpus.translate(PROBE).replace(" + 1", " + 2 - 1")
    assert report(tmp_path, edited)[0] == "False"


def test_a_ported_file_runs_as_it_is_written(tmp_path):
    assert report(tmp_path, corpus.translate(PROBE, port=True)) == ["False", "False"]


@pytest.mark.parametrize(
    "setting", [{"TCL2PY_NO_CACHE": "1"}, {"TCL2PY_CACHE_DIR": "main.py/cache"}]
)
def test_nothing_is_made_that_cannot_be_kept(tmp_path, setting):
    assert report(tmp_path, corpus.translate(PROBE), **setting) == ["False", "False"]


@pytest.mark.parametrize("name", corpus.programs("quickened"))
def test_the_same_results_without_it(name, tmp_path, monkeypatch):
    monkeypatch.setenv("TCL2PY_NO_CACHE", "1")
    finished = corpus.run_translated(corpus.programs("quickened")[name], tmp_path)
    assert corpus.outcome(finished) == corpus.recorded("quickened")[name]


@pytest.mark.parametrize("body", UPDATES.values(), ids=UPDATES)
def test_no_temporary_makes_an_update_copy(body, tmp_path):
    script = COUNTING.replace("BODY", body)
    finished = corpus.run([sys.executable, "-c", script], tmp_path)
    assert finished.stdout.startswith("start\n"), finished.stderr
    assert int(finished.stdout.split()[1]) < 8 * 50_000


@pytest.mark.parametrize(
    ("opening", "words", "expected"),
    [
        ("", ["main.py"], True),
        ("", ["./main.py"], True),
        ("", ["-m", "main"], True),
        ("", ["-i", "main.py"], False),
        ("", ["-c", "import main"], False),
        ("", ["-m", "cProfile", "-o", "profile", "main.py"], False),
        ("sys.orig_argv = []", ["main.py"], False),  # as where Python is embedded
        ("sys.argv = ['tool']", ["main.py"], False),
    ],
)
def test_a_top_level_is_only_replaced_if_nothing_would_follow(
    opening, words, expected, tmp_path
):
    probe = "from tcl2py.runtime import cpython; print(cpython.is_whole_process(0))"
    (tmp_path / "main.py").write_text(f"import sys\n{opening}\n{probe}\n")
    assert corpus.run([sys.executable, *words], tmp_path).stdout == f"{expected}\n"


def test_each_rule_matches_what_is_generated(monkeypatch):
    """A change of spelling in generated code would otherwise only show as slowness."""
    used, match = set(), patterns.Rule.match

    def noting(rule, node, roles):
        found = match(rule, node, roles)
        used.update([ast.unparse(rule.pattern)] if found else [])
        return found

    monkeypatch.setattr(patterns.Rule, "match", noting)
    names = ("abs", "double", "int", "wide")
    inlined = {
        "incr",
        "lappend",
        "lset",
        "dict",
        "set",
        *(f"tcl::mathfunc::{name}" for name in names),
    }
    for source in corpus.programs("quickened").values():
        modules.compile_quickened(ast.parse(corpus.translate(source)).body, "", inlined)
    listed = {*rules.OPERANDS, *rules.FIELDS, *rules.EXPRESSIONS, *rules.STATEMENTS}
    unused = {ast.unparse(ast.parse(each)) for each in listed} - used
    assert "; ".join(each for each in sorted(unused) if "X1" not in each) == ""
