"""The reader alone: which nodes each family of commands becomes."""

import pytest
from passes import last_command, nodes, proc, read

from tcl2py.ir import control, definitions
from tcl2py.ir import nodes as ir
from tcl2py.ir.bodies import FAR, Kind
from tcl2py.reading.commands import inlined_commands
from tcl2py.runtime.core.units.reliances import INLINED


def command(text, **options):
    return last_command(proc(read(f"proc f {{}} {{{text}}}", **options)))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("set x", ir.Read),
        ("set x 1", ir.Assign),
        ("incr x", ir.Update),
        ("dict set d k v", ir.Update),
        ("info exists x", ir.Exists),
        ("lassign $l a b", ir.Unpack),
        ("regexp {(a)} $s all a", ir.RegexpMatch),
        ("llength $l", ir.Primitive),
        ("string cat $a $b", ir.Interpolation),
        ("expr {$a + 1}", ir.Formula),
        ("uplevel 1 $script", ir.Uplevel),
        ("apply $function 1", ir.Apply),
        ("puts $x", ir.Builtin),
        ("other 1", ir.Call),
        ("$computed 1", ir.Call),
        ("if {$a} {b}", control.If),
        ("switch -- $a {b c}", control.Switch),
        ("for {set i 0} {$i < 3} {incr i} {}", control.While),
        ("dict for {k v} $d {}", control.Each),
        ("while {[gets $in line] >= 0} {}", control.Lines),
        ("catch {a} message", control.Catch),
        ("try {a} finally {b}", control.Try),
        ("dict with d {}", control.DictScope),
        ("break", control.Jump),
        ("return -code error no", control.Returning),
        ("throw {A B} no", control.Throw),
        ("tailcall other", control.TailCall),
        ("proc g {} {}", definitions.ProcDefinition),
        ("namespace eval n {}", definitions.NamespaceEval),
        ("oo::class create C {method m {} {}}", definitions.ObjectDefinition),
        ("snit::type T {method m {} {}}", definitions.TypeDefinition),
    ],
)
def test_each_family_has_its_node(text, kind):
    assert type(command(text)) is kind


@pytest.mark.parametrize(
    "text", ["set", "llength a b", "if {$a}", "while {$a} $body", "foreach x $l"]
)
def test_a_wrong_or_computed_use_is_left_to_the_runtime(text):
    node = command(text)
    assert (type(node), node.name) == (ir.Builtin, text.split()[0])


def test_a_subcommand_may_be_abbreviated():
    assert command("string len $s").name == "string length"


def test_a_literal_list_is_expanded_as_it_is_read():
    operands = command("list {*}{a b} {*}$rest").operands
    assert [type(each) for each in operands] == [ir.Literal, ir.Literal, ir.Expanded]


def test_places():
    element, computed = command("set a(k$i) 1").place, command("set ::n::$v 1").place
    assert (element.name, type(element.part)) == ("a", ir.Interpolation)
    assert (computed.name, computed.is_qualified) == (None, True)


def test_operators_nest_by_precedence():
    (either,) = command("expr {$a || $b + $c * 2 > 1}").operands
    comparison = either.operands[1]
    total = comparison.operands[0]
    found = either, comparison, total, total.operands[1]
    assert [node.operator for node in found] == ["||", ">", "+", "*"]


def test_an_unbraced_expression_has_holes_for_its_operands():
    (node,) = nodes(command("expr $a + [b]"), ir.Unbraced)
    assert [hole.source for hole in nodes(node.native, ir.Hole)] == node.operands


def test_if_keeps_its_clauses_in_order():
    node = command("if {$a} then {one} elseif {$b} {two} else {three}")
    assert len(node.clauses) == 2
    assert [each.call.name for each in nodes(node, ir.Call)] == ["one", "two", "three"]


def test_switch_arms_that_fall_through_share_a_body():
    node = command("switch -glob -- $x {a - b {one} c {two} default {three}}")
    assert (node.mode, [len(arm.patterns) for arm in node.arms]) == ("-glob", [2, 1])


