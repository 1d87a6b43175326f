"""Python functions as Tcl commands."""

import enum
import sys
import types
from collections import namedtuple
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Literal, Optional

import corpus
import modules
import pytest

import tcl2py
from tcl2py.runtime.bridge.hosts.modules import command_names

SAMPLES = Path(__file__).parents[2] / "samples"
HOST = """
from os.path import join
from pathlib import Path
import tcl2py

unknown = tcl2py.bus_index
calls = []
class Node: pass
def node(*words): calls.append(words)
def load(tag: int, force: float): return [tag, force]
def import_(name: str): return name
def divide(a, b): return a / b
def _private(): pass
"""


class Edge(enum.Enum):
    rise = 1
    fall = 2


class Port:
    pass


@pytest.fixture
def ops(monkeypatch):
    module = types.ModuleType("ops")
    exec(HOST, vars(module))
    monkeypatch.setitem(sys.modules, "ops", module)
    return module


@pytest.fixture(params=modules.WAYS)
def load(request, ops, tmp_path):
    return lambda source: modules.load(source, request.param, tmp_path, ["ops"])


def received(function, script):
    """What a function returned for `f ...`, before Tcl converted it."""
    results = []

    def spy(*arguments, **keywords):
        results.append(function(*arguments, **keywords))

    spy.__wrapped__ = function
    interp = tcl2py.Interp()
    interp.register("f", spy)
    interp.eval(script)
    return results[0]


def taking(annotation):
    def function(value):
        return value

    function.__annotations__["value"] = annotation
    return function


def test_which_names_are_commands(ops):
    assert command_names(ops) == {"unknown", "Node", "node", "load", "import", "divide"}
    ops.__all__ = ["join", "calls"]
    assert command_names(ops) == {"join"}


def test_generated_code_calls_directly_and_keeps_plain_locals(ops):
    text = tcl2py.transpile("proc f {x} {set y 3.5; node 1 $x $y}", host=["ops"])
    assert "import ops" in text and "ops.node(1, x, y)" in text
    assert "frame" not in text


def test_words_with_no_annotation(load, ops):
    load("""
        node 1 -2 0.0 3.5 1e+30 007 1.50 0x10 1e3 { 1} NaN -ndm {} [expr {1 < 2}]
        proc f {x} {expr {$x + 1}; node $x [list 1 2] [list 3] [string cat 4 2]}
        f 010
    """)
    assert repr(ops.calls) == repr(
        [
            (1, -2, 0.0, 3.5, 1e30, "007", "1.50", "0x10", "1e3", " 1", "NaN")
            + ("-ndm", "", 1),
            ("010", "1 2", 3, 42),
        ]
    )


def test_built_ins_are_replaced_and_none_is_empty(load):
    mod = load("""
        set direct [load 1 2]
        set computed [eval [list load 0x10 1]]
        set others [list [node] [import x] [join {a b} -]]
    """)
    assert repr((mod.direct, mod.computed)) == "([1, 2.0], [16, 1.0])"
    assert mod.others == ["", "x", "a-b"]


def test_a_host_command_can_be_wrapped(load, ops):
    load("""
        proc build {} {node 1}
        eval [string map {X node} {rename X real; proc X {n} {real $n wrapped}}]
        build
    """)
    assert ops.calls == [(1, "wrapped")]


def test_objects_pass_through(load, ops):
    mod = load("""
        set one [Node]
        lappend all $one
        node $one [lindex $all 0] {*}$all [concat $all x]
    """)
    assert ops.calls == [(mod.one, mod.one, mod.one, [mod.one, "x"])]
    assert isinstance(mod.one, ops.Node)


def test_named_tuples_are_lists_that_come_back():
    point = namedtuple("Point", "x y")(1, [2])
    interp = tcl2py.Interp()
    interp.register("point", lambda: point)
    interp.register("is_it", lambda value: value is point)
    assert interp.eval("list [lindex [point] 1] [is_it [point]]") == [[2], 1]


def test_exceptions(load):
    mod = load("""
        proc f {} {divide 1 0}
        proc g {} {try {f} trap {PYTHON ZeroDivisionError} message {return $message}}
        set status [catch {load x 1} message]
    """)
    assert (mod.status, mod.message) == (1, 'expected integer but got "x"')
    assert mod.g() == "division by zero"
    with pytest.raises(tcl2py.TclError, match="division by zero") as caught:
        mod.f()
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_bus_indices(load):
    mod = load("""
        proc bit {i} {return data[$i]}
        set names [list data[3] data[*] data[7:0] mem[1][2] [bit 5]]
        catch {missing} message
        set auto_index(late) {proc late {} {return loaded}}
        set late_result [[string cat la te]]
    """)
    assert mod.names == ["data[3]", "data[*]", "data[7:0]", "mem[1][2]", "data[5]"]
    assert (mod.message, mod.late_result) == (
        'invalid command name "missing"',
        "loaded",
    )


