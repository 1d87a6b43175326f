"""Hidden commands: out of every namespace, and run only by `interp invokehidden`."""

from __future__ import annotations

from tcl2py.runtime.commands.inspection.info import matching
from tcl2py.runtime.core.rebinding import note_rebinding
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from .aliases import cross

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Command
    from tcl2py.runtime.values.conversions import Value


class Hidden(dict[str, "Command"]):
    """An interpreter's hidden commands, by their tokens."""

    def __init__(self, interp: Interp) -> None:
        self.interp = interp

    def find(self, token: str) -> Command | None:
        found = self.get(token)
        return None if found is None or found.deleted else found.loaded()

    def take(self, command: Command, token: str) -> None:
        """Compiled code treats this as it does a deletion, so no inlined form or
        remembered resolution outlives it."""
        home = command.namespace
        note_rebinding(self.interp, home, command.name)
        command.unlink()
        command.builtin = False
        self[token] = home.commands.pop(command.name)
        self.interp.forget_resolutions()


def hide(interp: Interp, name: Value, token: Value = None) -> str:
    name, token = to_str(name), to_str(name if token is None else token)
    if "::" in token:
        message = "cannot use namespace qualifiers in hidden command token (rename)"
        raise TclError(message, "TCL VALUE HIDDENTOKEN")
    found, hidden = interp.root.require_command(name), interp.state(Hidden)
    if found.namespace is not interp.root:
        message = "can only hide global namespace commands (use rename then hide)"
        raise TclError(message, "TCL HIDE NON_GLOBAL")
    if hidden.find(token):
        message = f'hidden command named "{token}" already exists'
        raise TclError(message, "TCL HIDE ALREADY_HIDDEN")
    if found.builtin and found.name == "fconfigure":
        tie_chan_configure(interp)
    hidden.take(found, token)
    return ""


def tie_chan_configure(interp: Interp) -> None:
    """Make `chan configure` call `fconfigure` by name, so that it is hidden along."""
    own = interp.root.find_command("::tcl::chan::configure")
    mapping = getattr(interp.root.find_command("chan"), "mapping", {})
    if own is not None and own.builtin:
        interp.delete_command(own)
        if "configure" in mapping:
            mapping["configure"] = ["::fconfigure"]


def hidden_tokens(interp: Interp) -> list[str]:
    hidden = interp.state(Hidden)
    return [token for token in matching(hidden, "*") if not hidden[token].deleted]


def expose(interp: Interp, token: Value, name: Value = None) -> str:
    token, name = to_str(token), to_str(token if name is None else name)
    if "::" in name:
        message = "cannot expose to a namespace (use expose to toplevel, then rename)"
        raise TclError(message, "TCL EXPOSE NON_GLOBAL")
    hidden = interp.state(Hidden)
    found = hidden.find(token)
    if found is None:
        message = f'unknown hidden command "{token}"'
        raise TclError(message, ["TCL", "LOOKUP", "HIDDENTOKEN", token])
    if name in interp.root.commands:
        message = f'exposed command "{name}" already exists'
        raise TclError(message, "TCL EXPOSE COMMAND_EXISTS")
    del hidden[token]
    interp.define_command(interp.root, name, found)
    return ""


def invoke_hidden(
    interp: Interp, words: Sequence[Value], namespace: str | None = None
) -> Value:
    """Run a hidden command in a namespace, or else in the current frame."""
    token = to_str(words[0])
    found = interp.state(Hidden).find(token)
    if found is None:
        message = f'invalid hidden command name "{token}"'
        raise TclError(message, ["TCL", "LOOKUP", "HIDDENTOKEN", token])

    def run() -> Value:
        try:
            return found.invoke(interp, words)
        except TclError as error:
            error.note_command(list(words))
            raise

    if namespace is None:
        return cross(interp, run)
    frame = interp.push_namespace(interp.root.ensure(namespace), words)
    try:
        return cross(interp, run)
    finally:
        interp.pop_frame(frame)
