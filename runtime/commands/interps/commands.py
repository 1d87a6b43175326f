"""The `interp` command, and the command of each child interpreter.

Children are not sandboxes, so whatever promises safety or limits is refused.
"""

from __future__ import annotations

from tcl2py.runtime.commands.inspection.info import matching
from tcl2py.runtime.commands.io.output import release_channels, share_channel
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.compiling import joined
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.rebinding import note_rebinding
from tcl2py.runtime.core.registry import VARIADIC_FLAG, choose, command
from tcl2py.runtime.values.conversions import to_bool, to_int32, to_list, to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs, unsupported

from .aliases import Alias, Aliases, define_alias, enter, place_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tcl2py.runtime.values.conversions import Value

    # A subcommand's function, and its usage.
    Subcommand = tuple[Callable[..., Value], str]


class Relations:
    """What `interp` knows about one interpreter."""

    def __init__(self, interp: Interp) -> None:
        self.children: dict[str, Child] = {}
        self.hidden: dict[str, Command] = {}
        self.debug_frames = False


class _BadUsage(Exception):
    """A subcommand got words that its usage does not allow."""


def _run(subcommand: Subcommand, words: Sequence[Value], *given: Value) -> Value:
    """Call a subcommand's function with the given values, or complain of their number."""
    function, usage = subcommand
    code = function.__code__
    too_few = len(given) < code.co_argcount - len(function.__defaults__ or ())
    too_many = len(given) > code.co_argcount and not code.co_flags & VARIADIC_FLAG
    try:
        if too_few or too_many:
            raise _BadUsage
        return function(*given)
    except _BadUsage:
        raise WrongArgs(words, 2, [usage]) from None


class Child(Command):
    """The command of a child interpreter. Deleting it deletes the child."""

    def __init__(self, parent: Interp, key: str) -> None:
        self.parent = parent
        self.key = key
        self.interp = Interp(parent)
        self.interp.recursion_limit = parent.recursion_limit
        self.watchers = [self._on_change]

    def invoke(self, interp: Interp, words: Sequence[Value]) -> Value:
        if len(words) < 2:
            raise WrongArgs(words, 1, ["cmd ?arg ...?"])
        name = choose(words[1], _CHILD_OPTIONS)
        spelled = (words[0], name)
        if name == "alias":
            subcommand = _child_alias, "aliasName ?targetName? ?arg ...?"
            return _run(subcommand, spelled, self.interp, interp, *words[2:])
        return _run(_ON_ONE_INTERP[name], spelled, self.interp, *words[2:])

    def _on_change(self, old_name: str, new_name: str) -> None:
        if not new_name:
            del self.parent.state(Relations).children[self.key]
            del self.parent.children[self.key]
            _dismantle(self.interp)


def _dismantle(interp: Interp) -> None:
    for child in list(interp.state(Relations).children.values()):
        interp.delete_command(child)
    for alias in list(interp.state(Aliases).incoming):
        alias.source.delete_command(alias)
    interp.deleted = True
    release_channels(interp)
    # A script that is still running in it fails at its next command.
    interp.root.commands.clear()
    interp.overridden.update(FAMILY_OF)
    interp.forget_resolutions()
    interp.handle.forget_commands()
    for alias in list(interp.state(Aliases).by_token.values()):
        interp.delete_command(alias)
    for hidden in list(interp.state(Relations).hidden.values()):
        interp.delete_command(hidden)


# Subcommands that act on one interpreter, and that a child's command has too.


def _eval(interp: Interp, first: Value, *rest: Value) -> Value:
    return enter(interp, lambda: interp.eval(joined((first, *rest))))


def _aliases(interp: Interp) -> Value:
    return matching(interp.state(Aliases).by_token, "*")


def _bgerror(interp: Interp, prefix: Value = None) -> Value:
    if prefix is not None:
        if not to_list(prefix):
            message = "cmdPrefix must be list of length >= 1"
            raise TclError(message, "TCL OPERATION INTERP BGERRORFORMAT")
        interp.background_handler = prefix
    return interp.background_handler


def _debug(interp: Interp, option: Value = None, value: Value = None) -> Value:
    relations = interp.state(Relations)
    if option is None:
        return ["-frame", relations.debug_frames]
    choose(option, ["-frame"], "debug option")
    if value is not None:
        relations.debug_frames |= to_bool(value)
    return relations.debug_frames


