"""Which files a tree takes, copying the others, and --port."""

import os
from pathlib import Path

import pytest
from commandline import contents, make

from tcl2py.cli import main, translator
from tcl2py.cli.scripts import is_script, module_names
from tcl2py.runtime import to_str
from tcl2py.runtime.core.interp import Interp

BUILD = ["--no-format", "--jobs", "1", "src", "-o", "out"]
COPY = [*BUILD, "--copy"]
LIST = ".tcl2py-copies"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    make(tmp_path / "src", {"lib/a.tcl": "set ::from a\n", "data/b.txt": "b\n"})
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main(words), *capsys.readouterr())


def outputs():
    return contents(Path("out"))


@pytest.mark.parametrize(
    "name, data, expected",
    [
        ("t", b"#!/usr/bin/env tclsh8.6\n", True),
        ("t.cgi", b"\xef\xbb\xbf#! /opt/bin/tclsh\r\n", True),
        ("t", b'#!/bin/sh\r\n# Licence\r\n\r\n# \\\r\nexec "$TCLSH" "$0"\r\n', True),
        ("t", b'#!/bin/sh\n# \\\nX=1; \\\nexec tclsh "$0"\n', True),
        ("t", b'#!/bin/sh\n# Runs tclsh.\nexec tclsh main.tcl "$@"\n', False),
        ("t", b'#!/bin/sh\ncat <<E\n# \\\nexec tclsh "$0"\nE\n', False),
        ("README", b"Run it with tclsh.\n", False),
        ("t.exp", b"spawn ssh\n", True),
        ("t.exp", b"d\x86\x02\0\0\0\0\0", False),
        ("tclIndex", b"# Tcl autoload index file: each line identifies a Tcl\n", False),
    ],
)
def test_which_files_are_tcl(tmp_path, name, data, expected):
    make(tmp_path, {name: data})
    assert is_script(str(tmp_path / name)) is expected


def test_module_names():
    expected = {
        "a.tcl": "a.py",
        "a.sdc": "a_sdc.py",
        "b.sdc": "b.py",
        "b.exp": "b_exp.py",
        "b": "b_.py",
        "c.tcl": "c_tcl.py",
        "d/tcl2py.tcl": "d/tcl2py_tcl.py",
    }
    assert module_names(expected, {"c.py"}) == expected


def test_one_rival_alone_keeps_its_name(command):
    make(Path("src"), {"lib/a.sdc": "", "x.sdc": "", "x.tcl": ""})
    command(*BUILD)
    before = outputs()
    assert command("--no-format", "src/x.sdc", "-o", "out", "--check")[0] == 0
    assert command("--no-format", "src/x.sdc", "-o", "out")[0] == 0
    assert outputs() == before
    os.remove("src/x.tcl")
    command(*BUILD)
    assert outputs().keys() == {"lib/a.py", "lib/a_sdc.py", "x.py"}


def test_copies_follow_their_sources(command):
    make(Path("src"), {".rc": "", ".gitignore": "", ".git/x": "", "run.sh": "true"})
    os.mkdir("src/logs")
    os.chmod("src/run.sh", 0o751)
    assert "missing: out/data/b.txt" in command(*COPY, "--check")[1]
    assert not os.path.exists("out")
    assert command(*COPY)[2].endswith("1 written, 4 copied\n")
    assert outputs().keys() == {LIST, ".rc", "data/b.txt", "lib/a.py", "run.sh"}
    assert os.path.isdir("out/logs")
    assert os.stat("out/run.sh").st_mode == os.stat("src/run.sh").st_mode
    assert command(*COPY, "--check")[:2] == (0, "")
    make(Path("src"), {".rc": "new\n"})
    os.remove("src/data/b.txt")
    os.rmdir("src/data")
    assert command(*COPY, "--check")[1] == "stale: out/.rc\norphaned: out/data/b.txt\n"
    assert "\n+new\n" in command(*COPY, "--diff")[1]
    assert command(*COPY)[0] == 0
    assert outputs()[".rc"] == b"new\n" and not os.path.exists("out/data")
    assert command(*BUILD)[0] == 0
    assert os.listdir("out") == ["lib"]


def test_nothing_of_the_users_is_lost(command):
    make(Path("src"), {"mine.txt": "theirs", "edited.txt": "1", "dropped.txt": "1"})
    make(Path("out"), {"mine.txt": "mine"})
    assert "out/mine.txt: error: it is not a copy" in command(*COPY)[2]
    make(Path("out"), {"edited.txt": "mine", "dropped.txt": "mine"})
    os.remove("src/dropped.txt")
    status, _, err = command(*COPY)
    assert status == 1 and "out/edited.txt: error: it has changed" in err
    assert "out/dropped.txt: warning" in err
    command(*BUILD)
    assert list(outputs().values()).count(b"mine") == 3


