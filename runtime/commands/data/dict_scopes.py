"""`dict with` and `dict update` as context managers, for commands and generated code.

Entering copies entries into variables of the current frame. Leaving, in whatever
way, copies the variables back.
"""

from __future__ import annotations

from tcl2py.runtime.cpython import SOLE, SOLE_ITEM, references
from tcl2py.runtime.values.containers import dict_get
from tcl2py.runtime.values.conversions import to_dict, to_str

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

    def __init__(self, interp: Interp, name: Value, keys: Sequence[Value] = ()) -> None:
        self.interp = interp
        self.name = name
        self.path = [to_str(key) for key in keys]

    def __enter__(self) -> None:
        interp = self.interp
        value = interp.get_var(self.name)
        for key in self.path:
            value = dict_get(value, key)
        entries = to_dict(value)
        self.unpacked = list(entries)
        for key, entry in entries.items():
            interp.set_var(key, entry)

    def __exit__(self, *ending: object) -> None:
        links = zip(self.unpacked, self.unpacked, strict=True)
        _write_back(self.interp, self.name, self.path, list(links))


class DictUpdate:
    """`dict update name key varName ?key varName ...?`"""

    def __init__(self, interp: Interp, name: Value, pairs: Sequence[Value]) -> None:
        self.interp = interp
        self.name = name
        self.links = list(zip(map(to_str, pairs[::2]), pairs[1::2], strict=True))

    def __enter__(self) -> None:
        interp = self.interp
        value = interp.get_var(self.name)
        entries = to_dict(value)
        for key, variable in self.links:
            if key in entries:
                interp.set_var(variable, entries[key])
            else:
                interp.unset_var(variable, complain=False)

    def __exit__(self, *ending: object) -> None:
        _write_back(self.interp, self.name, (), self.links)


def _write_back(
    interp: Interp, name: Value, path: Sequence[str], links: Sequence[tuple[str, Value]]
) -> None:
    """Store variables under their keys, unless the dict itself has gone."""
    old = inner = interp.peek_var(name)
    for key in path:
        if inner is not None:
            inner = to_dict(inner).get(key)
    if inner is None:
        return
    to_dict(inner)
    changes = [(key, interp.peek_var(variable)) for key, variable in links]
    if is_traced(interp, name):
        interp.set_var(name, _changed(old, path, changes, owned=False))
    else:
        del old, inner  # or they would look shared
        interp.update_var(name, _apply, path, changes)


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
