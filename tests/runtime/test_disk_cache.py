"""The cache of compiled code: what it spares, and what it must not trust."""

import os
import sys

import commandline
import pytest

from tcl2py.runtime.core import diskcache

KEY = ("script", "text")
PROGRAM = {
    "main.tcl": """
        source lib/helper.tcl
        proc made {n} [string map {@ 2} {expr {$n * @}}]
        eval [format {foreach n {1 2} {puts %s}} {[helper [made $n]]}]
        eval "set a \\[list 1\\]; set b \\$a"
        puts [expr [join {1 2} +]]
    """,
    "lib/helper.tcl": "proc helper {n} {if {$n > 2} {return big}; return small}",
}
# Runs the command, and then says whether the parser or the options were loaded.
WATCHED = """
import sys
from tcl2py.cli import main
main(["--run", "main.tcl"])
print(any(name in sys.modules for name in ("lark", "tcl2py.grammar.lexer", "argparse")))
"""
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TCL2PY_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("TCL2PY_NO_CACHE", raising=False)
    monkeypatch.delenv("TCL2PY_CACHE_SIZE", raising=False)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    return tmp_path / "cache"


@pytest.fixture
def entry(folder):
    diskcache.DiskCache().store(KEY, "code")
    assert fetched() == "code"
    (path,) = folder.glob("*.entry")
    return path


def fetched(key=KEY, beside=None):
    return diskcache.DiskCache().fetch(key, beside)


def run(tmp_path, **environment):
    finished = commandline.python(tmp_path, "-c", WATCHED, **environment)
    assert finished.stderr == ""
    return finished.stdout.split()


def test_a_warm_start_loads_no_compiler_until_a_file_changes(folder, tmp_path):
    commandline.make(tmp_path, PROGRAM)
    assert run(tmp_path) == ["small", "big", "3", "True"]
    assert run(tmp_path, PYTHONDONTWRITEBYTECODE="1") == ["small", "big", "3", "False"]
    assert sorted(os.listdir(tmp_path / "lib")) == ["helper.tcl"]
    assert run(tmp_path, TCL2PY_NO_CACHE="1")[-1] == "True"
    helper = tmp_path / "lib/helper.tcl"
    before = helper.stat()
    helper.write_text(PROGRAM["lib/helper.tcl"].replace("2", "1"))
    os.utime(helper, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert run(tmp_path) == ["big", "big", "3", "True"]


def test_new_settings_reach_a_cached_program(folder, tmp_path):
    commandline.make(tmp_path, {"main.tcl": "puts [string length é]"})
    assert run(tmp_path) == ["1", "True"]
    commandline.make(
        tmp_path, {"pyproject.toml": '[tool.tcl2py]\nencoding = "latin-1"'}
    )
    assert run(tmp_path) == ["2", "True"]


def test_entries_are_private(folder, entry):
    assert [path.stat().st_mode & 0o777 for path in (folder, entry)] == [0o700, 0o600]


def test_another_key_or_build_misses(entry, monkeypatch):
    assert fetched(("script", "other")) is None
    monkeypatch.setattr(diskcache, "_record_of", lambda *_: [])
    monkeypatch.setattr(diskcache, "_code_files", lambda root: [("a.py", 1, 1)])
    assert fetched() is None


def test_damage_is_a_miss(entry):
    good = entry.read_bytes()
    for damaged in (b"", good[:-1], good[:-1] + b"f", good + b"x"):
        entry.write_bytes(damaged)
        assert fetched() is None
    entry.unlink()
    os.mkfifo(entry)
    assert fetched() is None
    diskcache.DiskCache().store(KEY, "new")
    assert fetched() == "new"


@pytest.mark.parametrize("mode", [0o720, 0o702])
def test_what_others_can_write_is_not_loaded(folder, entry, mode):
    for path in (entry, folder):
        path.chmod(mode)
        assert fetched() is None
        path.chmod(0o700)
    assert fetched() == "code"


@as_root
def test_what_another_user_owns_is_not_loaded(folder, entry):
    for path in (entry, folder):
        os.chown(path, 12345, -1)
        assert fetched() is None
        os.chown(path, 0, -1)


def test_nothing_is_written_to_a_shared_or_impossible_folder(folder):
    folder.write_text("in the way")
    diskcache.DiskCache().store(KEY, "code")
    assert fetched() is None
    folder.unlink()
    folder.mkdir()
    folder.chmod(0o777)
    diskcache.DiskCache().store(KEY, "code")
    assert os.listdir(folder) == []


def test_pycache_serves_if_it_is_there_and_may_be_written(
    folder, tmp_path, monkeypatch
):
    monkeypatch.setattr(sys, "pycache_prefix", None)
    beside = diskcache.place_beside(str(tmp_path / "a.tcl"), ())
    (tmp_path / "__pycache__").mkdir(0o755)
    diskcache.DiskCache().store(KEY, "code", beside)
    assert fetched(KEY, beside) == "code" and not folder.exists()
    os.unlink(beside)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    diskcache.DiskCache().store(KEY, "again", beside)
    assert fetched(KEY, beside) == "again" and not os.path.exists(beside)


def test_the_size_is_bounded_and_other_files_stay(folder, entry, monkeypatch):
    monkeypatch.setenv("TCL2PY_CACHE_SIZE", "1")
    (folder / "notes.txt").write_text("mine")
    for number in range(60):
        diskcache.DiskCache().store(("body", number), bytes(50_000))
        assert sum(path.stat().st_size for path in folder.iterdir()) <= 1 << 20
    assert fetched(("body", 59)) and fetched(("body", 0)) is None
    assert (folder / "notes.txt").exists()


def test_a_flood_of_scripts_leaves_room_for_procs(folder):
    cache = diskcache.DiskCache()
    for number in range(1500):
        cache.store(("script", number), "code")
    cache.store(("body", 0), "code")
    assert len(list(folder.glob("*.entry"))) == 1001
    assert fetched(("body", 0)) == "code"


def test_an_installers_record_tells_builds_apart(tmp_path):
    package, record = str(tmp_path / "tcl2py"), tmp_path / "tcl2py-1.0.dist-info/RECORD"
    assert diskcache._record_of(package, "1.0") == []
    record.parent.mkdir()
    record.write_text("tcl2py/api.py,sha256=one,10\n")
    first = diskcache._record_of(package, "1.0")
    record.write_text("tcl2py/api.py,sha256=two,10\n")
    assert first and diskcache._record_of(package, "1.0") not in ([], first)
