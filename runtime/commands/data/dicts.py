"""`dict`."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values import containers
from tcl2py.runtime.values.conversions import pair_up, to_bool, to_dict, to_list, to_str
from tcl2py.runtime.values.errors import Break, Continue, TclError, wrong_args
from tcl2py.runtime.values.globbing import glob_matcher, is_literal

from .dict_scopes import DictUpdate, DictWith

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Mapping, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

__all__ = ["DictUpdate", "DictWith"]

_LOOP_USAGE = "{keyVarName valueVarName} dictionary script"
_UPDATE_USAGE = "dictVarName key varName ?key varName ...? script"


@command("dict create", "?key value ...?")
def dict_create(*pairs: Value) -> Value:
    if len(pairs) % 2:
        raise wrong_args("dict create ?key value ...?")
    return pair_up(pairs)


@command("dict replace", "dictionary ?key value ...?")
def dict_replace(value: Value, *pairs: Value) -> Value:
    if len(pairs) % 2:
        raise wrong_args("dict replace dictionary ?key value ...?")
    return {**to_dict(value), **pair_up(pairs)}


@command("dict remove", "dictionary ?key ...?")
def dict_remove(value: Value, *keys: Value) -> Value:
    entries = dict(to_dict(value))
    for key in keys:
        entries.pop(to_str(key), None)
    return entries


@command("dict merge", "?dictionary ...?")
def dict_merge(*values: Value) -> Value:
    if not values:
        return {}
    first, *others = map(to_dict, values)
    if not any(others):
        return values[0]
    merged = dict(first)
    for entries in others:
        merged.update(entries)
    return merged


@command("dict get", "dictionary ?key ...?")
def dict_get(value: Value, *keys: Value) -> Value:
    return containers.dict_get_path(value, *keys) if keys else to_dict(value)


@command("dict exists", "dictionary key ?key ...?")
def dict_exists(value: Value, key: Value, *keys: Value) -> bool:
    if type(value) is dict and type(key) is str and not keys:
        return key in value
    return containers.dict_exists(value, key, *keys)


@command("dict size", "dictionary")
def dict_size(value: Value) -> int:
    return len(value if type(value) is dict else to_dict(value))


@command("dict info", "dictionary")
def dict_info(value: Value) -> str:
    from .hash_order import statistics

    return statistics(to_dict(value))


@command("dict keys", "dictionary ?pattern?")
def dict_keys(value: Value, pattern: Value = None) -> list[Value]:
    entries = to_dict(value)
    return list(entries) if pattern is None else _keys_like(entries, to_str(pattern))


def _keys_like(entries: Mapping[str, Value], pattern: str) -> list[str]:
    if is_literal(pattern):
        return [pattern] if pattern in entries else []
    return list(filter(glob_matcher(pattern), entries))


@command("dict values", "dictionary ?pattern?")
def dict_values(value: Value, pattern: Value = None) -> list[Value]:
    values = to_dict(value).values()
    if pattern is None:
        return list(values)
    matches = glob_matcher(to_str(pattern))
    return [entry for entry in values if matches(to_str(entry))]


@command("dict set", "dictVarName key ?key ...? value")
def dict_set(
    interp: Interp, name: Value, key: Value, following: Value, *rest: Value
) -> Value:
    if not rest:
        return interp.update_var(name, containers.dict_set, key, following)
    path = key, following, *rest[:-1]
    return interp.update_var(name, containers.dict_set_path, path, rest[-1])


@command("dict unset", "dictVarName key ?key ...?")
def dict_unset(interp: Interp, name: Value, key: Value, *keys: Value) -> Value:
    return interp.update_var(name, containers.dict_unset, (key, *keys))


@command("dict incr", "dictVarName key ?increment?")
def dict_incr(interp: Interp, name: Value, key: Value, amount: Value = 1) -> Value:
    return interp.update_var(name, containers.dict_incr, key, amount)


@command("dict append", "dictVarName key ?value ...?")
def dict_append(interp: Interp, name: Value, key: Value, *values: Value) -> Value:
    text = "".join(map(to_str, values))
    return interp.update_var(name, containers.dict_append, key, text)


@command("dict lappend", "dictVarName key ?value ...?")
def dict_lappend(interp: Interp, name: Value, key: Value, *values: Value) -> Value:
    return interp.update_var(name, containers.dict_lappend, key, values)


def _loop_names(names: Value, subcommand: str) -> Sequence[Value]:
    pair = to_list(names)
    if len(pair) != 2:
        message = "must have exactly two variable names"
        raise TclError(message, ["TCL", "SYNTAX", "dict", subcommand])
    return pair


def _rounds(
    interp: Interp, names: Sequence[Value], value: Value, script: Value, context: str
) -> Iterator[tuple[str, Value, Value]]:
    """Run a script for each entry: its key and value, and the script's result."""
    entries = to_dict(value)
    for key, entry in entries.items():
        interp.set_var(names[0], key)
        interp.set_var(names[1], entry)
        try:
            yield key, entry, interp.eval(script, context)
        except Continue:
            pass


