"""What --port writes."""

import json

import corpus
import pytest
from commandline import make, python, tcl2py

TOOL = """
def write_list(path: str, names: list[str], *, format: str = "", append: bool = False):
    print(path, names, format, append)
"""


def ported(source):
    return corpus.translate(source, port=True)


def test_there_is_no_header_or_map():
    source = "proc twice {x} {expr {2 * $x}}"
    assert "#" in corpus.translate(source)
    assert "#" not in ported(source)


@pytest.mark.parametrize(
    "words, output",
    [(["src/a.tcl", "-o", "a.py"], "a.py"), (["src", "-o", "o"], "o/a.py")],
)
def test_a_ported_file_is_never_overwritten(words, output, tmp_path):
    make(tmp_path, {"src/a.tcl": "puts first"})
    assert tcl2py(tmp_path, "--port", *words).returncode == 0
    first = (tmp_path / output).read_text()
    make(tmp_path, {"src/a.tcl": "puts second"})
    for flags in (["--port"], []):
        assert output in tcl2py(tmp_path, *flags, *words).stderr
        assert (tmp_path / output).read_text() == first


def test_the_setting_ports(tmp_path):
    settings = '[tool.tcl2py]\nsources = ["src"]\noutput = "out"\nport = true\n'
    make(tmp_path, {"pyproject.toml": settings, "src/a.tcl": "puts hello"})
    assert tcl2py(tmp_path).returncode == 0
    assert 'print("hello")' in (tmp_path / "out/a.py").read_text()


def test_a_traceback_shows_the_python_as_it_was_edited(tmp_path):
    text = "\n\n" + ported("proc fail {} {error boom}\nfail")
    make(tmp_path, {"main.py": text})
    finished = python(tmp_path, "main.py")
    number = text.split("\n").index('    raise TclError("boom")') + 1
    assert finished.returncode == 1
    assert f'main.py", line {number}, in fail\n    raise TclError(' in finished.stderr
    assert "main.tcl" not in finished.stderr


def test_print_keeps_its_order_with_other_output(tmp_path):
    source = 'puts -nonewline a; set out stdout; puts $out b; puts ""; puts c'
    assert 'print("a", end="")' in ported(source)
    assert "print()" in ported(source)
    assert corpus.run_translated(source, tmp_path, port=True).stdout == "ab\n\nc\n"


def test_an_opened_file_is_a_with_statement(tmp_path):
    source = "proc save {} {set f [open out.txt w]; puts $f kept; close $f}; save"
    assert 'with tcl.opened("out.txt", "w") as f:' in ported(source)
    assert corpus.run_translated(source, tmp_path, port=True).returncode == 0
    assert (tmp_path / "out.txt").read_text() == "kept\n"


def test_a_file_that_is_handed_on_is_left_open(tmp_path):
    source = """
        proc log {keep} {set f [open out.txt w]; if {$keep} {return $f}; close $f}
        set log [log 1]; puts $log late; close $log"""
    assert corpus.run_translated(source, tmp_path, port=True).returncode == 0
    assert (tmp_path / "out.txt").read_text() == "late\n"


def test_a_sourced_library_is_imported(tmp_path):
    main = "source [file join [file dirname [info script]] shapes.tcl]\nputs [area 2 3]"
    library = "proc area {w h} {expr {$w * $h}}"
    make(tmp_path, {"src/main.tcl": main, "src/shapes.tcl": library})
    tcl2py(tmp_path, "--port", "src", "-o", "out")
    text = (tmp_path / "out/main.py").read_text()
    assert "from shapes import area\n" in text and "source" not in text
    assert python(tmp_path, "out/main.py").stdout == "6\n"


def test_options_are_keywords_and_bus_names_are_text(tmp_path):
    source = "write_list -format text -append out.txt data[3]"
    make(tmp_path, {"tool.py": TOOL, "main.tcl": source})
    tcl2py(tmp_path, "--port", "--host", "tool", "main.tcl", "-o", "main.py")
    call = 'tool.write_list("out.txt", "data[3]", format="text", append=True)'
    assert call in (tmp_path / "main.py").read_text()
    assert python(tmp_path, "main.py").stdout == "out.txt ['data[3]'] text True\n"


