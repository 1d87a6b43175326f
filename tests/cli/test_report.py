"""The migration report, --strict and --host-stubs."""

import json

import pytest
from commandline import contents, make, python, tcl2py

TREE = {
    "src/a.tcl": """\
proc pure {x} {expr {[helper $x] + 1}}
proc dynamic {script} {
    set x 1
    eval $script
}
create_clock -period 10 clk
::create_clock -add clk
load tool.so
""",
    "src/b.tcl": "proc helper {x} {incr x}\nget_ports a\ncreate_clock b\n",
}


@pytest.fixture
def tree(tmp_path):
    make(tmp_path, TREE)
    return tmp_path


def test_json_report(tree):
    make(tree, {"src/c.tcl": "set x {"})
    finished = tcl2py(tree, "src", "--report", "--report-format", "json")
    report = json.loads(finished.stdout)
    assert (finished.returncode, report["failed"]) == (1, ["src/c.tcl"])
    assert report["format_version"] == 1
    assert report["totals"] == {
        "files": 2,
        "procs": 3,
        "plain_procs": 2,
        "framed_procs": 1,
        "run_time_compiles": 1,
        "undefined_commands": {"create_clock": 3, "get_ports": 1},
        "unsupported": {"binary extensions (load)": 1},
        "missing_packages": {},
        "scripts_for_hosts": {},
        "todos": {},
    }
    first = report["files"][0]
    assert first["plain_procs"] == [{"name": "pure", "line": 1}]
    (framed,) = first["framed_procs"]
    assert (framed["name"], framed["line"], framed["reason_line"]) == ("dynamic", 2, 4)
    assert "eval" in framed["reason"]
    assert first["run_time_compiles"] == [{"command": "eval", "line": 4, "column": 5}]


def test_text_report_writes_nothing(tree):
    finished = tcl2py(tree, "src", "--report")
    assert finished.returncode == 0
    for expected in [
        "src/a.tcl: 2 procs, 1 with plain locals, 1 with a frame\n",
        "  src/a.tcl:4: dynamic has a frame: it runs eval",
        'src/a.tcl:6: the command "create_clock" is defined nowhere (2 calls)',
        "src/a.tcl:8: not supported: binary extensions (load) [unsupported]\n",
        "Undefined commands: 4 calls\n      3  create_clock\n      1  get_ports\n",
    ]:
        assert expected in finished.stdout
    assert contents(tree).keys() == TREE.keys()


def test_strict(tree):
    finished = tcl2py(tree, "src", "--strict")
    assert finished.returncode == 1
    for code in ("run-time-compile", "undefined-command", "unsupported"):
        assert f" [{code}]\n" in finished.stderr
    alone = tcl2py(tree, "src/b.tcl", "--strict", "--no-format")
    assert (alone.returncode, alone.stdout) == (1, "")
    assert alone.stderr.startswith("src/b.tcl:2:1: error: ")
    make(tree, {"framed.tcl": "proc f {name} {set $name 1}\n"})
    assert tcl2py(tree, "framed.tcl", "--strict", "--no-format").returncode == 0


def test_stubs_define_every_undefined_command(tmp_path):
    script = """\
foreach step {1} {
    catch {create_clock -period 10 data[3]} message
    puts $message
}
if {$argc} {import a; tool::run; get-cells; _private; "odd\\"\\nname"}
"""
    make(tmp_path, {"top.sdc": script})
    stubs = tcl2py(tmp_path, "top.sdc", "--host-stubs").stdout
    assert "first at top.sdc:2\ndef create_clock(*args, period=None):" in stubs
    make(tmp_path, {"tool.py": stubs})
    words = ["top.sdc", "--host", "tool", "--strict", "-o", "top.py"]
    finished = tcl2py(tmp_path, *words)
    assert finished.returncode == 0, finished.stderr
    assert python(tmp_path, "top.py").stdout == "create_clock\n"
