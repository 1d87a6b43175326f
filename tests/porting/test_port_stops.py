"""Each assumption of --port stops the program with the line and the reason."""

import re

import corpus
import pytest
from commandline import make, python, tcl2py

# The Tcl that was out of sight, a proc `work` that meets it, and what the stop shows:
# the line of Python, and the reason.
BROKEN = {
    "formula": (
        'set ::gain "1 + 2"',
        "proc work {} {expr $::gain * 3}",
        "operand(",
        '"1 + 2" is pasted into an unbraced expression',
    ),
    "local": (
        "proc hidden {} {upvar 1 total t; incr t}",
        "proc work {} {set total 0; hidden; return $total}",
        "hidden()",
        '"total" is out of reach',
    ),
    "loop": (
        "proc hidden {} {return -code break}",
        "proc work {} {foreach x {1 2} {hidden}}",
        "hidden()",
        "tried to end its caller's loop",
    ),
    "global": (
        "proc hidden {} {set ::limit 5}",
        "set limit 1; proc work {} {hidden}",
        "hidden()",
        '"limit"',
    ),
    "search": (
        "proc hidden {} {proc ::lsearch {args} {return 0}}",
        "proc work {} {hidden; expr {[lsearch {a b} c] < 0}}",
        "hidden()",
        "lsearch",
    ),
    "declared": (
        "oo::class create Tally {variable total}",
        "oo::define Tally method add {} {set total 1; puts $total}\n"
        "proc work {} {[Tally new] add}",
        "method_frame()",
        '"total" in a Python local, but its class declares it',
    ),
    "loop variable": (
        "proc hidden {} {upvar 1 item last; puts $last}",
        "oo::class create Bag\n"
        "oo::define Bag method fill {items} {\n"
        "    set all {}; foreach item $items {lappend all $item}; hidden; return $all\n"
        "}\n"
        "proc work {} {[Bag new] fill {a b}}",
        "hidden()",
        '"item" in a Python local',
    ),
    "built-in": (
        "proc hidden {} {proc ::llength {x} {return 0}}",
        "proc work {} {hidden; llength {a b}}",
        "hidden()",
        "llength",
    ),
}
CALLS = {
    "bare": "work",
    "catch": "catch work",
    "try": "try work on error {} {puts handled} finally {puts finally}",
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("case", BROKEN)
def test_stop(case, call, tmp_path):
    hidden, seen, line, reason = BROKEN[case]
    source = f"eval $env(HIDDEN)\n{seen}\nputs before\n{CALLS[call]}\nputs after\n"
    (tmp_path / "main.py").write_text(corpus.translate(source, port=True))
    finished = python(tmp_path, "main.py", HIDDEN=hidden)
    assert (finished.returncode, finished.stdout) == (1, "before\n")
    assert reason in finished.stderr and "--port" in finished.stderr
    lines = (tmp_path / "main.py").read_text().split("\n")
    numbers = re.findall(r'main\.py", line (\d+)', finished.stderr)
    assert line in lines[int(numbers[-1]) - 1]


ELEMENT_USES = (
    "set table(a)",
    "info exists table(a)",
    "upvar 0 table(a) alias",
    "unset -nocomplain table(a)",
)
OWNERS = {
    "file": ("#0", "set table(a) 1; proc work {} {hidden}"),
    "proc": (
        "1",
        "proc work {} {set table(a) 1; set n 0; hidden n; list $table(a) $n}",
    ),
}


@pytest.mark.parametrize("use", ELEMENT_USES)
@pytest.mark.parametrize("owner", OWNERS)
def test_an_element_of_a_python_array_is_out_of_reach(owner, use, tmp_path):
    level, seen = OWNERS[owner]
    source = f"eval $env(HIDDEN)\n{seen}\ncatch work\nputs after\n"
    (tmp_path / "main.py").write_text(corpus.translate(source, port=True))
    hidden = f"proc hidden args {{uplevel {level} {{{use}}}}}"
    finished = python(tmp_path, "main.py", HIDDEN=hidden)
    assert (finished.returncode, finished.stdout) == (1, "")
    assert '"table"' in finished.stderr and "--port" in finished.stderr


def test_a_callback_in_sight_can_link_the_variables_that_it_names(tmp_path):
    source = """
        proc title {} {upvar 1 page(name) name; return $name}
        proc run {command} {uplevel 1 $command}
        proc show {} {set page(name) Index; run [list [namespace current]::title]}
        puts [show]
    """
    assert corpus.run_translated(source, tmp_path, port=True).stdout == "Index\n"


@pytest.mark.parametrize(
    "body",
    [
        "global total; hidden n; return $total",
        "global total; hidden n; incr total",
        "puts [lmap total {1 2} {hidden n}]",
    ],
)
def test_a_variable_that_is_no_python_local_is_still_guarded(body, tmp_path):
    work = f"proc work {{}} {{set n 0; puts -nonewline [string range $n 1 0]; {body}}}"
    source = f"eval $env(HIDDEN)\n{work}\nset total 1\ncatch work\nputs after\n"
    (tmp_path / "main.py").write_text(corpus.translate(source, port=True))
    hidden = "proc hidden args {upvar 1 total total; set total 5}"
    finished = python(tmp_path, "main.py", HIDDEN=hidden)
    assert (finished.returncode, finished.stdout) == (1, "")
    assert '"total"' in finished.stderr and "--port" in finished.stderr


def test_a_link_that_only_a_computed_name_reaches_is_made(tmp_path):
    source = """
        namespace eval n {variable tags; set tags(1) one}
        proc n::look {table} {variable tags; upvar 0 $table found; info exists found(1)}
        puts [n::look tags]
    """
    assert corpus.run_translated(source, tmp_path, port=True).stdout == "1\n"


def test_a_package_leaves_its_globals_to_tcl():
    source = "package provide demo 1\nif {[info exists argv]} {set x 1; puts $x}"
    assert "own_globals" not in corpus.translate(source, port=True)


@pytest.mark.parametrize("command", ["llength", "lreverse"])
@pytest.mark.parametrize("home", ["lib", "other"])
def test_a_file_sourced_beside_a_namesake_of_its_built_in(command, home, tmp_path):
    main = f"""
        namespace eval lib {{source [file join [file dirname [info script]] part.tcl]}}
        namespace eval {home} {{proc {command} args {{return own}}}}
        puts [lib::work 1]
    """
    part = f"proc work {{items}} {{{command} $items}}"
    make(tmp_path, {"src/main.tcl": main, "src/part.tcl": part})
    assert tcl2py(tmp_path, "src", "--port", "-o", "out").returncode == 0
    finished = python(tmp_path, "out/main.py")
    if home == "other":
        assert (finished.returncode, finished.stdout) == (0, "1\n")
    else:
        assert (finished.returncode, finished.stdout) == (1, "")
        assert command in finished.stderr and "--port" in finished.stderr
