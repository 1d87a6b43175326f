"""The shape of the source: layers, import cycles, and the size of folders."""

import ast
import shutil
import subprocess
import sys
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = {
    "transpile": "tcl2py",
    "runtime": "tcl2py.runtime",
    "grammar": "tcl2py.grammar",
}
LARGEST_CYCLE = 10
LARGEST_FOLDER = 20


def source_files():
    """The path of each module, by its name."""
    files = {}
    for folder, package in PACKAGES.items():
        for path in (ROOT / folder).rglob("*.py"):
            parts = path.relative_to(ROOT / folder).with_suffix("").parts
            files[".".join([package, *parts]).removesuffix(".__init__")] = path
    return files


def imports_that_run(node):
    """All import statements, in functions too, but for those that only give types."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node
    is_for_types = isinstance(node, ast.If) and "TYPE_CHECKING" in ast.dump(node.test)
    for child in node.orelse if is_for_types else ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from imports_that_run(child)


def modules_imported(name, files):
    path = files[name]
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    for statement in imports_that_run(ast.parse(path.read_bytes())):
        for alias in statement.names:
            if isinstance(statement, ast.Import):
                yield alias.name
                continue
            relative = "." * statement.level + (statement.module or "")
            home = resolve_name(relative, package)
            yield f"{home}.{alias.name}" if f"{home}.{alias.name}" in files else home


def reachable(start, graph):
    found, pending = set(), [start]
    while pending:
        new = graph[pending.pop()] - found
        found |= new
        pending += new
    return found


def bad_cycles(files):
    graph = {name: files.keys() & modules_imported(name, files) for name in files}
    below = {name: reachable(name, graph) for name in graph}
    cycles = {
        frozenset(other for other in below[name] if name in below[other])
        for name in graph
    }
    return [
        sorted(cycle)
        for cycle in cycles
        if len(cycle) > LARGEST_CYCLE or len({files[m].parent for m in cycle}) > 1
    ]


def write_modules(folder, texts):
    files = {name: folder / f"{name.replace('.', '/')}.py" for name in texts}
    for name, path in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(texts[name])
    return files


def test_import_cycles_are_small_and_stay_in_one_folder():
    assert bad_cycles(source_files()) == []


def test_a_cycle_across_folders_is_found_inside_a_function(tmp_path):
    texts = {
        "top.high.a": "from ..low import b",
        "top.low.b": "def f():\n    from top.high.a import name",
    }
    assert bad_cycles(write_modules(tmp_path, texts)) == [["top.high.a", "top.low.b"]]


@pytest.mark.parametrize(("size", "found"), [(10, 0), (11, 1)])
def test_a_large_cycle_is_found(size, found, tmp_path):
    texts = {f"top.m{n}": f"import top.m{(n + 1) % size}" for n in range(size)}
    assert len(bad_cycles(write_modules(tmp_path, texts))) == found


def test_no_source_folder_is_crowded():
    folders = {path.parent for path in source_files().values()}
    sizes = Counter(
        folder for folder in folders for path in folder.iterdir() if path.is_file()
    )
    assert {folder for folder, size in sizes.items() if size > LARGEST_FOLDER} == set()


def test_each_folder_is_a_package_that_says_its_job():
    for folder in {path.parent for path in source_files().values()}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_bytes()))


@pytest.fixture
def package_copy(tmp_path):
    """The source as it is installed, in a folder that holds nothing else."""
    pytest.importorskip("importlinter")
    for name, path in source_files().items():
        home = tmp_path.joinpath(*name.split("."))
        folder = home if path.name == "__init__.py" else home.parent
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def test_the_contracts_refuse_an_upward_import_at_each_scale(package_copy):
    upward = {
        "reading.loops": "forms.loops",
        "runtime.values.memo": "runtime.regex.tree",
        "runtime.commands.text.strings": "runtime.commands.data.lists",
    }
    for low, high in upward.items():
        path = package_copy / "tcl2py" / f"{low.replace('.', '/')}.py"
        with path.open("a") as file:
            file.write(f"def hidden():\n    import tcl2py.{high}\n")
    lint = "from importlinter.cli import lint_imports_command as lint; lint()"
    finished = subprocess.run(
        [sys.executable, "-c", lint], cwd=package_copy, capture_output=True, text=True
    )
    report = " ".join(finished.stdout.split())
    assert finished.returncode == 1, finished.stderr
    assert "0 kept, 3 broken" in report
    for low, high in upward.items():
        assert f"tcl2py.{low} -> tcl2py.{high}" in report
