"""How a `class` statement spells a TclOO class. The compiler shares these names."""

from __future__ import annotations

# The attributes of a class that stand for clauses.
CLAUSE_OF = {
    "superclasses": "superclass",
    "mixins": "mixin",
    "variables": "variable",
    "filters": "filter",
    "exports": "export",
    "unexports": "unexport",
    "forwards": "forward",
}
# The functions that stand for clauses.
SPECIAL_CLAUSE_OF = {"__init__": "constructor", "__destroy__": "destructor"}
# What `self` has besides the variables and the methods.
OWN_ATTRIBUTES = frozenset("append incr lappend next object_name variable".split())
# Helpers, and attributes of values, that neither run Tcl code nor look at its stack. A
# function that uses only these and its object's variables is called with no frame. So
# `self` has no method by one of these names unless its own class defines it, and a
# name that is added here would break the modules which call such a method.
QUIET_NAMES = frozenset("""
    TclError Var abs append bool checked count_below count_through defined dict_append
    dict_exists dict_get dict_get_path dict_incr dict_lappend dict_set dict_set_path
    dict_unset divide endswith exists failure float get glob_match in_groups incr int
    integer is_empty is_number items join lappend len lextend lindex lindex_path linsert
    list lockstep logical_not lrange lreplace lset lset_path map max member min
    normalized number numbers operand padded power range reversed set shift_left
    shift_right sorted split startswith str string_index string_range to_bool to_dict
    to_float to_int to_list to_str unset update value variable zip
    """.split())


def method_name(identifier: str) -> str:
    """A name that Python or a variable has taken is spelled with `_` after it."""
    return identifier.removesuffix("_")