def test_the_list_cannot_name_files_outside_the_output(command):
    command(*COPY)
    listed = Path("out", LIST)
    listed.write_text(listed.read_text().replace("data/", "../src/data/"))
    command(*BUILD)
    assert os.path.exists("src/data/b.txt")


def test_an_output_among_the_sources_is_no_source(command):
    words = ["--no-format", "-j1", "src", "--copy", "--keep", "a.tcl", "-o"]
    for output in ("src/out", "src"):
        command(*words, output)
        before = contents(Path("src"))
        assert command(*words, output)[0] == 0
        assert contents(Path("src")) == before


def test_a_python_file_and_a_module_trade_places(command):
    make(Path("src"), {"lib/a.py": "mine"})
    command(*COPY)
    assert outputs()["lib/a.py"] == b"mine" and "lib/a_tcl.py" in outputs()
    os.remove("src/lib/a.py")
    assert command(*COPY)[0] == 0
    assert b"start(" in outputs()["lib/a.py"] and "lib/a_tcl.py" not in outputs()
    make(Path("src"), {"lib/a.py": "mine"})
    assert command(*COPY)[0] == 0
    assert outputs()["lib/a.py"] == b"mine"


def test_source_runs_the_module_of_a_kept_file_until_that_changes(command):
    command(*BUILD, "--keep", "a.tcl")
    module = Path("out/lib/a.py")
    module.write_text(module.read_text().replace('"a"', '"module"'))
    interp = Interp()
    interp.call("source", "out/lib/a.tcl")
    assert interp.get_var("from") == "module"
    assert to_str(interp.call("glob", "out/lib/*", "out/.t*")) == "out/lib/a.tcl"
    make(Path("out"), {"lib/a.tcl": "set ::from edited"})
    interp.call("source", "out/lib/a.tcl")
    assert interp.get_var("from") == "edited"


def test_what_is_read_as_data_is_kept(command, monkeypatch):
    perform = translator.Translator.perform
    monkeypatch.setattr(
        translator.Translator,
        "perform",
        lambda *arguments: perform(*arguments)._replace(read_as_data=["t*.tcl"]),
    )
    make(Path("src"), {"lib/template.tcl": "puts 1\n"})
    command(*BUILD)
    assert outputs().keys() == {LIST, "lib/a.py", "lib/template.py", "lib/template.tcl"}


def test_a_licence_above_the_header_leaves_a_module_ours(command):
    command(*BUILD)
    module = Path("out/lib/a.py")
    text = module.read_text()
    module.write_text("# Licence\n\n" + text)
    assert command(*BUILD)[0] == 0 and module.read_text() == text
    module.write_text(text.partition("\n")[2])
    assert "[not-generated]" in command(*BUILD)[2]
    os.rename("src/lib/a.tcl", "src/lib/b.tcl")
    assert command(*BUILD)[0] == 0 and module.exists()


def test_port_changes_nothing_that_exists(command):
    make(Path("src"), {"gone.tcl": ""})
    command(*COPY)
    before = outputs()
    make(Path("src"), {"lib/a.tcl": "puts 2", "data/b.txt": "2", "new.tcl": ""})
    os.remove("src/gone.tcl")
    status, _, err = command(*COPY, "--port")
    assert status == 0 and err.endswith("1 written, 3 left alone\n")
    assert "out/lib/a.py: warning: it exists" in err
    assert before.items() < outputs().items()


@pytest.mark.parametrize(
    "words, complaint",
    [
        ([*BUILD, "--port", "--frames"], "choose one"),
        ([*BUILD, "--port", "--check"], "do not go with --port"),
        (["src/lib/a.tcl", "--copy"], "need an output folder"),
        (["src/lib/a.tcl", "--keep", "x", "-o", "a.py"], "need an output folder"),
    ],
)
def test_usage_errors(command, words, complaint):
    status, _, err = command(*words)
    assert status == 2 and complaint in err


def test_settings(command):
    table = '[tool.tcl2py]\nport = true\ncopy = true\nkeep = ["*.tcl"]\n'
    make(Path(), {"pyproject.toml": table})
    assert command(*BUILD, "--check")[0] == 2
    assert command(*BUILD, "--frames")[0] == 0
    assert outputs().keys() == {LIST, "data/b.txt", "lib/a.py", "lib/a.tcl"}
    assert command(*BUILD, "--frames", "--check")[0] == 0
