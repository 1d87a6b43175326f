"""`linking` tells each file about the others, and `notes` lists what is left to port."""

import pytest
from passes import resolved, settled

from tcl2py.analysis.effects import settle_effects
from tcl2py.analysis.linking import Linker, outline_of
from tcl2py.analysis.notes import take_notes


def linker(options=None, **texts):
    return Linker(
        {
            name: outline_of(settled(text, f"{name}.tcl", **(options or {})))
            for name, text in texts.items()
        }
    )


def test_a_file_learns_of_the_procs_that_it_mentions():
    library = "proc bump {by n} {upvar 1 $n v; incr v $by}; proc unused {} {}"
    files = linker(main="source lib.tcl; bump 1 x", lib=library)
    ((name, summary),) = files.surroundings_of("main").procs.items()
    assert (name, summary.reach, summary.by_name) == ("::bump", 1, {1})
    assert files.surroundings_of("lib").procs == {}


def test_namesakes_add_up_to_the_worst_of_them():
    files = linker(main="g", a="proc g {} {}", b="proc g {} {return -code break}")
    assert files.surroundings_of("main").procs["::g"].jumps == 1


@pytest.mark.parametrize(
    ("loading", "certain"),
    [("source lib.tcl", True), ("if {$x} {source lib.tcl}", False)],
)
def test_a_file_that_may_not_be_sourced_defines_nothing_for_sure(loading, certain):
    files = linker(main=f"{loading}; g", lib="proc g {} {}")
    assert files.surroundings_of("main").procs["::g"].certain is certain


@pytest.mark.parametrize(
    ("main", "trait"),
    [
        ("namespace eval n {source lib.tcl}", "sources_elsewhere"),
        ("puts [source lib.tcl]", "uses_result"),
        ("source lib.tcl; trace add variable x write log", "traces_variables"),
        ("source lib.tcl; proc $name {} {}", "defines_unnamed"),
        ("source lib.tcl; set tcl_precision 3", "sets_precision"),
        ("source lib.tcl; info body g", "reads_bodies"),
    ],
)
def test_what_one_file_does_bears_on_those_that_it_sources(main, trait):
    files = linker(main=main, lib="proc g {} {}", apart="proc g {} {}")
    assert getattr(files.surroundings_of("lib"), trait)
    assert not getattr(files.surroundings_of("apart"), trait)


def test_globals_that_two_files_mention():
    files = linker(main="set a 1; set b 2; source lib.tcl", lib="puts $b$c")
    assert files.surroundings_of("main").variables == {"b"}


def test_a_far_reach_has_the_callers_files_analysed_again():
    files = linker(a="proc f {} {g}", b="proc g {} {upvar 2 x y}", c="proc h {} {}")
    assert files.take_outdated() == ["a"]
    assert files.take_outdated() == []


@pytest.mark.parametrize(
    ("library", "importable"),
    [("proc g {} {}", {"g": "lib"}), ("proc g {} {}; puts loaded", {})],
)
def test_a_ported_file_imports_a_library_that_only_defines(library, importable):
    files = linker({"port": True}, main="source lib.tcl; g", lib=library)
    assert files.surroundings_of("main").importable == importable


def notes(text, **options):
    program, meanings = resolved(text, **options)
    settle_effects(program, meanings)
    take_notes(program, meanings)
    return program.notes


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("proc g {} {}; g; package require msgcat", []),
        ("get_cells a", [("undefined-command", "get_cells")]),
        ("eval $script", [("run-time-compile", "eval")]),
        ("package require json", [("missing-package", "json")]),
        ("package provide mine 1; package require mine", []),
        ("button .b", [("unsupported", "Tk (button)")]),
        ("load ./x.so", [("unsupported", "binary extensions (load)")]),
    ],
)
def test_notes(text, found):
    assert [(note.code, note.message) for note in notes(text)] == found


def test_the_commands_in_a_tools_block_are_noted_where_they_stand():
    found = notes("pattern Plain {\n    fix $node 1\n}")
    places = [(note.message, note.line, note.column) for note in found]
    assert places == [("pattern", 1, 1), ("fix", 2, 5)]


def test_only_ported_code_gets_todos():
    assert "todo" in [note.code for note in notes("eval $script", port=True)]
    assert "todo" not in [note.code for note in notes("eval $script")]


@pytest.mark.parametrize(("version", "reach"), [("1.0", None), ("2.0", 1), ("$v", 1)])
def test_two_versions_of_a_package_never_meet(version, reach):
    files = linker(
        main="source core.tcl; package provide p 2.0",
        core="proc f {} {g}",
        other=f"proc g {{}} {{upvar 1 x x}}; package provide p {version}",
    )
    found = files.surroundings_of("core").procs.get("::g")
    assert (found and found.reach) == reach


def test_only_a_ported_file_hears_of_other_classes_variables():
    texts = {
        "main": "oo::define C method m {} {set total 1; set own 2}",
        "lib": "oo::class create C {variable total unused}",
    }
    ported = linker({"port": True}, **texts).surroundings_of("main")
    assert ported.instance_variables == {"total"}
    assert not linker(**texts).surroundings_of("main").instance_variables


SHAPES = """namespace eval shape {
    namespace export area grow
    namespace ensemble create
    proc area {w h} {expr {$w * $h}}
    proc grow {name} {upvar 1 $name value; incr value}
    proc hidden {} {}
}"""


@pytest.mark.parametrize(
    ("call", "known"),
    [
        ("shape area 1 2", True),
        ("area 1 2", True),
        ("shape grow x", True),
        ("shape hidden", False),
        ("shape $x", False),
    ],
)
def test_a_call_through_another_files_ensemble_or_an_import(call, known):
    main = f"source lib.tcl; namespace import shape::area; proc f {{x}} {{{call}}}"
    around = linker(main=main, lib=SHAPES).surroundings_of("main")
    (site,) = settled(main, surroundings=around).bodies[1].calls
    assert site.known is known
