"""Reading source files as people save them, and sourcing their translations."""

import io
import subprocess
import sys

import corpus
import pytest

from tcl2py.runtime import TclError
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.sourcetext import SourceError, decode_source

SCRIPT = "puts \\\n  café\n"


@pytest.mark.parametrize(
    "data",
    [
        SCRIPT.encode(),
        SCRIPT.encode("utf-8-sig"),
        SCRIPT.encode("utf-16"),
        b"\xfe\xff" + SCRIPT.encode("utf-16-be"),
        SCRIPT.replace("\n", "\r\n").encode(),
        SCRIPT.replace("\n", "\r").encode(),
        SCRIPT.encode() + b"\x1a\0\0\0\0\xff payload",
    ],
)
def test_saved_forms_give_the_clean_text(data):
    assert decode_source(data) == (SCRIPT, None)


def test_other_bytes_are_windows_1252_with_a_warning():
    text, warning = decode_source(b"# one\nputs \x80\n")
    assert text == "# one\nputs €\n"
    assert "line 2" in warning and "--encoding" in warning


@pytest.mark.parametrize(
    "data, encoding, complaint",
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "binary"),
        (b"\x7fELF\x02\x01\x01" + bytes(9), None, "binary"),
        (SCRIPT.encode("utf-16-le"), None, "binary"),
        (b"puts 1", "nonesuch", "unknown encoding"),
        (b"puts 1", "rot13", "unknown encoding"),
        (b"puts \xe9", "utf-8", "not valid utf-8"),
    ],
)
def test_refusals(data, encoding, complaint):
    with pytest.raises(SourceError, match=complaint):
        decode_source(data, encoding)


def test_translations_are_found_with_no_tcl_files_and_no_parser(tmp_path):
    files = {
        "main": """
            set here [file dirname [info script]]
            source [file join $here util.tcl]
            lappend auto_path [file join $here lib]
            tcl::tm::path add [file join $here modules]
            puts [package require greeter]
            puts [package require tiny]
            puts [catch {package require absent}]
            puts "$name [greet] [tiny]"
        """,
        "util": "set name [file tail [info script]]\nreturn\nputs unreachable",
        "lib/greeter/pkgIndex": "package ifneeded greeter 1.0"
        " [list source [file join $dir greeter.tcl]]",
        "lib/greeter/greeter": "package provide greeter 1.0\nproc greet {} {return hi}",
        "modules/tiny-2.1": "proc tiny {} {return small}",
    }
    for name, source in files.items():
        path = tmp_path / f"{name}.py"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(corpus.translate(source), encoding="utf-8")
    (tmp_path / "lark.py").write_text("raise SystemExit('needed the parser')")
    finished = subprocess.run(
        [sys.executable, tmp_path / "main.py"], capture_output=True, text=True
    )
    assert finished.stdout == "1.0\n2.1\n1\nutil.tcl hi small\n", finished.stderr


def test_a_python_file_that_is_not_a_translation_is_not_sourced(tmp_path):
    (tmp_path / "other.py").write_text("raise SystemExit")
    with pytest.raises(TclError, match="no such file"):
        Interp().call("source", str(tmp_path / "other.tcl"))


def test_standard_channels_follow_sys(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("typed\n"))
    interp = Interp()
    print("first")
    interp.call("puts", interp.call("gets", "stdin"))
    interp.call("exec", "echo", "child", ">@", "stdout")
    interp.call("fconfigure", "stdout", "-translation", "binary")
    interp.call("puts", "\xc3\xa9")
    print("last")
    interp.call("puts", "stderr", "complaint")
    assert capsys.readouterr() == ("first\ntyped\nchild\né\nlast\n", "complaint\n")


def test_open_channels_are_flushed_at_exit(tmp_path):
    program = tmp_path / "main.py"
    program.write_text(corpus.translate("puts [open log w] kept\nexit 3"))
    assert subprocess.run([sys.executable, program], cwd=tmp_path).returncode == 3
    assert (tmp_path / "log").read_text() == "kept\n"


@pytest.mark.parametrize("words", ["load a.so", "package require Tk"])
def test_what_is_lacking_says_so(words):
    with pytest.raises(TclError, match="does not support"):
        Interp().call(*words.split())
