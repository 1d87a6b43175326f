"""Translate Tcl 8.6 into Python, import it as Python, and let it call Python."""

__all__ = [
    "Block",
    "Break",
    "Continue",
    "Interp",
    "TclError",
    "Variable",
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
    "Block": "runtime.bridge.hosts.interpreter",
    "Break": "runtime.values.errors",
    "Continue": "runtime.values.errors",
    "Interp": "runtime.bridge.hosts.interpreter",
    "Variable": "runtime.bridge.hosts.interpreter",
    "TclError": "runtime.values.errors",
    "__version__": "version",
    "bus_index": "runtime.bridge.hosts.modules",
    "import_file": "importer.hook",
    "install": "importer.hook",
    "uninstall": "importer.hook",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .api import (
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
    from .runtime.bridge.hosts.interpreter import Block, Interp, Variable
    from .runtime.bridge.hosts.modules import bus_index
    from .runtime.values.errors import Break, Continue, TclError
    from .version import __version__ as __version__
else:

    def __getattr__(name: str) -> object:
        if name not in __all__ and name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = __import__(f"{__name__}.{_HOMES.get(name, 'api')}", fromlist=[name])
        value = globals()[name] = getattr(home, name)
        return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_HOMES})
