"""The `interp` command, and the command of each child interpreter."""

from __future__ import annotations

from tcl2py.runtime.commands.inspection.info import matching
from tcl2py.runtime.commands.io.output import release_channels, share_channel
from tcl2py.runtime.core.catalog import FAMILY_OF
from tcl2py.runtime.core.compiling import joined
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.core.namespaces import Command
from tcl2py.runtime.core.registry import VARIADIC_FLAG, choose, command
from tcl2py.runtime.values.conversions import to_bool, to_int32, to_list, to_str
from tcl2py.runtime.values.errors import TclError, WrongArgs, unsupported

from .aliases import Alias, Aliases, define_alias, enter, place_of
from .hiding import Hidden, expose, hidden_tokens, hide, invoke_hidden
from .safety import require_trust, restrict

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
        self.debug_frames = False


class _BadUsage(Exception):
    """A subcommand got words that its usage does not allow."""


def _takes(function: Callable[..., Value], count: int) -> bool:
    code = function.__code__
    too_few = count < code.co_argcount - len(function.__defaults__ or ())
    too_many = count > code.co_argcount and not code.co_flags & VARIADIC_FLAG
    return not (too_few or too_many)


def _run(subcommand: Subcommand, words: Sequence[Value], *given: Value) -> Value:
    """Call a subcommand's function with the given values, or complain of their number."""
    function, usage = subcommand
    try:
        if not _takes(function, len(given)):
            raise _BadUsage
        return function(*given)
    except _BadUsage:
        raise WrongArgs(words, 2, [usage]) from None


class Child(Command):
    """The command of a child interpreter. Deleting it deletes the child."""

    def __init__(self, parent: Interp, key: str, is_safe: bool) -> None:
        self.parent = parent
        self.key = key
        self.interp = Interp(parent, is_safe)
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
        caller = [interp] if name in _ASKING_WHO_CALLS else []
        return _run(_ON_ONE_INTERP[name], spelled, *caller, self.interp, *words[2:])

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
    for hidden in list(interp.state(Hidden).values()):
        interp.delete_command(hidden)


# Subcommands that act on one interpreter, and that a child's command has too.


def _eval(interp: Interp, first: Value, *rest: Value) -> Value:
    return enter(interp, lambda: interp.eval(joined((first, *rest))))


def _aliases(interp: Interp) -> Value:
    return matching(interp.state(Aliases).by_token, "*")


def _bgerror(interp: Interp, prefix: Value = None) -> Value:
    if prefix is not None:
        try:
            words = to_list(prefix)
        except TclError:
            words = ()
        if not words:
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


def _expose(caller: Interp, interp: Interp, token: Value, name: Value = None) -> str:
    require_trust(caller, "expose")
    return expose(interp, token, name)


def _hide(caller: Interp, interp: Interp, name: Value, token: Value = None) -> str:
    require_trust(caller, "hide")
    return hide(interp, name, token)


def _invoke_hidden(caller: Interp, interp: Interp, *words: Value) -> Value:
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
    require_trust(caller, "invokehidden")
    return invoke_hidden(interp, words, namespace)


def _mark_trusted(caller: Interp, interp: Interp) -> str:
    require_trust(caller, "marktrusted")
    interp.is_safe = False
    return ""


def _limit(caller: Interp, interp: Interp, kind: Value, *options: Value) -> Value:
    choose(kind, ("commands", "time"), "limit type")
    if interp is caller:
        message = "limits on current interpreter inaccessible"
        raise TclError(message, "TCL OPERATION INTERP SELF")
    raise unsupported("interp limit")


def _recursion_limit(caller: Interp, interp: Interp, limit: Value = None) -> int:
    if limit is not None:
        require_trust(caller, "recursionlimit")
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
    "hidden": (hidden_tokens, ""),
    "issafe": (lambda interp: interp.is_safe, ""),
    "marktrusted": (_mark_trusted, ""),
    "invokehidden": (_invoke_hidden, "?-namespace ns? ?-global? ?--? cmd ?arg ..?"),
    "limit": (_limit, "limitType ?-option value ...?"),
    "recursionlimit": (_recursion_limit, "?newlimit?"),
    "slaves": (_children, ""),
}
# These get the calling interpreter first.
_ASKING_WHO_CALLS = "expose hide invokehidden limit marktrusted recursionlimit".split()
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
    path, options_ended, is_safe = None, False, interp.is_safe
    for word in words:
        if not options_ended and to_str(word)[:1] == "-":
            if choose(word, ("-safe", "--")) == "-safe":
                is_safe = True
            else:
                options_ended = True
        elif path is None:
            path = word
        else:
            raise _BadUsage
    return create_child(interp, path, is_safe)


def create_child(interp: Interp, path: Value, is_safe: bool) -> Value:
    """Gives the path, which is made up if it is None."""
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
    child = Child(parent, key, is_safe or parent.is_safe)
    if child.interp.is_safe:
        restrict(child.interp, parent)
    parent.define_command(*place_of(parent, key), child)
    children[key], parent.children[key] = child, child.interp
    return path


def delete_children(interp: Interp, *paths: Value) -> str:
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
    "delete": (delete_children, "?path ...?"),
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
    usage, arguments = f"path {usage}".strip(), words[2:]
    if name in _PATH_IS_OPTIONAL:
        usage, arguments = "?path?", arguments or [""]
    caller = [interp] if name in _ASKING_WHO_CALLS else []
    if not _takes(function, len(caller) + len(arguments)):
        raise WrongArgs(spelled, 2, [usage])
    named = interp.descendant(arguments[0])
    return _run((function, usage), spelled, *caller, named, *arguments[1:])
