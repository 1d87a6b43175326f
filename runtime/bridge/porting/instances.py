"""`$object method ...` as `object.method(...)`."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import Spelled, to_str
from tcl2py.runtime.values.errors import Break, Continue, broken_assumption

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value


def instance_type(interp: Interp) -> type:
    invoke = interp.invoke

    class Instance(Spelled):
        """Stands in for a command's name, or for a host's object."""

        __slots__ = ("original",)

        def __init__(self, value: Value) -> None:
            is_stand_in = type(value) is not str and isinstance(value, Spelled)
            self.original = value.original if is_stand_in else value

        def __repr__(self) -> str:
            return to_str(self.original)

        def __getattr__(self, name: str) -> Value:
            if name.startswith("_"):
                raise AttributeError(name)

            def method(owner: Instance, *arguments: Value) -> Value:
                try:
                    return invoke((owner.original, name) + arguments)
                except (Break, Continue):
                    what = f'"{owner}" tried to end its caller\'s loop'
                    raise broken_assumption(what) from None

            # Python only comes here after a failed look-up, which is slow.
            setattr(Instance, name, method)
            return getattr(self, name)

    return Instance
