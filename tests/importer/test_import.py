"""The import hook and its cache, each use in a fresh process."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from textwrap import dedent

import corpus
import pytest

import tcl2py

INSTALL = "import sys, tcl2py\ntcl2py.install()\n"
COMPILED = "print('lark' in sys.modules)"
GEOMETRY = "# Doubles.\nproc double {x} {\n    expr {2 * $x}\n}\n"
TCLLIB_CSV = sorted(Path("/usr/share/tcltk").glob("tcllib*/csv/csv.tcl"))


class Project:
    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text), encoding="utf-8")
        return path

    def start(self, code, *flags, stdin=""):
        return corpus.run(
            [sys.executable, *flags, "-c", INSTALL + dedent(code)],
            self.folder,
            stdin,
            PYTHONDONTWRITEBYTECODE="",
            PYTHONPYCACHEPREFIX="",
        )

    def run(self, code, *flags):
        finished = self.start(code, *flags)
        assert (finished.returncode, finished.stderr) == (0, "")
        return finished.stdout.split()

    def double(self, *flags):
        """The result of the usual proc, and whether the compiler was needed."""
        return self.run(
            f"import geometry; print(geometry.double(4)); {COMPILED}", *flags
        )

    def caches(self):
        return sorted((self.folder / "__pycache__").glob("*"))


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    project.write("geometry.tcl", GEOMETRY)
    return project


def test_install_is_idempotent_and_uninstall_undoes_it(project):
    project.write("other.tcl", "")
    project.run("""
        tcl2py.uninstall()
        before = list(sys.meta_path), list(sys.path_hooks)
        tcl2py.install(); tcl2py.install()
        assert len(sys.meta_path) == len(before[0]) + 1
        import geometry
        tcl2py.uninstall(); tcl2py.uninstall()
        assert (sys.meta_path, sys.path_hooks) == before
        assert geometry.double(2) == 4
        import importlib.util
        assert importlib.util.find_spec("other") is None
    """)


def test_packages_and_relative_imports(project):
    project.write("pkg/__init__.py", "from . import inner\nfrom .inner import name")
    project.write("pkg/inner.tcl", "proc name {} {return inner}")
    project.write("loose/deep/leaf.tcl", "set name leaf")
    project.write("tclpkg/__init__.tcl", "proc name {} {join [split a,b ,] -}")
    project.write("tclpkg/split.tcl", "set name child")
    assert project.run("""
        import pkg, loose.deep.leaf, tclpkg.split
        print(pkg.name(), pkg.inner.__package__, loose.deep.leaf.name)
        print(tclpkg.name(), tclpkg.split.name)
    """) == ["inner", "pkg", "leaf", "a-b", "child"]


def test_python_modules_win_and_plain_folders_do_not(project):
    for name in ("both", "colorsys", "folder", "errno"):
        project.write(f"{name}.tcl", "set origin tcl")
    project.write("both.py", "origin = 'python'")
    project.write("folder/notes.txt", "")
    assert project.run("""
        import both, colorsys, folder, errno
        print(both.origin, colorsys.ONE_THIRD > 0, folder.origin, errno.ENOENT)
        try:
            import missing
        except ModuleNotFoundError as error:
            print(error.name)
    """) == ["python", "True", "tcl", "2", "missing"]


@pytest.mark.parametrize("suffix", ["tcl", "py"])
def test_reload(project, suffix):
    old = "proc f {} {set n 1; eval {set n}}; proc gone {} {}; incr loads"
    new = "proc f {} {set n 22; eval {set n}}; incr loads"
    if suffix == "py":
        old, new = (tcl2py.transpile(text, formatted=False) for text in (old, new))
    project.write(f"live.{suffix}", old)
    assert project.run(f"""
        import importlib, live
        from live import f
        print(f())
        with open("live.{suffix}", "w") as file:
            file.write({new!r})
        assert importlib.reload(live) is live
        print(live.f(), f(), live.loads, hasattr(live, "gone"))
    """) == ["1", "22", "22", "1", "False"]


def test_warm_import_loads_no_compiler_and_nothing_slow(project):
    assert project.double() == ["8", "True"]
    finished = subprocess.run(
        [sys.executable, "-c", "import sys; print(*sys.modules)"],
        capture_output=True,
        text=True,
    )
    loaded = project.run("import geometry; geometry.double(1); print(*sys.modules)")
    added = set(loaded) - set(finished.stdout.split())
    slow = {"lark", "black", "re", "typing", "inspect", "dataclasses", "collections"}
    assert not added & slow


def test_cache_is_apart_from_a_python_file_of_the_same_name(project):
    project.double()
    (cache,) = project.caches()
    python = project.write("geometry.py", "def double(x): return 'python'")
    assert project.double()[0] == "python"
    assert len(project.caches()) == 2 and cache.exists()
    python.unlink()
    assert project.double() == ["8", "False"]


def test_an_edit_of_the_same_size_and_time_is_seen(project):
    project.double()
    path = project.folder / "geometry.tcl"
    before = path.stat()
    project.write("geometry.tcl", GEOMETRY.replace("2", "3"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert project.double() == ["12", "True"]


def test_a_new_version_or_new_host_commands_rebuild(project):
    project.double()
    code = f"tcl2py.importer.hook.__version__ = '99'; import geometry; {COMPILED}"
    assert project.run(code) == ["True"]
    project.write("user.tcl", "set joined [join {a b} -]")
    code = "tcl2py.install(host=['tool']); import user; print(user.joined)"
    project.write("tool.py", "def other(): pass")
    assert project.run(code) == ["a-b"]
    project.write("tool.py", "def join(*words): return 'hosted'")
    assert project.run(code) == ["hosted"]


def test_a_change_in_a_sourced_file_rebuilds(project):
    project.write(
        "user.tcl",
        """
        source [file join [file dirname [info script]] helper.tcl]
        proc f {} {set n 1; touch n; return $n}
        """,
    )
    project.write("helper.tcl", "proc touch {name} {}")
    assert project.run("import user; print(user.f())") == ["1"]
    project.write("helper.tcl", "proc touch {name} {upvar 1 $name n; incr n}")
    assert project.run("import user; print(user.f())") == ["2"]


def test_corrupt_caches_are_replaced(project):
    project.double()
    (cache,) = project.caches()
    good = cache.read_bytes()
    flipped = good[:-40] + bytes([good[-40] ^ 1]) + good[-39:]
    for damaged in (b"", good[: len(good) // 2], flipped):
        cache.write_bytes(damaged)
        assert project.double() == ["8", "True"]
    assert project.double() == ["8", "False"]


def test_a_cache_that_cannot_be_written_is_harmless(project):
    project.folder.chmod(0o555)
    try:
        assert project.double()[0] == "8"
    finally:
        project.folder.chmod(0o755)
    # Permissions do not stop root, but a file in the folder's place does.
    project.write("sub/geometry.tcl", GEOMETRY)
    project.write("sub/__pycache__", "")
    assert project.run("from sub import geometry; print(geometry.double(1))") == ["2"]


def test_pythons_cache_settings_hold(project):
    project.double("-B")
    project.double("-X", f"pycache_prefix={project.folder / 'elsewhere'}")
    assert project.caches() == []
    assert list(project.folder.glob("elsewhere/**/geometry.*.pyc"))


def test_concurrent_imports(project):
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: project.double()[0], range(4)))
    assert results == ["8"] * 4
    assert len(project.caches()) == 1
    assert project.double() == ["8", "False"]


def test_separate_modules_in_separate_threads(project):
    for number in range(6):
        project.write(
            f"worker{number}.tcl",
            f"""
            set count {number}
            proc helper {{}} {{return {number}}}
            proc work {{}} {{
                for {{set i 0}} {{$i < 30}} {{incr i}} {{
                    eval "incr ::count \\[expr {{\\[helper\\] + $i - $i}}\\]"
                    set d [dict create a [format %03d $i] b [clock format 0 -gmt 1]]
                    regexp {{(\\d+)}} [string toupper [binary encode hex $d]]
                }}
                return $::count
            }}
            """,
        )
    assert project.run("""
        from concurrent.futures import ThreadPoolExecutor
        sys.setswitchinterval(1e-5)
        with ThreadPoolExecutor(6) as pool:
            print(*pool.map(lambda n: __import__(f"worker{n}").work(), range(6)))
    """) == [str(31 * number) for number in range(6)]


def test_a_module_shares_its_interpreter_with_what_it_loads(project):
    project.write("lib/pkgIndex.tcl", "package ifneeded p 1 [list source $dir/p.tcl]")
    project.write(
        "lib/p.tcl", "package provide p 1\n# Counts.\nproc tick {} {incr ::n}"
    )
    for name in "ab":
        project.write(f"{name}.tcl", "lappend auto_path lib; package require p; tick")
    assert project.run("""
        import a, b
        print(a.tick(), a.n, b.n, a.tick.__doc__)
    """) == ["2", "2", "1", "Counts."]


def test_tracebacks_and_inspect_show_the_tcl_file(project):
    path = project.write("bad.tcl", "set a 1\nproc f {} {\n    error boom\n}\n")
    finished = project.start("""
        import bad, inspect
        print(inspect.getsourcefile(bad), inspect.getsourcefile(bad.f))
        bad.f()
    """)
    assert finished.stdout.split() == [str(path)] * 2
    assert f'File "{path}", line 3, in f\n    error boom' in finished.stderr
    assert finished.stderr.endswith("TclError: boom\n")


def test_pdb_stops_at_a_tcl_line(project):
    code = "import geometry, pdb; pdb.run('geometry.double(21)')"
    # From 3.13 on, pdb takes "geometry.tcl:3" for a module's name.
    commands = (
        "break geometry.double\ncontinue\nbreak 3\ncontinue\np x * 100\ncontinue\n"
    )
    output = project.start(code, stdin=commands).stdout
    assert "geometry.tcl(3)double()\n-> expr {2 * $x}" in output
    assert "2100" in output


def test_failed_imports(project):
    project.write("broken.tcl", 'set a 1\nputs "open\n')
    project.write("fails.tcl", "set zero 0\nexpr {1 / $zero}")
    project.write("leaves.tcl", "set a 1\nif {$a} return\nerror unreached")
    project.write("exits.tcl", "catch {exit 3}")
    finished = project.start("""
        try:
            import broken
        except SyntaxError as error:
            print(error.filename.endswith("broken.tcl"), error.lineno, error.offset)
        try:
            import fails
        except tcl2py.TclError as error:
            print(error.code[1], "fails" in sys.modules)
        import leaves, exits
    """)
    assert finished.stdout.split() == ["True", "2", "6", "DIVZERO", "False"]
    assert finished.returncode == 3


def test_an_imported_file_is_not_the_main_script(project):
    project.write("lib.tcl", "set is_main [expr {$argv0 eq [info script]}]")
    assert project.run("import lib; print(lib.is_main)") == ["0"]


def test_frames_lift_the_assumptions(project):
    project.write(
        "deep.tcl",
        """
        proc outer {script} {set n 1; inner $script; return $n}
        proc inner {script} {{*}$script}
        """,
    )
    assert project.run("""
        tcl2py.install(frames=True)
        import deep
        print(deep.outer("uplevel 1 {incr n}"))
    """) == ["2"]


@pytest.mark.skipif(not TCLLIB_CSV, reason="Debian's tcllib is not installed")
def test_tcllib_csv(project):
    project.write("tcllib/csv.tcl", "").write_bytes(TCLLIB_CSV[-1].read_bytes())
    project.run("""
        from tcllib import csv
        line = 'a,"b,c","say ""hi"" now",'
        assert csv.csv.split(line) == ["a", "b,c", 'say "hi" now', ""]
        assert getattr(csv, "csv::join")(["a", "b,c"]) == 'a,"b,c"'
    """)


@pytest.mark.parametrize("generated", [False, True])
def test_the_sample(project, generated):
    samples = Path(__file__).parents[2] / "samples"
    for name in ["geometry.tcl", "geometry_driver.py"] + ["geometry.py"] * generated:
        project.write(name, (samples / name).read_text(encoding="utf-8"))
    lines = project.start("import geometry_driver").stdout.splitlines()
    assert lines[1:] == [
        "5.0 mm",
        "{'left': -1, 'right': 4, 'bottom': -1, 'top': 5}",
        "[[0, 0], [0, 3], [-4, 3]]",
        "A4 62370",
        "A5 31080",
        "2 shapes measured",
        "no points to enclose ['GEOMETRY', 'EMPTY']",
    ]
