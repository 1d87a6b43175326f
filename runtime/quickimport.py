"""Finds the runtime's own modules with half the work of Python's general search.

A program loads fifty to two hundred small ones. Each is where its name says, so this only
checks that the bytecode is current (PEP 552). In any doubt, Python's search goes on.
"""

import marshal
import os
import sys
from _frozen_importlib import ModuleSpec
from _frozen_importlib_external import MAGIC_NUMBER, SourceFileLoader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import CodeType, ModuleType

_PACKAGES = ("tcl2py.runtime.", "tcl2py.grammar.")
_SUFFIX = f".{sys.implementation.cache_tag}.pyc"
_STAMPED = MAGIC_NUMBER + bytes(4)
_LOW_BITS = 0xFFFFFFFF
_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0)
_MOST_BYTES = 120_000


class OwnModule(SourceFileLoader):
    code: "CodeType"

    def exec_module(self, module: "ModuleType") -> None:
        exec(self.code, module.__dict__)
        del self.code


class OwnModules:
    @staticmethod
    def find_spec(
        name: str, path: "Sequence[str] | None", target: object = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PACKAGES) or not path:
            return None
        folder, stem = path[0], name.rpartition(".")[2]
        try:
            try:
                status = os.stat(source := f"{folder}{os.sep}{stem}.py")
            except FileNotFoundError:
                folder, stem = f"{folder}{os.sep}{stem}", "__init__"
                status = os.stat(source := f"{folder}{os.sep}{stem}.py")
            cached = f"{folder}{os.sep}__pycache__{os.sep}{stem}{_SUFFIX}"
            code = _current_code(cached, status)
        except (OSError, EOFError, TypeError, ValueError):
            return None
        if code is None or code.co_filename != source:
            return None
        loader = OwnModule(name, source)
        spec = ModuleSpec(name, loader, origin=source)
        loader.code, spec.has_location, spec.cached = code, True, cached
        if stem == "__init__":
            spec.submodule_search_locations = [folder]
        return spec


def load(package: str, names: str) -> None:
    """Import some of a package's modules, in an order that has none wait for another.

    This spares each the locks and searches of `import`, which take longer than running
    it. So it is only for a package that is itself being imported.
    """
    for name in names.split() if OwnModules in sys.meta_path else ():
        full_name = f"{package}.{name}"
        home, _, tail = full_name.rpartition(".")
        parent = sys.modules.get(home)
        if parent is None or full_name in sys.modules:
            continue
        spec = OwnModules.find_spec(full_name, parent.__path__)
        if spec is None or spec.loader is None:
            return
        module = sys.modules[full_name] = type(sys)(full_name)
        module.__spec__, module.__loader__, module.__file__ = (
            spec,
            spec.loader,
            spec.origin,
        )
        module.__package__ = spec.parent
        if spec.submodule_search_locations is not None:
            module.__path__ = spec.submodule_search_locations
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[full_name]
            raise
        setattr(parent, tail, module)


def _current_code(cached: str, source: os.stat_result) -> "CodeType | None":
    descriptor = os.open(cached, _FLAGS)
    try:
        data = os.read(descriptor, _MOST_BYTES)
    finally:
        os.close(descriptor)
    stamp = int(source.st_mtime) & _LOW_BITS | (source.st_size & _LOW_BITS) << 32
    if not data.startswith(_STAMPED + stamp.to_bytes(8, "little")):
        return None
    code: CodeType = marshal.loads(data[16:])
    return code


if not sys.flags.optimize and sys.pycache_prefix is None:
    sys.meta_path.insert(0, OwnModules)
