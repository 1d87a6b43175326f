"""A view is worked out once, is never stale, and goes when its value does."""

import weakref

import pytest

from tcl2py.runtime import (
    dict_exists,
    dict_get,
    dict_set,
    in_groups,
    is_empty,
    join,
    lappend,
    lindex,
    lindex_path,
    lockstep,
    lrange,
    lset,
    member,
    numbers,
    padded,
    to_dict,
    to_list,
    to_str,
)
from tcl2py.runtime.commands.data import dicts, lists, searching
from tcl2py.runtime.values import views
from tcl2py.runtime.values.memo import Memo


def pairs(count, prefix="k"):
    return [word for n in range(count) for word in (f"{prefix}{n}", n)]


def test_any_number_of_live_values_keep_their_views(remembering):
    values = [pairs(20, f"k{n}_") for n in range(500)]
    texts = [to_str(value) for value in values]
    tables = [to_dict(value) for value in values]
    parsed = [to_list(text) for text in texts]
    for n, value in enumerate(values):
        assert to_str(value) is texts[n]
        assert to_dict(value) is tables[n]
        assert to_list(texts[n]) is parsed[n]


@pytest.mark.parametrize("word", ["a b ", "word"])
def test_views_of_dead_texts_are_dropped(either_mode, word):
    views._drop_unused()  # earlier tests may have left the table room to grow
    before = len(views.known)
    for n in range(2000):
        to_list(f"{word * 20}{n}")
    assert len(views.known) < 2 * before + 100


def test_a_dead_container_lets_go_of_its_elements(remembering):
    class Element:
        pass

    value = [Element(), *range(40)]
    element = weakref.ref(value[0])
    to_str(value)
    del value
    for n in range(2 * len(views.known) + 100):
        to_str([n, *range(40)])
    assert element() is None


def test_an_update_gives_fresh_views(either_mode):
    items = pairs(40)
    to_str(items), to_dict(items)
    items = lset(items, 1, "new")
    items = lappend(items, "last")
    items = lappend(items, "one")
    assert to_str(items).startswith("k0 new k1") and to_dict(items)["last"] == "one"

    table = dict(to_dict(pairs(40)))
    to_str(table), to_list(table)
    table = dict_set(table, "k0", "new")
    assert to_str(table).startswith("k0 new k1") and to_list(table)[1] == "new"


def test_native_changes_are_seen_while_containers_are_not_remembered(forgetting):
    items = pairs(40)
    to_str(items), to_dict(items)
    items[1] = "new"
    assert to_str(items).startswith("k0 new k1") and to_dict(items)["k0"] == "new"

    long = pairs(4000)
    to_dict(long)
    long += "last", "one"
    assert to_dict(long)["last"] == "one"

    table = dict(to_dict(pairs(4000)))
    to_str(table), to_list(table)
    table["k0"] = "new"
    assert to_str(table).startswith("k0 new k1") and to_list(table)[1] == "new"


LIST_READERS = [
    lambda items: lindex(items, "end-1"),
    lambda items: lindex(items, ""),
    lambda items: lindex_path(items, ()),
    lambda items: lrange(items, 0, "end"),
    lambda items: [*padded(items, len(items))],
    lambda items: [*in_groups(items, 2)],
    lambda items: [*lockstep(items, items)],
    lambda items: [*numbers(items)],
    lambda items: member("absent", items),
    lambda items: searching.lsearch("-all", "-inline", items, "k*"),
    join,
    is_empty,
    lists.lreverse,
]


@pytest.mark.parametrize("read", LIST_READERS)
@pytest.mark.parametrize("size", [0, 100])
def test_reading_a_list_leaves_it_free_to_change_natively(remembering, read, size):
    items = pairs(size)
    assert read(items) is not items
    assert id(items) not in views.known


def test_reading_a_dict_leaves_it_free_to_change_natively(remembering):
    table = dict(to_dict(pairs(100)))
    assert dict_get(table, "k7") == 7 and not dict_exists(table, "absent")
    assert dicts.dict_keys(table, "k99") == ["k99"]
    assert dicts.dict_values(table, "99") == [99]
    assert id(table) not in views.known


def test_a_memo_computes_once_and_stays_bounded():
    computed = []
    memo = Memo(lambda key: computed.append(key) or key * 2, most=3)
    assert [memo[1], memo[1], memo[2]] == [2, 2, 4] and computed == [1, 2]
    assert [memo[key] for key in range(10)] == [*range(0, 20, 2)] and len(memo) <= 3
