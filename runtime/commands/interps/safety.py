"""What makes an interpreter safe.

This module takes commands away. The rest asks `Interp.is_safe` where it happens:
variables in `core.startup`, channels in `io.output`, packages in `packages.table`,
generated modules in `packages.sourcing`, and Python objects where they would be called.
"""

from __future__ import annotations

from tcl2py.runtime.commands.io.output import Channels
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.values.errors import TclError, unsupported

from .aliases import define_alias
from .hiding import Hidden, tie_chan_configure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_UNSAFE_COMMANDS = (
    "cd exec exit fconfigure glob load open pwd socket source unload".split()
)
_UNSAFE_SUBCOMMANDS = {
    "encoding": ["dirs"],
    "file": (
        "atime attributes copy delete dirname executable exists extension isdirectory"
        " isfile link lstat mtime mkdir nativename normalize owned readable readlink"
        " rename rootname size stat tail tempfile type volumes writable"
    ).split(),
}
# In tclsh these come from its library's files, which a safe interpreter never reads.
_LIBRARY_COMMANDS = (
    "auto_execok auto_import auto_load auto_load_index auto_qualify parray tclLog"
    " tclPkgUnknown unknown"
).split()
_FROM_PARENT = ("::tcl::mathfunc::min", "::tcl::mathfunc::max", "clock")
_FORBIDDEN = {
    "expose": "permission denied: safe interpreter cannot expose commands",
    "hide": "permission denied: safe interpreter cannot hide commands",
    "invokehidden": "not allowed to invoke hidden commands from safe interpreter",
    "marktrusted": "permission denied: safe interpreter cannot mark trusted",
    "recursionlimit": "permission denied:"
    " safe interpreters cannot change recursion limit",
}


class Refusal(Command):
    """Stands in the place of an ensemble's hidden subcommand."""

    def __init__(self, ensemble: str, word: str) -> None:
        self.message = f"not allowed to invoke subcommand {word} of {ensemble}"

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        raise TclError(self.message, "TCL SAFE SUBCOMMAND")


class BackgroundReporter(Command):
    """`::tcl::Bgerror`, which with no stderr falls back on a hidden `bgerror`."""

    def __init__(self, usual: Command) -> None:
        self.usual = usual

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        is_handled = interp.root.find_command("bgerror") is not None
        result = self.usual.invoke(interp, words)
        hidden = interp.state(Hidden).find("bgerror")
        if hidden is not None and not is_handled:
            hidden.invoke(interp, ["bgerror", words[1]])
        return result


def require_trust(caller: Interp, subcommand: str) -> None:
    if caller.is_safe:
        raise TclError(_FORBIDDEN[subcommand], "TCL OPERATION INTERP UNSAFE")


def restrict(interp: Interp, parent: Interp) -> None:
    """Take from a new interpreter the commands that a safe one lacks."""
    root, hidden = interp.root, interp.state(Hidden)
    tie_chan_configure(interp)
    for name in _UNSAFE_COMMANDS:
        hidden.take(root.commands[name], name)
    for ensemble, words in _UNSAFE_SUBCOMMANDS.items():
        home = root.require(f"::tcl::{ensemble}")
        for word in words:
            hidden.take(home.commands[word], f"tcl:{ensemble}:{word}")
            interp.install(home, word, Refusal(ensemble, word))
        hidden.take(root.commands[ensemble], ensemble)
    for name in _LIBRARY_COMMANDS:
        interp.delete_command(root.commands[name])
    tcl = root.require("::tcl")
    tcl.children["tm"].delete()
    interp.install(tcl, "Bgerror", BackgroundReporter(tcl.commands["Bgerror"]))
    root.require("::tcl::clock")  # filled while `clock` is still the built-in command
    for name in _FROM_PARENT:
        define_alias(interp, name, parent, [name])
    interp.state(Channels)  # from now on, `puts` looks for stdout
    interp.handle.host = _refuse_host


def _refuse_host(module: object) -> Value:
    raise unsupported("code that was translated for a host, in a safe interpreter")