def _hide(interp: Interp, name: Value, token: Value = None) -> str:
    name, token = to_str(name), to_str(name if token is None else token)
    if "::" in token:
        message = "cannot use namespace qualifiers in hidden command token (rename)"
        raise TclError(message, "TCL VALUE HIDDENTOKEN")
    found, hidden = interp.root.require_command(name), interp.state(Relations).hidden
    if found.namespace is not interp.root:
        message = "can only hide global namespace commands (use rename then hide)"
        raise TclError(message, "TCL HIDE NON_GLOBAL")
    if token in hidden:
        message = f'hidden command named "{token}" already exists'
        raise TclError(message, "TCL HIDE ALREADY_HIDDEN")
    note_rebinding(interp, interp.root, found.name)
    found.unlink()
    found.builtin = False
    hidden[token] = interp.root.commands.pop(found.name)
    interp.forget_resolutions()
    return ""


def _hidden(interp: Interp) -> list[str]:
    hidden = interp.state(Relations).hidden
    return [token for token in matching(hidden, "*") if not hidden[token].deleted]


def _expose(interp: Interp, token: Value, name: Value = None) -> str:
    token, name = to_str(token), to_str(token if name is None else name)
    if "::" in name:
        message = "cannot expose to a namespace (use expose to toplevel, then rename)"
        raise TclError(message, "TCL EXPOSE NON_GLOBAL")
    if token not in _hidden(interp):
        message = f'unknown hidden command "{token}"'
        raise TclError(message, ["TCL", "LOOKUP", "HIDDENTOKEN", token])
    if name in interp.root.commands:
        message = f'exposed command "{name}" already exists'
        raise TclError(message, "TCL EXPOSE COMMAND_EXISTS")
    interp.define_command(interp.root, name, interp.state(Relations).hidden.pop(token))
    return ""


def _invoke_hidden(interp: Interp, *words: Value) -> Value:
    namespace = None
    while words and to_str(words[0])[:1] == "-":
        option, words = choose(words[0], ("-global", "-namespace", "--")), words[1:]
        if option == "--":
            break
        if option == "-global":
            namespace = "::"
        elif words:
            namespace, words = to_str(words[0]), words[1:]
    if not words:
        raise _BadUsage
    token = to_str(words[0])
    if token not in _hidden(interp):
        message = f'invalid hidden command name "{token}"'
        raise TclError(message, ["TCL", "LOOKUP", "HIDDENTOKEN", token])
    found = interp.state(Relations).hidden[token]
    if namespace is None:
        return enter(interp, lambda: found.invoke(interp, words))
    frame = interp.push_namespace(interp.root.ensure(namespace), words)
    try:
        return enter(interp, lambda: found.invoke(interp, words))
    finally:
        interp.pop_frame(frame)


def _limit(interp: Interp, kind: Value, *options: Value) -> Value:
    choose(kind, ("commands", "time"), "limit type")
    raise unsupported("interp limit")


def _recursion_limit(interp: Interp, limit: Value = None) -> int:
    if limit is not None:
        if to_int32(limit) <= 0:
            message = "recursion limit must be > 0"
            raise TclError(message, "TCL OPERATION INTERP BADLIMIT")
        interp.set_recursion_limit(to_int32(limit))
    return interp.recursion_limit


def _children(interp: Interp) -> Value:
    return matching(interp.children, "*")


_ON_ONE_INTERP: dict[str, Subcommand] = {
    "aliases": (_aliases, ""),
    "bgerror": (_bgerror, "?cmdPrefix?"),
    "children": (_children, ""),
    "debug": (_debug, "?-frame ?bool??"),
    "eval": (_eval, "arg ?arg ...?"),
    "expose": (_expose, "hiddenCmdName ?cmdName?"),
    "hide": (_hide, "cmdName ?hiddenCmdName?"),
    "hidden": (_hidden, ""),
    # No interpreter is safe, so each is trusted already.
    "issafe": (lambda interp: False, ""),
    "marktrusted": (lambda interp: "", ""),
    "invokehidden": (_invoke_hidden, "?-namespace ns? ?-global? ?--? cmd ?arg ..?"),
    "limit": (_limit, "limitType ?-option value ...?"),
    "recursionlimit": (_recursion_limit, "?newlimit?"),
    "slaves": (_children, ""),
}
_PATH_IS_OPTIONAL = ("aliases", "children", "hidden", "issafe", "slaves")


# Aliases


def _describe_alias(interp: Interp, token: Value) -> Value:
    alias = interp.state(Aliases).by_token.get(to_str(token))
    return list(alias.prefix) if alias else ""


def _require_alias(interp: Interp, token: str, where: str = "") -> Alias:
    alias = interp.state(Aliases).by_token.get(token)
    if alias is None:
        message = f'alias "{token}"{where} not found'
        raise TclError(message, ["TCL", "LOOKUP", "ALIAS", token])
    return alias


def _child_alias(source: Interp, target: Interp, name: Value, *prefix: Value) -> Value:
    if not prefix:
        return _describe_alias(source, name)
    if to_str(prefix[0]):
        return define_alias(source, to_str(name), target, prefix)
    if len(prefix) > 1:
        raise _BadUsage
    source.delete_command(_require_alias(source, to_str(name)))
    return ""


