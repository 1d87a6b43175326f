"""Classes that become `class` statements, and what other files may do to them."""

import ast
import sys

import corpus
import pytest

TALLY = """
oo::class create Tally {
    variable total
    method add {} {incr total; incr extra}
    method twice {} {my add; my add; incr calls}
    method size {} {llength {a b}}
}
proc unused {} {}
Tally create t
puts [t add][t add][t size][t size]
"""


def statements_in(source, **options):
    module = ast.parse(corpus.translate(source, **options))
    return [node.name for node in module.body if isinstance(node, ast.ClassDef)]


def test_a_class_that_only_declares_is_a_statement():
    assert statements_in(TALLY) == ["Tally"]
    assert statements_in(TALLY, frames=True) == []


@pytest.mark.parametrize(
    "source",
    [
        "oo::class create $name {}",
        "oo::class create A {superclass $base}",
        "oo::class create A {method m {} {}; method m {} {}}",
        "oo::class create A {export M; method M {} {}}",
        "oo::class create A {variable -set a}",
        "oo::class create A {method m {__x} {}}",
        "oo::class create A {puts defining}",
        "oo::class create A {}; oo::define A variable x",
    ],
)
def test_any_other_is_not(source):
    assert statements_in(source) == []


def run_with_later_file(later, tmp_path):
    (tmp_path / "later.tcl").write_text(later, encoding="utf-8")
    return corpus.run_translated(f"{TALLY}source [set file later.tcl]", tmp_path)


def test_another_file_may_declare_what_no_plain_local_is_called(tmp_path):
    later = "oo::define Tally variable calls; puts [t twice][t twice][t add]"
    finished = run_with_later_file(later, tmp_path)
    assert finished.stdout == "1122\n121\n", finished.stderr


@pytest.mark.parametrize("change", ["variable extra", "variable -clear"])
def test_a_change_that_would_make_a_method_wrong_stops(change, tmp_path):
    finished = run_with_later_file(f"oo::define Tally {change}; t add", tmp_path)
    assert finished.returncode != 0
    assert '"::Tally" was translated with its declared variables' in finished.stderr


@pytest.mark.parametrize(
    "later, expected",
    [
        ("oo::define Tally variable extra; puts [t add][t add][t add]", "123"),
        ("rename llength {}; proc llength x {return 9}; puts [t size][t size]", "99"),
        ("proc [info object namespace t]::llength x {return 8}; puts [t size]", "8"),
    ],
)
def test_a_sourced_class_is_compiled_again(later, expected, tmp_path):
    (tmp_path / "tally.tcl").write_text(TALLY, encoding="utf-8")
    (tmp_path / "later.tcl").write_text(later, encoding="utf-8")
    driver = corpus.translate("foreach file {tally later} {source $file.tcl}")
    (tmp_path / "driver.py").write_text(driver, encoding="utf-8")
    finished = corpus.run([sys.executable, "driver.py"], tmp_path)
    assert finished.stdout == f"1122\n{expected}\n", finished.stderr


def test_a_ported_constructor_has_a_result_only_if_one_is_used(tmp_path):
    base = "oo::class create A {variable x; constructor {} {set x 5}}\n"
    assert "return" not in corpus.translate(base, port=True)
    both = (
        base + "oo::class create B {superclass A; constructor {} {puts [next]}}; B new"
    )
    assert corpus.run_translated(both, tmp_path, port=True).stdout == "5\n"


def test_a_ported_method_may_link_a_variable_that_it_only_sets(tmp_path):
    source = """
        oo::class create A {
            method put {value} {my variable kept; set kept $value; return}
            method get {} {my variable kept; return $kept}
        }
        A create a; a put 5; puts [a get]
    """
    assert corpus.run_translated(source, tmp_path, port=True).stdout == "5\n"
