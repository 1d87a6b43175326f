"""A program finds its own Tcl files in a generated tree, however that is shipped."""

import compileall
import re
import shutil
import sys
import zipapp

import corpus
import pytest
from commandline import contents, make, python, tcl2py

from tcl2py.runtime import TclError
from tcl2py.runtime.commands.system.executable import shell_path
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.generated import recorded_name

PROGRAM = {
    "main.tcl": """\
set here [file dirname [info script]]
puts [lsort [glob -tails -directory $here *]]
puts [lsort [glob -tails -types f -directory $here */*.{sdc,xdc,exp} lib/tclIndex]]
foreach name {main.tcl pins/a.sdc pins/a.tcl pins/a main.txt} {
    puts -nonewline [file exists $here/$name][file isfile $here/$name]
}
puts " [file type [info script]] [file readable $here/re.tcl] [file executable $here/tool]"
puts [catch {file readlink $here/re.tcl} message][string range $message end-16 end]
foreach name {pins/a.sdc pins/a.xdc pins/b.exp re.tcl} {source $here/$name}
lappend auto_path $here/lib
tcl::tm::path add $here/lib
puts "[package require shapes] [package require tiny] [lazy]"
puts [exec $here/tool x],[exec [info nameofexecutable] $here/pins/b.exp]
puts [gets [open $here/notes.txt]]
""",
    "re.tcl": "puts [regexp -inline {b+} abbc]\n",
    "tool": '#!/bin/sh\n# \\\nexec tclsh "$0" "$@"\nputs "tool $argv"\n',
    "notes.txt": "noted\n",
    "pins/a.sdc": "puts sdc\n",
    "pins/a.xdc": "puts xdc\n",
    "pins/b.exp": "puts exp\n",
    "lib/pkgIndex.tcl": "package ifneeded shapes 1.0 [list source $dir/shapes.tcl]\n",
    "lib/shapes.tcl": "package provide shapes 1.0\n",
    "lib/tiny-2.1.tm": "proc tiny {} {}\n",
    "lib/lazy.tcl": "proc lazy {} {return late}\n",
    "lib/tclIndex": "# Tcl autoload index file, version 2.0\n"
    "set auto_index(lazy) [list source [file join $dir lazy.tcl]]\n",
}
PRINTED = """\
lib main.tcl notes.txt pins re.tcl tool
lib/tclIndex pins/a.sdc pins/a.xdc pins/b.exp
1111000000 file 1 1
1 invalid argument
sdc
xdc
exp
bb
1.0 2.1 late
tool x,exp
noted
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("program")
    make(folder / "src", PROGRAM)
    finished = tcl2py(folder, "src", "-o", "out", "--copy", "--no-format", "-j1")
    assert finished.returncode == 0, finished.stderr
    return folder / "out"


def as_generated(tree):
    (tree / "__pycache__").mkdir()
    return tree / "main.py"


def restyled(tree):
    """With a licence, no comments, and another formatter's layout."""
    for module in tree.rglob("*.py"):
        text = re.sub(r"(?m)^#.*\n", "", module.read_text())
        start = r'start\(globals\(\), "(.*?)"'
        text = re.sub(start, r"start(\n  globals( ),  # ours\n  '\1'", text)
        module.write_text('# Licence\n"""Docs."""\n' + text, newline="\r\n")
    return tree / "main.py"


def as_bytecode(tree):
    compileall.compile_dir(tree, legacy=True, quiet=1)
    for module in list(tree.rglob("*.py")):
        module.unlink()
    return tree / "main.pyc"


def as_zipapp(tree):
    shutil.copy(tree / "main.py", tree / "__main__.py")
    zipapp.create_archive(tree, tree.with_suffix(".pyz"))
    shutil.rmtree(tree)
    return tree.with_suffix(".pyz")


@pytest.mark.parametrize("ship", [as_generated, restyled, as_bytecode, as_zipapp])
def test_the_program_finds_its_files(built, tmp_path, ship):
    program = ship(shutil.copytree(built, tmp_path / "app"))
    (tmp_path / "temp").mkdir()
    ran = python(tmp_path, program, TMPDIR=str(tmp_path / "temp"))
    assert ran.stdout == PRINTED, ran.stderr
    assert not list((tmp_path / "temp").iterdir())


def test_rivals_for_a_name_add_their_suffix(built):
    assert contents(built / "pins").keys() == {"a_sdc.py", "a_xdc.py", "b.py"}


@pytest.mark.parametrize(
    "command",
    ["open {}", "open {} a", "file copy {} b", "file delete {}", "exec cat < {}"],
)
def test_wanting_the_tcl_file_itself_stops_with_advice(built, tmp_path, command):
    script = command.format(f"{{{built / 're.tcl'}}}")
    ran = corpus.run_translated(f"catch {{{script}}}\nputs on", tmp_path)
    assert (ran.returncode, ran.stdout) == (1, "")
    assert "--keep re.tcl" in ran.stderr and (built / "re.py").exists()


def test_a_module_beside_its_source_is_one_more_file(tmp_path):
    make(tmp_path, {"a.tcl": "list text", "a.py": corpus.translate("list x", "a.tcl")})
    interp = Interp()
    found = interp.call("glob", "-tails", "-directory", str(tmp_path), "*")
    assert sorted(found) == ["a.py", "a.tcl"]
    assert list(interp.call("source", str(tmp_path / "a.tcl"))) == ["text"]


@pytest.mark.parametrize(
    "call, name",
    [
        ('tcl = start(globals(), "a/b.tcl")', "a/b.tcl"),
        ("tcl=start (\n\tglobals(),\n\t'é.sdc',\n\tport=True,\n)", "é.sdc"),
        ('tcl = start(globals(), "say \\"a\\"" ".tcl")', 'say "a".tcl'),
        ("tcl = start(globals(), name)", None),
        ('# tcl = start(globals(), "a.tcl")', None),
        ('tcl = begin(globals(), "a.tcl")', None),
    ],
)
def test_recognising_a_module(tmp_path, call, name):
    make(tmp_path, {"m.py": f"from tcl2py.runtime import start\n{call}\n"})
    assert recorded_name(str(tmp_path / "m.py")) == name


def test_damaged_modules_are_tcl_errors(tmp_path):
    module = corpus.translate("puts a", "a.tcl")
    make(tmp_path, {"a.py": module + "if (\n", "b.pyc": b"\0\0\r\n" + module.encode()})
    for name, complaint in ("a.tcl", "never closed"), ("b.tcl", "another version"):
        with pytest.raises(TclError, match=complaint):
            Interp().call("source", str(tmp_path / name))


@pytest.mark.skipif(sys.platform == "win32", reason="needs sh")
def test_a_shell_can_run_the_stand_in_for_tclsh(tmp_path):
    make(tmp_path, {"args.tcl": b"puts \xe9$argv; exit 3"})
    line = 'echo "puts 4" | "$0"; "$0" -encoding iso8859-1 args.tcl "a b"'
    ran = corpus.run(["sh", "-c", line, shell_path()], tmp_path)
    assert (ran.stdout, ran.returncode) == ("4\né{a b}\n", 3), ran.stderr
