"""A program's standard channels, and the system encoding that its locale gives."""

import os
import select
import subprocess
import sys

import corpus
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Linux's locales")
SHOW = "from tcl2py.runtime.values import charsets; print(charsets.system.name)"


def run(words, folder=None, stdin=b"", **variables):
    settings = ("LC_", "LANG", "PYTHONUTF8", "PYTHONCOERCE")
    kept = {k: v for k, v in os.environ.items() if not k.startswith(settings)}
    return subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=kept | variables,
        input=stdin,
        capture_output=True,
        check=True,
        timeout=60,
    ).stdout


@pytest.mark.parametrize(
    "variables, name",
    [
        ({}, "iso8859-1"),
        ({"LANG": "C", "PYTHONUTF8": "1"}, "iso8859-1"),
        ({"LC_ALL": "POSIX", "LANG": "C.UTF-8"}, "iso8859-1"),
        ({"LC_CTYPE": "C", "LANG": "C.UTF-8"}, "iso8859-1"),
        ({"LC_CTYPE": "C.UTF-8", "LANG": "C", "PYTHONUTF8": "1"}, "utf-8"),
        ({"LANG": "en_US.utf8"}, "utf-8"),
        ({"LANG": "de_DE.ISO-8859-15"}, "iso8859-15"),
        ({"LC_ALL": "ja_JP.eucJP"}, "euc-jp"),
        ({"LC_ALL": "xx_YY.unheard"}, "iso8859-1"),
    ],
)
def test_system_encoding(variables, name):
    assert run(["-c", SHOW], **variables).decode() == f"{name}\n"


def test_channels_and_source_use_it(tmp_path):
    (tmp_path / "word.tcl").write_bytes("set word é".encode())
    program = r"""
        source [lindex $argv 0]
        puts "[string length $word] $word \u00e9\u2192 [string length [gets stdin]]"
        puts [open out w] \u00e9
    """
    (tmp_path / "main.py").write_text(corpus.translate(program), encoding="utf-8")
    shown = run(["main.py", "word.tcl"], tmp_path, "é\n".encode(), LC_ALL="C")
    assert shown == b"2 \xc3\xa9 \xe9? 2\n"
    assert (tmp_path / "out").read_bytes() == b"\xe9\n"


def test_closing_stdout_lets_the_reader_see_the_end(tmp_path):
    program = tmp_path / "main.py"
    program.write_text(corpus.translate("puts last; close stdout; gets stdin"))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, program], **pipes) as child:
        assert os.read(child.stdout.fileno(), 99) == b"last\n"
        assert select.select([child.stdout], [], [], 20)[0]
        assert child.stdout.read() == b"" and child.poll() is None