@pytest.mark.parametrize(
    "annotation, word, expected",
    [
        (int, "0x10", 16),
        (float, "2", 2.0),
        (bool, "yes", True),
        (str, "[expr 5]", "5"),
        (bytes, r"\xff", b"\xff"),
        (Path, "a/b", Path("a/b")),
        (list, "{1 a}", [1, "a"]),
        (list[list[float]], "{{1 2} 3}", [[1.0, 2.0], [3.0]]),
        (Sequence[str], "{1 2}", ["1", "2"]),
        (tuple[int, str], "{1 2}", (1, "2")),
        (tuple[int, ...], "{1 2}", (1, 2)),
        (set[int], "{1 1}", {1}),
        (dict[int, list[bool]], "{1 {on off}}", {1: [True, False]}),
        (dict, "{1 2}", {"1": 2}),
        (int | None, "{}", None),
        (Optional[float], "1", 1.0),  # noqa: UP045
        (int | str, "a", "a"),
        (str | int, "1", 1),
        (str | list[str], "{a b}", "a b"),
        (str | list[str], "[list a b]", ["a", "b"]),
        (Literal["min", 2], "2", 2),
        (Edge, "rise", Edge.rise),
        (Edge, "2", Edge.fall),
        (Annotated[int, "note"], "010", 8),
        (Port | None, "{}", None),
        ("list[float]", "1", [1.0]),
        ("list[Undefined]", "{1 a}", [1, "a"]),
    ],
)
def test_annotations(annotation, word, expected):
    assert repr(received(taking(annotation), f"f {word}")) == repr(expected)


def test_a_command_prefix_becomes_a_function():
    def twice(command: Callable[[int], int]):
        return command(command(1))

    assert received(twice, "f {tcl::mathop::* 3}") == 9


def clock(
    source="",
    *,
    period: float,
    add: bool = False,
    quiet=False,
    from_: str = "",
    max_skew=0,
    group: Annotated[list[list[str]], "repeated"] = (),
):
    return source, period, add, quiet, from_, max_skew, list(group)


@pytest.mark.parametrize(
    "words, expected",
    [
        ("-period 10 clk", ("clk", 10.0, False, False, "", 0, [])),
        ("-5 -add -per -1 -quiet", (-5, -1.0, True, True, "", 0, [])),
        (
            "-period 1 -from -x -max-skew 2 -- -y",
            ("-y", 1.0, False, False, "-x", 2, []),
        ),
        (
            "-p 1 -group {a b} -group c",
            ("", 1.0, False, False, "", 0, [["a", "b"], ["c"]]),
        ),
    ],
)
def test_options(words, expected):
    assert repr(received(clock, f"f {words}")) == repr(expected)


def test_any_option_goes_to_keyword_arguments():
    result = received(lambda *a, **k: (a, k), "f 1 -mass 2.5 x")
    assert result == ((1, "x"), {"mass": 2.5})


@pytest.mark.parametrize(
    "function, words, message",
    [
        (clock, "clk", 'option "-period" is required'),
        (clock, "-period", 'value for "-period" missing'),
        (clock, "-period x", 'expected floating-point number but got "x"'),
        (lambda *, a=1, b=2: 0, "-c", 'bad option "-c": must be -a or -b'),
        (
            lambda a, b=1, *c, d=False: 0,
            "",
            'wrong # args: should be "f ?-d? a ?b? ?arg ...?"',
        ),
        (taking(Edge), "up", 'bad value "up": must be rise or fall'),
        (taking(tuple[int, int]), "1", 'expected 2 elements but got "1"'),
    ],
)
def test_bad_calls(function, words, message):
    with pytest.raises(tcl2py.TclError) as caught:
        received(function, f"f {words}")
    assert str(caught.value) == message


def test_functions_written_in_c():
    interp = tcl2py.Interp(host=["math"])
    interp.register("largest", max)
    assert interp.eval("largest [hypot 3 4] [gcd 12 18] 2") == 6


def test_a_host_may_raise_a_tcl_error():
    def refuse():
        raise tcl2py.TclError("no", ["APP", "NO"])

    interp = tcl2py.Interp()
    interp.register("refuse", refuse)
    assert interp.eval("try refuse trap {APP NO} message {set message}") == "no"


def test_an_uncaught_exception_shows_where_python_failed(tmp_path):
    (tmp_path / "ops.py").write_text(HOST)
    (tmp_path / "main.tcl").write_text("divide 1 0")
    command = [sys.executable, "-m", "tcl2py", "--host", "ops", "--run", "main.tcl"]
    finished = corpus.run(command, tmp_path)
    assert finished.returncode == 1
    assert 'ops.py", line' in finished.stderr and "ZeroDivisionError" in finished.stderr
    assert '(file "main.tcl" line 1)' in finished.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["constraints.py"],
        ["-c", "import tcl2py; tcl2py.import_file('constraints.tcl', ['timing'])"],
    ],
    ids=["generated", "imported"],
)
def test_the_sample(arguments):
    finished = corpus.run([sys.executable, "-B", *arguments], SAMPLES)
    assert finished.stdout.splitlines() == [
        "skipped: no port matches address[7]",
        "clock core, 10.0 ns, on clk",
        "added clock slow, 40.0 ns, on clk",
        "input data[0]: 1.0 ns, 10.0% of core",
        "input data[1]: 1.25 ns, 12.5% of core",
        "input data[2]: 1.5 ns, 15.0% of core",
        "latest input data[3]: 2.5 ns, 25.0% of core",
        "output result[0] result[1]: -0.5 ns, -1.2% of slow",
        "false path from reset to result[0] result[1]",
    ], finished.stderr
