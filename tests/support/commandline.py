"""Running the `tcl2py` command on files made for a test."""

import sys

import corpus

COMMAND = [sys.executable, "-m", "tcl2py"]


def tcl2py(folder, *words, stdin="", **environment):
    finished = corpus.run([*COMMAND, *words], folder, stdin, **environment)
    assert "Traceback" not in finished.stderr, finished.stderr
    return finished


def python(folder, *words, **environment):
    return corpus.run([sys.executable, *words], folder, **environment)


def make(folder, files):
    for name, contents in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }
