"""The shrinker keeps what a failure needs, and nothing else."""

from fragments import files_of, fragment, render, sequence
from program_maker import program
from shrinker import shrink
from value_rules import SIMPLEST


def block(*statements):
    return sequence(statements, "; ")


def shrunk(tree, still_fails, **options):
    return render(shrink(tree, still_fails, **options))


def test_statements_that_do_not_matter_go():
    tree = block("a", "b", block("c", "d"), "e")
    assert shrunk(tree, lambda text: "b" in text and "d" in text) == "b; d"


def test_a_body_replaces_the_statement_around_it():
    tree = block(fragment("statement", "if 1 {", block("a", "boom"), "}"))
    assert shrunk(tree, lambda text: "boom" in text) == "boom"


def test_a_statement_that_matters_keeps_its_braces():
    tree = block(fragment("statement", "while 1 {", block("a", "b"), "}"), "c")
    assert shrunk(tree, lambda text: "while" in text) == "while 1 {}"


def test_only_a_phrase_of_the_same_kind_stands_in():
    inner = fragment("int", "$boom")
    values = fragment("list", "[list ", inner, "]")
    tree = fragment("statement", "incr n ", fragment("int", "[llength ", values, "]"))
    assert shrunk(tree, lambda text: "boom" in text) == "incr n $boom"
    assert shrunk(tree, lambda text: "[list" in text) == render(tree)


def test_phrases_become_the_simplest_of_their_kind():
    first, second = fragment("int", "[one]"), fragment("int", "[two]")
    tree = fragment("statement", "list ", first, " ", second)
    assert (
        shrunk(tree, lambda text: "two" in text, simplest={"int": "1"})
        == "list 1 [two]"
    )


def test_a_cut_that_frees_another_is_followed_up():
    def still_fails(text):
        return "boom" in text and ("definition" in text or "use" not in text)

    assert shrunk(block("use", "definition", "boom"), still_fails) == "boom"


def test_no_text_is_tried_twice_and_attempts_are_bounded():
    tried = []

    def still_fails(text):
        tried.append(text)
        return False

    tree = block(*"aaaabcdefgh")
    assert shrink(tree, still_fails, attempts=9) == tree
    assert len(tried) == len(set(tried)) == 8
    tried.clear()
    shrink(tree, still_fails, attempts=3)
    assert len(tried) == 3


def test_a_generated_tree_shrinks_to_one_small_file():
    tree = next(
        tree
        for tree in map(program, range(100))
        if len(files := files_of(render(tree))) > 1 and "puts [" in files["main.tcl"]
    )
    text = shrunk(
        tree, lambda text: "puts [" in files_of(text)["main.tcl"], simplest=SIMPLEST
    )
    assert list(files_of(text)) == ["main.tcl"]
    assert "puts [" in text and len(text) < len(render(tree)) / 10
