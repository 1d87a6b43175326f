"""Hosts that do what a tool's commands do: blocks, variables, objects, packages."""

import itertools
import sys
import types
from typing import Annotated

import modules
import pytest

import tcl2py
from tcl2py.runtime.core.interp import Interp as CoreInterp

TOOL = """
from typing import Annotated
import tcl2py

__tcl_packages__ = {"benchtool": "2.1"}
unknown = tcl2py.bus_index

class _Selection:
    def __init__(self, text): self.text = text
    def count(self): return 3
    def grow(self, by: int, *, twice: bool = False): return by * (2 if twice else 1)
    def each(self, body: tcl2py.Block): return body()
    def add_cell(self): return _Selection("cell")
    def names(self): yield from "ab"
    @property
    def broken(self): raise KeyError("gone")
    def _secret(self): return "secret"

def select(text): return _Selection(text)
def cell_names(): return {"u1": 1, "u2": 2}.keys()
def indices(): return range(3)
def with_group(name, body: tcl2py.Block): return body()
def field_of(variable: tcl2py.Variable, key): return tcl2py.to_dict(variable.value)[key]
def bump(variable: tcl2py.Variable):
    variable.value = tcl2py.to_int(variable.value) + 1 if variable.exists() else 1
def drop(variable: tcl2py.Variable): del variable.value
def each(item: tcl2py.Variable, items: list, body: tcl2py.Block):
    for item.value in items:
        try:
            body()
        except tcl2py.Break:
            break
        except tcl2py.Continue:
            pass
def peek(interp: tcl2py.Interp, name): return interp[name]
def write_list(path, names: list[str], *, format="", force: bool = False,
               tag: Annotated[list[int], "repeated"] = ()):
    return repr((path, names, format, force, list(tag)))
def print(*words): return "printed"
"""


def host(monkeypatch, text):
    module = types.ModuleType("tool")
    exec(text, vars(module))
    monkeypatch.setitem(sys.modules, "tool", module)
    return module


@pytest.fixture
def tool(monkeypatch):
    return host(monkeypatch, TOOL)


@pytest.fixture(params=[*modules.WAYS, "eval"])
def result(request, tool, tmp_path):
    """The text of the variable `result`, after a script has run."""

    def run(script):
        if request.param == "eval":
            interp = tcl2py.Interp(host=[tool])
            interp.eval(script)
            return tcl2py.to_str(interp["result"])
        return tcl2py.to_str(
            modules.load(script, request.param, tmp_path, [tool]).result
        )

    return run


def test_a_block_runs_in_its_callers_scope(result):
    assert result("""
        set where global
        proc build {} {
            set where local
            set seen [with_group g1 {set made 1; set where}]
            set script {incr made}
            with_group g2 $script
            list $seen $made
        }
        set result [build]
    """) == "local 2"


def test_jumps_pass_through_a_block(result):
    assert result("""
        proc scan_all {} {
            foreach n {1 2 3 4} {
                with_group g {if {$n == 2} continue; if {$n == 4} break}
                lappend seen $n
            }
            with_group g {return $seen}
            return late
        }
        set result [scan_all]
    """) == "1 3"


def test_a_host_can_be_a_loop(result):
    assert result("""
        proc f {} {
            each n {1 2 3 4} {if {$n == 2} continue; if {$n == 4} break; lappend seen $n}
            return $seen
        }
        set result [f]
    """) == "1 3"


def test_an_error_in_a_block_stays_a_tcl_error(result):
    assert result("""
        set zero 0
        catch {with_group g {expr {1 / $zero}}} message options
        set result [list $message [lrange [dict get $options -errorcode] 0 1]]
    """) == "{divide by zero} {ARITH DIVZERO}"


def test_variables_by_name(result):
    assert result("""
        set reply {state global}
        proc f {} {
            set reply {state 1 note fine}
            array set table {size 7}
            bump count; bump count; bump table(size); bump ::total
            set gone 1; drop gone
            catch {field_of gone x} message
            list [field_of reply state] $count [field_of table size] $::total $message
        }
        set result [f]
    """) == '1 2 8 1 {can\'t read "gone": no such variable}'


def test_a_host_reaches_its_callers_interpreter(result):
    assert result("""
        set n global
        proc f {} {set n local; list [peek n] [peek ::n]}
        set result [f]
    """) == "local global"


def test_objects_are_commands(result):
    assert result("""
        proc f {picked} {
            set local 5
            list [$picked count] [$picked grow 0x10 -twice] [[$picked add-cell] text] \\
                [$picked names] [$picked each {set local}] [eval $picked count]
        }
        set result [f [select "chain A"]]
    """) == "3 32 cell {a b} 5 3"


def test_collections_are_lists(result):
    assert result("""
        foreach name [cell_names] {lappend result $name}
        foreach i [indices] {lappend result $i}
        set more [indices]
        lappend result [lappend more 3]
    """) == "u1 u2 0 1 2 {0 1 2 3}"


def test_packages_and_names_like_pythons(result):
    assert result("""
        set result [list [package require benchtool 2.0] [print] data[3]]
        lappend result [catch {package require benchtool 3}]
    """) == "2.1 printed {data[3]} 1"


