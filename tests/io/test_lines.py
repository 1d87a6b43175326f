"""Lines are decoded ahead, and nothing that a script does may show it."""

import pytest

from tcl2py.runtime.commands.io.commands import lines, read_line
from tcl2py.runtime.commands.system import platforms
from tcl2py.runtime.core.interp import Interp
from tcl2py.runtime.values.conversions import to_str
from tcl2py.runtime.values.errors import TclError

LINES = [f"lïne {number}" for number in range(900)]


@pytest.fixture
def interp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Interp()


def opened(interp, ending="\n", access="r"):
    with open("data", "wb") as file:
        file.write(ending.join(LINES).encode())
    name = interp.call("open", "data", access)
    interp.call("fconfigure", name, "-encoding", "utf-8")
    return name


def start_of(number, ending="\n"):
    return sum(len((line + ending).encode()) for line in LINES[:number])


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_line_then_none(interp, ending):
    name = opened(interp, ending)
    assert list(lines(interp, name)) == LINES
    assert read_line(interp, name) is None
    assert interp.call("eof", name)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_leaving_the_loop_keeps_the_position(interp, ending):
    name = opened(interp, ending)
    for line in lines(interp, name):
        if line == LINES[20]:
            break
    assert not interp.call("eof", name)
    assert interp.call("tell", name) == start_of(21, ending)
    assert interp.call("read", name, 7) == LINES[21]


def test_the_body_reads_seeks_and_reconfigures(interp):
    name, seen = opened(interp), []
    for line in lines(interp, name):
        seen.append(line)
        if line == LINES[10]:
            assert read_line(interp, name) == LINES[11]
        elif line == LINES[20]:
            interp.call("read", name, 5)
        elif line == LINES[30]:
            interp.call("seek", name, start_of(890))
        elif line == LINES[898]:
            interp.call("fconfigure", name, "-encoding", "iso8859-1")
    early = [*LINES[:11], *LINES[12:21], "21", *LINES[22:31]]
    assert seen == [*early, *LINES[890:899], "lÃ¯ne 899"]


def test_the_body_writes_where_it_has_read_to(interp):
    name = opened(interp, access="r+")
    reader = lines(interp, name)
    for _ in range(10):
        next(reader)
    interp.call("puts", "-nonewline", name, "L")
    assert next(reader) == "ïne 10"
    interp.call("seek", name, start_of(10))
    assert next(reader) == "Lïne 10"


@pytest.mark.parametrize(
    "script", ["close $f", "interp transfer {} $f [interp create]"]
)
def test_the_body_takes_the_channel_away(interp, script):
    name, seen = opened(interp), []
    interp.set_var("f", name)
    with pytest.raises(TclError, match="can not find channel"):
        for line in lines(interp, name):
            seen.append(line)
            if len(seen) == 10:
                interp.eval(script)
    assert seen == LINES[:10]


def test_output_leaves_in_whole_blocks(interp):
    name = interp.call("open", "out", "wb")
    for _ in range(50):
        interp.call("puts", name, "x" * 99)
    assert interp.call("file", "size", "out") == 4096
    assert interp.call("chan", "pending", "output", name) == 904
    interp.call("close", name)


def test_defaults_follow_the_platform(interp, monkeypatch, tmp_path):
    for fact, value in {"line_end": "crlf", "eof_character": "\x1a"}.items():
        monkeypatch.setattr(platforms.current, fact, value)
    interp.eval(r'set f [open out w]; puts $f "a\x1ab"; close $f')
    assert (tmp_path / "out").read_bytes() == b"a\x1ab\r\n"
    script = "set f [open out r+]; list [fconfigure $f -eofchar] [read $f] [close $f]"
    assert to_str(interp.eval(script)) == "{\x1a {}} a {}"


def test_pipes_that_cannot_be_polled_are_refused(interp, monkeypatch):
    monkeypatch.setattr(platforms.current, "can_poll_pipes", False)
    interp.eval("lassign [chan pipe] r w")
    for script in ("fileevent $r readable x", "fconfigure $r -blocking 0"):
        with pytest.raises(TclError, match="does not support"):
            interp.eval(script)
    interp.set_var("f", opened(interp))
    interp.eval("close $r; close $w; fconfigure $f -blocking 0")
    interp.eval("fileevent $f readable {gets $f line}; vwait line; close $f")
    assert interp.get_var("line") == LINES[0]
