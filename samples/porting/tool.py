"""The commands of the design tool, here over a design of three cells."""

from fnmatch import fnmatchcase

import tcl2py

_AREAS = {"u_alu": 12.0, "u_mux": 2.5, "u_ram": 48.0}

unknown = tcl2py.bus_index


def get_cells(pattern: str) -> list[str]:
    return [cell for cell in _AREAS if fnmatchcase(cell, pattern)]


def get_property(name: str, cell: str) -> float:
    return {"AREA": _AREAS}[name][cell]


def create_clock(port: str, *, period: float, name: str = "") -> None:
    print(f"clock {name or port}: {1000 / period:.0f} MHz")


def set_false_path(*, to: str) -> None:
    print(f"false path to {to}")
