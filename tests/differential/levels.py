"""Translates and runs a program at one level of trust, with no start-up to pay.

Translation happens in this process, and the program runs in a fork of it. Only public
entry points are used, so any release can be tested.
"""

import atexit
import contextlib
import functools
import gc
import importlib
import io
import os
import pkgutil
import resource
import runpy
import shutil
import sys
import traceback

from fragments import files_of
from judge import LONGEST_OUTPUT, Outcome

LEVELS = ("default", "frames", "source", "port")
FLAGS = {"default": [], "frames": ["--frames"], "port": ["--port"]}
CPU_SECONDS = 10
INTERRUPTED = 130


def offered_levels():
    has_port = "--port" in _command("--help").output
    return [level for level in LEVELS if level != "port" or has_port]


def warm_up():
    """Load what each fork would otherwise load for itself."""
    import tcl2py.runtime

    for module in pkgutil.walk_packages(tcl2py.runtime.__path__, "tcl2py.runtime."):
        importlib.import_module(module.name)
    _sourcing_module()


def run_at(level, text, sources):
    """The outcome of a program whose files are in the folder `sources`."""
    built = sources.with_name("built")
    shutil.rmtree(built, ignore_errors=True)
    if level == "source":
        shutil.copytree(sources, built)
        (built / "start.py").write_text(_sourcing_module(), encoding="utf-8")
        return _run_forked(built / "start.py")
    built.mkdir()
    translation = _translate(level, text, sources, built)
    if translation.status != 0:
        return translation
    # A generated tree must not find the Tcl files, wherever it looks.
    hidden = sources.rename(sources.with_name("hidden"))
    try:
        return _run_forked(built / "main.py")
    finally:
        hidden.rename(sources)


@functools.cache
def _sourcing_module():
    import tcl2py

    script = "source [file join [file dirname [info script]] [string cat main .tcl]]"
    return tcl2py.transpile(script, "start.tcl", formatted=False)


def _translate(level, text, sources, built):
    import tcl2py

    options = ["--no-format", "--jobs", "1", *FLAGS[level]]
    try:
        if len(files_of(text)) > 1:
            return _command(sources, "-o", built, *options)
        if level == "port":
            return _command(sources / "main.tcl", "-o", built / "main.py", *options)
        frames = level == "frames"
        python = tcl2py.transpile(text, "main.tcl", frames=frames, formatted=False)
    except Exception as error:
        return Outcome(1, "", f"not translated: {error!r}\n{traceback.format_exc()}")
    (built / "main.py").write_text(python, encoding="utf-8")
    return Outcome(0, "", "")


def _command(*words):
    from tcl2py.cli import main

    output, errors = (io.TextIOWrapper(io.BytesIO(), "utf-8") for _ in range(2))
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        try:
            status = main([str(word) for word in words])
        except SystemExit as leaving:
            status = leaving.code
    if status == INTERRUPTED:
        raise KeyboardInterrupt
    gc.unfreeze()  # the command expects the process to end, and keeps its garbage
    output.seek(0)
    errors.seek(0)
    if status:
        return Outcome(status, "", errors.read())
    return Outcome(0, output.read(), "")


def _run_forked(module):
    streams = [module.with_name("stdout"), module.with_name("stderr")]
    sys.stdout.flush()
    if (child := os.fork()) == 0:
        status = 70
        try:
            for descriptor, path in enumerate(streams, 1):
                os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
            resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
            resource.setrlimit(resource.RLIMIT_FSIZE, (10 * LONGEST_OUTPUT,) * 2)
            resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
            os.chdir(module.parent)
            gc.freeze()  # a collection would touch, and so copy, every page
            status = _run_as_python_does(module)
        finally:
            os._exit(status)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    texts = [path.read_bytes().decode(errors="replace") for path in streams]
    return Outcome(status, *texts)


def _run_as_python_does(module):
    sys.argv = [str(module)]
    sys.path.insert(0, str(module.parent))
    sys.dont_write_bytecode = True
    status = 0
    try:
        try:
            runpy.run_path(str(module), run_name="__main__")
        except SystemExit:
            raise
        except BaseException as error:
            status, sys.last_value = 1, error
            sys.excepthook(type(error), error, error.__traceback__)
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            print(leaving.code, file=sys.stderr)
            status = 1
        else:
            status = leaving.code or 0
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    return status
