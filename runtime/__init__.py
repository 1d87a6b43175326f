"""What generated code imports.

Users commit generated code, so every name in `__all__`, and every attribute of the
`tcl` and `v` objects, keeps working in later releases. docs/compatibility.md lists them.
"""

import builtins
import gc

# These two change how the rest is imported.
from . import quickimport as quickimport
from . import searchpath as searchpath

# What every program needs, each after those that it imports.
_CORE = """
    cpython values values.errors values.numbertext values.listtext values.memo
    values.views values.conversions values.arithmetic values.containers
    values.characters values.globbing values.hash_chains values.locales values.charsets
    values.guards core core.seams core.catalog core.names core.units core.backtrace
    core.rebinding core.compiling core.traces core.variables core.scopes core.namespaces
    core.registry core.startup core.interp core.completion core.routines core.templates
    bridge bridge.variable_attributes bridge.attributes bridge.blocks bridge.callers bridge.handle
    bridge.quick_names bridge.program
"""

# Loading makes many objects and no garbage.
_was_collecting = gc.isenabled()
gc.disable()
try:
    quickimport.load(__name__, _CORE)
    from .bridge.program import fill_seams, start
    from .bridge.quick_names import QUICK_NAMES
    from .core.completion import (
        assigning,
        failure,
        return_options,
        returning,
        substituted,
        traps,
    )
    from .core.variables import Var, defined
    from .values.arithmetic import (
        Number,
        checked,
        count_below,
        count_through,
        divide,
        equal,
        integer,
        is_number,
        logical_not,
        member,
        normalized,
        number,
        numbers,
        operand,
        power,
        shift_left,
        shift_right,
    )
    from .values.characters import WHITESPACE
    from .values.containers import (
        append,
        dict_append,
        dict_exists,
        dict_get,
        dict_get_path,
        dict_incr,
        dict_lappend,
        dict_set,
        dict_set_path,
        dict_unset,
        in_groups,
        incr,
        index_minus,
        index_plus,
        is_empty,
        join,
        lappend,
        lextend,
        lindex,
        lindex_path,
        linsert,
        lockstep,
        lrange,
        lreplace,
        lset,
        lset_path,
        padded,
        split,
        string_index,
        string_range,
    )
    from .values.conversions import (
        Word,
        to_bool,
        to_dict,
        to_float,
        to_int,
        to_list,
        to_str,
        to_word,
    )
    from .values.errors import Break, Continue, Failure, Return, TclError
    from .values.globbing import glob_match
    from .values.guards import guarded
finally:
    if _was_collecting:
        gc.enable()

__all__ = [
    "WHITESPACE",
    "Break",
    "Continue",
    "Failure",
    "Number",
    "Return",
    "TclError",
    "Var",
    "Word",
    "append",
    "checked",
    "count_below",
    "count_through",
    "defined",
    "dict_append",
    "dict_exists",
    "dict_get",
    "dict_get_path",
    "dict_incr",
    "dict_lappend",
    "dict_set",
    "dict_set_path",
    "dict_unset",
    "divide",
    "equal",
    "failure",
    "glob_match",
    "guarded",
    "in_groups",
    "incr",
    "index_minus",
    "index_plus",
    "integer",
    "is_empty",
    "is_number",
    "operand",
    "join",
    "lappend",
    "lextend",
    "lindex",
    "lindex_path",
    "linsert",
    "lockstep",
    "logical_not",
    "lrange",
    "lreplace",
    "lset",
    "lset_path",
    "member",
    "normalized",
    "number",
    "numbers",
    "padded",
    "power",
    "return_options",
    "returning",
    "shift_left",
    "shift_right",
    "split",
    "start",
    "string_index",
    "string_range",
    "to_bool",
    "to_dict",
    "to_float",
    "to_int",
    "to_list",
    "to_str",
    "to_word",
    "traps",
]

# Code compiled at run time finds these names as it finds Python's own.
GENERATED_BUILTINS = vars(builtins) | {name: globals()[name] for name in __all__}
GENERATED_BUILTINS.update(assigning=assigning, substituted=substituted)
GENERATED_BUILTINS |= QUICK_NAMES
fill_seams(GENERATED_BUILTINS)
