"""Seeded properties: any text translates or is refused, and values keep their text."""

import random
import shutil

import corpus
import generator
import pytest
from hypothesis import HealthCheck, given, settings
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


@pytest.mark.parametrize("seed", range(4))
def test_generated_programs_need_no_frames(seed, tmp_path):
    source = generator.program(random.Random(seed), procs=40)
    plain = corpus.run_translated(source, tmp_path)
    assert plain.returncode == 0, plain.stderr
    assert plain.stdout == corpus.run_translated(source, tmp_path, frames=True).stdout


@needs_tclsh
@pytest.mark.parametrize("seed", range(4, 10))
def test_generated_programs_agree_with_tclsh(seed, tmp_path):
    source = generator.program(random.Random(seed), procs=40)
    expected = corpus.outcome(corpus.run_tclsh(source, tmp_path))
    assert corpus.outcome(corpus.run_translated(source, tmp_path)) == expected


@needs_tclsh
@pytest.mark.parametrize("seed", range(3))
def test_generated_expressions_agree_with_tclsh(seed, tmp_path):
    maker = generator.Generator(random.Random(seed))
    source = generator.HELPERS
    for position in range(200):
        arguments = " ".join(
            maker.pick(*generator.LITERALS[:16]) for _ in generator.NAMES
        )
        source += (
            f"proc e{position} {{{' '.join(generator.NAMES)}}} {{expr {{{maker.expression(3)}}}}}\n"
            f"if {{[catch {{e{position} {arguments}}} r]}} {{puts failed}} {{puts $r}}\n"
        )
    expected = corpus.outcome(corpus.run_tclsh(source, tmp_path))
    assert corpus.outcome(corpus.run_translated(source, tmp_path)) == expected
