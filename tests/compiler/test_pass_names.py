"""The passes `bindings`, `meanings`, `names` and `literals`: what each word runs."""

import pytest
from passes import bound, last_command, proc, resolved

from tcl2py.analysis.meanings import Meanings
from tcl2py.ir.bodies import Kind
from tcl2py.ir.nodes import Call, Primitive
from tcl2py.options import Import, Summary, Surroundings


def last_call(text, **options):
    return resolved(text, **options)[0].top.calls[-1]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("rename a b", {"::a", "::b"}),
        ("namespace eval n {rename a {}}", {"::n::a"}),
        ("interp alias {} a {} puts", {"::a"}),
        ("interp alias child a {} puts", set()),
        ("coroutine c body", {"::c"}),
        ("trace add execution a enter log", {"::a"}),
        ("oo::class create C; C create one", {"::C", "::one"}),
        ("proc a {} {}", set()),
    ],
)
def test_names_that_are_rebound(text, names):
    assert bound(text).bindings.rebound == names


def test_imports_exports_and_ensembles():
    bindings = bound("""
        namespace eval n {namespace export a*; namespace ensemble create}
        namespace eval m {namespace path ::n; namespace import ::n::a $computed}
    """).bindings
    assert (bindings.exports, list(bindings.ensembles)) == ({"::n": ["a*"]}, ["::n"])
    assert bindings.imports == [
        Import("::m", "::n::*", by_path=True),
        Import("::m", "::n::a"),
        Import("::m", None),
    ]


@pytest.mark.parametrize(
    ("text", "path", "always", "elsewhere"),
    [
        ("source lib/a.tcl", "lib/a.tcl", True, False),
        ("source [file join $here lib a.tcl]", "lib/a.tcl", True, False),
        ("if {$x} {source $here/a.tcl}", "a.tcl", False, False),
        ("proc f {name} {source $name}", "", True, True),
    ],
)
def test_sourced_files(text, path, always, elsewhere):
    (file,) = bound(text).sourced
    assert (file.path, file.always, file.elsewhere) == (path, always, elsewhere)


def test_packages():
    program = bound("package require -exact json 1.3; package provide mine 1.0")
    assert (program.required, program.provided) == (["json"], ["mine"])


@pytest.mark.parametrize(
    ("namespace", "word", "meant"),
    [
        ("::n", "both", ["::n::both"]),
        ("::n", "::both", ["::both"]),
        ("::other", "both", ["::both"]),
        ("::", "n::both", ["::n::both"]),
        ("::n", "maybe", ["::n::maybe", "::maybe"]),
        ("::user", "both", ["::n::both", "::both"]),
        ("::", "absent", []),
    ],
)
def test_what_a_word_may_mean(namespace, word, meant):
    meanings = Meanings(bound("""
        proc both {} {}
        proc maybe {} {}
        namespace eval n {proc both {} {}; if {$x} {proc maybe {} {}}}
        namespace eval user {namespace import ::n::*}
    """))
    meaning = meanings.of(namespace, word)
    assert [each.full_name for each in meaning.definitions] == meant
    assert not meaning.is_open


@pytest.mark.parametrize(
    "text",
    ["rename g h", "set script {proc g {} {}}", "foreach n {g h} {proc $n {} {}}"],
)
def test_a_meaning_that_is_not_followed_is_open(text):
    assert Meanings(bound(f"proc g {{}} {{}}; {text}")).of("::", "g").is_open


def test_a_proc_that_is_defined_once_is_called_directly():
    site = last_call("proc g {a} {}; g 1")
    assert (site.known, site.direct.full_name) == (True, "::g")
    assert site.direct.callers == [site]


@pytest.mark.parametrize(
    ("text", "targets", "known"),
    [
        ("proc g {a} {}; g 1 2", 1, True),
        ("proc g {a} {}; g {*}$words", 1, True),
        ("proc g {} {}; proc g {} {}; g", 2, True),
        ("if {$x} {proc g {} {}}; g", 1, True),
        ("g; proc g {} {}", 1, False),
        ("proc g {} {}; rename g h; g", 0, False),
        ("g", 0, False),
    ],
)
def test_calls_that_go_by_name(text, targets, known):
    site = last_call(text)
    assert (site.direct, len(site.targets), site.known) == (None, targets, known)


def test_frames_trusts_no_call():
    site = last_call("proc g {} {}; g", frames=True)
    assert (site.direct, site.known) == (None, False)


def test_an_ensemble_leads_to_its_exported_procs():
    ensemble = """namespace eval n {
        proc shown {} {}; proc hidden {} {}
        namespace export shown; namespace ensemble create
    }\n"""
    site = last_call(ensemble + "n shown")
    assert (site.direct.full_name, site.skipped) == ("::n::shown", 1)
    assert not last_call(ensemble + "n hidden").known


def test_a_proc_of_another_file_is_known_by_its_summary():
    summary = Summary(reach=1)
    site = last_call("g", surroundings=Surroundings({"::g": summary}))
    assert (site.known, site.external, site.direct) == (True, summary, None)


def test_a_builtin_is_read_again_only_where_it_is_redefined():
    program, _ = resolved("""
        namespace eval n {proc inside {} {llength a}; proc llength {l} {}}
        proc outside {} {llength a}
    """)
    assert type(last_command(proc(program, "inside"))) is Call
    assert type(last_command(proc(program, "outside"))) is Primitive


@pytest.mark.parametrize(
    ("use", "word", "kind"),
    [
        ("uplevel 1 $given", "{puts $x}", Kind.SCRIPT),
        ("apply $given 1", "{x {puts $x}}", Kind.LAMBDA),
        ("puts $given", "{puts $x}", None),
    ],
)
def test_a_literal_is_compiled_as_its_callee_uses_it(use, word, kind):
    (literal,) = last_call(f"proc g {{given}} {{{use}}}; g {word}").arguments
    assert (literal.compiled and literal.compiled.kind) is kind


@pytest.mark.parametrize(
    ("text", "is_inlined"),
    [
        ('puts "the proc list is [f]"', True),
        ('eval "proc list {} {}"', False),
        ('uplevel 1 "namespace eval n proc list $parameters $body"', False),
        ('proc g {n} {set why "no list here"; rename $n {}; puts $why}', True),
        ("proc g {} {set all {set list}; foreach n $all {rename $n {}}}", False),
        ("namespace eval m {proc list {} {}}; namespace import [here]::other", True),
        ("namespace import [here]::list", False),
    ],
)
def test_words_that_only_look_like_a_new_meaning(text, is_inlined):
    program, _ = resolved(f"{text}\nproc f {{}} {{list a}}")
    assert type(last_command(proc(program))) is (Primitive if is_inlined else Call)


@pytest.mark.parametrize(
    ("constructor", "is_inlined"),
    [
        ("", True),
        ("namespace path [list {*}[namespace path] ::other]", True),
        ("namespace path ::n", False),
        ("namespace path $computed", False),
    ],
)
def test_a_method_sees_a_namespace_only_through_a_path(constructor, is_inlined):
    program, _ = resolved(f"""
        namespace eval n {{proc llength {{}} {{}}}}
        oo::class create C {{constructor {{}} {{{constructor}}}; method m {{}} {{llength a}}}}
    """)
    (method,) = (body for body in program.bodies if body.method == "m")
    assert type(last_command(method)) is (Primitive if is_inlined else Call)
