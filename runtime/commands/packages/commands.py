"""The `package` command."""

from __future__ import annotations

from tcl2py.runtime.core.compiling import with_arguments
from tcl2py.runtime.core.registry import Spec, choose, command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import Signal, TclError, unsupported, wrong_args

from .isolation import drop_system_folders, policy
from .table import (
    STANDARD_LOADER,
    STANDARD_PACKAGES,
    VERSION_CONFLICT,
    Packages,
    may_load_standard,
)
from .versions import check_requirement, compare, describe, parse_version, satisfies

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_REQUIRE_USAGE = "?-exact? package ?requirement ...?"
_LACKING = {"Tk": "Tk", "Thread": "threads (the Thread package)"}


def _version(value: Value) -> str:
    text = to_str(value)
    parse_version(text)
    return text


def _forget(interp: Interp, *names: Value) -> str:
    packages = interp.state(Packages)
    for name in map(to_str, names):
        packages.catch_up(name)
        packages.provided.pop(name, None)
        packages.scripts.pop(name, None)
    return ""


def _ifneeded(
    interp: Interp, name: Value, version: Value, script: Value = None
) -> Value:
    packages, name, version = interp.state(Packages), to_str(name), _version(version)
    if script is None:
        return packages.declared(name).get(packages.spelling(name, version), "")
    packages.declare(name, version, script)
    return ""


def _names(interp: Interp) -> list[Value]:
    packages = interp.state(Packages)
    packages.catch_up()
    return list(packages.provided | packages.scripts)


def _prefer(interp: Interp, preference: Value = None) -> str:
    packages = interp.state(Packages)
    if preference is not None:
        if choose(preference, ("latest", "stable"), "preference") == "latest":
            packages.prefers_latest = True
    return "latest" if packages.prefers_latest else "stable"


def provide(interp: Interp, name: Value, version: Value = None) -> str:
    packages = interp.state(Packages)
    if version is None:
        return packages.provided.get(to_str(name), "")
    packages.provide(to_str(name), _version(version))
    return ""


def _request(option: str, first: Value, rest: Sequence[Value]) -> tuple[str, list[str]]:
    """The package that `require` or `present` asks for, and the requirements."""
    if first != "-exact":
        return to_str(first), [check_requirement(to_str(word)) for word in rest]
    if len(rest) != 2:
        raise wrong_args(f"package {option} {_REQUIRE_USAGE}")
    version = _version(rest[1])
    return to_str(rest[0]), [f"{version}-{version}"]


def _present(interp: Interp, first: Value, *rest: Value) -> str:
    name, requirements = _request("present", first, rest)
    if name in interp.state(Packages).provided:
        return _require(interp, first, *rest)
    versions = rest[1:] if first == "-exact" else requirements[:1]
    wanted = "".join(f" {to_str(v)}" for v in versions if "-" not in to_str(v))
    message = f"package {name}{wanted} is not present"
    raise TclError(message, ["TCL", "LOOKUP", "PACKAGE", name])


def _require(interp: Interp, first: Value, *rest: Value) -> str:
    name, requirements = _request("require", first, rest)
    packages = interp.state(Packages)
    if name not in packages.provided:
        if name in _LACKING:
            raise unsupported(_LACKING[name])
        if not _load(interp, name, requirements) and to_str(packages.unknown):
            _search(interp, name, requirements)
    version = packages.provided.get(name)
    if version is None:
        message = f"can't find package {name}{describe(requirements)}"
        raise TclError(message, "TCL PACKAGE UNFOUND")
    if not satisfies(version, requirements):
        raise TclError(
            f'version conflict for package "{name}":'
            f" have {version}, need{describe(requirements)}",
            VERSION_CONFLICT,
        )
    return version


def _search(interp: Interp, name: str, requirements: list[str]) -> None:
    """Load a package that nothing has declared yet, if it can be found."""
    packages = interp.state(Packages)
    preference = "installed" if interp.is_safe else policy()
    if preference == "isolated" and not packages.has_searched:
        drop_system_folders(interp)
    packages.has_searched = True
    if preference != "installed" and _load_standard(interp, name, requirements):
        return
    _ask_handler(interp, name, requirements)
    if name not in packages.provided and not _load(interp, name, requirements):
        _load_standard(interp, name, requirements)


