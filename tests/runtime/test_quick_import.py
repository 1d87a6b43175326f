"""The runtime's own finder gives current bytecode, and leaves all else to Python."""

import os
import py_compile
import sys
import types

import corpus
import pytest

from tcl2py.runtime.quickimport import OwnModules, load

pytestmark = pytest.mark.skipif(sys.pycache_prefix is not None, reason="it is then off")


def compiled(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    return py_compile.compile(
        path, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP
    )


def find(folder, name="tcl2py.runtime.part"):
    return OwnModules.find_spec(name, [str(folder)])


@pytest.mark.parametrize("file", ["part.py", "part/__init__.py"])
def test_current_bytecode_is_run(tmp_path, file):
    compiled(tmp_path / file, "answer = 6 * 7")
    spec, module = find(tmp_path), types.ModuleType("part")
    spec.loader.exec_module(module)
    assert (module.answer, spec.origin) == (42, str(tmp_path / file))
    assert bool(spec.submodule_search_locations) == ("/" in file)


def test_an_edit_is_noticed(tmp_path):
    compiled(source := tmp_path / "part.py", "answer = 1")
    source.write_text("answer = 2")
    os.utime(source, (5, 5))
    assert find(tmp_path) is None


def test_damaged_or_missing_bytecode_is_left_to_python(tmp_path):
    cached = compiled(tmp_path / "part.py", "answer = 1")
    os.truncate(cached, 30)
    assert find(tmp_path) is None
    os.unlink(cached)
    assert find(tmp_path) is None


def test_bytecode_that_has_moved_is_left_to_python(tmp_path):
    compiled(tmp_path / "old" / "part.py", "answer = 1")
    (tmp_path / "old").rename(tmp_path / "new")
    assert find(tmp_path / "new") is None


def test_other_packages_are_not_its_business(tmp_path):
    compiled(tmp_path / "part.py", "answer = 1")
    assert find(tmp_path, "other.part") is None


def test_a_loaded_module_is_as_if_imported(tmp_path, monkeypatch):
    compiled(tmp_path / "part/__init__.py", "")
    compiled(tmp_path / "part/inner.py", "answer = 6 * 7")
    compiled(tmp_path / "broken.py", "1 / 0")
    home = types.ModuleType("tcl2py.runtime.home")
    home.__path__ = [str(tmp_path)]
    monkeypatch.setattr(sys, "modules", sys.modules | {home.__name__: home})
    with pytest.raises(ZeroDivisionError):
        load(home.__name__, "part part.inner broken")
    inner = sys.modules["tcl2py.runtime.home.part.inner"]
    assert (home.part.inner, inner.answer) == (inner, 42)
    assert inner.__package__ == home.part.__name__ == "tcl2py.runtime.home.part"
    assert "tcl2py.runtime.home.broken" not in sys.modules


def test_a_pattern_does_not_import_re(tmp_path):
    source = 'puts [regsub -all {(a+)b} [lindex [scan "x aab" "%s %s"] 1] {<\\1>}]'
    probe = "import sys; print('enum' in sys.modules)"
    text = corpus.translate(source) + probe
    (tmp_path / "main.py").write_text(text, encoding="utf-8")
    finished = corpus.run([sys.executable, "main.py"], tmp_path)
    bare = corpus.run([sys.executable, "-c", probe], tmp_path)
    assert finished.stdout == f"<aa>\n{bare.stdout}", finished.stderr
