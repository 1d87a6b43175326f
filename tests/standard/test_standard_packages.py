"""tcl2py's own msgcat, platform and tcltest, and when they are chosen."""

import sys

import corpus
import pytest
from commandline import make, python, tcl2py

from tcl2py import Interp, TclError

PROGRAMS = corpus.programs("standard_packages")


@pytest.fixture
def isolated(monkeypatch):
    monkeypatch.setenv("TCL2PY_PACKAGES", "isolated")
    monkeypatch.delenv("TCLLIBPATH", raising=False)


@pytest.mark.parametrize("name", PROGRAMS)
def test_same_as_tclsh_with_nothing_installed(name, tmp_path, isolated):
    finished = corpus.run_translated(PROGRAMS[name], tmp_path)
    recorded = corpus.recorded("standard_packages")[name]
    assert corpus.outcome(finished) == recorded, finished.stderr


@pytest.mark.parametrize(
    "policy, wanted, version",
    [("installed", "", "1.9"), ("own", "", "1.6.1"), ("own", "1.7", "1.9")],
)
def test_an_installed_package_comes_first(
    policy, wanted, version, tmp_path, monkeypatch
):
    make(tmp_path, {"msgcat-1.9.tm": "package provide msgcat 1.9"})
    monkeypatch.setenv("TCL2PY_PACKAGES", policy)
    interp = Interp()
    interp.call("tcl::tm::path", "add", tmp_path)
    assert interp.eval(f"package require msgcat {wanted}") == version


def test_ours_serves_when_none_is_found(monkeypatch):
    monkeypatch.delenv("TCL2PY_PACKAGES", raising=False)
    interp = Interp()
    interp.eval("set auto_path {}; tcl::tm::path remove {*}[tcl::tm::path list]")
    assert interp.eval("package require platform") == "1.0.19"
    with pytest.raises(TclError, match="can't find package msgcat 2"):
        interp.eval("package require msgcat 2")


def test_isolation_keeps_only_the_folders_that_were_given(isolated, monkeypatch):
    monkeypatch.setenv("TCL8_6_TM_PATH", "/given/modules")
    interp = Interp()
    interp.eval("lappend auto_path /given/lib; package require msgcat")
    assert interp.eval("list $auto_path [tcl::tm::path list]") == [
        ["/given/lib"],
        ["/given/modules"],
    ]


def test_no_package_reaches_an_interpreter_that_cannot_source(isolated):
    interp = Interp()
    interp.eval("package require msgcat; interp create i; interp hide i source")
    with pytest.raises(TclError, match="can't find package msgcat"):
        interp.eval("i eval {package require msgcat}")
    with pytest.raises(TclError, match='invalid command name "source"'):
        interp.eval("i eval [package ifneeded msgcat 1.6.1]")


def test_a_bad_policy_is_an_error(monkeypatch):
    monkeypatch.setenv("TCL2PY_PACKAGES", "mine")
    with pytest.raises(TclError, match='bad TCL2PY_PACKAGES "mine"'):
        Interp().eval("package require msgcat")


def test_catalogues_in_a_generated_tree(tmp_path, isolated):
    main = (
        "package require msgcat; msgcat::mclocale de_AT\n"
        "msgcat::mcload [file dirname [info script]]/msgs; puts [msgcat::mc Open]"
    )
    make(
        tmp_path,
        {"src/main.tcl": main, "src/msgs/de.msg": "msgcat::mcflset Open Öffnen"},
    )
    tcl2py(tmp_path, "src", "-o", "out", "--copy", "--no-format")
    assert python(tmp_path, "out/main.py").stdout == "Öffnen\n"


def test_running_all_files_in_processes(tmp_path, isolated):
    start = "package require tcltest; namespace import tcltest::*\n"
    files = {
        "a.test": f"{start}test a1 {{}} {{}} x; test a2 {{}} no {{}} {{}}; test b {{}}\ncleanupTests",
        "b.test": "error dead",
        "all.tcl": f"{start}configure -match a*; exit [runAllTests]",
    }
    make(tmp_path, files)
    finished = python(tmp_path, "-m", "tcl2py.runtime.shell", "all.tcl")
    assert finished.returncode == 1
    assert finished.stdout.endswith(
        "all.tcl:\tTotal\t3\tPassed\t0\tSkipped\t2\tFailed\t1\nSourced 2 Test Files.\n"
        "Files with failing tests: a.test\nNumber of tests skipped for each constraint:\n"
        "\t1\tno\n\nTest files exiting with errors:  \n\n  b.test\n\n"
    )


def test_generated_code_imports_neither_black_nor_tqdm(tmp_path, isolated):
    source = (
        "package require tcltest; proc f {s} {eval $s}\n"
        "set s {puts [expr {6 * 7}]}; f [string map {7 8} $s]; catch {error x}"
    )
    make(tmp_path, {"main.py": corpus.translate(source)})
    finished = corpus.run([sys.executable, "-X", "importtime", "main.py"], tmp_path)
    imported = {line.split("|")[-1].strip() for line in finished.stderr.splitlines()}
    assert finished.stdout == "48\n"
    assert "tcl2py.runtime" in imported
    assert not imported & {"black", "tqdm"}
