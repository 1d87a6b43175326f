"""The devices behind `socket`: connections, and the servers that accept them."""

from __future__ import annotations

import errno
import os
import socket
from collections import deque
from functools import partial
from itertools import count

from tcl2py.runtime.commands.io.devices import Device, Wait
from tcl2py.runtime.commands.io.output import flush_stdout
from tcl2py.runtime.commands.io.waiting import ready_among

from .addresses import OPENING, Address, describe, socket_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence

    from tcl2py.runtime.commands.io.devices import Waitable
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value
    from tcl2py.runtime.values.errors import TclError

_OPTIONS = ("-connecting", "-error", "-peername", "-sockname")
# How often a server looks for a port that is free for all its addresses.
_PORT_SEARCHES = 10
# A name is never used again, since scripts keep state under it.
_numbers = count(1)


def _new_socket(family: socket.AddressFamily, local: Address | None) -> socket.socket:
    made = socket.socket(family, socket.SOCK_STREAM)
    try:
        made.setblocking(False)
        if local is not None:
            if os.name == "posix":  # on Windows this would let others take the port
                made.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            if family == socket.AF_INET6:
                made.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            made.bind(local.place)
    except OSError:
        made.close()
        raise
    return made


class _Endpoint(Device):
    def __init__(self, interp: Interp) -> None:
        self.interp = interp
        self.name = f"sock{next(_numbers):x}"
        self.sockets: list[socket.socket] = []
        self.is_connecting = False

    @property
    def line_end(self) -> str:
        return "crlf"

    def error(self, action: str, cause: Exception) -> TclError:
        return socket_error(action, cause)

    def close(self) -> None:
        self.is_connecting = False
        while self.sockets:
            self.sockets.pop().close()

    def take_failure(self) -> int:
        """The number of the latest error, which is then forgotten."""
        return self.sockets[0].getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)

    def options(self) -> Sequence[Value]:
        own = ["-sockname", self._names("-sockname")]
        try:
            return ["-peername", self._names("-peername"), *own]
        except OSError:
            return own

    def option_names(self, setting: bool) -> Sequence[str]:
        return () if setting else ("-connecting", "-peername", "-sockname")

    def get_option(self, option: str) -> Value:
        matches = [name for name in _OPTIONS if name.startswith(option)]
        if len(matches) != 1:
            return None
        if matches == ["-connecting"]:
            return int(self.is_connecting)
        try:
            if matches != ["-error"]:
                return self._names(matches[0])
            number = 0 if self.is_connecting else self.take_failure()
        except OSError as failure:
            raise socket_error(f"can't get {matches[0][1:]}", failure) from None
        return socket_error("", number).value if number else ""

    def _names(self, option: str) -> list[Value]:
        if self.is_connecting:
            return []
        places = [
            each.getpeername() if option == "-peername" else each.getsockname()
            for each in self.sockets
        ]
        return [word for place in places for word in describe(self.interp, place)]