def _alias(interp: Interp, path: Value, name: Value, *rest: Value) -> Value:
    source = interp.descendant(path)
    if len(rest) > 1:
        return define_alias(source, to_str(name), interp.descendant(rest[0]), rest[1:])
    if rest and to_str(rest[0]):
        raise _BadUsage
    return _child_alias(source, interp, name, *rest)


def _target(interp: Interp, path: Value, token: Value) -> Value:
    where = f' in path "{to_str(path)}"'
    alias = _require_alias(interp.descendant(path), to_str(token), where)
    steps, reached = [], alias.target
    while reached is not interp:
        if reached.parent is None:
            raise TclError(
                f'target interpreter for alias "{alias.token}"{where} is not my descendant',
                "TCL OPERATION INTERP TARGETSHROUDED",
            )
        siblings = reached.parent.children
        steps += [key for key, child in siblings.items() if child is reached]
        reached = reached.parent
    return steps[::-1]


# Making and deleting children


def _create(interp: Interp, *words: Value) -> Value:
    path, options_ended = None, False
    for word in words:
        if not options_ended and to_str(word)[:1] == "-":
            if choose(word, ("-safe", "--")) == "-safe":
                raise unsupported("safe interpreters")
            options_ended = True
        elif path is None:
            path = word
        else:
            raise _BadUsage
    if path is None:
        number = 0
        while interp.frame.namespace.find_command(f"interp{number}"):
            number += 1
        path = f"interp{number}"
    steps = to_list(path)
    parent = interp.descendant(list(steps[:-1]))
    key = to_str(steps[-1] if len(steps) > 1 else path)
    children = parent.state(Relations).children
    if key in children:
        raise TclError(f'interpreter named "{key}" already exists, cannot create')
    child = Child(parent, key)
    parent.define_command(*place_of(parent, key), child)
    children[key], parent.children[key] = child, child.interp
    return path


def _delete(interp: Interp, *paths: Value) -> str:
    for path in paths:
        doomed = interp.descendant(path)
        if doomed is interp or doomed.parent is None:
            message = "cannot delete the current interpreter"
            raise TclError(message, "TCL OPERATION INTERP DELETESELF")
        siblings = doomed.parent.state(Relations).children
        doomed.parent.delete_command(siblings[to_str(to_list(path)[-1])])
    return ""


def _exists(interp: Interp, path: Value = "") -> bool:
    try:
        interp.descendant(path)
    except TclError:
        return False
    return True


def _cancel(interp: Interp, *words: Value) -> Value:
    raise unsupported("interp cancel")


def _share(interp: Interp, source: Value, channel: Value, target: Value) -> Value:
    owner, receiver = interp.descendant(source), interp.descendant(target)
    share_channel(owner, channel, receiver, keep=True)
    return ""


def _transfer(interp: Interp, source: Value, channel: Value, target: Value) -> Value:
    owner, receiver = interp.descendant(source), interp.descendant(target)
    share_channel(owner, channel, receiver, keep=False)
    return ""


_ON_PATHS: dict[str, Subcommand] = {
    "alias": (_alias, "slavePath slaveCmd ?masterPath masterCmd? ?arg ...?"),
    "cancel": (_cancel, "?-unwind? ?--? ?path? ?result?"),
    "create": (_create, "?-safe? ?--? ?path?"),
    "delete": (_delete, "?path ...?"),
    "exists": (_exists, "?path?"),
    "share": (_share, "srcPath channelId destPath"),
    "target": (_target, "path alias"),
    "transfer": (_transfer, "srcPath channelId destPath"),
}
_OPTIONS = (
    "alias aliases bgerror cancel children create debug delete eval exists expose hide"
    " hidden issafe invokehidden limit marktrusted recursionlimit slaves share target"
    " transfer"
).split()
_CHILD_OPTIONS = ["alias"] + [
    name
    for name in _OPTIONS
    if name in _ON_ONE_INTERP and name not in ("children", "slaves")
]


@command("interp", "cmd ?arg ...?", raw=True)
def interp_(interp: Interp, words: Sequence[Value]) -> Value:
    if len(words) < 2:
        raise WrongArgs(words, 1, ["cmd ?arg ...?"])
    name = choose(words[1], _OPTIONS)
    spelled = (words[0], name)
    if name in _ON_PATHS:
        return _run(_ON_PATHS[name], spelled, interp, *words[2:])
    function, usage = _ON_ONE_INTERP[name]
    if name in _PATH_IS_OPTIONAL:
        subcommand = function, "?path?"
        given = [interp.descendant(words[2])] if len(words) == 3 else [interp]
        return _run(subcommand, spelled, *given, *words[3:])
    given = [interp.descendant(words[2])] if len(words) > 2 else []
    return _run((function, f"path {usage}".strip()), spelled, *given, *words[3:])
