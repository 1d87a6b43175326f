"""The samples are snapshots of generated Python. UPDATE_SAMPLES=1 rewrites them."""

import ast
import os
import re
import shutil
from pathlib import Path

import corpus
import pytest
from commandline import python, tcl2py

from tcl2py.cli.comparing import same_module

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
HOSTS = {"constraints": ["--host", "timing"]}
NAMES = sorted(path.stem for path in SAMPLES.glob("*.tcl"))
PORTED = sorted(f"ported/{path.stem}" for path in SAMPLES.glob("ported/*.tcl"))


def kept(path, text):
    """What a file holds, which should be this text."""
    if os.environ.get("UPDATE_SAMPLES"):
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", NAMES)
def test_sample_is_current(name):
    generated = tcl2py(SAMPLES, *HOSTS.get(name, []), f"{name}.tcl").stdout
    assert same_module(kept(SAMPLES / f"{name}.py", generated), generated)


@pytest.mark.parametrize("name", PORTED)
def test_ported_sample_is_current(name):
    ported = tcl2py(SAMPLES, "--port", f"{name}.tcl").stdout
    assert code_of(kept(SAMPLES / f"{name}.py", ported)) == code_of(ported)


def code_of(text):
    """A module without its layout, which differs between releases of Black."""
    return ast.dump(ast.parse(text)), re.findall(r"# .*", text)


@pytest.mark.skipif(not shutil.which("tclsh"), reason="needs tclsh")
@pytest.mark.parametrize("name", sorted({*NAMES, *PORTED} - HOSTS.keys()))
def test_sample_prints_what_tclsh_prints(name):
    expected = corpus.outcome(corpus.run(["tclsh", f"{name}.tcl"], SAMPLES))
    assert corpus.outcome(python(SAMPLES, f"{name}.py")) == expected


def test_porting_guide_is_true(tmp_path):
    project = tmp_path / "porting"
    shutil.copytree(
        SAMPLES / "porting", project, ignore=shutil.ignore_patterns("ported")
    )

    def session(found):
        finished = tcl2py(project, *found[2].split())
        assert finished.returncode == 0
        return found[1] + finished.stdout

    def listing(found):
        text = (project / found[2]).read_text(encoding="utf-8")
        snapshot = kept(SAMPLES / "porting" / found[2], text)
        if found[2].endswith(".py"):
            assert code_of(snapshot) == code_of(text)
        return found[1] + snapshot

    guide = ROOT / "docs/porting.md"
    page = guide.read_text(encoding="utf-8")
    page, sessions = re.subn(r"(```console\n\$ tcl2py (.*)\n)[^`]*", session, page)
    page, listings = re.subn(r"(/porting/(\S+)\):\n\n```\w+\n)[^`]*", listing, page)
    assert (sessions, listings) == (2, 6)
    assert kept(guide, page) == page
    path = os.pathsep.join([".", "ported"])
    tested = python(project, "-m", "pytest", "-q", PYTHONPATH=path)
    assert "2 passed" in tested.stdout


def test_readme_shows_real_output():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for language, suffix in (("tcl", "tcl"), ("python", "py")):
        samples = [path.read_text("utf-8") for path in SAMPLES.rglob(f"*.{suffix}")]
        excerpts = [
            part.split("```")[0] for part in readme.split(f"```{language}\n")[1:]
        ]
        assert len(excerpts) == 2
        assert all(any(each in sample for sample in samples) for each in excerpts)


@pytest.mark.parametrize(
    "workload, name", [("calls", "fib"), ("floats", "escape"), ("lambdas", "transform")]
)
def test_procs_that_only_compute_have_no_frame(workload, name):
    source = (ROOT / f"bench/workloads/{workload}.tcl").read_text(encoding="utf-8")
    module = ast.parse(corpus.translate(source))
    (function,) = (node for node in module.body if getattr(node, "name", "") == name)
    assert "frame" not in ast.unparse(function)
