"""Loads Tcl text as a module in this process, in each of the ways that users can."""

import importlib.util

import tcl2py

WAYS = ["imported", "generated", "frames"]


def load(source, way, folder, host=()):
    if way == "imported":
        path = folder / "subject.tcl"
        path.write_text(source, encoding="utf-8")
        return tcl2py.import_file(path, host)
    path = folder / "subject.py"
    text = tcl2py.transpile(
        source, "subject.tcl", host=host, frames=way == "frames", formatted=False
    )
    path.write_text(text, encoding="utf-8")
    spec = importlib.util.spec_from_file_location("subject", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
