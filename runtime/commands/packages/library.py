"""Commands that tclsh defines only when they are first called. So does `unknown` here,
which leaves their names free for scripts and out of `info commands`."""

from __future__ import annotations

from tcl2py.runtime.commands.system.paths import join
from tcl2py.runtime.core.registry import Builtin, Spec, choose, load_family
from tcl2py.runtime.values.conversions import to_index, to_list, to_str
from tcl2py.runtime.values.errors import (
    TclError,
    invalid_command,
    unsupported,
    wrong_args,
)

from .table import STANDARD_LOADER, STANDARD_PACKAGES, Packages, may_load_standard
from .versions import parse_version

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_CREATE_USAGE = (
    "::pkg::create -name packageName -version packageVersion"
    "?-load {filename ?{procs}?}? ... ?-source {filename ?{procs}?}? ..."
)
# The seam to the `interps` family, which stands above this one.
_SAFE_BASE = "interps.safe_base"
_LACKING = (
    "::tcl::pkgconfig auto_mkindex auto_mkindex_old history pkg_mkIndex tcl_findLibrary"
).split()


def _auto_reset(interp: Interp) -> str:
    from .autoloading import AutoLoading

    index = interp.find_array("::auto_index")
    for name in list(index.snapshot()) if index else ():
        if found := interp.root.find_command(name):
            interp.delete_command(found)
    interp.unset_var("::auto_index", complain=False)
    interp.state(AutoLoading).indexed_path = None
    return ""


def _package_setup(
    interp: Interp, folder: Value, name: Value, version: Value, files: Value
) -> str:
    """Provide a package whose commands load as they are first called."""
    parse_version(to_str(version))
    interp.state(Packages).provide(to_str(name), to_str(version))
    for entry in to_list(files):
        file, kind, commands = [*to_list(entry), "", "", ""][:3]
        path = join(folder, file)
        script = ["load", path, name] if kind == "load" else ["source", path]
        for command in to_list(commands):
            interp.set_var("::auto_index", script, to_str(command))
    return ""


def _provide_standard(interp: Interp, name: Value) -> str:
    name = choose(name, STANDARD_PACKAGES, "package", exact=True)
    if not may_load_standard(interp):
        raise invalid_command("source")
    package = STANDARD_PACKAGES[name]
    interp.state(Packages).provide(name, package.version)
    load_family(package.module).install(interp)
    return ""


def _package_create(*words: Value) -> str:
    """The line of an index file that declares a package."""
    if len(words) < 6:
        raise wrong_args(_CREATE_USAGE)
    given: dict[str, list[Value]] = {
        option: [] for option in ("-name", "-version", "-load", "-source")
    }
    for position in range(0, len(words), 2):
        option = to_str(words[position])
        if option not in given:
            shown = to_str(words[position + 1 : position + 2])
            raise TclError(f'unknown option "{shown}": should be "{_CREATE_USAGE}"')
        if position + 1 == len(words):
            raise TclError(f'value for "{option}" missing: should be "{_CREATE_USAGE}"')
        given[option].append(words[position + 1])
    for option in ("-name", "-version"):
        if not given[option]:
            raise TclError(f'value for "{option}" missing: should be "{_CREATE_USAGE}"')
    if not given["-load"] + given["-source"]:
        raise TclError("at least one of -load and -source must be given")
    package = to_str([given["-name"][-1], given["-version"][-1]])
    steps, lazy = [], []
    for kind in ("load", "source"):
        for entry in given[f"-{kind}"]:
            file, commands = [*to_list(entry), "", ""][:2]
            if to_list(commands):
                lazy.append([file, kind, commands])
            else:
                steps.append(f"[list {kind} [file join $dir {to_str([file])}]]")
    if lazy:
        steps.append(f"[list tclPkgSetup $dir {package} {to_str([lazy])}]")
    return f"package ifneeded {package} " + "\\n".join(steps)


def _word_edges(text: str) -> Iterator[tuple[int, bool]]:
    """Each inner position at which a word starts or ends, and whether it starts."""
    inside = [character.isalnum() or character == "_" for character in text]
    for position in range(1, len(text)):
        if inside[position] != inside[position - 1]:
            yield position, inside[position]


def _edge_after(text: Value, start: Value, kinds: tuple[bool, ...]) -> int:
    text = to_str(text)
    start = to_index(start, len(text) - 1)
    return next((p for p, kind in _word_edges(text) if p > start and kind in kinds), -1)


def _end_of_word(text: Value, start: Value) -> int:
    return _edge_after(text, start, (False,))


def _start_of_next_word(text: Value, start: Value) -> int:
    return _edge_after(text, start, (True,))


def _word_break_after(text: Value, start: Value) -> int:
    return _edge_after(text, start, (False, True))


def _start_of_previous_word(text: Value, start: Value) -> int:
    text = to_str(text)
    start = to_index(start, len(text) - 1)
    starts = (p - 1 for p, begins in _word_edges(" " + text) if begins and p <= start)
    return max(starts, default=-1)


def _word_break_before(text: Value, start: Value) -> int:
    text = to_str(text)
    start = to_index(start, len(text) - 1)
    return max((p for p, _ in _word_edges(text) if p <= start), default=-1)


_COMMANDS: dict[str, tuple[str, Callable[..., Value]]] = {
    "::pkg::create": ("?arg ...?", _package_create),
    STANDARD_LOADER: ("package", _provide_standard),
    "auto_reset": ("", _auto_reset),
    "tclPkgSetup": ("dir pkg version files", _package_setup),
    "tcl_endOfWord": ("str start", _end_of_word),
    "tcl_startOfNextWord": ("str start", _start_of_next_word),
    "tcl_startOfPreviousWord": ("str start", _start_of_previous_word),
    "tcl_wordBreakAfter": ("str start", _word_break_after),
    "tcl_wordBreakBefore": ("str start", _word_break_before),
}


def _install_safe_base(interp: Interp, name: str) -> bool:
    if interp.is_safe:  # it would choose the folders of its own child
        raise unsupported("the Safe Base within a safe interpreter")
    load_family(_SAFE_BASE).install(interp)
    return interp.root.find_command(name) is not None


def install_on_demand(interp: Interp, name: str) -> bool:
    """Define the command that has this key in tclsh's own index, if one does."""
    if name in _LACKING:
        raise unsupported(f"the {name} command")
    if name == "parray":  # always there, but scripts ask for it to be loaded
        return True
    if name.startswith("::safe::"):
        return _install_safe_base(interp, name)
    if name not in _COMMANDS:
        return False
    home, tail = interp.root.home_of(name, create=True)
    assert home is not None
    spec = Spec(name, *_COMMANDS[name], blind=False, raw=False)
    interp.define_command(home, tail, Builtin(spec))
    return True
