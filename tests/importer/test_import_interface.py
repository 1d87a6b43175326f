"""What a module offers, whether it was imported from Tcl or generated ahead."""

import copy
import inspect
import pydoc
import sys
from collections import OrderedDict, namedtuple
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import modules
import pytest

import tcl2py

SOURCE = r"""
set port 8080
set hosts [list alpha beta]
set title {a b}
array set limits {soft 1}
set limits(hard) 2
set log-level debug
set tcl 1; set v 2; set both variable

# The area of a box.
proc area {width {height 2}} {expr {$width * $height}}
proc gather {first {from x} args} {list $first $from $args}
proc early {{a 1} b} {list $a $b}
proc same {value} {return $value}
proc text {value} {string cat $value}
proc nothing {} {}
proc both {} {return proc}
proc number {} {return mine}
proc start {} {return mine}
proc is-empty? {list} {expr {[llength $list] == 0}}
proc class {} {return keyword}
proc 2nd {} {return digit}
proc a-b {} {return dash}
proc a_b {} {return exact}
proc larger {a b} {if {$a > $b} {return $a}; return $b}
proc grow {items table} {lappend items x; lset items 0 0 y; dict set table k z 1; return}
proc keep {value} {set ::kept $value}
proc pairs {} {dict create a [expr {1 + 1}] b [list x y]}
proc bump {name} {upvar 1 $name n; incr n}
proc fail {} {throw {APP BAD} "it broke"}
proc divide {a b} {expr {$a / $b}}
proc unset_read {} {return $missing}
proc breaks {} {return -code break}
proc leave {} {catch {exit 4}}
proc say {text} {puts $text}
proc guarded {command} {catch {try {{*}$command} on error {} {}}}
proc applied {f values} {lmap x $values {apply $f $x}}
proc prefixes {f} {
    list [$f 1] [{*}$f 2] [eval $f 3] [uplevel #0 [linsert $f end 4]] \
        [eval "$f 5"] [eval [concat $f 6]] [eval $f {[expr 7]}] [{*}[list $f] 8]
}
proc ordered {f values} {lsort -command $f $values}
proc watch {f} {trace add variable ::watched write $f; set ::watched 1}
proc shuffled {object} {
    set all {}
    set all [concat $all [list $object] {a b}]
    dict set table key [lreverse $all]
    set elements(x) [lindex [dict get $table key] end]
    foreach item $elements(x) {return [eval same [same {*}$item]]}
}

namespace eval shapes {
    variable made 0
    proc area {a b} {variable made; incr made; expr {$a * $b}}
    namespace eval solid {proc volume {a} {expr {$a ** 3}}}
    namespace export area
    namespace ensemble create
}
namespace eval text_tools {proc split {line} {::split $line ,}}
oo::class create Counter {variable n; method next {} {incr n}}
"""


@pytest.fixture(scope="module", params=modules.WAYS)
def mod(request, tmp_path_factory):
    return modules.load(SOURCE, request.param, tmp_path_factory.mktemp("module"))


def test_signatures_keywords_and_docstrings(mod):
    assert inspect.isfunction(mod.area) and mod.area is mod.area
    assert str(inspect.signature(mod.area)) == "(width, height=2)"
    assert str(inspect.signature(mod.gather)) == "(first, from_='x', *args)"
    assert str(inspect.signature(mod.early)) == "(a, b)"
    assert (mod.area(3), mod.area("3", height=1.5), mod.area(height=1, width=7)) == (
        6,
        4.5,
        7,
    )
    assert mod.gather(1, 2, 3, 4) == [1, 2, [3, 4]]
    assert mod.area.__doc__ == "The area of a box."
    assert inspect.getsourcefile(mod.area) == mod.__file__
    with pytest.raises(TypeError, match="area"):
        mod.area()


def test_dir_star_and_help(mod, monkeypatch):
    names = dir(mod)
    assert {"area", "shapes", "port", "limits", "is_empty_", "log_level"} <= {*names}
    assert not {"env", "puts", "to_str", "oo"} & {*names}
    assert dir(mod.shapes) == ["area", "made", "solid"]
    assert not hasattr(mod, "puts")
    assert "area(width, height=2)" in pydoc.plain(pydoc.render_doc(mod))
    monkeypatch.setitem(sys.modules, "subject", mod)
    scope = {}
    exec("from subject import *", scope)
    assert scope["area"](2) == 4 and scope["port"] == 8080


def test_namespaces(mod):
    before = mod.shapes.made
    assert mod.shapes.area(2, 3) == mod.shapes("area", 3, 2) == 6
    assert mod.shapes.made == before + 2
    assert mod.shapes.solid.volume(2) == getattr(mod, "::shapes::solid::volume")(2) == 8
    assert mod.text_tools.split("a,b") == ["a", "b"]
    counter = getattr(mod, mod.Counter("new"))
    assert [counter("next"), counter("next")] == [1, 2]


