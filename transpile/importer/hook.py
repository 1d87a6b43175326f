"""The import hook. With a valid cache it loads nothing of the compiler."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder

from tcl2py.runtime.bridge.entry import as_error, copied_environment
from tcl2py.runtime.bridge.hosts.exports import ENVIRONMENT
from tcl2py.runtime.bridge.hosts.modules import import_hosts
from tcl2py.version import __version__

from . import cache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence
    from types import ModuleType
    from typing import Any

    from tcl2py.runtime.bridge.hosts.modules import Hosts

    from .cache import Compiled

    Environment = Mapping[str, object] | None

_SUFFIX = ".tcl"
_PACKAGE_FILE = "__init__" + _SUFFIX


def install(host: Hosts = (), *, frames: bool = False, env: Environment = None) -> None:
    """Let `import` load .tcl files.

    The public callables of each `host` module become commands in the files imported
    from now on. `frames` translates them with no assumptions. With `env`, each has its
    own copy of that for its environment. A later call adds to what earlier ones asked
    for.
    """
    names = import_hosts(host)
    _FINDER.hosts = list(dict.fromkeys([*_FINDER.hosts, *names]))
    _FINDER.frames |= frames
    if env is not None:
        _FINDER.env = copied_environment(env)
    if _FINDER not in sys.meta_path:
        finders: list[object] = [*sys.meta_path, PathFinder]
        sys.meta_path.insert(finders.index(PathFinder), _FINDER)


def uninstall() -> None:
    """Undo `install`. Modules that are already imported keep working."""
    if _FINDER in sys.meta_path:
        sys.meta_path.remove(_FINDER)
    _FINDER.hosts, _FINDER.frames, _FINDER.env = [], False, None


def import_file(
    path: str | os.PathLike[str],
    host: Hosts = (),
    *,
    frames: bool = False,
    env: Environment = None,
) -> ModuleType:
    """A new module for one Tcl file, whatever its name. It needs no `install`, and
    does not enter `sys.modules`."""
    from importlib.util import module_from_spec

    path = os.path.abspath(path)
    loader = TclLoader(path, import_hosts(host), frames, copied_environment(env))
    module = module_from_spec(loader.spec(os.path.basename(path).partition(".")[0]))
    loader.exec_module(module)
    return module


def host_commands(names: Sequence[str]) -> dict[str, Any]:
    """For `Options.hosts`: the signature of each command of each host."""
    if not names:
        return {}
    from tcl2py.runtime.bridge.hosts.signatures import signatures

    return {name: signatures(import_module(name)) for name in names}


class TclFinder:
    """Finds a .tcl file where no Python module has the name. It runs before Python's
    own search only so that a plain folder of the same name does not hide the file."""

    def __init__(self) -> None:
        self.hosts: list[str] = []
        self.frames = False
        self.env: Environment = None

    def find_spec(
        self,
        name: str,
        path: Sequence[str] | None = None,
        target: ModuleType | None = None,
    ) -> ModuleSpec | None:
        found = _search(name.rpartition(".")[2], sys.path if path is None else path)
        if found is None or self._python_has(name, path, target):
            return None
        return TclLoader(found, self.hosts, self.frames, self.env).spec(name)

    def _python_has(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None
    ) -> bool:
        for finder in list(sys.meta_path):
            if not isinstance(finder, TclFinder) and hasattr(finder, "find_spec"):
                spec = finder.find_spec(name, path, target)
                if spec is not None and spec.loader is not None:
                    return True
        return False


_FINDER = TclFinder()


def _search(name: str, folders: Iterable[object]) -> str | None:
    for folder in folders:
        if not isinstance(folder, str):
            continue
        stem = os.path.join(folder, name)
        for candidate in (os.path.join(stem, _PACKAGE_FILE), stem + _SUFFIX):
            if os.path.isfile(candidate):
                return os.path.abspath(candidate)
    return None


class TclLoader:
    def __init__(
        self, path: str, hosts: Sequence[str], frames: bool, env: Environment = None
    ) -> None:
        self.path = path
        self.hosts = hosts
        self.frames = frames
        self.env = env

    def spec(self, name: str) -> ModuleSpec:
        spec = ModuleSpec(name, self, origin=self.path)  # type: ignore[arg-type]
        spec.has_location = True
        spec.cached = cache.cache_path(self.path)
        if self.is_package(name):
            spec.submodule_search_locations = [os.path.dirname(self.path)]
        return spec

    def is_package(self, name: str) -> bool:
        return os.path.basename(self.path) == _PACKAGE_FILE

    def get_filename(self, name: str) -> str:
        return self.path

    def get_data(self, path: str) -> bytes:
        with open(path, "rb") as stream:
            return stream.read()

    def get_source(self, name: str) -> str:
        from tcl2py.runtime.values.sourcetext import SourceError, decode_source

        try:
            return decode_source(self.get_data(self.path))[0]
        except (OSError, SourceError) as failure:
            raise ImportError(f"no source for {name}", name=name) from failure

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        from tcl2py.runtime.bridge.program import FACTS, SCRIPT
        from tcl2py.runtime.values.errors import Return

        code, facts = self._compiled()
        module_globals = vars(module)
        module_globals.update({FACTS: facts, SCRIPT: self.path, ENVIRONMENT: self.env})
        try:
            try:
                exec(code, module_globals)
            except Return as signal:
                signal.leave()
        except Exception as exception:
            error = as_error(exception)
            if error is exception:
                raise
            raise error from error.__cause__

    def _compiled(self) -> Compiled:
        source, hosts = self.get_data(self.path), host_commands(self.hosts)
        commands = [
            (host, name, tuple(signature))
            for host, signatures in hosts.items()
            for name, signature in signatures.items()
        ]
        key = __version__, self.path, source, list(hosts), commands, self.frames
        compiled = cache.fetch(self.path, key)
        if compiled is None:
            from tcl2py.loading import analyse_with_sourced, parse_bytes
            from tcl2py.options import Options
            from tcl2py.output.translation import to_code

            options = Options(frames=self.frames, hosts=hosts, in_memory=True)
            parsed = parse_bytes(source, self.path)
            analysed = analyse_with_sourced(parsed, self.path, options)
            compiled = to_code(analysed.program, self.path)
            cache.store(self.path, key, analysed.consulted, compiled)
        return compiled
