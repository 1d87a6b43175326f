"""`pytest --tcl`."""

import re

import pytest
from commandline import make, python, tcl2py

START = "package require tcltest; namespace import tcltest::*\n"
PROJECT = {
    "pyproject.toml": '[tool.tcl2py]\nsources = ["tcl"]\noutput = "out"\nhost = ["sim"]\n'
    '[tool.pytest.ini_options]\ntcl_path = ["tcl"]\n',
    "sim.py": "def twice(x: int):\n    return 2 * x\n",
    "tcl/m/pkgIndex.tcl": "package ifneeded m 1 [list source [file join $dir m.tcl]]",
    "tcl/m/m.tcl": "package provide m 1\nproc add {a b} {\n  expr {$a + $b}\n}\n"
    'proc greet {} {puts "hi [twice 2]"}\n',
    "tests/m.test": START
    + """package require m
test add {} {add 1 2} 3
test bad {adds a word} -body {
    puts noise; add 1 x
} -result 3
foreach n {1 2} {
    test m::same {} {cd /; add $n 0} $n
}
test greet {} -body greet -output "hi 4\\n"
test later {} knownBug {} {}
cleanupTests
exit 0
""",
}


def run(folder, *words):
    command = ["-m", "pytest", "-p", "tcl2py.testing.plugin", "-p", "no:cacheprovider"]
    return python(folder, *command, *words, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")


def verdicts(folder, *words):
    finished = run(folder, "-v", "-rs", *words)
    found = re.findall(r"(?m)^\S+?\.test::(\S+) ([A-Z]+)", finished.stdout)
    return " ".join(f"{name}={verdict[0]}" for name, verdict in found), finished.stdout


def test_an_item_for_each_test(tmp_path):
    make(tmp_path, PROJECT)
    found, report = verdicts(tmp_path, "--tcl")
    assert found == "add=P bad=F m::same=P m::same#2=P greet=P later=S"
    assert "tests/m.test:4: bad adds a word\n" in report
    assert re.search(r'\(procedure "add" line 2\) at \S+/tcl/m/m.tcl:3', report)
    assert re.search(r"Captured stdout call -+\nnoise\n", report)
    assert "tests/m.test:11: constraint: knownBug" in report


def test_generated_code_takes_the_place_of_the_tcl(tmp_path):
    make(tmp_path, PROJECT)
    assert "run tcl2py first" in run(tmp_path, "--tcl-generated").stderr
    tcl2py(tmp_path, "--no-format")
    make(tmp_path, {"tcl/m/m.tcl": "error {this is the Tcl}"})
    found, _ = verdicts(tmp_path, "--tcl-generated", "-k", "add or greet")
    assert found == "add=P greet=P"


def test_only_selected_tests_run(tmp_path):
    tests = "".join(f"test {n} {{}} {{file mkdir ran-{n}}} x\n" for n in "abc")
    make(tmp_path, {"a.test": START + tests})
    assert "a.test::b" in run(tmp_path, "--tcl", "--collect-only", "-q").stdout
    assert verdicts(tmp_path, "--tcl", "-x", "--deselect", "a.test::a")[0] == "b=F"
    assert [path.name for path in tmp_path.glob("ran-*")] == ["ran-b"]


@pytest.mark.parametrize(
    "script, expected, message",
    [
        ("error dead\ntest b {} {} {}", "a=P (file)=F", "a.test:3: dead\n"),
        ("exit\ntest b {} {} {}", "a=P (file)=F", "a.test:3: the file exited early"),
        ("test b {} {exit 3} {}\ntest c {} {} {}", "a=P b=F c=F", "with status 3"),
        ("unset x\ntest b {} {} {}", "a=P b=P", "2 passed"),
        ("if {[info exists x]} {error late}", "a=P a=E", "a.test:3: late\n"),
        ("if {[info exists x]} {test b {} {} 1}", "a=P a=E", "b, which was not there"),
    ],
)
def test_files_that_end_badly(script, expected, message, tmp_path):
    make(tmp_path, {"a.test": f"{START}test a {{}} {{set x 1}} 1\n{script}\n"})
    found, report = verdicts(tmp_path, "--tcl")
    assert found == expected, report
    assert message in report


def test_a_setup_script_stands_in_for_all_tcl(tmp_path):
    make(tmp_path, {"a.test": "test a {} {} {}"})
    assert verdicts(tmp_path, "--tcl", "-o", f"tcl_setup={START}")[0] == "a=P"


def test_a_file_with_no_tests_says_why(tmp_path):
    make(tmp_path, {"a.test": "puts {needs a display}; return"})
    found, report = verdicts(tmp_path, "--tcl")
    assert found == "(file)=S"
    assert "needs a display" in report


def test_without_the_flag_nothing_is_loaded(tmp_path):
    probe = (
        "import sys\ndef test_light():\n"
        "    ours = sorted(m for m in sys.modules if m.startswith('tcl2py'))\n"
        "    assert [m for m in ours if m != 'tcl2py.version'] == "
        "['tcl2py', 'tcl2py.testing', 'tcl2py.testing.plugin']\n"
    )
    make(tmp_path, {"test_probe.py": probe, "a.test": "error collected"})
    finished = run(tmp_path, "-q")
    assert (
        finished.returncode == 0 and "1 passed in" in finished.stdout
    ), finished.stdout
