"""`$object method ...` as `object.method(...)`."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import SHORT_TEXT, Spelled, to_str
from tcl2py.runtime.values.errors import Break, Continue, broken_assumption

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


_MOST_KEPT = 1000


def instance_maker(interp: Interp) -> Callable[[Value], Value]:
    kept: dict[str, Instance] = {}

    class Instance(Spelled):
        """Stands in for a command's name, or for a host's object."""

        __slots__ = ("original",)

        def __repr__(self) -> str:
            return to_str(self.original)

        def __getattr__(self, name: str) -> Value:
            if name.startswith("_"):
                raise AttributeError(name)

            def method(owner: Instance, *arguments: Value) -> Value:
                word, resolved = owner.original, interp.frame.namespace.resolved
                try:
                    if type(word) is str and word in resolved:  # spares a call
                        return resolved[word].invoke(interp, (word, name) + arguments)
                    return interp.invoke((word, name) + arguments)
                except (Break, Continue):
                    what = f'"{owner}" tried to end its caller\'s loop'
                    raise broken_assumption(what) from None

            # Python only comes here after a failed look-up, which is slow.
            setattr(Instance, name, method)
            return getattr(self, name)

    def instance(value: Value) -> Instance:
        if type(value) is str and value in kept:
            return kept[value]
        made = Instance()
        made.original = value.original if isinstance(value, Spelled) else value
        if type(value) is str and len(value) <= SHORT_TEXT:
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            kept[value] = made
        return made

    return instance
