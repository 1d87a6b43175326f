"""The passes `local_effects` and `effects`: what a body may do besides giving a result."""

import pytest
from passes import counted, last_command, nodes, proc, settled

from tcl2py.analysis.local_effects import find_local_effects
from tcl2py.ir.bodies import FAR, Storage
from tcl2py.ir.control import Jump, Loop

OLDER = "![package vsatisfies [package provide Tcl] 8.5]"


def alone(text):
    """A body with its own effects, but none of its callees'."""
    program = counted(f"proc f {{x}} {{{text}}}")
    find_local_effects(program, proc(program))
    return proc(program)


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("expr {[llength $x] + 1}", False),
        ("string toupper $x", False),
        ("regexp a $x", False),
        ("regexp a $x found", True),
        ("list [incr x]", True),
        ("expr {rand()}", True),
        ("puts $x", True),
        ("other", True),
    ],
)
def test_whether_a_command_changes_anything(text, changes):
    assert last_command(alone(text)).changes is changes


@pytest.mark.parametrize(
    ("text", "reach", "jumps"),
    [
        ("puts $x", 0, 0),
        ("upvar 1 $x y", 1, 0),
        ("upvar #0 g y", 0, 0),
        ("uplevel 2 $x", 2, 1),
        ("uplevel $x {puts a}", FAR, 1),
        ("return -code break", 0, 1),
        ("return -level 2 a", 0, 2),
        ("return -code error no", 0, 0),
    ],
)
def test_how_far_a_body_sees_variables_and_ends_loops(text, reach, jumps):
    body = alone(text)
    assert (body.reach, body.jumps) == (reach, jumps)


@pytest.mark.parametrize(
    ("text", "framed", "plain"),
    [
        ("expr {$x + 1}", False, True),
        ("namespace current", True, True),
        ("info locals", True, False),
        ("eval $x", True, False),
    ],
)
def test_a_frame_need_not_hold_the_variables(text, framed, plain):
    body = alone(text)
    assert (body.framed, body.plain) == (framed, plain)


@pytest.mark.parametrize(
    ("text", "is_native"),
    [
        ("while 1 {if {$x} break}", True),
        ("break", False),
        ("while 1 {catch {break}}", False),
        ("try {list} finally {return}", False),
    ],
)
def test_which_jumps_are_pythons_own(text, is_native):
    (jump,) = nodes(alone(text).node, Jump)
    assert jump.is_native is is_native


def test_procs_that_only_call_each_other_need_no_frames():
    program = settled("proc f {n} {g $n}; proc g {n} {if {$n} {f 0}}")
    assert [body.framed for body in program.bodies[1:]] == [False, False]


def test_an_unknown_command_gets_a_frame_and_exposes_the_callers():
    program = settled("proc f {x} {g}; proc g {y} {unseen}")
    assert "unseen" in proc(program, "g").reason.why
    assert (proc(program).framed, proc(program).plain) == (True, True)


def test_reach_falls_by_one_with_each_caller():
    program = settled("""
        proc a {s} {uplevel 3 $s}
        proc b {s} {a $s}; proc c {s} {b $s}; proc d {s} {c $s}; proc e {s} {d $s}
    """)
    bodies = [proc(program, name) for name in "bcde"]
    assert [body.reach for body in bodies] == [2, 1, 0, 0]
    assert [body.plain for body in bodies] == [False, False, False, True]


def test_a_variable_that_is_passed_by_name_needs_no_frame():
    body = proc(settled("proc bump {n} {upvar 1 $n v; incr v}; proc f {x} {bump x}"))
    assert (body.calls[0].by_name, body.storage("x")) == ([0], Storage.CELL)
    assert not body.framed


@pytest.mark.parametrize(
    ("callee", "options", "guarded"),
    [
        ("proc g {} {return 1}", {}, False),
        ("proc g {} {return -code break}", {}, True),
        ("proc g {} {return 1}", {"frames": True}, True),
        ("", {}, True),
        ("", {"port": True}, False),
    ],
)
def test_a_loop_is_guarded_if_a_callee_may_end_it(callee, options, guarded):
    body = proc(settled(f"{callee}\nproc f {{}} {{while 1 {{g}}}}", **options))
    (loop,) = nodes(body.node, Loop)
    assert loop.is_guarded is guarded


def test_exact_code_trusts_no_call_beside_an_unknown_one():
    text = "proc g {} {}; proc f {} {unseen; g}"
    assert proc(settled(text)).calls[1].known
    assert not proc(settled(text, exact=True)).calls[1].known


@pytest.mark.parametrize(
    ("others", "plain"),
    [
        ("proc g {} {unseen}; set text {upvar 2 a b}", False),
        ("proc g {} {uplevel 2 [list namespace current]}", True),
        ("proc g {} {uplevel 2 {namespace current; set x}}", False),
        ("proc g {{name y}} {upvar 1 $name z; set z 1}", True),
        (
            f"if {{{OLDER}}} {{proc g {{}} {{uplevel 1 $::s}}}} else {{proc g {{}} {{}}}}",
            True,
        ),
        ("if {$old} {proc g {} {uplevel 1 $::s}} else {proc g {} {}}", False),
    ],
)
def test_what_a_callee_is_seen_not_to_reach(others, plain):
    assert proc(settled(f"{others}; proc f {{x}} {{g}}")).plain is plain
