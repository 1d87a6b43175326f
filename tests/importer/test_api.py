"""`Interp`, `transpile` and the conversions."""

import pickle
import sys

import corpus
import pytest

import tcl2py


def test_the_package_is_lazy(tmp_path):
    code = "import sys, tcl2py; print(*[m for m in sys.modules if 'tcl2py.' in m])"
    assert corpus.run([sys.executable, "-c", code], tmp_path).stdout == "\n"
    assert all(getattr(tcl2py, name) for name in tcl2py.__all__)
    assert not hasattr(tcl2py, "missing")


def test_eval_and_call():
    interp = tcl2py.Interp()
    assert interp.eval("proc add {a b} {expr {$a + $b}}; add 1 2") == 3
    assert interp.eval("return early; error late") == "early"
    assert interp.eval("list 1 02 a") == interp.eval("list 1 02 a;") == [1, "02", "a"]
    assert interp.eval("concat {} [list a] [list b]") == ["a", "b"]
    assert interp.call("add", 1, 0.5) == interp.globals.add(b=1, a=0.5) == 1.5
    assert interp.call("list", "[exit]", ("$a",)) == ["[exit]", ["$a"]]
    assert interp.call("dict", "create", 1, [2]) == {"1": [2]}


@pytest.mark.parametrize(
    "script, message",
    [
        ("nope", 'invalid command name "nope"'),
        ("set a {", "missing close-brace"),
        ("break", 'invoked "break" outside of a loop'),
        ("return -code error no", "no"),
        ("proc f {} {f}; f", "too many nested evaluations (infinite loop?)"),
    ],
)
def test_errors_leave_the_interpreter_usable(script, message):
    interp = tcl2py.Interp()
    with pytest.raises(tcl2py.TclError) as caught:
        interp.eval(script)
    assert str(caught.value) == message
    assert interp["errorInfo"].startswith(message)
    assert interp.eval("info level") == 0


def test_errors_can_be_pickled():
    with pytest.raises(tcl2py.TclError) as caught:
        tcl2py.Interp().eval("proc f {} {throw {A B} no}; f")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.code, copy.info) == ("no", ["A", "B"], caught.value.info)


def test_source(tmp_path):
    path = tmp_path / "a b.tcl"
    path.write_bytes(b"set name \xe9; file tail [info script]")
    interp = tcl2py.Interp()
    assert interp.source(path, "iso8859-1") == "a b.tcl"
    assert interp["name"] == "é"
    with pytest.raises(tcl2py.TclError, match="couldn't read file"):
        interp.source(tmp_path / "missing.tcl")


def test_variables():
    interp = tcl2py.Interp()
    interp["items"], interp["table(a)"] = [1, 2], "x"
    interp.eval("lappend items [expr 3]; namespace eval n {variable v y}")
    assert (interp["items"], interp["table"]) == ([1, 2, 3], {"a": "x"})
    assert interp["n::v"] == interp.globals.n.v == "y"
    del interp["items"]
    assert "items" not in interp and "table(a)" in interp
    with pytest.raises(KeyError):
        interp["items"]
    assert "table" not in tcl2py.Interp()


def test_a_registered_function_reenters_at_the_global_level():
    interp = tcl2py.Interp()
    interp.register("tools::peek", lambda name: interp.eval(f"set {name}"))
    script = "set x outer; proc f {} {set x inner; list [tools::peek x] $x}; f"
    assert interp.eval(script) == ["outer", "inner"]
    with pytest.raises(TypeError):
        interp.register("bad", 3)


def test_transpile(tmp_path):
    text = tcl2py.transpile("proc hi {} {puts hi}\r\nhi\r\n", filename="greet.tcl")
    assert "greet.tcl" in text.partition("\n")[0] and "def hi(" in text
    assert text == tcl2py.transpile(b"proc hi {} {puts hi}\nhi\n", "greet.tcl")
    (tmp_path / "out.py").write_text(text)
    assert corpus.run([sys.executable, "out.py"], tmp_path).stdout == "hi\n"
    with pytest.raises(SyntaxError) as caught:
        tcl2py.transpile("\nputs {", filename="bad.tcl")
    assert (caught.value.filename, caught.value.lineno) == ("bad.tcl", 2)


def test_conversions():
    assert tcl2py.to_str({"a": [1, 2.0, True, "x y"]}) == "a {1 2.0 1 {x y}}"
    assert [tcl2py.to_int(v) for v in ("0x1F", "010", [3], True)] == [31, 8, 3, 1]
    assert tcl2py.to_float("1e3") == 1000.0
    assert (tcl2py.to_bool("yes"), tcl2py.to_bool("off")) == (True, False)
    assert tcl2py.to_list("a {b c}") == ["a", "b c"]
    assert tcl2py.to_list({1: 2}) == ["1", 2]
    assert tcl2py.to_dict("a 1 b {2 3}") == {"a": "1", "b": "2 3"}
    assert tcl2py.to_bytes("\xff") == b"\xff"
    tcl2py.to_list("a b").clear()
    tcl2py.to_dict("a b").clear()
    assert (tcl2py.to_list("a b"), tcl2py.to_dict("a b")) == (["a", "b"], {"a": "b"})


@pytest.mark.parametrize(
    "convert", ["to_int", "to_float", "to_bool", "to_list", "to_dict"]
)
def test_conversions_refuse_as_tcl_does(convert):
    with pytest.raises(tcl2py.TclError):
        getattr(tcl2py, convert)("{1_0")


def test_transpile_can_port():
    assert "print(1)" in tcl2py.transpile("puts 1", port=True)
    with pytest.raises(ValueError, match="opposites"):
        tcl2py.transpile("puts 1", port=True, frames=True)
