"""The `namespace` command."""

from __future__ import annotations

from tcl2py.runtime.core.backtrace import raise_from_script
from tcl2py.runtime.core.compiling import joined, run_script, with_arguments
from tcl2py.runtime.core.names import tail_of
from tcl2py.runtime.core.namespaces import Imported
from tcl2py.runtime.core.registry import command
from tcl2py.runtime.core.scopes import Preset, shape_for
from tcl2py.runtime.values.conversions import to_list, to_str
from tcl2py.runtime.values.errors import TclError, invalid_command, wrong_args
from tcl2py.runtime.values.globbing import glob_match

from . import namespace_ensembles  # noqa: F401
from .info import matching

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Command, Namespace
    from tcl2py.runtime.values.conversions import Value

_UPVAR_USAGE = "ns ?otherVar myVar ...?"
_WHICH_USAGE = "?-command? ?-variable? name"


def _named(interp: Interp, name: Value) -> Namespace:
    """The namespace of that name, or the current one for None."""
    current = interp.frame.namespace
    return current if name is None else current.require(to_str(name))


def _lookup_error(message: str, name: str) -> TclError:
    return TclError(message, ["TCL", "LOOKUP", "NAMESPACE", name])


@command("namespace current")
def current(interp: Interp) -> str:
    return interp.frame.namespace.full_name


@command("namespace exists", "name")
def exists(interp: Interp, name: Value) -> bool:
    return interp.frame.namespace.find(to_str(name)) is not None


@command("namespace parent", "?name?")
def parent(interp: Interp, name: Value = None) -> str:
    namespace = _named(interp, name)
    return namespace.parent.full_name if namespace.parent else ""


@command("namespace children", "?name? ?pattern?")
def children(interp: Interp, name: Value = None, pattern: Value = "*") -> list[str]:
    namespace, pattern = _named(interp, name), to_str(pattern)
    names = map(namespace.qualify, matching(namespace.children, "*"))
    if not pattern.startswith("::"):
        start = len(namespace.qualify(""))
        return [name for name in names if glob_match(pattern, name[start:])]
    return [name for name in names if glob_match(pattern, name)]


@command("namespace qualifiers", "string")
def qualifiers(name: Value) -> str:
    return to_str(name).rpartition("::")[0].rstrip(":")


@command("namespace tail", "string")
def tail(name: Value) -> str:
    return tail_of(to_str(name))


@command("namespace delete", "?name name...?")
def delete(interp: Interp, *names: Value) -> str:
    here = interp.frame.namespace
    for name in map(to_str, names):
        found = here.find(name)
        if found is None or found.dying:
            message = f'unknown namespace "{name}" in namespace delete command'
            raise _lookup_error(message, name)
    # Deleting one may delete another, so each is looked up again.
    for name in map(to_str, names):
        if found := here.find(name):
            found.delete()
    return ""


def _run_in(
    interp: Interp, namespace: Namespace, words: Sequence[Value], script: Value
) -> Value:
    frame = interp.push_namespace(namespace, words)
    try:
        return run_script(interp, script)
    except Exception as exception:
        context = f'in namespace {words[1]} "{namespace.full_name}" script'
        raise_from_script(exception, context)
    finally:
        interp.pop_frame(frame)


@command("namespace eval", "name arg ?arg...?")
def eval_(interp: Interp, name: Value, script: Value, *rest: Value) -> Value:
    namespace = interp.frame.namespace.ensure(to_str(name))
    words = ("namespace", "eval", name, script, *rest)
    return _run_in(interp, namespace, words, joined(words[3:]) if rest else script)


@command("namespace inscope", "name arg ?arg...?")
def inscope(interp: Interp, name: Value, script: Value, *rest: Value) -> Value:
    words = ("namespace", "inscope", name, script, *rest)
    script = with_arguments(script, rest) if rest else script
    return _run_in(interp, _named(interp, name), words, script)


@command("namespace code", "arg")
def code(interp: Interp, script: Value) -> Value:
    if to_str(script).startswith("::namespace inscope "):
        return script
    return ["::namespace", "inscope", interp.frame.namespace.full_name, script]


@command("namespace export", "?-clear? ?pattern pattern...?")
def export(interp: Interp, *patterns: Value) -> Value:
    exports = interp.frame.namespace.exports
    if not patterns:
        return list(exports)
    if patterns[0] == "-clear":
        exports.clear()
        interp.forget_resolutions()  # those of ensembles
        patterns = patterns[1:]
    for pattern in map(to_str, patterns):
        if "::" in pattern:
            message = f'invalid export pattern "{pattern}": pattern can\'t specify a namespace'
            raise TclError(message, "TCL EXPORT INVALID")
        if pattern not in exports:
            exports.append(pattern)
    return ""


@command("namespace import", "?-force? ?pattern pattern...?")
def import_(interp: Interp, *patterns: Value) -> Value:
    here = interp.frame.namespace
    if not patterns:
        names = matching(here.commands, "*")
        return [name for name in names if isinstance(here.commands[name], Imported)]
    force = patterns[0] == "-force"
    for pattern in map(to_str, patterns[1:] if force else patterns):
        if "auto_import" in interp.root.commands:
            interp.invoke(["auto_import", pattern], interp.root)
        source, simple = _import_source(here, pattern)
        for name in matching(source.commands, simple):
            if name in source.commands and source.is_exported(name):
                _import_one(here, source.commands[name].loaded(), pattern, force)
    return ""


