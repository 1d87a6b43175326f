"""Names, arguments and the environment are in the system encoding, as in tclsh."""

import os
import subprocess
import sys

import pytest
from commandline import COMMAND, make, tcl2py

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Linux's locales")

# Each number is the length of a text with one "é", which takes two bytes.
PROGRAM = r"""
proc size {path} {string length [file tail $path]}
set name [lindex $argv 0]
puts "[size $name] [size $env(GIVEN)] [size [dict get [array get env] GIVEN]]"
puts "[size [file dirname [info script]]] [size [file normalize ~]]"
file mkdir made/$name
close [open made/$name/\xe8 w]
file link made/link $name
puts "[size [glob -types d made/{?,??}]] [size [file readlink made/link]]"
puts "[size [file dirname [file normalize made/link/x]]] [size [file nativename $name]]"
puts [expr {[glob -types f -tails -directory made/$name *] eq "\xe8"}]
cd made/$name
puts [size [pwd]]
set env(MADE) $name\xe8
puts [exec sh -c {printf %s "$MADE" | wc -c}],[exec sh -c {ls | wc -c}]
puts [exec [file dirname [info script]]/child]
puts [info exists env(LC_CTYPE)][exec sh -c {echo "<$LC_CTYPE>"}]
source [file dirname [info script]]/part.tcl
"""
FILES = {
    "main.tcl": PROGRAM,
    "part.tcl": "puts part\n",
    "child": "#!/usr/bin/env tclsh\nputs child\n",
}
BY_BYTE = "2 2 2\n2 2\n2 2\n2 2\n1\n2\n3,2\nchild\n{}\npart\n"
BY_CHARACTER = "1 1 1\n1 1\n1 1\n1 1\n1\n1\n4,3\nchild\n{}\npart\n"
LOCALES = [
    ({}, BY_BYTE.format("0<>")),
    ({"LANG": "C"}, BY_BYTE.format("0<>")),
    ({"LC_ALL": "C"}, BY_BYTE.format("0<>")),
    ({"LC_CTYPE": "C", "LANG": "C.UTF-8"}, BY_BYTE.format("1<C>")),
    ({"LANG": "C.UTF-8"}, BY_CHARACTER.format("0<>")),
    ({"LC_CTYPE": "C.UTF-8"}, BY_CHARACTER.format("1<C.UTF-8>")),
]


def printed(words, folder, **settings):
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("LC_", "LANG"))
    }
    finished = subprocess.run(
        words, cwd=folder, env=environment | settings, capture_output=True, check=False
    )
    assert finished.returncode == 0, finished.stderr
    return finished.stdout.decode()


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locales")
    make(folder / "src", FILES)
    assert tcl2py(folder, "src", "-o", "é", "--no-format", "-j1").returncode == 0
    return folder / "é"


@pytest.mark.parametrize(("locale", "expected"), LOCALES)
def test_a_tree_follows_the_locale(tree, tmp_path, locale, expected):
    words = [sys.executable, tree / "main.py", "é"]
    assert printed(words, tmp_path, GIVEN="é", HOME=str(tree), **locale) == expected


def test_run_reads_the_script_in_the_system_encoding(tmp_path):
    make(tmp_path, {"é.tcl": "puts →[string length é][file exists $argv0]\n"})
    words = [*COMMAND, "--run", "é.tcl"]
    # The second of each comes from the cache.
    for locale, expected in [("C", "→21\n"), ("C.UTF-8", "→11\n")] * 2:
        assert printed(words, tmp_path, LC_ALL=locale) == expected


@pytest.mark.parametrize(
    ("mark", "options"), [("\ufeff", []), ("", ["--encoding", "utf-8"])]
)
def test_a_stated_encoding_overrides_the_locale(tmp_path, mark, options):
    make(tmp_path, {"a.tcl": f"{mark}puts [string length é]\n"})
    words = [*COMMAND, *options, "--run", "a.tcl"]
    assert printed(words, tmp_path, LC_ALL="C") == "1\n"


def test_names_in_a_translated_script_are_found_in_the_c_locale(tmp_path):
    main = """
        set here [file dirname [info script]]
        source $here/é/→.tcl
        close [open $here/é/new a]
        lappend auto_path $here
        puts [package require p][file exists $here/é/new][catch {open \\ud800/x a}]
    """
    index = "package ifneeded p 7 {package provide p 7}\n"
    files = {"main.tcl": main, "é/→.tcl": "puts part\n", "é/pkgIndex.tcl": index}
    make(tmp_path / "src", files)
    assert tcl2py(tmp_path, "src", "-o", "out", "--no-format", "-j1").returncode == 0
    words = [sys.executable, "out/main.py"]
    assert printed(words, tmp_path, LC_ALL="C") == "part\n711\n"
