"""The reliance on CPython: reference counts, and which functions need them."""

import math
import sys

import pytest

from tcl2py import runtime
from tcl2py.runtime import cpython


def test_counts_that_follow_holders_are_trusted():
    sole, sole_item, _ = cpython.measure_counts(sys.getrefcount)
    assert sole > 0 and sole_item > 0


@pytest.mark.parametrize("count", [1, 2, 1 << 30])
def test_counts_that_ignore_holders_make_everything_shared(count):
    sole, sole_item, _ = cpython.measure_counts(lambda value: count)
    assert count > max(sole, sole_item)


def function_of(source):
    module = dict(vars(runtime), grow=runtime.lappend)
    exec(source, module)
    return module["f"]


@pytest.mark.parametrize(
    "body, argument",
    [
        ("a = lappend(a, 1)", list),
        ("b = a; b = grow(b, 1)", list),
        ("a = lextend(a, [1])", list),
        ("a = lset(a, 0, 1)", list),
        ("a = lset_path(a, [0], 1)", list),
        ("a = dict_set(a, 'k', 1)", dict),
        ("a = dict_set_path(a, ['k'], 1)", dict),
        ("a = dict_incr(a, 'k')", dict),
        ("a = dict_lappend(a, 'k', [1])", dict),
        ("a = dict_append(a, 'k', 'x')", dict),
    ],
)
def test_callee_never_changes_its_callers_value(body, argument):
    callee = cpython.counting_arguments(function_of(f"def f(a): {body}"))

    def passing_on(value):
        callee(value)

    held = argument()
    callee(held)
    passing_on(held)
    assert not held


@pytest.mark.parametrize("body", ["dict_get(a, 1)", "to_str(a)", "lindex(a, 0)"])
def test_function_that_only_reads_is_called_directly(body):
    function = function_of(f"def f(a): return {body}")
    assert cpython.counting_arguments(function) is function


def test_calls_with_room_map_no_memory():
    resource = pytest.importorskip("resource")

    def descend(depth):
        return descend(depth - 1) if depth else 0

    def page_faults():
        before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
        for _ in range(200):
            descend(500)
        return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

    assert cpython.call_with_room(page_faults) < 200


@pytest.mark.parametrize("call", ["sqrt(-1)", "log(0)", "sin(math.inf)", "acos(2)"])
def test_a_refusal_by_math_is_a_domain_error(call):
    module = {"math": math}
    tcl = runtime.start(module, "main.tcl", version=2)
    with pytest.raises(ValueError) as raised:
        exec(f"math.{call}", module)
    assert tcl.caught(raised.value).code[:2] == ["ARITH", "DOMAIN"]