def test_foreach_says_how_many_variables_each_list_fills():
    node = command("foreach {a b} $pairs c $singles {}")
    assert ([p.name for p in node.places], node.sizes) == (["a", "b", "c"], [2, 1])


@pytest.mark.parametrize(
    ("text", "target", "reach"),
    [
        ("global x", ir.Target.GLOBAL, 0),
        ("variable x", ir.Target.NAMESPACE, 0),
        ("namespace upvar ::n y x", ir.Target.IN_NAMESPACE, 0),
        ("upvar $name x", ir.Target.LEVEL, 1),
        ("upvar 2 y x", ir.Target.LEVEL, 2),
        ("upvar $level y x", ir.Target.LEVEL, FAR),
    ],
)
def test_links(text, target, reach):
    (link,) = nodes(command(text), ir.Link)
    assert (link.local, link.target, link.reach) == ("x", target, reach)


def test_only_the_last_command_of_a_proc_gives_a_result():
    body = proc(read("proc f {} {one [two]; three}"))
    used = {node.call.name: node.used for node in nodes(body.node, ir.Call)}
    assert used == {"one": False, "two": True, "three": True}


def test_definitions_have_full_names_and_say_whether_they_surely_run():
    program = read(
        "namespace eval n {proc a {x {y 1} args} {}}; if {$z} {proc b {} {}}"
    )
    found = [(each.full_name, each.certain) for each in program.definitions]
    assert found == [("::n::a", True), ("::b", False)]
    kinds = [body.kind for body in program.bodies]
    assert kinds == [Kind.FILE, Kind.NAMESPACE, Kind.PROC, Kind.PROC]
    body = proc(program, "a")
    assert [body.accepts(count) for count in (0, 1, 5)] == [False, True, True]


def test_comments_are_kept():
    body = proc(read("# Does it.\nproc f {} {\n  a\n  # Then.\n  b\n}"))
    assert body.docstring == "Does it."
    assert [each.text for each in nodes(body.node, ir.Remark)] == ["# Then."]


def test_a_syntax_error_in_a_body_waits_until_it_is_reached():
    program = read('proc f {} {first\nputs "open}')
    kinds = [type(node) for node in proc(program).node.commands]
    assert kinds == [ir.Call, control.Fault]
    assert [(w.code, w.line) for w in program.warnings] == [("body-syntax", 2)]


def test_a_shadowed_builtin_is_an_ordinary_call():
    node = command("llength $l", is_shadowed=lambda meant: meant.word == "llength")
    assert (type(node), node.call.name) == (ir.Call, "llength")


def test_deep_blocks_become_bodies_of_their_own():
    node = command("while {$a} {" * 20 + "}" * 20)
    assert len(nodes(node, definitions.Outlined)) == 1


# A use of each command that has a form.
USES = """
    after 1 {a}; append x 1; apply {{} {}}; catch {a}; dict size $d; eval {a}
    expr {1}; for {} {$a} {} {break}; foreach x $l {continue}; format %d 1; global g
    if {$a} {error no}; incr x; info exists x; join $l; lappend l 1; lassign $l a
    lindex $l 0; linsert $l 0 a; list; llength $l; lmap x $l {}; lrange $l 0 1
    lrepeat 2 a; lreplace $l 0 0; lset l 0 a; lsort -command c $l
    namespace eval n {}; proc g {} {}; regexp a $s; regsub a $s b; scan $s %c
    set x 1; split $s; string length $s; subst {$x}; switch -- $x {a b}; time {a}
    try {throw A no} finally {}; unset x; uplevel 1 {a}; upvar 1 a b; variable v
    while {$a} {tailcall a}; return
"""


def test_ported_modules_guard_every_command_that_can_be_inlined():
    program = read(f"proc f {{}} {{{USES}}}", port=True)
    assert inlined_commands() <= {each.word for each in program.resolutions}
    inlined = {each.word for each in program.resolutions if each.inlined}
    assert inlined <= set(INLINED.split())


def test_ported_modules_guard_the_command_in_a_loop_over_lines():
    program = read("while {[chan gets $in line] >= 0} {}", port=True)
    inlined = {each.word for each in program.resolutions if each.inlined}
    assert "chan" in inlined & set(INLINED.split())
