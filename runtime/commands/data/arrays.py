"""`array` and `parray`."""

from __future__ import annotations

from tcl2py.runtime.core.names import split_element
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.core.variables import Var
from tcl2py.runtime.cpython import SOLE_ITEM, references
from tcl2py.runtime.values.conversions import pair_up, to_list, to_str
from tcl2py.runtime.values.errors import BrokenAssumption, TclError, variable_error
from tcl2py.runtime.values.globbing import glob_filter, is_literal
from tcl2py.runtime.values.hash_chains import settle

from .hash_order import in_hash_order, statistics
from .matching import matcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_MODES = ("-exact", "-glob", "-regexp")


def _spelling(name: Value) -> str | None:
    """The name for a `Var` method, which finds that of a held variable itself."""
    return None if isinstance(name, Var) else to_str(name)


def _shown(name: Value) -> str:
    from tcl2py.runtime.core.backtrace import local_name

    return local_name(name) if isinstance(name, Var) else to_str(name)


def _run_array_traces(var: Var, name: Value) -> None:
    if var.scalar() is None:
        var.fire("array", None, _spelling(name))


def _find(interp: Interp, name: Value) -> Var | None:
    """The array of that name, if there is one once its `array` traces have run."""
    var = interp.find_array(name)
    if var is None:
        return None
    if var.traces:
        _run_array_traces(var, name)
    return None if var.elements is None else var


def _require(interp: Interp, name: Value) -> Var:
    var = _find(interp, name)
    if var is None:
        shown = _shown(name)
        raise TclError(f'"{shown}" isn\'t an array', ["TCL", "LOOKUP", "ARRAY", shown])
    return var


def _is_set(var: Var, key: str) -> bool:
    element = var.elements.get(key) if var.elements else None
    return (element.scalar() if isinstance(element, Var) else element) is not None


def _keys(
    var: Var, select: Callable[[list[str]], list[str]] | None = None
) -> list[str]:
    keys = in_hash_order(var.elements or (), select, var.buckets)
    if var.simple is not None:
        return keys
    return [key for key in keys if _is_set(var, key)]


def _keys_like(var: Var, pattern: Value) -> list[str]:
    text = pattern if type(pattern) is str else to_str(pattern)
    if is_literal(text):
        return [text] if _is_set(var, text) else []
    return _keys(var, None if text == "*" else lambda keys: glob_filter(text, keys))


@command("array exists", "arrayName")
def array_exists(interp: Interp, name: Value) -> bool:
    return _find(interp, name) is not None


@command("array size", "arrayName")
def array_size(interp: Interp, name: Value) -> int:
    var = _find(interp, name)
    if var is None:
        return 0
    return var.size() if var.simple is None else len(var.simple)


@command("array names", "arrayName ?mode? ?pattern?")
def array_names(
    interp: Interp, name: Value, mode: Value = None, pattern: Value = None
) -> list[str]:
    var = _find(interp, name)
    if mode is None:
        return [] if var is None else _keys(var)
    if pattern is None:
        mode, pattern = "-glob", mode
    else:
        mode = choose(mode, _MODES)
    if var is None:
        return []
    if mode == "-glob":
        return _keys_like(var, pattern)
    text = to_str(pattern)
    if mode == "-exact":
        return [text] if _is_set(var, text) else []
    if not var.elements:
        return []
    matches = matcher(mode, text)
    return _keys(var, lambda keys: [*filter(matches, keys)])


@command("array get", "arrayName ?pattern?")
def array_get(interp: Interp, name: Value, pattern: Value = None) -> list[Value]:
    var = _find(interp, name)
    if var is None:
        return []
    if var.simple is not None and type(pattern) is str and is_literal(pattern):
        return [pattern, var.simple[pattern]] if pattern in var.simple else []
    keys = _keys(var) if pattern is None else _keys_like(var, pattern)
    pairs: list[Value] = []
    if var.simple is not None:
        elements = var.simple
        for key in keys:
            pairs.append(key)
            pairs.append(elements[key])
        return pairs
    for key in keys:
        try:
            pairs += key, var.read(key, _spelling(name))
        except BrokenAssumption:
            raise
        except TclError:
            # A trace may remove an element, but not the whole array.
            if var.elements is None:
                raise
    return pairs


@command("array set", "arrayName list")
def array_set(interp: Interp, name: Value, entries: Value) -> str:
    var = interp.find_array(name)
    if var is None:
        text = to_str(name)
        array, key = split_element(text)
        if key is not None:
            reason = "variable isn't array"
            if interp.locate(array)[0] is None:
                reason = "parent namespace doesn't exist"
            raise variable_error("set", text, None, reason)
        var = interp.cell(text, "set")
    elif var.traces:
        _run_array_traces(var, name)
    is_whole = type(entries) is dict or type(entries) is str and not entries
    if (
        is_whole
        and not var.traces
        and var.elements is None
        and _is_in_proc(interp, name)
    ):
        _make_empty(var, name)
    if is_whole and var.simple is not None:
        var.simple.update(entries)
        return ""
    pairs = entries if type(entries) is list else to_list(entries)
    if len(pairs) % 2:
        message = "list must have an even number of elements"
        raise TclError(message, "TCL ARGUMENT FORMAT")
    # In a proc, tclsh makes the array first, and so words the error for a scalar its way.
    if not pairs or (var.elements is None and _is_in_proc(interp, name)):
        _make_empty(var, name)
    elif var.elements is None:
        var.make_array("set", to_str(pairs[0]), _spelling(name))
    if var.simple is not None:
        var.simple.update(pair_up(pairs))
        return ""
    words = iter(pairs)
    for key in words:
        var.write(next(words), to_str(key), _spelling(name))
    return ""