def test_what_is_left_has_a_comment_and_a_place_in_the_report(tmp_path):
    make(tmp_path, {"main.tcl": "puts start\neval $env(STEP)\n"})
    words = ["--port", "main.tcl"]
    lines = tcl2py(tmp_path, *words).stdout.splitlines()
    assert lines[-1].startswith("tcl.eval(")
    assert lines[-2].startswith("# TODO(tcl2py): ")
    reason = lines[-2].removeprefix("# TODO(tcl2py): ")
    report = tcl2py(tmp_path, *words, "--report").stdout
    assert f"main.tcl:2: left to port: {reason} [todo]" in report
    assert json.dumps(reason) in tcl2py(tmp_path, *words, "--report-format=json").stdout


def test_a_method_that_is_added_later_has_python_locals(tmp_path):
    source = corpus.programs("objects")["methods-added-later"]
    generated = ported(source)
    assert "for each in [amount, *args]:" in generated
    assert 'readings = self.variable("readings")' in generated
    finished = corpus.run_translated(source, tmp_path, port=True)
    assert corpus.outcome(finished) == corpus.recorded("objects")["methods-added-later"]


def test_a_switch_that_keeps_its_match_is_an_if(tmp_path):
    source = corpus.programs("regexps")["switch-keeps-what-matched"]
    assert "if match := FIRST_ERROR_PATTERN.submatches(subject):" in ported(source)
    finished = corpus.run_translated(source, tmp_path, port=True)
    expected = corpus.recorded("regexps")["switch-keeps-what-matched"]
    assert corpus.outcome(finished) == expected


CELLS = """
class _Cell:
    area = 4
    def __str__(self): return "u1"

def get_cell(): return _Cell()
def kind(value): return type(value).__name__
"""
VISITS = """
proc visit {cell} {
    set seen($cell,a) "$cell!"
    lappend kept $cell
    puts [list [$cell area] [kind $cell] [kind [lindex $kept 0]] [kind {*}$cell]]
    puts [list [spread $cell] [compare $cell] [array names seen]]
    return $cell
}
proc spread {x} {list [eval kind $x] [eval [concat kind $x]]}
proc compare {x} {list [expr {$x < 3}] [catch {expr {$x + 1}}] [kind $x]}
proc several {cells} {set seen($cells,a) "$cells!"; first $cells}
proc first {cells} {kind [lindex $cells 0]}
puts [kind [visit [get_cell]]]
puts [several [list [get_cell] [get_cell]]]
"""


def test_an_object_that_is_used_as_a_key_stays_an_object(tmp_path):
    make(tmp_path, {"tool.py": CELLS, "visits.tcl": VISITS})
    generated = tcl2py(tmp_path, "--port", "--host", "tool", "visits.tcl").stdout
    assert "visit(cell: Word)" in generated and "several(cells: Word)" in generated
    make(tmp_path, {"visits.py": generated})
    finished = python(tmp_path, "visits.py")
    assert finished.stdout.splitlines() == [
        "4 _Cell _Cell _Cell",
        "{_Cell _Cell} {0 1 _Cell} u1,a",
        "_Cell",
        "_Cell",
    ], finished.stderr


@pytest.mark.parametrize(
    "name, present, absent",
    [
        ("empty-namespaces", ['tcl.create_namespace("inner")'], "pass"),
        ("guards-of-while-and-for", ["while loop.running and i < limit:"], "while 1"),
        ("sorting-texts", ["sorted(tcl.array_names(seen))", "reverse=True"], "key="),
        ("trimming-and-case", [".strip(WHITESPACE)", "word.lower():"], "lower() =="),
        ("patterns-for-re", ["re.compile(", "key, value = match.groups()"], '$", re'),
        ("methods-of-a-named-command", ["return net.getName()"], ".class("),
        ("a-status-that-is-only-tested", ["kept = "], "code = "),
        ("a-last-set-gives-the-result", ["return 2 * x", "in f"], "twice"),
        ("handlers-of-file-errors", ["except TclError", "except Failure"], "Break"),
    ],
)
def test_pythons_own_spellings(name, present, absent):
    generated = ported(corpus.programs("ported_spellings")[name])
    assert [each for each in present if each not in generated] == []
    assert absent not in generated


def test_a_hosts_object_has_methods(tmp_path):
    source = "foreach cell [list [get_cell]] {puts $cell:[$cell area]}"
    make(tmp_path, {"tool.py": CELLS, "areas.tcl": source})
    generated = tcl2py(tmp_path, "--port", "--host", "tool", "areas.tcl").stdout
    assert "cell.area()" in generated
    make(tmp_path, {"areas.py": generated})
    assert python(tmp_path, "areas.py").stdout == "u1:4\n"
