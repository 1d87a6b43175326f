"""Translate Tcl 8.6 into Python, import it as Python, and let it call Python."""

__version__ = "0.1.0"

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
    "TclError": "runtime.errors",
    "bus_index": "runtime.hosting",
    "import_file": "importing",
    "install": "importing",
    "uninstall": "importing",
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
    from .importing import import_file, install, uninstall
    from .runtime.errors import TclError
    from .runtime.hosting import bus_index
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = __import__(f"{__name__}.{_HOMES.get(name, 'api')}", fromlist=[name])
        value = globals()[name] = getattr(home, name)
        return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
