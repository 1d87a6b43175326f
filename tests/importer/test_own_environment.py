"""An interpreter or imported file with an environment of its own."""

import os
import sys

import pytest

import tcl2py


def test_one_file_does_not_leak_into_the_next(tmp_path, monkeypatch):
    monkeypatch.setenv("OUTER", "process")
    path = tmp_path / "config.tcl"
    path.write_text("set before [array names env]; set env(MADE) 1; unset env(GIVEN)")
    given = {"GIVEN": tmp_path}
    for _ in range(2):
        config = tcl2py.import_file(path, env=given)
        assert (tcl2py.to_list(config.before), config.env) == (["GIVEN"], {"MADE": "1"})
    assert "MADE" not in os.environ and given == {"GIVEN": tmp_path}


def test_each_module_of_the_hook_has_a_copy(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    tcl2py.install(env={"COUNT": 1})
    try:
        for name in ("own_first", "own_second"):
            (tmp_path / f"{name}.tcl").write_text("incr env(COUNT)")
            assert __import__(name).env == {"COUNT": "2"}
            del sys.modules[name]
    finally:
        tcl2py.uninstall()


def test_children_and_programs_get_it(monkeypatch):
    monkeypatch.setenv("OUTER", "process")
    interp = tcl2py.Interp(env={k: v for k, v in os.environ.items() if k != "OUTER"})
    interp.eval("interp create child; child eval {set env(INNER) own}")
    code = "import os; print(os.getenv('INNER'), os.getenv('OUTER'))"
    assert interp.call("exec", sys.executable, "-c", code) == "own None"
    assert "INNER" not in os.environ and "env(OUTER)" not in interp
    assert tcl2py.Interp()["env(OUTER)"] == "process"


@pytest.mark.parametrize("env", [{"A=B": "1"}, {"": "1"}, {"A": "\0"}, {1: "1"}])
def test_what_no_environment_can_hold(env):
    with pytest.raises(ValueError, match="an environment cannot hold"):
        tcl2py.Interp(env=env)
