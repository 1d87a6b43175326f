"""The test programs, and running them.

tests/programs/TOPIC.txt holds programs, each after a `#### name` line. TOPIC.json has
what tclsh printed for each, and its exit status; record.py writes it.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from tcl2py.analysis.survey import ParsedFile
from tcl2py.options import Options
from tcl2py.output.translation import to_text

FOLDER = Path(__file__).parents[1] / "programs"


def topics():
    return sorted(path.stem for path in FOLDER.glob("*.txt"))


def programs(topic):
    text = (FOLDER / f"{topic}.txt").read_text(encoding="utf-8")
    parts = re.split(r"(?m)^#### (\S+)\n", text)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def recorded(topic):
    return json.loads((FOLDER / f"{topic}.json").read_text(encoding="utf-8"))


def run(command, folder, stdin="", **environment):
    return subprocess.run(
        [str(word) for word in command],
        cwd=folder,
        env={**os.environ, "LC_ALL": "C.UTF-8", "TZ": "UTC", **environment},
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=120,
    )


def outcome(finished):
    return {"status": finished.returncode, "output": finished.stdout.split("\n")}


def translate(source, name="main.tcl", formatted=False, **options):
    return to_text(ParsedFile(source, name).analyse(Options(**options)), formatted)


def run_translated(source, folder, **options):
    """Translate ahead of time, and run with no Tcl file at hand."""
    (folder / "main.py").write_text(translate(source, **options), encoding="utf-8")
    return run([sys.executable, "main.py"], folder)


def run_tclsh(source, folder):
    (folder / "main.tcl").write_text(source, encoding="utf-8")
    return run(["tclsh", "main.tcl"], folder)