def _is_in_proc(interp: Interp, name: Value) -> bool:
    return isinstance(name, Var) or interp.frame.is_proc


def _make_empty(var: Var, name: Value) -> None:
    try:
        var.make_array("array set", None, _spelling(name))
    except TclError as error:
        error.raw_code = "TCL WRITE ARRAY"
        raise


@command("array unset", "arrayName ?pattern?")
def array_unset(interp: Interp, name: Value, pattern: Value = None) -> str:
    var = _find(interp, name)
    if var is None:
        return ""
    if pattern is None:
        del var  # or the variable would look linked
        interp.unset_var(name)
    elif (elements := var.simple) is None:
        for key in _keys_like(var, pattern):
            var.unset(key, _spelling(name), complain=False)
    elif is_literal(text := to_str(pattern)):
        var.unset(text, complain=False)
    else:
        var.buckets = settle(elements, var.buckets)
        for key in glob_filter(text, elements):
            del elements[key]
    return ""


@command("array statistics", "arrayName")
def array_statistics(interp: Interp, name: Value) -> str:
    var = _require(interp, name)
    return statistics(var.elements or (), var.buckets)


class _Searches(dict[int, list[str]]):
    """One array's searches by number, each with its remaining keys, last first."""

    def __init__(self, elements: dict[str, Value]) -> None:
        self.elements = elements
        self.shape = self._shape()

    def _shape(self) -> tuple[int, str | None]:
        return len(self.elements), next(reversed(self.elements), None)

    def is_current(self) -> bool:
        """Adding or removing an element ends every search."""
        return self.shape == self._shape()

    def is_abandoned(self) -> bool:
        elements = self.elements
        return not self or references(elements) <= SOLE_ITEM


class _SearchedArrays(dict[int, _Searches]):
    """Keyed by the id of the elements, which `_Searches` keeps valid."""

    def __init__(self, interp: Interp) -> None:
        pass

    def of(self, var: Var) -> _Searches:
        assert var.elements is not None
        searches = self.get(id(var.elements))
        if searches is None or not searches.is_current():
            for key in [key for key, old in self.items() if old.is_abandoned()]:
                del self[key]
            searches = self[id(var.elements)] = _Searches(var.elements)
        return searches


def _find_search(
    interp: Interp, name: Value, search_id: Value
) -> tuple[Var, _Searches, int]:
    var = _require(interp, name)
    searches = interp.state(_SearchedArrays).of(var)
    text = to_str(search_id)
    number, dash, array = text[2:].partition("-")
    if not (text[:2] == "s-" and dash and number.isascii() and number.isdigit()):
        message = f'illegal search identifier "{text}"'
    elif array != _shown(name):
        message = f'search identifier "{text}" isn\'t for variable "{_shown(name)}"'
    elif int(number) not in searches:
        message = f'couldn\'t find search "{text}"'
    else:
        return var, searches, int(number)
    raise TclError(message, ["TCL", "LOOKUP", "ARRAYSEARCH", text])


def _remaining_keys(interp: Interp, name: Value, search_id: Value) -> list[str]:
    var, searches, number = _find_search(interp, name, search_id)
    keys = searches[number]
    while keys and not _is_set(var, keys[-1]):
        keys.pop()
    return keys


@command("array startsearch", "arrayName")
def array_startsearch(interp: Interp, name: Value) -> str:
    var = _require(interp, name)
    var.unbox()  # or an unset element that goes later would end the search
    searches = interp.state(_SearchedArrays).of(var)
    number = max(searches, default=0) + 1
    searches[number] = in_hash_order(searches.elements, None, var.buckets)[::-1]
    return f"s-{number}-{_shown(name)}"


@command("array anymore", "arrayName searchId")
def array_anymore(interp: Interp, name: Value, search_id: Value) -> bool:
    return bool(_remaining_keys(interp, name, search_id))


@command("array nextelement", "arrayName searchId")
def array_nextelement(interp: Interp, name: Value, search_id: Value) -> str:
    keys = _remaining_keys(interp, name, search_id)
    return keys.pop() if keys else ""


@command("array donesearch", "arrayName searchId")
def array_donesearch(interp: Interp, name: Value, search_id: Value) -> str:
    _, searches, number = _find_search(interp, name, search_id)
    del searches[number]
    return ""


@command("parray", "a ?pattern?")
def parray(interp: Interp, name: Value, pattern: Value = "*") -> str:
    shown = _shown(name)
    var = _find(interp, name)
    if var is None:
        raise TclError(f'"{shown}" isn\'t an array')
    keys = sorted(_keys_like(var, pattern))
    width = max(map(len, keys), default=0) + len(shown) + 2
    for key in keys:
        label = f"{shown}({key})".ljust(width)
        line = f"{label} = {to_str(var.read(key, _spelling(name)))}"
        interp.invoke(("puts", "stdout", line), interp.root)
    return ""
