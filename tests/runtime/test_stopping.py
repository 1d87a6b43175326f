"""How a program ends when it cannot go on: by `exit`, or by a broken assumption."""

import pstats
import sys

import corpus
import pytest

from tcl2py.runtime import TclError, start

PROGRAM = """
proc size {} {llength {a b}}
proc hidden {} {uplevel #0 [read stdin]}
puts [size]
%s
puts "carried on"
"""
CHANGE = "proc llength {list} {return many}"

HANDLERS = {
    "catch": "catch {hidden}",
    "catch with a variable": "catch {hidden} message",
    "computed catch": "set command catch; $command hidden",
    "try": "try {hidden} on error {} {puts handled}",
    "subst": "catch {subst {[hidden]}}",
    "unset trace": "set x 1; trace add variable x unset {hidden;#}; unset x",
    "read trace": "set x 1; trace add variable x read {hidden;#}; puts [info exists x]",
    "array get": "set a(k) 1; trace add variable a read {hidden;#}; array get a",
    "rename trace": "proc p {} {}; trace add command p rename {hidden;#}; rename p q",
    "background": "proc bgerror {m} {}; after 0 hidden; update",
    "bgerror": "proc bgerror {m} {hidden}; after 0 {error a}; update",
    "interp bgerror": "interp bgerror {} {apply {args hidden}}; after 0 error a; update",
    "destructor": "oo::class create C {destructor {hidden}}; rename [C new] {}",
    "coroutine": "catch {coroutine c hidden}",
}
IMPORTER = """
import tcl2py
try:
    import main
except tcl2py.TclError as error:
    print(error.code)
"""


def run(source, folder, *words, stdin=CHANGE):
    (folder / "main.py").write_text(corpus.translate(source))
    return corpus.run([sys.executable, *(words or ["main.py"])], folder, stdin=stdin)


@pytest.mark.parametrize("handler", HANDLERS.values(), ids=HANDLERS)
def test_no_handler_keeps_a_program_going(handler, tmp_path):
    stopped = run(PROGRAM % handler, tmp_path)
    assert (stopped.returncode, stopped.stdout) == (1, "2\n")
    assert "--frames" in stopped.stderr and "main.tcl" in stopped.stderr


@pytest.mark.parametrize("handler", HANDLERS.values(), ids=HANDLERS)
def test_importer_gets_the_error(handler, tmp_path):
    finished = run(PROGRAM % handler, tmp_path, "-c", IMPORTER)
    assert finished.stdout == "2\n['TCL2PY', 'ASSUMPTION']\n", finished.stderr


def test_stop_names_the_line_and_runs_no_finally(tmp_path):
    stopped = run(PROGRAM % "try {hidden} finally {puts cleanup}", tmp_path)
    assert (stopped.returncode, stopped.stdout) == (1, "2\n")
    assert '(file "main.tcl" line 5)' in stopped.stderr


def test_module_that_cannot_start_stops_the_program(tmp_path):
    (tmp_path / "part.py").write_text(corpus.translate("puts [llength $argv]"))
    source = "eval [read stdin]; catch {source part.tcl}; puts after"
    stopped = run(source, tmp_path)
    assert (stopped.returncode, stopped.stdout) == (1, "")
    assert '"llength" fixed' in stopped.stderr and "Traceback" not in stopped.stderr


def test_ported_code_is_advised_about_port():
    module = {"__name__": "ported"}
    tcl = module["tcl"] = start(module, "ported.tcl")
    tcl._interp.ported = True
    exec("@tcl.proc\ndef f(): return 1", module)
    with pytest.raises(TclError, match="--port") as raised:
        exec("tcl.call('info', 'body', 'f')", module)
    assert "--frames" not in str(raised.value)


EXITING = """
proc work {} {
    set x 1
    trace add variable x unset {puts traced;#}
    try {puts -nonewline last; exit 3} finally {puts cleanup}
}
%s
"""


@pytest.mark.parametrize("call", ["work", "coroutine c work"])
def test_exit_lets_the_profiler_write(call, tmp_path):
    words = "-m", "cProfile", "-o", "profile", "main.py"
    finished = run(EXITING % call, tmp_path, *words)
    assert (finished.returncode, finished.stdout) == (3, "last")
    profiled = pstats.Stats(str(tmp_path / "profile")).get_stats_profile()
    assert "work" in profiled.func_profiles


def test_exit_lets_coverage_write(tmp_path):
    coverage = pytest.importorskip("coverage")
    finished = run(EXITING % "work", tmp_path, "-m", "coverage", "run", "main.py")
    assert (finished.returncode, finished.stdout) == (3, "last")
    data = coverage.CoverageData(str(tmp_path / ".coverage"))
    data.read()
    assert data.lines(str(tmp_path.resolve() / "main.py"))
