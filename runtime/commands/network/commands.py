"""`socket`."""

from __future__ import annotations

from functools import partial

from tcl2py.runtime.commands.io.channel import Channel
from tcl2py.runtime.commands.io.event_loop import event_loop
from tcl2py.runtime.commands.io.output import Channels
from tcl2py.runtime.core.registry import choose, command
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

from .addresses import parse_port, resolve
from .endpoints import Connection, Server

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tcl2py.runtime.core.interp import Interp
    from tcl2py.runtime.values.conversions import Value

_OPTIONS = ("-async", "-myaddr", "-myport", "-server")
_CLIENT_USAGE = "?-myaddr addr? ?-myport myport? ?-async? host port"
_SERVER_USAGE = "-server command ?-myaddr addr? port"


@command("socket", _CLIENT_USAGE, blind=True)
def socket(interp: Interp, *arguments: Value) -> str:
    words = [to_str(argument) for argument in arguments]
    options = _take_options(words)
    own_host, own_port = options.get("-myaddr"), int(options.get("-myport", 0))
    is_server = "-server" in options
    if is_server and own_port:
        raise TclError("option -myport is not valid for servers")
    if len(words) != (1 if is_server else 2):
        raise TclError(
            f'wrong # args: should be "socket {_CLIENT_USAGE}"'
            f' or "socket {_SERVER_USAGE}"',
            "TCL WRONGARGS",
        )
    port = parse_port(words[-1])
    if is_server:
        server = Server(interp, partial(_accept, interp, options["-server"]))
        server.listen(resolve(interp, own_host, port, local=True))
        channel = Channel(device=server)
    else:
        remotes, locals_ = resolve(interp, words[0], port, local=False), None
        if own_host or own_port:
            locals_ = resolve(interp, own_host, own_port, local=True)
        connection = Connection(interp)
        connection.connect(remotes, locals_, wait="-async" not in options)
        channel = Channel(device=connection)
    if is_server or "-async" in options:
        event_loop(interp).watched[channel] = None
    return interp.state(Channels).adopt(channel)


def _take_options(words: list[str]) -> dict[str, str]:
    options: dict[str, str] = {}
    while words and words[0].startswith("-"):
        option = choose(words.pop(0), _OPTIONS, exact=True)
        options[option] = ""
        if "-async" in options and "-server" in options:
            raise TclError("cannot set -async option for server sockets")
        if option == "-async":
            continue
        if not words:
            raise TclError(f"no argument given for {option} option")
        value = words.pop(0)
        options[option] = str(parse_port(value)) if option == "-myport" else value
    return options


def _accept(
    interp: Interp, script: str, connection: Connection, address: str, port: int
) -> None:
    if interp.deleted:
        connection.close()
        return
    channel, table = Channel(device=connection), interp.state(Channels)
    name = table.adopt(channel)
    call = f"{script} {name} {address} {port}"
    if not event_loop(interp).run_handler(interp, call) and table.get(name) is channel:
        try:
            table.detach(channel)
        except TclError:  # the script's own error is the one to report
            pass
