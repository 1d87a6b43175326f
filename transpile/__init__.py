"""Translate Tcl 8.6 into Python, import it as Python, and let it call Python."""

from .version import __version__ as __version__

__all__ = [
    "Interp",
    "TclError",
    "bus_index",
    "import_file",
    "install",
    "to_bool",
    "to_bytes",
    "to_dict",
    "to_float",
    "to_int",
    "to_list",
    "to_str",
    "transpile",
    "uninstall",
]

# All generated code imports this package, so each name is loaded on first use.
_HOMES = {
    "TclError": "runtime.values.errors",
    "bus_index": "runtime.bridge.host_modules",
    "import_file": "importer.hook",
    "install": "importer.hook",
    "uninstall": "importer.hook",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .api import (
        Interp,
        to_bool,
        to_bytes,
        to_dict,
        to_float,
        to_int,
        to_list,
        to_str,
        transpile,
    )
    from .importer.hook import import_file, install, uninstall
    from .runtime.bridge.host_modules import bus_index
    from .runtime.values.errors import TclError
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = __import__(f"{__name__}.{_HOMES.get(name, 'api')}", fromlist=[name])
        value = globals()[name] = getattr(home, name)
        return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
