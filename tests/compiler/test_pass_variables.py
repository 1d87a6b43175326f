"""The passes `variables`, `sharing` and `attributes`: where each variable can be kept."""

import pytest
from passes import counted, last_command, proc, settled

from tcl2py.analysis.attributes import choose_attributes
from tcl2py.ir.bodies import Storage
from tcl2py.ir.nodes import Target


def counted_body(text, parameters="x", **options):
    return proc(counted(f"proc f {{{parameters}}} {{{text}}}", **options))


def storages(body):
    return {name: body.storage(name) for name in body.variables}


def test_reads_and_writes_are_counted():
    body = counted_body("set y $x; incr y; list $x $y")
    counts = {name: (u.reads, u.writes) for name, u in body.variables.items()}
    assert counts == {"x": (2, 1), "y": (2, 2)}


@pytest.mark.parametrize(
    ("text", "fact"),
    [
        ("expr {$x + 1}", "arithmetic"),
        ("string length $x", "textual"),
        ("llength $x", "listed"),
        ("dict get $x k", "keyed"),
        ("append x a", "appended"),
        ("eval $x", "evaluated"),
        ("apply $x 1", "applied"),
        ("expr $x + 1", "pasted"),
        ("upvar 1 $x y", "links_caller"),
        ("while 1 {puts $x}", "in_loop"),
    ],
)
def test_how_a_variable_is_used(text, fact):
    assert getattr(counted_body(text).variables["x"], fact)
    assert not getattr(counted_body("list $x").variables["x"], fact)


def test_a_use_in_a_loop_counts_for_more():
    once = counted_body("expr {$x + 1}").variables["x"]
    repeated = counted_body("while 1 {expr {$x + 1}}").variables["x"]
    assert repeated.arithmetic > once.arithmetic


def test_a_loop_knows_its_variables():
    loop = last_command(counted_body("for {set i 0} {$i < $x} {incr i} {incr sum}"))
    assert (loop.written, loop.body_writes) == ({"i", "sum"}, {"sum"})
    assert loop.mentioned == {"i", "sum", "x"}


@pytest.mark.parametrize(("after", "outlives"), [("", False), ("set e", True)])
def test_whether_a_loops_variable_is_read_after_it(after, outlives):
    body = counted_body(f"foreach e $x {{puts $e}}; {after}")
    assert body.variables["e"].outlives_loops is outlives


def test_arrays_and_links_are_cells():
    body = counted_body("set a(1) $x; global g; upvar 1 other up")
    assert storages(body) == dict.fromkeys(("a", "g", "up"), Storage.CELL) | {
        "x": Storage.LOCAL
    }
    assert (body.variables["g"].owner, body.caller_names) == (Target.GLOBAL, {"other"})


@pytest.mark.parametrize(
    ("text", "options", "why"),
    [
        ("set $x 1", {}, "computes a variable's name"),
        ("dict with x {}", {}, "makes variables of a dict's keys"),
        ("expr $x + 1", {"exact": True}, "has an unbraced expression"),
        ("list", {"frames": True}, "--frames is on"),
    ],
)
def test_what_keeps_all_variables_in_a_frame(text, options, why):
    body = counted_body(text, **options)
    assert (body.reason.why, body.storage("x")) == (why, Storage.FRAME)


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("uplevel 1 [list $command {*}$args]", 1),
        ("uplevel 1 $args", 2),
        ("set command other; uplevel 1 [list $command {*}$args]", None),
        ("uplevel 2 $args", None),
    ],
)
def test_wrappers_are_recognised(text, position):
    assert counted_body(text, "label command args").forwards == position


def test_a_link_on_some_paths_shares_only_that_variable():
    body = counted_body("if {$x} {global g}; set g 1")
    assert storages(body) == {"x": Storage.LOCAL, "g": Storage.FRAME}
    assert body.is_partial


PEEKS = "proc peek {} {upvar 1 seen s; set s}; proc f {seen hidden} {peek}"


def test_a_callee_that_names_a_variable_gets_only_that_one():
    body = proc(settled(PEEKS))
    assert storages(body) == {"seen": Storage.FRAME, "hidden": Storage.LOCAL}


def test_exact_code_has_no_partial_frames():
    body = proc(settled(PEEKS, exact=True))
    assert set(storages(body).values()) == {Storage.FRAME}


def test_ported_code_shares_what_a_tool_is_told_of():
    text = "proc f {told other} {tool told; list $told $other}"
    ported = storages(proc(settled(text, port=True)))
    assert ported == {"told": Storage.FRAME, "other": Storage.LOCAL}
    assert set(storages(proc(settled(text))).values()) == {Storage.FRAME}


def test_a_ported_file_owns_the_globals_that_nothing_else_mentions():
    text = "set own 1; set lent 2; puts $given; proc f {} {global lent}"
    assert storages(settled(text, port=True).top) == {
        "own": Storage.LOCAL,
        "lent": Storage.FRAME,
        "given": Storage.FRAME,
    }
    assert settled(text).top.storage("own") is Storage.FRAME


@pytest.mark.parametrize(
    ("text", "name", "options", "storage"),
    [
        ("global g; set g", "g", {}, Storage.ATTRIBUTE),
        ("variable declared; incr declared", "declared", {}, Storage.ATTRIBUTE),
        ("variable other; set other", "other", {}, Storage.CELL),
        ("variable other; set other", "other", {"port": True}, Storage.ATTRIBUTE),
        ("global g; while 1 {incr g}", "g", {}, Storage.CELL),
        ("global g; set g(1)", "g", {}, Storage.CELL),
        ("global class; set class", "class", {}, Storage.CELL),
        ("global g; set g", "g", {"in_memory": True}, Storage.CELL),
    ],
)
def test_which_links_become_attributes(text, name, options, storage):
    source = f"namespace eval n {{variable declared 0; proc f {{}} {{{text}}}}}"
    program = settled(source, **options)
    choose_attributes(program)
    assert proc(program).storage(name) is storage


@pytest.mark.parametrize(
    ("text", "options", "shared"),
    [
        ("foreach n {a b} {set $n 1}", {}, {"a", "b"}),
        ("set n a; set ${n}(key) 1", {}, {"a"}),
        ("set n ::store::$x; incr $n", {}, set()),
        ("scan $x %d a(key)", {}, {"a"}),
        ("dict set a {*}$x 1", {}, {"a"}),
        ("upvar 1 [lindex $x 0] a [lindex $x 1] b", {}, {"a", "b"}),
        ("lsort $x $x", {}, set()),
        ("set a_1 1; set a_$x 2", {"port": True}, {"a_1"}),
        ("set a(1) 1; set [subst $x](1) 2", {"port": True}, {"a"}),
        ("set a 1; tool a($x); puts $a(1)", {"port": True}, {"a"}),
    ],
)
def test_a_computed_name_shares_only_what_it_can_mean(text, options, shared):
    body = proc(settled(f"proc f {{x}} {{set own 1; {text}; set own}}", **options))
    in_frame = {name for name, held in storages(body).items() if held is Storage.FRAME}
    assert in_frame == shared


@pytest.mark.parametrize(
    "text",
    [
        "set $x 1",
        "set a_$x 2",
        "set n a; set n $x; set $n 1",
        "set n n; set $n own; set $n 2",
        "upvar $x a [lindex $x 1]",
    ],
)
def test_a_name_that_cannot_be_told_may_mean_any_variable(text):
    assert not proc(settled(f"proc f {{x}} {{set own 1; {text}}}")).plain
