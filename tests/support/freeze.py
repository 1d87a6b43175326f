"""Freeze a release: python tests/support/freeze.py

Writes tests/releases/VERSION.json with generated modules, what they print, a report, and
the names that programs may use. test_releases.py holds every later version to it.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

import corpus
from commandline import tcl2py as run_tcl2py

import tcl2py
from tcl2py import runtime
from tcl2py.runtime.bridge.handle import Handle

FOLDER = Path(__file__).parents[1] / "releases"
TOPICS = (
    "analysis class_statements computed_names frames lambdas objects procs quickened"
    " sharing value_forms values"
).split()
PORTED_TOPICS = (
    "class_statements computed_names objects procs regexps sharing value_forms".split()
)
# Only code that is compiled at run time uses these, so they are free to change.
INTERNAL = {"forget_commands", "lazy_proc", "routine"}
REPORTED = "proc a {} {return 1}\nproc b {s} {eval $s; missing; load h.so}\n"


def surface():
    with tempfile.TemporaryDirectory() as folder:
        usage = run_tcl2py(folder, "--help").stdout
    return {
        "api": sorted(tcl2py.__all__),
        "flags": sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", usage))),
        "runtime": sorted(runtime.__all__),
        "tcl": sorted({n for n in dir(Handle) if n[0] != "_"} - INTERNAL),
    }


def report():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.tcl").write_text(REPORTED)
        return json.loads(run_tcl2py(folder, "a.tcl", "--report-format", "json").stdout)


def ported_modules():
    """Those of the programs that --port does not stop."""
    for topic in PORTED_TOPICS:
        for name, source in corpus.programs(topic).items():
            module, expected = (
                tcl2py.transpile(source, "main.tcl", port=True),
                corpus.recorded(topic)[name],
            )
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "main.py").write_text(module, encoding="utf-8")
                finished = corpus.run([sys.executable, "main.py"], Path(folder))
            if corpus.outcome(finished) == expected:
                yield f"ported-{topic}-{name}", {
                    "module": module.split("\n"),
                    "outcome": expected,
                }


def main():
    path = FOLDER / f"{tcl2py.__version__}.json"
    if path.exists():
        sys.exit(f"{path.name} is frozen already; raise the version first")
    modules = {
        f"{topic}-{name}": {
            "module": corpus.translate(source).split("\n"),
            "outcome": corpus.recorded(topic)[name],
        }
        for topic in TOPICS
        for name, source in corpus.programs(topic).items()
    }
    modules.update(ported_modules())
    frozen = {"surface": surface(), "report": report(), "modules": modules}
    path.write_text(json.dumps(frozen, indent=0) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
