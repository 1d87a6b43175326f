"""Code that the analysis never saw is followed, or stopped with advice. Never ignored."""

import sys

import corpus
import pytest

PROGRAM = """
proc helper {name} {return 1}
proc use {} {set x 1; list [expr {[helper x] + 1}] $x [llength {a b}]}
puts [use]
eval [read stdin]
puts [use]
"""


def run_with(hidden, folder, **options):
    (folder / "main.py").write_text(corpus.translate(PROGRAM, **options))
    return corpus.run([sys.executable, "main.py"], folder, stdin=hidden)


@pytest.mark.parametrize(
    "hidden, expected",
    [
        ("proc helper {name} {return 5}", "6 1 2"),
        ("rename puts say; proc puts {text} {say <$text>}", "<2 1 2>"),
    ],
)
def test_harmless_redefinition_is_followed(hidden, expected, tmp_path):
    assert run_with(hidden, tmp_path).stdout == f"2 1 2\n{expected}\n"


@pytest.mark.parametrize(
    "hidden, expected",
    [
        ("proc helper {name} {upvar 1 $name v; set v 7}", "8 7 2"),
        ("proc helper {name} {return 0.5}", "1.5 1 2"),
        ("proc llength {list} {return many}", "2 1 many"),
    ],
)
def test_broken_assumption_names_the_flag_that_mends_it(hidden, expected, tmp_path):
    stopped = run_with(hidden, tmp_path)
    assert (stopped.returncode, stopped.stdout) == (1, "2 1 2\n")
    assert "--frames" in stopped.stderr
    assert run_with(hidden, tmp_path, frames=True).stdout == f"2 1 2\n{expected}\n"


def test_uncaught_error_names_tcl_lines(tmp_path):
    source = "proc f {x} {\n    set y 1\n    expr {$x / 0}\n}\n\nf 3\n"
    (tmp_path / "main.py").write_text(corpus.translate(source, formatted=True))
    finished = corpus.run([sys.executable, "main.py"], tmp_path)
    assert finished.returncode == 1
    assert finished.stderr.splitlines() == [
        "divide by zero",
        '    (procedure "f" line 3) at main.tcl:3',
        '    (file "main.tcl" line 6)',
    ]
