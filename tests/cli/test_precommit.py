"""The hooks judge what is tracked, whatever else lies in the work tree."""

import shutil

import corpus
import pytest
from commandline import contents, make, python, tcl2py

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
PROJECT = {
    "pyproject.toml": '[tool.tcl2py]\nsources = ["tcl"]\noutput = "out"\nformat = false\n',
    "tcl/a.tcl": "puts a\n",
}


def git(folder, *words):
    assert corpus.run(["git", *words], folder).returncode == 0


def hook(folder, *words):
    finished = python(folder, "-P", "-m", "tcl2py.cli.precommit", *words)
    assert "Traceback" not in finished.stderr, finished.stderr
    return finished


@pytest.fixture
def repository(tmp_path):
    make(tmp_path, PROJECT)
    tcl2py(tmp_path)
    git(tmp_path, "init")
    git(tmp_path, "add", ".")
    return tmp_path


def test_an_untracked_output_fails(repository):
    make(repository, {"tcl/b.tcl": "puts b\n"})
    git(repository, "add", "tcl")
    for _ in range(2):  # the second time, the output is there already
        written = hook(repository)
        assert written.returncode == 1
        assert "to stage: out/b.py" in written.stderr
    checked = hook(repository, "--check")
    assert (checked.returncode, checked.stdout) == (1, "missing: out/b.py\n")
    git(repository, "add", "out")
    assert hook(repository).returncode == hook(repository, "--check").returncode == 0


def test_untracked_scratch_files_do_not_count(repository):
    make(repository, {"tcl/tried.tcl": "puts tried\n"})
    tcl2py(repository)
    make(repository, {"tcl/scratch.tcl": "if {\n"})
    before = contents(repository / "out")
    assert hook(repository).returncode == hook(repository, "--check").returncode == 0
    assert contents(repository / "out") == before


def test_the_output_of_a_removed_source_goes(repository):
    git(repository, "mv", "tcl/a.tcl", "tcl/c.tcl")
    assert hook(repository).returncode == 1
    assert list(contents(repository / "out")) == ["c.py"]


def test_a_moved_line_renews_the_map(repository):
    make(repository, {"tcl/a.tcl": "\n\nputs a\n"})
    assert hook(repository, "--check").returncode == hook(repository).returncode == 1
    assert hook(repository, "--check").returncode == 0


def test_an_untracked_stranger_is_not_overwritten(repository):
    make(repository, {"tcl/b.tcl": "puts b\n", "out/b.py": "mine = 1\n"})
    git(repository, "add", "tcl")
    assert "will not overwrite" in hook(repository).stderr
    assert (repository / "out/b.py").read_text() == "mine = 1\n"


def test_an_ignored_output_need_not_be_staged(repository):
    git(repository, "rm", "-r", "--cached", "out")
    make(repository, {".gitignore": "out/\n", "tcl/a.tcl": "puts changed\n"})
    assert hook(repository).returncode == 0
    assert "changed" in (repository / "out/a.py").read_text()


def test_outside_a_repository(tmp_path):
    make(tmp_path, {**PROJECT, ".git": "not a repository"})
    finished = hook(tmp_path)
    assert (finished.returncode, finished.stderr[:14]) == (1, "tcl2py: error:")
