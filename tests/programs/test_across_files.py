"""What one file of a tree does to names and variables holds in the others.

Each program is main.tcl, then further files after `---- NAME` lines, and last what tclsh
prints for it.
"""

import re
import shutil

import corpus
import pytest
from commandline import make, python, tcl2py

PROGRAMS = corpus.programs("trees/across_files")


@pytest.mark.parametrize("name", PROGRAMS)
def test_translated_as_a_tree(name, tmp_path):
    parts = ["main.tcl", *re.split(r"(?m)^---- (\S+)\n", PROGRAMS[name])]
    files = dict(zip(parts[::2], parts[1::2], strict=True))
    printed = files.pop("printed")
    make(tmp_path / "src", files)
    assert tcl2py(tmp_path, "src", "-o", "out", "--no-format", "-j1").returncode == 0
    shutil.rmtree(tmp_path / "src")
    ran = python(tmp_path, "out/main.py")
    assert (ran.returncode, ran.stdout) == (0, printed), ran.stderr
