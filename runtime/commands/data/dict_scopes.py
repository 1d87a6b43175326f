"""`dict with` and `dict update` as context managers, for commands and generated code.

Entering copies entries into variables of the current frame. Leaving, in whatever
way, copies the variables back.
"""

from __future__ import annotations

from tcl2py.runtime.cpython import SOLE, SOLE_ITEM, references
from tcl2py.runtime.values.containers import dict_get
from tcl2py.runtime.values.conversions import texts_of, to_dict

from .updating import is_traced

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    # Keys with their new values. None removes the key.
    Changes = Sequence[tuple[str, Value]]


class DictWith:
    """`dict with name ?key ...?`"""

    def __init__(self, interp: Interp, name: Value, *keys: Value) -> None:
        self.interp = interp
        self.name = name
        self.path = texts_of(keys) if keys else ()

    def __enter__(self) -> None:
        interp = self.interp
        value = interp.get_var(self.name)
        for key in self.path:
            value = dict_get(value, key)
        entries = to_dict(value)
        self.unpacked = list(entries)
        scalars = interp.frame.values
        if scalars.keys() >= entries.keys():
            scalars.update(entries)
        else:
            for key, entry in entries.items():
                interp.set_var(key, entry)

    def __exit__(self, *ending: object) -> None:
        _write_back(self.interp, self.name, self.path, self.unpacked, self.unpacked)


class DictUpdate:
    """`dict update name key varName ?key varName ...?`"""

    def __init__(self, interp: Interp, name: Value, *pairs: Value) -> None:
        self.interp = interp
        self.name = name
        self.keys = texts_of(pairs[::2])
        self.variables = pairs[1::2]

    def __enter__(self) -> None:
        interp = self.interp
        value = interp.get_var(self.name)
        entries = to_dict(value)
        for key, variable in zip(self.keys, self.variables):  # noqa: B905
            if key in entries:
                interp.set_var(variable, entries[key])
            else:
                interp.unset_var(variable, complain=False)

    def __exit__(self, *ending: object) -> None:
        _write_back(self.interp, self.name, (), self.keys, self.variables)


def _write_back(
    interp: Interp,
    name: Value,
    path: Sequence[str],
    keys: Sequence[str],
    variables: Sequence[Value],
) -> None:
    """Store variables under their keys, unless the dict itself has gone."""
    if not path and _wrote_scalars(interp.frame.values, name, keys, variables):
        return
    old = inner = interp.peek_var(name)
    for key in path:
        if inner is not None:
            inner = to_dict(inner).get(key)
    if inner is None:
        return
    to_dict(inner)
    changes = list(zip(keys, map(interp.peek_var, variables), strict=True))
    if is_traced(interp, name):
        interp.set_var(name, _changed(old, path, changes, owned=False))
    else:
        del old, inner  # or they would look shared
        interp.update_var(name, _apply, path, changes)


def _wrote_scalars(
    scalars: dict[str, Value],
    name: Value,
    keys: Sequence[str],
    variables: Sequence[Value],
) -> bool:
    """Write back in one step, if the dict and all the variables are plain scalars."""
    try:
        values = [*map(scalars.__getitem__, variables)]
        entries = scalars[name]
    except (KeyError, TypeError):
        return False
    if type(entries) is not dict:
        return False
    if references(entries) > SOLE_ITEM:
        entries = scalars[name] = entries.copy()
    entries.update(zip(keys, values))  # noqa: B905  (there is a value for each key)
    return True


def _apply(value: Value, path: Sequence[str], changes: Changes) -> dict[str, Value]:
    owned = references(value) <= SOLE
    return _changed(value, path, changes, owned)


def _changed(
    value: Value, path: Sequence[str], changes: Changes, owned: bool
) -> dict[str, Value]:
    if owned and type(value) is dict:
        entries = value
    else:
        entries = {} if value is None else dict(to_dict(value))
    if path:
        inner = entries.get(path[0])
        owned = references(inner) <= SOLE_ITEM
        entries[path[0]] = _changed(inner, path[1:], changes, owned)
        return entries
    for key, entry in changes:
        if entry is None:
            entries.pop(key, None)
        else:
            entries[key] = entry
    return entries
