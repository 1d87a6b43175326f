"""Texts of lists and numbers, indices, searches and patterns."""

import fnmatch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcl2py.grammar.backslashes import unescape
from tcl2py.grammar.lists import ListFault, element_spans
from tcl2py.runtime import TclError, glob_match, member, number, to_list, to_str
from tcl2py.runtime.values.arithmetic import find_text, set_precision
from tcl2py.runtime.values.conversions import as_index, concat, to_bytes, to_int

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
words = st.text('ab #{}[$"\\\n', max_size=5)
scalars = st.sampled_from(
    [0, 1, 7, -7, True, 1.0, 7.5, "1", "7", "07", "a", "", "#", "1.0", "a b"]
    + [number("07"), number("a"), number("1.00")]
)
values = scalars | words | st.lists(scalars | words, max_size=3)


@seeded
@given(st.lists(values, max_size=12))
def test_a_lists_text_splits_into_its_elements_texts(elements):
    assert list(to_list(to_str(elements))) == [to_str(value) for value in elements]


@seeded
@given(st.text('ab {}{} "\\\n', max_size=14))
def test_the_quick_ways_of_splitting_agree_with_the_grammar(text):
    try:
        spans = list(element_spans(text))
    except ListFault as fault:
        with pytest.raises(TclError) as raised:
            to_list(text)
        assert str(raised.value) == fault.message
    else:
        expected = [text[a:b] if raw else unescape(text[a:b]) for a, b, raw in spans]
        assert to_list(text) == expected


@seeded
@given(st.lists(values, max_size=4))
def test_concat_depends_only_on_texts(arguments):
    spaced = [f" {to_str(argument)}" for argument in arguments]
    assert to_str(concat(arguments)) == to_str(concat(spaced))


@seeded
@given(st.lists(scalars | st.lists(scalars, max_size=1), max_size=6), scalars)
def test_searching_compares_texts(elements, wanted):
    texts, text = [to_str(element) for element in elements], to_str(wanted)
    assert find_text(elements, text) == (texts.index(text) if text in texts else -1)
    assert member(wanted, elements) == (text in texts)


@seeded
@given(st.text("ab*?", max_size=7), st.text("ab", max_size=7))
def test_stars_and_question_marks(pattern, text):
    assert glob_match(pattern, text) == fnmatch.fnmatchcase(text, pattern)


@seeded
@given(st.text("0179.ex- ", max_size=6))
def test_an_operand_keeps_its_text(text):
    assert to_str(number(text)) == text


def test_an_operand_keeps_its_text_when_the_precision_changes():
    assert to_str(number("0.123456")) == "0.123456"
    set_precision(3)
    try:
        assert to_str(number("0.123456")) == "0.123456"
    finally:
        set_precision(0)


@pytest.mark.parametrize("items", [[], [""], ["a", "b"]])
def test_a_list_compares_with_nothing_as_its_text_does(items):
    text, operand = to_str(items), number(items)
    assert [operand == "", operand > "", operand < ""] == [not text, bool(text), False]


def test_a_long_number_is_read_once():
    text = "9" * 100
    assert to_int(text) == 10**100 - 1 and to_int(text) is to_int(text)


@pytest.mark.parametrize(
    "text, position",
    [
        ("end", 9),
        ("e", 9),
        ("end-2", 7),
        ("end+1", 10),
        ("end--1", 10),
        (" 3 ", 3),
        ("-1+3", 2),
        ("0x10-010", 8),
        ("4294967295", -1),
        ("4294967296", None),
        ("1 +1", None),
        ("1+ 1", None),
        ("end-", None),
        ("1.0", None),
        ("", None),
    ],
)
def test_indices(text, position):
    assert as_index(text, 9) == position


def test_bytes_are_the_low_byte_of_each_character():
    assert to_bytes("a\xff\u0141") == b"a\xffA" and to_bytes([1, 2]) == b"1 2"
