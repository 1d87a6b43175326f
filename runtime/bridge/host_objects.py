"""`$object method ?arg ...?`: a Python object as a command."""

from __future__ import annotations

from tcl2py.runtime.core.registry import choose
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs

from .host_calls import PythonFunction, run_python

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

    from .python_values import HostObject


class _Methods(dict[object, PythonFunction]):
    """The methods called so far, so that each one's signature is read only once."""

    def __init__(self, interp: Interp) -> None:
        super().__init__()


def attribute_name(target: HostObject, word: Value) -> str | None:
    """The public attribute that a word names: `add-cell` for `add_cell` too."""
    text = to_str(word)
    spelled = text.replace("-", "_")
    for name in (text, spelled, f"{spelled}_"):
        if not name.startswith("_") and (
            hasattr(type(target.original), name) or hasattr(target.original, name)
        ):
            return name
    return None


def call_method(interp: Interp, target: HostObject, words: Sequence[Value]) -> Value:
    """Call a public method, or read a public attribute."""
    original, label = target.original, type(target.original).__name__
    if not words:
        raise WrongArgs([label], 1, ["method ?arg ...?"])
    name = attribute_name(target, words[0])
    if name is None:
        raise _unknown_method(original, to_str(words[0]))
    found: list[Value] = []

    def look_up() -> Value:  # a property may fail, as any of the host's code may
        found.append(getattr(original, name))
        return None if callable(found[0]) else found[0]

    value = run_python(interp, look_up, (), {}, target.plain)
    member = found[0]
    if not callable(member):
        if len(words) > 1:
            raise WrongArgs([label, *words], 2, [])
        return value
    known = interp.state(_Methods)
    key = getattr(member, "__func__", None), target.plain
    function = known.get(key) or PythonFunction(interp, name, member, target.plain)
    if key[0] is not None:
        known[key] = function
    arguments, keywords = function.syntax.bind([label, *words], 2)
    return run_python(interp, member, arguments, keywords, target.plain)


def _unknown_method(original: object, name: str) -> TclError:
    public = [each for each in dir(original) if not each.startswith("_")]
    if public:
        choose(name, public, "method", exact=True)
    return TclError(f'bad method "{name}": the object has none', "TCL LOOKUP METHOD")
