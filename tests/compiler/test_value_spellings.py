"""Commands on values are Python's own where that is exact, and still right with --port."""

import corpus
import pytest
from commandline import python, tcl2py


def translated(folder, source, *flags):
    (folder / "main.tcl").write_text(source, encoding="utf-8")
    return tcl2py(folder, *flags, "main.tcl").stdout


def in_proc(body):
    return f"proc p {{n}} {{set s x$n; set l [split $s ,]; {body}}}"


@pytest.mark.parametrize(
    "body, spelling",
    [
        ("string trim $s ab", 's.strip("ab")'),
        ("string map {a b} $s", 's.replace("a", "b")'),
        ("expr {[string first a $s] < 0}", '"a" not in s'),
        ("lrange $l 1 end-1", "l[1:-1]"),
        ("regsub -all {a+} $s b", '.sub(s, "b", every=True)'),
        ("for {set i 0} {$i < [llength $l]} {incr i} {lset l $i 0}", "l[i] = 0"),
    ],
)
def test_spelling(body, spelling, tmp_path):
    assert spelling in translated(tmp_path, in_proc(body))


@pytest.mark.parametrize(
    "body, call, spelling",
    [
        ("format <%s> $s", "tcl.format(", 'f"<{s}>"'),
        ("scan $s %c code; return $code", "tcl.scan(", "ord(s[0])"),
        ("expr {sqrt($n * 2.0)}", "tcl.math_sqrt(", "math.sqrt(n"),
        ("set l [lreplace $l 0 0]; join $l", "tcl.lreplace(", "= lreplace(l, 0, 0)"),
    ],
)
def test_spelling_that_needs_port(body, call, spelling, tmp_path):
    assert call in translated(tmp_path, in_proc(body))
    assert spelling in translated(tmp_path, in_proc(body), "--port").replace(
        "number(n)", "n"
    )


@pytest.mark.parametrize("name", corpus.programs("value_forms"))
def test_ported_program_prints_what_tclsh_prints(name, tmp_path):
    code = translated(tmp_path, corpus.programs("value_forms")[name], "--port")
    (tmp_path / "main.py").write_text(code, encoding="utf-8")
    finished = python(tmp_path, "main.py")
    assert corpus.outcome(finished) == corpus.recorded("value_forms")[name]