class Connection(_Endpoint):
    readable = writable = can_half_close = True

    def __init__(self, interp: Interp, accepted: socket.socket | None = None) -> None:
        super().__init__(interp)
        self._blocking = True
        # The pairs of remote and local addresses that are still to be tried.
        self._routes: deque[tuple[Address, Address | None]] = deque()
        self._has_failed = False
        self._failure = 0
        if accepted is not None:
            accepted.setblocking(True)
            self.sockets.append(accepted)

    # Connecting

    def connect(
        self, remotes: Sequence[Address], locals_: Sequence[Address] | None, wait: bool
    ) -> None:
        """Try each address in turn. Unless `wait`, that goes on in the background."""
        for remote in remotes:
            if locals_ is None:
                self._routes.append((remote, None))
            else:
                self._routes += [
                    (remote, a) for a in locals_ if a.family == remote.family
                ]
        self._failure = errno.EHOSTUNREACH
        self._try_next()
        if wait:
            self._advance(wait=True)
        if self._has_failed:
            self.close()
            raise socket_error(OPENING, self._failure)

    def _try_next(self) -> None:
        while self._routes:
            remote, local = self._routes.popleft()
            try:
                attempt = _new_socket(remote.family, local)
                self.close()
                self.sockets.append(attempt)
                attempt.connect(remote.place)
            except BlockingIOError:
                pass
            except OSError as failure:
                self._failure = failure.errno or errno.EINVAL
                continue
            self.is_connecting = True
            return
        self.is_connecting, self._has_failed = False, True

    def _advance(self, wait: bool = False) -> None:
        if wait:
            flush_stdout()
        while self.is_connecting and ready_among(self.chores(), None if wait else 0):
            self._failure = super().take_failure()
            if self._failure:
                self._try_next()
            else:
                self.is_connecting = False
                self.set_blocking(self._blocking)

    def _connected(self) -> socket.socket:
        flush_stdout()
        self._advance(wait=self._blocking)
        if self.is_connecting:
            raise BlockingIOError
        if self._has_failed or not self.sockets:
            raise OSError(errno.ENOTCONN, "not connected")
        return self.sockets[0]

    def chores(self) -> Sequence[Wait]:
        if not self.is_connecting:
            return ()
        return [Wait(self.sockets[0], True, self._advance)]

    def take_failure(self) -> int:
        number, self._failure = self._failure, 0
        return number or super().take_failure()

    def options(self) -> Sequence[Value]:
        self._advance()
        return super().options()

    def get_option(self, option: str) -> Value:
        self._advance()
        return super().get_option(option)

    # Bytes

    def receive(self, size: int) -> bytes:
        try:
            return self._connected().recv(size)
        except ConnectionResetError:  # to Tcl, that is the end like any other
            return b""

    def send(self, data: bytes) -> int:
        return self._connected().send(data)

    def set_blocking(self, blocking: bool) -> None:
        self._blocking = blocking
        if self.sockets and not self.is_connecting:
            self.sockets[0].setblocking(blocking)

    def descriptor(self, writing: bool) -> int | None:
        return self.sockets[0].fileno() if os.name == "posix" else None

    def half_close(self, writing: bool) -> None:
        self._advance(wait=True)
        self.sockets[0].shutdown(socket.SHUT_WR if writing else socket.SHUT_RD)

    def is_ready(self, writing: bool) -> bool:
        return self._has_failed

    def waitable(self, writing: bool) -> Waitable | None:
        return None if self.is_connecting else self.sockets[0]


class Server(_Endpoint):
    """Calls `accept` with each new connection, and its peer's address and port."""

    def __init__(
        self, interp: Interp, accept: Callable[[Connection, str, int], None]
    ) -> None:
        super().__init__(interp)
        self._accept = accept

    def listen(self, addresses: Sequence[Address]) -> None:
        """Listen on one port at all of the addresses that this machine has."""
        is_any_port = addresses[0].place[1] == 0
        for _ in range(_PORT_SEARCHES if is_any_port else 1):
            self.close()
            failures = [n for address in addresses if (n := self._listen_at(address))]
            if errno.EADDRINUSE not in failures:
                break
        if not self.sockets:
            raise socket_error(OPENING, failures[0])

    def _listen_at(self, address: Address) -> int:
        """The number of the error, or 0."""
        if self.sockets:
            host, _, *scope = address.place
            port = self.sockets[0].getsockname()[1]
            address = Address(address.family, (host, port, *scope))
        made = None
        try:
            made = _new_socket(address.family, address)
            made.listen(socket.SOMAXCONN)
        except OSError as failure:
            if made is not None:
                made.close()
            return failure.errno or errno.EINVAL
        self.sockets.append(made)
        return 0

    def chores(self) -> Iterable[Wait]:
        return [Wait(each, False, partial(self._admit, each)) for each in self.sockets]

    def _admit(self, listener: socket.socket) -> None:
        try:
            accepted, (address, port, *_) = listener.accept()
        except OSError:  # the client has given up, or a script closed the server
            return
        self._accept(Connection(self.interp, accepted), address, port)