def _import_source(here: Namespace, pattern: str) -> tuple[Namespace, str]:
    if not pattern:
        raise TclError("empty import pattern", "TCL IMPORT EMPTY")
    if "::" not in pattern:
        message = f'no namespace specified in import pattern "{pattern}"'
        raise TclError(message, "TCL IMPORT ORIGIN")
    source, simple = here.home_of(pattern)
    if source is None:
        raise _lookup_error(f'unknown namespace in import pattern "{pattern}"', pattern)
    if source is here:
        raise TclError(
            f'import pattern "{pattern}" tries to import from namespace "{here.name}"'
            " into itself",
            "TCL IMPORT SELF",
        )
    return source, simple


def _import_one(here: Namespace, target: Command, pattern: str, force: bool) -> None:
    previous = here.commands.get(target.name)
    if isinstance(previous, Imported) and previous.target is target:
        return
    if previous is not None and not force:
        message = f'can\'t import command "{target.name}": already exists'
        raise TclError(message, "TCL IMPORT OVERWRITE")
    link = target
    while isinstance(link, Imported):
        link = link.target
        if link is previous:
            raise TclError(
                f'import pattern "{pattern}" would create a loop containing command'
                f' "{link.full_name}"',
                "TCL IMPORT LOOP",
            )
    here.interp.define_command(here, target.name, Imported(target))


@command("namespace forget", "?pattern pattern...?")
def forget(interp: Interp, *patterns: Value) -> str:
    here = interp.frame.namespace
    for pattern in map(to_str, patterns):
        source, simple = here.home_of(pattern)
        if source is None:
            message = f'unknown namespace in namespace forget pattern "{pattern}"'
            raise _lookup_error(message, pattern)
        for imported in list(here.commands.values()):
            if not isinstance(imported, Imported):
                continue
            known_as = (
                [imported.origin(), imported.target] if "::" in pattern else [imported]
            )
            if any(
                alias.namespace is source and glob_match(simple, alias.name)
                for alias in known_as
            ):
                interp.delete_command(imported)
    return ""


@command("namespace origin", "name")
def origin(interp: Interp, name: Value) -> str:
    found = interp.frame.namespace.find_command(to_str(name))
    if found is None:
        raise invalid_command(to_str(name))
    return found.origin().full_name


@command("namespace which", _WHICH_USAGE)
def which(interp: Interp, first: Value, second: Value = None) -> str:
    option, name = ("-command", first) if second is None else (to_str(first), second)
    here = interp.frame.namespace
    if len(option) > 1 and "-command".startswith(option):
        found = here.find_command(to_str(name))
        return found.full_name if found else ""
    if len(option) > 1 and "-variable".startswith(option):
        home, simple = here.locate_variable(to_str(name))
        return home.qualify(simple) if home and home.scope.has(simple) else ""
    raise wrong_args(f"namespace which {_WHICH_USAGE}")


@command("namespace path", "?pathList?")
def path(interp: Interp, names: Value = None) -> Value:
    here = interp.frame.namespace
    if names is None:
        return [step.full_name for step in here.path if not step.dying]
    here.set_path([_named(interp, name) for name in to_list(names)])
    return ""


@command("namespace unknown", "?script?")
def unknown(interp: Interp, handler: Value = None) -> Value:
    here = interp.frame.namespace
    if handler is None:
        return here.unknown_handler or ("" if here.parent else "::unknown")
    here.unknown_handler = handler if to_list(handler) else None
    return handler


@command("namespace upvar", _UPVAR_USAGE)
def upvar(interp: Interp, name: Value, *pairs: Value) -> str:
    if len(pairs) % 2:
        raise wrong_args(f"namespace upvar {_UPVAR_USAGE}")
    namespace = interp.named.get(name) if type(name) is str else None
    if namespace is None or namespace.dying:
        namespace = _named(interp, name)
    if len(pairs) == 2:
        other, local = pairs
        var = namespace.scope.cells.get(other) if type(other) is str else None
        var = var or namespace.own_variable(to_str(other))
        interp.link(local if type(local) is str else to_str(local), var)
        return ""
    # Each method of snit starts by linking all the variables of its object.
    try:
        links = namespace.scope.presets[pairs]  # type: ignore[index]
    except (KeyError, TypeError):
        links = None
    if links is None or not interp.frame.attach_all(links):
        _link_each(interp, namespace, pairs)
    return ""


def _link_each(interp: Interp, namespace: Namespace, pairs: tuple[Value, ...]) -> None:
    cells = {}
    for other, local in zip(pairs[::2], pairs[1::2], strict=True):
        var = namespace.own_variable(other if type(other) is str else to_str(other))
        interp.link(local := local if type(local) is str else to_str(local), var)
        cells[local] = var
    is_plain = all(type(word) is str and word.isidentifier() for word in pairs)
    if is_plain and interp.frame.is_proc:
        namespace.scope.remember(pairs, Preset(cells, shape_for(cells)))