@command("dict for", _LOOP_USAGE)
def dict_for(interp: Interp, names: Value, value: Value, script: Value) -> str:
    names = _loop_names(names, "for")
    try:
        for outcome in _rounds(interp, names, value, script, '"dict for" body'):
            del outcome  # or the next round would find the result shared
    except Break:
        pass
    return ""


@command("dict map", _LOOP_USAGE)
def dict_map(interp: Interp, names: Value, value: Value, script: Value) -> Value:
    names = _loop_names(names, "map")
    rounds = _rounds(interp, names, value, script, '"dict map" body')
    try:
        return {to_str(interp.get_var(names[0])): result for _, _, result in rounds}
    except Break:
        return ""  # tclsh keeps the entries so far only where it compiles the loop


@command("dict filter", "dictionary filterType ?arg ...?")
def dict_filter(interp: Interp, value: Value, kind: Value, *arguments: Value) -> Value:
    kind = choose(kind, ("key", "script", "value"), "filterType")
    if kind == "script":
        return _filter_by_script(interp, value, arguments)
    entries = to_dict(value)
    if kind == "key" and len(arguments) == 1:
        return {key: entries[key] for key in _keys_like(entries, to_str(arguments[0]))}
    tests = [glob_matcher(to_str(pattern)) for pattern in arguments]
    texts = entries if kind == "key" else map(to_str, entries.values())
    return {
        key: entries[key]
        for key, text in zip(entries, texts, strict=True)
        if any(matches(text) for matches in tests)
    }


def _filter_by_script(
    interp: Interp, value: Value, arguments: Sequence[Value]
) -> dict[str, Value]:
    if len(arguments) != 2:
        raise wrong_args(
            "dict filter dictionary script {keyVarName valueVarName} filterScript"
        )
    names = _loop_names(arguments[0], "filter")
    rounds = _rounds(interp, names, value, arguments[1], '"dict filter" script')
    kept = {}
    try:
        for key, entry, result in rounds:
            if to_bool(result):
                kept[key] = entry
    except Break:
        pass
    return kept


def _run_body(interp: Interp, script: Value, subcommand: str) -> Value:
    try:
        return interp.eval(script)
    except TclError as error:
        error.note(f'body of "dict {subcommand}"')
        raise


@command("dict with", "dictVarName ?key ...? script")
def dict_with(interp: Interp, name: Value, first: Value, *others: Value) -> Value:
    *keys, script = first, *others
    with DictWith(interp, name, *keys):
        return _run_body(interp, script, "with")


@command("dict update", _UPDATE_USAGE)
def dict_update(
    interp: Interp, name: Value, key: Value, variable: Value, first: Value, *rest: Value
) -> Value:
    *pairs, script = key, variable, first, *rest
    if len(pairs) % 2:
        raise wrong_args(f"dict update {_UPDATE_USAGE}")
    with DictUpdate(interp, name, *pairs):
        return _run_body(interp, script, "update")
