"""The samples are snapshots of generated Python. UPDATE_SAMPLES=1 rewrites them."""

import ast
import os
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


@pytest.mark.parametrize("name", NAMES)
def test_sample_is_current(name):
    generated = tcl2py(SAMPLES, *HOSTS.get(name, []), f"{name}.tcl").stdout
    snapshot = SAMPLES / f"{name}.py"
    if os.environ.get("UPDATE_SAMPLES"):
        snapshot.write_text(generated, encoding="utf-8")
    assert same_module(snapshot.read_text(encoding="utf-8"), generated)


@pytest.mark.skipif(not shutil.which("tclsh"), reason="needs tclsh")
@pytest.mark.parametrize("name", sorted(set(NAMES) - HOSTS.keys()))
def test_sample_prints_what_tclsh_prints(name):
    expected = corpus.outcome(corpus.run(["tclsh", f"{name}.tcl"], SAMPLES))
    assert corpus.outcome(python(SAMPLES, f"{name}.py")) == expected


def test_readme_shows_real_output():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for language, suffix in (("tcl", "tcl"), ("python", "py")):
        excerpt = readme.split(f"```{language}\n")[1].split("```")[0]
        assert excerpt in (SAMPLES / f"collecting.{suffix}").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "workload, name", [("calls", "fib"), ("floats", "escape"), ("lambdas", "transform")]
)
def test_procs_that_only_compute_have_no_frame(workload, name):
    source = (ROOT / f"bench/workloads/{workload}.tcl").read_text(encoding="utf-8")
    module = ast.parse(corpus.translate(source))
    (function,) = (node for node in module.body if getattr(node, "name", "") == name)
    assert "frame" not in ast.unparse(function)
