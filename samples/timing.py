"""A timing tool's commands, as a host for constraints.tcl."""

from dataclasses import dataclass
from fnmatch import fnmatchcase

import tcl2py

# Tcl runs the `3` of `data[3]` as a command. This gives `[3]` back.
unknown = tcl2py.bus_index


@dataclass(frozen=True)
class _Port:
    name: str

    def __str__(self) -> str:
        return self.name


_PORTS = [
    _Port(name)
    for name in (
        "clk",
        "reset",
        *(f"data[{bit}]" for bit in range(4)),
        *(f"result[{bit}]" for bit in range(2)),
    )
]
_periods: dict[str, float] = {}
_constraints: list[str] = []


def get_ports(patterns: list[str]) -> list[_Port]:
    found = []
    for pattern in patterns:
        literal_brackets = pattern.replace("[", "[[]")
        matches = [port for port in _PORTS if fnmatchcase(port.name, literal_brackets)]
        if not matches:
            raise LookupError(f"no port matches {pattern}")
        found += matches
    return found


def create_clock(
    sources: list[_Port], *, name: str, period: float, add: bool = False
) -> None:
    _periods[name] = period
    kind = "added clock" if add else "clock"
    _constraints.append(f"{kind} {name}, {period} ns, on {_names(sources)}")


def set_input_delay(
    delay: float, ports: list[_Port], *, clock: str, max: bool = False
) -> None:
    _delay("latest input" if max else "input", delay, ports, clock)


def set_output_delay(delay: float, ports: list[_Port], *, clock: str) -> None:
    _delay("output", delay, ports, clock)


def set_false_path(*, from_: list[_Port], to: list[_Port]) -> None:
    _constraints.append(f"false path from {_names(from_)} to {_names(to)}")


def report_constraints() -> None:
    print(*_constraints, sep="\n")


def _delay(kind: str, delay: float, ports: list[_Port], clock: str) -> None:
    share = delay / _periods[clock]
    _constraints.append(f"{kind} {_names(ports)}: {delay} ns, {share:.1%} of {clock}")


def _names(ports: list[_Port]) -> str:
    return " ".join(port.name for port in ports)
