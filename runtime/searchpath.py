"""Keeps a generated csv.py or re.py from hiding the module that the runtime means.

Python puts a program's folder first on `sys.path`. This runs before the runtime's other
imports, and moves such a folder to the end, where its host modules are still found.
"""

import os
import sys

_SUFFIXES = (".py", ".pyc")
_LIBRARIES = ("greenlet", "lark", "regex")


def is_generated(path: str) -> bool:
    from .values.generated import recorded_name

    return recorded_name(path) is not None


def _hides_a_library(folder: str) -> bool:
    try:
        return any(map(_uses_the_runtime, _named_as_libraries(folder)))
    except (OSError, TypeError, ValueError):
        return False


def _named_as_libraries(folder: str) -> list[bytes]:
    """The contents of such modules in a folder, or in a zipapp."""
    archive = sys.path_importer_cache.get(folder)
    contents = []
    if archive is not None and hasattr(archive, "get_data"):
        for name in (*sys.stdlib_module_names, *_LIBRARIES):
            for suffix in _SUFFIXES:
                try:
                    contents.append(archive.get_data(name + suffix))
                except OSError:
                    continue
        return contents
    for entry in os.listdir(folder or "."):
        name = entry.rpartition(".")[0]
        if name in sys.stdlib_module_names or name in _LIBRARIES:
            path = os.path.join(folder, entry)
            if entry.endswith(_SUFFIXES) and os.path.isfile(path):
                with open(path, "rb") as file:
                    contents.append(file.read())
    return contents


def _uses_the_runtime(module: bytes) -> bool:
    """A closer look would need the very imports that are in doubt."""
    return b"tcl2py.runtime" in module and b"globals" in module


def put_libraries_first() -> None:
    standard = os.path.dirname(getattr(os, "__file__", ""))
    ahead = sys.path.index(standard) if standard in sys.path else 1
    for folder in filter(_hides_a_library, sys.path[:ahead]):
        sys.path.remove(folder)
        sys.path.append(folder)


put_libraries_first()