def _load_standard(interp: Interp, name: str, requirements: list[str]) -> bool:
    """Load tcl2py's own version of a package. False if it has none that is suitable."""
    package = STANDARD_PACKAGES.get(name)
    if package is None or not satisfies(package.version, requirements):
        return False
    if not may_load_standard(interp):
        return False
    interp.state(Packages).declare(name, package.version, [STANDARD_LOADER, name])
    return _load(interp, name, requirements)


def _ask_handler(interp: Interp, name: str, requirements: list[str]) -> None:
    handler = interp.state(Packages).unknown
    try:
        _run(interp, with_arguments(handler, [name, *(requirements or ["0-"])]), "")
    except TclError as error:
        error.note('"package unknown" script')
        raise


def _run(interp: Interp, script: Value, failure: str) -> None:
    try:
        interp.eval_in(interp.global_frame, script)
    except TclError:
        raise
    except Signal as signal:
        message = f"{failure}bad return code: {signal.status}"
        raise TclError(message, "TCL PACKAGE BADRESULT") from None


def _load(interp: Interp, name: str, requirements: list[str]) -> bool:
    """Run the script of the best version. False if none is suitable."""
    packages = interp.state(Packages)
    if name in packages.loading:
        raise TclError(
            f"circular package dependency: attempt to provide {name}"
            f" {packages.loading[name]} requires {name}{describe(requirements)}",
            "TCL PACKAGE CIRCULARITY",
        )
    version = packages.best_version(name, requirements)
    if version is None:
        return False
    failure = f"attempt to provide package {name} {version} failed: "
    # `unknown` may be a script's own, or be gone.
    if name in STANDARD_PACKAGES and may_load_standard(interp):
        from .library import install_on_demand

        install_on_demand(interp, STANDARD_LOADER)
    packages.loading[name] = version
    try:
        _run(interp, packages.scripts[name][version], failure)
        provided = packages.provided.get(name)
        if provided is None:
            message = f"{failure}no version of package {name} provided"
            raise TclError(message, "TCL PACKAGE UNPROVIDED")
        if compare(provided, version):
            message = f"{failure}package {name} {provided} provided instead"
            raise TclError(message, "TCL PACKAGE WRONGPROVIDE")
    except TclError as error:
        packages.provided.pop(name, None)
        error.note(f'"package ifneeded {name} {version}" script')
        raise
    finally:
        del packages.loading[name]
    return True


def _unknown(interp: Interp, handler: Value = None) -> Value:
    packages = interp.state(Packages)
    if handler is None:
        return packages.unknown
    packages.unknown = handler
    return ""


def _vcompare(interp: Interp, first: Value, second: Value) -> int:
    return compare(to_str(first), to_str(second))


def _versions(interp: Interp, name: Value) -> list[Value]:
    return list(interp.state(Packages).declared(to_str(name)))


def _vsatisfies(interp: Interp, version: Value, first: Value, *others: Value) -> bool:
    version = _version(version)
    return satisfies(version, [check_requirement(to_str(w)) for w in (first, *others)])


_OPTIONS = {
    name: Spec(name, usage, function, blind=False, raw=False)
    for name, usage, function in (
        ("forget", "?package ...?", _forget),
        ("ifneeded", "package version ?script?", _ifneeded),
        ("names", "", _names),
        ("prefer", "?latest|stable?", _prefer),
        ("present", _REQUIRE_USAGE, _present),
        ("provide", "package ?version?", provide),
        ("require", _REQUIRE_USAGE, _require),
        ("unknown", "?command?", _unknown),
        ("vcompare", "version1 version2", _vcompare),
        ("versions", "package", _versions),
        ("vsatisfies", "version ?requirement ...?", _vsatisfies),
    )
}


@command("package", "option ?arg ...?")
def package(interp: Interp, option: Value, *arguments: Value) -> Value:
    spec = _OPTIONS[choose(option, _OPTIONS)]
    if not spec.minimum <= len(arguments) <= spec.maximum:
        raise wrong_args(f"package {spec.name} {spec.usage}".rstrip())
    return spec.function(interp, *arguments)
