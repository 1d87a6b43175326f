"""Tcllib's packages, translated ahead of time and used with no Tcl source beside them."""

from pathlib import Path

import pytest
from commandline import make, python, tcl2py

TCLLIB = next(Path("/usr/share/tcltk").glob("tcllib*"), None)

SOURCED_BY_OTHERS = ("json_tcl.tcl", "main2.tcl", "validate.tcl")
# Each script, and what tclsh prints for it.
USES = {
    "csv": (
        ["csv/csv.tcl"],
        'puts [csv::split {a,"b,c","d""e"}]; puts [csv::join {1 {x, y}}]',
        'a b,c d\\"e\n1,"x, y"\n',
    ),
    "cmdline": (
        ["cmdline/cmdline.tcl"],
        "set words {-v -n 3 rest}\n"
        'puts [lsort -stride 2 [cmdline::getoptions words {{v "loud"} {n.arg 1 "count"}}]]|$words',
        "n 3 v 1|rest\n",
    ),
    "list": (
        ["cmdline/cmdline.tcl", "struct/list.tcl"],
        "puts [struct::list flatten {1 {2 3}}]|[struct::list fold {1 2 3} 0 tcl::mathop::+]",
        "1 2 3|6\n",
    ),
    "sha1": (
        ["sha1/sha1.tcl"],
        "puts [sha1::sha1 -hex abc]",
        "a9993e364706816aba3e25717850c26c9cd0d89d\n",
    ),
    "snit": (
        ["snit/snit2.tcl", "snit/main2.tcl", "snit/validate.tcl"],
        "snit::type Dog {\n"
        "variable tricks {}\n"
        "proc format {args} {join $args -}\n"
        "method learn {trick} {variable mood; format [incr mood] [lappend tricks $trick]}}\n"
        "Dog rex; rex learn sit; puts [rex learn beg]",
        "2-sit beg\n",
    ),
    "json": (
        ["json/json.tcl", "json/json_tcl.tcl"],
        'puts [json::json2dict {{"a": [1, 2], "b": "x y"}}]',
        "a {1 2} b {x y}\n",
    ),
}


@pytest.mark.skipif(TCLLIB is None, reason="needs Debian's tcllib")
@pytest.mark.parametrize("name", USES)
def test_translated_package(name, tmp_path):
    files, script, expected = USES[name]
    sources = {Path(file).name: (TCLLIB / file).read_bytes() for file in files}
    loads = [
        f"source [file dirname [info script]]/{n}\n"
        for n in sources
        if n not in SOURCED_BY_OTHERS
    ]
    main = "set auto_path {}\n" + "".join(loads) + script
    make(tmp_path / "src", {**sources, "main.tcl": main})
    assert tcl2py(tmp_path, "src", "-o", "out", "--no-format").returncode == 0
    finished = python(tmp_path, "out/main.py")
    assert finished.stdout == expected, finished.stderr
