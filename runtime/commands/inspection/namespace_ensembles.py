"""`namespace ensemble`."""

from __future__ import annotations

from tcl2py.runtime.core.ensembles import Ensemble
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_bool, to_dict, to_list, to_str
from tcl2py.runtime.values.errors import TclError, wrong_args

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.core.namespaces import Namespace
    from tcl2py.runtime.values.conversions import Value

# Each option that can be changed, and its attribute of an Ensemble.
_ATTRIBUTES = {
    "-map": "mapping",
    "-parameters": "parameters",
    "-prefixes": "prefixes",
    "-subcommands": "subcommands",
    "-unknown": "unknown",
}
_CREATE_OPTIONS = sorted([*_ATTRIBUTES, "-command"])
_CONFIGURE_OPTIONS = sorted([*_ATTRIBUTES, "-namespace"])


@command("namespace ensemble", "subcommand ?arg ...?")
def ensemble(interp: Interp, subcommand: Value, *arguments: Value) -> Value:
    here = interp.frame.namespace
    if here.dying:
        message = "tried to manipulate ensemble of deleted namespace"
        raise TclError(message, "TCL ENSEMBLE DEAD")
    action = _ACTIONS[choose(subcommand, _ACTIONS, "subcommand")]
    return action(here, arguments)


def _parse_setting(here: Namespace, option: str, value: Value) -> Value:
    if option == "-prefixes":
        return to_bool(value)
    if option == "-map":
        return {word: _target(here, words) for word, words in to_dict(value).items()}
    if option == "-namespace":
        raise TclError("option -namespace is read-only", "TCL ENSEMBLE READ_ONLY")
    if option == "-command":
        return to_str(value)
    words = to_list(value)
    return list(words if option == "-unknown" else map(to_str, words))


def _target(here: Namespace, prefix: Value) -> Value:
    """A command prefix of `-map`, with its command qualified."""
    words = to_list(prefix)
    if not words:
        message = "ensemble subcommand implementations must be non-empty lists"
        raise TclError(message, "TCL ENSEMBLE EMPTY_TARGET")
    name = to_str(words[0])
    return prefix if name.startswith("::") else [here.qualify(name), *words[1:]]


def _parse_settings(
    here: Namespace, words: Sequence[Value], options: Sequence[str]
) -> dict[str, Value]:
    settings = {}
    for word, value in zip(words[::2], words[1::2], strict=True):
        option = choose(word, options)
        settings[option] = _parse_setting(here, option, value)
    return settings


def _apply(target: Ensemble, settings: dict[str, Value]) -> None:
    for option, value in settings.items():
        setattr(target, _ATTRIBUTES[option], value)
    target.forget_resolutions()


def _create(here: Namespace, arguments: Sequence[Value]) -> Value:
    if len(arguments) % 2:
        raise wrong_args("namespace ensemble create ?option value ...?")
    settings = _parse_settings(here, arguments, _CREATE_OPTIONS)
    home, name = here.home_of(settings.pop("-command", here.full_name), create=True)
    assert home is not None
    created = Ensemble(here)
    _apply(created, settings)
    here.interp.define_command(home, name, created)
    return created.full_name


def _exists(here: Namespace, arguments: Sequence[Value]) -> Value:
    if len(arguments) != 1:
        raise wrong_args("namespace ensemble exists cmdname")
    found = here.find_command(to_str(arguments[0]))
    return found is not None and isinstance(found.origin(), Ensemble)


def _configure(here: Namespace, arguments: Sequence[Value]) -> Value:
    if len(arguments) != 2 and len(arguments) % 2 == 0:
        raise wrong_args(
            "namespace ensemble configure cmdname ?-option value ...? ?arg ...?"
        )
    name = to_str(arguments[0])
    found = here.require_command(name).origin()
    if not isinstance(found, Ensemble):
        message = f'"{name}" is not an ensemble command'
        raise TclError(message, ["TCL", "LOOKUP", "ENSEMBLE", name])
    if len(arguments) == 1:
        return {option: _setting(found, option) for option in _CONFIGURE_OPTIONS}
    if len(arguments) == 2:
        return _setting(found, choose(arguments[1], _CONFIGURE_OPTIONS))
    settings = _parse_settings(here, arguments[1:], _CONFIGURE_OPTIONS)
    if not _only_extends(found, settings):
        here.interp.intercept(found)
    _apply(found, settings)
    return ""


def _only_extends(target: Ensemble, settings: dict[str, Value]) -> bool:
    """Whether each mapped subcommand keeps its meaning, so that code which was
    compiled with them stays right."""
    if not target.mapping or settings.keys() - {"-map", "-unknown"}:
        return False
    mapping = settings.get("-map", target.mapping)
    return all(
        (new := mapping.get(word, "")) is prefix or to_str(new) == to_str(prefix)
        for word, prefix in target.mapping.items()
    )


def _setting(target: Ensemble, option: str) -> Value:
    if option == "-namespace":
        return target.home.full_name
    return getattr(target, _ATTRIBUTES[option])


_ACTIONS = {"configure": _configure, "create": _create, "exists": _exists}
