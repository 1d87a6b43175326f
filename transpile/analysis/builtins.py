"""What each built-in command may do, besides giving its result."""

from __future__ import annotations

from collections.abc import Sequence

from tcl2py.ir.bodies import FAR, Body
from tcl2py.ir.nodes import Builtin, Node, VariableName
from tcl2py.reading.links import level_reach
from tcl2py.reading.words import any_expanded
from tcl2py.runtime.core.catalog import FAMILY_OF

# Commands that need the frame's namespace, but not its variables.
SEE_NAMESPACE = frozenset(
    "after auto_execok auto_import auto_load auto_qualify coroutine fileevent interp"
    " package proc rename update vwait yield chan clock encoding fcopy file tclLog"
    " namespace info socket zlib".split()
)
SEE_VARIABLES = frozenset(
    ("namespace upvar", "info", "info exists", "info locals", "info vars")
)
# Commands that touch only the variable that their first word names, whatever follows.
NAME_ONE_VARIABLE = frozenset(
    "append incr lappend lset parray".split()
    + [f"dict {word}" for word in "append incr lappend set unset".split()]
)
# Commands that may run any script in the frame, and so end in any way.
RUN_SCRIPTS = frozenset(
    "apply case catch eval expr for foreach if lmap source subst switch time try unknown"
    " uplevel while yieldto return break continue tailcall namespace dict".split()
    + ["namespace eval", "namespace inscope"]
    + [f"dict {word}" for word in "filter for map update with".split()]
)
# Of those, the ones that need no parser for it.
RUN_WITHOUT_PARSING = frozenset("source return break continue tailcall yieldto".split())
# A reflected channel runs scripts in commands that otherwise touch no variable.
_ENTANGLE = frozenset(
    ("upvar", "namespace upvar", "trace", "chan create", "chan push", "vwait", "update")
)
# These run other code at the global level.
_RUN_GLOBALLY = frozenset(
    "auto_import auto_load coroutine fcopy interp package yield".split()
)
_INERT_PACKAGE_WORDS = (["provide"], ["ifneeded"], ["vsatisfies"], ["vcompare"])
_SET_VARIABLES = ("chan gets", "file lstat", "file stat", "file tempfile")
# Commands after which a name may mean something else.
_REBIND = frozenset(
    "auto_import auto_load coroutine interp package proc rename trace update vwait yield"
    " fcopy".split()
    + [f"namespace {word}" for word in "delete ensemble forget import path".split()]
)
_COMPUTING_FAMILIES = ("data.", "math.", "text.")
_FILE_NAMES = frozenset(
    f"file {word}" for word in "dirname extension join rootname split tail".split()
)
_WITH_STATE = frozenset(
    ("encoding system", "encoding dirs", "tcl::mathfunc::rand", "tcl::mathfunc::srand")
)
# Commands that always give the empty result.
WITHOUT_RESULT = frozenset(
    "puts close flush seek global variable upvar unset rename parray".split()
    + ["array set", "array unset", "chan puts", "file delete", "file mkdir"]
    + ["namespace delete"]
)
NEVER_RETURN = frozenset(("exit", "error"))


def names_variables(node: Builtin) -> bool:
    return any(type(operand) is VariableName for operand in node.operands)


def linked_locals(node: Builtin) -> Sequence[Node]:
    """The names that `upvar` gives to variables which are surely another frame's."""
    words = node.words
    level = words[0] if len(words) % 2 else None
    is_other = 0 < level_reach(level) < FAR or (level and level.text == "#0")
    if node.name != "upvar" or any_expanded(words) or not is_other:
        return ()
    return node.operands[1 + len(words) % 2 :: 2]


def only_computes(node: Builtin) -> bool:
    """Whether a call changes nothing, so that only its result and its errors count."""
    name = node.name
    if not node.is_blind or node.callback is not None or name in _WITH_STATE:
        return False
    if name in _FILE_NAMES or name.startswith("tcl::mathfunc::"):
        return True
    if names_variables(node):
        return False  # even a query may run a trace
    family = FAMILY_OF.get(name.partition(" ")[0], "")
    return family.startswith(_COMPUTING_FAMILIES)


def may_name_variables(node: Builtin) -> bool:
    """Whether a command of SEE_NAMESPACE has words that may reach variables after all."""
    head, texts = node.name.partition(" ")[0], [word.text for word in node.words]
    if head in ("chan", "file"):
        is_computed = node.name == head and texts[:1] == [None]
        return is_computed or node.name in _SET_VARIABLES
    if head == "interp":
        return texts[:2] == ["eval", ""]
    return head == "zlib" and any((text or "").startswith("-headerV") for text in texts)


def may_entangle(node: Builtin, body: Body) -> bool:
    """Whether a call may leave a trace on a variable, or give it another name."""
    if node.is_blind:
        return False
    links_locals = node.name in ("global", "variable") and body.kind.has_locals
    if node.name in _RUN_GLOBALLY and not body.kind.has_locals:
        first = [word.text for word in node.words[:2]]
        is_inert = first[:1] in _INERT_PACKAGE_WORDS or first == ["require", "Tcl"]
        return node.name != "package" or not is_inert
    return (
        links_locals
        or may_name_variables(node)
        or node.name in _ENTANGLE
        or node.name in RUN_SCRIPTS
    )


def may_rebind(node: Builtin) -> bool:
    return node.name in _REBIND
