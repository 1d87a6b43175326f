"""Built-in commands as attributes of `tcl`: `tcl.lsort`, `tcl.string_map`, `tcl.math_sin`.

They are listed, not found through `__getattr__`, because a class with that method
makes every attribute of its instances slower. A test keeps the list complete.
"""

from __future__ import annotations

from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.rebinding import by_name, shadowed_builtins
from tcl2py.runtime.core.registry import find_spec

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_SUBCOMMANDS = {
    "array": "anymore donesearch exists get names nextelement set size startsearch"
    " statistics unset",
    "binary": "decode_base64 decode_hex decode_uuencode encode_base64 encode_hex"
    " encode_uuencode format scan",
    "chan": "blocked close configure copy create eof event flush gets names"
    " pending pipe pop postevent push puts read seek tell truncate",
    "clock": "add clicks format microseconds milliseconds scan seconds",
    "dict": "append create exists filter for get incr info keys lappend map merge"
    " remove replace set size unset update values with",
    "encoding": "convertfrom convertto dirs names system",
    "file": "atime attributes channels copy delete dirname executable exists"
    " extension isdirectory isfile join link lstat mkdir mtime nativename"
    " normalize owned pathtype readable readlink rename rootname separator"
    " size split stat system tail tempfile type volumes writable",
    "info": "args body cmdcount commands complete coroutine default errorstack"
    " exists frame functions globals hostname level library loaded locals"
    " nameofexecutable patchlevel procs script sharedlibextension"
    " tclversion vars",
    "namespace": "children code current delete ensemble eval exists export forget"
    " import inscope origin parent path qualifiers tail unknown upvar"
    " which",
    "string": "bytelength cat compare equal first index is last length map match"
    " range repeat replace reverse tolower totitle toupper trim trimleft"
    " trimright wordend wordstart",
    "math": "abs acos asin atan atan2 bool ceil cos cosh double entier exp floor"
    " fmod hypot int isqrt log log10 max min pow rand round sin sinh sqrt"
    " srand tan tanh wide",
}
_PYTHON_KEYWORDS = (
    "break",
    "continue",
    "for",
    "global",
    "if",
    "return",
    "try",
    "while",
    "yield",
)


def attribute_name(command: str) -> str:
    name = command.replace("tcl::mathfunc::", "math_").replace(" ", "_")
    return f"{name}_" if name in _PYTHON_KEYWORDS else name


class _Command:
    """Loads its command on first use, and leaves it on the instance."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, handle: CommandAttributes | None, owner: type) -> Value:
        if handle is None:
            return self
        interp, name, spec = handle._interp, self.name, find_spec(self.name)
        assert spec is not None
        function: Callable[..., Value] = spec.function
        if interp.overridden and name.split(" ")[0] in shadowed_builtins(interp.root):
            function = by_name(interp.root, name, spec.returns, builtin=True)
        elif spec.takes_interp:
            function = spec.function.__get__(interp)
        setattr(handle, attribute_name(name), function)
        return function


def is_command_attribute(owner: type, name: str) -> bool:
    return type(getattr(owner, name, None)) is _Command


def _commands() -> dict[str, _Command]:
    names = [
        name for name in FAMILY_OF if name not in _SUBCOMMANDS and "::" not in name
    ]
    for head, words in _SUBCOMMANDS.items():
        prefix = "tcl::mathfunc::" if head == "math" else f"{head} "
        names += [prefix + word.replace("_", " ") for word in words.split()]
    return {attribute_name(name): _Command(name) for name in names}


class CommandAttributes:
    _interp: Interp
    locals().update(_commands())

    def forget_commands(self) -> None:
        """Look each command up again, since one may have been redefined."""
        for name in list(vars(self)):
            if is_command_attribute(type(self), name):
                delattr(self, name)
