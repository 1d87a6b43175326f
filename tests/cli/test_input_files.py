"""Files as people save them give the clean file's result."""

import ast
import codecs

import pytest
from commandline import make, python, tcl2py

CLEAN = """\
# Größe in €
proc join2 {a \\
        b} {
    return "$a\\
        $b"
}
puts [join2 café €]
puts [string length {two
lines}]
"""
PRINTED = "café €\n9\n"
HEADER = '#!/bin/sh\n# restart with tclsh \\\nexec tclsh "$0" ${1+"$@"}\n'
SAVED = {
    "clean": CLEAN.encode(),
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf16le": codecs.BOM_UTF16_LE + CLEAN.replace("\n", "\r\n").encode("utf-16-le"),
    "utf16be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "ctrl_z": CLEAN.encode() + b"\x1a{\xff",
    "unended": CLEAN.rstrip().encode(),
    "windows": CLEAN.encode("cp1252"),
    "exec_header": (HEADER + CLEAN).replace("\n", "\r\n").encode(),
    "répertoire à espaces": CLEAN.encode(),
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    make(folder / "src", {f"{name}/x.tcl": data for name, data in SAVED.items()})
    make(folder / "src", {"empty.tcl": ""})
    make(folder, {"each.tcl": "foreach path $argv {source $path}"})
    return folder


def test_translated(saved):
    finished = tcl2py(saved, "src", "-o", "out", "--no-format")
    warning, _ = finished.stderr.splitlines()
    assert warning.startswith("src/windows/x.tcl:1:1: warning: ")
    assert "--encoding" in warning
    paths = [f"out/{name}/x.tcl" for name in SAVED]
    ran = tcl2py(saved, "--run", "each.tcl", *paths, "out/empty.tcl")
    assert (ran.stdout, ran.stderr) == (PRINTED * len(SAVED), "")


def test_sourced(saved):
    paths = [f"src/{name}/x.tcl" for name in SAVED]
    ran = tcl2py(saved, "--run", "each.tcl", *paths, "src/empty.tcl")
    assert (ran.returncode, ran.stdout) == (0, PRINTED * len(SAVED))
    assert ran.stderr.count("warning") == 1


def test_a_named_encoding(tmp_path):
    make(tmp_path, {"x.tcl": "puts Привет".encode("cp1251")})
    ran = tcl2py(tmp_path, "--encoding", "cp1251", "--run", "x.tcl")
    assert (ran.stdout, ran.stderr) == ("Привет\n", "")
    refused = tcl2py(tmp_path, "--encoding", "utf-8", "x.tcl")
    assert refused.returncode == 1 and refused.stderr.startswith("x.tcl:1:6: error: ")


def test_a_binary_file_is_refused(tmp_path):
    make(tmp_path, {"x.tcl": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"})
    refused = tcl2py(tmp_path, "x.tcl")
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "binary file" in refused.stderr


def test_output_is_utf8_in_any_locale(saved):
    legacy = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    printed = tcl2py(saved, "--no-format", "src/clean/x.tcl", **legacy)
    assert "café" in printed.stdout


def test_no_text_becomes_code(tmp_path):
    attack = "raise SystemExit(7)"
    name = f'x coding:utf-7 """\n{attack}\r{attack}\n#.tcl'
    script = f"""\
# coding: utf-7 +AAo-{attack}
# \"\"\"; {attack}; \"\"\" \f{attack} \u2028{attack} \\\\
proc {{f():
{attack}}} {{}} {{return {{'''\"\"\"
{attack}}}}}
puts "{{{attack}}} [llength [info procs f*]]"
"""
    make(tmp_path, {name: script})
    module = tcl2py(tmp_path, name).stdout
    assert not any(isinstance(node, ast.Raise) for node in ast.walk(ast.parse(module)))
    make(tmp_path, {"out.py": module})
    ran = python(tmp_path, "out.py")
    assert (ran.returncode, ran.stdout) == (0, f"{{{attack}}} 1\n")