def test_variables_and_arrays(mod):
    assert (mod.port, mod.hosts, mod.title) == (8080, ["alpha", "beta"], "a b")
    assert {k: tcl2py.to_int(v) for k, v in mod.limits.items()} == dict(soft=1, hard=2)
    mod.fresh = 1
    assert mod.bump("fresh") == mod.fresh == 2
    del mod.fresh
    assert not hasattr(mod, "fresh")
    saved, mod.limits = mod.limits, {"only": 3}
    assert getattr(mod, "limits(only)") == 3 and mod.limits == {"only": 3}
    mod.limits = saved


def test_names(mod):
    assert (mod.is_empty_([]), getattr(mod, "is-empty?")([1])) == (True, False)
    assert (mod.class_(), mod._2nd(), mod.log_level) == ("keyword", "digit", "debug")
    assert (mod.a_b(), getattr(mod, "a-b")()) == ("exact", "dash")
    assert (mod.both(), getattr(mod, "$both")) == ("proc", "variable")
    assert (mod.tcl, mod.v, mod.number(), mod.start()) == (1, 2, "mine", "mine")


@pytest.mark.parametrize(
    "value, text",
    [
        (True, "1"),
        (None, ""),
        (1e-5, "1e-5"),
        (float("nan"), "NaN"),
        (b"\x00\xff", "\x00\xff"),
        (Path("a/b c"), "a/b c"),
        ([1, ("a b", [False]), Path("p")], "1 {{a b} 0} p"),
        (OrderedDict({1: {2.0: "x y"}}), "1 {2.0 {x y}}"),
        (namedtuple("Point", "x y")(1, "a b"), "1 {a b}"),
    ],
)
def test_arguments(mod, value, text):
    assert mod.text(value) == tcl2py.to_str(value) == text


def test_results_are_plain_python_values(mod):
    assert mod.pairs() == {"a": 2, "b": ["x", "y"]}
    assert mod.nothing() == ""
    results = mod.larger("007", 1), mod.larger("b", "a"), mod.larger(1.5, 1)
    assert [(type(r), r) for r in results] == [(str, "007"), (str, "b"), (float, 1.5)]


def test_nothing_is_shared(mod):
    items, table = [[1], 2], {"k": {"z": 0}}
    before = copy.deepcopy((items, table))
    mod.grow(items, table)
    assert (items, table) == before
    mod.keep(items)[0].append("result")
    items[0].append("argument")
    mod.kept[0].append("attribute")
    mod.limits.clear()
    assert mod.kept == [[1], 2] and mod.limits


def test_callables(mod):
    assert mod.applied(lambda x: x * 2, "1 2.5 a") == [2, 5.0, "aa"]
    assert mod.applied(sum, [[1, 2], [3]]) == [3, 3]
    assert mod.applied(mod.area, [1, 2]) == [2, 4]
    assert mod.applied("x {incr x}", [1]) == [2]
    assert mod.prefixes(lambda x: -x) == [-1, -2, -3, -4, -5, -6, -7, -8]
    assert mod.ordered(lambda a, b: b - a, [1, 3, 2]) == [3, 2, 1]
    seen = []
    mod.watch(lambda *words: seen.append(words[-1]))
    assert seen[0] == "write"


@pytest.mark.parametrize(
    "thing", [object(), {1, 2}, len, namedtuple("One", "x")], ids=type
)
def test_other_objects_come_back_as_themselves(mod, thing):
    assert mod.shuffled(thing) is thing


def test_errors(mod):
    with pytest.raises(tcl2py.TclError) as caught:
        mod.fail()
    assert (str(caught.value), caught.value.code) == ("it broke", ["APP", "BAD"])
    assert caught.value.info.startswith("it broke\n")
    assert '(procedure "fail" line 1)' in caught.value.info
    for call, message in [
        (lambda: mod.divide(1, 0), "divide by zero"),
        (lambda: mod.area("x"), "non-numeric string"),
        (mod.unset_read, 'can\'t read "missing"'),
        (mod.breaks, "outside of a loop"),
    ]:
        with pytest.raises(tcl2py.TclError, match=message):
            call()


def test_exit_and_ctrl_c_pass_through_catch(mod):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(SystemExit) as caught:
        mod.leave()
    assert caught.value.code == 4
    with pytest.raises(KeyboardInterrupt):
        mod.guarded(interrupt)
    assert mod.area(1) == 2


def test_puts_keeps_its_order_with_print(mod, capsys):
    print("one")
    mod.say("two")
    print("three")
    assert capsys.readouterr().out == "one\ntwo\nthree\n"


def test_threads_take_turns_in_one_module(mod):
    mod.shared = 0
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: mod.bump("shared"), range(2000)))
    assert mod.shared == 2000


@pytest.mark.parametrize("way", modules.WAYS)
def test_python_can_replace_a_proc(way, tmp_path, monkeypatch):
    source = "proc rate {} {return low}; proc ask {} {list [rate]}"
    mod = modules.load(source, way, tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(mod, "rate", lambda: "high")
        assert mod.ask() == ["high"]
    assert mod.ask() == ["low"]
