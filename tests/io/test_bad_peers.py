"""Bad peers and bad compressed data: Tcl's error or bounded memory, and no leak."""

import gc
import gzip
import os
import socket
import struct
import threading
import tracemalloc
import zlib
from contextlib import contextmanager

import pytest

from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

pytestmark = pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="counts /dev/fd")
PAGE = b"".join(b"row %d\n" % number for number in range(5000))
ZEROS = zlib.compressobj(wbits=-15)
# Raw data for a megabyte, which can follow itself any number of times.
MEGABYTE = ZEROS.compress(bytes(1 << 20)) + ZEROS.flush(zlib.Z_FULL_FLUSH)


@pytest.fixture
def tcl(tmp_path, monkeypatch):
    """Runs scripts, and fails a test that leaves a descriptor open."""
    monkeypatch.chdir(tmp_path)
    interp = Interp()
    gc.collect()
    before = set(os.listdir("/dev/fd"))
    yield lambda script: to_str(interp.eval(script))
    assert set(os.listdir("/dev/fd")) == before


@contextmanager
def peer(behave):
    """A server on the loopback address for one connection. Gives its port."""

    def serve():
        with listener.accept()[0] as connection:
            connection.settimeout(20)
            behave(connection)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(20)
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield listener.getsockname()[1]
        finally:
            thread.join()


def test_refused_connection(tcl):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        port = deaf.getsockname()[1]
        with pytest.raises(TclError, match="open socket: connection refused") as caught:
            tcl(f"socket 127.0.0.1 {port}")
        assert caught.value.code[:2] == ["POSIX", "ECONNREFUSED"]
        tcl(f"set s [socket -async 127.0.0.1 {port}]; puts $s early")
        with pytest.raises(TclError, match="^socket is not connected"):
            tcl("close $s")


def test_port_in_use(tcl):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        with pytest.raises(TclError, match="address already in use"):
            tcl(f"socket -server x -myaddr 127.0.0.1 {taken.getsockname()[1]}")


def test_peer_that_resets_midway(tcl):
    def reset(connection):
        connection.sendall(b"whole\r\npart")
        connection.recv(1)
        connection.setsockopt(
            socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0)
        )

    with peer(reset) as port:
        tcl(f"set s [socket 127.0.0.1 {port}]; gets $s first; puts $s {{}}; flush $s")
    assert tcl("list $first [gets $s] [eof $s]") == "whole part 1"
    with pytest.raises(TclError, match='error flushing "sock.*": broken pipe'):
        tcl("puts $s more; flush $s")
    tcl("close $s")


def test_peer_that_leaves_while_output_waits(tcl):
    with peer(lambda connection: connection.recv(1)) as port:
        tcl(f"""
            set s [socket 127.0.0.1 {port}]
            fconfigure $s -blocking 0 -translation binary
            catch {{puts $s [string repeat x 12000000]}}
            catch {{close $s}}
        """)
    assert tcl("after 50 {set idle 1}; vwait idle; chan names sock*") == ""


def test_damaged_data_in_a_channel(tcl, tmp_path):
    packed = bytearray(gzip.compress(PAGE))
    packed[-6] ^= 1
    (tmp_path / "bad").write_bytes(packed)
    tcl("set f [zlib push gunzip [open bad rb]]")
    for _ in range(2):
        with pytest.raises(TclError, match="^incorrect data check"):
            tcl("for {set i 0} {$i < 1000} {incr i} {read $f 100}")
    tcl("close $f")


def test_compressed_data_cut_short_by_the_peer(tcl):
    with peer(lambda c: c.sendall(gzip.compress(PAGE)[:3000])) as port:
        tcl(f"set s [zlib push gunzip [socket 127.0.0.1 {port}]]")
    text = tcl("read $s")
    assert 0 < len(text) < len(PAGE) and PAGE.startswith(text.encode())
    assert tcl("list [eof $s] [close $s]") == "1 {}"


@pytest.mark.parametrize(
    "start, piece, end",
    [
        ("zlib push inflate $f", "read $f 50000", "close $f"),
        ("[set z [zlib stream inflate]] put [read $f]", "$z get 50000", "close $f"),
    ],
)
def test_endless_data_takes_bounded_memory(tcl, tmp_path, start, piece, end):
    (tmp_path / "endless").write_bytes(MEGABYTE * 500)
    tcl(f"set f [open endless rb]; {start}; {piece}")
    tracemalloc.start()
    try:
        total = sum(len(tcl(piece)) for _ in range(400))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    tcl(end)
    assert total == 400 * 50000
    assert peak < 2 << 20


def chunked(body):
    pieces = [body[start : start + 999] for start in range(0, len(body), 999)]
    return b"".join(b"%x\r\n%s\r\n" % (len(each), each) for each in [*pieces, b""])


@pytest.mark.parametrize("to_channel", [False, True])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("in_chunks", [False, True])
def test_the_installed_http_package(tcl, tmp_path, in_chunks, packed, to_channel):
    if tcl("catch {package require http 2}") != "0":
        pytest.skip("Tcl's http package is not installed")
    body = gzip.compress(PAGE) if packed else PAGE
    head = [b"HTTP/1.1 200 OK", b"Content-Type: text/plain", b"Connection: close"]
    if packed:
        head.append(b"Content-Encoding: gzip")
    if in_chunks:
        head.append(b"Transfer-Encoding: chunked")
        body = chunked(body)
    else:
        head.append(b"Content-Length: %d" % len(body))

    def reply(connection):
        with connection.makefile("rb") as request:
            while request.readline().strip():
                pass
        connection.sendall(b"\r\n".join([*head, b"", body]))

    tcl("set f [open page wb]")
    option = "-channel $f" if to_channel else ""
    with peer(reply) as port:
        tcl(f"set t [http::geturl http://127.0.0.1:{port}/ -timeout 20000 {option}]")
    assert tcl("close $f; list [http::status $t] [http::ncode $t]") == "ok 200"
    page = (tmp_path / "page").read_text() if to_channel else tcl("http::data $t")
    assert page == PAGE.decode()
