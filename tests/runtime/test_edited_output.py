"""Generated code keeps its guards, and gives true lines, however people change it."""

import re

import corpus
import pytest
from commandline import python

FAILING = """\
proc half {n} {

    set whole $n
    expr {$whole / 0}
}
half 4
"""


def run(module, folder):
    (folder / "main.py").write_text(module, encoding="utf-8")
    ran = python(folder, "main.py")
    assert ran.returncode == 1
    return ran


def licensed(module):
    return "# Copyright\n# Licence\n\n" + module


def without_comments(module):
    return re.sub(r"(?m)^#.*\n", "", module)


def edited(module):
    return module.replace("    whole =", "    pass\n" * 9 + "    whole =")


@pytest.mark.parametrize("change", [str, licensed])
def test_a_trace_gives_tcl_lines_while_the_map_fits(change, tmp_path):
    ran = run(change(corpus.translate(FAILING)), tmp_path)
    assert ran.stderr.startswith("divide by zero\n")
    assert "main.tcl:4" in ran.stderr and "main.py" not in ran.stderr


@pytest.mark.parametrize("change", [edited, without_comments])
def test_a_trace_gives_python_lines_otherwise(change, tmp_path):
    module = change(corpus.translate(FAILING))
    line = module.count("\n", 0, module.index("whole =")) + 2
    ran = run(module, tmp_path)
    assert ran.stderr.startswith("divide by zero\n")
    assert f"main.py:{line}\n" in ran.stderr and "main.tcl:" not in ran.stderr


def test_the_guards_are_not_in_comments(tmp_path):
    source = "proc f {} {llength a}\n[format proc] [format llen%s gth] l {}\nputs [f]"
    ran = run(without_comments(corpus.translate(source)), tmp_path)
    assert ran.stdout == "" and "--frames" in ran.stderr