@pytest.mark.parametrize(
    "words, message",
    [
        ("_secret", 'bad method "_secret": must be add_cell, broken, count'),
        ("__class__", 'bad method "__class__"'),
        ("-secret", 'bad method "-secret"'),
        ("", 'wrong # args: should be "_Selection method ?arg ...?"'),
        ("grow", 'wrong # args: should be "_Selection grow ?-twice? by"'),
        ("text new", 'wrong # args: should be "_Selection text"'),
        ("broken", "'gone'"),
    ],
)
def test_bad_method_calls(tool, words, message):
    with pytest.raises(tcl2py.TclError) as caught:
        tcl2py.Interp(host=[tool]).eval(f"[select a] {words}")
    assert str(caught.value).startswith(message)


def test_an_objects_text_and_a_hosts_unknown_still_work():
    class Named:
        def __str__(self):
            return "cell1"

        def size(self):
            return "method"

    interp = tcl2py.Interp()
    interp["cell"] = cell = Named()
    interp.register("unknown", lambda *words: words == (cell, "other"))
    assert interp.eval("list [$cell size] [$cell other]") == ["method", 1]
    assert interp.eval("proc cell1 args {return proc}; $cell size") == "proc"


@pytest.mark.parametrize(
    "make, text",
    [
        (lambda: {"b", "c", "a"}, "a b c"),
        (lambda: frozenset([2, 1]), "1 2"),
        (lambda: {"a": [1, 2]}.items(), "{a {1 2}}"),
        (lambda: (n * n for n in range(3)), "0 1 4"),
        (lambda: {"k": map(str, range(2))}, "k {0 1}"),
        (lambda: itertools.chain("a", "b"), "a b"),
        (lambda: itertools.count(), "count(0)"),
    ],
)
def test_what_reads_as_a_list(make, text):
    interp = tcl2py.Interp()
    interp.register("make", make)
    assert interp.eval("format %s [make]") == text


def test_a_set_comes_back_as_itself_and_a_generator_may_fail():
    ports = {"a", "b"}
    interp = tcl2py.Interp()
    interp.register("ports", lambda: ports)
    interp.register("is_it", lambda value: value is ports)
    interp.register("failing", lambda: (1 // n for n in (1, 0)))
    assert interp.eval("is_it [ports]") == 1
    assert interp.eval("try failing trap {PYTHON ZeroDivisionError} {} {list ok}") == [
        "ok"
    ]


def test_a_host_may_ask_for_numbers(monkeypatch):
    text = "__tcl_numbers__ = True\ndef f(name: str, row: list, *w): return repr([name, row, *w])"
    interp = tcl2py.Interp(host=[host(monkeypatch, text)])
    assert interp.eval("f 1.50 {.5 a} 0. 1.e3 2e5 0.50 0x10 08 NaN -e {1 2}") == repr(
        ["1.50", [0.5, "a"], 0.0, 1e3, 2e5, 0.5, 16, "08", "NaN", "-e", "1 2"]
    )
    interp.register("shown", lambda word: repr(word), numbers=True)
    assert interp.eval("shown .5") == "0.5"


def test_a_last_block():
    def section(
        kind, *words, body: Annotated[tcl2py.Block | None, "last", {"Fiber"}] = None
    ):
        return [list(words), body and body()]

    def always(*words, body: Annotated[tcl2py.Block, "last"]): ...

    interp = tcl2py.Interp()
    interp.register("section", section)
    interp.register("always", always)
    assert interp.eval("section Fiber 1 {list a}") == [[1], ["a"]]
    assert interp.eval("section Fiber 1 -GJ 1.e3") == [[1, "-GJ", "1.e3"], ""]
    assert interp.eval("section Elastic {list a}") == [["list a"], ""]
    with pytest.raises(tcl2py.TclError, match=r'should be "always \?arg ...\? body"'):
        interp.eval("always")


def test_the_interpreter_takes_no_word_and_is_the_same_one():
    def f(first=0, interp: tcl2py.Interp = None, second=0, *, also: tcl2py.Interp):
        interp["made"] = [first, second]
        return interp == also == outer and interp.call("info", "level")

    outer = tcl2py.Interp()
    outer.register("f", f)
    assert outer.eval("apply {{} {list [f 1 2] $made [f] $made}}") == [
        1,
        [1, 2],
        1,
        [0, 0],
    ]
    assert "made" not in outer


def test_generated_code_may_pass_functions_and_keywords(tool):
    interp = CoreInterp()
    hosted = interp.handle.host(tool)
    assert hosted.with_group("g", lambda: None) == ""
    with pytest.raises(tcl2py.TclError, match="divide by zero"):
        hosted.with_group("g", lambda: 1 // 0)
    expected = repr(("p", ["a", "b"], "text", True, [1, 16]))
    options = {"format": "text", "force": True, "tag": [1, "0x10"]}
    assert hosted.write_list("p", "a b", **options) == expected
    assert hosted.write_list("p", "", force=False) == repr(("p", [], "", False, []))
    interp.eval("rename write_list real; proc write_list args {return $args}")
    words = hosted.write_list("p", format="text", force=True)
    assert tcl2py.to_str(words) == "-format text -force p"
