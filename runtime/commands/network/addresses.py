"""Names, ports and addresses, and the failures of sockets in Tcl's words."""

from __future__ import annotations

import errno
import socket

from tcl2py.runtime.commands.system.errors import posix_error
from tcl2py.runtime.values import charsets
from tcl2py.runtime.values.conversions import as_number, to_int32, to_str
from tcl2py.runtime.values.errors import TclError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

OPENING = "couldn't open socket"
_HIGHEST_PORT = 0xFFFF
_FAMILIES = {"inet": socket.AF_INET, "inet6": socket.AF_INET6}
_WILDCARDS = ("0.0.0.0", "::")
# By name, since Windows has numbers of its own for these, and no texts.
_REASONS = {
    "EACCES": "permission denied",
    "EADDRINUSE": "address already in use",
    "EADDRNOTAVAIL": "cannot assign requested address",
    "EAFNOSUPPORT": "address family not supported by protocol",
    "ECONNABORTED": "software caused connection abort",
    "ECONNREFUSED": "connection refused",
    "ECONNRESET": "connection reset by peer",
    "EHOSTDOWN": "host is down",
    "EHOSTUNREACH": "host is unreachable",
    "ENETDOWN": "network is down",
    "ENETUNREACH": "network is unreachable",
    "ENOTCONN": "socket is not connected",
    "ETIMEDOUT": "connection timed out",
}


class Address:
    def __init__(self, family: socket.AddressFamily, place: Value) -> None:
        self.family = family
        self.place = place  # as `bind` and `connect` take it


def socket_error(action: str, cause: Exception | int) -> TclError:
    number = cause if isinstance(cause, int) else getattr(cause, "errno", None)
    name = errno.errorcode.get(number or 0, "").removeprefix("WSA")
    reason = _REASONS.get(name)
    if reason is None:
        return posix_error(action, cause)
    return TclError(
        f"{action}: {reason}" if action else reason, ["POSIX", name, reason]
    )


def parse_port(word: Value) -> int:
    """A number, or the name of a service."""
    if type(as_number(word)) is not int:
        try:
            return socket.getservbyname(to_str(word), "tcp")
        except (OSError, ValueError):
            pass  # the complaint is that it is no number
    port = to_int32(word)
    if port > _HIGHEST_PORT:
        raise TclError(f"{OPENING}: port number too high")
    return port


def resolve(interp: Interp, host: str | None, port: int, local: bool) -> list[Address]:
    """The addresses of a host. For a `local` end, no host means every interface."""
    only = interp.peek_var("::tcl::unsupported::socketAF") or ""
    try:
        found = socket.getaddrinfo(
            charsets.system.encode(host) if host else None,
            port,
            _FAMILIES.get(to_str(only), socket.AF_UNSPEC),
            socket.SOCK_STREAM,
            flags=socket.AI_PASSIVE if local else 0,
        )
    except socket.gaierror as failure:
        raise TclError(f"{OPENING}: {failure.strerror}") from None
    except (OSError, ValueError) as failure:
        raise socket_error(OPENING, failure) from None
    distinct = dict.fromkeys((family, place) for family, _, _, _, place in found)
    addresses = [Address(family, place) for family, place in distinct]
    if local:
        addresses.sort(key=lambda address: address.family != socket.AF_INET)
    return addresses


def describe(interp: Interp, place: Value) -> list[Value]:
    """The address, the host's name and the port, as `-sockname` has them."""
    address, port = place[:2]
    if address in _WILDCARDS or interp.var_exists("::tcl::unsupported::noReverseDNS"):
        return [address, address, port]
    try:
        return [address, socket.getnameinfo(place, socket.NI_NUMERICSERV)[0], port]
    except (OSError, ValueError):
        return [address, address, port]
