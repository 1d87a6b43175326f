"""Seeded properties: any text translates or is refused, and values keep their text."""

import shutil

import corpus
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tcl2py.diagnostics import TranslationError
from tcl2py.runtime import number, to_dict, to_list, to_str

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
needs_tclsh = pytest.mark.skipif(not shutil.which("tclsh"), reason="needs tclsh")

FRAGMENTS = [
    *'{ } [ ] " $ \\ ; # ( ) {*} :: - -- 0 1 2.5 a $a $a(b) ${a} x::y args default'.split(),
    *"proc set if else elseif while for foreach lmap switch catch try finally on trap".split(),
    *"expr return break continue upvar uplevel global variable apply eval list dict".split(),
    *"namespace incr append lappend lassign regexp string unset error -code subst".split(),
    *[
        "{a b}",
        "{}",
        "{$a + 1}",
        "{set a 1}",
        "[f]",
        "\n",
        "\n",
        "\\\n",
        '"""',
        "é",
        "\0",
    ],
]
tcl_like = st.lists(st.sampled_from(FRAGMENTS), max_size=25).map(" ".join)
elements = st.text(st.sampled_from('ab #{}[]$;"\\\n\t\r\0é'), max_size=6)


@settings(seeded, max_examples=400)
@given(
    st.one_of(
        st.text(max_size=60), tcl_like, tcl_like.map("proc f {{a}} {{{}}}".format)
    )
)
def test_any_text_gives_python_or_a_diagnostic(source):
    try:
        python = corpus.translate(source)
    except TranslationError as error:
        assert error.lineno >= 1 and error.offset >= 1
    else:
        compile(python, "main.py", "exec")


@settings(seeded, max_examples=100)
@given(st.text(max_size=30))
def test_text_stays_text(text):
    """A comment, a name and a string never add a statement to the module."""
    word = to_str([text])
    comment = text.replace("\n", " ").replace("\\", "/")
    source = f"# {comment}\nproc {word} {{}} {{}}\n# {comment}\nputs {word}"
    module = compile(corpus.translate(source, name=text), "main.py", "exec")
    assert set(module.co_names) <= {
        "tcl2py.runtime",
        "start",
        "globals",
        "tcl",
        "proc",
        "puts",
        *_defined(module),
    }
    assert text in module.co_consts or text in map(
        to_str, filter(_is_number, module.co_consts)
    )


def _defined(module):
    return [
        constant.co_name
        for constant in module.co_consts
        if hasattr(constant, "co_name")
    ]


def _is_number(constant):
    return isinstance(constant, int | float)


@seeded
@given(st.recursive(elements, lambda inner: st.lists(inner, max_size=4), max_leaves=10))
def test_lists_round_trip(value):
    wrapped = value if isinstance(value, list) else [value]
    assert list(to_list(to_str(wrapped))) == [to_str(element) for element in wrapped]


@seeded
@given(st.dictionaries(elements, elements, max_size=5))
def test_dicts_round_trip(value):
    assert to_dict(to_str(value)) == value


@seeded
@given(st.one_of(elements, st.text("0123456789.exob+- ", max_size=6)))
def test_number_keeps_the_text(text):
    assert to_str(number(text)) == text


@needs_tclsh
@settings(seeded, max_examples=3)
@given(st.lists(st.lists(elements, max_size=4), min_size=150, max_size=150))
def test_lists_are_spelled_as_tclsh_spells_them(tmp_path_factory, lists):
    def escaped(text):
        return '"' + "".join(f"\\u{ord(character):04x}" for character in text) + '"'

    checks = [
        f"puts [string equal [list {' '.join(map(escaped, items))}] {escaped(to_str(items))}]"
        for items in lists
    ]
    finished = corpus.run_tclsh("\n".join(checks), tmp_path_factory.mktemp("lists"))
    assert finished.stdout == "1\n" * len(lists)


OPERATORS = "+ - * / % < <= > >= == != eq ne && || & | ^ in".split()
arguments = st.sampled_from(
    "0 1 2 7 -1 -4 255 2.5 -0.5 007 0x10 1.50 1e2 abc {}".split()
)


def _compound(operands):
    def combined(template, *parts):
        return st.builds(template.format, *parts)

    return st.one_of(
        combined("({} {} {})", operands, st.sampled_from(OPERATORS), operands),
        combined("({} {} 2)", operands, st.sampled_from(["<<", ">>", "**"])),
        combined("({} ? {} : {})", operands, operands, operands),
        combined("{}({})", st.sampled_from("- ! ~ int double".split()), operands),
        combined("{}({}, {})", st.sampled_from(["min", "max"]), operands, operands),
    )


expressions = st.recursive(
    st.sampled_from("$a $b $c 0 1 3 -3 2.5 31".split()), _compound, max_leaves=6
)


@needs_tclsh
@settings(seeded, max_examples=3, phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(expressions, arguments, arguments, arguments),
        min_size=100,
        max_size=100,
    )
)
def test_expressions_on_any_operands_agree_with_tclsh(tmp_path_factory, calls):
    # Where two operands are bad either may be named, so messages are not compared.
    source = "".join(
        f"proc e{position} {{a b c}} {{expr {{{expression}}}}}\n"
        f"if {{[catch {{e{position} {' '.join(values)}}} r]}} {{puts failed}} {{puts $r}}\n"
        for position, (expression, *values) in enumerate(calls)
    )
    folder = tmp_path_factory.mktemp("expressions")
    expected = corpus.outcome(corpus.run_tclsh(source, folder))
    assert corpus.outcome(corpus.run_translated(source, folder)) == expected
