"""What an interpreter knows about packages."""

from __future__ import annotations

import os

from tcl2py.runtime.values.errors import TclError

from .versions import compare, is_stable, satisfies

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Sequence

    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_USUAL_HANDLER = "::tcl::tm::UnknownHandler ::tclPkgUnknown"
VERSION_CONFLICT = "TCL PACKAGE VERSIONCONFLICT"
# The command in the script that loads a standard package.
STANDARD_LOADER = "::tcl::ProvideStandard"


class StandardPackage:
    """A package that tcl2py has itself. `module` is below `commands`, and has an
    `install(interp)`."""

    def __init__(self, version: str, module: str) -> None:
        self.version = version
        self.module = module


# The seam to the `standard` family, which stands above this one.
STANDARD_PACKAGES = {
    "msgcat": StandardPackage("1.6.1", "standard.msgcat.commands"),
    "platform": StandardPackage("1.0.19", "standard.platforms"),
    "tcltest": StandardPackage("2.5.5", "standard.tcltest.setup"),
}


def may_load_standard(interp: Interp) -> bool:
    """In tclsh they are files, which a safe interpreter cannot read."""
    return not interp.is_safe and interp.root.find_command("source") is not None


class Packages:
    """Reading an index file means compiling it, so the search for one package
    postpones those that only declare others. Whatever then looks at a package's
    declarations first catches up on the work that concerns it, in the original order.
    """

    def __init__(self, interp: Interp) -> None:
        self.provided = {"Tcl": "8.6.13", "TclOO": "1.1.0", "zlib": "2.0.1"}
        self.scripts: dict[str, dict[str, Value]] = {}  # by name, then version
        self.loading: dict[str, str] = {}  # the version whose script is running
        self.unknown: Value = "" if interp.is_safe else _USUAL_HANDLER
        self.prefers_latest = "TCL_PKG_PREFER_LATEST" in os.environ
        self.has_searched = False
        self.postponed: dict[int, Callable[[], None]] = {}
        self._count = 0
        # For each package, the numbers of the work that concerned it.
        self._concerning: dict[str, list[int]] = {}
        # The numbers of the work that comes after what is being caught up on. What
        # that postpones in turn is part of it, so does not come after.
        self._later: list[range] = []

    def postpone(self, names: Collection[str], work: Callable[[], None]) -> int:
        self._count += 1
        self.postponed[self._count] = work
        for name in names:
            self._concerning.setdefault(name, []).append(self._count)
        return self._count

    def catch_up(self, name: str | None = None) -> None:
        """Do the postponed work that concerns a package, or all of it."""
        while due := self._first_due(name):
            self._later.append(range(due, self._count + 1))
            try:
                self.postponed.pop(due)()
            finally:
                self._later.pop()

    def _first_due(self, name: str | None) -> int | None:
        for number in (
            self.postponed if name is None else self._concerning.get(name, ())
        ):
            if number in self.postponed:
                if not any(number in later for later in self._later):
                    return number
        return None

    def declared(self, name: str) -> dict[str, Value]:
        """The scripts that load a package, by version."""
        self.catch_up(name)
        return self.scripts.get(name, {})

    def spelling(self, name: str, version: str) -> str:
        """How a version was first written: `1.0` and `1` are the same one."""
        same = (known for known in self.declared(name) if not compare(known, version))
        return next(same, version)

    def declare(self, name: str, version: str, script: Value) -> None:
        version = self.spelling(name, version)
        self.scripts.setdefault(name, {})[version] = script

    def provide(self, name: str, version: str) -> None:
        earlier = self.provided.setdefault(name, version)
        if compare(earlier, version):
            raise TclError(
                f'conflicting versions provided for package "{name}":'
                f" {earlier}, then {version}",
                VERSION_CONFLICT,
            )

    def best_version(self, name: str, requirements: Sequence[str]) -> str | None:
        suitable = [v for v in self.declared(name) if satisfies(v, requirements)]
        if not self.prefers_latest:
            suitable = list(filter(is_stable, suitable)) or suitable
        best = None
        for version in suitable:
            if best is None or compare(version, best) > 0:
                best = version
        return best
