"""Texts that are spared compiling give what their compiled code gives."""

import random

import pytest

from tcl2py.runtime.core import compiling, diskcache
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

OPERANDS = (
    '0 1 7 010 08 0x1F 1.50 .5 2. 1e2 1e+2 1e Inf "a" "1.50" {} {2} {a,b} "$a" $a $no'
    " $b(1) ${a} true abs(-2) int(2.5) max(1,2.0) (3) -1 !0 ~1.5"
).split()
OPERATORS = [*"+ - * / % < == && & << eq ne in ? :".split(), ""]


@pytest.fixture
def compilations(monkeypatch):
    """The texts that reach the compiler."""
    monkeypatch.setattr(diskcache.disk, "is_on", False)
    monkeypatch.setattr(compiling, "_ran_once", set())
    compiler, texts = compiling._compiler(), []
    original = compiler.compile_text

    def counted(kind, text, *rest):
        texts.append(text)
        return original(kind, text, *rest)

    monkeypatch.setattr(compiler, "compile_text", counted)
    return texts


def outcome(function, *arguments):
    try:
        return to_str(function(*arguments))
    except TclError as error:
        return str(error), error.code


def by_own_text(interp, text):
    return interp.eval(
        compiling_script(interp, compiling.compiled(interp, "expr", text))
    )


def compiling_script(interp, function):
    script = compiling.Script("")
    script.interp, script.function = interp, function
    return script


def test_a_shape_is_compiled_once(compilations):
    interp = Interp()
    interp.set_var("a", 3)
    results = [interp.expr(f'{n} * $a + ("n{n}" eq {{n2}})') for n in range(50)]
    assert results == [3 * n + (n == 2) for n in range(50)]
    assert len(compilations) == 1


def test_shapes_give_what_each_text_gives(compilations):
    interp, chance = Interp(), random.Random(11)
    interp.eval("set a 4; set b(1) 5")
    for _ in range(700):
        pieces = [chance.choice(OPERANDS)]
        for _ in range(chance.randint(1, 2)):
            space = chance.choice(["", " ", " "])
            operator = space + chance.choice(OPERATORS) + space
            pieces += [operator, chance.choice([*OPERANDS, 3, -2, 0.25, -0.0, 1e-7])]
        text = "".join(map(to_str, pieces))
        expected = outcome(by_own_text, interp, text)
        interp.scripts.pop(("expr", text, frozenset()))
        assert outcome(interp.call, "eval", ["expr", text]) == expected, text
        pasted = compiling_script(
            interp, lambda _, p=pieces: compiling.run_pasted(interp, p)
        )
        assert outcome(interp.eval, pasted) == expected, pieces


def test_a_flat_script_is_compiled_when_it_runs_again(compilations):
    interp = Interp()
    script = 'set a(x) 2; list "<$a(x)>" {*}[lrepeat $a(x) y]'
    assert to_str(interp.eval(script)) == "<2> y y"
    assert interp.call("subst", "$a(x)[string length abc]") == "23"
    assert compilations == []
    assert to_str(interp.eval(script)) == "<2> y y"
    assert compilations == [script]


def test_only_the_bodies_of_a_long_script_are_compiled(compilations):
    interp = Interp()
    row = "".join(f"lappend items [list {n}]\n" for n in range(300))
    loop = "foreach item $items {incr sum $item}"
    assert interp.eval(f"{row}{loop}\n{row}list $sum [llength $items]") == [44850, 600]
    assert [text.strip() for text in compilations] == [loop]


@pytest.mark.parametrize(
    "failing, line", [("set a [error x]", 302), ("if 1 {\nerror x}", 303)]
)
def test_an_error_in_a_long_file_names_its_line(failing, line, tmp_path, compilations):
    path = tmp_path / "long.tcl"
    path.write_text("if 1 {}\n" + "set a $::tcl_version\n" * 300 + failing)
    with pytest.raises(TclError) as raised:
        Interp().call("source", str(path))
    assert raised.value.info == (
        f'x\n    while executing\n"error x"\n    (file "{path}" line {line})'
    )
