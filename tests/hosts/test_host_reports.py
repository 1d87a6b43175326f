"""What the stubs and the report make of calls to a tool."""

import json
import re

import commandline
import pytest

import tcl2py
from tcl2py.cli import report, stubs
from tcl2py.cli.findings import Findings
from tcl2py.cli.hosts import option_uses
from tcl2py.diagnostics import UNDEFINED_COMMAND, Diagnostic


def stub_for(*calls, expands=False):
    uses = set().union(*[option_uses(words, expands) for words in calls])
    note = Diagnostic(UNDEFINED_COMMAND, "route", 1, 1)
    return stubs.host_stubs([Findings("a.tcl", [], [note], {"route": uses})], 120)


@pytest.mark.parametrize(
    "calls, parameters",
    [
        ([["-5", "a", None]], "*args"),
        ([["-period", None, "-add"]], "*args, add: bool = False, period=None"),
        (
            [["-all", "a"], ["-all", "-from", "-1"]],
            "*args, all: bool = False, from_=None",
        ),
        (
            [["-max-skew", "1", "-args", "2", "--", "-x"]],
            "*args, args_=None, max_skew=None",
        ),
        ([["-a", "1", "-b_", "2"]], "*args, a=None, **options"),
    ],
)
def test_stubs_declare_the_options_of_their_calls(calls, parameters):
    text = stub_for(*calls)
    assert f"def route({parameters}):" in text
    module = {}
    exec(text, module)
    interp = tcl2py.Interp()
    interp.register("route", module["route"])
    for words in calls:
        with pytest.raises(tcl2py.TclError) as caught:
            interp.call("route", *words)
        assert caught.value.code[:2] == ["PYTHON", "NotImplementedError"]


def test_a_stub_takes_the_options_that_cannot_be_seen():
    assert "route(*args, a=None, **options):" in stub_for(
        ["-a", "1", None], expands=True
    )
    assert "route(*args):" in stub_for([None], expands=True)


def test_the_report_lists_packages_scripts_and_what_is_left():
    notes = [
        Diagnostic("missing-package", "benchtool", 1, 1),
        Diagnostic("script-for-host", "pattern", 5, 3),
        Diagnostic("todo", "a computed name", 6, 1),
    ]
    files = [Findings("a.tcl", [], notes, {})]
    text = report.as_text(files, [])
    for expected in [
        'a.tcl:1: the package "benchtool" is provided nowhere [missing-package]',
        'a.tcl:5: "pattern" is given a script, but its host takes no block',
        "a.tcl:6: left to port: a computed name [todo]",
        "Missing packages: 1 use\n      1  benchtool\n",
        "Left to port: 1 place\n",
    ]:
        assert expected in text
    data = json.loads(report.as_json(files, []))
    (file,) = data["files"]
    assert file["missing_packages"][0] == {"name": "benchtool", "line": 1, "column": 1}
    assert file["scripts_for_hosts"] == [{"command": "pattern", "line": 5, "column": 3}]
    assert data["totals"]["todos"] == {"a computed name": 1}


def described(folder, script, *words):
    commandline.make(folder, {"a.tcl": script})
    return commandline.tcl2py(folder, "a.tcl", *words)


def test_stubs_see_through_wrappers_and_blocks(tmp_path):
    script = """
        proc timed {name args} {uplevel 1 [list $name {*}$args]}
        timed route_all -effort high
        group 1 {
            add_fibre 2 0.5
        }
        load 2 5.0 0.0
    """
    text = described(tmp_path, script, "--host-stubs").stdout
    assert set(re.findall(r"def (\w+)", text)) == {
        "route_all",
        "group",
        "add_fibre",
        "load",
    }
    assert "def route_all(*args, effort=None):" in text


def test_extensions_are_named(tmp_path):
    names = ["Expect", "Itcl", "Tk"]
    script = "".join(f"package require {name}\n" for name in names)
    text = described(tmp_path, script, "--report").stdout
    assert re.findall(r"not supported: the package (\w+)", text) == names


def test_strict_follows_the_namespace_path(tmp_path):
    script = "namespace path {::tcl::mathop ::tcl::mathfunc}; puts [+ 1 [max 2 3]]"
    assert described(tmp_path, script, "--strict", "--no-format").returncode == 0


def test_a_dropped_block_and_a_missing_package_are_reported(tmp_path):
    host = "__tcl_packages__ = {'benchtool': '2.0'}\ndef pattern(*words): pass"
    commandline.make(tmp_path, {"tool.py": host})
    script = (
        "package require benchtool; package require other\npattern 1 {\n    puts $a\n}"
    )
    words = ["--host", "tool", "--strict", "--report", "--report-format", "json"]
    finished = described(tmp_path, script, *words)
    totals = json.loads(finished.stdout)["totals"]
    assert totals["scripts_for_hosts"] == {"pattern": 1} and finished.returncode == 1
    assert totals["missing_packages"] == {"other": 1}
