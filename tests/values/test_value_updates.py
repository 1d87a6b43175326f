"""An update changes a value in place only when nothing else can see it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcl2py.runtime import TclError, to_list, to_str
from tcl2py.runtime.commands.data import lists
from tcl2py.runtime.values import containers as c

WORDS = [f"w{n}" for n in range(30)]
TEXT = " ".join(WORDS)


def test_a_sole_holder_updates_in_place():
    items = [[0], 1]
    outer, inner = id(items), id(items[0])
    items = c.lappend(items, 2)
    items = c.lextend(items, (3, 4))
    items = c.lset_path(items, (0, 0), "x")
    items = c.lreplace(items, "end", "end")
    items = c.linsert(items, 1, ("y",))
    assert (items, id(items), id(items[0])) == ([["x"], "y", 1, 2, 3], outer, inner)

    table = {"list": [1], "dict": {}}
    places = id(table), id(table["list"]), id(table["dict"])
    table = c.dict_lappend(table, "list", (2,))
    table = c.dict_set_path(table, ("dict", "k"), 1)
    table = c.dict_incr(table, "n")
    assert table == {"list": [1, 2], "dict": {"k": 1}, "n": 1}
    assert (id(table), id(table["list"]), id(table["dict"])) == places


def test_a_list_stored_in_itself_is_the_old_list(either_mode):
    items = list(WORDS)
    items = c.lappend(items, items)
    assert to_str(items) == f"{TEXT} {{{TEXT}}}"

    items = ["a", "b"]
    items = c.lset(items, 0, items)
    assert to_str(items) == "{a b} b"
    items = c.lset_path(items, (0, 1), items)
    assert to_str(items) == "{a {{a b} b}} b"

    items = ["a"]
    items = c.lextend(items, items)
    items = c.linsert(items, 1, items)
    assert to_str(items) == "a a a a"


def test_a_list_that_is_its_own_index_is_read_first(either_mode):
    items = [0, 0]
    items = c.lset(items, items, "x")
    assert to_str(items) == "x 0"


def test_a_dict_stored_in_itself_is_the_old_dict(either_mode):
    table = {"k": "v"}
    table = c.dict_set(table, "old", table)
    assert to_str(table) == "k v old {k v}"

    table = {"k": {}}
    table = c.dict_set_path(table, ("k", "old"), table)
    assert to_str(table) == "k {old {k {}}}"


def test_a_dict_that_is_its_own_key_gets_a_new_text(either_mode):
    table = {"k": TEXT}
    table = c.dict_set(table, table, 1)
    assert to_str(table) == f"k {{{TEXT}}} {{k {{{TEXT}}}}} 1"


def test_commands_that_give_a_new_list_leave_a_local_alone():
    items = ["a", "b"]
    assert lists.lreplace(items, 0, 0) == ["b"]
    assert lists.linsert(items, 0, "x") == ["x", "a", "b"]
    assert items == ["a", "b"]


def test_a_failed_update_changes_nothing():
    items = [["a"], "b"]
    with pytest.raises(TclError, match="list index out of range"):
        items = c.lset_path(items, (2, 5), "x")
    assert items == [["a"], "b"]


def test_the_parsed_form_of_a_text_is_never_changed():
    for text in ("a b", TEXT):
        items = to_list(text)
        items = c.lappend(items, "x")
        assert c.lset(text, 0, "x")[0] == items[-1]
        assert to_list(text) == text.split()


def apply_to_first(values, name, other, position):
    """One update of `values[0]`, held by a local alone, as generated code makes it."""
    value = values[0]
    element = value if other == 0 else values[other]
    values[0] = None
    try:
        if name == "lappend":
            value = c.lappend(value, element)
        elif name == "lset":
            value = c.lset_path(value, (position, 0), element)
        elif name == "lreplace":
            value = c.lreplace(value, position, position, (element,))
        elif name == "dict set":
            value = c.dict_set_path(value, (position, "k"), element)
        elif name == "dict lappend":
            value = c.dict_lappend(value, position, (element,))
        elif name == "take":
            value = c.lindex(element, position)
        else:
            value = element
    except TclError:
        pass
    values[0] = value


steps = st.tuples(
    st.sampled_from(
        ["lappend", "lset", "lreplace", "dict set", "dict lappend", "take", "set"]
    ),
    st.integers(0, 2),
    st.integers(0, 2),
    st.integers(0, 2),
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.lists(steps, max_size=10))
def test_shared_values_behave_as_their_texts_do(program):
    held = [[], {"0": ["k", "1"]}, list(WORDS)]
    texts = [to_str(value) for value in held]
    for name, turn, other, position in program:
        for values in (held, texts):
            values[0], values[turn] = values[turn], values[0]
            apply_to_first(values, name, other, position)
        texts[0] = to_str(texts[0])
        assert [to_str(value) for value in held] == texts
