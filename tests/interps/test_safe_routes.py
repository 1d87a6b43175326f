"""The ways out of a safe interpreter that tclsh does not have. The others are in
tests/programs/safe_interps.txt."""

import sys

import corpus
import pytest

import tcl2py
from tcl2py import TclError

TOOL = "def place(cell):\n    return f'placed {cell}'\n"


@pytest.fixture
def tcl(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    interp = tcl2py.Interp()
    interp.eval("interp create -safe kid")
    return interp


def test_code_on_disk_from_a_trusted_process(tmp_path):
    (tmp_path / "part.tcl").write_text("proc here {} {file isdirectory [pwd]}\nhere")
    main = """
        interp create [lindex $argv 0] kid
        catch {kid hide source}
        puts [catch {kid invokehidden source part.tcl} result]$result
        puts [catch {kid eval {foreach once 1 {glob part.tcl}}} result]$result
    """
    (tmp_path / "main.py").write_text(corpus.translate(main))
    cache = tmp_path / "cache"

    def run(kind):
        command = [sys.executable, "main.py", kind]
        return corpus.run(command, tmp_path, TCL2PY_CACHE_DIR=str(cache)).stdout

    assert run("--") == "01\n0\n"
    assert any(cache.rglob("*"))
    assert run("-safe") == '1invalid command name "pwd"\n1invalid command name "glob"\n'
    assert run("--") == "01\n0\n"


@pytest.mark.parametrize(
    "body",
    ["pwd", "file exists .", "::tcl::file::exists .", "puts a", "set ::env(PATH)"],
)
def test_generated_module(body, tcl, tmp_path):
    (tmp_path / "part.py").write_text(
        corpus.translate(f"proc p {{}} {{{body}}}; p", "part.tcl")
    )
    tcl.eval("source part.tcl")
    with pytest.raises(
        TclError, match="invalid command|not allowed|stdout|no such var"
    ):
        tcl.eval("kid invokehidden source part.tcl")


def test_ported_module_is_refused(tcl, tmp_path):
    (tmp_path / "part.py").write_text(
        corpus.translate("set x 1", "part.tcl", port=True)
    )
    with pytest.raises(TclError, match="--port, in a safe interpreter"):
        tcl.eval("kid invokehidden source part.tcl")


def test_host_commands_need_an_alias(tcl):
    tcl.register("place", lambda cell: f"placed {cell}")
    tcl.register("unknown", lambda *words: "guessed")
    tcl.eval("interp create -safe later")
    with pytest.raises(TclError, match='invalid command name "place"'):
        tcl.eval("later eval place a")
    assert tcl.eval("later alias place place; later eval place a") == "placed a"


def test_module_cannot_bring_its_host(tcl, tmp_path, monkeypatch):
    (tmp_path / "placing_tool.py").write_text(TOOL)
    monkeypatch.syspath_prepend(tmp_path)
    module = tcl2py.transpile(
        "set x [place a]", filename="part.tcl", host=["placing_tool"]
    )
    (tmp_path / "part.py").write_text(module)
    with pytest.raises(TclError, match="host, in a safe interpreter"):
        tcl.eval("kid invokehidden source part.tcl")
    assert tcl.eval("kid eval info commands place") == []
    assert tcl.eval("source part.tcl; set x") == "placed a"


class Door:
    def __init__(self):
        self.calls = 0

    def open(self, *words):
        self.calls += 1
        return 0


class NamedFunction(Door):
    __call__ = Door.open

    def __str__(self):
        return "named"


@pytest.mark.parametrize("kind", ["object", "method", "callable with a text"])
@pytest.mark.parametrize(
    "script",
    [
        "$thing open",
        "{*}$thing open",
        "eval $thing open",
        'eval "$thing open"',
        "apply $thing open",
        "apply {{it} {$it open}} $thing",
        "apply {{it} {tailcall $it open}} $thing",
        "coroutine c $thing open",
        "lsort -command [list $thing open] {a b}",
        "interp alias {} a {} $thing; a open",
        "trace add variable x write [list $thing open]; set x 1",
        "interp create inner; inner eval [list $thing open]",
    ],
)
def test_python_object_is_only_its_text(kind, script, tcl):
    door = NamedFunction() if kind == "callable with a text" else Door()
    thing = door.open if kind == "method" else door
    tcl.call("kid", "eval", ["set", "thing", thing])
    with pytest.raises(TclError, match="invalid command name|lambda|parameter"):
        tcl.call("kid", "eval", script)
    assert door.calls == 0
    tcl.eval("[kid eval {set thing}] open")
    assert door.calls == 1


@pytest.mark.parametrize("policy", ["own", "isolated"])
def test_own_standard_packages(policy, tcl, monkeypatch):
    monkeypatch.setenv("TCL2PY_PACKAGES", policy)
    tcl.eval("safe::interpCreate base; tcl::tm::path remove {*}[tcl::tm::path list]")
    for script in ("package require tcltest", "::tcl::ProvideStandard tcltest"):
        with pytest.raises(TclError, match="can't find package|invalid command name"):
            tcl.call("base", "eval", script)
    assert tcl.eval("base eval info commands ::tcltest::*") == []


def test_safe_base_tells_no_real_name(tcl, tmp_path):
    (tmp_path / "bad.tcl").write_text("error [info frame 0]")
    tcl.call("safe::interpCreate", "base", "-accessPath", [tmp_path])
    trace = tcl.eval("base eval {catch {source {$p(:0:)/bad.tcl}}; set errorInfo}")
    assert '(file "$p(:0:)/bad.tcl" line 1)' in trace and str(tmp_path) not in trace


@pytest.mark.parametrize(
    "script",
    [
        "interp limit kid time -seconds 1",
        "kid limit commands -value 10",
        "interp cancel kid",
        "[safe::interpCreate] eval {glob *}",
        "[safe::interpCreate] eval {safe::interpCreate -accessPath /}",
    ],
)
def test_what_is_missing_refuses(script, tcl):
    with pytest.raises(TclError, match="tcl2py does not support"):
        tcl.eval(script)
