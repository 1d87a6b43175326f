"""The passes `types`, `conversions` and `ownership`: how each value is held."""

import pytest
from passes import last_command, nodes, proc, settled, typed

from tcl2py.analysis.conversions import choose_parameter_types
from tcl2py.analysis.ownership import find_owners
from tcl2py.ir import types
from tcl2py.ir.nodes import Assign, Holding, Update


def typed_body(text, others="", **options):
    return proc(typed(f"{others}\nproc f {{x}} {{{text}}}", **options))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("set y 1", types.NATURAL),
        ("set y 007", types.NONEMPTY),
        ("llength $x", types.NATURAL),
        ("expr {[llength $x] - 1}", types.INT),
        ("expr {[llength $x] * 0.5}", types.FLOAT),
        ("expr {$x > 1}", types.BOOL),
        ('set y "$x!"', types.STR),
        ("lindex $x 0", types.ANY),
        ("split $x ,", types.list_of(types.STR)),
        ("if {$x} {set y 1} else {set y 0.5}; set y", types.NATURAL | types.FLOAT),
        ("if {$x} {set y 1} else {error no}; set y", types.NATURAL),
        ("set y 1; while {$x} {set y 0.5}; set y", types.NATURAL | types.FLOAT),
        ("set y 1; catch {set y 0.5; error a}; set y", types.NATURAL | types.FLOAT),
    ],
)
def test_the_type_of_a_result(text, kind):
    assert last_command(typed_body(text)).type == kind


def test_a_type_crosses_from_callee_to_caller():
    size = "proc size {l} {llength $l}\n"
    assert typed_body("size $x", size).result == types.INT
    assert typed_body("size $x", size * 2).result == types.ANY


def test_recursion_settles():
    text = "if {$x eq {}} {return 0}; expr {[f [lrange $x 1 end]] + 1}"
    assert typed_body(text).result == types.INT


def test_a_variable_in_a_frame_keeps_its_type_until_a_call():
    def kind(text):
        return last_command(typed_body(f"set y 1; {text}")).type

    assert kind("if {$x} {info locals; return}; set y") == types.NATURAL
    assert kind("unseen; set y") == types.ANY
    assert kind("unseen; set y 1; set y") == types.ANY  # it may have left a trace


@pytest.mark.parametrize(
    ("text", "nullable"),
    [("set y 1; info exists y", False), ("if {$x} {set y 1}; info exists y", True)],
)
def test_a_local_that_may_be_unset_holds_none(text, nullable):
    assert typed_body(text).variables["y"].nullable is nullable


@pytest.mark.parametrize(
    ("parameter", "text", "takes"),
    [
        ("x", "expr {$x + 1}", Holding.NUMBER),
        ("{x 2}", "expr {$x + 1}", Holding.NUMBER),
        ("{x none}", "expr {$x + 1}", Holding.AS_IS),
        ("x", "expr {$x + [llength $x]}", Holding.AS_IS),
        ("x", "string length $x", Holding.TEXT),
        ("x", "list $x", Holding.AS_IS),
    ],
)
def test_how_callers_convert_a_parameter(parameter, text, takes):
    program = settled(f"proc f {{{parameter}}} {{{text}}}")
    choose_parameter_types(program)
    assert proc(program).parameters[0].takes is takes


@pytest.mark.parametrize(
    ("text", "holding"),
    [
        ("set y [lindex $x 0]; expr {$y * $y}", Holding.NUMBER),
        ("set y [lindex $x 0]; expr {$y * 2}", Holding.AS_IS),
        ('set y [lindex $x 0]; puts "$y-$y"', Holding.TEXT),
        ("set y {a b}; llength $y", Holding.LIST),
        ("set y {a   b}; llength $y", Holding.AS_IS),  # a list would lose its text
        ("set y {}; dict set y k 1", Holding.DICT),
    ],
)
def test_a_value_is_converted_where_it_enters_if_that_pays(text, holding):
    (assignment,) = nodes(typed_body(text).node, Assign)
    assert assignment.place.holding is holding


@pytest.mark.parametrize(
    ("text", "owned"),
    [
        ("set l {}; lappend l 1", [True]),
        ("set l [split $x]; llength $l; lappend l 1", [True]),
        ("set l [dict create]; dict set l k 1", [True]),
        ("lappend x 1; lappend x 2", [False, True]),
        ("set l {}; set copy $l; lappend l 1", [False]),
        ("set l {}; lappend l $l", [False]),
        ("set l {}; set copy [lappend l 1]; lappend l 2", [True, False]),
        ("set l {}; if {$x} {set copy $l}; lappend l 1", [False]),
        ("set l {}; while {$x} {lappend l 1; set copy $l}", [False]),
        ("set l [split $x]; foreach e $l {lappend l 1}", [False]),
        ("set l [split $x]; lindex $l [lappend l 0]", [False]),
        ("set l [split $x]; set copy [lindex $l $x]; lappend l 1", [False]),
        ("global l; set l {}; lappend l 1", [False]),
    ],
)
def test_a_container_is_changed_in_place_only_if_one_local_holds_it(text, owned):
    program = typed(f"proc f {{x}} {{{text}; return}}")
    find_owners(program)
    assert [node.place.owned for node in nodes(proc(program).node, Update)] == owned


@pytest.mark.parametrize(
    ("text", "holding"),
    [
        ('set seen($x,n) 1; puts "$x!"; g $x', Holding.WORD),
        ('set seen($x,n) 1; puts "$x!"', Holding.TEXT),
        ('puts "$x!"; puts "$x?"; g $x', Holding.AS_IS),
        ('set seen($x,n) 1; puts "$x!"; llength $x', Holding.AS_IS),
    ],
)
def test_a_key_is_text_even_where_it_is_passed_on(text, holding):
    body = typed_body(text, "proc g {values} {llength $values}")
    assert body.parameters[0].takes is holding
